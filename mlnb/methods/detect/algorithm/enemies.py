"""Negative ties change the communities that the other sources give, as far as hidden ties bear that out."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from mlnb.algorithms.leiden import contracted
from mlnb.algorithms.signed import SignedModularity, Term, starting_points
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, from_entries, masked, values_at
from mlnb.core.progress import report
from mlnb.methods.detect.algorithm.factions import without_divided_ties
from mlnb.methods.detect.algorithm.hierarchy import recut
from mlnb.methods.detect.algorithm.validation import Fit, Prediction, Trial, entry_folds, predict_folds

# A choice is the weight of a negative tie and their resolution. At 0 enemies are only pushed apart, and at 1 nodes with
# the same enemies are also drawn together.
PLAIN = (1.0, 0)
BALANCES = (0.2, 1, 4, 16)  # the other choices: the weight of all negative ties relative to all positive ones
MAX_FOLDS, EDGE_BUDGET = 5, 200_000
MAX_WEIGHT = 20  # of one negative tie
MIN_Z_SCORE = 2  # to give up the plain choice, in which a negative tie weighs as much as a positive one
MATES, PRIOR_EDGES = 5, 2


def with_enemies(fit: Fit, layers: Mapping[str, Matrix], k: int | None, rng: np.random.Generator) -> Fit:
    """`layers` are the negative ones. The labels of `fit` are -1 for the nodes that only they reach."""
    friends, resolution = (fit.graph, fit.trial.resolution) if fit.has_ties else (_mates(fit.labels, rng), 1)
    enemies = Matrix(sum(layers.values()))
    before, friends = friends.nnz, without_divided_ties(friends, enemies, fit.labels + 1, rng)
    if friends.nnz < before:  # a resolution that suited the whole groups would join their factions again
        resolution = max(resolution, 1)
    ratio = friends.sum() / enemies.sum()
    choices = [PLAIN, *dict.fromkeys((min(x * ratio, MAX_WEIGHT), 1) for x in BALANCES)] if ratio else [(1.0, 1)]
    salt, count = int(rng.integers(2**62)), int(np.clip(EDGE_BUDGET // (friends.nnz + enemies.nnz), 1, MAX_FOLDS))
    folds = [(_split(friends, salt, fold), _split(enemies, salt, fold)) for fold in range(count)]

    def objective(positive: Matrix, negative: Matrix, weight: float, gamma: float) -> SignedModularity:
        return SignedModularity([Term(positive, 1, resolution), Term(negative, -weight, gamma)])

    starts = [starting_points(plus[0], minus[0], rng, resolution) for plus, minus in folds]
    found, scores = [], []
    for choice in choices:
        report("Weighing the negative ties", 0.8)
        objectives = (objective(plus[0], minus[0], *choice) for plus, minus in folds)
        found.append([one.best_labels(rng, own) for one, own in zip(objectives, starts, strict=True)])
        pairs = zip(folds, found[-1], strict=True)
        scores.append(np.concatenate([_likelihoods(*part, labels) for fold, labels in pairs for part in fold]))
    gains = np.array(scores) - scores[0]
    is_clear = gains.sum(axis=1) > MIN_Z_SCORE * np.sqrt((gains**2).sum(axis=1))
    best = int(np.argmax(gains.sum(axis=1) * is_clear))
    weight = choices[best][0]
    labels = objective(friends, enemies, *choices[best]).best_labels(rng, found[best])
    graph = friends if fit.has_ties else fit.graph
    if k is not None and k != labels.max() + 1:
        labels = recut(graph, labels, k, rng, enemies * weight)

    together = predict_folds([plus[1] for plus, _ in folds], friends.sum(axis=1), found[best])
    apart = predict_folds([minus[1] for _, minus in folds], enemies.sum(axis=1), found[best])
    apart = replace(apart, inside=apart.total - apart.inside, by_chance=apart.total - apart.by_chance)
    # Edges to mates are no evidence, and the test of the vectors has another unit than ties have.
    tests = [together + apart] if fit.has_ties else [apart, fit.trial.prediction]
    trial = Trial(resolution, [labels, *found[best]], max(tests, key=lambda test: (test.total > 0, test.z_score)))
    return Fit(labels, graph, fit.weights | dict.fromkeys(layers, weight), trial, fit.has_ties, enemies * weight)


def widened(fit: Fit | None, places: Ints, size: int) -> Fit:
    """The fit among `size` nodes, of which it knows those at `places`. None stands for one that knows none."""
    labels = np.full(size, -1)
    if fit is None:
        return Fit(labels, Matrix((size, size)), {}, Trial(1, [], Prediction()))
    labels[places], graph = fit.labels, fit.graph
    graph = from_entries(places[entry_rows(graph)], places[graph.indices], graph.data, (size, size))
    return replace(fit, labels=labels, graph=graph)


def _mates(labels: Ints, rng: np.random.Generator) -> Matrix:
    """Edges to random members of each node's community. A graph of nearest neighbours would show false finer groups."""
    order = np.argsort(labels, kind="stable")
    nodes = np.repeat(np.flatnonzero(labels >= 0), MATES)
    first, end = (np.searchsorted(labels[order], labels[nodes], side) for side in ("left", "right"))
    others = order[rng.integers(first, end)]
    one_way = from_entries(nodes[nodes != others], others[nodes != others], 1, (len(labels),) * 2)
    return Matrix(one_way + one_way.T)


def _split(graph: Matrix, salt: int, fold: int) -> tuple[Matrix, Matrix]:
    """The edges that are kept, and those that are hidden. Of a handful, all are kept."""
    is_hidden = entry_folds(graph, salt, is_symmetric=True) == fold
    is_hidden &= not is_hidden.all()
    return masked(graph, ~is_hidden), masked(graph, is_hidden)


def _likelihoods(kept: Matrix, hidden: Matrix, labels: Ints) -> Floats:
    """What each hidden edge gains from a density for each pair of communities, estimated from the kept ones.

    One density inside and one between would punish the split of a group of friends into two factions.
    """
    edges = sparse.triu(hidden, format="coo")
    rows, columns = labels[edges.row], labels[edges.col]
    volumes = np.bincount(labels, kept.sum(axis=1))
    expected = volumes[rows] * volumes[columns] / max(volumes.sum(), 1e-300)
    observed = values_at(contracted(kept, labels), rows, columns)
    return edges.data * np.log((observed + PRIOR_EDGES) / (expected + PRIOR_EDGES))
