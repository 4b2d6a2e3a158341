"""The result of a baseline on many small layers."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mlnb.algorithms.cliques import linked_cliques
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import matrix_graph
from mlnb.core.store import Store
from mlnb.io.archive.codec import State
from mlnb.methods.baselines.small_layers import SmallLayers, SmallLayersCover
from mlnb.model.multiplex_results import GraphCommunities
from mlnb.model.network import MultilayerNetwork

if TYPE_CHECKING:
    import networkx as nx


class SmallLayersCommunities(GraphCommunities):
    """It has no layer of edges in the network, and keeps the node types that its layers came from instead."""

    _kind = "small_layers"
    _cover: SmallLayersCover  # type: ignore[assignment]

    @cached_property
    def graph(self) -> "nx.Graph":
        return matrix_graph(self._cover.layer.matrix, self._cover.table.ids)

    def _state(self) -> State:
        return {**super(GraphCommunities, self)._state(), "graph": self._cover.given_graph}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> SmallLayersCover:  # type: ignore[override]
        members, graph = state["params"]["members"], state["graph"]
        small = SmallLayers(store, linked_cliques(store, members, state["params"]["layers"]))
        layer = None if graph is None else EdgeLayer(members, None, graph)
        return SmallLayersCover(small, state["members"][members], state["method"], layer)


def small_layers_result(
    net: MultilayerNetwork, cover: SmallLayersCover, params: Mapping[str, Any], notes: Sequence[str] = ()
) -> SmallLayersCommunities:
    return SmallLayersCommunities(net, cover, {**cover.small.cliques.params, **params}, notes)
