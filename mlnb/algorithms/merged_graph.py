"""Communities of one graph of all edges and links, in which layers and types are forgotten."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from mlnb.algorithms.detectors import detect_labels
from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Ints, Matrix
from mlnb.core.memberships import members_of, relabel_by_size
from mlnb.core.progress import report
from mlnb.core.store import Store
from mlnb.measures.cover import Cover

MAX_CLIQUE_EDGES = 2_000_000


def merged_graph_cover(store: Store, layers: list[str], detector: str, seed: int, resolution: float = 1) -> Cover:
    key = ("type_independent", frozenset(layers), detector, seed, resolution)
    members = store.memo.get(key, lambda: _detect(store, sorted(layers), detector, seed, resolution))
    return Cover(store, layers, {kind: members[kind] for kind in store.types_of(layers)}, "type_independent")


def _detect(store: Store, layers: list[str], detector: str, seed: int, resolution: float) -> dict[str, Matrix]:
    report("Detecting communities on the merged graph", 0)
    places = store.global_indices(store.types_of(layers))
    units = _units(store, _large_groups(store, layers), places)
    graph = store.weights_between(layers, members_of(units, places))
    # Detectors count a self-loop at both its ends.
    graph = Matrix(graph - sparse.diags_array(graph.diagonal() / 2, shape=graph.shape))
    graph.eliminate_zeros()
    return members_of(relabel_by_size(detect_labels(graph, detector, seed, resolution)[units]), places)


def _large_groups(store: Store, layers: list[str]) -> dict[str, Ints]:
    """By layer, each node's group if that group is too large to write out, else -1."""
    labels = {name: layer.labels for name in layers if isinstance(layer := store.layers[name], GroupLayer)}
    sizes = {name: np.bincount(of_layer + 1, minlength=1)[1:] for name, of_layer in labels.items()}
    rising = np.sort(np.concatenate([np.empty(0, int), *sizes.values()]))
    too_large = rising[np.cumsum(rising * (rising - 1) // 2) > MAX_CLIQUE_EDGES]
    if not len(too_large):
        return {}
    large = {name: np.flatnonzero(of_groups >= too_large[0]) for name, of_groups in sizes.items()}
    return {name: np.where(np.isin(of_layer, large[name]), of_layer, -1) for name, of_layer in labels.items()}


def _units(store: Store, large: Mapping[str, Ints], places: Mapping[str, Ints]) -> Ints:
    """A label for each node that it shares with those that are in exactly the same large groups."""
    signatures = np.full((sum(map(len, places.values())), len(large) + 1), -1)
    for column, (name, groups) in enumerate(large.items()):
        signatures[places[store.layers[name].node_type], column] = groups
    free = (signatures < 0).all(axis=1)
    signatures[free, -1] = np.flatnonzero(free)
    return relabel_by_size(np.unique(signatures, axis=0, return_inverse=True)[1].ravel())
