"""Layers and links as slices of one graph over all node types."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Ints, Matrix, entry_rows, from_entries
from mlnb.core.multiplex import Multiplex
from mlnb.core.store import Store

# A member of a larger group is joined to so many others, drawn at random, in place of all.
GROUP_DEGREE = 20


@dataclass(frozen=True)
class Slices:
    names: list[str]
    # Layers over one node type vie for weight, and so do the link sets. No type loses its only layer to another's.
    rivals: Ints
    graph: Multiplex
    places: dict[str, Ints]  # by node type, each node's number in the graph
    sampled: list[str]  # the layers whose groups were too large to write out


def slices_of(store: Store, layers: list[str], types: list[str], rng: np.random.Generator) -> Slices | None:
    """In order of name and id, so that the order of the input has no effect. None if there is no tie."""
    places, size = store.global_indices(types), sum(len(store.nodes[kind]) for kind in types)

    def placed(matrix: Matrix, left: str, right: str) -> Matrix:
        return from_entries(places[left][entry_rows(matrix)], places[right][matrix.indices], matrix.data, (size, size))

    names, rivals, matrices, sampled = [], [], [], []
    for name in sorted(name for name in layers if store.layers[name].edge_count):
        layer, table = store.layers[name], store.nodes[store.layers[name].node_type]
        if isinstance(layer, GroupLayer) and layer.degrees().max() > GROUP_DEGREE:
            matrix = _sparsify_groups(layer.labels, table.by_id, rng)
            sampled.append(name)
        else:
            matrix = layer.adjacency()
        names.append(name)
        rivals.append(sorted(types).index(layer.node_type))
        matrices.append(placed(matrix, layer.node_type, layer.node_type))
    for left, right in sorted(sorted(pair) for pair, links in store.links_among(types).items() if links.nnz):
        one_way = placed(store.link_matrix(left, right), left, right)
        names.append(f"{left} – {right} links")
        rivals.append(len(types))
        matrices.append(Matrix(one_way + one_way.T))
    return Slices(names, np.array(rivals), Multiplex(matrices), places, sampled) if matrices else None


def _sparsify_groups(labels: Ints, by_id: Ints, rng: np.random.Generator) -> Matrix:
    """Small groups whole; for a large one, several rings through its members in random orders."""
    sizes = np.bincount(labels + 1)[labels + 1]
    is_large = (labels >= 0) & (sizes > GROUP_DEGREE + 1)
    whole = GroupLayer("", None, np.where(is_large, -1, labels), ()).adjacency()
    members, rings = by_id[is_large[by_id]], []
    for _ in range(GROUP_DEGREE // 2):
        ring = rng.permutation(members)
        ring = ring[np.argsort(labels[ring], kind="stable")]
        firsts = np.searchsorted(labels[ring], labels[ring])
        following = ring[firsts + (np.arange(len(ring)) - firsts + 1) % sizes[ring]]
        rings.append(from_entries(ring, following, 1, whole.shape))
    one_way = sum(rings, sparse.csr_array(whole.shape))
    return Matrix(whole + one_way + one_way.T)
