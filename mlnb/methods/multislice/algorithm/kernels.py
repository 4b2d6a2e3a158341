"""The inner loops of multislice modularity.

Each layer has its own null model, so a community has a total in each layer that it reaches. Few of all the pairs of a
community and a layer occur, so the totals are in a hash table: `keys`, -1 where free, beside `totals`.
"""

from typing import Any

import numpy as np

from mlnb.core.compiling import inlined_kernel, kernel
from mlnb.core.matrices import Ints

MAX_OPEN_PATHS = 64


@inlined_kernel
def _slot(keys: Ints, label: int, column: int) -> tuple[int, Any]:
    key = (np.int64(label) << 32) + column
    slot = (label * 2654435761 + column * 40503) & (len(keys) - 1)
    while keys[slot] != key and keys[slot] >= 0:
        slot = (slot + 1) & (len(keys) - 1)
    return slot, key


@kernel
def _add(table: Any, masses: Any, node: int, label: int, sign: float) -> None:
    (keys, totals, used), (indptr, columns, _, given) = table, masses
    for entry in range(indptr[node], indptr[node + 1]):
        slot, key = _slot(keys, label, columns[entry])
        if keys[slot] < 0:
            keys[slot], totals[slot] = key, 0
            used[0] += 1
        totals[slot] += sign * given[entry]


@kernel
def _make_room(table: Any, masses: Any, labels: Ints) -> None:
    """Moves leave totals of 0 behind. When they fill half the table it is made anew, as it is at first."""
    keys, _, used = table
    if 2 * used[0] > len(keys):
        keys[:], used[0] = -1, 0
        for node in range(len(labels)):
            _add(table, masses, node, labels[node], 1.0)


@inlined_kernel
def _expected(table: Any, masses: Any, node: int, label: int, is_member: bool) -> float:
    """The weight that the null model expects between a node and the other members of a community."""
    (keys, totals, _), (indptr, columns, own, given) = table, masses
    weight = 0.0
    for entry in range(indptr[node], indptr[node + 1]):
        slot, key = _slot(keys, label, columns[entry])
        if keys[slot] == key:
            weight += own[entry] * (totals[slot] - given[entry] * is_member)
    return weight


@inlined_kernel
def _gather(graph: Any, labels: Ints, bounds: Ints, node: int, tally: Any) -> int:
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
def move_states(graph: Any, masses: Any, labels: Ints, bounds: Ints, queue: Ints, visits: int, work: Any) -> None:
    """Leiden's local moving. With `bounds` it is Leiden's refinement: lone nodes join a part within their bound."""
    (table, tally, sizes, is_queued), size, is_refining = work, len(labels), len(bounds) > 0
    head, tail, spare = 0, size, 0
    while head < tail and head < visits * size:
        node = queue[head % size]
        head, own, is_queued[node] = head + 1, labels[node], False
        if is_refining and sizes[own] > 1:
            continue
        _make_room(table, masses, labels)
        best, best_gain = own, -np.inf
        for place in range(_gather(graph, labels, bounds, node, tally)):
            label, pull = tally[0][place], tally[1][place]
            gain = pull - _expected(table, masses, node, label, place == 0)
            if gain > best_gain + 1e-11 * abs(pull) + 1e-12:  # rounding must not decide between equals
                best, best_gain = label, gain
        if best_gain < -1e-12 and sizes[own] > 1:
            while sizes[spare] > 0:
                spare = (spare + 1) % size
            best = spare
        if best != own:
            _add(table, masses, node, own, -1.0)
            _add(table, masses, node, best, 1.0)
            labels[node], sizes[own], sizes[best] = best, sizes[own] - 1, sizes[best] + 1
            for entry in range(graph[0][node], graph[0][node if is_refining else node + 1]):
                other = graph[1][entry]
                if not is_queued[other] and (labels[other] != best or graph[2][entry] < 0):
                    queue[tail % size], is_queued[other] = other, True
                    tail += 1


@kernel
def move_paths(ties: Any, masses: Any, labels: Ints, by_node: Any, omega: float, order: Ints, work: Any) -> None:
    """Each node takes its best path of communities through the ordered layers, by Viterbi's method.

    Moving one state at a time would pay for two changes of community, where a lasting change costs one.
    """
    table, tally, path_labels, path_values, earlier = work
    seen, pulls, places = tally
    for node in order:
        states = by_node[1][by_node[0][node] : by_node[0][node + 1]]
        _make_room(table, masses, labels)
        first = end = 0  # the paths that end in the state before
        best, best_value, current = -1, 0.0, 0.0
        for step, state in enumerate(states):
            count = _gather(ties, labels, labels[:0], state, tally)
            most = count + MAX_OPEN_PATHS
            path_values[end : end + most], earlier[end : end + most] = best_value - omega * (step > 0), best
            for path in range(first, end):  # staying beats changing only on a path that is not far behind
                label = path_labels[path]
                if path_values[path] > best_value - omega:
                    if places[label] >= count or seen[places[label]] != label:
                        if count == most:
                            continue
                        seen[count], pulls[count], places[label] = label, 0, count
                        count += 1
                    path_values[end + places[label]], earlier[end + places[label]] = path_values[path], path
            first, end, best = end, end + count, end
            for place in range(count):
                gain = pulls[place] - _expected(table, masses, state, seen[place], place == 0)
                path_labels[first + place] = seen[place]
                path_values[first + place] += gain
                if place == 0:
                    current += gain - omega * (step > 0 and labels[states[step - 1]] != labels[state])
                if path_values[first + place] > path_values[best]:
                    best = first + place
            best_value = path_values[best]
        if best_value > current + 1e-9 * (1 + abs(current)):
            for state in states[::-1]:
                _add(table, masses, state, labels[state], -1.0)
                _add(table, masses, state, path_labels[best], 1.0)
                labels[state], best = path_labels[best], earlier[best]
