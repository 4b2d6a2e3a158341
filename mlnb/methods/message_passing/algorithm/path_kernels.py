"""Inner loops for similarities on a graph. Pairs come as a sparse matrix's `starts` and `targets`.

`neighbourhoods` are a sparse matrix's indptr, indices and values, with a row a node, and `totals` are its row sums.
"""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints

Weighted = tuple[Ints, Ints, Floats]


@kernel
def nearest(
    indptr: Ints,
    indices: Ints,
    neighbourhoods: Weighted,
    transposed: Weighted,
    totals: Floats,
    reach: int,
    first: int,
    found: Ints,
) -> None:
    """Fill the rows of `found`, for the nodes from `first` on, with their nearest others within `reach` hops.

    Nearest is by hops, then by Jaccard. Unused places keep their value.
    """
    (starts, columns, weights), (holder_starts, holders, held) = neighbourhoods, transposed
    size, most = len(totals), found.shape[1]
    seen, queue, common = np.zeros(size, np.int32), np.zeros(size, np.uint32), np.zeros(size)
    scores = np.zeros(most)
    for source in range(first, first + len(found)):
        seen[source], queue[0], common[source], best = source + 1, source, 0, found[source - first]
        start, stop, kept = 0, 1, 0
        for _ in range(reach):
            end = stop
            for place in range(start, stop):
                for edge in range(indptr[queue[place]], indptr[queue[place] + 1]):
                    if seen[indices[edge]] != source + 1:
                        seen[indices[edge]], queue[end], common[indices[edge]] = source + 1, indices[edge], 0
                        end += 1
            start, stop = stop, end
            if stop - 1 >= most or start == stop:
                break
        # Only the outermost ring can be too large, so only its order matters.
        for place in range(1, start):
            best[kept] = queue[place]
            kept += 1
        for edge in range(starts[source], starts[source + 1]):
            weight = weights[edge]
            for onward in range(holder_starts[columns[edge]], holder_starts[columns[edge] + 1]):
                common[holders[onward]] += min(weight, held[onward])
        inner = kept
        for place in range(start, stop):
            node = queue[place]
            score, slot = common[node] / (totals[source] + totals[node] - common[node]), kept
            kept = min(kept + 1, most)
            while slot > inner and scores[slot - 1] < score:
                if slot < most:
                    scores[slot], best[slot] = scores[slot - 1], best[slot - 1]
                slot -= 1
            if slot < most:
                scores[slot], best[slot] = score, node


@kernel
def jaccard(neighbourhoods: Weighted, totals: Floats, starts: Ints, targets: Ints, sources: Ints, out: Floats) -> None:
    """For each pair of `sources`, the sum of the smaller of their weights to each node over the sum of the larger."""
    (indptr, indices, weights), mine = neighbourhoods, np.zeros(len(totals))
    for source in sources:
        for edge in range(indptr[source], indptr[source + 1]):
            mine[indices[edge]] = weights[edge]
        for pair in range(starts[source], starts[source + 1]):
            common = 0.0
            for edge in range(indptr[targets[pair]], indptr[targets[pair] + 1]):
                common += min(weights[edge], mine[indices[edge]])
            out[pair] = common / (totals[source] + totals[targets[pair]] - common)
        for edge in range(indptr[source], indptr[source + 1]):
            mine[indices[edge]] = 0


@kernel
def hops(indptr: Ints, indices: Ints, starts: Ints, targets: Ints, sources: Ints, out: Floats) -> None:
    """Fill in the hops of the pairs of `sources` for which `out` is -1. All of them must be connected.

    Sixty-four searches run at once, one to each bit of a word.
    """
    size = len(indptr) - 1
    seen, fresh, arriving = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64)
    frontier, reached = np.zeros(size, np.uint32), np.zeros(size, np.uint32)
    for first in range(0, len(sources), 64):
        width = count = min(64, len(sources) - first)
        for node in range(size):
            seen[node] = 0
        for bit in range(count):
            frontier[bit] = sources[first + bit]
            seen[frontier[bit]] = fresh[frontier[bit]] = 1 << bit
        level = 0
        while width:
            waiting = False
            for bit in range(count):
                for pair in range(starts[sources[first + bit]], starts[sources[first + bit] + 1]):
                    if out[pair] < 0:
                        if seen[targets[pair]] & (1 << bit):
                            out[pair] = level
                        else:
                            waiting = True
            if not waiting:
                break
            level, touched = level + 1, 0
            for place in range(width):
                for edge in range(indptr[frontier[place]], indptr[frontier[place] + 1]):
                    if not arriving[indices[edge]]:
                        reached[touched] = indices[edge]
                        touched += 1
                    arriving[indices[edge]] |= fresh[frontier[place]]
            width = 0
            for place in range(touched):
                node = reached[place]
                fresh[node], arriving[node] = arriving[node] & ~seen[node], 0
                if fresh[node]:
                    seen[node] |= fresh[node]
                    frontier[width] = node
                    width += 1
