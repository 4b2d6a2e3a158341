"""What every multiplex method does first and last: choose its layers, and turn labels into communities."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from mlnb.core.errors import InputError
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Ints, Matrix, by_label
from mlnb.core.memberships import Members, relabel_by_size
from mlnb.core.multiplex import Multiplex, multiplex_layers, multiplex_of
from mlnb.core.nodes import NodeTable
from mlnb.core.wording import listing
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork, store_of


@dataclass(frozen=True)
class MultiplexInput:
    net: MultilayerNetwork
    chosen: list[str]
    layers: list[str]  # the chosen ones that have edges, in order of name, so that their order has no effect
    node_type: str
    table: NodeTable
    multiplex: Multiplex

    @property
    def notes(self) -> list[str]:
        empty = [name for name in self.chosen if name not in self.layers]
        return [f"Left out for having no edges: {listing(empty)}."] if empty else []

    def members(self, labels: Ints) -> Members:
        """Communities, largest first, from a label for each node of the multiplex."""
        return {self.node_type: by_label(relabel_by_size(labels)[self.table.id_rank])}

    def layer(self, graph: Matrix) -> EdgeLayer:
        """A graph on the multiplex's nodes as a layer of the network."""
        return EdgeLayer(self.node_type, None, graph).take(self.table.id_rank)

    def result(self, labels: Ints, method: str, params: Mapping[str, Any]) -> Communities:
        params = {"layers": self.chosen, **params}
        return Communities(self.net, self.chosen, self.members(labels), method, params, self.notes)


def prepare_multiplex(net: MultilayerNetwork, layers: Iterable[str] | None) -> MultiplexInput:
    store = store_of(net)
    chosen = multiplex_layers(store, layers)
    used = sorted(name for name in chosen if store.layers[name].edge_count)
    if not used:
        raise InputError(f"There are no edges in {listing(chosen)}, so no communities to find.")
    node_type = store.layers[used[0]].node_type
    return MultiplexInput(net, chosen, used, node_type, store.nodes[node_type], multiplex_of(store, used))
