"""The communities of one layer: detected once and kept with the layer, or given by the user."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mlnb.algorithms.detectors import (
    Detector,
    call_detector,
    check_detector,
    detect_labels,
    has_resolution,
    uses_direction,
)
from mlnb.core.layers import GroupLayer, Layer
from mlnb.core.matrices import Floats, Ints, Matrix, by_label, entry_rows, from_entries, matrix_graph, row_of
from mlnb.core.memberships import fill_singletons, relabel_by_size
from mlnb.core.nodes import NodeTable
from mlnb.core.store import Store
from mlnb.measures.groups import read_groups, sort_by_size


@dataclass(frozen=True, eq=False)
class Partition:
    """A layer's communities, which may overlap, and their statistics. Edges are counted, not weighed."""

    layer: Layer
    members: Matrix  # communities by nodes
    names: list[str] | None = None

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


def detected_partition(
    store: Store, name: str, detector: Detector, seed: int, resolution: float = 1, *, directed: bool = False
) -> Partition:
    layer = store.layer(name)
    return partition_of(layer, store.nodes[layer.node_type], detector, seed, name, resolution, directed=directed)


def partition_of(
    layer: Layer,
    table: NodeTable,
    detector: Detector,
    seed: int,
    name: str,
    resolution: float = 1,
    *,
    directed: bool = False,
) -> Partition:
    """The resolution, and the layer's direction if `directed`, count as far as the detector can use them."""
    check_detector(detector)
    resolution = resolution if has_resolution(detector) else 1
    directed = directed and layer.is_directed and uses_direction(detector)

    def detect() -> Partition:
        order = table.by_id
        if isinstance(layer, GroupLayer):
            labels = relabel_by_size(fill_singletons(layer.labels[order]))
        elif isinstance(detector, str):
            ordered = layer.take(order)
            matrix = ordered.directed_adjacency() if directed else ordered.adjacency()
            labels = detect_labels(matrix, detector, seed, resolution, directed=directed)
        else:
            graph = matrix_graph(layer.take(order).adjacency(), [table.ids[node] for node in order])
            answer = call_detector(detector, graph, seed, resolution)
            if isinstance(answer, list | np.ndarray) and len(answer) == len(graph) and np.isscalar(answer[0]):
                answer = dict(zip(graph, answer, strict=True))  # a label for each node, in the graph's order
            found = read_groups({layer.node_type: table}, answer, f"The detector's answer for {name!r}")
            return Partition(layer, sort_by_size(found.members[layer.node_type], table))
        return Partition(layer, by_label(labels[table.id_rank]))

    return layer.memo.get("groups" if isinstance(layer, GroupLayer) else (detector, seed, resolution, directed), detect)


def given_partition(store: Store, name: str, groups: Any) -> Partition:
    """The user's own communities, with their numbers and names."""
    layer = store.layer(name)
    given = read_groups({layer.node_type: store.nodes[layer.node_type]}, groups, f"The partition of {name!r}")
    return Partition(layer, given.members[layer.node_type], given.names)
