"""The import panel."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import ipywidgets as widgets
import traitlets
from markupsafe import Markup

from mlnb.app.importing.builder_list import BuilderList
from mlnb.app.importing.column_table import ColumnTable
from mlnb.app.importing.file_picker import FilePicker, Paths
from mlnb.app.importing.options import LAYOUT, OF_TIME, ReadOptions
from mlnb.app.importing.roles import ENDS, TIES, RoleMap, Roles
from mlnb.app.outcome import network_sentence
from mlnb.app.recipes import Recipe, Step, fingerprints
from mlnb.core.errors import InputError, collected_warnings, error_text
from mlnb.core.wording import as_call, as_code
from mlnb.io.parsed_files import ParsedFiles
from mlnb.io.reading import first_table
from mlnb.io.tables.choosing import has_winner
from mlnb.io.tables.shapes import Candidate
from mlnb.io.tables.table import Table
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.model.reading import read
from mlnb.plotting import markup
from mlnb.plotting.stored_picture import StoredPicture
from mlnb.plotting.summaries import figure_html
from mlnb.widgets.activity import Activity
from mlnb.widgets.controls import folded
from mlnb.widgets.layout import heading, show_if
from mlnb.widgets.messages import in_panel_words, network_page

T = TypeVar("T")
TABS = ("Columns", "Details", "Diagram", "Build layers", "More", "Code")
HINT = "It can be a spreadsheet, a CSV file, a bibliography, a network file from another program, or a zip of those."
NO_COLUMNS = "This kind of file says itself what its parts mean, so there is nothing to set."
SEVERAL_WAYS = "This table can be read in several ways. Choose one below, or give its columns their roles yourself."
NEEDS_ENDS = "A tie needs two ends. Set one column to “From” and another to “To”."


@dataclass(frozen=True)
class ImportChoices:
    """All that the user has said about a file. The names of its fields are part of the workbench's file format."""

    path: Paths
    options: Mapping[str, Any] = field(default_factory=dict)
    reading: str | None = None  # the description of the one that was picked
    roles: Roles | None = None
    steps: Sequence[Step] = ()


class _Awaited(traitlets.Any):
    """Python gets its value once the reading in progress has ended."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        obj._activity.wait()  # noqa: SLF001
        return super().get(obj, cls)


class ImportPanel(widgets.VBox):
    """Drop or pick a file, say what its columns mean, build layers, and get the code that does the same.

    Uploads are stored in the folder ``uploads``, beside the notebook, and never replace another file.

    Parameters
    ----------
    path
        A file or folder to start with.

    Attributes
    ----------
    network : MultilayerNetwork or None
        The last one that could be made.
    error : str or None
        The message that is showing.

    Examples
    --------
    >>> import mlnb, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "team.csv")).write_text("from,to\\nAna,Ben\\nBen,Cy\\n")
    ...     mlnb.panels.ImportPanel(path).network
    <MultilayerNetwork 'team': 3 nodes of 1 type, 1 layer, 0 link sets>
    """

    network = _Awaited(None, allow_none=True)
    _title = "Import"

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self._error: str | None = None
        self._path: Paths | None = None
        self._map: RoleMap | None = None
        self._parsed = ParsedFiles()
        self._readings: dict[str, Candidate] = {}
        self._base = self._recipe = Recipe(MultilayerNetwork())  # as read, and with the layers that were built
        self._steps: Sequence[Step] = ()
        self._activity = Activity(lambda: self._fail(InputError("Cancelled. The file was not read.")))
        self._picker, self._options = FilePicker(self._choose), ReadOptions(self._on_option)
        self._columns, self._builders = ColumnTable(self._read), BuilderList(self._build)
        super().__init__(self._parts())
        self.add_class("mlnb-panel").add_class("mlnb-widgets")
        self._picture = StoredPicture(self, self._describe, self._activity.wait)
        if path is not None:
            self._choose(os.fspath(path))
            self._activity.wait()

    @property
    def error(self) -> str | None:
        """The message that is showing, once any reading in progress has ended."""
        self._activity.wait()
        return self._error

    def code(self) -> str:
        """The lines of Python that make `network`, as ``net``.

        Returns
        -------
        str
            Empty if there is no network yet.

        Examples
        --------
        >>> import mlnb
        >>> mlnb.panels.ImportPanel().code()
        ''
        """
        return "" if self.network is None else self._recipe.code()

    def __repr__(self) -> str:
        return "<Panel: Import>"

    def _ipython_display_(self) -> None:
        self._picture.display()

    def _parts(self) -> list[widgets.Widget]:
        self._alert, self._cautions, self._outcome = widgets.HTML(), widgets.HTML(), widgets.HTML(markup.block(HINT))
        self._reading = widgets.RadioButtons(layout={"width": "auto"}).add_class("mlnb-reading")
        self._reading.observe(self._on_reading, "value")
        self._offer, self._no_columns = folded("Ways to read this table", [self._reading]), widgets.HTML()
        rows = self._options.rows
        self._time = widgets.VBox([rows[name] for name in OF_TIME])
        self._pages = {title: widgets.HTML() for title in ("Details", "Diagram", "Code")}
        pages = self._pages | {
            "Columns": widgets.VBox([self._offer, self._no_columns, self._columns, rows["time"], self._time]),
            "Build layers": self._builders,
            "More": widgets.VBox([x for name, x in rows.items() if name not in ("time", *OF_TIME)]),
        }
        self._tabs = widgets.Tab([pages[title] for title in TABS], titles=TABS, layout={"display": "none"})
        self._tabs.observe(lambda _: self._draw_diagram(), "selected_index")
        self._next_step = widgets.VBox()
        top = [heading(self._title), self._picker, self._activity, self._alert, self._outcome]
        return [*top, self._next_step, self._cautions, self._tabs]

    def _describe(self, with_figure: bool) -> Markup:
        if self._recipe.start is None:
            return markup.paragraph(markup.strong("Import:"), "No file has been read yet.")
        sentence = network_sentence(store_of(self._recipe.network))
        return markup.paragraph(markup.strong("Import:"), sentence) + markup.code(self._recipe.code())

    def _choices(self) -> ImportChoices | None:
        roles = None if self._map is None else self._columns.roles
        chosen = self._options.chosen(), self._reading.value, roles, self._steps
        return None if self._path is None else ImportChoices(self._path, *chosen)

    def _choose(self, path: Paths) -> None:
        self._open(ImportChoices(path))

    def _on_option(self, name: str) -> None:
        if name not in LAYOUT:
            self._read()
        elif self._path is not None:
            self._open(ImportChoices(self._path, self._options.chosen(), steps=self._steps))

    def _open(self, choices: ImportChoices) -> None:
        self._activity.stop()
        self._parsed = self._parsed if choices.path == self._path else ParsedFiles()
        self._path, self._steps, self._map = choices.path, choices.steps, None
        self._options.fill(choices.options)
        show_if(False, self._offer, self._columns, self._time, self._options.rows["time"])
        self._no_columns.value, self._tabs.layout.display = "", None
        layout = {name: value for name, value in choices.options.items() if name in LAYOUT}
        self._run(partial(first_table, choices.path, **layout), lambda found, _: self._show_table(*found, choices))

    def _show_table(self, table: Table | None, readings: list[Candidate], choices: ImportChoices) -> None:
        self._readings = {reading.description: reading for reading in readings}
        self._reading.options = list(self._readings)
        self._reading.value = choices.reading if choices.reading in self._readings else None
        self._no_columns.value = markup.block(NO_COLUMNS) if table is None else ""
        show_if(table is None, self._options.rows["time"])
        if table is None:
            return self._read()
        is_clear = has_winner(table, readings)
        show_if(len(readings) > is_clear, self._offer)
        self._offer.selected_index = None if is_clear else 0
        self._map_columns(table, readings[0] if is_clear else None, choices.roles)

    def _on_reading(self, change: Any) -> None:
        if self._map is not None and change.new is not None:
            self._map_columns(self._map.table, None, None)

    def _map_columns(self, table: Table, likeliest: Candidate | None, roles: Roles | None) -> None:
        picked = self._readings.get(self._reading.value)
        self._map = RoleMap(table, picked or likeliest, picked is not None)
        self._columns.show(self._map, roles or self._first_roles(self._map))
        show_if(True, self._columns)
        self._read()

    def _first_roles(self, role_map: RoleMap) -> Roles:
        return role_map.found

    def _read(self) -> None:
        if self._path is None:
            return
        roles, options = self._columns.roles, self._options.chosen()
        arguments = {} if self._map is None else self._map.arguments(roles)
        is_timed = "time" in arguments or "time" in options
        show_if(is_timed, self._time)
        if self._map is not None and roles.rows == TIES and not all(map(roles.having, ENDS)):
            self._activity.stop()
            return self._fail(InputError(SEVERAL_WAYS if self._readings and not roles.columns else NEEDS_ENDS))
        arguments |= {name: value for name, value in options.items() if is_timed or name not in OF_TIME}
        self._run(partial(_read_and_build, self._path, arguments, self._steps), self._accept)

    def _build(self, steps: Sequence[Step]) -> None:
        base, last = self._base, self._recipe
        start, new = (last, steps[-1:]) if steps and tuple(steps[:-1]) == last.steps else (base, steps)
        self._run(lambda: (base, start.extended(new), []), self._accept)

    def _run(self, work: Callable[[], T], show: Callable[[T, list[str]], None]) -> None:
        def with_doubts() -> tuple[T, list[str]]:
            with collected_warnings() as doubts, self._parsed.reused():
                return work(), doubts

        self._activity.run(with_doubts, lambda done: show(*done), self._fail)

    def _accept(self, made: tuple[Recipe, Recipe, list[str]], doubts: list[str]) -> None:
        self._base, self._recipe, removed = made
        net, self._steps, self._error = self._recipe.network, self._recipe.steps, None
        self._builders.show(self._recipe)
        self._alert.value, self._pages["Diagram"].value = "", ""
        self._cautions.value = markup.caution(*(in_panel_words(x, self._options.names) for x in doubts), *removed)
        self._outcome.value = markup.block(markup.lead(network_sentence(store_of(net))))
        self._pages["Details"].value = network_page(net, self._options.names)
        lead = markup.paragraph("These lines of Python give the same network:")
        self._pages["Code"].value = markup.block(lead, markup.code(self._recipe.code()))
        self.network = net
        self._draw_diagram()
        self._picture.renew()

    def _fail(self, error: Exception) -> None:
        self._error = in_panel_words(error_text(error), self._options.names)
        kept = "" if self._recipe.start is None else "The last network that could be made is kept. It has:"
        self._alert.value, self._cautions.value = markup.alert(self._error, kept), ""

    def _draw_diagram(self) -> None:
        page = self._pages["Diagram"]
        if TABS[self._tabs.selected_index or 0] == "Diagram" and self._recipe.start is not None and not page.value:
            page.value = figure_html(self._recipe.network.plot())


def _read_and_build(path: Paths, arguments: dict[str, Any], steps: Sequence[Step]) -> tuple[Recipe, Recipe, list[str]]:
    """The network as read, the same with the steps that are still possible, and a remark on each of the others."""
    recipe = base = Recipe(
        read(path, **arguments), as_call("mlnb.read", [as_code(path)], arguments), fingerprints(path)
    )
    removed = []
    for step in steps:
        try:
            recipe = recipe.extended([step])
        except InputError:
            removed.append(f"This is no longer possible, and so it was removed: {step.words()}.")
    return base, recipe, removed
