"""All the layers and link sets of a run as one list of weighted ties."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from mlnb.core.matrices import Ints, Matrix, entry_rows, from_entries
from mlnb.core.multiplex import check_group_edges
from mlnb.core.progress import report
from mlnb.core.store import Store

Relation = str | tuple[str, str]  # a layer's name, or a pair of linked node types


@dataclass(frozen=True)
class Ties:
    """Nodes are numbered as in `Store.global_indices`."""

    shares: Matrix  # of all the weight, with each tie once, above the diagonal
    spans: Sequence[slice]  # the nodes of each type
    entropy: float  # of the relations, weighted: the cross-entropy that a perfect fit would have

    @cached_property
    def graph(self) -> Matrix:
        return Matrix(self.shares + self.shares.T)

    @cached_property
    def tied(self) -> Ints:
        """The nodes that have a tie."""
        return np.flatnonzero(np.diff(self.graph.indptr))


def gather_ties(store: Store, places: Mapping[str, Ints], weights: Mapping[Relation, float]) -> Ties:
    """Each relation is scaled to its share of the weights. Those over the same types have one model, so they add up."""
    check_group_edges(store, [name for name in weights if isinstance(name, str)])
    size, total = sum(map(len, places.values())), sum(weights.values())
    shares, entropy = Matrix((size, size)), 0.0
    for relation in sorted(weights, key=lambda x: (x,) if isinstance(x, str) else tuple(sorted(x))):
        report("Gathering the ties", 0)
        if isinstance(relation, str):
            layer = store.layers[relation]
            matrix, types, cells = Matrix(sparse.triu(layer.adjacency(), k=1)), (layer.node_type,) * 2, 2
        else:
            matrix, types, cells = store.links[relation], relation, 1
        ends = places[types[0]][entry_rows(matrix)], places[types[1]][matrix.indices]
        own = from_entries(np.minimum(*ends), np.maximum(*ends), matrix.data / matrix.data.max(), (size, size))
        own.eliminate_zeros()
        own.data /= own.data.sum()
        # An edge fills two cells of its layer's symmetric matrix, each with half its share.
        entropy -= weights[relation] / total * float(own.data @ np.log(own.data / cells))
        shares = shares + weights[relation] / total * own
    spans = [slice(at.min(), at.max() + 1) for at in places.values() if len(at)]
    return Ties(Matrix(shares).sorted_indices(), spans, entropy)


def tie_count(store: Store, relation: Relation) -> int:
    return store.layers[relation].edge_count if isinstance(relation, str) else store.links[relation].nnz


def node_types_of(store: Store, relations: Sequence[Relation]) -> list[str]:
    used = {kind for x in relations for kind in ([store.layers[x].node_type] if isinstance(x, str) else x)}
    return [kind for kind in store.nodes if kind in used]
