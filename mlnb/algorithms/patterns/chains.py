"""Good patterns without a search, for when the exact one runs out of budget."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from mlnb.algorithms.patterns import FULL, kernels
from mlnb.core.matrices import Ints, Matrix, kernel_arrays, row_of
from mlnb.core.progress import report

# What the interpreter spends on a pattern, in the kernels' unit of work.
EXPANSION_WORK, PATTERN_WORK = 4000, 600
REPORT_EVERY = 20_000_000


def chained_patterns(matrix: Matrix, sigma: int, budget: int) -> Iterator[tuple[int, Ints]]:
    """The Q and the rows of closed patterns, from each layer down and from each node up, the heaviest starts first."""
    by_column, tally = Matrix(matrix.T), empty_tally(matrix)
    table, transposed, work, reported = table_of(matrix), table_of(by_column), 0, 0
    heaviest = (np.argsort(-side.sum(axis=1), kind="stable").tolist() for side in (by_column, matrix))
    for column, node in zip_longest(*heaviest):
        if work >= reported:
            report("Completing the list greedily", min(work / budget, 1))
            reported = work + REPORT_EVERY
        for start in _starts(by_column, column, sigma) if column is not None else ():
            rows, _, steps, spent = kernels.chain(start, table, transposed, tally, sigma, budget)
            work += spent + EXPANSION_WORK + PATTERN_WORK * len(steps)
            yield from ((quality, rows[:size]) for size, _, quality in steps.tolist())
        if node is not None and len(start := row_of(matrix, node).astype(np.int32)):
            _, rows, steps, spent = kernels.chain(start, transposed, table, tally, 1, budget)
            work += spent + EXPANSION_WORK + PATTERN_WORK * len(steps)
            yield from ((quality, rows[:size]) for _, size, quality in steps.tolist() if size >= sigma)
        if work > budget:
            break


def table_of(matrix: Matrix) -> kernels.Table:
    return (*kernel_arrays(matrix), matrix.data.astype(np.int32, copy=False))


def empty_tally(matrix: Matrix) -> Ints:
    return np.zeros((4, max(matrix.shape)), dtype=np.int64)


def nothing_kept(matrix: Matrix) -> kernels.Kept:
    return np.full(matrix.shape[0], -1), np.empty(0, int), np.empty(0, int), np.empty(0, int)


def _starts(by_column: Matrix, column: int, sigma: int) -> list[Ints]:
    """All who have a membership in the column, and if they are enough, those who have a full one."""
    rows = row_of(by_column, column).astype(np.int32)
    inside = rows[by_column.data[by_column.indptr[column] : by_column.indptr[column + 1]] == FULL]
    return [rows, inside] if sigma <= len(inside) < len(rows) else [rows]
