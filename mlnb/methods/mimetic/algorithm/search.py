"""The top-k diversified closed patterns of a membership matrix: exactly as far as the budget goes, then greedily."""

import heapq
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from mlnb.core.matrices import Ints, Matrix, kernel_arrays, row_of
from mlnb.core.progress import report
from mlnb.methods.mimetic.algorithm import kernels
from mlnb.methods.mimetic.algorithm.cover import Patterns
from mlnb.methods.mimetic.algorithm.membership import FULL

# What the interpreter spends on a pattern, in the kernels' unit of work.
EXPANSION_WORK, PATTERN_WORK = 4000, 600
REPORT_EVERY = 20_000_000
# A pattern waiting in a heap: minus its Q or bound, a serial number, its parent's rows, and the column and value
# that narrow them.
Waiting = tuple[int, int, Ints, int, int]


def top_patterns(memberships: Matrix, sigma: int, delta: float, k: int, budget: int) -> Patterns:
    """Patterns in falling order of Q, each kept if its Jaccard index with all before it is below delta.

    Of equal Q, the larger pattern comes first, then the one with the earlier rows. `memberships` are in thousandths.
    """
    supports = np.bincount(memberships.indices, minlength=memberships.shape[1])
    viable = np.flatnonzero(supports >= sigma)
    if not len(viable):
        return Patterns([], [], 0, True)
    # With the rarest columns first, the branches that have most columns left to use have the fewest rows.
    search = _Search(Matrix(memberships.T)[viable[np.argsort(supports[viable], kind="stable")]], sigma, delta, k)
    exact = search.prove(budget)
    proven = len(search.rows)
    if not exact:
        search.complete(2 * budget)
    return Patterns(search.rows, search.qualities, proven, exact)


class _Search:
    def __init__(self, by_column: Matrix, sigma: int, delta: float, k: int) -> None:
        matrix = Matrix(by_column.T)  # transposing sorts each row
        self._matrix, self._by_column, self._table = matrix, by_column, _table(matrix)
        self._sigma, self._delta, self._k = sigma, float(delta), k
        self._tally = np.zeros((4, max(matrix.shape)), dtype=np.int64)
        self._kept = (np.full(matrix.shape[0], -1), np.empty(0, int), np.empty(0, int), np.empty(0, int))
        self._candidates: list[Waiting] = []
        self._work = 0
        self.rows: list[Ints] = []
        self.qualities: list[int] = []

    def prove(self, budget: int) -> bool:
        """Best-first search, in which a pattern is certain once its Q beats every open bound. Whether it ended."""
        everyone = np.flatnonzero(np.diff(self._matrix.indptr)).astype(np.int32)
        common = np.bincount(self._matrix.indices)[self._matrix.indices] == len(everyone)
        if common.any():
            self._candidates.append((-int(self._matrix.data[common].sum()), 0, everyone, -1, 0))
        branches: list[Waiting] = [(-np.iinfo(np.int64).max, 0, everyone, -1, 0)]
        serial = reported = 0
        while len(self.rows) < self._k and (branches or self._candidates):
            if not branches or (self._candidates and self._candidates[0][0] < branches[0][0]):
                self._offer_best_candidates()
                continue
            if self._work >= reported:
                report(f"Searching: {len(self.rows)} of {self._k} proven", min(self._work / budget, 1))
                reported = self._work + REPORT_EVERY
            branch = heapq.heappop(branches)
            rows, rival = self._rows_of(branch), max(-x[0][0] if x else 0 for x in (branches, self._candidates))
            state, limits = (self._table, self._tally, self._kept), (self._sigma, self._delta)
            bound, children, work = kernels.expand(rows, branch[3], *state, *limits, rival, budget - self._work)
            self._work += work + EXPANSION_WORK + PATTERN_WORK * len(children)
            if 0 < bound < rival:
                heapq.heappush(branches, (-bound, *branch[1:]))
            for column, floor, quality, below in children.tolist():
                serial += 1
                if quality:
                    heapq.heappush(self._candidates, (-quality, serial, rows, column, floor))
                if below:
                    heapq.heappush(branches, (-below, serial, rows, column, floor))
            if self._work > budget:
                return False
        return True

    def complete(self, budget: int) -> None:
        """Go on with the patterns that the search met, and those of greedy chains."""
        chained = [(-quality, 0, rows, -1, 0) for quality, rows in self._chained(budget)]
        pool = sorted([*self._candidates, *chained], key=lambda waiting: waiting[0])
        for waiting in pool:
            if len(self.rows) == self._k:
                break
            self._offer(self._rows_of(waiting), -waiting[0])

    def _chained(self, budget: int) -> Iterator[tuple[int, Ints]]:
        """Patterns from each layer down and from each node up, the heaviest starts first."""
        by_column = self._by_column
        transposed, work, reported = _table(by_column), 0, 0
        heaviest = (np.argsort(-side.sum(axis=1), kind="stable").tolist() for side in (by_column, self._matrix))
        for column, node in zip_longest(*heaviest):
            if work >= reported:
                report("Completing the list greedily", min(work / budget, 1))
                reported = work + REPORT_EVERY
            for start in _starts(by_column, column, self._sigma) if column is not None else ():
                rows, _, steps, spent = kernels.chain(start, self._table, transposed, self._tally, self._sigma, budget)
                work += spent + EXPANSION_WORK + PATTERN_WORK * len(steps)
                yield from ((quality, rows[:size]) for size, _, quality in steps.tolist())
            if node is not None and len(start := row_of(self._matrix, node).astype(np.int32)):
                _, rows, steps, spent = kernels.chain(start, transposed, self._table, self._tally, 1, budget)
                work += spent + EXPANSION_WORK + PATTERN_WORK * len(steps)
                yield from ((quality, rows[:size]) for _, size, quality in steps.tolist() if size >= self._sigma)
            if work > budget:
                break

    def _offer_best_candidates(self) -> None:
        quality, equals = -self._candidates[0][0], []
        while self._candidates and self._candidates[0][0] == -quality:
            self._work += EXPANSION_WORK
            rows = self._rows_of(heapq.heappop(self._candidates))
            if self._is_diverse(rows):
                equals.append(rows)
        for rows in sorted(equals, key=lambda rows: (-len(rows), rows.astype(">u4").tobytes())):
            if len(self.rows) < self._k:
                self._offer(rows, quality)

    def _offer(self, rows: Ints, quality: int) -> None:
        if self._is_diverse(rows):
            first, following, owners, sizes = self._kept
            following, owners = np.append(following, first[rows]), np.append(owners, np.full(len(rows), len(sizes)))
            first[rows] = np.arange(len(following) - len(rows), len(following))
            self._kept = (first, following, owners, np.append(sizes, len(rows)))
            self.rows.append(np.sort(rows))
            self.qualities.append(quality)

    def _is_diverse(self, rows: Ints) -> bool:
        return kernels.largest_diverse(rows, self._kept, self._delta) == len(rows)

    def _rows_of(self, waiting: Waiting) -> Ints:
        _, _, parent, column, floor = waiting
        return parent if column < 0 else kernels.above(parent, self._table, column, floor)


def _starts(by_column: Matrix, column: int, sigma: int) -> list[Ints]:
    """All who have a membership in the column, and if they are enough, those who have a full one."""
    rows = row_of(by_column, column).astype(np.int32)
    inside = rows[by_column.data[by_column.indptr[column] : by_column.indptr[column + 1]] == FULL]
    return [rows, inside] if sigma <= len(inside) < len(rows) else [rows]


def _table(matrix: Matrix) -> kernels.Table:
    return (*kernel_arrays(matrix), matrix.data.astype(np.int32, copy=False))
