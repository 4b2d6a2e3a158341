"""The five ways to choose pairs in a weighted bipartite graph.

Each takes the edges as three arrays, sorted by left and then right end, with weights above 0, and
returns a mask of the chosen ones. Equal choices go to the earlier edge, or as scipy breaks them.
"""

import numpy as np

from mlnb.core.matrices import Bools, Floats, Ints
from mlnb.core.processes import in_worker
from mlnb.core.progress import checkpoint
from mlnb.measures.matching import heaviest_matching

TOLERANCE = 1e-9  # relative: density and hub weights can be tiny
QUICK_EDGES = 20_000


def mwm(left: Ints, right: Ints, weights: Floats) -> Bools:
    """One partner at most for each community, with the greatest total weight."""
    return _matching(left, right, weights / weights.max())


def mwpm(left: Ints, right: Ints, weights: Floats) -> Bools:
    """As many one-to-one pairs as possible, and among those the greatest total weight."""
    # One more pair is worth more than any total of scaled weights.
    bonus = min(len(np.unique(left)), len(np.unique(right)))
    return _matching(left, right, weights / weights.max() + bonus)


def mwmt(left: Ints, right: Ints, weights: Floats) -> Bools:
    """MWM, and each edge that shares an end with one of its pairs and is as heavy."""
    matched = mwm(left, right, weights)
    chosen = matched.copy()
    for ends in (left, right):
        paired_at = np.full(ends.max() + 1, np.nan)
        paired_at[ends[matched]] = weights[matched]
        chosen |= np.isclose(weights, paired_at[ends], rtol=TOLERANCE, atol=0)
    return chosen


def mwrm(left: Ints, right: Ints, weights: Floats) -> Bools:
    """MWM with each pair, lightest first, replaced by the heaviest free, heavier edge at either end."""
    chosen = mwm(left, right, weights)
    at_left, at_right = _edges_by_end(left), _edges_by_end(right)
    matched = np.flatnonzero(chosen)
    for edge in matched[np.argsort(weights[matched], kind="stable")]:
        checkpoint()
        near = np.sort(np.concatenate([at_left[left[edge]], at_right[right[edge]]]))
        better = near[~chosen[near] & (weights[near] > weights[edge] * (1 + TOLERANCE))]
        if len(better):
            chosen[edge], chosen[better[np.argmax(weights[better])]] = False, True
    return chosen


def local(left: Ints, right: Ints, weights: Floats) -> Bools:
    """Each left community with its heaviest partner, whoever else takes that partner."""
    order = np.lexsort((right, -weights, left))
    chosen = np.zeros(len(weights), dtype=bool)
    chosen[order[np.unique(left[order], return_index=True)[1]]] = True
    return chosen


PAIRINGS = {pairing.__name__: pairing for pairing in (mwm, mwpm, mwrm, mwmt, local)}


def choose_pairs(pairing: str, left: Ints, right: Ints, weights: Floats) -> Bools:
    """A mask of the pairs chosen among edges in any order. An edge of weight 0 is never chosen."""
    chosen = np.zeros(len(weights), dtype=bool)
    order = np.lexsort((right, left))
    usable = order[weights[order] > 0]
    if len(usable):
        chosen[usable] = PAIRINGS[pairing](left[usable], right[usable], weights[usable])
    return chosen


def _matching(left: Ints, right: Ints, gains: Floats) -> Bools:
    """scipy's solver holds the interpreter's lock, so a long solve runs where it can be stopped."""
    if len(gains) <= QUICK_EDGES:
        return heaviest_matching(left, right, gains)
    return in_worker(heaviest_matching, left, right, gains)


def _edges_by_end(ends: Ints) -> list[Ints]:
    return np.split(np.argsort(ends, kind="stable"), np.cumsum(np.bincount(ends))[:-1])
