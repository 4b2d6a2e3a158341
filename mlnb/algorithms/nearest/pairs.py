"""The pairs among very many dense vectors whose cosine reaches a threshold. It loads numba, so import it late."""

from functools import partial

import numpy as np

from mlnb.algorithms.nearest import kernels, search
from mlnb.algorithms.nearest.cells import CellIndex
from mlnb.core.matrices import Floats, Ints, Matrix

# The recall is measured on at least this many pairs, from at most this share of the rows.
MIN_SAMPLED_PAIRS, MAX_SAMPLED_SHARE = 200, 0.1
# Where a greater share of all pairs is close, listing them takes longer than comparing all.
MAX_CLOSE_SHARE = 0.005


def close_pairs(vectors: Floats, at_least: float, activity: str, most: float) -> search.Neighbours | None:
    """Nearly all pairs of unit vectors that reach `at_least`, both ways, and no row with itself.

    None where the caller should compare all pairs: if the rows are few, if there would be over `most` entries, or if
    an approximate search would be no quicker or could not be checked.
    """
    size = len(vectors)
    if size <= search.MAX_EXACT or at_least <= 0:
        return None
    members = np.flatnonzero(vectors.any(axis=1))
    index, slack = CellIndex(vectors, members, activity), kernels.SLACK + vectors.shape[1] * kernels.SLACK_A_DIMENSION

    def block(queries: Ints, effort: float | None) -> search.Entries:
        found = []
        for chosen, others, products in index.products(queries, effort):
            first, second = np.divmod(np.flatnonzero(products >= at_least - slack), len(others))
            found.append((queries[chosen[first]], others[second]))
        rows, columns = map(np.concatenate, zip(*found, strict=True))
        kernels.dot_products(vectors, rows, columns, cosines := np.empty(len(rows)))
        kept = (cosines >= at_least) & (rows != columns)
        return rows[kept].astype(np.int32), columns[kept].astype(np.int32), cosines[kept]

    def pairs_of(queries: Ints, effort: float | None) -> Matrix:
        return search.in_blocks(block, index, queries, effort, size, activity)

    order, exact, count = search.shuffled(members), Matrix((size, size)), 0
    while count < search.SAMPLE or exact.nnz < MIN_SAMPLED_PAIRS:
        if count > max(search.SAMPLE, MAX_SAMPLED_SHARE * size):
            return None
        step = max(search.SAMPLE // 10, count // 2)
        exact, count = exact + pairs_of(order[count : count + step], None), count + step
        if exact.nnz / count > min(MAX_CLOSE_SHARE * size, most / size):
            return None
    effort, recall = search.least_effort(partial(pairs_of, order[:count]), index.efforts(), exact)
    if effort is None:
        return None
    one_way = pairs_of(members, effort)
    return search.Neighbours(Matrix(one_way.maximum(one_way.T)), recall)
