"""The results of methods that work on one multiplex."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mlnb.algorithms.multiplex_input import GraphCover, MultiplexInput, prepare_multiplex
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Ints, matrix_graph
from mlnb.core.store import Store
from mlnb.io.archive.codec import State
from mlnb.measures.cover import Cover
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork

if TYPE_CHECKING:
    import networkx as nx


class GraphCommunities(Communities):
    """A `Communities` with the `graph` on which they were detected."""

    _kind = "graph"
    _cover: GraphCover

    @cached_property
    def graph(self) -> "nx.Graph":
        """The weighted graph that the detector was given, without any negative ties. It may be a DiGraph."""
        layer = self._cover.layer
        return matrix_graph(layer.directed_adjacency(), self._cover.prepared.table.ids, directed=layer.is_directed)

    def _state(self) -> State:
        layer = self._cover.layer
        return {**super()._state(), "graph": layer.matrix, **({"arcs": layer.arcs} if layer.is_directed else {})}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> GraphCover:
        prepared = prepare_multiplex(store, state["layers"], signed=True)
        layer = EdgeLayer(prepared.node_type, None, state["graph"], state.get("arcs"))
        return GraphCover(prepared, layer, state["members"], state["method"])


def multiplex_result(
    net: MultilayerNetwork, prepared: MultiplexInput, labels: Ints, method: str, params: Mapping[str, Any]
) -> Communities:
    """A result from a label for each node of the multiplex."""
    cover = Cover(prepared.store, prepared.chosen, prepared.members(labels), method)
    return Communities(net, cover, {"layers": prepared.chosen, **params}, prepared.notes)
