"""The graph that joins each point to its nearest neighbours."""

import numpy as np

from mlnb.algorithms.embedding.vectors import MAX_BLOCK_CELLS, unit_rows
from mlnb.algorithms.nearest.kernels import greatest_in_rows
from mlnb.algorithms.nearest.search import nearest_neighbours
from mlnb.core.matrices import Floats, Matrix, from_entries, pattern

FEW_POINTS = 6000


def neighbour_graph(points: Floats, count: int) -> Matrix:
    """Each point chooses the `count` others of greatest dot product. A pair that choose each other weighs double.

    Beyond `FEW_POINTS` the choice is among those of positive cosine. An approximate search warns.
    """
    size, count = len(points), min(count, len(points) - 1)
    if size > FEW_POINTS:
        nearest = nearest_neighbours(unit_rows(points), count, "Finding the nearest neighbours", ties_nearby=True)
        nearest.warn_if_approximate("nodes")
        one_way = pattern(nearest.cosines)
    else:
        found, step = np.zeros((size, count), dtype=np.int32), max(MAX_BLOCK_CELLS // size, 1)
        for start in range(0, size if count else 0, step):
            greatest_in_rows(points[start : start + step] @ points.T, start, found)
        one_way = pattern(from_entries(np.repeat(np.arange(size), count), found.ravel(), 1, (size, size)))
    return Matrix(one_way + one_way.T)
