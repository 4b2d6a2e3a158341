"""Sparse-matrix steps that several parts of mlnb share."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]
Matrix: TypeAlias = sparse.csr_array


def from_entries(rows: Any, columns: Any, values: Any, shape: tuple[int, int]) -> Matrix:
    """A matrix in which repeated entries are summed. `values` may be one number for all."""
    index_type = np.int32 if max(shape) < 2**31 else np.int64
    rows, columns = np.asarray(rows, dtype=index_type), np.asarray(columns, dtype=index_type)
    values = np.broadcast_to(np.asarray(values, dtype=float), rows.shape)
    return Matrix((values, (rows, columns)), shape=shape)


def with_values(matrix: Matrix, values: Floats) -> Matrix:
    """A matrix with the same entries and other values. It owns its indices, which scipy may sort in place."""
    return Matrix((values, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)


def pattern(matrix: Matrix) -> Matrix:
    """The matrix with 1 in place of each stored value."""
    return with_values(matrix, np.ones(matrix.nnz))


def padded(matrix: Matrix, shape: tuple[int, int]) -> Matrix:
    """The matrix with empty rows and columns added, sharing its arrays."""
    if matrix.shape == shape:
        return matrix
    indptr = np.pad(matrix.indptr, (0, shape[0] - matrix.shape[0]), mode="edge")
    return Matrix((matrix.data, matrix.indices, indptr), shape=shape)


def indicator(labels: Ints, count: int | None = None) -> Matrix:
    """Items by labels, 1 where the item has the label. A label of -1 is none."""
    items = np.flatnonzero(labels >= 0)
    count = int(labels.max(initial=-1)) + 1 if count is None else count
    return from_entries(items, labels[items], 1, (len(labels), count))


def by_label(labels: Ints, count: int | None = None) -> Matrix:
    """`indicator` the other way round: labels by items, as communities are held."""
    return Matrix(indicator(labels, count).T)


def from_rows(rows: Sequence[Ints], width: int) -> Matrix:
    """A 0/1 matrix from the columns that each row holds."""
    owners = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    return pattern(from_entries(owners, np.concatenate([np.empty(0, int), *rows]), 1, (len(rows), width)))


def row_of(matrix: Matrix, row: int) -> Ints:
    """The columns in which a row has entries."""
    return matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]


def entry_rows(matrix: Matrix) -> Ints:
    """The row of each stored entry, beside `matrix.indices`."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def values_at(matrix: Matrix, rows: Ints, columns: Ints) -> Floats:
    if len(rows) == 0:
        return np.zeros(0)
    matrix = matrix.tocsr()  # a new object would forget that it is sorted, and check again
    if not matrix.has_sorted_indices:
        # Sorted rows are searched by halving; a copy, as the arrays may be shared.
        matrix = matrix.sorted_indices()
    # Copies, as scipy fails on index arrays that came out of a pickle.
    return np.asarray(matrix[rows.copy(), columns.copy()]).ravel()


def best_in_rows(matrix: Matrix, most: int) -> Matrix:
    """Each row's `most` greatest stored entries, the first columns of equals."""
    matrix = matrix if matrix.has_sorted_indices else matrix.sorted_indices()
    lengths, kept = np.diff(matrix.indptr), np.ones(matrix.nnz, dtype=bool)
    for row in np.flatnonzero(lengths > most).tolist():
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        values = matrix.data[span]
        least = np.partition(values, -most)[-most]
        above, tied = values > least, values == least
        kept[span] = above | (tied & (np.cumsum(tied) <= most - np.count_nonzero(above)))
    indptr = np.concatenate([[0], np.cumsum(np.minimum(lengths, most))])
    return Matrix((matrix.data[kept], matrix.indices[kept], indptr), shape=matrix.shape)


def kernel_arrays(matrix: Matrix) -> tuple[Ints, Ints]:
    """`indptr` and `indices` in one integer type, so that a numba kernel is compiled once."""
    return matrix.indptr.astype(np.int32, copy=False), matrix.indices.astype(np.int32, copy=False)


def row_blocks(costs: NDArray[Any], budget: int) -> Iterator[slice]:
    """Runs of rows whose costs add up to about `budget`."""
    starts = np.flatnonzero(np.diff((np.cumsum(costs) - costs) // budget, prepend=-1))
    for start, stop in pairwise([*starts.tolist(), len(costs)]):
        yield slice(start, stop)


def matrix_graph(adjacency: Matrix, ids: Sequence[Any], *, directed: bool = False) -> Any:
    """A matrix, symmetric unless it is `directed`, as a networkx graph whose nodes are called `ids`."""
    import networkx as nx

    edges = adjacency.tocoo() if directed else sparse.triu(adjacency, format="coo")
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(ids)
    ends = ([ids[position] for position in positions.tolist()] for positions in (edges.row, edges.col))
    graph.add_weighted_edges_from(zip(*ends, edges.data.tolist(), strict=True))
    return graph


def masked(matrix: Matrix, is_kept: Bools) -> Matrix:
    """The matrix with only some of its stored entries."""
    kept = with_values(matrix, matrix.data * is_kept)
    kept.eliminate_zeros()
    return kept


def row_shares(matrix: Any) -> Matrix:
    """The matrix with each row that has entries scaled to a sum of 1."""
    matrix = Matrix(matrix)
    return with_values(matrix, (matrix.data / matrix.sum(axis=1)[entry_rows(matrix)]).astype(np.float32))
