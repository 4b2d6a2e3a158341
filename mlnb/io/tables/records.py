"""Tables with a row a node, whose cells list what it is linked to."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.cells import split_column
from mlnb.io.draft import DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.tables import names
from mlnb.io.tables.node_tables import attributes_of
from mlnb.io.tables.record_columns import id_column, record_type
from mlnb.io.tables.several_targets import without_gaps
from mlnb.io.tables.table import Table
from mlnb.io.tables.time_columns import timed_records
from mlnb.io.tables.values import is_number, texts


def add_records(table: Table, guessed: Mapping[str, Any], draft: Draft) -> None:
    """`guessed` has the arguments that the user left open."""
    options = replace(draft.options, **guessed)
    node_type, column = record_type(table, options), id_column(table, options)
    table = _without_total(table, draft) if "links" in guessed else table
    ids = list(map(str, range(len(table.cells)))) if column is None else texts(table.cells[column])
    origin = "its number" if column is None else repr(column)
    draft.say(f"{table.name}: a row is a node of type {node_type!r}, with its id from {origin}.")
    is_wanted = column is not None and names.key(column) in map(names.key, filter(None, [options.label, options.text]))
    attributes = attributes_of(table, [x for x in table.columns if x != column or is_wanted], draft)
    if guessed.get("text") in attributes:
        attributes["text"] = attributes[guessed["text"]]
    draft.nodes.append(Nodes(ids, attributes, table.place, node_type, guessed.get("label")))

    by_name, usual = (options.sep, "auto") if isinstance(options.sep, Mapping) else ({}, options.sep)
    separators = {x: mark for name, mark in by_name.items() for x in table.series(name, "sep")[1]}
    first = len(draft.ties)
    for name, kind in (options.links or {}).items():
        layer, columns = table.series(name, "links")
        parts = [_listed(table, x, separators.get(x, usual), ids) for x in columns]
        cells = pd.concat(parts).sort_index(kind="stable")
        if "links" in guessed or len(columns) > 1:
            cells = without_gaps(
                cells, "target", set(ids) if kind == node_type else None, f"{table.name}, {layer!r}", draft
            )
        if kind == node_type:
            draft.layers.setdefault(layer, DeclaredLayer(node_type=kind))
        draft.ties.append(
            Ties(cells, None, table.place, {"layer": layer, "source_type": node_type, "target_type": kind})
        )
    draft.ties[first:] = timed_records(draft.ties[first:], table, node_type, draft)


def _without_total(table: Table, draft: Draft) -> Table:
    """Without a last row that says Total and has only numbers besides."""
    first, *others = [cell.strip() for cell in table.cells.iloc[-1].tolist()]
    if len(table.cells) < 3 or names.key(first) not in ("total", "grandtotal", "sum") or not any(others):
        return table
    if not all(is_number(cell) for cell in others if cell):
        return table
    draft.doubt(
        f"{table.place(table.cells.index[-1])}: taken as a row of totals, and left out. Pass links= to keep it."
    )
    return replace(table, cells=table.cells.iloc[:-1])


def _listed(table: Table, column: str, sep: str | None, ids: list[str]) -> pd.DataFrame:
    items = split_column(pd.Series(texts(table.cells[column]), name=column, dtype=object), sep)
    rows = np.repeat(np.arange(len(items)), list(map(len, items)))
    ends = {"source": np.array(ids, dtype=object)[rows], "target": [str(item) for cell in items for item in cell]}
    return pd.DataFrame(ends, index=table.cells.index[rows], dtype=object)
