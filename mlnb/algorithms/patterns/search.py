"""The top-k diversified closed patterns of a membership matrix: exactly as far as the budget goes, then greedily."""

import heapq
from functools import partial

import numpy as np

from mlnb.algorithms.patterns import FULL, Patterns, kernels
from mlnb.algorithms.patterns.chains import (
    EXPANSION_WORK,
    PATTERN_WORK,
    REPORT_EVERY,
    chained_patterns,
    empty_tally,
    nothing_kept,
    table_of,
)
from mlnb.core.matrices import Ints, Matrix
from mlnb.core.progress import report
from mlnb.core.threads import interruptibly

OFFERS_A_REPORT = 2000
# A pattern waiting in a heap: minus its Q or bound, a serial number, its parent's rows, and the column and value
# that narrow them.
Waiting = tuple[int, int, Ints, int, int]


def top_patterns(memberships: Matrix, sigma: int, delta: float, k: int, budget: int, min_layers: int = 0) -> Patterns:
    """Patterns in falling order of Q, each kept if its Jaccard index with all before it is below delta.

    Of equal Q, the larger pattern comes first, then the one with the earlier rows. `memberships` are in thousandths.
    A pattern is passed over if its Q is below `min_layers` for each row.
    """
    supports = np.bincount(memberships.indices, minlength=memberships.shape[1])
    viable = np.flatnonzero(supports >= sigma)
    if not len(viable):
        return Patterns([], [], 0, True)
    # With the rarest columns first, the branches that have most columns left to use have the fewest rows.
    by_column = Matrix(memberships.T)[viable[np.argsort(supports[viable], kind="stable")]]
    search = _Search(Matrix(by_column.T), sigma, delta, k, min_layers)  # transposing sorts each row
    exact = interruptibly(partial(search.prove, budget))  # on a large table, one step of it can take seconds
    proven = len(search.rows)
    if not exact:
        interruptibly(partial(search.complete, 2 * budget))
    return Patterns(search.rows, search.qualities, proven, exact)


class _Search:
    def __init__(self, matrix: Matrix, sigma: int, delta: float, k: int, min_layers: int) -> None:
        self._matrix, self._table, self._tally = matrix, table_of(matrix), empty_tally(matrix)
        self._sigma, self._delta, self._k, self._min_layers = sigma, float(delta), k, min_layers
        # At a delta of 1 only a repeat is too alike. A set finds those, and `_kept` stays empty.
        self._kept, self._seen = nothing_kept(matrix), set[bytes]()
        self._candidates: list[Waiting] = []
        self._work = self._next_report = 0
        self.rows: list[Ints] = []
        self.qualities: list[int] = []

    def prove(self, budget: int) -> bool:
        """Best-first search, in which a pattern is certain once its Q beats every open bound. Whether it ended."""
        everyone = np.flatnonzero(np.diff(self._matrix.indptr)).astype(np.int32)
        common = np.bincount(self._matrix.indices)[self._matrix.indices] == len(everyone)
        if common.any():
            self._candidates.append((-int(self._matrix.data[common].sum()), 0, everyone, -1, 0))
        branches: list[Waiting] = [(-np.iinfo(np.int64).max, 0, everyone, -1, 0)]
        serial = 0
        while len(self.rows) < self._k and (branches or self._candidates):
            if not branches or (self._candidates and self._candidates[0][0] < branches[0][0]):
                self._offer_best_candidates(budget)
                continue
            self._report(budget)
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
        chained = [(-quality, 0, rows, -1, 0) for quality, rows in chained_patterns(self._matrix, self._sigma, budget)]
        pool = sorted([*self._candidates, *chained], key=lambda waiting: waiting[0])
        for tried, waiting in enumerate(pool):
            if len(self.rows) == self._k:
                break
            if tried % OFFERS_A_REPORT == 0:
                report("Completing the list greedily", len(self.rows) / self._k)
            self._offer(self._rows_of(waiting), -waiting[0])

    def _offer_best_candidates(self, budget: int) -> None:
        quality, equals = -self._candidates[0][0], []
        while self._candidates and self._candidates[0][0] == -quality:
            self._work += EXPANSION_WORK
            self._report(budget)
            rows = self._rows_of(heapq.heappop(self._candidates))
            if self._qualifies(rows, quality):
                equals.append(rows)
        for rows in sorted(equals, key=lambda rows: (-len(rows), rows.astype(">u4").tobytes())):
            if len(self.rows) < self._k:
                self._offer(rows, quality)

    def _offer(self, rows: Ints, quality: int) -> None:
        if not self._qualifies(rows, quality) or (key := np.sort(rows).tobytes()) in self._seen:
            return
        if self._delta < 1:
            first, following, owners, sizes = self._kept
            following, owners = np.append(following, first[rows]), np.append(owners, np.full(len(rows), len(sizes)))
            first[rows] = np.arange(len(following) - len(rows), len(following))
            self._kept = (first, following, owners, np.append(sizes, len(rows)))
        self._seen.add(key)
        self.rows.append(np.sort(rows))
        self.qualities.append(quality)

    def _qualifies(self, rows: Ints, quality: int) -> bool:
        is_wide = quality >= FULL * self._min_layers * len(rows)
        return is_wide and kernels.largest_diverse(rows, self._kept, self._delta) == len(rows)

    def _report(self, budget: int) -> None:
        if self._work >= self._next_report:
            report(f"Searching: {len(self.rows):,} found so far", min(self._work / budget, 1))
            self._next_report = self._work + REPORT_EVERY

    def _rows_of(self, waiting: Waiting) -> Ints:
        _, _, parent, column, floor = waiting
        return parent if column < 0 else kernels.above(parent, self._table, column, floor)
