"""Inner loops over the sides of bicliques, which come as a sparse matrix's `side_starts` and `members`."""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Bools, Floats, Ints


@kernel
def pool(side_starts: Ints, members: Ints, indptr: Ints, indices: Ints, values: Floats, found: Ints) -> None:
    """Fill each side's row of `found` with the columns whose positive `values` add up to most over its members.

    Of equal sums the first column wins. Unused places keep their value.
    """
    most = found.shape[1]
    sums, scores = np.zeros(len(indptr)), np.zeros(most)
    for side in range(len(found)):
        nodes, best, kept = members[side_starts[side] : side_starts[side + 1]], found[side], 0
        for node in nodes:
            for entry in range(indptr[node], indptr[node + 1]):
                sums[indices[entry]] += values[entry]
        for node in nodes:
            for entry in range(indptr[node], indptr[node + 1]):
                column, slot = indices[entry], kept
                if not sums[column]:
                    continue
                # Rounded, so that the order of a sum's terms breaks no tie.
                score, sums[column] = np.rint(sums[column] * 1e9), 0
                kept = min(kept + 1, most)
                while slot and (scores[slot - 1] < score or (scores[slot - 1] == score and best[slot - 1] > column)):
                    if slot < most:
                        scores[slot], best[slot] = scores[slot - 1], best[slot - 1]
                    slot -= 1
                if slot < most:
                    scores[slot], best[slot] = score, column


@kernel
def intersect(side_starts: Ints, members: Ints, indptr: Ints, candidates: Ints, widths: Ints) -> Ints:
    """The candidates that all the members of a side have, side after side. `widths` gets each side's count."""
    room = filled = 0
    for side in range(len(widths)):
        room += int(indptr[members[side_starts[side]] + 1] - indptr[members[side_starts[side]]])
    hits, shared = np.zeros(len(indptr), np.int32), np.empty(room, np.uint32)
    for side in range(len(widths)):
        nodes, before = members[side_starts[side] : side_starts[side + 1]], filled
        for entry in range(indptr[nodes[0]], indptr[nodes[0] + 1]):
            hits[candidates[entry]] = 1
        for node in nodes[1:]:
            for entry in range(indptr[node], indptr[node + 1]):
                hits[candidates[entry]] += 1
        for entry in range(indptr[nodes[0]], indptr[nodes[0] + 1]):
            shared[filled] = candidates[entry]
            filled += hits[candidates[entry]] == len(nodes)
        widths[side] = filled - before
    return shared[:filled].copy()


@kernel
def locate(first: int, last: int, indptr: Ints, candidates: Ints, shared: Ints, layout: tuple[Ints, ...]) -> None:
    """Fill in the layout's places for the nodes from `first` up to `last`."""
    (seats, sides, starts, places, columns), place_of = layout, np.empty(len(indptr), np.uint32)
    for node in range(first, last):
        for entry in range(indptr[node], indptr[node + 1]):
            place_of[candidates[entry]] = entry - indptr[node]
        for seat in range(seats[node], seats[node + 1]):
            for k in range(starts[seat + 1] - starts[seat]):
                places[starts[seat] + k] = place_of[shared[columns[sides[seat]] + k]]


@kernel
def agree(side_starts: Ints, members: Ints, exemplars: Ints, satisfied: Bools) -> None:
    """Set for each biclique whether each of its two sides has one exemplar."""
    for biclique in range(len(satisfied)):
        agreed = True
        for side in range(2 * biclique, 2 * biclique + 2):
            first = exemplars[members[side_starts[side]]]
            for place in range(side_starts[side], side_starts[side + 1]):
                agreed &= exemplars[members[place]] == first
            if not agreed:
                break
        satisfied[biclique] = agreed
