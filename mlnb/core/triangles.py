"""Sums over the triangles of a graph: by matrix products in its dense core, and from a list elsewhere."""

from collections.abc import Iterator

import numpy as np

from mlnb.core.matrices import Floats, Ints, row_blocks
from mlnb.core.threads import thread_map

BLOCK_WEDGES, BLOCK_PRODUCTS = 1_000_000, 4_000_000_000
MAX_CORE = 5000  # nodes, whose matrix takes 200 MB
# How many multiplications of a matrix product cost as much as a wedge, which is two edges at one node.
PRODUCTS_A_WEDGE = 500


class Triangles:
    """The triangles of a graph whose distinct edges have the ends `u` and `v`. An edge is its position in those.

    The core is the nodes of highest degree, as many as make the work least. It is empty in a sparse graph.
    """

    def __init__(self, size: int, u: Ints, v: Ints) -> None:
        # Each edge points at its end of higher degree, which bounds the wedges by edges to the power 1.5.
        by_degree = np.argsort(np.bincount(np.concatenate([u, v]), minlength=size), kind="stable")
        rank = np.argsort(by_degree)
        low, high = np.minimum(rank[u], rank[v]), np.maximum(rank[u], rank[v])
        onward = np.bincount(low, minlength=size)[::-1][:MAX_CORE]
        spared = np.cumsum(np.append(0, onward * (onward - 1) / 2))
        first = size - int(np.argmax(spared - np.arange(len(spared)) ** 3 / PRODUCTS_A_WEDGE))
        self.core_nodes, self.core_edges = by_degree[first:], np.flatnonzero(low >= first)
        self._core_ends = low[self.core_edges] - first, high[self.core_edges] - first
        self._size, self._first, self._low, self._high = size, first, low, high

    def listed(self) -> Iterator[Ints]:
        """The triangles with a node outside the core, each once, as arrays of edges of shape (3, triangles)."""
        keys = self._low.astype(np.int64) * self._size + self._high
        edges = np.argsort(keys).astype(np.int32)
        keys, low, high = keys[edges], self._low[edges], self._high[edges]
        outside = low[: np.searchsorted(low, self._first)]
        later = np.searchsorted(outside, outside, side="right") - np.arange(len(outside)) - 1

        def closed_wedges(block: slice) -> Ints:
            counts = later[block]
            first = np.repeat(np.arange(block.start, block.stop), counts)
            second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(counts) - counts, counts)
            wanted = high[first].astype(np.int64) * self._size + high[second]
            third = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            closed = keys[third] == wanted
            return edges[np.stack([first[closed], second[closed], third[closed]])]

        return thread_map(closed_wedges, row_blocks(later, BLOCK_WEDGES))

    def core_counts(self) -> Ints:
        """For each edge of the core, its triangles there."""
        ones = np.ones(len(self.core_edges), np.float32)  # exact for these counts, and twice as fast
        return self.core_sums(ones, np.ones(len(self.core_nodes))).astype(np.int64) // 3

    def core_sums(self, values: Floats, shares: Floats) -> Floats:
        """For each edge of the core, over its triangles there: the sides' product times the sum of the corners' shares.

        `values` go with `core_edges`, and `shares` with `core_nodes`.
        """
        size, (low, high), shares = len(shares), self._core_ends, shares.astype(values.dtype)
        matrix = np.zeros((size, size), values.dtype)
        matrix[low, high] = matrix[high, low] = values
        paths, step = np.empty_like(matrix), max(BLOCK_PRODUCTS // max(size, 1) ** 2, 1)

        def fill(rows: slice) -> None:
            # Paths of two edges, with the start's share and half the middle's. Both ways round, they have all three.
            np.matmul(matrix[rows] * (shares[rows, None] + shares / 2), matrix, out=paths[rows])

        list(thread_map(fill, (slice(start, start + step) for start in range(0, size, step))))
        return values * (paths[low, high] + paths[high, low])


def triangles_on_edges(size: int, u: Ints, v: Ints) -> Ints:
    """How many triangles each edge is in."""
    triangles, counts = Triangles(size, u, v), np.zeros(len(u), dtype=np.int64)
    counts[triangles.core_edges] = triangles.core_counts()
    for block in triangles.listed():
        np.add.at(counts, block.ravel(), 1)
    return counts
