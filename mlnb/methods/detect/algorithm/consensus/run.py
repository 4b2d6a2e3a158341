"""One whole consensus, and what there is to say about it."""

import numpy as np

from mlnb.algorithms.detectors import detect_labels
from mlnb.core.errors import InputError
from mlnb.core.memberships import members_of, relabel_by_size
from mlnb.core.progress import report
from mlnb.core.store import Store
from mlnb.core.wording import listing
from mlnb.methods.detect.algorithm.consensus import steps
from mlnb.methods.detect.algorithm.consensus.cover import ConsensusCover, RunStatistics
from mlnb.methods.detect.algorithm.consensus.slices import GROUP_DEGREE, slices_of

LOW_CONFIDENCE, LOW_TRUST, GIANT_SHARE, COLLAPSED_SHARE = 0.6, 0.15, 0.8, 0.95
MUCH_FINER = 5


def find_consensus(store: Store, names: list[str], types: list[str], seed: int) -> tuple[ConsensusCover, list[str]]:
    """The communities of some layers and of the links among some node types, and notes on them."""
    rng = np.random.default_rng(seed)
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
            "For large ones, leave out method='consensus'."
        )
    statistics = RunStatistics(
        slices.names, trust, counts, {kind: confidence[at] for kind, at in slices.places.items()}
    )
    return ConsensusCover(store, names, members_of(labels, slices.places), statistics), notes
