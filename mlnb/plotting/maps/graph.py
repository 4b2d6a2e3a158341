"""The nodes and ties that a map shows, numbered as one graph."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, from_entries, indicator, pattern
from mlnb.core.memberships import Members, hard_labels
from mlnb.measures.cover import Cover

MAX_NODES, MAX_TIES = 100_000, 1_000_000
MAX_CLIQUE_TIES = 20_000


@dataclass(frozen=True)
class Ties:
    """A layer's edges, or the links between two node types."""

    name: str
    ends: Ints  # a row a tie, maybe only a sample
    total: int
    is_used: bool  # whether it shapes the layout, and starts switched on
    is_drawn: bool = True  # links to a type that is not on the map are only listed
    groups: Ints | None = None  # for a layer of cliques, each node's group or -1


class MapGraph:
    """The types that the result groups come first, and have a place. The others can only be looked up."""

    def __init__(self, cover: Cover) -> None:
        self.cover, store = cover, cover.store
        self.types = list(dict.fromkeys([*(kind for kind in cover.subjects if kind in cover.members), *cover.members]))
        others = [kind for kind in store.nodes if kind not in cover.members]
        self.kept = _sample(cover, self.types) | _sample(cover, others)  # by type, positions in the network
        self.starts = dict(zip(self.kept, accumulate(map(len, self.kept.values()), initial=0), strict=False))
        self.size = sum(map(len, self.kept.values()))
        self.placed = sum(len(self.kept[kind]) for kind in self.types)
        self.total = sum(int(cover.in_scope(kind).sum()) for kind in self.types)

    @cached_property
    def numbers(self) -> dict[str, Ints]:
        """By type, each node's number here; -1 if the sample leaves it out."""
        numbers = {kind: np.full(len(self.cover.store.nodes[kind]), -1) for kind in self.kept}
        for kind, kept in self.kept.items():
            numbers[kind][kept] = self.starts[kind] + np.arange(len(kept))
        return numbers

    @cached_property
    def type_numbers(self) -> Ints:
        return np.repeat(np.arange(len(self.kept)), list(map(len, self.kept.values())))

    def gathered(self, by_type: Mapping[str, np.ndarray], missing: float) -> np.ndarray:
        """A value for each node that has a place, from values by type."""
        parts = (by_type[x][self.kept[x]] if x in by_type else np.full(len(self.kept[x]), missing) for x in self.types)
        return np.concatenate(list(parts))

    def memberships(self, members: Members) -> Matrix:
        """Communities by placed nodes."""
        return Matrix(sparse.hstack([members[kind][:, self.kept[kind]] for kind in self.types]))

    def positions(self, numbers: Ints) -> dict[str, Ints]:
        """The way back from numbers to positions in the network."""
        own = {kind: numbers[self.type_numbers[numbers] == at] for at, kind in enumerate(self.kept)}
        return {kind: self.kept[kind][found - self.starts[kind]] for kind, found in own.items() if len(found)}

    @cached_property
    def ties(self) -> list[Ties]:
        found = [self._link_ties(x) if isinstance(x, tuple) else self._layer_ties(x) for x in tie_sources(self.cover)]
        negative = self.cover.store.marked_layers().get("negative", [])
        if not any(ties.is_used and ties.is_drawn for ties in found):
            found = [replace(ties, is_used=ties.name not in negative) for ties in found]
        share = MAX_TIES / max(sum(len(ties.ends) for ties in found), 1)
        return [replace(x, ends=evenly_chosen(x.ends, int(share * len(x.ends)) + 1)) for x in found]

    @cached_property
    def degrees(self) -> Floats:
        """In the whole network, whatever a sample leaves out."""
        store, degrees = self.cover.store, np.zeros(self.size)
        for source, ties in zip(tie_sources(self.cover), self.ties, strict=True):
            if not ties.is_used or ties.groups is not None:
                continue
            if isinstance(source, tuple):
                sides = [(kind, store.link_matrix(kind, other)) for kind, other in (source, source[::-1])]
            else:
                sides = [(store.layers[source].node_type, store.layers[source].adjacency())]
            for kind, matrix in sides:
                degrees[self.numbers[kind][self.kept[kind]]] += np.diff(matrix.indptr)[self.kept[kind]]
        return degrees

    def attraction(self) -> Matrix:
        """Among the placed nodes. A tie of a hub pulls less than a node's only tie."""
        total = Matrix((self.placed, self.placed))
        for ends in self._pulling_ties():
            degrees = np.bincount(ends.ravel(), minlength=self.placed)
            total += from_entries(ends[:, 0], ends[:, 1], degrees[ends].prod(axis=1) ** -0.5, total.shape)
        return Matrix(total + total.T)

    def _pulling_ties(self) -> Iterator[Ints]:
        for ties in self.ties:
            if ties.is_drawn and ties.is_used:
                yield ties.ends
            elif not ties.is_drawn:
                nodes, hubs = np.sort(ties.ends, axis=1).T
                yield _rings(from_entries(hubs, nodes, 1, (self.size, self.placed)))

    def _link_ties(self, pair: tuple[str, str]) -> Ties:
        matrix, is_drawn = self.cover.store.links[pair], set(pair) <= set(self.types)
        return Ties(" – ".join(pair), self._ends(matrix, *pair), matrix.nnz, self.cover.leans_on(pair), is_drawn)

    def _layer_ties(self, name: str) -> Ties:
        layer = self.cover.store.layers[name]
        kind, groups = layer.node_type, None
        if isinstance(layer, GroupLayer):
            groups = self.gathered({kind: layer.labels}, -1)
        if groups is not None and layer.edge_count > MAX_CLIQUE_TIES:
            ends = _rings(Matrix(indicator(groups).T))
        else:
            ends = self._ends(sparse.triu(layer.adjacency(), format="csr"), kind, kind)
        # Among several types, ties that counted for little would bury the others.
        is_used = self.cover.leans_on(name) if len(self.types) > 1 else name in self.cover.layers
        return Ties(name, ends, layer.edge_count, is_used, groups=groups)

    def _ends(self, matrix: Matrix, left: str, right: str) -> Ints:
        ends = np.column_stack([self.numbers[left][entry_rows(matrix)], self.numbers[right][matrix.indices]])
        ends = np.sort(ends[(ends >= 0).all(axis=1)], axis=1)
        return ends[np.argsort(ends[:, 0] * self.size + ends[:, 1])]


def tie_sources(cover: Cover) -> list[str | tuple[str, str]]:
    """The layers, and the pairs of linked types, that touch a result's nodes. Their order gives them their colours."""
    store = cover.store
    layers = [name for name, layer in store.layers.items() if layer.node_type in cover.members and layer.edge_count]
    return [*layers, *(pair for pair, links in store.links.items() if links.nnz and cover.members.keys() & pair)]


def evenly_chosen(rows: Ints, most: int) -> Ints:
    return rows if len(rows) <= most else rows[np.sort(np.random.default_rng(0).permutation(len(rows))[:most])]


def _rings(groups: Matrix) -> Ints:
    """Ties that stand in for cliques: from each member of a group to another one."""
    rows = entry_rows(groups)
    nodes = groups.sorted_indices().indices[np.lexsort((np.random.default_rng(0).random(len(rows)), rows))]
    following = np.arange(1, len(rows) + 1)
    following = np.where(following == groups.indptr[rows + 1], groups.indptr[rows], following)
    return np.column_stack([nodes, nodes[following]])[nodes != nodes[following]]


def _sample(cover: Cover, types: list[str]) -> dict[str, Ints]:
    """All nodes in order of id; or, of too many, the same share of each community, its best connected members."""
    store = cover.store
    share, kept = MAX_NODES / max(sum(int(cover.in_scope(kind).sum()) for kind in types), 1), {}
    labels = hard_labels(cover.members) if share < 1 else {}
    for kind in types:
        every = store.nodes[kind].by_id
        kept[kind] = order = every[cover.in_scope(kind)[every]]
        if share < 1:
            degrees = sum((store.layers[name].degrees() for name in store.layers_over(kind, store.layers)), 0 * every)
            degrees = degrees + sum(pattern(store.link_matrix(kind, x)).sum(axis=1) for x in store.linked_types(kind))
            by_community = pd.Series(-degrees[order]).groupby(labels.get(kind, 0 * every)[order])
            turns = (by_community.rank(method="first") - 1) / by_community.transform("size")
            kept[kind] = order[np.sort(np.argsort(turns.to_numpy(), kind="stable")[: int(share * len(order))])]
    return kept
