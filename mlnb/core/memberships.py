"""Moving between overlapping memberships and one label a node."""

from collections.abc import Mapping

import numpy as np

from mlnb.core.matrices import Ints, Matrix, by_label, entry_rows

Members = Mapping[str, Matrix]
Labels = Mapping[str, Ints]


def members_of(labels: Ints, places: Mapping[str, Ints]) -> dict[str, Matrix]:
    """From a label for each node of a graph over several types. `places` gives each type's nodes in that graph."""
    count = int(labels.max(initial=-1)) + 1
    return {node_type: by_label(labels[at], count) for node_type, at in places.items()}


def community_sizes(members: Members) -> Ints:
    return np.sum([np.diff(matrix.indptr) for matrix in members.values()], axis=0, dtype=int)


def hard_labels(members: Members) -> dict[str, Ints]:
    """One label a node: the largest community that holds it, the first of equals; -1 if none does."""
    by_size = np.argsort(-community_sizes(members), kind="stable")
    place, choices = np.argsort(by_size), np.append(by_size, -1)
    labels = {}
    for node_type, matrix in members.items():
        best = np.full(matrix.shape[1], len(by_size))
        np.minimum.at(best, matrix.indices, place[entry_rows(matrix)])
        labels[node_type] = choices[best]
    return labels


def with_singletons(labels: Labels) -> dict[str, Ints]:
    """The labels with a new one for each node that had none."""
    free = max(int(of_type.max(initial=-1)) for of_type in labels.values()) + 1
    completed = {}
    for node_type, of_type in labels.items():
        completed[node_type] = fill_singletons(of_type, free)
        free += int((of_type < 0).sum())
    return completed


def fill_singletons(labels: Ints, free: int = 0) -> Ints:
    """Each -1 replaced by a label of its own, above all others and from `free` on."""
    return np.where(labels < 0, max(labels.max(initial=-1), free - 1) + np.cumsum(labels < 0), labels)


def relabel_by_size(labels: Ints) -> Ints:
    """The labels renumbered by falling size; equal sizes keep the order of their first member."""
    _, first, codes, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -sizes)))[codes]
