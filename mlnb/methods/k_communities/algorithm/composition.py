"""Growing tuples of communities step by step: the paper's Algorithm 2 and Table 2."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mlnb.algorithms.partitions import Partition
from mlnb.core.errors import InputError
from mlnb.core.matrices import Ints, Matrix, indicator
from mlnb.core.progress import report
from mlnb.core.store import Store
from mlnb.methods.k_communities.algorithm.orders import Steps
from mlnb.methods.k_communities.algorithm.pairing import choose_pairs
from mlnb.methods.k_communities.algorithm.weights import Weight, bipartite_table, pair_weights

NONE = -1
OUTCOMES = ("consistent", "missing", "inconsistent")
CONSISTENT, MISSING, INCONSISTENT = range(3)
MAX_MEMBERSHIPS = 100_000_000


@dataclass(frozen=True)
class Tuples:
    """Equally long columns, a row a tuple."""

    communities: dict[str, Ints]  # by layer; NONE where the tuple has none
    pairs: list[Ints]  # by step, the row of its bipartite table that the tuple holds, or NONE
    outcomes: list[Ints]  # by step

    def __len__(self) -> int:
        return len(next(iter(self.communities.values())))

    def take(self, rows: Ints) -> "Tuples":
        communities = {layer: column[rows] for layer, column in self.communities.items()}
        return Tuples(communities, [column[rows] for column in self.pairs], [column[rows] for column in self.outcomes])

    def members(self, store: Store, partitions: Mapping[str, Partition]) -> dict[str, Matrix]:
        members: dict[str, Matrix] = {}
        for layer, column in self.communities.items():
            kind, partition = store.layers[layer].node_type, partitions[layer]
            held = Matrix(indicator(column, len(partition.sizes)) @ partition.members).sorted_indices()
            members[kind] = members[kind].maximum(held) if kind in members else held
        return members


def compose(
    store: Store, steps: Steps, partitions: Mapping[str, Partition], pairing: str, weight: Weight, min_size: int
) -> tuple[Tuples, list[pd.DataFrame]]:
    """The tuples after all steps, and each step's bipartite table."""
    tuples, tables = Tuples({}, [], []), []
    for number, (left, right) in enumerate(steps):
        report(f"Pairing {left} with {right}", 0.8 + 0.2 * number / len(steps))
        candidates = [_candidates(tuples, layer, partitions[layer], min_size) for layer in (left, right)]
        links = store.link_matrix(store.layers[left].node_type, store.layers[right].node_type)
        table = bipartite_table(links, partitions[left], partitions[right], *candidates)
        weights = pair_weights(table, weight, left, right)
        ends = {left: table["left"].to_numpy(), right: table["right"].to_numpy()}
        # Sides in order of name, so that a tie breaks the same way from either end.
        first, second = (left, right) if pairing == "local" else sorted(ends)
        paired = choose_pairs(pairing, ends[first], ends[second], weights)
        table.insert(2, "weight", weights)
        table.insert(3, "paired", paired)
        tables.append(table)

        rows = np.flatnonzero(paired)
        pairs = {layer: column[rows] for layer, column in ends.items()}
        if not number:
            tuples = Tuples(pairs, [rows], [np.full(len(rows), CONSISTENT)])
        elif left in tuples.communities and right in tuples.communities:
            tuples = _update(tuples, left, right, pairs, rows)
        else:
            known, new = (left, right) if left in tuples.communities else (right, left)
            tuples = _extend(tuples, known, new, pairs, rows)
        sizes = (take_or_default(partitions[layer].sizes, column) for layer, column in tuples.communities.items())
        _check_size(sum(size.sum() for size in sizes))
    return tuples, tables


def take_or_default(values: NDArray[Any], rows: Ints, default: int = 0) -> NDArray[Any]:
    """`values[rows]`, with `default` where the row is NONE."""
    return np.append(values, default)[rows]


def _candidates(tuples: Tuples, layer: str, partition: Partition, min_size: int) -> Ints:
    """The communities that take part in a step: those in the tuples, or of a new layer all that are large enough."""
    if layer in tuples.communities:
        return np.setdiff1d(tuples.communities[layer], [NONE])
    return np.flatnonzero(partition.sizes >= min_size)


def _extend(tuples: Tuples, known: str, new: str, pairs: Mapping[str, Ints], rows: Ints) -> Tuples:
    """Case i: a copy of each tuple for each partner in the new layer, or one with none."""
    order = np.argsort(pairs[known], kind="stable")
    first, last = (np.searchsorted(pairs[known][order], tuples.communities[known], side) for side in ("left", "right"))
    copies = np.maximum(last - first, 1)
    _check_size(copies.sum() * len(tuples.communities))
    sources = np.repeat(np.arange(len(tuples)), copies)
    nth_copy = np.arange(len(sources)) - (np.cumsum(copies) - copies)[sources]
    matched = (last > first)[sources]
    partner = take_or_default(order, np.where(matched, first[sources] + nth_copy, NONE), NONE)
    kept = tuples.take(sources)
    return Tuples(
        {**kept.communities, new: take_or_default(pairs[new], partner, NONE)},
        [*kept.pairs, take_or_default(rows, partner, NONE)],
        [*kept.outcomes, np.where(matched, CONSISTENT, MISSING)],
    )


def _update(tuples: Tuples, left: str, right: str, pairs: Mapping[str, Ints], rows: Ints) -> Tuples:
    """Case ii: both layers are in the tuples, so the step can only confirm them or fail to."""
    held = pd.MultiIndex.from_arrays([tuples.communities[left], tuples.communities[right]])
    found = pd.MultiIndex.from_arrays([pairs[left], pairs[right]]).get_indexer(held)
    elsewhere = np.isin(tuples.communities[left], pairs[left])
    outcomes = np.select([found != NONE, elsewhere], [CONSISTENT, INCONSISTENT], MISSING)
    return Tuples(tuples.communities, [*tuples.pairs, take_or_default(rows, found, NONE)], [*tuples.outcomes, outcomes])


def _check_size(memberships: int) -> None:
    if memberships > MAX_MEMBERSHIPS:
        raise InputError(
            f"This question gives over {MAX_MEMBERSHIPS:,} memberships, as every tie copies an element. "
            "Use pairing='mwm', a weight with fewer ties such as 'density', or a larger min_size."
        )
