"""Communities among the nodes' smoothed vectors, for a network with links or with telling content."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mlnb.algorithms.embedding.neighbours import neighbour_graph
from mlnb.algorithms.embedding.smoothing import FIXED_SEED, Mixture, generator, node_vectors
from mlnb.algorithms.embedding.sources import Source
from mlnb.algorithms.embedding.vectors import (
    centres_of,
    consensus_kmeans,
    discriminant_kmeans,
    explained,
    kmeans,
    nearest_centres,
    silhouette,
    spread_centres,
)
from mlnb.algorithms.embedding.weighting import shown_weights
from mlnb.algorithms.leiden import leiden
from mlnb.core.matrices import Floats, Ints, Matrix, masked
from mlnb.core.progress import report
from mlnb.core.threads import thread_map
from mlnb.methods.detect.algorithm.hierarchy import recut
from mlnb.methods.detect.algorithm.validation import (
    RESOLUTIONS,
    TOLERANCE,
    Fit,
    Prediction,
    Trial,
    best_trial,
    entry_folds,
    predict_edges,
    predict_links,
    scan_resolutions,
)

DIMENSIONS = 32
MAX_SAMPLE = 3000
MIN_NEIGHBOURS, NEIGHBOUR_SHARE = 10, 0.015
FIRST_RESOLUTION, MAX_UNTESTED_RESOLUTION = 0.5, 2
LEIDEN_RUNS, KMEANS_RUNS = 7, 50
# As many resamples are made as have this many nodes, and this many ties and words, between them.
MAX_RESAMPLES, NODE_BUDGET, ENTRY_BUDGET = 5, 6000, 300_000
# If resamples agree less, the data have no scale of their own, and the count is one that is easy to read.
MIN_SCALE_AGREEMENT, MIN_NEARBY_AGREEMENT, READABLE_COUNT = 0.8, 0.75, 12


class _Clusterer:
    """Clusters are sought in a sample of the points, and the others join the nearest centre."""

    def __init__(self, points: Floats, sample: Ints, rng: np.random.Generator) -> None:
        self._points, self._sample, self._rng = points, points[sample], rng
        count = max(int(NEIGHBOUR_SHARE * len(sample)), _few_neighbours(len(sample)))
        self._graph = neighbour_graph(self._sample, count)

    def at_resolution(self, resolution: float, runs: int = 1) -> Ints:
        """k-means from Leiden's communities in the neighbour graph; the best run of those with the median count."""
        found = [leiden(self._graph, self._rng, resolution, iterations=1) for _ in range(runs)]
        median = sorted(labels.max() for labels in found)[runs // 2]
        starts = [centres_of(self._sample, labels) for labels in found if labels.max() == median]
        return self._for_all(
            max((kmeans(self._sample, start) for start in starts), key=partial(explained, self._sample))
        )

    def with_count(self, count: int, runs: int) -> Ints:
        """The consensus of k-means runs. Without clear clusters, which single run is best is a matter of luck."""
        runs = max(min(runs, runs * 2 * READABLE_COUNT // count), 1)
        starts = (spread_centres(self._sample, count, self._rng) for _ in range(runs))
        found = list(thread_map(partial(kmeans, self._sample), starts))
        return self._for_all(consensus_kmeans(found) if runs > 1 else found[0])

    def clearest(self) -> Ints:
        """The fewest clusters with about the best silhouette, for data in which nothing can be hidden."""
        found = [self.with_count(count, 1) for count in range(2, min(READABLE_COUNT, len(self._sample) // 2) + 1)]
        found += [self.at_resolution(x) for x in RESOLUTIONS if x <= MAX_UNTESTED_RESOLUTION]
        scores = np.array([silhouette(self._points, labels) for labels in found])
        return min((found[at] for at in np.flatnonzero(scores >= (1 - TOLERANCE) * scores.max())), key=np.max)

    def _for_all(self, labels: Ints) -> Ints:
        if len(labels) == len(self._points):
            return labels
        return nearest_centres(self._points, centres_of(self._sample, labels))


def fit_vectors(
    sources: Sequence[Source], mixture: Mixture, nodes: Ints, k: int | None, rng: np.random.Generator
) -> Fit:
    report("Smoothing along the ties", 0.2)
    points = node_vectors(sources, mixture, DIMENSIONS, generator(FIXED_SEED))[nodes]
    weights = shown_weights(sources, mixture)
    sample, salt = np.sort(rng.permutation(len(nodes))[:MAX_SAMPLE]), int(rng.integers(2**62))
    # If each node has one entry in all, such as its group, nothing is left to predict a hidden one from.
    can_hide = len(sources) > 1 or (sources[0].matrix != 0).sum(axis=1).max() > 1
    entries = sum(source.matrix.size for source in sources)
    folds = int(np.clip(min(NODE_BUDGET // len(nodes), ENTRY_BUDGET // entries), 1, MAX_RESAMPLES))
    # Each has a generator of its own, so that the answer does not depend on which thread comes first.
    generators = rng.spawn(folds)

    def resample(fold: int) -> tuple[_Clusterer, Any, Any]:
        kept, hidden = zip(*(_hide(x, salt, fold) if can_hide else (x, None) for x in sources), strict=True)
        vectors = node_vectors(kept, mixture, DIMENSIONS, generators[fold])[nodes]
        return _Clusterer(vectors, sample, generators[fold]), kept, hidden

    report("Resampling the ties", 0.4)
    whole, resamples = _Clusterer(points, sample, rng), list(thread_map(resample, range(folds)))
    others = [clusterer for clusterer, _, _ in resamples]

    def attempt(resolution: float, near: Trial | None = None) -> Trial:
        report("Choosing the number of communities", 0.6)
        partitions = list(thread_map(lambda clusterer: clusterer.at_resolution(resolution), [whole, *others]))
        by_source = [Prediction()] * len(sources)
        for (_, kept, hidden), labels in zip(resamples, partitions[1:], strict=True):
            for at, source in enumerate(sources):
                by_source[at] += _predict(source, kept[at], hidden[at], nodes, labels)
        total = sum((found.weighted(weight) for found, weight in zip(by_source, weights, strict=True)), Prediction())
        return Trial(resolution, partitions, total)

    trials = scan_resolutions(attempt, attempt(FIRST_RESOLUTION))
    trial, graph = best_trial(trials, prefer_coarse=True), neighbour_graph(points, _few_neighbours(len(points)))
    report("Finding the communities", 0.7)
    readable = min(READABLE_COUNT, round(np.sqrt(len(nodes)) / 4))
    if not trial.prediction.total:
        labels = whole.with_count(k, KMEANS_RUNS) if k else whole.clearest()
        trial = _repeated(trial, labels, others)
    elif _is_vague(trial, trials) and (k or (readable > 1 and trial.partitions[0].max() < 2 * readable)):
        labels = whole.with_count(k or readable, KMEANS_RUNS)
        trial = _repeated(trial, labels, others)
    else:
        labels = discriminant_kmeans(points, whole.at_resolution(trial.resolution, LEIDEN_RUNS))
        if k is None and not labels.any() and trial.prediction.beats_chance:
            k = max(int(found.max()) + 1 for found in trial.partitions)  # the resamples show that there are groups
        if k is not None and k != labels.max() + 1:
            labels = discriminant_kmeans(points, recut(graph, labels, k, rng))
    by_name = {source.name: float(weight) for source, weight in zip(sources, weights, strict=True)}
    return Fit(labels, graph, by_name, trial)


def _repeated(trial: Trial, labels: Ints, resamples: Sequence[_Clusterer]) -> Trial:
    """The trial with these communities, and as many from each resample."""
    return replace(trial, partitions=[labels, *(x.with_count(int(labels.max()) + 1, LEIDEN_RUNS) for x in resamples)])


def _is_vague(chosen: Trial, trials: Sequence[Trial]) -> bool:
    """Whether the resamples disagree at the chosen resolution, and on average over it and the next two."""
    nearby = [trial.agreement for trial in trials if trial.resolution >= chosen.resolution][:3]
    return nearby[0] < MIN_SCALE_AGREEMENT and float(np.mean(nearby)) < MIN_NEARBY_AGREEMENT


def _few_neighbours(size: int) -> int:
    return min(MIN_NEIGHBOURS, int(np.sqrt(size)))


def _hide(source: Source, salt: int, fold: int) -> tuple[Source, Matrix | None]:
    """The source without one fold of its entries, and those entries. Only the nodes' own ties and words are hidden."""
    if source.route or not (source.is_ties or source.kind == "words"):
        return source, None
    is_hidden = entry_folds(source.matrix, salt, source.kind == "edges") == fold
    return replace(source, matrix=masked(source.matrix, ~is_hidden)), masked(source.matrix, is_hidden)


def _predict(source: Source, kept: Source, hidden: Matrix | None, nodes: Ints, labels: Ints) -> Prediction:
    if hidden is None:
        return Prediction()
    if source.kind == "edges":
        return predict_edges(hidden[nodes][:, nodes], source.matrix.sum(axis=1)[nodes], labels)
    return predict_links(hidden[nodes], abs(kept.matrix[nodes]), labels)
