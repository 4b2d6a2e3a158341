"""The communities of one layer: detected once and kept with the layer, or given by the user."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mlnb.errors import InputError, check_whole
from mlnb.measures.membership import largest_first, with_singletons
from mlnb.methods.detectors import Detector, call_detector, check_detector, detect_labels
from mlnb.network.conversions import matrix_graph
from mlnb.network.grouping import by_value
from mlnb.network.layers import GroupLayer, Layer
from mlnb.network.matrices import Floats, Ints, Matrix, entry_rows, from_entries, from_rows, indicator, row_of
from mlnb.network.model import MultilayerNetwork, store_of
from mlnb.network.nodes import NodeTable
from mlnb.network.store import Store
from mlnb.results import Communities


@dataclass(frozen=True, eq=False)
class Partition:
    """A layer's communities, which may overlap, and their statistics. Edges are counted, not weighed."""

    layer: Layer
    members: Matrix  # communities by nodes

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.members.indptr).astype(np.int64)

    @cached_property
    def edges(self) -> Floats:
        return np.bincount(entry_rows(self.members), self._degrees, len(self.sizes)) / 2

    @cached_property
    def densities(self) -> Floats:
        return self.edges / np.maximum(self.sizes * (self.sizes - 1) / 2, 1)

    @cached_property
    def hubs(self) -> Matrix:
        """The members whose degree inside their community is at least its mean."""
        communities = entry_rows(self.members)
        is_hub = self._degrees * self.sizes[communities] >= 2 * self.edges[communities]
        return from_entries(communities[is_hub], self.members.indices[is_hub], 1, self.members.shape)

    @cached_property
    def _degrees(self) -> Floats:
        return self.layer.degrees_inside(self.members)

    def id_lists(self, table: NodeTable) -> list[list[Hashable]]:
        rows = (row_of(self.members, community) for community in range(len(self.sizes)))
        return [[table.ids[node] for node in row[np.argsort(table.id_rank[row])]] for row in rows]


def layer_communities(
    net: MultilayerNetwork, layer: str, *, detector: Detector = "leiden", seed: int = 0
) -> Communities:
    """The communities of one layer, largest first. They are computed once, and `k_communities` reuses them.

    Parameters
    ----------
    detector
        ``"leiden"``, ``"louvain"``, ``"multilevel"``, ``"infomap"``, ``"label_propagation"``, or a function
        that takes a networkx graph and returns sets of ids or a label by id. A layer that is stored as
        groups needs no detector: its groups are its communities.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("chess", [(1, 2), (2, 3), (4, 5)])
    >>> list(mlnb.layer_communities(net, "chess"))
    [{'node': {1, 2, 3}}, {'node': {4, 5}}]
    """
    partition = detected_partition(store_of(net), layer, detector, check_whole("seed", seed, least=0))
    params = {"layer": layer, "detector": detector, "seed": seed}
    return Communities(net, [layer], {partition.layer.node_type: partition.members}, "layer_communities", params)


def detected_partition(store: Store, name: str, detector: Detector, seed: int) -> Partition:
    layer = store.layer(name)
    table = store.nodes[layer.node_type]
    check_detector(detector)

    def detect() -> Partition:
        order = table.by_id
        if isinstance(layer, GroupLayer):
            labels = largest_first(with_singletons({name: layer.labels[order]})[name])
        elif isinstance(detector, str):
            labels = detect_labels(layer.take(order).adjacency(), detector, seed)
        else:
            graph = matrix_graph(layer.take(order).adjacency(), [table.ids[node] for node in order])
            rows = _read_groups(call_detector(detector, graph, seed), table, f"The detector's answer for {name!r}")
            rows.sort(key=lambda row: (-len(row), sorted(table.id_rank[row].tolist())))
            return Partition(layer, from_rows(rows, len(table)))
        return Partition(layer, Matrix(indicator(labels[table.id_rank]).T))

    return layer.memo.get("groups" if isinstance(layer, GroupLayer) else (detector, seed), detect)


def given_partition(store: Store, name: str, groups: Any) -> Partition:
    """The user's own communities, numbered as they come."""
    layer, where = store.layer(name), f"The partition of {name!r}"
    table = store.nodes[layer.node_type]
    if isinstance(groups, Communities):
        if layer.node_type not in groups._members:
            raise InputError(f"{where}: that result has no nodes of type {layer.node_type!r}.")
        groups = [community[layer.node_type] for community in groups]
    return Partition(layer, from_rows(_read_groups(groups, table, where), len(table)))


def _read_groups(groups: Any, table: NodeTable, where: str) -> list[Ints]:
    """Each group's distinct positions, from collections of ids or from a label by id."""
    if isinstance(groups, Mapping | pd.Series):
        if any(isinstance(value, list | set | frozenset) for _, value in groups.items()):
            raise InputError(f"{where}: give one label for each id, or a list of sets of ids.")
        labels = by_value(table.aligned(groups, where).iloc[table.by_id], where)[0][table.id_rank]
        members = Matrix(indicator(labels).T)
        rows = [row_of(members, group) for group in range(members.shape[0])]
        return sorted(rows, key=lambda row: -len(row))
    if isinstance(groups, str) or not isinstance(groups, Iterable):
        raise InputError(f"{where}: expected a list of sets of ids, or a label by id; got {groups!r:.60}.")
    rows = []
    for group in groups:
        if isinstance(group, str) or not isinstance(group, Iterable):
            raise InputError(f"{where}: each community must be a set or list of ids; got {group!r:.60}.")
        rows.append(np.unique(table.locate(group, where)))
    if isinstance(groups, set | frozenset):  # has no order of its own to keep
        rows.sort(key=lambda row: (-len(row), sorted(table.id_rank[row].tolist())))
    return rows
