"""Community detection on one graph."""

import inspect
import random
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.licod import LicodOptions, best_licod_run
from mlnb.core.errors import check_choice
from mlnb.core.matrices import Ints, Matrix, matrix_graph
from mlnb.core.memberships import relabel_by_size
from mlnb.core.multiplex import Multiplex

Detector = str | Callable[..., Any]

_ON_IGRAPH: dict[str, Callable[[Any], Any]] = {
    "leiden": lambda graph: graph.community_leiden("modularity", weights="weight", n_iterations=2),
    "multilevel": lambda graph: graph.community_multilevel(weights="weight"),
    "infomap": lambda graph: graph.community_infomap(edge_weights="weight", trials=3),
    "label_propagation": lambda graph: graph.community_label_propagation(weights="weight"),
    "components": lambda graph: graph.connected_components(),
}
DETECTORS = ("leiden", "louvain", "multilevel", "infomap", "label_propagation", "licod", "components")
_igraph_random = threading.Lock()


def check_detector(detector: Detector) -> None:
    if not callable(detector):
        check_choice("detector", detector, DETECTORS)


def detect_labels(adjacency: Matrix, detector: str, seed: int) -> Ints:
    """A label for each node of a symmetric matrix, largest community first. An isolated node is alone."""
    labels = np.arange(adjacency.shape[0])
    active = np.flatnonzero(np.diff(adjacency.indptr))
    if len(active):
        core = adjacency if len(active) == len(labels) else adjacency[active][:, active]
        labels[active] = len(labels) + np.array(_run(core.sorted_indices(), detector, seed))
    return relabel_by_size(labels)


def call_detector(detector: Callable[..., Any], graph: Any, seed: int) -> Any:
    """Run a user's function, with our seed if it takes one that the user has not fixed."""
    seeded = {}
    with suppress(ValueError):  # some compiled functions have no signature
        for name, parameter in inspect.signature(detector).parameters.items():
            if name in ("seed", "random_state") and parameter.default in (None, parameter.empty):
                seeded[name] = seed
    return detector(graph, **seeded)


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


def as_igraph(adjacency: Matrix) -> Any:
    """A symmetric matrix as an igraph graph whose edges have a weight attribute."""
    import igraph

    upper = sparse.triu(adjacency, format="coo")
    # Views give their numbers one at a time; lists of millions would take a third more memory.
    graph = igraph.Graph(adjacency.shape[0], zip(memoryview(upper.row), memoryview(upper.col), strict=True))
    graph.es["weight"] = upper.data.tolist()
    return graph


def _run(adjacency: Matrix, detector: str, seed: int) -> list[int]:
    size = adjacency.shape[0]
    if detector == "licod":
        return best_licod_run(Multiplex([adjacency]), LicodOptions()).labels.tolist()
    if detector == "louvain":
        from community import community_louvain

        found = community_louvain.best_partition(matrix_graph(adjacency, range(size)), random_state=seed % 2**32)
        return [found[node] for node in range(size)]
    with seeded_igraph(seed):
        return _ON_IGRAPH[detector](as_igraph(adjacency)).membership
