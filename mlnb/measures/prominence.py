"""Which members stand for a community."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mlnb.core.matrices import Floats, Ints, entry_rows, pattern, values_at
from mlnb.core.memberships import Members
from mlnb.core.store import Store


@dataclass(frozen=True)
class Ranking:
    """The memberships of one node type, by community and then most prominent first."""

    starts: Ints
    nodes: Ints
    links: Floats
    edges: Floats

    def rows(self, community: int) -> slice:
        return slice(self.starts[community], self.starts[community + 1])


def rank_members(store: Store, layers: Sequence[str], members: Members, node_type: str) -> Ranking:
    """Rank by links to the community's other node types, then links in all, then edges inside, then id."""
    matrix, table = members[node_type], store.nodes[node_type]
    communities, nodes = entry_rows(matrix), matrix.indices
    links, edges, all_links = np.zeros(matrix.nnz), np.zeros(matrix.nnz), np.zeros(len(table))
    for other in store.linked_types(node_type):
        linked = pattern(store.link_matrix(other, node_type))
        all_links += linked.sum(axis=0)
        if other in members:
            links += values_at(members[other] @ linked, communities, nodes)
    for name in store.layers_over(node_type, layers):
        edges += store.layers[name].degrees_inside(matrix)
    order = np.lexsort((table.id_rank[nodes], -edges, -all_links[nodes], -links, communities))
    return Ranking(matrix.indptr, nodes[order], links[order], edges[order])
