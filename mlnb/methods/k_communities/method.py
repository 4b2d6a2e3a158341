"""The `k_communities` function."""

from collections.abc import Mapping
from itertools import chain, combinations
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.detectors import Detector, check_resolution, resolution_param
from mlnb.algorithms.layer_choice import direction_notes
from mlnb.algorithms.partitions import Partition, detected_partition, given_partition
from mlnb.core.errors import InputError, check_choice, check_int
from mlnb.core.memberships import community_sizes
from mlnb.core.progress import muted, report, with_progress_bar
from mlnb.core.store import Store
from mlnb.core.threads import thread_map
from mlnb.methods.k_communities.algorithm.composition import Tuples, compose, take_or_default
from mlnb.methods.k_communities.algorithm.cover import ElementCover, StepTable
from mlnb.methods.k_communities.algorithm.orders import Order, as_computed, as_order, layers_of, read_order
from mlnb.methods.k_communities.algorithm.pairing import PAIRINGS
from mlnb.methods.k_communities.algorithm.weights import WEIGHTS, Weight
from mlnb.methods.k_communities.result import KCommunities
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork

RANKINGS = ("size", "density", "weight")


@with_progress_bar
def k_communities(
    net: MultilayerNetwork,
    order: Order,
    *,
    pairing: str = "mwm",
    weight: Weight = "edges",
    detector: Detector | Mapping[str, Detector] = "leiden",
    partitions: Mapping[str, Any] | None = None,
    min_size: int = 2,
    rank_by: str = "size",
    resolution: float = 1,
    seed: int = 0,
) -> KCommunities:
    """Find which communities of different layers belong together.

    Each layer's communities are found on that layer alone, once, and on as many cores as there are. Each step of
    `order` then weighs the links between the communities of two layers and pairs them. The result's elements are
    tuples with a community from each layer. An element is total if every step paired its communities with each
    other, and partial otherwise.

    The call nearest to the paper has ``detector="louvain"``, on layers without weights.

    Parameters
    ----------
    net
        The network.
    order
        A path of linked layers, which is a cycle if it returns to a layer; or a list of (left, right)
        steps, for stars and further cycles. A nested order, ``{"left": order, "right": order, "on": (a, b)}``,
        composes two orders apart, and then joins their elements by pairing layer a of the left one with layer b of
        the right one. ``"on"`` is by default the last layer of the left and the first of the right. A nested order
        can be a side of another, or the first item in a list of steps.
    pairing
        ``"mwm"``: one partner each, greatest total weight. ``"mwpm"``: most pairs, then greatest weight.
        ``"mwmt"``: MWM and its ties. ``"mwrm"``: MWM with pairs traded for heavier ones that share a
        partner. ``"local"``: each left community takes its heaviest partner.
    weight
        For communities A and B with x links between them: ``"edges"`` is x over the step's largest x.
        ``"density"`` is ``density(A) * density(B) * x / (|A| * |B|)``. ``"hubs"`` has, in place of each
        density, the share of that side's hubs that are linked to the other side. A function is called
        with each row of `Step.pairs`, without weight and paired. A pair of weight 0 is never chosen.
    detector
        As in `layer_communities`, for all layers or by layer.
    resolution
        As in `layer_communities`, for every detector that has one.
    partitions
        Your own communities by layer, in place of detected ones: a list of sets of ids, which may
        overlap; a label by id; or a `Communities`.
    min_size
        Smaller communities take no part.
    rank_by
        What orders the elements: ``"size"``, ``"density"`` or ``"weight"``.
    seed
        Fixes the detectors' random choices.

    Returns
    -------
    KCommunities
        The ``elements``, with each layer's ``partitions`` and the ``steps`` that paired them.

    See Also
    --------
    pairing_table : One order under each pairing.
    order_table : Every order without brackets under one pairing.
    type_independent : The paper's baseline, which merges all layers into one graph.

    References
    ----------
    A. Santra, K. S. Komar, S. Bhowmick and S. Chakravarthy, "A New Community Definition For MultiLayer Networks And A
    Novel Approach For Its Efficient Computation", arXiv, 2020.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork()
    >>> _ = net.add_layer("actors", [(1, 2), (3, 4)], node_type="actor")
    >>> _ = net.add_layer("films", [("a", "b"), ("c", "d")], node_type="film")
    >>> _ = net.add_links("actor", "film", [(1, "c"), (2, "d"), (2, "a"), (3, "a")])
    >>> mlnb.k_communities(net, ["actors", "films"]).elements
               actors  films  total
    community
    0               0      1   True
    1               1      0   True
    """
    store = store_of(net)
    steps = read_order(store, order)
    check_choice("pairing", pairing, PAIRINGS)
    if not callable(weight):
        check_choice("weight", weight, WEIGHTS)
    check_choice("ranking", rank_by, RANKINGS)
    min_size, seed = check_int("min_size", min_size, minimum=1), check_int("seed", seed, minimum=0)
    found = _partitions(store, layers_of(steps), detector, partitions, min_size, resolution, seed)
    tuples, tables = compose(store, steps, found, pairing, weight, min_size)

    members = tuples.members(store, found)
    step_tables = [StepTable(*step[:2], table) for step, table in zip(as_computed(steps), tables, strict=True)]
    measures = _measures(tuples, step_tables, found).assign(size=community_sizes(members))
    by_layer = [tuples.communities[layer] for layer in sorted(found, reverse=True)]
    ranked = np.lexsort([*by_layer, -measures["weight"], -measures["size"], -measures[rank_by]])

    params: dict[str, Any] = {"order": as_order(steps), "pairing": pairing, "weight": weight}
    params["detector"] = dict(detector) if isinstance(detector, Mapping) else detector
    if given := [layer for layer in found if layer in (partitions or {})]:
        params["partitions"] = {x: found[x].id_lists(store.nodes[found[x].layer.node_type]) for x in given}
    params |= {"min_size": min_size, "rank_by": rank_by, **resolution_param(resolution), "seed": seed}
    members = {kind: matrix[ranked] for kind, matrix in members.items()}
    cover = ElementCover(store, members, found, steps, step_tables, tuples.take(ranked), measures.iloc[ranked], seed)
    return KCommunities(net, cover, params, direction_notes(store, found) + _notes_if_empty(cover, min_size))


def _notes_if_empty(cover: ElementCover, min_size: int) -> list[str]:
    if len(cover):
        return []
    if len(cover.steps[0].pairs):
        return ["Every two linked communities have a weight of 0. Try weight='edges'."]
    return ["No link joins the communities that took part." + " Lower min_size to admit more." * (min_size > 1)]


def _partitions(
    store: Store,
    layers: list[str],
    detector: Any,
    given: Mapping[str, Any] | None,
    min_size: int,
    resolution: float,
    seed: int,
) -> dict[str, Partition]:
    given = {} if given is None else given
    if not isinstance(given, Mapping):
        raise InputError(f"partitions must be a dict by layer, such as {{{layers[0]!r}: [{{1, 2}}, {{3, 4}}]}}.")
    detectors = detector if isinstance(detector, Mapping) else dict.fromkeys(layers, detector)
    for layer in [*given, *detectors]:
        store.layer(layer)
    resolution = check_resolution(resolution, *(dict.fromkeys(layers, "leiden") | dict(detectors)).values())
    # Everything that can be refused is checked before the slow part starts.
    found = {layer: given_partition(store, layer, given[layer]) for layer in layers if layer in given}
    for layer in layers:
        if layer not in given and not store.layers[layer].edge_count:
            cure = "Build it with a lower threshold. You can also give its communities in partitions={...}."
            raise InputError(f"Layer {layer!r} is empty: it has no edges, so no communities. {cure}")
    found |= _detected(store, {x: detectors.get(x, "leiden") for x in layers if x not in given}, seed, resolution)
    for layer in layers:
        if (largest := found[layer].sizes.max(initial=0)) < min_size:
            fault = f"has no community of {min_size:,} or more nodes"
            raise InputError(f"Layer {layer!r} {fault}; its largest has {largest}. Lower min_size.")
    return {layer: found[layer] for layer in layers}


def _detected(store: Store, detectors: Mapping[str, Detector], seed: int, resolution: float) -> dict[str, Partition]:
    """The layers are independent (the paper's section 7.4), so they share the cores, the largest first."""

    def detect(layer: str) -> Partition:
        with muted():
            return detected_partition(store, layer, detectors[layer], seed, resolution)

    named = sorted((x for x in detectors if isinstance(detectors[x], str)), key=lambda x: -store.layers[x].edge_count)
    # A user's function may draw on a global random generator, so its layers take turns.
    own = [layer for layer in detectors if layer not in named]
    answers, found = chain(thread_map(detect, named), map(detect, own)), {}
    for number, layer in enumerate(named + own):
        report(f"Finding the communities of {layer}", 0.8 * number / len(detectors))
        found[layer] = next(answers)
    return found


def _measures(tuples: Tuples, steps: list[StepTable], partitions: Mapping[str, Partition]) -> pd.DataFrame:
    """Each tuple's weight and links over its consistent matches, and its density."""
    sizes = {layer: take_or_default(partitions[layer].sizes, column) for layer, column in tuples.communities.items()}
    possible = sum(size * (size - 1) / 2 for size in sizes.values())
    for a, b in combinations(sizes, 2):
        by_identity = partitions[a].layer.node_type == partitions[b].layer.node_type
        possible = possible + (np.minimum(sizes[a], sizes[b]) if by_identity else sizes[a] * sizes[b])
    edges = sum(take_or_default(partitions[layer].edges, column) for layer, column in tuples.communities.items())
    weights: Any = 0
    by_layers: dict[frozenset[str], Any] = {}  # two steps over the same layers hold the same links
    for (*step, table), rows in zip(steps, tuples.pairs, strict=True):
        weights = weights + take_or_default(table["weight"].to_numpy(), rows)
        held = take_or_default(table["links"].to_numpy(), rows)
        by_layers[frozenset(step)] = np.maximum(by_layers.get(frozenset(step), 0), held)
    links = sum(by_layers.values())
    return pd.DataFrame({"weight": weights, "links": links, "density": (edges + links) / possible})
