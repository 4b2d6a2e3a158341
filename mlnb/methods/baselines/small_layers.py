"""The baselines' other input: members in many small layers, each of which is a clique.

There may be tens of thousands of such layers, so none is ever written out as a graph of its own.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.cliques import CliqueLayers, linked_cliques
from mlnb.algorithms.detectors import Detector
from mlnb.algorithms.multiplex_input import MultiplexInput, prepare_multiplex
from mlnb.algorithms.partitions import partition_of
from mlnb.core.errors import InputError
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Floats, Ints, Matrix, by_label, entry_rows, masked, row_blocks
from mlnb.core.memberships import relabel_by_size
from mlnb.core.multiplex import MAX_GROUP_EDGES
from mlnb.core.progress import report
from mlnb.core.store import Store
from mlnb.core.threads import interruptibly
from mlnb.measures.cover import Cover
from mlnb.text.layer_types import evident_pair, layers_of_members, linked_pair

PAIRS_A_BLOCK = 4_000_000


@dataclass(frozen=True, eq=False)
class SmallLayers:
    store: Store
    cliques: CliqueLayers

    @cached_property
    def used(self) -> Ints:
        """The layers of two or more members. The others have no edge."""
        return np.flatnonzero(self.cliques.matrix.sum(axis=0) > 1)

    @cached_property
    def matrix(self) -> Matrix:
        """Nodes in order of id, by the layers that are used."""
        return self.cliques.matrix[:, self.used].sorted_indices()

    @cached_property
    def sizes(self) -> Floats:
        return self.matrix.sum(axis=0)

    @property
    def edge_count(self) -> int:
        return int(self.sizes @ (self.sizes - 1)) // 2

    def union(self, weights: Any = 1) -> Matrix:
        """The symmetric graph in which a pair has the sum of the `weights` of the layers that hold both."""
        weighted, blocks = Matrix(sparse.diags_array(weights * np.ones(len(self.used))) @ self.matrix.T), []
        for rows in row_blocks(self.matrix @ self.sizes, PAIRS_A_BLOCK):
            report("Joining the members of each layer", rows.start / self.matrix.shape[0])
            block = Matrix(self.matrix[rows] @ weighted).sorted_indices()
            blocks.append(masked(block, entry_rows(block) + rows.start != block.indices))
        return sparse.vstack(blocks, format="csr")

    def labelled(self, labels: Ints, method: str) -> "SmallLayersCover":
        """From a label for each node."""
        id_rank = self.store.nodes[self.cliques.node_type].id_rank
        return SmallLayersCover(self, by_label(relabel_by_size(labels)[id_rank]), method)

    def detect(
        self, graph: Matrix, detector: Detector, seed: int, method: str, resolution: float
    ) -> "SmallLayersCover":
        report("Detecting communities", 0.8)
        table = self.store.nodes[self.cliques.node_type]
        layer = EdgeLayer(self.cliques.node_type, None, graph).take(table.id_rank)
        found = partition_of(layer, table, detector, seed, method, resolution)
        return SmallLayersCover(self, found.members, method, layer)


class SmallLayersCover(Cover):
    def __init__(self, small: SmallLayers, members: Matrix, method: str, layer: EdgeLayer | None = None) -> None:
        super().__init__(small.store, [], {small.cliques.node_type: members}, method)
        self.small, self.table, self._layer = small, small.store.nodes[small.cliques.node_type], layer

    @property
    def layer(self) -> EdgeLayer:
        """The graph that a detector was given, or else the plain union of the layers."""
        given = self._layer
        return given or EdgeLayer(self.small.cliques.node_type, None, self.small.union()).take(self.table.id_rank)

    @property
    def given_graph(self) -> Matrix | None:
        return None if self._layer is None else self._layer.matrix

    def modularity(self) -> float:
        """On the union of the layers, as for a multiplex."""
        small = self.small
        held = by_label(self.labels[small.cliques.node_type][self.table.by_id]) @ small.matrix
        shares = held @ (small.sizes - 1) / (2 * small.edge_count)
        return float(held.data @ (held.data - 1) / (2 * small.edge_count) - shares @ shares)


def prepare_input(store: Store, layers: Any, members: str | None, **uses: bool) -> MultiplexInput | SmallLayers:
    """`uses` is as in `prepare_multiplex`. Layers of edges come before links."""
    report("Reading the layers", 0)
    pair = linked_pair(store, members, layers, prefers_links=False)
    if pair is None:
        return interruptibly(partial(prepare_multiplex, store, _layers_of_edges(store, members, layers), **uses))
    small = SmallLayers(store, linked_cliques(store, *pair))
    if not small.edge_count:
        raise InputError(f"No node of type {pair[1]!r} is linked to two of {pair[0]!r}, so there are no edges.")
    if small.edge_count > MAX_GROUP_EDGES:
        largest = small.cliques.names[small.used[small.sizes.argmax()]]
        raise InputError(
            f"The layers of type {pair[1]!r} stand for {small.edge_count:,} edges, and this method writes out at most "
            f"{MAX_GROUP_EDGES:,}. Leave out the largest, such as {largest!r:.80}, or use detect or abacus, which need "
            "no edges."
        )
    return small


def _layers_of_edges(store: Store, members: str | None, layers: Any) -> list[str]:
    try:
        return layers_of_members(store, members, layers)
    except InputError as error:
        if layers is not None or (pair := evident_pair(store)) is None:
            raise
        raise InputError(f"{error} Or take each {pair[1]} as a small layer, with layers={pair[1]!r}.") from None
