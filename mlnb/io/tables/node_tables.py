"""Tables with a row a node: beside the edges, or as records that list what they are linked to."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mlnb.core.cells import split_column
from mlnb.core.errors import InputError
from mlnb.core.wording import listing
from mlnb.io.draft import DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.tables import names
from mlnb.io.tables.edge_tables import type_name
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import as_attribute, as_text_attribute, texts

RENAMED = {
    "nodelabel": "name",
    "nodelat": "latitude",
    "nodelong": "longitude",
    "nodex": "x",
    "nodey": "y",
    "nodetype": "node_type",
}
MAX_ITEM_LENGTH = 60


def add_node_table(table: Table, draft: Draft) -> None:
    """Its ids are in the column that has most of the ids that the ties use."""
    if not table.has_header:
        titles = ["id", "name", *table.columns[2:]][: len(table.columns)]
        table = Table(table.name, table.stem, table.cells.set_axis(titles, axis=1), table.place, True, table.delimiter)
    used = _used_ids(draft)
    usual = [column for key in names.IDS if (column := table.find(key))]
    options = [*usual, *sorted(table.columns, key="column 1".__eq__)]
    if draft.options.id is not None:
        options = [table.column(draft.options.id, "id")]
    # Of equals the first wins, so a column without a name, which holds row numbers, comes last.
    shared = {x: len(used & set(map(_spelling, table.cells[x].unique()))) for x in dict.fromkeys(options)}
    column = max(shared, key=shared.__getitem__)
    numbers = list(map(str, range(len(table.cells))))
    fits = shared[column] and (column in usual or (shared[column] == len(used) and table.cells[column].is_unique))
    if used and not fits and used <= set(numbers) and draft.options.id is None:
        draft.doubt(f"{table.name}: no column holds the edges' ids, so they are taken as its rows' numbers, from 0.")
        return draft.nodes.append(Nodes(numbers, _attributes(table, [], draft), table.place))
    if used and len(table.cells) and not shared[column]:
        raise InputError(
            f"{table.name}: no column holds the ids that the edges use, such as {listing(sorted(used)[:3])}. "
            "Mend the table, or pass nodes=False to do without it."
        )
    draft.say(f"{table.name}: a row is a node, with its id from {column!r}.")
    if lacking := len(used) - shared[column]:
        draft.say(f"{table.name}: {lacking:,} of the edges' ids are not in it, and have no attributes.")
    draft.nodes.append(Nodes(texts(table.cells[column]), _attributes(table, [column], draft), table.place))


def add_layer_table(table: Table, draft: Draft) -> None:
    """A layer's id, its name, and perhaps its text."""
    name = table.find("layerlabel", "nodelabel", "label", "name", "layername", "layer") or table.columns[-1]
    number = table.find("layerid", "nodeid", "id") or table.columns[0]
    text = table.find("text", "description", "layertext")
    name = number if name == text else name
    rows = zip(*(texts(table.cells[column]) for column in (number, name, text or name)), strict=True)
    for key, label, about in rows:
        taken = label in draft.layer_names.values()
        draft.layer_names[key] = f"{label} ({key})" if taken else label or key
        draft.layers[key] = DeclaredLayer(about or None if text else None)
    draft.say(f"{table.name}: names the layers.")


def add_records(table: Table, draft: Draft) -> None:
    options = draft.options
    node_type = options.end_types[0] or table.stem
    column = table.column(options.id, "id") if options.id is not None else _unique_column(table, node_type)
    ids = list(map(str, range(len(table.cells)))) if column is None else texts(table.cells[column])
    if options.links is None:
        links = guessed_links(table, column)
        found = f"with links={links!r}" if links else "without links"
        cure = "Pass links= to confirm or change that, or source= and target= if the rows are edges."
        draft.doubt(f"{table.name}: a row is taken as a record, {found}. {cure}")
    else:
        links = {table.column(name, "links"): kind for name, kind in options.links.items()}
    origin = "its number" if column is None else repr(column)
    draft.say(f"{table.name}: a row is a node of type {node_type!r}, with its id from {origin}.")
    wanted = [names.key(x) for x in (options.label, options.text) if x is not None]
    attributes = _attributes(table, [] if column is None or names.key(column) in wanted else [column], draft)
    draft.nodes.append(Nodes(ids, attributes, table.place, node_type))
    by_column, usual = (options.sep, "auto") if isinstance(options.sep, Mapping) else ({}, options.sep)
    separators = {table.column(x, "sep"): mark for x, mark in by_column.items()}
    for name, kind in links.items():
        sep = separators.get(name, usual)
        items = split_column(pd.Series(texts(table.cells[name]), name=name, dtype=object), sep)
        rows = np.repeat(np.arange(len(items)), list(map(len, items)))
        ends = {"source": np.array(ids, dtype=object)[rows], "target": [str(item) for cell in items for item in cell]}
        cells = pd.DataFrame(ends, index=table.cells.index[rows], dtype=object)
        defaults = {"layer": name, "source_type": node_type, "target_type": kind}
        draft.ties.append(Ties(cells, None, table.place, defaults))


def guessed_links(table: Table, id_column: str | None) -> dict[str, str]:
    return {name: type_name(name) for name in table.columns if name != id_column and _holds_lists(table.sample[name])}


def _attributes(table: Table, leave_out: list[str], draft: Draft) -> pd.DataFrame:
    columns = {}
    for name in table.columns:
        renamed = RENAMED.get(names.key(name), name)
        renamed = name if renamed != name and renamed in table.columns else renamed
        if name not in leave_out:
            is_text = names.key(renamed) in ("name", "label", "title", "nodetype")
            cells = table.cells[name]
            columns[renamed] = as_text_attribute(cells) if is_text else as_attribute(cells, draft, table.delimiter)
    return pd.DataFrame(columns, index=pd.RangeIndex(len(table.cells))).set_axis(table.cells.index)


def _unique_column(table: Table, node_type: str) -> str | None:
    own = names.key(node_type).removesuffix("s")
    for column in [table.find("id", own + "id", own), table.columns[0]]:
        if column is not None and len(set(cells := texts(table.cells[column])) - {""}) == len(cells):
            return column
    return None


def _holds_lists(cells: list[str]) -> bool:
    """Short items between bars or semicolons, as in a cast; a synopsis has semicolons too."""
    present = [cell for cell in cells if cell]
    listed = [cell for cell in present if "|" in cell or ";" in cell or (cell[0] == "[" and cell[-1] == "]")]
    items = sum(max(cell.count("|"), cell.count(";"), cell.count("', ")) + 1 for cell in listed)
    needed = max(len(present) / 5, 1 if "|" in "".join(listed) else min(len(present), 2))
    return len(listed) >= needed and sum(map(len, listed)) < MAX_ITEM_LENGTH * items


def _spelling(cell: str) -> str:
    return cell.strip().removesuffix(".0")


def describes_nodes(table: Table, draft: Draft) -> bool:
    """Whether most of some column's cells are ids that the ties use."""
    used = _used_ids(draft)
    return any(2 * len(used & set(map(_spelling, cells))) >= len(cells) > 0 for cells in table.sample.values())


def only_describes(table: Table, roles: Mapping[str, str], tables: list[Table]) -> bool:
    """Whether what could be links, such as person and team, is a row for each node of the other tables."""
    source, target = roles["source"], roles["target"]
    if not table.has_header or names.named_ends(table.columns) or table.overlap(source, target):
        return False
    is_unique = len(set(table.sample[source])) == len(table.sample[source])
    return is_unique and any(names.named_ends(other.columns) or not other.has_header for other in tables)


def _used_ids(draft: Draft) -> set[str]:
    ends = (ties.cells[end] for ties in draft.ties for end in ("source", "target"))
    return {_spelling(cell) for cells in ends for cell in cells.unique()} - {""}
