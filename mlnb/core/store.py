"""What a network holds at one moment, by position.

A `Store` never changes: each edit makes a new one that shares the untouched parts. So a failed edit
leaves the network as it was, and a result keeps the network it was computed on at no cost.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from uuid import uuid4

import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError, check_choice, check_name, warn
from mlnb.core.layers import GroupLayer, Layer
from mlnb.core.matrices import Ints, Matrix, padded
from mlnb.core.memo import Memo
from mlnb.core.nodes import NodeTable
from mlnb.core.report import ReadReport
from mlnb.core.wording import listing

DEFAULT_TYPE = "node"


@dataclass(frozen=True, eq=False)
class Store:
    nodes: Mapping[str, NodeTable] = field(default_factory=dict)
    layers: Mapping[str, Layer] = field(default_factory=dict)
    links: Mapping[tuple[str, str], Matrix] = field(default_factory=dict)  # each pair of types one way only
    memo: Memo = field(default_factory=Memo, init=False, repr=False)
    token: str = field(default_factory=lambda: uuid4().hex, init=False, repr=False)  # tells it from any other store

    def node_type(self, name: str | None) -> str:
        """Check a node type's name; None stands for the only one."""
        if name is None and len(self.nodes) == 1:
            return next(iter(self.nodes))
        if name is None:
            known = f"Name one of {listing(self.nodes)}." if self.nodes else "The network has no nodes yet."
            raise InputError(f"Which node type? {known}")
        if isinstance(name, str) and name not in self.nodes and name in self.layers:
            node_type = self.layers[name].node_type
            raise InputError(f"{name!r} is a layer, not a node type. Its node type is {node_type!r}.")
        check_choice("node type", name, self.nodes)
        return name

    def table(self, node_type: str | None) -> NodeTable:
        return self.nodes[self.node_type(node_type)]

    def layer(self, name: str) -> Layer:
        if isinstance(name, str) and name not in self.layers and name in self.nodes:
            over = self.layers_over(name, self.layers)
            cure = f"Its layers: {listing(over)}." if over else "It has no layer yet."
            raise InputError(f"{name!r} is a node type, not a layer. {cure}")
        check_choice("layer", name, self.layers)
        return self.layers[name]

    def layer_names(self, names: Iterable[str] | None) -> list[str]:
        """Check a choice of layers; None stands for all."""
        chosen = [names] if isinstance(names, str) else list(self.layers if names is None else names)
        for name in chosen:
            self.layer(name)
        if not chosen:
            raise InputError("There are no layers to work on. Add one with add_layer, or name one.")
        return list(dict.fromkeys(chosen))

    def types_of(self, layers: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(self.layer(name).node_type for name in layers))

    def layers_over(self, node_type: str, layers: Iterable[str]) -> list[str]:
        return [name for name in layers if self.layers[name].node_type == node_type]

    def layers_with_edges(self) -> list[str]:
        return [name for name, layer in self.layers.items() if layer.edge_count]

    def linked_types(self, node_type: str) -> list[str]:
        pairs = [pair for pair, matrix in self.links.items() if node_type in pair and matrix.nnz]
        return [right if left == node_type else left for left, right in pairs]

    def linked_layers(self, name: str) -> list[str]:
        """The other layers over the same node type or over one linked to it."""
        node_type = self.layer(name).node_type
        reached = {node_type, *self.linked_types(node_type)}
        return [other for other, layer in self.layers.items() if other != name and layer.node_type in reached]

    def global_indices(self, node_types: Sequence[str]) -> dict[str, Ints]:
        """Each node's number in one graph over these types: type by type in order of name, and within one by id."""
        ordered = sorted(node_types)
        starts = dict(zip(ordered, accumulate((len(self.nodes[kind]) for kind in ordered), initial=0), strict=False))
        return {kind: starts[kind] + self.nodes[kind].id_rank for kind in node_types}

    def links_among(self, node_types: Collection[str]) -> dict[tuple[str, str], Matrix]:
        return {pair: matrix for pair, matrix in self.links.items() if set(pair) <= set(node_types)}

    def link_matrix(self, left: str, right: str) -> Matrix:
        """Link weights, `left` nodes by `right` nodes. A node type is linked to itself by identity."""
        left, right = self.node_type(left), self.node_type(right)
        if left == right:
            return sparse.eye_array(len(self.nodes[left]), format="csr")
        if (left, right) in self.links:
            return self.links[left, right]
        if (right, left) in self.links:
            return self.memo.get(("links", left, right), lambda: Matrix(self.links[right, left].T))
        linked = listing(self.linked_types(left)) or "no other type"
        cure = "Add them with add_links or add_links_through."
        raise InputError(f"There are no links between {left!r} and {right!r}; {left!r} is linked to {linked}. {cure}")

    def summary(self) -> pd.DataFrame:
        rows = []
        for layer in self.layers.values():
            size, isolated = len(self.nodes[layer.node_type]), int((layer.degrees() == 0).sum())
            groups = layer.group_count if isinstance(layer, GroupLayer) else None
            edges = layer.directed_adjacency().nnz if layer.is_directed else layer.edge_count
            rows.append((layer.node_type, size, isolated, edges, groups, layer.text or ""))
        columns = ["node_type", "nodes", "isolated", "edges", "groups", "text"]
        table = pd.DataFrame(rows, pd.Index(list(self.layers), name="layer"), columns).astype({"groups": "Int64"})
        return table.assign(**{mark: table.index.isin(names) for mark, names in self.marked_layers().items()})

    def marked_layers(self) -> dict[str, list[str]]:
        """The names of the "directed" and of the "negative" layers. A mark that no layer has is left out."""
        marked = {
            "directed": [name for name, layer in self.layers.items() if layer.is_directed],
            "negative": [name for name, layer in self.layers.items() if layer.is_negative],
        }
        return {mark: names for mark, names in marked.items() if names}

    def weights_between(self, layers: Iterable[str], members: Mapping[str, Matrix]) -> Matrix:
        """Communities by communities: the weight of the layers' edges and of the links between them."""
        parts = [self.layers[name].weights_between(members[self.layers[name].node_type]) for name in layers]
        for left, right in sorted(self.links_among(members), key=sorted):
            one_way = members[left] @ self.links[left, right] @ members[right].T
            parts.append(one_way + one_way.T)
        return Matrix(sum(parts[1:], parts[0]))

    def with_nodes(self, node_type: str, table: NodeTable) -> "Store":
        """The store with a table that extends the one it has for that type."""
        nodes = {**self.nodes, check_name("node type", node_type): table}
        if node_type in self.nodes and len(self.nodes[node_type]) == len(table):
            return replace(self, nodes=nodes)
        if twins := table.twins_in(self.nodes.get(node_type, NodeTable())):
            warn(f"Type {node_type!r} has the id {twins[0]!r}, and now also {twins[1]!r}, which is another node.")
        layers = {name: x.grown(len(table)) if x.node_type == node_type else x for name, x in self.layers.items()}
        links = {(a, b): padded(old, (len(nodes[a]), len(nodes[b]))) for (a, b), old in self.links.items()}
        return Store(nodes, layers, links)

    def with_layer(self, name: str, layer: Layer) -> "Store":
        return replace(self, layers={**self.layers, name: layer})

    def with_links(self, left: str, right: str, matrix: Matrix) -> "Store":
        """The store with these links too. A pair that is linked already keeps the greater weight."""
        if left == right:
            raise InputError(f"Links join two node types, but both are {left!r}. Use a layer for one type.")
        if (right, left) in self.links:
            left, right, matrix = right, left, Matrix(matrix.T)
        if (left, right) in self.links:
            matrix = self.links[left, right].maximum(matrix)
        return replace(self, links={**self.links, (left, right): matrix.sorted_indices()})

    def take(self, kept: Mapping[str, Ints]) -> "Store":
        """The given nodes of the given types, with the edges and links among them."""
        nodes = {name: self.nodes[name].take(positions) for name, positions in kept.items()}
        layers = {name: x.take(kept[x.node_type]) for name, x in self.layers.items() if x.node_type in kept}
        links = {(a, b): old[kept[a]][:, kept[b]].sorted_indices() for (a, b), old in self.links_among(kept).items()}
        return Store(nodes, layers, links)


@dataclass(frozen=True)
class NetworkData:
    """All that a `MultilayerNetwork` is, for the readers, writers and figures below it."""

    store: Store
    name: str | None
    credit: str | None
    report: ReadReport | None
