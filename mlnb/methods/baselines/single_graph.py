"""Baselines that run a detector on one graph: a single layer, or everything merged."""

from collections.abc import Iterable

from mlnb.algorithms.detectors import DETECTORS, Detector
from mlnb.algorithms.merged_graph import merged_graph_cover
from mlnb.algorithms.partitions import detected_partition
from mlnb.core.errors import check_choice, check_int
from mlnb.measures.cover import Cover
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork


def layer_communities(
    net: MultilayerNetwork, layer: str, *, detector: Detector = "leiden", seed: int = 0
) -> Communities:
    """The communities of one layer, largest first. They are computed once, and `k_communities` reuses them.

    Parameters
    ----------
    detector
        ``"leiden"``, ``"louvain"``, ``"multilevel"``, ``"infomap"``, ``"label_propagation"``, ``"licod"``,
        ``"components"``, or a function that takes a networkx graph and returns sets of ids or a label by id.
        A layer that is stored as groups needs no detector: its groups are its communities.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("chess", [(1, 2), (2, 3), (4, 5)])
    >>> list(mlnb.layer_communities(net, "chess"))
    [{'node': {1, 2, 3}}, {'node': {4, 5}}]
    """
    partition = detected_partition(store_of(net), layer, detector, check_int("seed", seed, minimum=0))
    cover = Cover(store_of(net), [layer], {partition.layer.node_type: partition.members}, "layer_communities")
    return Communities(net, cover, {"layer": layer, "detector": detector, "seed": seed})


def type_independent(
    net: MultilayerNetwork, layers: Iterable[str] | None = None, *, detector: str = "multilevel", seed: int = 0
) -> Communities:
    """Communities of one graph that holds the layers' edges and the links between their node types.

    This is the baseline of the k-communities paper. ``"multilevel"`` is igraph's Louvain. If the layers
    that are stored as groups stand for over two million edges, their largest groups move as one node each.
    """
    store = store_of(net)
    names = store.layer_names(layers)
    check_choice("detector", detector, DETECTORS)
    seed = check_int("seed", seed, minimum=0)
    params = {"layers": names, "detector": detector, "seed": seed}
    return Communities(net, merged_graph_cover(store, names, detector, seed), params)
