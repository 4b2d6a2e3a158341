"""Short random walks, whose ends vote on a node's community."""

import numpy as np

from mlnb.core.matrices import Floats, Ints, Matrix

VOTES = 24


def walk_ends(graph: Matrix, rng: np.random.Generator) -> Ints:
    """For each node, where walks from it end: half of them after one step, and half after two."""
    ends = sampled_columns(graph, rng)
    first, onward = ends[:, ::2], rng.integers(VOTES, size=(len(ends), VOTES // 2), dtype=np.int32)
    ends[:, ::2] = np.where(first >= 0, ends[first, onward], -1)
    return ends


def sampled_columns(matrix: Matrix, rng: np.random.Generator, count: int = VOTES) -> Ints:
    """For each row, `count` columns at even steps through its weight; -1 for an empty row."""
    found, rows = np.full((matrix.shape[0], count), -1, dtype=np.int32), np.flatnonzero(np.diff(matrix.indptr))
    sums, offsets = _running_sums(matrix), rng.random(len(rows))
    for step in range(count):
        found[rows, step] = _columns_at(matrix, sums, rows, (step + offsets) / count)
    return found


def drawn_columns(matrix: Matrix, rows: Ints, rng: np.random.Generator) -> Ints:
    """For each of these rows, none of which is empty, one column drawn by weight."""
    return _columns_at(matrix, _running_sums(matrix), rows, rng.random(len(rows)))


def _running_sums(matrix: Matrix) -> Floats:
    return np.concatenate([[0], np.cumsum(matrix.data, dtype=float)])


def _columns_at(matrix: Matrix, sums: Floats, rows: Ints, shares: Floats) -> Ints:
    starts, stops = matrix.indptr[rows], matrix.indptr[rows + 1]
    marks = sums[starts] + (sums[stops] - sums[starts]) * shares
    return matrix.indices[np.clip(np.searchsorted(sums, marks) - 1, starts, stops - 1)]
