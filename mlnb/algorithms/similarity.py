"""Edges between nodes whose rows of a matrix are alike, found block by block to bound memory."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from scipy import sparse

from mlnb.core.limits import check_limit, limits
from mlnb.core.matrices import Floats, Ints, Matrix, best_in_rows, entry_rows, from_entries, pattern, row_blocks
from mlnb.core.progress import report

SAMPLED_ROWS = 200
BLOCK_CELLS = 2_000_000
DENSE_PROFILE_CELLS = 20_000_000
# Correlations are rounded, so that one of exactly the threshold passes on every machine.
DECIMALS = 10

Block = tuple[Ints, Ints, Floats]


def co_occurrence(links: Matrix, at_least: int, where: str | None = None) -> Matrix:
    """For each two rows with at least `at_least` columns in common, how many they have. `where` sets the limit on."""
    present = pattern(links)
    return _symmetric(_shared_blocks(present, Matrix(present.T), at_least, where, 2), links.shape[0])


def cross_co_occurrence(left: Matrix, right: Matrix, at_least: int, where: str) -> Matrix:
    """As `co_occurrence`, for a row of each of two matrices."""
    nothing = (np.empty(0, int), np.empty(0, int), np.empty(0))
    blocks = _shared_blocks(left, Matrix(right.T), at_least, where, 1)
    rows, columns, counts = map(np.concatenate, zip(nothing, *blocks, strict=True))
    return from_entries(rows, columns, counts, (left.shape[0], right.shape[0]))


def _shared_blocks(links: Matrix, transposed: Matrix, at_least: int, where: str | None, twice: int) -> Iterator[Block]:
    def block(rows: slice) -> Block:
        shared = (links[rows] @ transposed).tocoo()
        kept = shared.data >= at_least
        return shared.row[kept] + rows.start, shared.col[kept], shared.data[kept]

    costs = links @ transposed.sum(axis=1)
    if where is not None:
        _check_estimate(block, np.minimum(costs, transposed.shape[1]), twice, where)
    return map(block, row_blocks(costs, BLOCK_CELLS))


def _check_estimate(block: Callable[[slice], Block], most: Floats, twice: int, where: str) -> None:
    """Refuse before the work, from a sample of rows drawn in proportion to the `most` entries that each can have."""
    if most.sum() / twice > limits.edges:
        drawn = np.searchsorted(np.cumsum(most), (np.arange(SAMPLED_ROWS) + 0.5) / SAMPLED_ROWS * most.sum())
        share = np.mean([len(block(slice(row, row + 1))[0]) / most[row] for row in drawn.tolist()])
        check_limit("edges", share * most.sum() / twice, f"{where} would have about {{}} ties", "Raise at_least.")


def correlation_graph(profiles: Matrix, at_least: float, where: str) -> Matrix:
    """Pearson's r for each two rows where it is at least `at_least`. A constant row has none."""
    size, width = profiles.shape
    varying = np.flatnonzero(profiles.max(axis=1).toarray().ravel() > profiles.min(axis=1).toarray().ravel())
    vectors = profiles[varying]
    means = vectors.sum(axis=1) / width
    if len(varying) * width <= DENSE_PROFILE_CELLS:
        # Centring first is faster and more exact, but would fill a wide sparse matrix.
        vectors, means = vectors.toarray() - means[:, None], np.zeros(len(varying))
    lengths = np.sqrt((vectors * vectors).sum(axis=1) - width * means**2)
    vectors, offsets = sparse.diags_array(1 / lengths) @ vectors, means * width**0.5 / lengths

    def block(rows: slice) -> Block:
        later = slice(rows.start, None)
        r = vectors[rows] @ vectors[later].T
        if sparse.issparse(r):
            r = r.toarray() - np.outer(offsets[rows], offsets[later])
        first, second = np.nonzero(r >= at_least - 10.0**-DECIMALS)
        return varying[rows][first], varying[later][second], r[first, second].round(DECIMALS)

    costs = np.arange(len(varying), 0, -1.0)
    _check_estimate(block, costs, 1, where)
    return _symmetric(map(block, row_blocks(costs, BLOCK_CELLS)), size)


def knn_graph(vectors: Matrix, count: int, at_least: float, where: str) -> Matrix:
    """The cosine of each two rows of length 1, of which one is among the other's `count` nearest."""
    size = vectors.shape[0]
    if not vectors.nnz:
        return Matrix((size, size))
    most = np.minimum(_comparison_costs(vectors), min(count, size)).sum() / (1 if count < size else 2)
    check_limit("edges", most, f"{where} could have {{}} edges", "Lower nearest.")
    nearest = cosine_knn(vectors, count, at_least, "Comparing the texts")
    return Matrix(nearest.maximum(nearest.T))


def cosine_knn(vectors: Matrix, count: int, at_least: float, activity: str) -> Matrix:
    """For each row of length 1, its cosines with the `count` nearest others."""
    transposed, blocks = Matrix(vectors.T), []
    for rows in row_blocks(_comparison_costs(vectors) + 1, BLOCK_CELLS):
        report(activity, rows.start / vectors.shape[0])
        cosines = Matrix(vectors[rows] @ transposed)
        cosines.data = cosines.data.round(DECIMALS)
        cosines.data[(cosines.data < at_least) | (entry_rows(cosines) + rows.start == cosines.indices)] = 0
        cosines.eliminate_zeros()
        blocks.append(best_in_rows(cosines, count))
    return sparse.vstack(blocks, format="csr")


def _comparison_costs(vectors: Matrix) -> Floats:
    """For each row, how many entries its columns hold: the work of comparing it with all."""
    return pattern(vectors) @ np.bincount(vectors.indices, minlength=vectors.shape[1])


def _symmetric(blocks: Iterable[Block], size: int) -> Matrix:
    parts: list[Block] = [(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))]
    for rows, columns, values in blocks:
        above = rows < columns
        parts.append((rows[above].astype(np.int32), columns[above].astype(np.int32), values[above]))
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    upper = from_entries(rows, columns, values, (size, size))
    return Matrix(upper + upper.T)
