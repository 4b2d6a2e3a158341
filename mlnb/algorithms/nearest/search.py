"""Each row's nearest neighbours by cosine: exact for few rows, and for many as quick as a measured recall allows.

It loads numba, so import it late.
"""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from threadpoolctl import threadpool_limits

from mlnb.algorithms.nearest import kernels
from mlnb.algorithms.nearest.cells import CellIndex
from mlnb.algorithms.nearest.index import Index
from mlnb.algorithms.nearest.inverted import inverted_index
from mlnb.core.errors import warn
from mlnb.core.matrices import Ints, Matrix, by_label, entry_rows, from_entries, row_blocks
from mlnb.core.progress import report
from mlnb.core.threads import thread_map

# Up to this many rows every search is exact.
MAX_EXACT = 20_000
# An approximate search is tried on this many rows, and must find this share of their exact answer. The share leaves
# room for the sample's error above the 0.95 that the manual states.
SAMPLE, SAMPLE_RECALL = 1000, 0.975
BLOCK_WORK = 80_000_000  # between two progress reports, roughly in nanoseconds
NEIGHBOUR_WORK = 300
NO_RANK = 2**62
Entries = tuple[Any, Any, Any]  # rows, columns and cosines


@dataclass(frozen=True)
class Neighbours:
    cosines: Matrix  # a row's entries are its neighbours
    recall: float | None = None  # the share of a sample's exact answer that was found; None if all is exact

    def warn_if_approximate(self, things: str, where: str = "") -> None:
        if self.recall is not None:
            warn(
                f"{where}{': with' if where else 'With'} over {MAX_EXACT:,} {things}, the search for similar ones was "
                f"approximate. Checked on a sample, it found {int(100 * self.recall)}% of the pairs that an exact "
                "search finds."
            )


def nearest_neighbours(
    vectors: Any, count: int, activity: str, *, at_least: float = 0, decimals: int = 10, ties_nearby: bool = False
) -> Neighbours:
    """For each row, the `count` others of greatest cosine, among those above 0 that reach `at_least`.

    `vectors` is a sparse matrix or an array, with rows of length 1 or 0. Cosines are rounded to `decimals`. Of equals
    the first rows win, or with `ties_nearby` the closest by position. Many copies of one text then pair up with each
    other, where the first rows winning would leave all but a few without a mutual neighbour.
    """
    size = vectors.shape[0]
    vectors, count = Matrix(vectors) if sparse.issparse(vectors) else vectors, min(count, size - 1)
    copies = _copies(vectors)
    if count < 1 or not copies.nnz:
        return Neighbours(Matrix((size, size)))
    new_heaps = partial(_new_heaps, at_least=at_least, decimals=decimals, ties_nearby=ties_nearby)

    # A row with enough copies needs no search, and only so many of them can be anyone else's neighbours.
    groups, rows = entry_rows(copies), copies.indices.astype(np.int64)
    starts, stops = copies.indptr[groups], copies.indptr[groups + 1]
    is_crowded = stops - starts > count
    crowded = new_heaps(rows[is_crowded], count)
    if is_crowded.any():
        kernels.offer_copies(crowded, rows[is_crowded], rows, starts[is_crowded], stops[is_crowded])
    # Which copy is closest by position only breaks ties, so among very many rows the first ones stand for the rest.
    is_member = (np.arange(len(rows)) - starts < count) | (ties_nearby and size <= MAX_EXACT)
    members, queries = np.sort(rows[is_member]), np.sort(rows[~is_crowded])
    index = (inverted_index if sparse.issparse(vectors) else CellIndex)(vectors, members, activity)

    def block(rows: Ints, effort: float | None) -> Entries:
        heaps = new_heaps(rows, min(count, int(index.work(rows, None).max())))
        index.search(heaps, rows, effort)
        return _entries(heaps, rows)

    def search(rows: Ints, effort: float | None) -> Matrix:
        return in_blocks(block, index, rows, effort, size, activity, NEIGHBOUR_WORK * count)

    effort, recall = None, None
    if len(members) > MAX_EXACT and (efforts := index.efforts()):
        sample = shuffled(queries)[:SAMPLE]
        effort, recall = least_effort(partial(search, sample), efforts, search(sample, None))
    among_copies = from_entries(*_entries(crowded, rows[is_crowded]), (size, size))
    return Neighbours(Matrix(search(queries, effort) + among_copies), recall)


def shuffled(rows: Ints) -> Ints:
    return np.random.default_rng(1).permutation(rows)


def least_effort(
    search: Callable[[float], Matrix], efforts: Sequence[float], exact: Matrix
) -> tuple[float | None, float | None]:
    """The quickest setting that finds enough of a sample's `exact` answer, and the share that it finds."""
    for effort in efforts if exact.nnz else ():
        if (recall := (exact * search(effort)).nnz / exact.nnz) >= SAMPLE_RECALL:
            return effort, recall
    return None, None


def in_blocks(
    block: Callable[[Ints, float | None], Entries],
    index: Index,
    queries: Ints,
    effort: float | None,
    size: int,
    activity: str,
    row_work: float = 0,
) -> Matrix:
    """What `block` finds for all queries, on all cores. Each row's answer is its own, so their number has no effect."""
    queries, parts = index.order(queries, effort), [(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))]
    work = index.work(queries, effort)
    spans = list(row_blocks(work + np.minimum(row_work, NEIGHBOUR_WORK * work), BLOCK_WORK))
    with threadpool_limits(1) if len(spans) > 1 else nullcontext():
        for part in thread_map(lambda span: block(queries[span], effort), spans):
            parts.append(part)
            report(activity, (len(parts) - 1) / len(spans))
    rows, columns, cosines = map(np.concatenate, zip(*parts, strict=True))
    return from_entries(rows, columns, cosines, (size, size))


def _copies(vectors: Any) -> Matrix:
    """A row for each distinct vector other than 0, with the positions of its copies. A random projection tells."""
    direction = np.random.default_rng(0).standard_normal(vectors.shape[1])
    if sparse.issparse(vectors):
        keys = vectors.sorted_indices() @ direction
    else:
        keys = np.einsum("ij,j->i", vectors, direction)  # which, unlike @, sums each row in the same order
    return by_label(pd.factorize(np.where(keys == 0, np.nan, keys))[0]).sorted_indices()


def _new_heaps(rows: Ints, width: int, *, at_least: float, decimals: int, ties_nearby: bool) -> kernels.Heaps:
    shape, least = (len(rows), width), max(float(at_least), 0.5 * 10.0**-decimals)
    return np.full(shape, least), np.full(shape, NO_RANK), rows * ties_nearby, 10.0**decimals


def _entries(heaps: kernels.Heaps, rows: Ints) -> Entries:
    values, ranks, origins, _ = heaps
    queries, _ = found = np.nonzero(ranks != NO_RANK)
    distances, is_after = np.divmod(ranks[found], 2)
    columns = origins[queries] + np.where(is_after, distances, -distances)
    return rows[queries].astype(np.int32), columns.astype(np.int32), values[found]
