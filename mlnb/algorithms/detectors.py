"""Community detection on one graph."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.libraries import EdgeList, igraph_labels, infomap_states, leidenalg_labels, louvain_labels
from mlnb.algorithms.licod import LicodOptions, best_licod_run
from mlnb.core.errors import InputError, check_choice, check_number
from mlnb.core.matrices import Ints, Matrix
from mlnb.core.memberships import relabel_by_size
from mlnb.core.multiplex import Multiplex
from mlnb.core.processes import in_worker
from mlnb.core.wording import as_code, listing

Detector = str | Callable[..., Any]

DETECTORS = ("leiden", "louvain", "multilevel", "infomap", "label_propagation", "licod", "components")
WITH_RESOLUTION, WITH_DIRECTION = ("leiden", "louvain", "multilevel"), ("leiden", "infomap")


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
        labels[active] = len(labels) + _run(core.sorted_indices(), detector, seed, resolution, directed)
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


def edge_list(adjacency: Matrix, *, directed: bool = False) -> EdgeList:
    """The edges of a matrix that is symmetric unless it is `directed`."""
    edges = adjacency.tocoo() if directed else sparse.triu(adjacency, format="coo")
    return EdgeList(adjacency.shape[0], edges.row, edges.col, edges.data, directed)


def _run(adjacency: Matrix, detector: str, seed: int, resolution: float, directed: bool) -> Ints:
    if detector == "licod":
        return best_licod_run(Multiplex([adjacency]), LicodOptions()).labels
    if detector == "louvain":
        return in_worker(louvain_labels, edge_list(adjacency), resolution, seed)
    if not directed:
        return in_worker(igraph_labels, edge_list(adjacency), detector, resolution, seed)
    if detector == "leiden":  # igraph's own takes no direction before its release 1.0
        scaled = edge_list(adjacency * (adjacency.nnz / adjacency.sum()), directed=True)
        return in_worker(leidenalg_labels, [scaled], resolution, seed)
    # By the infomap package, so that the walk is that of `multilayer_infomap`.
    edges = adjacency.tocoo()
    links, options = np.column_stack([edges.row, edges.col, edges.data]), {"flow_model": "directed", "num_trials": 3}
    states = in_worker(infomap_states, links, seed, options)[0]
    return states[np.argsort(states[:, 1]), 2]
