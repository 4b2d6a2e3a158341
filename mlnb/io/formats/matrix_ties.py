"""Matrices of numbers as ties, for the formats that hold matrices."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError
from mlnb.io.draft import UNDIRECTED, UNSAID, DeclaredLayer, Draft, Ties
from mlnb.io.tables.signs import add_signed

Side = tuple[str | None, Sequence[str]]  # the node type and the ids of the rows, or of the columns


def add_matrix_ties(
    matrix: Any, rows: Side, columns: Side, layer: str, place: str, draft: Draft, *, is_half: bool = False
) -> None:
    """NaN is no tie. Negative numbers, such as dislikes, get a layer of their own. `is_half` is for a symmetric one."""
    entries = sparse.coo_array(matrix)
    u, v, weights = entries.row, entries.col, entries.data.astype(float)
    if np.isinf(weights).any():
        raise InputError(f"{place} has an infinite number, which cannot be a weight. Put 0 where there is no tie.")
    is_square, kept = rows[0] == columns[0], np.abs(weights) > 0
    direction = UNDIRECTED if is_half else UNSAID
    if is_square and draft.options.directions in (None, "keep") and not (entries.tocsr() != entries.T.tocsr()).nnz:
        kept, direction = kept & (u <= v), UNDIRECTED  # a symmetric matrix has each edge once
    if draft.options.weight is None:
        kept &= weights > 0
    ids = [np.array(side[1], dtype=object) for side in (rows, columns)]
    cells = pd.DataFrame({"source": ids[0][u[kept]], "target": ids[1][v[kept]]}, u[kept] + 1, dtype=object)
    if is_square:
        draft.layers.setdefault(layer, DeclaredLayer(node_type=rows[0]))
    defaults = {"layer": layer, "source_type": rows[0], "target_type": columns[0]}
    own = None if draft.options.weight is None else weights[kept]
    add_signed(Ties(cells, own, lambda row: f"{place}, row {row:,}", defaults, direction), draft)
