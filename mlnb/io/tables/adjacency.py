"""Tables that are adjacency matrices."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mlnb.io.draft import DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import as_weights, texts


def is_matrix(table: Table) -> bool:
    """Whether the header repeats the first column."""
    if not table.has_header or len(table.columns) != len(table.cells) + 1 or len(table.cells) < 2:
        return False
    sources, targets = texts(table.cells.iloc[:, 0]), table.columns[1:]
    return sorted(sources) == sorted(targets) and any(map(table.is_numeric, targets))


def labelled_if_matrix(table: Table, draft: Draft) -> Table:
    """A square of bare numbers that mirrors itself round a diagonal of zeros, with numbers for its rows and columns."""
    size = len(table.cells)
    if table.has_header or size < 3 or size != len(table.columns):
        return table
    cells = np.char.strip(table.cells.to_numpy().astype(str))
    if (cells != cells.T).any() or any(cell.strip("0.,") for cell in cells.diagonal()):
        return table
    draft.doubt(f"{table.name}: taken as a matrix, with nodes numbered from 0. If its rows are ties, pass columns=.")
    ids = list(map(str, range(size)))
    return replace(table, cells=table.cells.set_axis(ids, axis=1).assign(node=ids)[["node", *ids]], has_header=True)


def add_matrix(table: Table, draft: Draft, layer: str | None = None) -> None:
    draft.say(f"{table.name}: an adjacency matrix.")
    body, size = table.cells.iloc[:, 1:], len(table.cells)
    cells = pd.Series(body.to_numpy().ravel(), index=np.repeat(body.index, size), dtype=object)
    weights = as_weights(cells, table.place, draft, table.delimiter)
    rows, columns = np.divmod(np.flatnonzero(weights > 0), size)
    sources, layer = table.cells.iloc[:, 0], layer or table.stem
    ends = pd.DataFrame({"source": sources.iloc[rows], "target": np.array(body.columns, dtype=object)[columns]})
    kept = None if draft.options.weight is None else weights[weights > 0]
    draft.layers.setdefault(layer, DeclaredLayer())
    draft.nodes.append(Nodes(texts(sources), pd.DataFrame(index=body.index), table.place))
    draft.ties.append(Ties(ends, kept, table.place, {"layer": layer}))
