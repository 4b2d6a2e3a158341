"""Tables that describe the nodes or the layers of an edge list."""

from collections.abc import Mapping

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.wording import listing
from mlnb.io.draft import DeclaredLayer, Draft, Nodes
from mlnb.io.tables import names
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


def add_node_table(table: Table, draft: Draft) -> None:
    """Its ids are in the column that has most of the ids that the ties use."""
    used = _used_ids(draft)
    table = _rejoined(table, used) if table.delimiter == " " and len(table.columns) > 1 else table
    if not table.has_header:
        titles = ["id", "name", *table.columns[2:]][: len(table.columns)]
        table = Table(table.name, table.stem, table.cells.set_axis(titles, axis=1), table.place, True, table.delimiter)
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
        return draft.nodes.append(Nodes(numbers, attributes_of(table, table.columns, draft), table.place))
    if used and len(table.cells) and not shared[column]:
        raise InputError(
            f"{table.name}: no column holds the ids that the edges use, such as {listing(sorted(used)[:3])}. "
            "Mend the table, or pass nodes=False to do without it."
        )
    draft.say(f"{table.name}: a row is a node, with its id from {column!r}.")
    if lacking := len(used) - shared[column]:
        draft.say(f"{table.name}: {lacking:,} of the edges' ids are not in it, and have no attributes.")
    attributes = attributes_of(table, [other for other in table.columns if other != column], draft)
    draft.nodes.append(Nodes(texts(table.cells[column]), attributes, table.place))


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


def attributes_of(table: Table, wanted: list[str], draft: Draft) -> pd.DataFrame:
    columns = {}
    for name in wanted:
        renamed = RENAMED.get(names.key(name), name)
        renamed = name if renamed != name and renamed in table.columns else renamed
        is_text = names.key(renamed) in ("name", "label", "title", "nodetype")
        cells = table.cells[name]
        columns[renamed] = as_text_attribute(cells) if is_text else as_attribute(cells, draft, table.delimiter)
    return pd.DataFrame(columns, index=pd.RangeIndex(len(table.cells))).set_axis(table.cells.index)


def _rejoined(table: Table, used: set[str]) -> Table:
    """A list of names such as Ana Roy as one column again, if whole lines are the ids that the ties use."""
    if not any(" " in name for name in used):
        return table
    lines = [" ".join(filter(None, row)) for row in table.cells.to_numpy(dtype=object).tolist()]
    if not any(" " in line and line in used for line in lines):
        return table
    cells = pd.DataFrame({"id": lines}, index=table.cells.index, dtype=object)
    return Table(table.name, table.stem, cells, table.place)


def _spelling(cell: str) -> str:
    return cell.strip().removesuffix(".0")


def describes_nodes(table: Table, draft: Draft) -> bool:
    """Whether most of some column's cells are ids that the ties use."""
    used = _used_ids(draft)
    return any(2 * len(used & set(map(_spelling, cells))) >= len(cells) > 0 for cells in table.sample.values())


def only_describes(table: Table, roles: Mapping[str, str], others: list[Table]) -> bool:
    """Whether what could be links, such as person and team, is a row for each node of the other tables."""
    has_edge_list = any(other.columns and (names.named_ends(other.columns) or not other.has_header) for other in others)
    if not has_edge_list or not table.has_header or table.stated or names.named_ends(table.columns):
        return False
    if not roles:  # a matrix, which describes nodes if its first column has a title
        return table.columns[0] != "column 1"
    return table.profiles[roles["source"]].is_unique and not table.overlap(roles["source"], roles["target"])


def _used_ids(draft: Draft) -> set[str]:
    ends = (ties.cells[end] for ties in draft.ties for end in ("source", "target"))
    return {_spelling(cell) for cells in ends for cell in cells.unique()} - {""}
