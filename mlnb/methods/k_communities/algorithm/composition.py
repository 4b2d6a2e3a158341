"""Growing tuples of communities step by step: the paper's Algorithm 2, Table 2 and section 6.5."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mlnb.algorithms.partitions import Partition
from mlnb.core.errors import InputError
from mlnb.core.matrices import Ints, Matrix, indicator
from mlnb.core.progress import report
from mlnb.core.store import Store
from mlnb.core.threads import interruptibly
from mlnb.methods.k_communities.algorithm.orders import Join, Steps, as_computed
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
        """A row of NONE gives a tuple that has nothing."""
        return Tuples(
            {layer: take_or_default(column, rows, NONE) for layer, column in self.communities.items()},
            [take_or_default(column, rows, NONE) for column in self.pairs],
            [take_or_default(column, rows, MISSING) for column in self.outcomes],
        )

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
    """The tuples after all steps, and each step's bipartite table, in the order of `as_computed`."""
    tables: list[pd.DataFrame] = []

    def pair(left: str, right: str, lefts: Tuples, rights: Tuples) -> tuple[dict[str, Ints], Ints]:
        """The ends of the chosen pairs by layer, and their rows in the step's table."""
        report(f"Pairing {left} with {right}", 0.8 + 0.2 * len(tables) / len(as_computed(steps)))
        candidates = [_candidates(held, x, partitions[x], min_size) for held, x in [(lefts, left), (rights, right)]]
        links = store.link_matrix(store.layers[left].node_type, store.layers[right].node_type)
        table = interruptibly(partial(bipartite_table, links, partitions[left], partitions[right], *candidates))
        weights = pair_weights(table, weight, left, right)
        ends = {left: table["left"].to_numpy(), right: table["right"].to_numpy()}
        # Sides in order of name, so that a tie breaks the same way from either end.
        first, second = (left, right) if pairing == "local" else sorted(ends)
        paired = choose_pairs(pairing, ends[first], ends[second], weights)
        table.insert(2, "weight", weights)
        table.insert(3, "paired", paired)
        tables.append(table)
        return {layer: column[paired] for layer, column in ends.items()}, np.flatnonzero(paired)

    def grown(steps: Steps) -> Tuples:
        tuples = Tuples({}, [], [])
        for number, step in enumerate(steps):
            left, right = step[:2]
            others = grown(step.bracket) if isinstance(step, Join) else tuples
            pairs, rows = pair(left, right, tuples, others)
            if isinstance(step, Join):
                tuples = _join(tuples, others, left, right, pairs, rows)
            elif not number:
                tuples = Tuples(pairs, [rows], [np.full(len(rows), CONSISTENT)])
            elif left in tuples.communities and right in tuples.communities:
                tuples = _update(tuples, left, right, pairs, rows)
            else:
                known, new = (left, right) if left in tuples.communities else (right, left)
                tuples = _extend(tuples, known, new, pairs, rows)
            sizes = (take_or_default(partitions[layer].sizes, column) for layer, column in tuples.communities.items())
            _check_size(sum(size.sum() for size in sizes))
        return tuples

    return grown(steps), tables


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
    sources, partner = _equal_keys(tuples.communities[known], pairs[known], len(tuples.communities))
    kept = tuples.take(sources)
    return Tuples(
        {**kept.communities, new: take_or_default(pairs[new], partner, NONE)},
        [*kept.pairs, take_or_default(rows, partner, NONE)],
        [*kept.outcomes, np.where(partner != NONE, CONSISTENT, MISSING)],
    )


def _update(tuples: Tuples, left: str, right: str, pairs: Mapping[str, Ints], rows: Ints) -> Tuples:
    """Case ii: both layers are in the tuples, so the step can only confirm them or fail to."""
    held = pd.MultiIndex.from_arrays([tuples.communities[left], tuples.communities[right]])
    found = pd.MultiIndex.from_arrays([pairs[left], pairs[right]]).get_indexer(held)
    elsewhere = np.isin(tuples.communities[left], pairs[left])
    outcomes = np.select([found != NONE, elsewhere], [CONSISTENT, INCONSISTENT], MISSING)
    return Tuples(tuples.communities, [*tuples.pairs, take_or_default(rows, found, NONE)], [*tuples.outcomes, outcomes])


def _join(lefts: Tuples, rights: Tuples, left: str, right: str, pairs: Mapping[str, Ints], rows: Ints) -> Tuples:
    """Two brackets: a tuple of each becomes one if they are paired, and agree in the layers that both have.

    A tuple that is joined to none stays as it is, since Table 2 drops no tuple.
    """
    layers = list({**lefts.communities, **rights.communities})
    shared = [layer for layer in lefts.communities if layer in rights.communities]
    own, pair = _equal_keys(lefts.communities[left], pairs[left], len(layers))
    own, pair = own[pair != NONE], pair[pair != NONE]
    wanted = np.column_stack([pairs[right][pair], *(lefts.communities[layer][own] for layer in shared)])
    offered = np.column_stack([rights.communities[layer] for layer in [right, *shared]])
    keys = _row_numbers(np.vstack([wanted, offered]))
    asking, other = _equal_keys(keys[: len(wanted)], keys[len(wanted) :], len(layers))
    asking, other = asking[other != NONE], other[other != NONE]

    lone_left = np.setdiff1d(np.arange(len(lefts)), own[asking])
    lone_right = np.setdiff1d(np.arange(len(rights)), other)
    none_left, none_right = np.full(len(lone_right), NONE), np.full(len(lone_left), NONE)
    first = lefts.take(np.concatenate([own[asking], lone_left, none_left]))
    second = rights.take(np.concatenate([other, none_right, lone_right]))
    held = np.concatenate([rows[pair[asking]], none_right, none_left])
    elsewhere = np.isin(first.communities[left], pairs[left]) | np.isin(second.communities[right], pairs[right])
    joined = Tuples(
        {x: np.maximum(first.communities.get(x, NONE), second.communities.get(x, NONE)) for x in layers},
        [*first.pairs, *second.pairs, held],
        [*first.outcomes, *second.outcomes, np.select([held != NONE, elsewhere], [CONSISTENT, INCONSISTENT], MISSING)],
    )
    # Brackets over the same layers can each leave the same tuple behind.
    distinct = np.unique(_row_numbers(np.column_stack(list(joined.communities.values()))), return_index=True)[1]
    return joined.take(distinct)


def _equal_keys(wanted: Ints, offered: Ints, layers: int) -> tuple[Ints, Ints]:
    """Each position in `wanted` with each position of its value in `offered`, or once with NONE if that has none."""
    order = np.argsort(offered, kind="stable")
    first, last = (np.searchsorted(offered[order], wanted, side) for side in ("left", "right"))
    copies = np.maximum(last - first, 1)
    _check_size(copies.sum() * layers)
    sources = np.repeat(np.arange(len(wanted)), copies)
    nth_copy = np.arange(len(sources)) - (np.cumsum(copies) - copies)[sources]
    return sources, take_or_default(order, np.where((last > first)[sources], first[sources] + nth_copy, NONE), NONE)


def _row_numbers(table: Ints) -> Ints:
    """Equal rows get equal numbers."""
    return pd.DataFrame(table).groupby(list(range(table.shape[1])), sort=False).ngroup().to_numpy()


def _check_size(memberships: int) -> None:
    if memberships > MAX_MEMBERSHIPS:
        raise InputError(
            f"The answer would have over {MAX_MEMBERSHIPS:,} memberships, as an element is copied for each of its "
            "partners. Use pairing='mwm', which gives one partner each, or raise min_size."
        )
