"""Listing the triangles of a graph, each once, as three edge numbers."""

from collections.abc import Iterator

import numpy as np

from mlnb.core.matrices import Ints, row_blocks
from mlnb.core.threads import thread_map

BLOCK_WEDGES = 1_000_000


def triangle_blocks(size: int, u: Ints, v: Ints) -> Iterator[Ints]:
    """Arrays of shape (3, triangles) of positions in `u` and `v`, the ends of distinct edges."""
    # Each edge points at its end of higher degree, which bounds the wedges by edges to the power 1.5.
    rank = np.argsort(np.argsort(np.bincount(np.concatenate([u, v]), minlength=size), kind="stable"))
    low, high = np.minimum(rank[u], rank[v]), np.maximum(rank[u], rank[v])
    keys = low.astype(np.int64) * size + high
    edges = np.argsort(keys).astype(np.int32)
    keys, low, high = keys[edges], low[edges], high[edges]
    later = np.searchsorted(low, low, side="right") - np.arange(len(low)) - 1

    def closed_wedges(block: slice) -> Ints:
        counts = later[block]
        first = np.repeat(np.arange(block.start, block.stop), counts)
        second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(counts) - counts, counts)
        wanted = high[first].astype(np.int64) * size + high[second]
        third = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        closed = keys[third] == wanted
        return edges[np.stack([first[closed], second[closed], third[closed]])]

    return thread_map(closed_wedges, row_blocks(later, BLOCK_WEDGES))


def triangles_on_edges(size: int, u: Ints, v: Ints) -> Ints:
    """How many triangles each edge is in."""
    counts = np.zeros(len(u), dtype=np.int64)
    for block in triangle_blocks(size, u, v):
        np.add.at(counts, block.ravel(), 1)
    return counts
