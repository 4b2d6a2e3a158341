"""A widget that shows a table's columns, each with a menu that says what it means."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from mlnb.app.importing.file_picker import asset
from mlnb.app.importing.roles import FOUND_LABELS, LABELS, MATRIX, THINGS, TIES, TYPED, UNUSED, RoleMap, Roles
from mlnb.core.wording import counted, shorten
from mlnb.plotting import markup
from mlnb.widgets.layout import row, show_if

PREVIEW_ROWS, MAX_COLUMNS, MAX_MATRIX_COLUMNS = 4, 200, 10
ROW_LABELS = {TIES: "a tie between two things", THINGS: "one thing, such as a film", MATRIX: "a node and all its ties"}


class _Cards(anywidget.AnyWidget):
    _esm, _css = asset("column_table.js"), asset("importing.css")
    _view = traitlets.Dict({"number": 0, "columns": []}).tag(sync=True)

    def show(self, number: int, columns: list[dict[str, Any]]) -> None:
        self._view = {"number": number, "columns": columns}


class ColumnTable(widgets.VBox):
    """`on_change` is called after the user has changed `roles`."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.roles, self._on_change = Roles(TIES), on_change
        self._map: RoleMap | None = None
        self._number, self._is_filling = 0, False
        self._size, self._cards = widgets.HTML(), _Cards()
        self._rows = widgets.Dropdown(description="Each row is", layout={"width": "290px"}).add_class("mlnb-rows")
        self._row_type, self._column_type = (
            widgets.Text(description=label, continuous_update=False, layout={"width": "220px"})
            for label in ("Call them", "Columns are")
        )
        super().__init__([self._size, row(self._rows, self._row_type, self._column_type), self._cards])
        self._cards.on_msg(self._on_card)
        for widget in (self._rows, self._row_type, self._column_type):
            widget.observe(self._on_field, "value")

    def show(self, role_map: RoleMap, roles: Roles) -> None:
        self._map, self.roles, table = role_map, roles, role_map.table
        self._number += 1
        size = f"has {counted(len(table.cells), 'row')} and {counted(len(table.columns), 'column')}."
        advice = "If a column was misunderstood, change the menu above it."
        self._size.value = markup.block(markup.strong(table.name), " ", size, " ", advice * (roles.rows != MATRIX))
        self._draw()

    def _draw(self) -> None:
        assert self._map is not None
        roles, table, self._is_filling = self.roles, self._map.table, True
        offered = [TIES, *[THINGS] * table.has_header, *[MATRIX] * (self._map.found.rows == MATRIX)]
        self._rows.options = [(ROW_LABELS[rows], rows) for rows in dict.fromkeys([*offered, roles.rows])]
        self._rows.value, self._row_type.value, self._column_type.value = roles.rows, roles.row_type, roles.column_type
        self._row_type.placeholder = table.stem if roles.rows == THINGS else "node"
        self._is_filling = False
        show_if(roles.rows != TIES, self._row_type)
        show_if(roles.rows == MATRIX, self._column_type)
        head = table.cells.iloc[:PREVIEW_ROWS, : MAX_MATRIX_COLUMNS if roles.rows == MATRIX else MAX_COLUMNS]
        self._cards.show(self._number, [self._card(name, cells.tolist()) for name, cells in head.items()])

    def _card(self, name: str, cells: list[str]) -> dict[str, Any]:
        role, choices = self.roles.columns.get(name, UNUSED), LABELS[self.roles.rows]
        if role and role not in choices:
            choices = {role: FOUND_LABELS.get(role, role)}
        return {
            "name": shorten(name, 200),
            "cells": [shorten(cell, 200) for cell in cells],
            "choices": list(choices.items()),
            "role": role,
            "isUsed": bool(role),
            "type": self.roles.types.get(name, "") if role in TYPED else None,
        }

    def _on_card(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if self._map is not None and message["table"] == self._number:
            column = self._map.table.columns[message["column"]]
            if "role" in message:
                self._change(self.roles.with_role(column, message["role"]))
            else:
                self._change(replace(self.roles, types={**self.roles.types, column: message["type"].strip()}))

    def _on_field(self, change: Any) -> None:
        if self._map is None or self._is_filling:
            return
        if change.owner is self._rows:
            return self._change(self._map.found_as(change.new))
        row_type, column_type = self._row_type.value.strip(), self._column_type.value.strip()
        self._change(replace(self.roles, row_type=row_type, column_type=column_type))

    def _change(self, roles: Roles) -> None:
        self.roles = roles
        self._draw()
        self._on_change()
