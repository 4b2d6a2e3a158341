"""The import panel."""

import os
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import traitlets

from mlnb.app.importing.builder_list import BuilderList, Step
from mlnb.app.importing.column_map import ColumnMap
from mlnb.app.importing.file_picker import FilePicker
from mlnb.app.importing.time_fields import TimeFields
from mlnb.core.errors import InputError, collected_warnings, error_text
from mlnb.core.wording import as_call, as_code, counted, shorten
from mlnb.io.draft import CHOICES
from mlnb.io.reading import first_table
from mlnb.io.tables.choosing import has_winner
from mlnb.io.tables.shapes import Candidate
from mlnb.io.tables.table import Table
from mlnb.model.network import MultilayerNetwork
from mlnb.model.reading import read
from mlnb.plotting import markup
from mlnb.plotting.summaries import figure_html
from mlnb.widgets.controls import labelled_row
from mlnb.widgets.frame import side_by_side

PREVIEW_ROWS, PREVIEW_COLUMNS = 8, 12
TABS = ("Preview", "Network", "Diagram", "Code")
ENCODINGS = ("utf-8", *(f"cp{page}" for page in range(1250, 1258)), "mac_roman", "cp932", "gb18030")
HINT = "Upload or pick a table, an .mpx, GraphML, GEXF or Pajek file, or a zip."
SEVERAL_WAYS = "This table can be read in several ways. Choose one under Read as, or name the columns yourself."
# Options that change what the table's columns are, and those that only change what becomes of its rows.
LAYOUT_OPTIONS: dict[str, tuple[str, list[tuple[str, Any]]]] = {
    "header": ("Header", [("the first row", True), ("none", False)]),
    "delimiter": ("Delimiter", [("comma", ","), ("semicolon", ";"), ("tab", "\t"), ("bar", "|"), ("spaces", " ")]),
    "encoding": ("Encoding", [(name, name) for name in ENCODINGS]),
}
ROW_OPTIONS = {
    "decimal": "Decimal mark",
    "directions": "Both ways",
    "repeats": "Repeats",
    "between_layers": "Across layers",
    "negative": "Negative ties",
    "ids": "Ids",
}


class ImportPanel(widgets.VBox):
    """Upload or pick a file, say what its columns mean, build layers, and get the code that does the same.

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
    """

    network = traitlets.Any(None, allow_none=True)

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.error: str | None = None
        self._picker = FilePicker()
        self._builders = BuilderList(lambda steps: self._attempt(lambda: self._build(steps)))
        self._map: ColumnMap | None = None
        self._readings, self._is_offering = widgets.Dropdown(), False
        self._time = TimeFields([], lambda: None)
        self._base, self._read_code, self._steps, self._doubts = MultilayerNetwork(), "", list[Step](), list[str]()
        choices = dict(LAYOUT_OPTIONS)
        for name, label in ROW_OPTIONS.items():
            choices[name] = label, [(value, value) for value in CHOICES[name] if value not in ("error", "auto")]
        self._options = {x: widgets.Dropdown(options=[("(default)", ""), *own]) for x, (_, own) in choices.items()}
        more = widgets.VBox([labelled_row(name, label, self._options[name]) for name, (label, _) in choices.items()])
        self._mapping, self._status = widgets.VBox(), widgets.HTML()
        self._alert, self._pages = widgets.HTML(), {title: widgets.HTML() for title in TABS}
        self._tabs = widgets.Tab(list(self._pages.values()), titles=TABS)
        self._pages["Preview"].value = markup.block(HINT)
        self._builders.layout.display = "none"
        folded = widgets.Accordion([more], titles=["More options"])
        side = [self._picker.add_class("mlnb-file"), self._mapping, folded, self._builders, self._status]
        title = widgets.HTML(markup.block(markup.strong("Import")))
        super().__init__([title, side_by_side(side, [self._alert, self._tabs], 250)])
        self.add_class("mlnb-panel")
        self._picker.observe(lambda _: self._attempt(self._open), "value")
        self._tabs.observe(lambda _: self._draw_diagram(), "selected_index")
        for name, widget in self._options.items():
            action = self._open if name in LAYOUT_OPTIONS else self._read
            widget.observe(lambda _, action=action: self._attempt(action), "value")
        self._picker.value = None if path is None else os.fspath(path)

    def code(self) -> str:
        """The lines of Python that make `network`, as ``net``."""
        return "\n".join(filter(None, [self._read_code, *(step.code() for step in self._steps)]))

    def __repr__(self) -> str:
        return "<Panel: Import>"

    def _attempt(self, action: Callable[[], None]) -> None:
        if self._picker.value is None:
            return
        self._status.value, self.error = markup.block("Working…"), None
        try:
            action()
        except Exception as error:
            self.error = SEVERAL_WAYS if getattr(error, "readings", ()) and self._is_offering else error_text(error)
        kept = "The last network that could be made is kept." if self.error and self.network is not None else ""
        self._alert.value = markup.alert(self.error, kept) if self.error else markup.caution(*self._doubts)
        self._status.value = markup.block("Stopped by an error." if self.error else "Done. It is in panel.network.")

    def _open(self) -> None:
        self._map, self._mapping.children, self._pages["Preview"].value = None, [], ""
        self._is_offering = False
        table, readings = first_table(self._picker.value, **self._chosen_options())
        self._pages["Preview"].value = _preview(table)
        self._time = TimeFields([] if table is None else table.columns, lambda: self._attempt(self._read))
        self._mapping.children = [self._time]
        self._tabs.selected_index = TABS.index("Network" if table is None else "Preview")
        if table is not None:
            choices = [(reading.description, reading) for reading in readings]
            self._readings = widgets.Dropdown(options=[("(detect)", ""), *choices])
            self._readings.observe(lambda _: self._attempt(lambda: self._map_columns(table, readings)), "value")
            return self._map_columns(table, readings)
        self._read()

    def _map_columns(self, table: Table, readings: list[Candidate]) -> None:
        """Offer the readings, and show the roles in the one that is picked, or else in the one that `read` takes."""
        picked = self._readings.value
        shown = picked or (readings[0] if has_winner(table, readings) else None)
        self._map = ColumnMap(table, shown, bool(picked), lambda: self._attempt(self._read))
        self._is_offering = shown is None and bool(readings)
        offer = [labelled_row("reading", "Read as", self._readings)] if len(readings) > 1 or self._is_offering else []
        self._mapping.children = [*offer, self._map, self._time]
        self._read()

    def _read(self) -> None:
        arguments = {**(self._map.arguments() if self._map else {}), **self._time.arguments()}
        arguments |= self._chosen_options()
        with collected_warnings() as doubts:
            self._base = read(self._picker.value, **arguments)
        self._read_code = "net = " + as_call("mlnb.read", [as_code(self._picker.value)], arguments)
        self._doubts = doubts
        net, steps = self._base, []
        for step in self._steps:
            try:
                net = step.apply(net)
            except InputError:
                doubts.append(f"No longer possible, and so removed: {step.code()}")
            else:
                steps.append(step)
        self._accept(net, steps)

    def _build(self, steps: list[Step]) -> None:
        is_addition = steps[:-1] == self._steps and len(steps) > len(self._steps)
        net = self.network if is_addition else self._base
        with collected_warnings() as doubts:
            for step in steps[-1:] if is_addition else steps:
                net = step.apply(net)
        self._doubts = doubts
        self._accept(net, steps)
        self._tabs.selected_index = TABS.index("Network")

    def _accept(self, net: MultilayerNetwork, steps: list[Step]) -> None:
        self._steps = steps
        self._builders.show(net, steps)
        self._builders.layout.display = None
        self._pages["Network"].value, self._pages["Diagram"].value = net._repr_html_(), ""
        lead = markup.paragraph("These lines give the same network:")
        self._pages["Code"].value = markup.block(lead, markup.code(self.code()))
        self.network = net
        self._draw_diagram()

    def _draw_diagram(self) -> None:
        page = self._pages["Diagram"]
        if TABS[self._tabs.selected_index or 0] == "Diagram" and self.network is not None and not page.value:
            page.value = figure_html(self.network.plot())

    def _chosen_options(self) -> dict[str, Any]:
        return {name: widget.value for name, widget in self._options.items() if widget.value != ""}


def _preview(table: Table | None) -> str:
    if table is None:
        return markup.block("This format says itself what its parts mean.")
    shown = table.cells.iloc[:PREVIEW_ROWS, :PREVIEW_COLUMNS]
    size = f"{counted(len(table.cells), 'row')} and {counted(len(table.columns), 'column')}"
    rows = [[shorten(cell, 36) for cell in row] for row in shown.to_numpy().tolist()]
    return markup.block(markup.paragraph(markup.strong(table.name), f"· {size}"), markup.table(shown.columns, rows))
