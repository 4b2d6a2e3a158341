"""Baselines that run a detector on one graph: a single layer, or everything merged."""

from collections.abc import Iterable

from mlnb.algorithms.detectors import DETECTORS, Detector, check_resolution, resolution_param, uses_direction
from mlnb.algorithms.layer_choice import direction_notes, positive_layers, unused_notes
from mlnb.algorithms.merged_graph import merged_graph_cover
from mlnb.algorithms.partitions import detected_partition
from mlnb.core.errors import check_choice, check_int
from mlnb.core.progress import report, with_progress_bar
from mlnb.measures.cover import Cover
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork


@with_progress_bar
def layer_communities(
    net: MultilayerNetwork, layer: str, *, detector: Detector = "leiden", resolution: float = 1, seed: int = 0
) -> Communities:
    """The communities of one layer, largest first. They are computed once, and `k_communities` reuses them.

    Parameters
    ----------
    net, layer
        The network, and the name of one of its layers.
    detector
        ``"leiden"``, ``"louvain"``, ``"multilevel"``, ``"infomap"``, ``"label_propagation"``, ``"licod"``,
        ``"components"``, or a function that takes a networkx graph and returns sets of ids or a label by id.
        A layer that is stored as groups needs no detector: its groups are its communities. Only ``"leiden"`` and
        ``"infomap"`` use the direction of a directed layer.
    resolution
        Above 1 it gives smaller communities, and below 1 larger ones. It is for ``"leiden"``, ``"louvain"``,
        ``"multilevel"``, and a function with a parameter of that name.
    seed
        The same seed gives the same answer.

    Returns
    -------
    Communities
        The communities of the layer's node type.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("chess", [(1, 2), (2, 3), (4, 5)])
    >>> list(mlnb.layer_communities(net, "chess"))
    [{'node': {1, 2, 3}}, {'node': {4, 5}}]
    """
    store, resolution = store_of(net), check_resolution(resolution, detector)
    store.layer(layer)
    names = positive_layers(store, [layer])
    report(f"Finding the communities of {layer}", 0)
    partition = detected_partition(
        store, layer, detector, check_int("seed", seed, minimum=0), resolution, directed=True
    )
    cover = Cover(store, names, {partition.layer.node_type: partition.members}, "layer_communities")
    params = {"layer": layer, "detector": detector, **resolution_param(resolution), "seed": seed}
    return Communities(net, cover, params, [] if uses_direction(detector) else direction_notes(store, names))


@with_progress_bar
def type_independent(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    detector: str = "multilevel",
    resolution: float = 1,
    seed: int = 0,
) -> Communities:
    """Communities of one graph that holds the layers' edges and the links between their node types.

    This is the baseline of the k-communities paper. If the layers that are stored as groups stand for over two million
    edges, their largest groups move as one node each.

    Parameters
    ----------
    net, layers
        The network, and the layers to use, by default all.
    detector, resolution, seed
        As in `layer_communities`, but the detector must be a name. ``"multilevel"`` is igraph's Louvain.

    Returns
    -------
    Communities
        Communities that may hold nodes of several types, largest first.

    See Also
    --------
    k_communities : Keeps the types apart.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3)]).add_layer("b", [(4, 5)])
    >>> list(mlnb.type_independent(net))
    [{'node': {1, 2, 3}}, {'node': {4, 5}}]
    """
    store = store_of(net)
    asked = store.layer_names(layers)
    names = positive_layers(store, asked)
    check_choice("detector", detector, DETECTORS)
    seed, resolution = check_int("seed", seed, minimum=0), check_resolution(resolution, detector)
    params = {"layers": names, "detector": detector, **resolution_param(resolution), "seed": seed}
    cover = merged_graph_cover(store, names, detector, seed, resolution)
    return Communities(net, cover, params, unused_notes(store, asked))
