"""The workbench's Results tab: naming, searching, viewing and downloading the kept results."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.app.saved_work import Run
from mlnb.core.errors import error_text
from mlnb.core.wording import counted, shorten_middle
from mlnb.evaluation.comparing import unused_name
from mlnb.model.communities import Communities, cover_of, is_renamed_copy
from mlnb.model.explorer import Explorer, prepare
from mlnb.plotting import markup
from mlnb.plotting.search import search_html
from mlnb.widgets.activity import Activity
from mlnb.widgets.controls import labelled_row
from mlnb.widgets.download import Download
from mlnb.widgets.layout import button, show_if

HINT = "Nothing is kept yet. Run a method under Methods, and press “Keep this result”."


class KeptResults(widgets.VBox):
    """`on_rename` gets a result whose communities the user has renamed on the map here."""

    def __init__(self, on_change: Callable[[], None], on_rename: Callable[[Communities], None]) -> None:
        self.runs: dict[str, Run] = {}
        self._on_change, self._on_rename, self._rows, self._found = on_change, on_rename, widgets.VBox(), widgets.HTML()
        self._search = widgets.Text(placeholder="part of a name or id, then Enter", continuous_update=False)
        self._search.observe(lambda _: self._find(), "value")
        self._picker, self._activity, self._explorer = widgets.Dropdown(), Activity(), Explorer()
        self._download = Download(lambda: (self._picker.value, self.results.get(self._picker.value)))
        self._picker.observe(lambda _: self._on_pick(), "value")
        self._explorer.observe(self._on_explorer, "result")
        self._is_open = False
        search = labelled_row("search", "Find in all results", self._search)
        picker = labelled_row("kept", "Show and download", self._picker)
        self._tools = widgets.VBox([search, self._found, picker, self._download, self._activity, self._explorer])
        super().__init__([self._rows, self._tools])
        self._show()

    @property
    def results(self) -> dict[str, Communities]:
        return {name: run.result for name, run in list(self.runs.items()) if run.result is not None}

    def keep(self, run: Run, name: str) -> str:
        """Returns the name that it got, as none is ever replaced."""
        assert run.result is not None
        name = unused_name(name.strip() or run.result.method, self.runs)
        self.replace_all(self.runs | {name: run})
        return name

    def replace_all(self, runs: Mapping[str, Run]) -> None:
        self.runs = dict(runs)
        self._show()
        self._on_change()

    def take_names(self, renamed: Communities) -> None:
        """Names that are typed after a result was kept belong to the kept one too."""
        if copies := [name for name, kept in self.results.items() if is_renamed_copy(renamed, kept)]:
            self.runs = self.runs | {name: replace(self.runs[name], result=renamed) for name in copies}
            self._show()
            self._on_change()

    def set_open(self, is_open: bool) -> None:
        """The map is drawn only while the tab is open."""
        self._is_open = is_open
        result = self.results.get(self._picker.value)
        if is_open and result is not None and result is not self._explorer.result:
            self._activity.run(partial(prepare, self._explorer, result), lambda _: self._show_map(result), self._fail)
        show_if(result is not None and result is self._explorer.result, self._explorer)

    def _show_map(self, result: Communities) -> None:
        self._explorer.result = result
        show_if(True, self._explorer)

    def _fail(self, error: Exception) -> None:
        self._found.value = markup.alert(error_text(error))

    def _on_explorer(self, change: Any) -> None:
        if change.new is not self.results.get(self._picker.value):
            self._on_rename(change.new)

    def _on_pick(self) -> None:
        self._download.clear()
        self.set_open(self._is_open)

    def _rename(self, old: str, wanted: str) -> None:
        new = unused_name(wanted.strip() or old, (name for name in self.runs if name != old))
        self.replace_all({new if name == old else name: run for name, run in self.runs.items()})

    def _show(self) -> None:
        self._rows.children = [self._row(*item) for item in self.results.items()] or [widgets.HTML(markup.block(HINT))]
        show_if(self.runs, self._tools)
        if (options := tuple((shorten_middle(name, 60), name) for name in self.runs)) != self._picker.options:
            self._picker.options = options
            self._picker.index = len(options) - 1 if options else None
        self._on_pick()
        self._find()

    def _row(self, name: str, result: Communities) -> widgets.Widget:
        title = widgets.Text(name, continuous_update=False, layout={"flex": "0 0 170px"})
        title.observe(lambda change: self._rename(name, change["new"]), "value")
        remove = button("Remove", lambda: self.replace_all({x: run for x, run in self.runs.items() if x != name}))
        about = f"{counted(len(result), 'community', 'communities')} of {result.network.name or 'the network'}"
        fold = markup.block(markup.folded(about, markup.code(result.code())))
        details = widgets.HTML(fold, layout={"flex": "1", "min_width": "0"})
        return widgets.HBox([title, remove, details]).add_class("mlnb-result")

    def _find(self) -> None:
        covers = {name: cover_of(result) for name, result in self.results.items()}
        self._found.value = search_html(covers, self._search.value) if self._search.value.strip() else ""
