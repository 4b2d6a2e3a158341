"""The `detect` function."""

from collections.abc import Iterable

import numpy as np

from mlnb.algorithms.detectors import detect_labels
from mlnb.core.errors import InputError, check_int
from mlnb.core.memberships import members_of, relabel_by_size
from mlnb.core.progress import report
from mlnb.core.wording import listing
from mlnb.methods.detect.algorithm.cover import ConsensusCover, RunStatistics
from mlnb.methods.detect.algorithm.slices import GROUP_DEGREE, slices_of
from mlnb.methods.detect.result import Consensus
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork

LOW_CONFIDENCE, LOW_TRUST, GIANT_SHARE, COLLAPSED_SHARE = 0.6, 0.15, 0.8, 0.95
MUCH_FINER = 5


def detect(net: MultilayerNetwork, layers: Iterable[str] | None = None, *, seed: int = 0) -> Consensus:
    """Communities with no choices to make, and a confidence for each node.

    Layers and links are first weighed by how well communities predict their edges, which silences noise. Leiden then
    runs 16 times on samples of the edges. Infomap, which finds small groups, runs on the edges weighted by how often
    those runs agree. Last, pieces of one large community are joined again.

    Parameters
    ----------
    layers
        The layers to use, with the links among their node types. By default all layers and all links; a community may
        then hold nodes of several types.

    Examples
    --------
    >>> import mlnb
    >>> result = mlnb.detect(mlnb.datasets.planted_multiplex(layers=2, noise_layers=1))
    >>> len(result), result.trust.round().tolist()
    (10, [0.0, 1.0, 1.0])
    """
    from mlnb.methods.detect.algorithm import consensus as steps

    store, rng = store_of(net), np.random.default_rng(check_int("seed", seed, minimum=0))
    names = list(store.layers) if layers is None else store.layer_names(layers)
    linked = [kind for kind in store.nodes if store.linked_types(kind) and layers is None]
    types = list(dict.fromkeys([*store.types_of(names), *linked]))
    report("Lining up the layers", 0)
    slices = slices_of(store, names, types, rng)
    if slices is None:
        raise InputError(f"There are no edges in {listing(names) or 'this network'}, so no communities to find.")
    graph, runs = slices.graph, steps.Runs(slices.graph, rng, len(types) > 1)
    trust = runs.trust(slices.rivals)
    (agreement, counts), weights = runs.agreement(trust), runs.weights @ trust
    report("Finding the consensus", 0.9)
    labels = detect_labels(graph.graph(weights * agreement), "infomap", seed)
    joined = steps.merge_fragments(graph, weights, agreement, labels, float(trust @ runs.units))
    # One community for all would be no answer. The faint ones are given instead, with a note.
    giant = np.bincount(detect_labels(graph.union, "components", seed)).max()
    is_faint = (
        giant > GIANT_SHARE * np.count_nonzero(graph.degrees)
        and np.bincount(joined).max() > COLLAPSED_SHARE * giant > np.bincount(labels).max()
    )
    labels = relabel_by_size(labels if is_faint else joined)
    confidence = steps.confidences(graph, weights, agreement, labels)

    notes = []
    if noisy := [name for name, share in zip(slices.names, trust, strict=True) if share < LOW_TRUST]:
        notes.append(f"Given little weight, for not fitting the communities: {listing(noisy)}.")
    if slices.sampled:
        notes.append(
            f"In the large groups of {listing(slices.sampled)}, each node is joined to {GROUP_DEGREE} at random."
        )
    if is_faint:
        notes.append("These communities are no clearer than chance could make them.")
    elif np.nansum(confidence) < LOW_CONFIDENCE * np.isfinite(confidence).sum():
        notes.append("The runs disagree a lot. The communities may be large and loose, or there may be none.")
    if (found := np.count_nonzero(np.bincount(labels) > 1)) > MUCH_FINER * max(counts):
        notes.append(
            f"These {found:,} communities are much finer than the runs' {max(counts):,} or fewer. "
            "For large ones, try type_independent or flatten."
        )
    members = members_of(labels, slices.places)
    evidence = RunStatistics(slices.names, trust, counts, {kind: confidence[at] for kind, at in slices.places.items()})
    return Consensus(
        net,
        ConsensusCover(store, names, members, evidence),
        {"layers": None if layers is None else names, "seed": seed},
        notes,
    )
