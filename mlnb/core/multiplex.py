"""Several layers over one node type, lined up edge by edge."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.core.errors import InputError
from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Floats, Ints, Matrix, by_label, from_entries
from mlnb.core.memo import Memo
from mlnb.core.store import Store
from mlnb.core.triangles import triangles_on_edges
from mlnb.core.wording import listing

MAX_GROUP_EDGES = 20_000_000


class Multiplex:
    """The union graph of some symmetric matrices, with each edge's weight in each of them."""

    def __init__(self, matrices: Sequence[Matrix]) -> None:
        self.matrices = list(matrices)
        self.size: int = matrices[0].shape[0]
        self.memo = Memo()
        uppers = [sparse.triu(matrix, k=1, format="coo") for matrix in matrices]
        keys = np.concatenate([upper.row.astype(np.int64) * self.size + upper.col for upper in uppers])
        keys, edges = np.unique(keys, return_inverse=True)
        self.u, self.v = np.divmod(keys, max(self.size, 1))
        layers = np.repeat(np.arange(len(uppers)), [upper.nnz for upper in uppers])
        values = np.concatenate([upper.data for upper in uppers])
        self.weights = from_entries(edges, layers, values, (len(keys), len(uppers)))  # edges by layers

    @cached_property
    def layer_counts(self) -> Ints:
        """In how many layers each edge is."""
        return np.diff(self.weights.indptr)

    @cached_property
    def degrees(self) -> Ints:
        """Each node's degree in the union graph."""
        return np.bincount(np.concatenate([self.u, self.v]), minlength=self.size)

    @cached_property
    def triangle_counts(self) -> Ints:
        """How many triangles of the union graph each edge is in."""
        return triangles_on_edges(self.size, self.u, self.v)

    @cached_property
    def similarities(self) -> Floats:
        """For each edge, the Jaccard index of its ends' neighbourhoods, each of which includes its own node."""
        common = self.triangle_counts
        return (common + 2) / (self.degrees[self.u] + self.degrees[self.v] - common)

    @cached_property
    def union(self) -> Matrix:
        return self.graph(np.ones(len(self.u)))

    def volumes(self, labels: Ints, weights: Matrix) -> Matrix:
        """Communities by layers: the sum of the members' strengths. `weights` is edges by layers."""
        count = int(labels.max()) + 1
        return Matrix(by_label(labels[self.u], count) + by_label(labels[self.v], count)) @ weights

    def graph(self, values: Any) -> Matrix:
        """The symmetric matrix with a value for each edge of the union. An edge of value 0 is left out."""
        kept = values > 0
        upper = from_entries(self.u[kept], self.v[kept], values[kept], (self.size, self.size))
        return Matrix(upper + upper.T)


def multiplex_layers(store: Store, layers: Iterable[str] | None) -> list[str]:
    """Check that the chosen layers, by default all, are over one node type."""
    names = store.layer_names(layers)
    if len(types := store.types_of(names)) > 1:
        by_type = "; ".join(f"{kind!r} has {listing(store.layers_over(kind, names))}" for kind in types)
        raise InputError(f"This needs layers over one node type. Choose them with layers=: {by_type}.")
    return names


def has_too_many_group_edges(store: Store, layers: Iterable[str]) -> bool:
    groups = [layer for name in layers if isinstance(layer := store.layers[name], GroupLayer)]
    return sum(layer.edge_count for layer in groups) > MAX_GROUP_EDGES


def check_group_edges(store: Store, layers: Sequence[str]) -> None:
    if has_too_many_group_edges(store, layers):
        grouped = listing(name for name in layers if isinstance(store.layers[name], GroupLayer))
        raise InputError(
            f"The groups of {grouped} stand for over {MAX_GROUP_EDGES:,} edges, which this method would have to "
            "write out. Leave that layer out, or give it smaller groups."
        )


def multiplex_of(store: Store, layers: Sequence[str]) -> Multiplex:
    """The multiplex of checked layers, with its nodes in order of id."""
    check_group_edges(store, layers)
    order = store.nodes[store.layers[layers[0]].node_type].by_id
    adjacencies = (store.layers[name].take(order).adjacency() for name in layers)
    return store.memo.get(("multiplex", *layers), lambda: Multiplex(list(adjacencies)))


def explicit_layers(store: Store) -> list[str]:
    """The layers with edges, but for those whose groups stand for too many to write out."""
    return [name for name in store.layers_with_edges() if not has_too_many_group_edges(store, [name])]
