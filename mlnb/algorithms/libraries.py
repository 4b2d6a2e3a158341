"""The calls into igraph, leidenalg, Infomap and python-louvain, all of which are made through `in_worker`.

There they can be stopped, they run side by side, and they leave the user's own random generator for igraph alone.
This module imports nothing but numpy, so that a worker starts quickly.
"""

import importlib
import random
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

_ON_IGRAPH: dict[str, Callable[[Any, float], Any]] = {
    "leiden": lambda graph, gamma: graph.community_leiden("modularity", "weight", resolution=gamma, n_iterations=2),
    "multilevel": lambda graph, gamma: graph.community_multilevel(weights="weight", resolution=gamma),
    "infomap": lambda graph, _: graph.community_infomap(edge_weights="weight", trials=3),
    "label_propagation": lambda graph, _: graph.community_label_propagation(weights="weight"),
    "components": lambda graph, _: graph.connected_components(),
}
_igraph_random = threading.Lock()


class EdgeList(NamedTuple):
    size: int
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    is_directed: bool = False


def as_igraph(edges: EdgeList) -> Any:
    import igraph

    # Views give their numbers one at a time; lists of millions would take a third more memory.
    ends = zip(edges.sources.data, edges.targets.data, strict=True)
    graph = igraph.Graph(edges.size, ends, edges.is_directed)
    graph.es["weight"] = edges.weights.tolist()
    return graph


def igraph_labels(edges: EdgeList, detector: str, resolution: float, seed: int) -> np.ndarray:
    with _seeded_igraph(seed):
        return np.array(_ON_IGRAPH[detector](as_igraph(edges), resolution).membership)


def fruchterman_reingold(edges: EdgeList, rounds: int) -> np.ndarray:
    graph, pulls = as_igraph(edges), "weight" if len(edges.weights) else None
    with _seeded_igraph(0):
        return np.array(graph.layout_fruchterman_reingold(weights=pulls, niter=rounds, grid=False).coords)


def leidenalg_labels(layers: Sequence[EdgeList], resolution: float, seed: int) -> np.ndarray:
    """The partition with the greatest sum of the layers' modularities, each times its total weight."""
    import leidenalg

    kind, settings = leidenalg.RBConfigurationVertexPartition, {"weights": "weight", "resolution_parameter": resolution}
    graphs = [as_igraph(edges) for edges in layers]
    return np.array(leidenalg.find_partition_multiplex(graphs, kind, seed=seed % 2**31, **settings)[0])


def infomap_states(
    links: np.ndarray, seed: int, options: dict[str, Any], state_nodes: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """A row of layer, node and module for each node in each layer, and the flow through each.

    A row of `links` is a source, a target and a weight. If there are layers, the layer comes first. With
    `state_nodes`, the links are between states, and those are their nodes.
    """
    import infomap

    has_layers, options = links.shape[1] == 4, {"two_level": True, "seed": seed % 2**31 + 1, **options}  # seeds from 1
    has_states = has_layers or state_nodes is not None
    is_recent = hasattr(getattr(infomap, "Network", None), "add_multilayer_intra_links")
    # The older way is for the last releases that have wheels for Intel Macs.
    network: Any = infomap.Network() if is_recent else infomap.Infomap(silent=True, **options)
    for state, node in enumerate([] if state_nodes is None else state_nodes.tolist()):
        network.add_state_node(state, node)
    if is_recent:
        (network.add_multilayer_intra_links if has_layers else network.add_links)(links)
        states = infomap.run(network, options=infomap.Options(**options)).nodes(states=has_states)
    else:
        for *ends, weight in links.tolist():
            (network.add_multilayer_intra_link if has_layers else network.add_link)(*map(int, ends), weight)
        network.run()
        states = network.get_nodes(states=has_states)
    rows = np.array([(x.layer_id or 0, x.node_id, x.module_id, x.flow) for x in states]).reshape(-1, 4)
    return rows[:, :3].astype(int), rows[:, 3]


def louvain_labels(edges: EdgeList, resolution: float, seed: int) -> np.ndarray:
    import networkx as nx

    graph = nx.empty_graph(edges.size)
    graph.add_weighted_edges_from(
        zip(*(x.tolist() for x in (edges.sources, edges.targets, edges.weights)), strict=True)
    )
    found = _python_louvain().best_partition(graph, resolution=resolution, random_state=seed % 2**32)
    return np.array([found[node] for node in range(edges.size)])


def _python_louvain() -> Any:
    """Its package is called `community`, as a user's own file may well be. So it is loaded under another name."""
    name = "_mlnb_python_louvain"
    if name not in sys.modules:
        package = ModuleType(name)
        package.__path__ = [str(Path(folder, "community")) for folder in sys.path]
        sys.modules[name] = package
    return importlib.import_module(f"{name}.community_louvain")


@contextmanager
def _seeded_igraph(seed: int) -> Iterator[None]:
    """igraph has one generator for a whole process, and cannot say which it is. So its default is put back."""
    import igraph

    with _igraph_random:
        igraph.set_random_number_generator(random.Random(seed))
        try:
            yield
        finally:
            igraph.set_random_number_generator(random)
