"""Inverted indexes, which list for each column of sparse vectors the rows that have it."""

from collections.abc import Sequence

import numpy as np

from mlnb.algorithms.nearest import kernels
from mlnb.algorithms.nearest.index import Index
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, kernel_arrays, pattern, row_blocks
from mlnb.core.progress import report

# Titles and tags have fewer words than this, and abstracts more. Bounds rule out little among long rows.
MAX_SHORT_ROW = 30
SORTED_AT_ONCE = 500_000
ROW_WORK = 5000


def inverted_index(vectors: Matrix, members: Ints, activity: str) -> Index:
    """An index in which the rows `members` can be found."""
    lengths = np.diff(vectors.indptr).astype(float)
    return (_Pruned if lengths @ lengths <= MAX_SHORT_ROW * vectors.nnz else _Summed)(vectors, members, activity)


class _Inverted:
    def __init__(self, vectors: Matrix, members: Ints, activity: str) -> None:
        used, columns = np.flatnonzero(counts := np.bincount(vectors.indices)), np.zeros(len(counts), np.int32)
        columns[used[np.argsort(counts[used], kind="stable")]] = np.arange(len(used))
        shape = vectors.shape[0], len(used)
        self._vectors = Matrix((vectors.data.astype(float), columns[vectors.indices], vectors.indptr.copy()), shape)
        report(activity, 0)
        self._vectors.sum_duplicates()  # which also puts each row's rare columns first
        self._rows = (*kernel_arrays(self._vectors), self._vectors.data)
        self._members, self._activity = members, activity

    def order(self, queries: Ints, effort: float | None) -> Ints:
        return queries

    def work(self, queries: Ints, effort: float | None) -> Floats:
        return 2 * self._comparisons[queries] + ROW_WORK

    def _listed_by(self, keys: Floats) -> tuple[Ints, Ints, Ints]:
        """Where each column's list starts, and the members' rows and entries in it, by falling key."""
        vectors = self._vectors
        report(self._activity, 0)
        numbered = Matrix((np.arange(vectors.nnz, dtype=np.int32), vectors.indices, vectors.indptr), vectors.shape)
        columns = Matrix(numbered[self._members].T)
        for block in row_blocks(np.diff(columns.indptr), SORTED_AT_ONCE):
            report(self._activity, 0)
            span = slice(columns.indptr[block.start], columns.indptr[block.stop])
            order = np.lexsort((-keys[columns.data[span]], entry_rows(columns[block])))
            columns.data[span], columns.indices[span] = columns.data[span][order], columns.indices[span][order]
        self._comparisons = pattern(vectors) @ np.diff(columns.indptr)
        return kernel_arrays(columns)[0], self._members.astype(np.int32)[columns.indices], columns.data


class _Pruned(_Inverted):
    """For short rows. It is exact at any size, as it skips only rows that cannot be among the nearest."""

    def __init__(self, vectors: Matrix, members: Ints, activity: str) -> None:
        super().__init__(vectors, members, activity)
        rests, marks = self._tails = kernels.tails(self._rows)
        starts, others, entries = self._listed_by(np.hypot(self._vectors.data, rests))
        self._index = starts, others, self._vectors.data[entries].astype(np.float32)
        self._listed = rests[entries], marks[entries]

    def efforts(self) -> Sequence[float]:
        return []

    def order(self, queries: Ints, effort: float | None) -> Ints:
        """Rows with the same commonest column read the same lists, which then stay in the processor's cache."""
        return queries[np.argsort(self._rows[1][self._rows[0][queries + 1] - 1], kind="stable")]

    def search(self, heaps: kernels.Heaps, queries: Ints, effort: float | None) -> None:
        kernels.search_pruned(heaps, queries, self._rows, self._tails, self._index, self._listed)


class _Summed(_Inverted):
    """For long rows. The effort is the smallest product of two weights that counts towards a shortlist."""

    def __init__(self, vectors: Matrix, members: Ints, activity: str) -> None:
        super().__init__(vectors, members, activity)
        starts, others, entries = self._listed_by(np.abs(self._vectors.data))
        self._index = starts, others, self._vectors.data[entries]

    def efforts(self) -> Sequence[float]:
        mean_square = len(self._members) / len(self._index[1])
        return [2 * mean_square / 1.25**step for step in range(12)]

    def work(self, queries: Ints, effort: float | None) -> Floats:
        return super().work(queries, effort) + 1000 * np.diff(self._rows[0])[queries]

    def search(self, heaps: kernels.Heaps, queries: Ints, effort: float | None) -> None:
        shortlist = 0 if effort is None else 100 + 10 * heaps[0].shape[1]
        kernels.search_summed(heaps, queries, self._rows, self._index, effort or 0.0, shortlist)
