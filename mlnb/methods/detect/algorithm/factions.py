"""Groups of friends that negative ties divide into factions."""

import numpy as np

from mlnb.algorithms.leiden import contracted, edges_inside
from mlnb.algorithms.signed import faction_pieces
from mlnb.core.matrices import Bools, Ints, Matrix, entry_rows, masked
from mlnb.methods.detect.algorithm.validation import FOLDS, MIN_Z_SCORE, entry_folds

MIN_TIES = 10  # with fewer, no split could beat chance


def without_divided_ties(friends: Matrix, enemies: Matrix, groups: Ints, rng: np.random.Generator) -> Matrix:
    """The positive ties, but for those between two factions of one group.

    Modularity alone would rather cut many small pieces out of such a group than cut half of its positive ties.
    """
    inner = edges_inside(enemies, groups)
    is_tested = np.bincount(groups, np.diff(inner.indptr)) >= 2 * MIN_TIES
    inner = masked(inner, is_tested[groups[entry_rows(inner)]])
    if not inner.nnz:
        return friends
    is_divided = (np.diff(inner.indptr) > 0) & _have_factions(inner, groups, rng)[groups]
    sides, u, v = _sides(inner, groups, rng), entry_rows(friends), friends.indices
    return masked(friends, ~(is_divided[u] & is_divided[v] & (groups[u] == groups[v]) & (sides[u] != sides[v])))


def _have_factions(inner: Matrix, groups: Ints, rng: np.random.Generator) -> Bools:
    """For each group, whether clearly fewer hidden negative ties fall inside its factions than by chance."""
    folds, u, v = entry_folds(inner, int(rng.integers(2**62)), is_symmetric=True), entry_rows(inner), inner.indices
    degrees, count = np.diff(inner.indptr), groups.max() + 1
    volumes, avoided, variance = np.maximum(np.bincount(groups, degrees), 1), np.zeros(count), np.zeros(count)
    for fold in range(FOLDS):
        sides, is_hidden = _sides(masked(inner, folds != fold), groups, rng), (folds == fold) & (u < v)
        shares = np.bincount(sides, degrees)[sides] / volumes[groups]
        chance = (np.bincount(groups, degrees * shares) / volumes)[groups[u[is_hidden]]]
        avoided += np.bincount(groups[u[is_hidden]], chance - (sides[u] == sides[v])[is_hidden], count)
        variance += np.bincount(groups[u[is_hidden]], chance * (1 - chance), count)
    return avoided > MIN_Z_SCORE * np.sqrt(variance) + 1e-9


def _sides(inner: Matrix, groups: Ints, rng: np.random.Generator) -> Ints:
    """Two pieces of a group join as long as they have fewer negative ties between them than chance would give."""
    pieces = faction_pieces(inner, groups, rng)
    between, sides = contracted(inner, pieces), np.arange(pieces.max() + 1)
    for group in np.unique(groups[entry_rows(inner)]):
        own = np.unique(pieces[groups == group])
        ties = between[own][:, own].toarray()
        gains = np.outer(ties.sum(axis=1), ties.sum(axis=1)) / ties.sum() - ties
        while (upper := np.triu(gains, 1)).max() > 0:
            kept, joined = np.unravel_index(upper.argmax(), upper.shape)
            gains[kept] += gains[joined]
            gains[:, kept] += gains[:, joined]
            gains[joined] = gains[:, joined] = 0
            sides[sides == own[joined]] = own[kept]
    return sides[pieces]
