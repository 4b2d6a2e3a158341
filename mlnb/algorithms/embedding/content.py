"""What is known about nodes besides their ties, and how each kind of it is put on a common scale."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import sparse

from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, with_values

# A row of length 1 keeps only its direction, which says too little if there are so few columns.
MAX_BINNED_COLUMNS = 4
BINS, RANK_SHARE = 5, 0.25
MAX_BAG_DENSITY = 0.5


@dataclass(frozen=True, eq=False)
class Content:
    """One source of content about the nodes of one type.

    `matrix` has a row a node in the node table's order, and a row of zeros means that the node lacks this content.
    ``"words"`` are TF-IDF rows, ``"vectors"`` are raw features, ``"categories"`` are 0/1 columns, and ``"numbers"``
    are one column with NaN for a missing value.
    """

    name: str
    node_type: str
    matrix: Matrix | np.ndarray
    kind: Literal["words", "vectors", "categories", "numbers"]


def scaled(content: Content, order: Ints) -> tuple[Any, bool]:
    """The rows in the given order, ready for an SVD, and whether they are bags of words."""
    matrix: Any = content.matrix
    if content.kind == "numbers":
        column = matrix.toarray() if sparse.issparse(matrix) else matrix
        return Matrix(_soft_bins(np.asarray(column, dtype=float).ravel()[order])), False
    if not sparse.issparse(matrix):
        matrix = np.nan_to_num(np.asarray(matrix, dtype=np.float32)[order], posinf=0, neginf=0)
        if content.kind == "vectors" and np.count_nonzero(matrix) > MAX_BAG_DENSITY * matrix.size:
            return _standardised(matrix), False
        order = np.arange(len(order))
    matrix = Matrix(matrix, dtype=float)[order].sorted_indices()
    matrix.data = np.nan_to_num(matrix.data, posinf=0, neginf=0)
    matrix.eliminate_zeros()
    if content.kind != "vectors":
        return unit_sparse_rows(matrix), content.kind == "words"
    if matrix.nnz > MAX_BAG_DENSITY * matrix.shape[0] * matrix.shape[1]:
        return _standardised(matrix.toarray()), False
    return unit_sparse_rows(_tfidf(matrix)), True


def unit_sparse_rows(matrix: Matrix) -> Matrix:
    rows = entry_rows(matrix)
    return with_values(matrix, matrix.data / np.sqrt(np.bincount(rows, matrix.data**2))[rows])


def _tfidf(matrix: Matrix) -> Matrix:
    """Each column is damped against its own mean, so its unit has no effect, and rare columns weigh more."""
    columns, sizes = matrix.indices, np.abs(matrix.data)
    counts = np.bincount(columns)[columns]
    damped = np.sign(matrix.data) * np.log1p(sizes * counts / np.bincount(columns, sizes)[columns])
    return with_values(matrix, damped * (1 + np.log((1 + matrix.shape[0]) / (1 + counts))))


def _standardised(matrix: Floats) -> Any:
    is_known = np.asarray(matrix.any(axis=1))
    if matrix.shape[1] <= MAX_BINNED_COLUMNS:
        return Matrix(np.hstack([_soft_bins(np.where(is_known, column, np.nan)) for column in matrix.T]))
    known = matrix[is_known]
    spread = np.where(np.ptp(known, axis=0) > 0, known.std(axis=0, dtype=float), np.inf)
    return ((matrix - known.mean(axis=0, dtype=float)) / spread * is_known[:, None]).astype(np.float32)


def _soft_bins(values: Floats) -> Floats:
    """A value is shared between the two bins nearest to its place, so near values get similar rows.

    The place is mostly by value, which keeps the gaps between clusters, and partly by rank, which spreads a long tail.
    """
    is_known, bins = np.isfinite(values), np.zeros((len(values), BINS))
    _, codes, counts = np.unique(values[is_known], return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2)[codes] / max(len(codes), 1)
    if len(counts):
        by_value = np.interp(values[is_known], np.quantile(values[is_known], [0.02, 0.98]), [0, 1])
        places = RANK_SHARE * ranks + (1 - RANK_SHARE) * by_value
        bins[is_known] = np.maximum(1 - np.abs(places[:, None] * (BINS - 1) - np.arange(BINS)), 0)
    return bins
