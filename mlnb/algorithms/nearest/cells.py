"""Dense vectors sorted into k-means cells, so that a row need only be compared with the cells nearest to it."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from mlnb.algorithms.nearest import kernels
from mlnb.core.batches import batches
from mlnb.core.matrices import Floats, Ints, by_label, row_of

ROUNDS, ROWS_A_CENTRE, MIN_PROBES = 5, 40, 4
# Unit vectors times this, rounded, have dot products below 2 ** 24, which single precision adds up without error.
# The cells are then the same whatever the linear algebra library, and however many threads it has.
GRID = 3000
BLOCK_CELLS = 1_000_000


class CellIndex:
    """The effort is the number of cells that a row is compared with."""

    def __init__(self, vectors: Floats, members: Ints, activity: str) -> None:
        self._vectors, self._members, self._activity = np.ascontiguousarray(vectors), members, activity
        self._lengths, self._rough = np.ones(len(vectors)), np.empty(vectors.shape, np.float32)
        for rows in self._batches(len(vectors), vectors.shape[1]):
            self._lengths[rows] = np.maximum(np.linalg.norm(vectors[rows].astype(float), axis=1), 1e-100)
            self._rough[rows] = vectors[rows] / self._lengths[rows, None]
        self._cell_count = int(2 * np.sqrt(len(members)))

    def efforts(self) -> Sequence[float]:
        """Beyond half of the cells, the exact search is about as quick."""
        probes = (round(MIN_PROBES * 1.3**step) for step in range(40))
        most = len(self._cells) / 2
        return [count for count in probes if count <= most]

    def order(self, queries: Ints, effort: float | None) -> Ints:
        return queries if effort is None else queries[np.argsort(self._labels[queries], kind="stable")]

    def work(self, queries: Ints, effort: float | None) -> Floats:
        share = 1 if effort is None else effort / self._cell_count
        width = np.size(self._rough, axis=1)
        return np.full(len(queries), share * len(self._members) * (1 + width / 100) + 20 * width + 3000)

    def search(self, heaps: kernels.Heaps, queries: Ints, effort: float | None) -> None:
        for chosen, members, products in self.products(queries, effort):
            kernels.offer_products(heaps, queries, chosen, members, products, self._vectors, self._lengths)

    def products(self, queries: Ints, effort: float | None) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Block by block: places among the queries, rows to compare them with, and cosines in single precision."""
        own = self._rough[queries]
        if effort is None:
            step = max(BLOCK_CELLS // max(len(queries), own.shape[1]), 1)
            for start in range(0, len(self._members), step):
                members = self._members[start : start + step]
                yield np.arange(len(queries)), members, own @ self._rough[members].T
            return
        closeness, probes = np.rint(own * GRID) @ self._centres.T, int(effort)
        is_probed = closeness >= np.partition(closeness, -probes, axis=1)[:, [-probes]]
        is_home = np.arange(len(self._centres)) == self._labels[queries, None]
        # A row's own cell comes first. Its best neighbours are there, and they rule out most others.
        for visits in (is_home.T, np.ascontiguousarray((is_probed & ~is_home).T)):
            for cell in np.flatnonzero(visits.any(axis=1)).tolist():
                chosen, (members, vectors) = np.flatnonzero(visits[cell]), self._cells[cell]
                yield chosen, members, own[chosen] @ vectors.T

    @cached_property
    def _centres(self) -> Floats:
        """Spherical k-means on a sample."""
        sample = np.random.default_rng(0).permutation(self._members)[: ROWS_A_CENTRE * self._cell_count]
        points = self._rough[sample]
        centres = np.rint(points[: self._cell_count] * GRID)
        for _ in range(ROUNDS):
            sums = (by_label(self._nearest_centres(sample, centres)).astype(np.float32) @ points).astype(float)
            lengths = np.linalg.norm(sums, axis=1)
            centres = np.rint(sums[lengths > 0] / lengths[lengths > 0, None] * GRID).astype(np.float32)
        return centres

    @cached_property
    def _labels(self) -> Ints:
        labels = np.full(len(self._rough), -1)
        labels[self._members] = self._nearest_centres(self._members, self._centres)
        return labels

    @cached_property
    def _cells(self) -> list[tuple[Ints, Floats]]:
        cells = by_label(self._labels, len(self._centres))
        members = (row_of(cells, cell).astype(self._members.dtype) for cell in range(len(self._centres)))
        return [(own, self._rough[own]) for own in members]

    def _nearest_centres(self, rows: Ints, centres: Floats) -> Ints:
        blocks = self._batches(len(rows), max(centres.shape))
        return np.concatenate([(np.rint(self._rough[rows[x]] * GRID) @ centres.T).argmax(axis=1) for x in blocks])

    def _batches(self, count: int, width: int) -> Iterator[slice]:
        return batches(count, BLOCK_CELLS // max(width, 1) + 1, self._activity)
