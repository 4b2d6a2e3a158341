"""A widget that says what a table's columns mean."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from mlnb.core.wording import shorten_middle
from mlnb.io.tables.column_roles import Roles
from mlnb.io.tables.edge_tables import type_name
from mlnb.io.tables.node_tables import guessed_links
from mlnb.io.tables.table import Table
from mlnb.widgets.controls import Control, labelled_row

AUTO, NONE = "auto", ""  # a dropdown shows no label for the value None
MAX_COLUMNS = 40
ROW_HELP = {"a tie": "It joins two nodes.", "a record": "It is a node, such as a film, and lists others."}


class ColumnMap(widgets.VBox):
    """`arguments` gives those of `read`. `fields` has the widgets by name."""

    def __init__(self, table: Table, roles: Roles | None, on_change: Callable[[], None]) -> None:
        columns = [(shorten_middle(name, 40), name) for name in table.columns[:MAX_COLUMNS]]
        self.fields: dict[str, Any] = {}
        found = roles or {}

        def column(name: str, label: str, *others: tuple[str, Any]) -> widgets.Widget:
            options = [*others, *columns]
            value = found[name] if found.get(name) in table.columns[:MAX_COLUMNS] else options[0][1]
            return self._field(name, label, widgets.Dropdown(options=options, value=value))

        def text(name: str, label: str, hint: str, value: str = "") -> widgets.Widget:
            return self._field(name, label, widgets.Text(value, placeholder=hint, continuous_update=False))

        detect, none = ("(detect)", AUTO), ("(none)", NONE)
        rows = widgets.Dropdown(options=list(ROW_HELP), value="a record" if roles is None else "a tie")
        self.fields["rows"] = rows
        ties = [
            column("source", "Source", detect),
            column("target", "Target", detect),
            column("layer", "Layer", detect, none),
            column("weight", "Weight", detect, none),
            column("layer_text", "Layer's text", none),
            text("source_type", "Node type", "node"),
            text("target_type", "Target's type", "the same"),
        ]
        guessed = guessed_links(table, None) if roles is None else {}
        records = [
            text("record_type", "Node type", table.stem),
            column("id", "Id", detect),
            column("label", "Name", detect),
            column("text", "Text", none),
            widgets.HTML("<b>Columns that list other nodes</b>"),
        ]
        records += [text(f"link:{x}", label, f"type, e.g. {type_name(x)}", guessed.get(x, "")) for label, x in columns]
        boxes = {kind: widgets.VBox(parts) for kind, parts in zip(ROW_HELP, [ties, records], strict=True)}
        for kind, box in boxes.items():
            display = (box.layout, "display")
            widgets.dlink((rows, "value"), display, lambda now, own=kind: None if now == own else "none")
        super().__init__([Control("rows", "Each row is", rows, ROW_HELP).labelled(), *boxes.values()])
        for widget in self.fields.values():
            widget.observe(lambda _: on_change(), "value")
        self._start = {name: widget.value for name, widget in self.fields.items()}

    def arguments(self) -> dict[str, Any]:
        values = {name: widget.value for name, widget in self.fields.items()}
        if values["rows"] == "a record":
            links = {name[5:]: kind.strip() for name, kind in values.items() if name[:5] == "link:" and kind.strip()}
            chosen = {name: values[name] for name in ("id", "label", "text") if values[name] not in (AUTO, NONE)}
            named = {"node_type": values["record_type"].strip()} if values["record_type"].strip() else {}
            return {**named, **chosen, "links": links}
        # What is as detected is left to read, since other files of a folder may call their columns otherwise.
        chosen = {x: values[x] or None for x in ("source", "target", "layer", "weight") if values[x] != AUTO}
        if values["rows"] == self._start["rows"] and all(values[name] == self._start[name] for name in chosen):
            chosen = {}
        left, right = (values[name].strip() for name in ("source_type", "target_type"))
        types = {"node_type": (left or "node", right) if right else left} if left or right else {}
        return {**chosen, **types, **({"text": values["layer_text"]} if values["layer_text"] else {})}

    def _field(self, name: str, label: str, widget: Any) -> widgets.Widget:
        self.fields[name] = widget
        return labelled_row(name, label, widget)
