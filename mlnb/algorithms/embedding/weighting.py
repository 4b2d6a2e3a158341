"""Each source's weight, and how far to smooth, learned from how well the sources predict one another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mlnb.algorithms.embedding.smoothing import Mixture, smoothed, source_vectors, tie_profiles
from mlnb.algorithms.embedding.sources import Source
from mlnb.algorithms.embedding.vectors import principal_components, unit_rows
from mlnb.core.matrices import Floats

COMPONENTS = 16
MIN_WEIGHT = 0.02
# Among hundreds of layers, such as time slices, each is compared with only so many.
MAX_COMPARED = 20
# Content counts fully once other evidence confirms this many of its principal components.
FULL_EVIDENCE = 2.0
# Longer walks would blur the content, but vectors that are made from the ties alone gain from them.
DAMPINGS, TIE_DAMPING = (0, 0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9), 0.95
DEFAULT_DAMPING = 0.85
KEPT_GAIN, MIN_GAIN = 0.5, 0.02


def learn_mixture(sources: Sequence[Source], rng: np.random.Generator) -> Mixture:
    weights, dampings = np.ones(len(sources)), np.zeros(len(sources))
    if len(sources) == 1:
        return Mixture(weights, 1, TIE_DAMPING)
    is_ties = np.array([source.is_ties for source in sources])
    ties, contents = np.flatnonzero(is_ties).tolist(), np.flatnonzero(~is_ties).tolist()
    summaries = [summary_vectors(source, rng) for source in sources]
    agreement = np.array([_agreements(sources, at, summaries, rng) for at in ties]).reshape(len(ties), len(sources))
    # A few genres cannot predict a film's cast, but the cast predicts the genres. Either way shows that they agree.
    among_ties = _relative(np.nanmean(np.maximum(agreement[:, ties], agreement[:, ties].T), axis=1) if ties else [])
    agreement = np.nan_to_num(agreement)

    for at in contents:
        for_content = _relative(agreement[:, at])
        walks = [(sources[tie], float(weight)) for tie, weight in zip(ties, for_content, strict=True)]
        by_ties = float(agreement[:, at] @ among_ties / max(among_ties.sum(), 1))
        evidence = [by_ties * summaries[at].shape[1]]
        evidence += [_overlap(summaries[at], summaries[other]) for other in contents if other != at]
        dampings[at] = min(2 * agreement[:, at].max(initial=0), DEFAULT_DAMPING)
        if sources[at].kind == "words":
            by_itself, dampings[at] = _split_half(sources[at], walks, rng)
            evidence[0] += by_itself
        elif sources[at].kind == "vectors":
            # Columns that are mixtures of each other predict themselves without smoothing, so this can only add to it.
            dampings[at] = max(dampings[at], _split_half(sources[at], walks, rng)[1])
        weights[at] = _credit(max(evidence))

    # Attributes have too few values to stand in for the ties' own vectors; words and features can.
    lead = max((at for at in contents if sources[at].kind != "attribute"), key=lambda at: weights[at], default=None)
    of_ties = _credit(agreement.max() * COMPONENTS) if ties else 0
    if not ties or lead is None:
        weights[ties] = among_ties
        return Mixture(weights, of_ties, TIE_DAMPING)
    share = float(weights[lead])
    weights[ties] = _relative(share * _relative(agreement[:, lead]) + (1 - share) * among_ties)
    structure = max((1 - share) * of_ties, MIN_WEIGHT)
    damping = (share * max(dampings[lead], DAMPINGS[1]) + structure * TIE_DAMPING) / (share + structure)
    return Mixture(weights, structure, float(damping))


def shown_weights(sources: Sequence[Source], mixture: Mixture) -> Floats:
    """The weights on one scale, with 1 for the best. Ties count through their own vectors and through the walk."""
    is_ties = np.array([source.is_ties for source in sources])
    lengths = max(mixture.structure, mixture.weights[~is_ties].max(initial=0))
    odds = mixture.damping / (1 - mixture.damping)
    shown = mixture.weights * np.where(is_ties, max(mixture.structure / lengths, min(odds, 1)), 1 / lengths)
    return shown / shown.max()


def autocorrelation(source: Source, vectors: Floats, rng: np.random.Generator) -> float:
    """Moran's I: how like its own vector the vectors are where a node's walks end. It is 0 by chance and at most 1."""
    rows = np.flatnonzero(source.covered & vectors.any(axis=1))
    if len(rows) < 2:
        return 0.0
    own, shuffled = np.zeros_like(vectors), np.zeros_like(vectors)
    own[rows] = vectors[rows] - vectors[rows].mean(axis=0)
    # Shuffled rows measure what comes only from walks that return to their start.
    shuffled[rows] = own[rng.permutation(rows)]
    total = float((own**2).sum())
    observed, by_chance = (float((x * source.walk(x)).sum()) for x in (own, shuffled))
    return max((observed - by_chance) / (total - by_chance), 0) if total - by_chance > 1e-6 else 0.0


def summary_vectors(source: Source, rng: np.random.Generator) -> Floats:
    matrix = tie_profiles([source.matrix], [1]) if source.is_ties else source.matrix
    return principal_components(source_vectors(source, matrix, 2 * COMPONENTS, rng), COMPONENTS)


def _agreements(sources: Sequence[Source], at: int, summaries: Sequence[Floats], rng: np.random.Generator) -> Floats:
    """How well one source's ties predict each source. One half of its columns has to predict the other half.

    Two sources that pass through the same other type agree by construction, so such a pair is NaN.
    """
    source, found = sources[at], np.full(len(sources), np.nan)
    stride = -(-len(sources) // MAX_COMPARED)
    for other, summary in enumerate(summaries):
        is_compared = not sources[other].is_ties or (at + other) % stride == 0
        if is_compared and other != at and not source.other_types & sources[other].other_types:
            found[other] = autocorrelation(source, summary, rng)
    found[at] = 0
    if not source.route:
        first, second = _halves(replace(source, kind="links"), rng)
        in_both = (first.covered & second.covered).sum() / max(int(source.covered.sum()), 1)
        found[at] = in_both * autocorrelation(first, summary_vectors(second, rng), rng)
    return found


def _halves(source: Source, rng: np.random.Generator) -> list[Source]:
    """Two sources with half of the columns each. Columns of about the same size go to different halves."""
    sizes = (source.matrix != 0).sum(axis=0)
    order = np.lexsort((rng.random(len(sizes)), -sizes))
    return [replace(source, matrix=source.matrix[:, np.sort(order[start::2])]) for start in (0, 1)]


def _split_half(words: Source, walks: Sequence[tuple[Source, float]], rng: np.random.Generator) -> tuple[float, float]:
    """How well one half of the vocabulary predicts the other, and the damping of the walk that helps with that.

    Words of one text share quirks that no neighbour predicts, so communities gain from more smoothing than the
    prediction does. The damping is the greatest that keeps half of the best gain.
    """
    halves = [summary_vectors(half, rng) for half in _halves(words, rng)]
    has_words = words.covered
    scores = np.zeros(len(DAMPINGS))
    for given, hidden in (halves, halves[::-1]):
        scores += [_overlap(x[has_words], hidden[has_words]) / 2 for x in smoothed(given, walks, DAMPINGS)]
    gains = scores - scores[0]
    helping = np.flatnonzero(gains >= max(KEPT_GAIN * gains.max(), MIN_GAIN * scores[0]))
    return float(scores.max()), DAMPINGS[helping.max(initial=0)]


def _overlap(first: Floats, second: Floats) -> float:
    """The number of dimensions that two sets of vectors share beyond chance: their squared canonical correlations."""
    first, second = _whitened(first), _whitened(second)
    by_chance = first.shape[1] * second.shape[1] / max(len(first), 1)
    return max(float(((first.T @ second) ** 2).sum()) - by_chance, 0)


def _whitened(vectors: Floats) -> Floats:
    components = principal_components(vectors, vectors.shape[1])
    squares = (components**2).sum(axis=0)
    return unit_rows(components[:, squares > 1e-5 * squares.max(initial=1)].T).T


def _relative(scores: ArrayLike) -> Floats:
    """The scores over the best of them; all 1 if none is positive."""
    scores = np.asarray(scores, dtype=float)
    return np.maximum(scores / scores.max(), MIN_WEIGHT) if scores.max(initial=0) > 0 else np.ones(len(scores))


def _credit(components: float) -> float:
    """The weight of vectors of which so many components are confirmed. The square keeps chance near 0."""
    return max(min(float(components) / FULL_EVIDENCE, 1) ** 2, MIN_WEIGHT)
