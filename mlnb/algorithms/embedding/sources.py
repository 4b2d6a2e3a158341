"""Layers, link sets and contents as the nodes to be grouped see them. Nodes are in order of id, sources of name."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mlnb.algorithms.embedding.content import Content, scaled
from mlnb.core.errors import InputError
from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, entry_rows, indicator, row_shares, with_values
from mlnb.core.store import Store

Kind = Literal["edges", "groups", "links", "words", "vectors", "attribute"]
MIN_COMPONENT = 3
# A type with under this share of the largest type's nodes, such as genres or years, only describes the others.
MIN_TYPE_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    kind: Kind
    node_type: str
    matrix: Any  # the nodes of `node_type` by their neighbours, groups, linked nodes or features
    route: tuple[Matrix, ...]  # the links that lead from the grouped type to `node_type`
    other_types: frozenset[str]  # the types besides the grouped one that the route and the matrix touch

    @property
    def is_ties(self) -> bool:
        return self.kind in ("edges", "groups", "links")

    @cached_property
    def steps(self) -> list[Matrix]:
        """A random walk from a grouped node through this source's ties to a grouped node, step by step."""
        if self.kind == "edges":
            middle = [self.matrix]
        else:
            shared = shared_columns(self.matrix)
            middle = [shared, shared.T]
        return [row_shares(step) for step in [*self.route, *middle, *(link.T for link in self.route[::-1])]]

    @cached_property
    def covered(self) -> Bools:
        """The grouped nodes of which this source says something."""
        if self.is_ties:
            return self.walk(np.ones(self.steps[0].shape[0], dtype=np.float32)) > 0
        return self.gathered(np.asarray(abs(self.matrix).sum(axis=1))) > 0

    def walk(self, vectors: Floats) -> Floats:
        """For each grouped node, the mean of the vectors where its walks end."""
        for step in reversed(self.steps):
            vectors = step @ vectors
        return vectors

    def gathered(self, vectors: Floats) -> Floats:
        """For each grouped node, the mean of the vectors of the nodes that its route leads to."""
        for link in reversed(self.route):
            vectors = row_shares(link) @ vectors
        return vectors


@dataclass(frozen=True, eq=False)
class Sources:
    node_type: str
    sizes: dict[str, int]  # the types that links reach from `node_type`, nearest first
    inward: dict[str, dict[str, Matrix]]  # by type, its links to each type that is one step nearer
    used: list[Source]
    names: list[str]  # also of the sources that are empty or out of reach

    @property
    def size(self) -> int:
        return self.sizes[self.node_type]


def default_node_type(store: Store, layers: Sequence[str], contents: Sequence[Content]) -> str:
    """The type that the others describe, as the columns of a table describe its rows.

    Of the types that are not small, it is one with content, then one that is linked to most types, then one with a
    layer, then one whose nodes each have few links of some kind (a film has one director), then the largest.
    """
    described = {content.node_type for content in contents}
    types = [kind for kind in sorted(store.nodes) if kind in described or _has_ties(store, layers, kind)]
    if not (types := types or sorted(store.nodes)):
        raise InputError("The network has no nodes yet.")
    largest = max(len(store.nodes[kind]) for kind in types)

    def rank(kind: str) -> tuple[float, ...]:
        degrees = [np.diff(store.link_matrix(kind, other).indptr) for other in store.linked_types(kind)]
        # The mean is over links, not nodes, so that a few prolific authors raise it.
        fewest = min(((counts**2.0).sum() / counts.sum() for counts in degrees), default=0)
        return kind in described, len(degrees), bool(store.layers_over(kind, layers)), -fewest, len(store.nodes[kind])

    # A bibliography has far more references than papers, but only the papers have texts and link all the rest.
    linking = [kind for kind in types if len(store.linked_types(kind)) > 1]
    centre = linking if len(linking) == 1 and linking[0] in described else []
    return max((x for x in types if x in centre or len(store.nodes[x]) >= MIN_TYPE_SHARE * largest), key=rank)


def gather_sources(
    store: Store,
    layers: Sequence[str],
    link_pairs: Sequence[tuple[str, str]],
    node_type: str,
    contents: Sequence[Content],
) -> Sources:
    def ordered(matrix: Matrix, left: str, right: str) -> Matrix:
        return _damped(matrix[store.nodes[left].by_id][:, store.nodes[right].by_id].sorted_indices())

    pairs = sorted({(min(pair), max(pair)) for pair in link_pairs})
    links = {pair: ordered(matrix, *pair) for pair in pairs if (matrix := store.link_matrix(*pair)).nnz}
    links |= {(right, left): Matrix(matrix.T) for (left, right), matrix in links.items()}
    paths = shortest_paths(node_type, links)
    queue = list(paths)

    def source(name: str, kind: Kind, at: str, matrix: Any, *touched: str) -> Source:
        route = tuple(links[pair] for pair in zip(paths[at], paths[at][1:], strict=False))
        return Source(name, kind, at, matrix, route, frozenset([*paths[at][1:], *touched]))

    used = []
    for name in layers:
        layer = store.layers[name]
        if (at := layer.node_type) in paths and layer.edge_count and not layer.is_negative:
            if isinstance(layer, GroupLayer):
                used.append(source(name, "groups", at, _groups(layer.labels[store.nodes[at].by_id])))
            else:
                used.append(source(name, "edges", at, ordered(layer.adjacency(), at, at)))
    for pair in pairs:
        if pair in links and pair[0] in paths:
            near, far = sorted(pair, key=queue.index)
            used.append(source(link_name(pair), "links", near, links[near, far], far))
    for content in contents:
        if content.node_type in paths:
            matrix, is_words = scaled(content, store.nodes[content.node_type].by_id)
            kind: Kind = "words" if is_words else "vectors" if content.kind == "vectors" else "attribute"
            if abs(matrix).sum() > 0:
                used.append(source(content.name, kind, content.node_type, matrix))
    inward = {
        far: {near: links[far, near] for near in paths if (far, near) in links and len(paths[near]) < len(paths[far])}
        for far in queue[1:]
    }
    names = [*sorted(layers), *map(link_name, pairs), *sorted(content.name for content in contents)]
    sizes = {kind: len(store.nodes[kind]) for kind in queue}
    return Sources(node_type, sizes, inward, sorted(used, key=lambda source: source.name), names)


def negative_sources(store: Store, layers: Sequence[str], node_type: str) -> dict[str, Matrix]:
    """The negative layers over the grouped type. They are no `Source`, as a walk along them would join enemies."""
    chosen = {name: store.layers[name] for name in sorted(store.layers_over(node_type, layers))}
    order = store.nodes[node_type].by_id
    return {name: _damped(x.take(order).adjacency()) for name, x in chosen.items() if x.is_negative and x.edge_count}


def shortest_paths(start: str, links: Collection[tuple[str, str]]) -> dict[str, list[str]]:
    """For each node type that links reach, nearest first, the types on the way there."""
    paths = {start: [start]}
    for near in (queue := [start]):
        for far in sorted(far for left, far in links if left == near and far not in paths):
            paths[far] = [*paths[near], far]
            queue.append(far)
    return paths


def in_large_components(sources: Sources) -> Bools:
    """The grouped nodes whose component has two of them, and is not tiny beside the largest."""
    starts = dict(zip(sources.sizes, np.cumsum([0, *sources.sizes.values()]).tolist(), strict=False))
    parts = [(starts[far], starts[near], link) for far in sources.inward for near, link in sources.inward[far].items()]
    total = sum(sources.sizes.values())
    for source in sources.used:
        if source.kind == "edges":
            parts.append((starts[source.node_type], starts[source.node_type], sparse.triu(source.matrix, format="csr")))
        elif source.is_ties:
            parts.append((starts[source.node_type], total, source.matrix))
            total += source.matrix.shape[1]
    rows = np.concatenate([np.zeros(0, int), *(top + entry_rows(matrix) for top, _, matrix in parts)])
    columns = np.concatenate([np.zeros(0, int), *(left + matrix.indices for _, left, matrix in parts)])
    graph = Matrix((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(total, total))
    labels = connected_components(graph, directed=False)[1][: sources.size]
    sizes = np.bincount(labels)[labels]
    largest = int(sizes.max(initial=0))
    return sizes >= max(2, min(MIN_COMPONENT, largest), np.sqrt(largest) / 2)


def shared_columns(matrix: Matrix) -> Matrix:
    """The matrix without the columns of one entry, such as an author of one paper, which join no two rows."""
    return matrix[:, np.flatnonzero(np.bincount(matrix.indices, minlength=matrix.shape[1]) > 1)]


def _damped(matrix: Matrix) -> Matrix:
    """Weights as log(1 + w / median) at a mean of 1. Rounding removes the last trace of their unit."""
    values = np.log1p(matrix.data / np.median(matrix.data))
    return with_values(matrix, np.maximum((values / values.mean()).round(6), 1e-6))


def _groups(labels: Ints) -> Matrix:
    """Nodes by groups, with the groups in order of their first member."""
    _, first, codes = np.unique(labels, return_index=True, return_inverse=True)
    return indicator(np.where(labels >= 0, np.argsort(np.argsort(first))[codes], -1))


def link_name(pair: tuple[str, str]) -> str:
    return f"{pair[0]} – {pair[1]} links"


def _has_ties(store: Store, layers: Sequence[str], kind: str) -> bool:
    return bool(store.linked_types(kind)) or any(store.layers[n].edge_count for n in store.layers_over(kind, layers))
