"""Ensemble clustering: communities in each layer, then a consensus of them."""

from collections.abc import Iterable
from functools import partial

from mlnb.algorithms.detectors import Detector, check_resolution, resolution_param, uses_direction
from mlnb.algorithms.layer_partitions import layer_partitions
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.algorithms.partitions import Partition
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.matrices import Matrix, entry_rows, masked, pattern, with_values
from mlnb.core.multiplex import MAX_GROUP_EDGES
from mlnb.core.progress import tracked, with_progress_bar
from mlnb.core.threads import interruptibly
from mlnb.methods.baselines.result import small_layers_result
from mlnb.methods.baselines.small_layers import SmallLayers, prepare_input
from mlnb.model.base import store_of
from mlnb.model.multiplex_results import GraphCommunities
from mlnb.model.network import MultilayerNetwork

AUTO_PAIRS = 3_000_000
NO_PAIR = "No two nodes share that large a part of all the layers, so each is alone. Lower the threshold."


@with_progress_bar
def ensemble_clustering(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    members: str | None = None,
    detector: Detector = "leiden",
    consensus: Detector | None = None,
    threshold: float = 0,
    pairs: str = "auto",
    resolution: float = 1,
    seed: int = 0,
) -> GraphCommunities:
    """Detect communities in each layer of a multiplex, then on their consensus, which is the result's ``graph``.

    In the consensus graph two nodes are joined by the share of layers that put them together.

    Parameters
    ----------
    net
        A multiplex, or members with links to many small layers, such as actors and their films.
    layers, members
        As in `layer_aggregation`. A layer that is a clique is one community, so it needs no detector.
    detector
        As in `layer_communities`.
    consensus
        The detector for the consensus graph, by default the same. ``"components"`` takes its connected components.
    threshold
        Pairs with a smaller share are not joined. Set it for a detector that ignores weights.
    pairs
        ``"all"`` pairs of nodes may be joined, or only those that are ``"adjacent"`` in some layer. The former grows
        with the square of the communities' sizes, so ``"auto"`` takes it only up to three million pairs.
    resolution
        As in `layer_communities`, for both detectors.
    seed
        The same seed gives the same answer.

    Returns
    -------
    GraphCommunities
        The communities, largest first. Its ``graph`` is the consensus graph.

    See Also
    --------
    abacus : Lists the groups on which some of the layers agree, and lets them overlap.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3)]).add_layer("b", [(1, 2), (3, 4)])
    >>> list(mlnb.ensemble_clustering(net, threshold=1))
    [{'node': {1, 2}}, {'node': {3}}, {'node': {4}}]
    """
    check_choice("value of pairs", pairs, ("auto", "all", "adjacent"))
    threshold, seed = check_number("threshold", threshold, 0, 1), check_int("seed", seed, minimum=0)
    consensus = detector if consensus is None else consensus
    resolution = check_resolution(resolution, detector, consensus)
    prepared = prepare_input(store_of(net), layers, members, directed=uses_direction(detector))
    params = {"detector": detector, "consensus": consensus, "threshold": threshold, "pairs": "all"}
    params |= {**resolution_param(resolution), "seed": seed}
    if isinstance(prepared, SmallLayers):  # any two members of a clique are adjacent, so `pairs` has no effect
        graph = _shares(prepared.union(), len(prepared.used), threshold)
        agreed = prepared.detect(graph, consensus, seed, "ensemble_clustering", resolution)
        return small_layers_result(net, agreed, params, [NO_PAIR] * (not graph.nnz))
    found = layer_partitions(store_of(net), prepared.layers, detector, seed, resolution, directed=True)
    count = int(sum((partition.sizes * (partition.sizes - 1) // 2).sum() for partition in found))
    notes = []
    if pairs == "auto" and count > AUTO_PAIRS:
        notes.append(f"The layers' communities hold {count:,} pairs, so the consensus joins adjacent nodes only.")
    pairs = "adjacent" if notes else pairs.replace("auto", "all")
    if pairs == "all" and count > MAX_GROUP_EDGES:
        raise InputError(f"The layers' communities hold {count:,} pairs, too many to join. Use pairs='adjacent'.")

    graph = _shares(interruptibly(partial(_agreements, prepared, found, pairs)), len(found), threshold)
    cover = prepared.detect(graph, consensus, seed, "ensemble_clustering", resolution)
    return GraphCommunities(net, cover, {"layers": prepared.chosen, **params, "pairs": pairs}, prepared.notes + notes)


def _agreements(prepared: MultiplexInput, found: list[Partition], pairs: str) -> Matrix:
    """For each pair of nodes, the number of layers that put them together."""
    multiplex, order = prepared.multiplex, prepared.table.by_id
    memberships = (Matrix(partition.members.T)[order] for partition in tracked(found, "Comparing the layers"))
    if pairs == "all":
        return Matrix(sum(pattern(Matrix(held @ held.T)) for held in memberships))
    return multiplex.graph(sum(held[multiplex.u].multiply(held[multiplex.v]).sum(axis=1) > 0 for held in memberships))


def _shares(counts: Matrix, layer_count: int, threshold: float) -> Matrix:
    shares = with_values(counts, counts.data / layer_count)
    return masked(shares, (shares.data >= threshold - 1e-12) & (entry_rows(shares) != shares.indices))
