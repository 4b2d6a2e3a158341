"""Nodes in many small layers that are cliques: the nodes of a linked type, or the communities of a multiplex."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.algorithms.detectors import Detector, check_resolution, resolution_param
from mlnb.algorithms.layer_choice import positive_layers
from mlnb.algorithms.layer_partitions import layer_partitions
from mlnb.core.errors import InputError
from mlnb.core.matrices import Matrix, pattern
from mlnb.core.nodes import id_index
from mlnb.core.store import Store
from mlnb.core.wording import listing

LINKS_A_UNIT = 1000


@dataclass(frozen=True, eq=False)
class CliqueLayers:
    """Nodes and cliques are in order of id, so that the order of input rows has no effect."""

    node_type: str
    layer_type: str | None  # None for a multiplex
    matrix: Matrix  # nodes by cliques
    ids: pd.Index  # in a multiplex, pairs of a layer's name and a community's number
    names: list[str]
    params: dict[str, Any]

    def usual_budget(self, least: int) -> int:
        """For the search of patterns, in millions of steps."""
        return max(least, self.matrix.nnz // LINKS_A_UNIT)


def linked_cliques(store: Store, members: str, layers: str) -> CliqueLayers:
    """Each node of the type `layers` is a clique of the `members` that are linked to it."""
    links, table = store.link_matrix(members, layers), store.nodes[layers]
    if not links.nnz:
        raise InputError(f"There are no links between {members!r} and {layers!r}. Add them with add_links.")
    matrix = pattern(links[store.nodes[members].by_id][:, table.by_id].sorted_indices())
    names, params = [table.names[layer] for layer in table.by_id], {"members": members, "layers": layers}
    return CliqueLayers(members, layers, matrix, table.index[table.by_id], names, params)


def community_cliques(
    store: Store, layers: list[str], detector: Detector, seed: int, resolution: float
) -> CliqueLayers:
    """Each community of two or more nodes in a positive layer is a clique."""
    layers, resolution = positive_layers(store, layers), check_resolution(resolution, detector)
    ids, parts, ordered = [], [], sorted(layers)
    for name, partition in zip(ordered, layer_partitions(store, ordered, detector, seed, resolution), strict=True):
        numbers = np.flatnonzero(partition.sizes > 1)
        ids += [(name, number) for number in numbers.tolist()]
        parts.append(partition.members[numbers])
    if not ids:
        raise InputError(f"There are no edges in {listing(layers)}, so no communities to find.")
    node_type = store.layers[layers[0]].node_type
    matrix = Matrix(sparse.vstack(parts, format="csr").T)[store.nodes[node_type].by_id].sorted_indices()
    params = {"layers": layers, "detector": detector, **resolution_param(resolution), "seed": seed}
    return CliqueLayers(node_type, None, matrix, id_index(ids), [f"{name} #{number}" for name, number in ids], params)
