"""A widget that says what a table's columns mean."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from mlnb.core.wording import shorten_middle
from mlnb.io.tables.names import type_name
from mlnb.io.tables.shapes import EDGE_LIST, RECORDS, Candidate
from mlnb.io.tables.table import Table
from mlnb.widgets.controls import Control, labelled_row

AUTO, NONE = "auto", ""  # a dropdown shows no label for the value None
MAX_COLUMNS = 40
ROW_HELP = {"a tie": "It joins two nodes.", "a record": "It is a node, such as a film, and lists others."}
MATRIX_ROW = "a node and its ties"


class ColumnMap(widgets.VBox):
    """`arguments` gives those of `read`. `fields` has the widgets by name.

    It starts as `reading` has it. Unless the user has picked that reading, `read` is left to find it by itself.
    """

    def __init__(self, table: Table, reading: Candidate | None, is_picked: bool, on_change: Callable[[], None]) -> None:
        columns = [(shorten_middle(name, 40), name) for name in table.columns[:MAX_COLUMNS]]
        self.fields: dict[str, Any] = {}
        shape = reading.shape if reading else EDGE_LIST
        self._found = {**reading.arguments, **reading.roles} if reading else {}
        self._picked = dict(reading.arguments) if reading and is_picked else {}

        def column(name: str, label: str, *others: tuple[str, Any]) -> widgets.Widget:
            options = [*others, *columns]
            value = self._found[name] if self._found.get(name) in table.columns[:MAX_COLUMNS] else options[0][1]
            return self._field(name, label, widgets.Dropdown(options=options, value=value))

        def text(name: str, label: str, hint: str, value: str = "") -> widgets.Widget:
            return self._field(name, label, widgets.Text(value, placeholder=hint, continuous_update=False))

        detect, none = ("(detect)", AUTO), ("(none)", NONE)
        start = {EDGE_LIST: "a tie", RECORDS: "a record"}.get(shape, MATRIX_ROW)
        row_help = ROW_HELP | (
            {MATRIX_ROW: "It is part of a matrix, or lists neighbours."} if start == MATRIX_ROW else {}
        )
        rows = self.fields["rows"] = widgets.Dropdown(options=list(row_help), value=start)
        types = [text("source_type", "Node type", "node"), text("target_type", "Target's type", "the same")]
        ties = [
            column("source", "Source", detect),
            column("target", "Target", detect),
            column("layer", "Layer", detect, none),
            column("weight", "Weight", detect, none),
            column("layer_text", "Layer's text", none),
            *types,
        ]
        guessed = self._found.get("links", {})
        records = [
            text("record_type", "Node type", table.stem),
            column("id", "Id", detect),
            column("label", "Name", detect),
            column("text", "Text", none),
            widgets.HTML("<b>Columns that list other nodes</b>"),
        ]
        # A name that is no column stands for a series of them, such as friend1 and friend2.
        linkable = [*((shorten_middle(x, 40), x) for x in guessed if x not in table.columns[:MAX_COLUMNS]), *columns]
        records += [text(f"link:{x}", label, f"type, e.g. {type_name(x)}", guessed.get(x, "")) for label, x in linkable]
        boxes = {kind: widgets.VBox(parts) for kind, parts in zip(row_help, [ties, records, types], strict=False)}
        for kind, box in boxes.items():
            display = (box.layout, "display")
            widgets.dlink((rows, "value"), display, lambda now, own=kind: None if now == own else "none")
        super().__init__([Control("rows", "Each row is", rows, row_help).labelled(), *boxes.values()])
        for widget in self.fields.values():
            widget.observe(lambda _: on_change(), "value")
        self._start, self._stem = {name: widget.value for name, widget in self.fields.items()}, table.stem

    def arguments(self) -> dict[str, Any]:
        values = {name: widget.value for name, widget in self.fields.items()}
        if values["rows"] == "a record":
            return self._of_records(values)
        left, right = (values[name].strip() for name in ("source_type", "target_type"))
        types = {"node_type": (left or "node", right) if right else left} if left or right else {}
        if values["rows"] == MATRIX_ROW:
            return {**self._picked, **types}
        # What is as detected is left to read, since other files of a folder may call their columns otherwise.
        chosen = {x: values[x] or None for x in ("source", "target", "layer", "weight") if values[x] != AUTO}
        if values["rows"] != self._start["rows"]:
            chosen["shape"] = EDGE_LIST
        elif all(values[name] == self._start[name] for name in chosen):
            chosen = self._picked
        return {**chosen, **types, **({"text": values["layer_text"]} if values["layer_text"] else {})}

    def _of_records(self, values: dict[str, Any]) -> dict[str, Any]:
        own_type = values["record_type"].strip()
        links = {name[5:]: kind.strip() for name, kind in values.items() if name[:5] == "link:" and kind.strip()}
        # Columns that name other rows follow the rows' type when that is renamed.
        links = {name: own_type if own_type and kind == self._stem else kind for name, kind in links.items()}
        chosen = {name: values[name] for name in ("id", "label", "text") if values[name] not in (AUTO, NONE)}
        marks = {name: mark for name, mark in self._found.get("sep", {}).items() if name in links}
        extra = {"sep": marks, "shape": RECORDS if self._start["rows"] != "a record" else None}
        wanted = {"node_type": own_type, **chosen, "links": links, **extra}
        return {name: value for name, value in wanted.items() if value or name == "links"}

    def _field(self, name: str, label: str, widget: Any) -> widgets.Widget:
        self.fields[name] = widget
        return labelled_row(name, label, widget)
