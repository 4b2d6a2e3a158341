"""The workbench's kept results: naming, searching, downloading and comparing them."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from mlnb.core.errors import error_text
from mlnb.core.wording import counted, listing
from mlnb.evaluation.comparing import Comparison, compare, unused_name
from mlnb.model.communities import Communities, cover_of
from mlnb.plotting import markup
from mlnb.plotting.search import search_html
from mlnb.plotting.summaries import figure_html, more_note
from mlnb.widgets.controls import labelled_row
from mlnb.widgets.download import Download

MAX_DISPUTED = 25
SHOWN_MEASURES = ["communities", "coverage", "modularity", "conductance", "density", "nmi", "ari", "f1"]
HINT = "Nothing is kept yet. Run a method under Methods, and press Keep."


class KeptResults(widgets.VBox):
    def __init__(self, on_change: Callable[[], None]) -> None:
        self.results: dict[str, Communities] = {}
        self._on_change, self._rows, self._found = on_change, widgets.VBox(), widgets.HTML()
        self._search = widgets.Text(placeholder="part of a name or id, then Enter", continuous_update=False)
        self._search.observe(lambda _: self._find(), "value")
        self._picker = widgets.Dropdown()
        self._download = Download(lambda: (self._picker.value, self.results.get(self._picker.value)))
        self._picker.observe(lambda _: self._download.clear(), "value")
        search_row = labelled_row("search", "Find a node", self._search)
        download_row = labelled_row("kept", "Download", self._picker)
        self._tools = widgets.VBox([search_row, self._found, download_row, self._download])
        super().__init__([self._rows, self._tools])
        self._show()

    def keep(self, result: Communities, name: str) -> str:
        """Returns the name that it got, as none is ever replaced."""
        name = unused_name(name.strip() or result.method, self.results)
        self.results[name] = result
        self._changed()
        return name

    def _rename(self, old: str, wanted: str) -> None:
        new = unused_name(wanted.strip() or old, (name for name in self.results if name != old))
        self.results = {new if name == old else name: result for name, result in self.results.items()}
        self._changed()

    def _remove(self, name: str) -> None:
        self.results.pop(name, None)
        self._changed()

    def _changed(self) -> None:
        self._show()
        self._on_change()

    def _show(self) -> None:
        self._rows.children = [self._row(*item) for item in self.results.items()] or [widgets.HTML(markup.block(HINT))]
        self._tools.layout.display = None if self.results else "none"
        self._picker.options = list(self.results)
        self._picker.index = len(self.results) - 1 if self.results else None
        self._download.clear()
        self._find()

    def _row(self, name: str, result: Communities) -> widgets.Widget:
        title = widgets.Text(name, continuous_update=False, layout={"flex": "0 0 170px"})
        title.observe(lambda change: self._rename(name, change["new"]), "value")
        remove = widgets.Button(description="Remove", layout={"flex": "0 0 80px"})
        remove.on_click(lambda _: self._remove(name))
        about = f"{counted(len(result), 'community', 'communities')} of {result.network.name or 'the network'}"
        fold = markup.block(markup.folded(about, markup.code(result.code())))
        details = widgets.HTML(fold, layout={"flex": "1", "min_width": "0"})
        return widgets.HBox([title, remove, details]).add_class("mlnb-result")

    def _find(self) -> None:
        covers = {name: cover_of(result) for name, result in self.results.items()}
        self._found.value = search_html(covers, self._search.value) if self._search.value.strip() else ""


class ComparisonView(widgets.VBox):
    """Draws its open tab when asked to."""

    def __init__(self) -> None:
        self._table: Comparison | None = None
        self._drawers: dict[str, Callable[[Comparison], str]] = {
            "Measures": _measures_html,
            "Agreement": lambda table: figure_html(table.plot_agreement()),
            "Who moves": lambda table: figure_html(table.plot_flows()),
            "Disputed nodes": _disputed_html,
        }
        self._note = widgets.HTML()
        self._tabs = widgets.Tab([widgets.HTML() for _ in self._drawers], titles=list(self._drawers))
        self._tabs.observe(lambda _: self._draw(), "selected_index")
        super().__init__([self._note, self._tabs])

    def show(self, results: dict[str, Communities], truth: Any, left_out: list[str]) -> None:
        aside = markup.caution(f"Left out, for being about another network: {listing(left_out)}.") if left_out else ""
        self._table, self._tabs.layout.display = None, "none"
        self._note.value = aside + markup.block("Comparing…" if results else HINT)
        try:
            self._table = compare(results, truth=truth) if results else None
        except Exception as error:
            self._note.value = markup.alert(error_text(error))
        if self._table is not None:
            self._note.value, self._tabs.layout.display = aside, None
            for page in self._tabs.children:
                page.value = ""
            self._draw()

    def _draw(self) -> None:
        page, title = self._tabs.children[self._tabs.selected_index], self._tabs.titles[self._tabs.selected_index]
        if self._table is not None and not page.value:
            try:
                page.value = self._drawers[title](self._table)
            except Exception as error:
                page.value = markup.alert(error_text(error))


def _measures_html(table: Comparison) -> str:
    note = "Low conductance is good. NMI, ARI and F1 need true groups, which can be chosen under Overview."
    shown = table[[name for name in SHOWN_MEASURES if name in table]]
    return markup.block(markup.frame_table(shown.reset_index()), markup.paragraph(markup.faint(note)))


def _disputed_html(table: Comparison) -> str:
    nodes = table.disagreements().query("disagreement > 0").drop(columns="node")
    nodes = nodes if nodes["node_type"].nunique() > 1 else nodes.drop(columns="node_type")
    note = "Each node's community in each result. Disagreement is 0 if it always has the same fellows."
    return markup.block(
        markup.paragraph(note if len(nodes) else "The results agree on every node."),
        markup.frame_table(nodes.head(MAX_DISPUTED)),
        *more_note(len(nodes) - MAX_DISPUTED, "mlnb.compare(bench.results).disagreements()"),
    )
