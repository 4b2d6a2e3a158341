"""The graph that joins each point to its nearest neighbours."""

from collections.abc import Iterator

import numpy as np

from mlnb.algorithms.embedding.vectors import MAX_BLOCK_CELLS
from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints, Matrix, from_entries, pattern

MAX_EXACT = 6000
TREES = 2


def neighbour_graph(points: Floats, count: int, rng: np.random.Generator) -> Matrix:
    """Each point chooses the `count` others of greatest dot product. A pair that choose each other weighs double.

    Beyond `MAX_EXACT` points the search is within the leaves of random trees, so its time grows linearly.
    """
    rows, columns = [], []
    for _ in range(1 if len(points) <= MAX_EXACT else TREES):
        for leaf in _leaves(points, np.arange(len(points)), rng):
            found = _nearest(points[leaf], min(count, len(leaf) - 1))
            rows.append(np.repeat(leaf, found.shape[1]))
            columns.append(leaf[found.ravel()])
    one_way = pattern(from_entries(np.concatenate(rows), np.concatenate(columns), 1, (len(points), len(points))))
    return Matrix(one_way + one_way.T)


def _leaves(points: Floats, members: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """Halve the members along a random direction of wide spread, again and again."""
    if len(members) <= MAX_EXACT:
        yield members
        return
    block = points[members] - points[members].mean(axis=0)
    direction = block.T @ (block @ rng.standard_normal(points.shape[1], dtype=np.float32))
    for half in np.array_split(members[np.argsort(block @ direction, kind="stable")], 2):
        yield from _leaves(points, np.sort(half), rng)


def _nearest(points: Floats, count: int) -> Ints:
    found, step = np.zeros((len(points), count), dtype=np.int32), max(MAX_BLOCK_CELLS // len(points), 1)
    for start in range(0, len(points) if count else 0, step):
        _select(points[start : start + step] @ points.T, start, found, np.zeros(count, dtype=np.float32))
    return found


@kernel
def _select(similarities: Floats, start: int, found: Ints, best: Floats) -> None:
    """Keep each row's greatest entries in a sorted list. Equals are taken from the next columns on, to avoid hubs."""
    size, last = similarities.shape[1], len(best) - 1
    for row in range(len(similarities)):
        for place in range(len(best)):
            best[place] = -np.inf
        for offset in range(start + row + 1, start + row + size):
            column = offset if offset < size else offset - size
            value, place = similarities[row, column], last
            if value > best[last]:
                while place > 0 and best[place - 1] < value:
                    best[place], found[start + row, place] = best[place - 1], found[start + row, place - 1]
                    place -= 1
                best[place], found[start + row, place] = value, column
