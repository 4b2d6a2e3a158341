"""The inner loops of modularity over several layers.

Each layer has its own null model, so a community has a total in each layer that it reaches. Few of all the pairs of a
community and a layer occur, so the totals are in a hash table: `keys`, -1 where free, beside `totals`.
"""

from typing import Any

import numpy as np

from mlnb.algorithms.leiden_kernels import BUDGET, HEAD, SPARE, TAIL, VISITS
from mlnb.core.compiling import inlined_kernel, kernel
from mlnb.core.matrices import Ints


@inlined_kernel
def _slot(keys: Ints, label: int, column: int) -> tuple[int, Any]:
    key = (np.int64(label) << 32) + column
    slot = (label * 2654435761 + column * 40503) & (len(keys) - 1)
    while keys[slot] != key and keys[slot] >= 0:
        slot = (slot + 1) & (len(keys) - 1)
    return slot, key


@kernel
def add_masses(table: Any, masses: Any, node: int, label: int, sign: float) -> None:
    (keys, totals, used), (indptr, columns, _, given) = table, masses
    for entry in range(indptr[node], indptr[node + 1]):
        slot, key = _slot(keys, label, columns[entry])
        if keys[slot] < 0:
            keys[slot], totals[slot] = key, 0
            used[0] += 1
        totals[slot] += sign * given[entry]


@kernel
def make_room(table: Any, masses: Any, labels: Ints) -> None:
    """Moves leave totals of 0 behind. When they fill half the table it is made anew, as it is at first."""
    keys, _, used = table
    if 2 * used[0] > len(keys):
        keys[:], used[0] = -1, 0
        for node in range(len(labels)):
            add_masses(table, masses, node, labels[node], 1.0)


@inlined_kernel
def expected_weight(table: Any, masses: Any, node: int, label: int, is_member: bool) -> float:
    """The weight that the null model expects between a node and the other members of a community."""
    (keys, totals, _), (indptr, columns, own, given) = table, masses
    weight = 0.0
    for entry in range(indptr[node], indptr[node + 1]):
        slot, key = _slot(keys, label, columns[entry])
        if keys[slot] == key:
            weight += own[entry] * (totals[slot] - given[entry] * is_member)
    return weight


@inlined_kernel
def gather_pulls(graph: Any, labels: Ints, bounds: Ints, node: int, tally: Any) -> int:
    """Lists the node's own community and those of its neighbours, with its ties to each. Returns their number."""
    (indptr, indices, weights), (seen, pulls, places) = graph, tally
    seen[0], pulls[0], places[labels[node]], count = labels[node], 0, 0, 1
    for entry in range(indptr[node], indptr[node + 1]):
        other = indices[entry]
        if other != node and (len(bounds) == 0 or bounds[other] == bounds[node]):
            label = labels[other]
            if places[label] >= count or seen[places[label]] != label:
                seen[count], pulls[count], places[label] = label, 0, count
                count += 1
            pulls[places[label]] += weights[entry]
    return count


@kernel
def move_states(
    graph: Any, masses: Any, labels: Ints, bounds: Ints, repels: bool, queue: Ints, work: Any, cursor: Ints
) -> None:
    """Leiden's local moving. With `bounds` it is Leiden's refinement: lone nodes join a part within their bound.

    It goes on from the `cursor` until its budget is spent. Unless a layer `repels`, the null model only ever lowers a
    gain, and need not be asked about a community that pulls too weakly.
    """
    (table, tally, sizes, is_queued), size, is_refining = work, len(labels), len(bounds) > 0
    head, tail, spare, budget = cursor[HEAD], cursor[TAIL], cursor[SPARE], cursor[BUDGET]
    while head < min(tail, cursor[VISITS]) and budget > 0:
        node = queue[head % size]
        head, own, is_queued[node] = head + 1, labels[node], False
        if is_refining and sizes[own] > 1:
            continue
        make_room(table, masses, labels)
        best, best_gain, columns = own, -np.inf, masses[0][node + 1] - masses[0][node]
        budget -= 1 + graph[0][node + 1] - graph[0][node]
        for place in range(gather_pulls(graph, labels, bounds, node, tally)):
            label, pull = tally[0][place], tally[1][place]
            if pull <= best_gain and not repels:
                continue
            budget -= columns
            gain = pull - expected_weight(table, masses, node, label, place == 0)
            if gain > best_gain + 1e-11 * abs(pull) + 1e-12:  # rounding must not decide between equals
                best, best_gain = label, gain
        if best_gain < -1e-12 and sizes[own] > 1:
            while sizes[spare] > 0:
                spare = (spare + 1) % size
            best = spare
        if best != own:
            add_masses(table, masses, node, own, -1.0)
            add_masses(table, masses, node, best, 1.0)
            labels[node], sizes[own], sizes[best] = best, sizes[own] - 1, sizes[best] + 1
            for entry in range(graph[0][node], graph[0][node if is_refining else node + 1]):
                other = graph[1][entry]
                if not is_queued[other] and (labels[other] != best or graph[2][entry] < 0):
                    queue[tail % size], is_queued[other] = other, True
                    tail += 1
    cursor[HEAD], cursor[TAIL], cursor[SPARE] = head, tail, spare
