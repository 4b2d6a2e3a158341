"""The inner loop that moves a node through ordered layers."""

from typing import Any

from mlnb.algorithms.layered_kernels import add_masses, expected_weight, gather_pulls, make_room
from mlnb.core.compiling import kernel
from mlnb.core.matrices import Ints

MAX_OPEN_PATHS = 64


@kernel
def move_paths(ties: Any, masses: Any, labels: Ints, by_node: Any, omega: float, order: Ints, work: Any) -> None:
    """Each node takes its best path of communities through the ordered layers, by Viterbi's method.

    Moving one state at a time would pay for two changes of community, where a lasting change costs one.
    """
    table, tally, path_labels, path_values, earlier = work
    seen, pulls, places = tally
    for node in order:
        states = by_node[1][by_node[0][node] : by_node[0][node + 1]]
        make_room(table, masses, labels)
        first = end = 0  # the paths that end in the state before
        best, best_value, current = -1, 0.0, 0.0
        for step, state in enumerate(states):
            count = gather_pulls(ties, labels, labels[:0], state, tally)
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
                gain = pulls[place] - expected_weight(table, masses, state, seen[place], place == 0)
                path_labels[first + place] = seen[place]
                path_values[first + place] += gain
                if place == 0:
                    current += gain - omega * (step > 0 and labels[states[step - 1]] != labels[state])
                if path_values[first + place] > path_values[best]:
                    best = first + place
            best_value = path_values[best]
        if best_value > current + 1e-9 * (1 + abs(current)):
            for state in states[::-1]:
                add_masses(table, masses, state, labels[state], -1.0)
                add_masses(table, masses, state, path_labels[best], 1.0)
                labels[state], best = path_labels[best], earlier[best]
