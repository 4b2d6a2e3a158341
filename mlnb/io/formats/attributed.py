"""Nodes and edges that come with named attributes, as in .mpx, GraphML, GEXF and GML."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from mlnb.io.draft import Draft, Nodes
from mlnb.io.files import File
from mlnb.io.record_frames import frame_of
from mlnb.io.tables import names
from mlnb.io.tables.edge_tables import add_edges
from mlnb.io.tables.table import Table
from mlnb.io.tables.time_columns import with_time
from mlnb.io.tables.values import as_attribute, as_text_attribute, texts

Records = Sequence[tuple[int, Mapping[str, str]]]  # each with its line
# No attribute has these names, as they are trimmed.
SOURCE, TARGET, DIRECTION = " source", " target", " direction"


def line_of(file: File, line: int) -> str:
    return f"{file.name}, line {line:,}"


def with_plain_spaces(text: str) -> str:
    """Text that was copied from a web page has no-break spaces."""
    return text.replace("\N{NO-BREAK SPACE}", " ")


def add_attributed_edges(file: File, edges: Records, draft: Draft, fixed: Mapping[str, str] | None = None) -> None:
    """`fixed` gives the attribute of any role that the format settles."""
    settled = [SOURCE, TARGET, DIRECTION, *(fixed or {}).values()]
    cells = _frame(file, edges, settled, draft)
    table = Table(file.name, file.stem, cells, partial(line_of, file), delimiter=",")
    own = Table(file.name, file.stem, cells.drop(columns=settled), table.place)
    roles = {"source": SOURCE, "target": TARGET, "direction": DIRECTION, **(fixed or {})}
    for role in ("layer", "weight", "layer_text"):
        wanted = getattr(draft.options, role, "auto")
        usual = own.find(*names.ROLES[role], *(names.SECOND_BEST.get(role, ()) if role == "layer" else ()))
        if wanted is None:
            roles = {other: column for other, column in roles.items() if not other.endswith(role)}
        elif role not in roles and (column := usual if wanted == "auto" else own.column(wanted, role)):
            roles[role] = column
    if "layer" in roles and "layer" not in (fixed or {}) and draft.options.incomplete is None:
        table = _with_default_layer(table, roles["layer"], draft)
    add_edges(table, with_time(table, roles, draft), draft)


def add_attributed_nodes(file: File, nodes: Records, draft: Draft, numeric: Any = ()) -> None:
    """A node's id is under `SOURCE`. Attributes in `numeric` are read as numbers or booleans, the others as text."""
    cells = _frame(file, nodes, [SOURCE], draft)
    given = cells.drop(columns=SOURCE).items()
    columns = {name: as_attribute(x, draft, ",") if name in numeric else as_text_attribute(x) for name, x in given}
    attributes = pd.DataFrame(columns, index=pd.RangeIndex(len(cells))).set_axis(cells.index)
    draft.nodes.append(Nodes(texts(cells[SOURCE]), attributes, partial(line_of, file)))


def _with_default_layer(table: Table, column: str, draft: Draft) -> Table:
    """In these formats an attribute is optional, so an edge without the one that names layers is still an edge."""
    lacking = (table.cells[column] == "").to_numpy()
    if lacking.all() or not lacking.any():
        return table
    draft.say(f"{table.name}: edges without {column!r} are in the layer {table.stem!r}.")
    return replace(table, cells=table.cells.assign(**{column: table.cells[column].mask(lacking, table.stem)}))


def _frame(file: File, records: Records, needed: list[str], draft: Draft) -> pd.DataFrame:
    cells = frame_of([record for _, record in records], [line for line, _ in records], file.name, draft)
    return cells.reindex(columns=list(dict.fromkeys([*needed, *cells.columns])), fill_value="").astype(object)
