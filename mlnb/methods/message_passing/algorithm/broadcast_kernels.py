"""The two messages between a biclique and its members.

With g a collected message less its maximum and G its sum over a side, the message to member i on side X is
max(0, penalty + max(G_Y) + G_X(k) - g_i(k)). It is 0, and not stored, for a candidate that X does not share.

Both kernels go node by node, from `first` up to `last`, as going by biclique would mostly wait for memory.
`layout` has the arrays of a `Slots`.
"""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Bools, Floats, Ints

LOWEST = -1e100


@kernel
def collect(
    first: int,
    last: int,
    indptr: Ints,
    layout: tuple[Ints, ...],
    evidence: Floats,
    availability: Floats,
    messages: Floats,
    penalty: float,
    maxima: Floats,
    sums: Floats,
) -> None:
    """Equation 5: set each seat's `maxima` of its node's belief without the biclique's message, and add g to `sums`."""
    seats, sides, starts, places, columns = layout
    beliefs, collected = np.empty(len(indptr)), np.empty(len(indptr))
    contenders, shared_by = np.empty(len(indptr), np.uint32), np.full(len(indptr), -1, np.int32)
    for node in range(first, last):
        if seats[node] == seats[node + 1]:
            continue
        row, top, count = indptr[node], LOWEST, 0
        for entry in range(row, indptr[node + 1]):
            beliefs[entry - row] = belief = evidence[entry] + availability[entry]
            if belief > top:
                top = belief
        # No message is above the penalty, so only these can be the best once one is left out.
        for entry in range(row, indptr[node + 1]):
            if beliefs[entry - row] >= top - penalty:
                contenders[count] = entry - row
                count += 1
        for seat in range(seats[node], seats[node + 1]):
            start, column, best = starts[seat], columns[sides[seat]], LOWEST
            for slot in range(start, starts[seat + 1]):
                collected[slot - start] = value = beliefs[places[slot]] - messages[slot]
                shared_by[places[slot]] = seat
                if value > best:
                    best = value
            for n in range(count if best < top else 0):
                if shared_by[contenders[n]] != seat:
                    best = max(best, beliefs[contenders[n]])
            maxima[seat] = best
            for k in range(starts[seat + 1] - start):
                sums[column + k] += collected[k] - best


@kernel
def offer(columns: Ints, sums: Floats, penalty: float, offers: Floats) -> None:
    """Set each side's `offers` to penalty + max(G_Y), where Y is the side across from it."""
    for side in range(len(offers)):
        peak = LOWEST
        for column in range(columns[side], columns[side + 1]):
            if sums[column] > peak:
                peak = sums[column]
        offers[side ^ 1] = penalty + peak


@kernel
def broadcast(
    first: int,
    last: int,
    indptr: Ints,
    layout: tuple[Ints, ...],
    evidence: Floats,
    availability: Floats,
    messages: Floats,
    offers: Floats,
    maxima: Floats,
    sums: Floats,
    has_heard: Bools,
    damping: float,
) -> None:
    """Equation 6: update the `messages`, and the `evidence` with them."""
    seats, sides, starts, places, columns = layout
    beliefs = np.empty(len(indptr))
    for node in range(first, last):
        row, is_believed = indptr[node], False
        for seat in range(seats[node], seats[node + 1]):
            start, column, gain, best = starts[seat], columns[sides[seat]], offers[sides[seat]], maxima[seat]
            if gain <= 0 and not has_heard[seat]:
                continue
            if not is_believed:
                for entry in range(row, indptr[node + 1]):
                    beliefs[entry - row] = evidence[entry] + availability[entry]
            has_heard[seat] = is_believed = True
            for k in range(starts[seat + 1] - start):
                place, old = places[start + k], messages[start + k]
                wanted = max(0.0, gain + sums[column + k] - (beliefs[place] - old - best))
                value = damping * old + (1 - damping) * wanted
                messages[start + k] = value = value if value > 1e-200 else 0.0
                evidence[row + place] += value - old
