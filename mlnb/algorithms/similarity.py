"""Edges between nodes whose rows of a matrix are alike, found block by block to bound memory."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.core.limits import check_limit, limits
from mlnb.core.matrices import Floats, Ints, Matrix, best_in_rows, entry_rows, from_entries, pattern, row_blocks
from mlnb.core.progress import report

SAMPLED_ROWS = 200
BLOCK_CELLS = 2_000_000
DENSE_PROFILE_CELLS, DENSE_PROFILE_SHARE = 20_000_000, 0.1
# scipy makes this many comparisons in the time that numba takes to load.
FEW_COMPARISONS = 10_000_000
# No search is approximate below this size, so numba need not be loaded to ask.
FEW_PROFILES = 5000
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
    return _in_blocks(block, costs, "Counting what the nodes share")


def _in_blocks(block: Callable[[slice], Any], costs: Floats, activity: str) -> Iterator[Any]:
    done = np.cumsum(costs) - costs
    for rows in row_blocks(costs, BLOCK_CELLS):
        if rows.start:
            report(activity, done[rows.start] / max(done[-1], 1))
        yield block(rows)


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
    vectors, least, activity = profiles[varying], at_least - 10.0**-DECIMALS, "Comparing the profiles"
    means = vectors.sum(axis=1) / width
    is_small = len(varying) * width <= max(DENSE_PROFILE_CELLS, vectors.nnz / DENSE_PROFILE_SHARE)
    if is_dense := is_small or (vectors.data < 0).any():
        # Centring first is faster and more exact, but would fill a wide sparse matrix.
        vectors, means = vectors.toarray() - means[:, None], np.zeros(len(varying))
    lengths = np.sqrt((vectors * vectors).sum(axis=1) - width * means**2)
    vectors, offsets = sparse.diags_array(1 / lengths) @ vectors, means * width**0.5 / lengths

    def dense_block(rows: slice) -> Block:
        r = vectors[rows] @ vectors[rows.start :].T
        first, second = np.divmod(at := np.flatnonzero(r >= least), r.shape[1])
        return varying[rows][first], varying[rows.start :][second], r.ravel()[at].round(DECIMALS)

    def sparse_block(rows: slice) -> Block:
        """Without negative values, two profiles can only correlate if they share a column."""
        products = (vectors[rows] @ transposed).tocoo()
        first, second = products.row + rows.start, products.col
        r = products.data - offsets[first] * offsets[second]
        kept = (r >= least) & (first < second)
        return varying[first[kept]], varying[second[kept]], r[kept].round(DECIMALS)

    block, costs = dense_block if is_dense else sparse_block, np.arange(len(varying), 0, -1.0)
    if not is_dense:
        transposed, costs = Matrix(vectors.T), _comparison_costs(vectors)
    _check_estimate(block, np.minimum(costs, len(varying)), 1, where)
    if is_dense and len(varying) > FEW_PROFILES:
        from mlnb.algorithms.nearest.pairs import close_pairs

        if found := close_pairs(vectors, least, activity, np.inf):
            found.warn_if_approximate("profiles", where)
            pairs = found.cosines.tocoo()
            return _symmetric([(varying[pairs.row], varying[pairs.col], pairs.data.round(DECIMALS))], size)
    return _symmetric(_in_blocks(block, costs, activity), size)


def knn_graph(vectors: Matrix | Floats, count: int, at_least: float, where: str) -> Matrix:
    """The cosine of each two rows, of which one is among the other's `count` nearest. An approximate search warns.

    The rows, of a sparse matrix or an array, have length 1 or 0.
    """
    size = vectors.shape[0]
    candidates = _comparison_costs(vectors) if sparse.issparse(vectors) else np.full(size, size)
    most = np.minimum(candidates, min(count, size)).sum() / (1 if count < size else 2)
    check_limit("edges", most, f"{where} could have {{}} edges", "Lower nearest.")
    nearest = cosine_knn(vectors, count, at_least, "Comparing the texts", where)
    return Matrix(nearest.maximum(nearest.T))


def cosine_knn(vectors: Any, count: int, at_least: float, activity: str, where: str | None = None) -> Matrix:
    """For each row of length 1, its cosines with the `count` nearest others. With `where`, an approximation warns."""
    if not sparse.issparse(vectors) or (costs := _comparison_costs(vectors)).sum() > FEW_COMPARISONS:
        from mlnb.algorithms.nearest.search import nearest_neighbours

        found = nearest_neighbours(vectors, count, activity, at_least=at_least, decimals=DECIMALS)
        if where is not None:
            found.warn_if_approximate("texts", where)
        return found.cosines

    def block(rows: slice) -> Matrix:
        cosines = Matrix(vectors[rows] @ transposed)
        cosines.data = cosines.data.round(DECIMALS)
        cosines.data[(cosines.data < at_least) | (entry_rows(cosines) + rows.start == cosines.indices)] = 0
        cosines.eliminate_zeros()
        return best_in_rows(cosines, count)

    transposed = Matrix(vectors.T)
    return sparse.vstack([Matrix((0, len(costs))), *_in_blocks(block, costs + 1, activity)], format="csr")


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
