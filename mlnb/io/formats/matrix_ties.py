"""Matrices of numbers as ties, for the formats that hold matrices."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError
from mlnb.core.wording import counted
from mlnb.io.draft import DeclaredLayer, Draft, Ties

Side = tuple[str | None, Sequence[str]]  # the node type and the ids of the rows, or of the columns


def add_matrix_ties(matrix: Any, rows: Side, columns: Side, layer: str, place: str, draft: Draft) -> None:
    """NaN is no tie. Negative numbers, such as dislikes, get a layer of their own."""
    entries = sparse.coo_array(matrix)
    u, v, weights = entries.row, entries.col, entries.data.astype(float)
    if np.isinf(weights).any():
        raise InputError(f"{place} has an infinite number, which cannot be a weight. Put 0 where there is no tie.")
    is_square, kept = rows[0] == columns[0], np.abs(weights) > 0
    if is_square and draft.options.directions is None and not (entries.tocsr() != entries.T.tocsr()).nnz:
        kept &= u <= v  # a symmetric matrix has each edge once
    parts = {layer: kept & (weights > 0)}
    if (negative := kept & (weights < 0)).any():
        if not is_square or draft.options.layer is None:
            raise InputError(f"{place} has negative numbers, which cannot be weights. Put 0 where there is no tie.")
        parts[f"{layer} (negative)"] = negative
        found = counted(np.count_nonzero(negative), "negative tie")
        draft.doubt(f"{place}: {found} put in a layer of their own, '{layer} (negative)'. Leave it out of methods.")
    ids = [np.array(side[1], dtype=object) for side in (rows, columns)]
    for name, chosen in parts.items():
        cells = pd.DataFrame({"source": ids[0][u[chosen]], "target": ids[1][v[chosen]]}, u[chosen] + 1, dtype=object)
        defaults = {"layer": name, "source_type": rows[0], "target_type": columns[0]}
        own = None if draft.options.weight is None else np.abs(weights[chosen])
        draft.ties.append(Ties(cells, own, lambda row: f"{place}, row {row:,}", defaults))
        if is_square:
            draft.layers.setdefault(name, DeclaredLayer(node_type=rows[0]))
