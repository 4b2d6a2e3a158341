"""The two entry points: `find_communities` and `embed`."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components
from threadpoolctl import threadpool_limits

from mlnb.algorithms.embedding.content import Content
from mlnb.algorithms.embedding.smoothing import FIXED_SEED, Mixture, generator, node_vectors
from mlnb.algorithms.embedding.sources import Source, Sources, gather_sources, in_large_components, negative_sources
from mlnb.algorithms.embedding.vectors import unit_rows
from mlnb.algorithms.embedding.weighting import learn_mixture
from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, row_shares
from mlnb.core.progress import report
from mlnb.core.store import Store
from mlnb.methods.detect.algorithm.by_ties import fit_ties
from mlnb.methods.detect.algorithm.by_vectors import fit_vectors
from mlnb.methods.detect.algorithm.content_edges import content_edges
from mlnb.methods.detect.algorithm.hierarchy import build_hierarchy, recommended_levels
from mlnb.methods.detect.algorithm.other_types import best_groups, ties_to_groups
from mlnb.methods.detect.algorithm.solution import Solution
from mlnb.methods.detect.algorithm.validation import MIN_CLEAR_AGREEMENT, Fit
from mlnb.methods.detect.algorithm.walks import VOTES, sampled_columns, walk_ends

# Words or features of this weight are grouped by their vectors, with the layers only to smooth them.
MIN_LEADING_WEIGHT = 0.5
MIN_CONNECTED = 0.9
MIN_ENEMIES = 3


def find_communities(
    store: Store,
    layers: Sequence[str],
    link_pairs: Sequence[tuple[str, str]],
    node_type: str,
    contents: Sequence[Content],
    *,
    k: int | None,
    seed: int,
) -> Solution:
    """Nested communities of the nodes of `node_type`, which the nodes of the other types then join."""
    report("Lining up the sources", 0)
    sources, rng = gather_sources(store, layers, link_pairs, node_type, contents), generator(seed)
    if k is not None and not 1 <= k <= sources.size:
        raise InputError(f"Type {node_type!r} has {sources.size:,} nodes, so there cannot be {k:,} communities.")
    enemies = negative_sources(store, layers, node_type)
    # With more threads, sums would be rounded in another order, and the answer would depend on the machine's cores.
    with threadpool_limits(1):
        if enemies:
            nodes, fit = _signed_fit(sources, enemies, k, rng)
        else:
            nodes = _placed_nodes(sources, k)
            fit = _fit(sources.used, nodes, k, rng)
    chosen = int(fit.labels.max()) + 1 if k is None else k
    hierarchy = build_hierarchy(fit.graph, fit.labels, chosen, rng, fit.enemies)
    levels = recommended_levels(hierarchy, chosen)

    report("Placing the other nodes", 0.95)
    finest: dict[str, Ints] = {node_type: np.full(sources.size, -1)}
    votes: dict[str, Ints] = {node_type: np.full((sources.size, VOTES), -1, np.int32)}
    finest[node_type][nodes] = hierarchy.finest
    votes[node_type][nodes] = np.append(hierarchy.finest, -1).astype(np.int32)[walk_ends(fit.graph, rng)]
    for kind in sources.inward:
        ties = ties_to_groups(sources, kind, finest, levels[-1])
        finest[kind] = best_groups(ties, [hierarchy.groups(count) for count in levels if count >= chosen])
        votes[kind] = sampled_columns(ties, rng)
    for kind, table in store.nodes.items():
        is_reached = kind in finest
        finest[kind] = finest[kind][table.id_rank] if is_reached else np.full(len(table), -1)
        votes[kind] = votes[kind][table.id_rank] if is_reached else np.zeros((len(table), 0), np.int32)

    prediction, best = fit.trial.prediction, max(fit.weights.values())
    return Solution(
        grouped=[node_type],
        finest=finest,
        merges=hierarchy.merges,
        depths=hierarchy.depths,
        votes=votes,
        chosen=chosen,
        levels=levels,
        weights={name: fit.weights.get(name, 0) / best for name in sources.names},
        agreement=fit.trial.agreement,
        observed=float(prediction.inside / prediction.total) if prediction.total else np.nan,
        randomised=float(prediction.by_chance / prediction.total) if prediction.total else np.nan,
        z_score=float(prediction.z_score),
        is_significant=prediction.beats_chance if prediction.total else None,
    )


def embed(
    store: Store,
    layers: Sequence[str],
    link_pairs: Sequence[tuple[str, str]],
    node_type: str,
    contents: Sequence[Content],
    *,
    dimensions: int,
    seed: int,
) -> dict[str, Floats]:
    """By node type, a vector of length 1 for each node in the table's order; zeros if nothing is known of the node.

    A node of another type lies at the mean of the nodes that it is linked to.
    """
    sources, rng = gather_sources(store, layers, link_pairs, node_type, contents), generator(seed)
    vectors = {kind: np.zeros((len(table), dimensions), dtype=np.float32) for kind, table in store.nodes.items()}
    if any(source.covered.any() for source in sources.used):
        with threadpool_limits(1):
            report("Weighing the sources", 0.1)
            mixture = learn_mixture(sources.used, rng)
            report("Smoothing along the ties", 0.5)
            found = node_vectors(sources.used, mixture, dimensions, rng)
        vectors[node_type][:, : found.shape[1]] = found
    for kind, inward in sources.inward.items():
        vectors[kind] = unit_rows(np.sum([row_shares(links) @ vectors[near] for near, links in inward.items()], axis=0))
    return {kind: vectors[kind][table.id_rank] for kind, table in store.nodes.items()}


def _placed_nodes(sources: Sources, k: int | None) -> Ints:
    """The grouped nodes that are not strays. Strays are let in if there would be too few nodes without them."""
    is_placed = _is_related(sources)
    if not is_placed.any():
        raise InputError(
            f"No ties or content relate the nodes of type {sources.node_type!r} to one another. "
            "Choose a layer, links or a text, or name the attributes or features to group them by."
        )
    return np.flatnonzero(is_placed) if is_placed.sum() >= (k or 0) else np.arange(sources.size)


def _is_related(sources: Sources) -> Bools:
    is_placed = in_large_components(sources)
    for source in sources.used:
        if not source.is_ties:
            is_placed |= source.covered
    return is_placed


def _signed_fit(
    sources: Sources, enemies: dict[str, Matrix], k: int | None, rng: np.random.Generator
) -> tuple[Ints, Fit]:
    """The placed nodes and their communities. A node without friends is placed if it has enough enemies to tell."""
    from mlnb.methods.detect.algorithm.enemies import widened, with_enemies

    related, degrees = _is_related(sources), np.diff(Matrix(sum(enemies.values())).indptr)
    is_placed = related | (degrees >= (MIN_ENEMIES if related.mean() > 0.5 else 1))
    nodes: Ints = np.flatnonzero(is_placed) if is_placed.sum() >= (k or 0) else np.arange(sources.size)
    first = _fit(sources.used, np.flatnonzero(related), None, rng) if related.any() else None
    inner = {name: own for name, matrix in enemies.items() if (own := matrix[nodes][:, nodes]).nnz}
    if not inner:
        nodes = _placed_nodes(sources, k)
        return nodes, _fit(sources.used, nodes, k, rng)
    return nodes, with_enemies(widened(first, np.flatnonzero(related[nodes]), len(nodes)), inner, k, rng)


def _fit(sources: Sequence[Source], nodes: Ints, k: int | None, rng: np.random.Generator) -> Fit:
    """Layers are grouped as a graph, which finds small and uneven groups best. Links and rich content need vectors."""
    layers = {source.name: source.matrix for source in sources if source.kind == "edges" and not source.route}
    others = [source for source in sources if source.kind != "edges" or source.route]
    inner = layers if len(nodes) == len(sources[0].covered) else {x: layers[x][nodes][:, nodes] for x in layers}
    if others:
        report("Weighing the sources", 0.05)
        mixture = learn_mixture(sources, generator(FIXED_SEED))
        if not layers or (_needs_vectors(sources, mixture) and not _are_clear(inner, rng)):
            return fit_vectors(sources, mixture, nodes, k, rng)
    extra, weights = content_edges(others, Matrix(sum(layers.values())), rng)
    fit = fit_ties(inner, extra[nodes][:, nodes], k, rng)
    return Fit(fit.labels, fit.graph, fit.weights | weights, fit.trial, has_ties=True)


def _are_clear(layers: dict[str, Matrix], rng: np.random.Generator) -> bool:
    """Whether the layers connect nearly all nodes and leave no doubt about the groups, which vectors could blur."""
    summed = Matrix(sum(layers.values()))
    if np.bincount(connected_components(summed, directed=False)[1]).max() < MIN_CONNECTED * summed.shape[0]:
        return False
    trial = fit_ties(layers, Matrix(summed.shape), None, rng).trial
    return trial.agreement >= MIN_CLEAR_AGREEMENT and trial.prediction.beats_chance


def _needs_vectors(sources: Sequence[Source], mixture: Mixture) -> bool:
    return any(
        source.kind == "links" or (source.kind in ("words", "vectors") and weight >= MIN_LEADING_WEIGHT)
        for source, weight in zip(sources, mixture.weights, strict=True)
    )
