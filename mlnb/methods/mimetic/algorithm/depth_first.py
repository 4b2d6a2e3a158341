"""The paper's own search: depth-first in the order of the layers, with a list of the best that changes as it goes."""

import numpy as np

from mlnb.algorithms.patterns import Patterns, kernels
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


def streamed_patterns(memberships: Matrix, sigma: int, delta: float, k: int, budget: int) -> tuple[Patterns, bool]:
    """Algorithms 1 and 2, and whether they ended. If not, the list is also offered the patterns of greedy chains."""
    viable = np.flatnonzero(np.bincount(memberships.indices, minlength=memberships.shape[1]) >= sigma)
    if not len(viable):
        return Patterns([], [], 0, True), True
    everyone = np.flatnonzero(np.diff(memberships.indptr)).astype(np.int32)
    matrix, best = memberships[:, viable].sorted_indices(), _TopK(memberships.shape[0], delta, k)
    has_ended = _enumerate(matrix, everyone, sigma, best, budget)
    if not has_ended:
        for quality, rows in chained_patterns(matrix, sigma, 2 * budget):
            best.offer(rows, quality)
    ranked = sorted(best.held, key=lambda held: (-held[0], -len(held[1]), held[1].tolist()))
    return Patterns([rows for _, rows in ranked], [quality for quality, _ in ranked], 0, False), has_ended


def _enumerate(matrix: Matrix, everyone: Ints, sigma: int, best: "_TopK", budget: int) -> bool:
    """The kernel's bound is tighter than the paper's, but what it cuts off could not have entered the list."""
    state = (table_of(matrix), empty_tally(matrix), nothing_kept(matrix))
    is_common = np.bincount(matrix.indices)[matrix.indices] == len(everyone)
    # A pattern's parent; the column and the value that narrow it; its Q, and the bound of its descendants.
    stack = [(everyone, -1, 0, int(matrix.data[is_common].sum()), np.iinfo(np.int64).max)]
    work = reported = 0
    while stack:
        parent, column, floor, quality, bound = stack.pop()
        if max(quality, bound) < best.least:
            continue
        if work >= reported:
            report("Searching depth-first", min(work / budget, 1))
            reported = work + REPORT_EVERY
        rows = parent if column < 0 else kernels.above(parent, state[0], column, floor)
        work += best.offer(rows, quality)
        if bound >= best.least:
            _, children, spent = kernels.expand(rows, column, *state, sigma, 1.0, best.least, budget - work)
            work += spent + EXPANSION_WORK + PATTERN_WORK * len(children)
            stack += [(rows, *child) for child in children[::-1].tolist()]  # type: ignore[misc]
        if work > budget:
            return False
    return True


class _TopK:
    def __init__(self, size: int, delta: float, k: int) -> None:
        self.held: list[tuple[int, Ints]] = []  # each one's Q and rows, oldest first
        self.least = 1  # the paper's minQ
        self._delta, self._k, self._is_offered = delta, k, np.zeros(size, dtype=bool)
        self._rows, self._sizes = np.empty(0, np.int32), np.empty(0, int)

    def offer(self, rows: Ints, quality: int) -> int:
        """A pattern replaces all that are too like it, unless one is better; or else the worst. Returns the work."""
        if quality < self.least:
            return 0
        alike = self._alike(rows)
        if all(self.held[at][0] <= quality for at in alike):
            if not alike and len(self.held) == self._k:
                alike = [min(range(self._k), key=lambda at: self.held[at][0])]
            self.held = [held for at, held in enumerate(self.held) if at not in alike] + [(quality, np.sort(rows))]
            self._rows = np.concatenate([own for _, own in self.held])
            self._sizes = np.array([len(own) for _, own in self.held])
            if len(self.held) == self._k:
                self.least = min(value for value, _ in self.held)
        return EXPANSION_WORK + len(self._rows)

    def _alike(self, rows: Ints) -> list[int]:
        if not self.held:
            return []
        self._is_offered[rows] = True
        shared = np.add.reduceat(self._is_offered[self._rows], np.cumsum(self._sizes) - self._sizes, dtype=int)
        self._is_offered[rows] = False
        return np.flatnonzero(shared / (self._sizes + len(rows) - shared) >= self._delta).tolist()
