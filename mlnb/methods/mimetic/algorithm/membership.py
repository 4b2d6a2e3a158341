"""From the layers' vectors to their similarities, and from those to each node's membership of each layer."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.algorithms.patterns import FULL
from mlnb.core.errors import InputError, check_int, check_number
from mlnb.core.matrices import Floats, Matrix, from_entries, kernel_arrays, masked, row_blocks
from mlnb.core.progress import report
from mlnb.text.vectors import Vectors

DEFAULT_NEAREST = 3
BLOCK_CELLS = 4_000_000
MAX_ENTRIES = 30_000_000
COMPARING = "Comparing the texts"


@dataclass(frozen=True)
class CutOff:
    nearest: int | None
    threshold: float | None

    @classmethod
    def checked(cls, nearest: Any, threshold: Any) -> "CutOff":
        nearest = DEFAULT_NEAREST if nearest is None and threshold is None else nearest
        nearest = None if nearest is None else check_int("nearest", nearest, minimum=0)
        return cls(nearest, None if threshold is None else check_number("threshold", threshold, 0, 1))


def similar_layers(vectors: Vectors, cut_off: CutOff) -> Matrix:
    """Layers by layers: the cosines that pass the cut-off, in thousandths. An approximate search warns."""
    from mlnb.algorithms.nearest.pairs import close_pairs
    from mlnb.algorithms.nearest.search import nearest_neighbours

    size, least = vectors.shape[0], max((cut_off.threshold or 0) - 1 / FULL, 0)
    if cut_off.nearest is not None and cut_off.nearest < size - 1:
        _check_size(size * cut_off.nearest, "pairs of similar layers")
        nearest = nearest_neighbours(vectors, cut_off.nearest, COMPARING, at_least=least, decimals=9, ties_nearby=True)
        nearest.warn_if_approximate("layers")
        return in_thousandths(Matrix(nearest.cosines.minimum(nearest.cosines.T)), cut_off.threshold)
    if not sparse.issparse(vectors) and (close := close_pairs(vectors, least, COMPARING, MAX_ENTRIES)):
        close.warn_if_approximate("layers")
        return in_thousandths(close.cosines + sparse.diags_array(vectors.any(axis=1) * 1.0), cut_off.threshold)
    blocks, entries = [], 0
    for block in _cosines_above(vectors, least):
        blocks.append(in_thousandths(block, cut_off.threshold))
        _check_size(entries := entries + blocks[-1].nnz, "pairs of similar layers")
    return sparse.vstack(blocks, format="csr")


def given_similarities(similarity: Any, ids: pd.Index) -> Matrix:
    """The user's matrix in thousandths. It is in the order of `ids`, unless it is a DataFrame labelled with them."""
    if isinstance(similarity, pd.DataFrame) and set(similarity.index) == set(similarity.columns) == set(ids):
        similarity = similarity.iloc[similarity.index.get_indexer_for(ids), similarity.columns.get_indexer_for(ids)]
    elif isinstance(similarity, pd.DataFrame) and not isinstance(similarity.index, pd.RangeIndex):
        raise InputError("similarity: the DataFrame's index and columns must both be the layers' ids.")
    try:
        matrix = Matrix(similarity if sparse.issparse(similarity) else np.asarray(similarity, dtype=float), dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"similarity must be a matrix of numbers, not {similarity!r:.60}.") from None
    if matrix.shape != (len(ids), len(ids)):
        raise InputError(f"similarity has shape {matrix.shape}, but there are {len(ids):,} layers.")
    if (outside := ~((matrix.data > -0.5 / FULL) & (matrix.data < 1 + 0.5 / FULL))).any():
        found = matrix.data[outside][0]
        raise InputError(f"similarity must hold numbers from 0 to 1, but has {found:g}. Set negative cosines to 0.")
    return in_thousandths(matrix, None)


def in_thousandths(matrix: Matrix, threshold: float | None) -> Matrix:
    values = np.rint(matrix.data * FULL).astype(np.int32)
    values[values / FULL < (threshold or 0)] = 0
    rounded = Matrix((values, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)
    rounded.eliminate_zeros()
    return rounded


def memberships(cliques: Matrix, reach: Matrix) -> Matrix:
    """Nodes by layers: 1 in a node's own layers, and elsewhere the greatest similarity to one of those."""
    from mlnb.methods.mimetic.algorithm.membership_kernels import greatest_reached

    given = (*kernel_arrays(cliques), (*kernel_arrays(reach), reach.data.astype(np.int32, copy=False)))
    ends, nothing = np.zeros(cliques.shape[0] + 1, np.int32), np.empty(0, np.int32)
    most = max(MAX_ENTRIES, cliques.nnz)
    entries = greatest_reached(*given, ends, nothing, nothing, most)
    _check_size(entries, "memberships", most)
    columns, values = np.empty(entries, np.int32), np.empty(entries, np.int32)
    greatest_reached(*given, ends, columns, values, most)
    return Matrix((values, columns, ends), shape=cliques.shape)


def _cosines_above(vectors: Vectors, least: float) -> Iterator[Matrix]:
    size = vectors.shape[0]
    transposed = Matrix(vectors.T) if sparse.issparse(vectors) else vectors.T
    for rows in row_blocks(np.full(size, size), BLOCK_CELLS):
        report(COMPARING, rows.start / size)
        block = vectors[rows] @ transposed
        if sparse.issparse(block):
            yield masked(block, block.data > least).sorted_indices()
        else:
            first, second = np.divmod(at := np.flatnonzero(block > least), size)
            yield from_entries(first, second, block.ravel()[at], block.shape)


def _check_size(entries: int, what: str, most: int | None = None) -> None:
    if entries > (most := most or MAX_ENTRIES):
        raise InputError(
            f"These similarities give over {most:,} {what}, so that nearly everything resembles everything. "
            "Keep fewer of them: lower nearest, or raise threshold."
        )


@dataclass(frozen=True, eq=False)
class LayerSimilarity:
    similar: Matrix  # cliques by cliques, in thousandths
    spread: Floats | None = None
    spread_before_tuning: Floats | None = None

    @cached_property
    def reach(self) -> Matrix:
        """A row a layer: the membership of each layer that being in it gives."""
        own = FULL * sparse.eye_array(self.similar.shape[0], dtype=np.int32, format="csr")
        return Matrix(Matrix(self.similar.T).maximum(own))
