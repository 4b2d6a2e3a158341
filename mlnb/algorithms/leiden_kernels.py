"""The inner loop of the Leiden method."""

from typing import Any

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints

# The places in a cursor: the next node of the queue, the queue's end, where to look for an unused label, the most
# visits in all, and how many entries one call may read.
HEAD, TAIL, SPARE, VISITS, BUDGET = range(5)


@kernel
def move_locally(
    graph: Any, masses: Floats, labels: Ints, bounds: Ints, may_open: bool, queue: Ints, work: Any, cursor: Ints
) -> None:
    """Leiden's local moving. With `bounds` it is Leiden's refinement: lone nodes join a part within their bound.

    It goes on from the `cursor` until its budget is spent.
    """
    (indptr, indices, weights), (totals, sizes, pulls, seen, is_queued) = graph, work
    size, is_refining = len(labels), len(bounds) > 0
    head, tail, spare, budget = cursor[HEAD], cursor[TAIL], cursor[SPARE], cursor[BUDGET]
    while head < min(tail, cursor[VISITS]) and budget > 0:
        node = queue[head % size]
        head += 1
        is_queued[node] = False
        own, count = labels[node], 0
        if is_refining and sizes[own] > 1:
            continue
        budget -= 1 + indptr[node + 1] - indptr[node]
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            if other != node and weights[entry] > 0 and not (is_refining and bounds[other] != bounds[node]):
                if pulls[labels[other]] == 0:
                    seen[count] = labels[other]
                    count += 1
                pulls[labels[other]] += weights[entry]
        totals[own] -= masses[node]
        sizes[own] -= 1
        best, best_gain = own, pulls[own] - masses[node] * totals[own]
        for place in range(count):
            label = seen[place]
            gain = pulls[label] - masses[node] * totals[label]
            if gain > best_gain + 1e-9 * pulls[label]:  # rounding must not decide between equals
                best, best_gain = label, gain
            pulls[label] = 0
        if may_open and best_gain < 0 and sizes[own] > 0:
            while sizes[spare] > 0:
                spare = (spare + 1) % size
            best = spare
        labels[node] = best
        totals[best] += masses[node]
        sizes[best] += 1
        if best != own and not is_refining:
            for entry in range(indptr[node], indptr[node + 1]):
                other = indices[entry]
                if not is_queued[other] and labels[other] != best:
                    queue[tail % size], is_queued[other] = other, True
                    tail += 1
    cursor[HEAD], cursor[TAIL], cursor[SPARE] = head, tail, spare
