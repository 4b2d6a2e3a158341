"""Whether fine-tuning helped, judged on texts that it never saw."""

from dataclasses import dataclass

import numpy as np

from mlnb.core.matrices import Floats, Ints, Matrix, row_of

NEAREST, MIN_JUDGED = 10, 10
CONFIDENCE = 0.95
# Even shuffled texts gain a few per cent in rank, as the model learns which texts have many ties.
MIN_RANK_GAIN = 0.05
# By the change in the 10 nearest, and that in the typical rank.
OUTCOMES = {
    (1, 1): "Tuning helped.",
    (1, 0): "Tuning helped.",
    (0, 1): "Tuning helped: linked texts are closer on the whole, though no more often among the very nearest.",
    (-1, 1): "Tuning was a trade: linked texts are closer on the whole, but less often among the very nearest.",
    (1, -1): "Tuning was a trade: linked texts are more often among the very nearest, but farther on the whole.",
    (0, 0): "Tuning did not help: any gain is too small to tell from chance.",
}


@dataclass(frozen=True)
class Verdict:
    """Whether fine-tuning brought linked texts closer, for texts that were held out of the training.

    Each held-out text is compared with the others, and these are ranked from the nearest to the farthest. Printing a
    verdict gives it in words.

    Attributes
    ----------
    held_out, compared : int
        How many held-out texts were judged, and among how many texts their nearest were sought.
    before, after : float
        The share of the held-out texts that have a linked text among their 10 nearest.
    margin : float
        The change from `before` to `after` is uncertain by this much either way, with 95% confidence.
    rank_before, rank_after : float
        The typical rank of a linked text, as a geometric mean. It is 1 for the nearest, so lower is better.
    rank_margin : float
        The same uncertainty for the logarithm of the ratio of those ranks.
    """

    held_out: int
    compared: int
    before: float
    after: float
    margin: float
    rank_before: float
    rank_after: float
    rank_margin: float

    @property
    def helped(self) -> bool:
        """Whether one of the two measures is clearly better than before, and neither is clearly worse."""
        return max(self._changes()) > 0 and min(self._changes()) >= 0

    def _changes(self) -> tuple[int, int]:
        """For each measure, 1 if it is clearly better, -1 if clearly worse, and else 0."""
        if self.held_out < MIN_JUDGED:
            return 0, 0
        gain, rise = self.after - self.before, np.log(self.rank_before / self.rank_after)
        by_rank = int(rise > self.rank_margin + MIN_RANK_GAIN) - int(rise < -self.rank_margin)
        return int(gain > self.margin) - int(gain < -self.margin), by_rank

    def __str__(self) -> str:
        if self.held_out < MIN_JUDGED:
            return f"There is no telling whether tuning helped: only {self.held_out} held-out texts have a linked text."
        changes, ratio = self._changes(), self.rank_after / self.rank_before
        outcome = OUTCOMES.get(changes, "Tuning did not help: it made the model worse.")
        low, high = (ratio * np.exp(side * self.rank_margin) - 1 for side in (-1, 1))
        return (
            f"{outcome} It was tested on {self.held_out:,} texts that it never saw. A linked text was among the "
            f"{NEAREST} nearest for {self.before:.0%} of them before, and for {self.after:.0%} after (give or take "
            f"{100 * self.margin:.0f} points). Among {self.compared:,} texts, nearest first, a linked one typically "
            f"came in place {self.rank_before:,.0f} before and {self.rank_after:,.0f} after (a change of between "
            f"{low:+.0%} and {high:+.0%})."
        )


def judge(before: Floats, after: Floats, ties: Matrix, held_out: Ints) -> Verdict:
    """The vectors have length 1. The same texts are judged twice, so the uncertainty is that of the differences."""
    judged = held_out[np.diff(ties.indptr)[held_out] > 0]
    if len(judged) < 2:
        return Verdict(len(judged), len(before), 0, 0, 0, 1, 1, 0)
    (hits, logs), (later_hits, later_logs) = (_measures(vectors, ties, judged) for vectors in (before, after))
    shares = float(hits.mean()), float(later_hits.mean()), _margin(later_hits - hits)
    ranks = float(np.exp(logs.mean())), float(np.exp(later_logs.mean())), _margin(later_logs - logs)
    return Verdict(len(judged), len(before), *shares, *ranks)


def _measures(vectors: Floats, ties: Matrix, judged: Ints) -> tuple[Floats, Floats]:
    """For each text: whether a linked one is among its nearest, and the mean logarithm of their ranks."""
    found = []
    for text, cosines in zip(judged, vectors[judged] @ vectors.T, strict=True):
        cosines[text] = -np.inf
        # Equal cosines count against it, or a model that gave all texts one vector would be perfect.
        ranks = (cosines >= cosines[row_of(ties, text), None]).sum(axis=1)
        found.append((ranks.min() <= NEAREST, np.log(ranks).mean()))
    hits, logs = np.array(found).T
    return hits, logs


def _margin(differences: Floats) -> float:
    from scipy.special import stdtrit

    count = len(differences)
    return float(stdtrit(count - 1, (1 + CONFIDENCE) / 2) * differences.std(ddof=1) / np.sqrt(count))
