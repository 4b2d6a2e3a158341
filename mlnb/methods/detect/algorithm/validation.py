"""How well communities predict ties that were hidden from them, and the choice of a resolution by that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import rel_entr

from mlnb.core.matrices import (
    Floats,
    Ints,
    Matrix,
    entry_rows,
    indicator,
    masked,
    row_shares,
    values_at,
)
from mlnb.measures.agreement import nmi

FOLDS = 10
MIN_Z_SCORE = 3.0


@dataclass(frozen=True)
class Prediction:
    """Sums over hidden ties, by weight. Predictions of several folds or sources add up."""

    total: float = 0
    inside: float = 0  # of the ties that fall inside a community
    by_chance: float = 0  # the same if their ends were drawn at random, with the same degrees
    variance: float = 0  # of `inside` under that chance

    def __add__(self, other: "Prediction") -> "Prediction":
        return Prediction(*(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))

    def weighted(self, weight: float) -> "Prediction":
        """The same prediction with a total of `weight`."""
        scale = weight / self.total if self.total else 0
        return Prediction(self.total * scale, self.inside * scale, self.by_chance * scale, self.variance * scale**2)

    @property
    def modularity(self) -> float:
        return (self.inside - self.by_chance) / self.total if self.total else 0

    @property
    def z_score(self) -> float:
        return (self.inside - self.by_chance) / np.sqrt(self.variance) if self.variance > 1e-12 * self.total**2 else 0

    @property
    def beats_chance(self) -> bool:
        return bool(self.z_score >= MIN_Z_SCORE)

    @property
    def information(self) -> float:
        """The log-likelihood that a hidden tie gains from a model with one density inside and one between."""
        if self.modularity <= 1e-9:
            return 0
        observed, expected = np.clip([self.inside / self.total, self.by_chance / self.total], 1e-9, 1 - 1e-9)
        return float(rel_entr(observed, expected) + rel_entr(1 - observed, 1 - expected))


def entry_folds(matrix: Matrix, salt: int, is_symmetric: bool) -> Ints:
    """A fold for each entry, by a hash of its place. So a pair of nodes is hidden in every layer at once."""
    rows, columns = entry_rows(matrix).astype(np.uint64), matrix.indices.astype(np.uint64)
    if is_symmetric:
        rows, columns = np.minimum(rows, columns), np.maximum(rows, columns)
    keys = (rows << np.uint64(32)) + columns + np.uint64(salt)
    for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0xBF58476D1CE4E5B9):  # the multipliers of SplitMix64
        keys *= np.uint64(factor)
        keys ^= keys >> np.uint64(31)
    return (keys % np.uint64(FOLDS)).astype(np.int8)


def predict_edges(hidden: Matrix, strengths: Floats, labels: Ints) -> Prediction:
    """`hidden` is symmetric, and `strengths` are those of the whole layer."""
    total, inside = hidden.data.sum(), hidden.data @ (labels[entry_rows(hidden)] == labels[hidden.indices])
    chance = ((np.bincount(labels, strengths) / max(strengths.sum(), 1e-300)) ** 2).sum()
    return Prediction(total / 2, inside / 2, total / 2 * chance, (hidden.data**2).sum() / 2 * chance * (1 - chance))


def predict_folds(hidden: Sequence[Matrix], strengths: Floats, partitions: Sequence[Ints]) -> Prediction:
    pairs = zip(hidden, partitions, strict=True)
    return sum((predict_edges(edges, strengths, labels) for edges, labels in pairs), Prediction())


def predict_links(hidden: Matrix, kept: Matrix, labels: Ints) -> Prediction:
    """A hidden link counts as inside by the share of its column's kept links that come from the node's community."""
    shares = row_shares(kept.T @ indicator(labels))
    hidden = masked(hidden, (np.diff(shares.indptr) > 0)[hidden.indices])
    if not hidden.nnz:
        return Prediction()
    own, weights = labels[entry_rows(hidden)], np.abs(hidden.data)
    of_rows = np.bincount(own, weights, shares.shape[1]) / weights.sum()
    of_columns = np.bincount(hidden.indices, weights, shares.shape[0]) / weights.sum()
    means, squares = of_columns @ shares, of_columns @ shares.power(2)
    # Two links of a column predict each other when both get hidden in turn, which can double the variance.
    variance = 2 * (weights**2).sum() * (of_rows @ (squares - means**2))
    inside = weights @ values_at(shares, hidden.indices, own)
    return Prediction(weights.sum(), inside, weights.sum() * (of_rows @ means), variance)


@dataclass(frozen=True)
class Trial:
    """The communities of each resample at one resolution, and how well they predict the ties that it lacks."""

    resolution: float
    partitions: Sequence[Ints]
    prediction: Prediction

    @property
    def agreement(self) -> float:
        pairs = zip(self.partitions, [*self.partitions[1:], self.partitions[0]], strict=True)
        return float(np.mean([nmi(*pair) for pair in pairs]))


RESOLUTIONS = (0.12, 0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 3, 5, 8, 13, 20, 35, 60)
# Resolutions within this share of the best held-out modularity count as equally good.
TOLERANCE = 0.03
MIN_CLEAR_AGREEMENT = 0.95


def scan_resolutions(attempt: Callable[[float, Trial], Trial], first: Trial, is_hurried: bool = False) -> list[Trial]:
    """Trials from the first one down and up, each way until the prediction gets clearly worse. Coarsest first.

    A hurried scan takes every other resolution, and also stops where the communities no longer change.
    """
    trials, middle, stride = [first], RESOLUTIONS.index(first.resolution), 2 if is_hurried else 1
    for direction in (RESOLUTIONS[middle::-stride], RESOLUTIONS[middle::stride]):
        last = first
        for resolution in direction[1:]:
            before, last = last, attempt(resolution, last)
            if is_hurried and nmi(before.partitions[0], last.partitions[0]) > 0.99:
                break
            trials.append(last)
            best = max(trial.prediction.modularity for trial in trials)
            if last.prediction.modularity <= (1 - TOLERANCE) * best or best <= 0:
                break
    return sorted(trials, key=lambda trial: trial.resolution)


def best_trial(trials: Sequence[Trial], prefer_coarse: bool) -> Trial:
    """The trial with the best held-out modularity or, if `prefer_coarse`, the coarsest that is about as good.

    Modularity hardly tells small groups from unions of them. So if the resamples agree closely on some of the good
    trials, the likelihood decides among those. If no trial beats chance, the resolution nearest to 1 is taken.
    """
    best = max(trials, key=lambda trial: trial.prediction.modularity)
    if not best.prediction.beats_chance:
        return min(trials, key=lambda trial: abs(trial.resolution - 1))
    good = [trial for trial in trials if trial.prediction.modularity >= (1 - TOLERANCE) * best.prediction.modularity]
    clear = [trial for trial in good if trial.agreement >= MIN_CLEAR_AGREEMENT]
    if clear:
        return max(clear, key=lambda trial: round(trial.prediction.information, 9))
    return good[0] if prefer_coarse else best


@dataclass(frozen=True)
class Fit:
    """Communities of the grouped nodes that are not strays."""

    labels: Ints
    graph: Matrix  # the graph in which they are split and merged
    weights: dict[str, float]
    trial: Trial
    has_ties: bool = False  # whether `graph` is the layers themselves, and not made from vectors
    enemies: Matrix | None = None  # the weighted sum of the negative layers
