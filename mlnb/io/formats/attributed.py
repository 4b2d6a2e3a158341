"""Edges that come with named attributes, as in .mpx, GraphML and GEXF: which is the layer, and which the weight."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from mlnb.io.draft import Draft, Nodes
from mlnb.io.files import File
from mlnb.io.tables import names
from mlnb.io.tables.edge_tables import add_edges
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import as_attribute, as_text_attribute, texts

Records = Sequence[tuple[int, Mapping[str, str]]]  # each with its line
# No attribute has these names, as they are trimmed.
SOURCE, TARGET, DIRECTION = " source", " target", " direction"


def line_of(file: File, line: int) -> str:
    return f"{file.name}, line {line:,}"


def add_attributed_edges(file: File, edges: Records, draft: Draft, fixed: Mapping[str, str] | None = None) -> None:
    """`fixed` gives the attribute of any role that the format settles."""
    settled = [SOURCE, TARGET, DIRECTION, *(fixed or {}).values()]
    cells = _frame(edges, settled)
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
    add_edges(table, roles, draft)


def add_attributed_nodes(file: File, nodes: Records, draft: Draft, numeric: Any = ()) -> None:
    """A node's id is under `SOURCE`. Attributes in `numeric` are read as numbers or booleans, the others as text."""
    cells = _frame(nodes, [SOURCE])
    given = cells.drop(columns=SOURCE).items()
    columns = {name: as_attribute(x, draft, ",") if name in numeric else as_text_attribute(x) for name, x in given}
    attributes = pd.DataFrame(columns, index=pd.RangeIndex(len(cells))).set_axis(cells.index)
    draft.nodes.append(Nodes(texts(cells[SOURCE]), attributes, partial(line_of, file)))


def _frame(records: Records, needed: list[str]) -> pd.DataFrame:
    cells = pd.DataFrame([record for _, record in records], index=[line for line, _ in records], dtype=object)
    return cells.reindex(columns=list(dict.fromkeys([*needed, *cells.columns]))).astype(object).fillna("")
