"""Community detection on one graph."""

import inspect
import random
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.licod import LicodOptions, best_licod_run
from mlnb.core.errors import InputError, check_choice, check_number
from mlnb.core.matrices import Ints, Matrix, matrix_graph
from mlnb.core.memberships import relabel_by_size
from mlnb.core.multiplex import Multiplex
from mlnb.core.wording import as_code, listing

Detector = str | Callable[..., Any]

_ON_IGRAPH: dict[str, Callable[[Any, float], Any]] = {
    "leiden": lambda graph, gamma: graph.community_leiden("modularity", "weight", resolution=gamma, n_iterations=2),
    "multilevel": lambda graph, gamma: graph.community_multilevel(weights="weight", resolution=gamma),
    "infomap": lambda graph, _: graph.community_infomap(edge_weights="weight", trials=3),
    "label_propagation": lambda graph, _: graph.community_label_propagation(weights="weight"),
    "components": lambda graph, _: graph.connected_components(),
}
DETECTORS = ("leiden", "louvain", "multilevel", "infomap", "label_propagation", "licod", "components")
WITH_RESOLUTION, WITH_DIRECTION = ("leiden", "louvain", "multilevel"), ("leiden", "infomap")
_igraph_random = threading.Lock()


def check_detector(detector: Detector) -> None:
    if not callable(detector):
        check_choice("detector", detector, DETECTORS)


def has_resolution(detector: Detector) -> bool:
    return detector in WITH_RESOLUTION if isinstance(detector, str) else "resolution" in _parameters(detector)


def uses_direction(detector: Detector) -> bool:
    return isinstance(detector, str) and detector in WITH_DIRECTION


def check_resolution(resolution: Any, *detectors: Detector) -> float:
    """Any but 1 must have an effect on one of the detectors."""
    for detector in detectors:
        check_detector(detector)
    resolution = check_number("resolution", resolution, 0)
    if resolution != 1 and detectors and not any(map(has_resolution, detectors)):
        cure = f"Leave it out, or use one of {listing(WITH_RESOLUTION)}."
        raise InputError(f"The detector {as_code(detectors[0])} has no resolution. {cure}")
    return resolution


def resolution_param(resolution: float) -> dict[str, float]:
    """For a result's `params`, which name the resolution only where it was changed."""
    return {} if resolution == 1 else {"resolution": float(resolution)}


def detect_labels(
    adjacency: Matrix, detector: str, seed: int, resolution: float = 1, *, directed: bool = False
) -> Ints:
    """A label for each node, largest community first. An isolated node is alone.

    The matrix is symmetric, unless it is `directed` and the detector uses direction.
    """
    labels, degrees = np.arange(adjacency.shape[0]), np.diff(adjacency.indptr)
    active = np.flatnonzero(degrees + np.bincount(adjacency.indices, minlength=len(labels)) if directed else degrees)
    if len(active):
        core = adjacency if len(active) == len(labels) else adjacency[active][:, active]
        labels[active] = len(labels) + np.array(_run(core.sorted_indices(), detector, seed, resolution, directed))
    return relabel_by_size(labels)


def call_detector(detector: Callable[..., Any], graph: Any, seed: int, resolution: float = 1) -> Any:
    """Run a user's function, with our seed if it takes one that the user has not fixed."""
    options: dict[str, Any] = resolution_param(resolution)
    for name, parameter in _parameters(detector).items():
        if name in ("seed", "random_state") and parameter.default in (None, parameter.empty):
            options[name] = seed
        elif name == "resolution" and parameter.default is parameter.empty:
            options[name] = resolution
    return detector(graph, **options)


def _parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    with suppress(ValueError):  # some compiled functions have no signature
        return inspect.signature(function).parameters
    return {}


@contextmanager
def seeded_igraph(seed: int) -> Iterator[None]:
    """Seed igraph. It has one generator for the whole process, so threads take turns."""
    import igraph

    with _igraph_random:
        igraph.set_random_number_generator(random.Random(seed))
        try:
            yield
        finally:
            igraph.set_random_number_generator(random)


def as_igraph(adjacency: Matrix, *, directed: bool = False) -> Any:
    """A matrix, symmetric unless it is `directed`, as an igraph graph whose edges have a weight attribute."""
    import igraph

    edges = adjacency.tocoo() if directed else sparse.triu(adjacency, format="coo")
    # Views give their numbers one at a time; lists of millions would take a third more memory.
    graph = igraph.Graph(adjacency.shape[0], zip(memoryview(edges.row), memoryview(edges.col), strict=True), directed)
    graph.es["weight"] = edges.data.tolist()
    return graph


def leidenalg_labels(graphs: list[Any], resolution: float, seed: int) -> list[int]:
    """The partition with the greatest sum of the graphs' modularities, each times its total weight."""
    import leidenalg

    kind, settings = leidenalg.RBConfigurationVertexPartition, {"weights": "weight", "resolution_parameter": resolution}
    return leidenalg.find_partition_multiplex(graphs, kind, seed=seed % 2**31, **settings)[0]


def _directed_infomap(adjacency: Matrix, seed: int) -> list[int]:
    """By the infomap package, so that the walk is that of `multilayer_infomap`."""
    import infomap

    edges, network = adjacency.tocoo(), infomap.Network()
    network.add_links(np.column_stack([edges.row, edges.col, edges.data]))
    options = infomap.Options(two_level=True, flow_model="directed", num_trials=3, seed=seed % 2**31 + 1)
    modules = {node.node_id: node.module_id for node in infomap.run(network, options=options).nodes()}
    return [modules[node] for node in range(adjacency.shape[0])]


def _run(adjacency: Matrix, detector: str, seed: int, resolution: float, directed: bool) -> list[int]:
    size = adjacency.shape[0]
    if detector == "licod":
        return best_licod_run(Multiplex([adjacency]), LicodOptions()).labels.tolist()
    if detector == "louvain":
        from community import community_louvain

        graph = matrix_graph(adjacency, range(size))
        found = community_louvain.best_partition(graph, resolution=resolution, random_state=seed % 2**32)
        return [found[node] for node in range(size)]
    if directed and detector == "leiden":  # igraph's own takes no direction before its release 1.0
        return leidenalg_labels(
            [as_igraph(adjacency * (adjacency.nnz / adjacency.sum()), directed=True)], resolution, seed
        )
    if directed:
        return _directed_infomap(adjacency, seed)
    with seeded_igraph(seed):
        return _ON_IGRAPH[detector](as_igraph(adjacency), resolution).membership
