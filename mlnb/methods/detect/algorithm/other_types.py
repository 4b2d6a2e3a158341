"""Nodes of the other types join the communities of the grouped nodes."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from mlnb.algorithms.embedding.sources import Sources
from mlnb.core.matrices import Ints, Matrix, entry_rows, from_entries, indicator, masked, row_shares

MAX_LAYER_STEPS = 5


def ties_to_groups(sources: Sources, node_type: str, finest: dict[str, Ints], count: int) -> Matrix:
    """The type's nodes by the finest groups: their links to the types that are one step nearer to the grouped one."""
    pulls = [row_shares(links) @ indicator(finest[near], count) for near, links in sources.inward[node_type].items()]
    ties = Matrix(sum(pulls))
    # A node without such links borrows from its neighbours in its own layers.
    layers = [source for source in sources.used if source.node_type == node_type and source.kind in ("edges", "groups")]
    for _ in range(MAX_LAYER_STEPS if layers else 0):
        if (is_linked := np.diff(ties.indptr) > 0).all():
            break
        for layer in layers:
            lacking = sparse.diags_array(~is_linked * 1.0) @ layer.matrix
            ties = ties + row_shares(lacking @ (ties if layer.kind == "edges" else layer.matrix.T @ ties))
    return ties


def best_groups(ties: Matrix, levels: Sequence[Ints]) -> Ints:
    """For each row, a finest group; -1 for an empty row. `levels` label the finest groups, from coarse to fine.

    At each level a node takes, within its earlier choice, the community that holds most of its ties beyond chance.
    So a hub goes where it is most typical, and not simply to the largest community.
    """
    volumes, chosen = ties.sum(axis=0), np.full(ties.shape[0], -1)
    outer = np.zeros(ties.shape[1], dtype=int)
    for labels in levels:
        by_chance = np.zeros(labels.max() + 1)
        by_chance[labels] = np.bincount(labels, volumes)[labels] / np.maximum(np.bincount(outer, volumes), 1e-30)[outer]
        pulls = from_entries(entry_rows(ties), labels[ties.indices], ties.data, (len(chosen), len(by_chance)))
        rows = entry_rows(pulls)
        gains = (pulls.data / pulls.sum(axis=1)[rows] - by_chance[pulls.indices]).round(6)
        order, is_tied = np.lexsort((pulls.indices, -gains, rows)), np.diff(pulls.indptr) > 0
        chosen[is_tied] = pulls.indices[order[pulls.indptr[:-1][is_tied]]]
        ties, outer = masked(ties, labels[ties.indices] == chosen[entry_rows(ties)]), labels
    return chosen
