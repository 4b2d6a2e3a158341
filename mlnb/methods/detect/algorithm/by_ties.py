"""Communities in the weighted sum of the layers, for a network whose layers say more than its content."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from mlnb.algorithms.embedding.vectors import unit_rows
from mlnb.algorithms.embedding.weighting import MIN_WEIGHT
from mlnb.algorithms.leiden import leiden, louvain, move_nodes
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, masked, row_shares, with_values
from mlnb.core.progress import report
from mlnb.core.threads import thread_map
from mlnb.methods.detect.algorithm.hierarchy import recut
from mlnb.methods.detect.algorithm.validation import (
    FOLDS,
    Fit,
    Prediction,
    Trial,
    best_trial,
    entry_folds,
    predict_folds,
    scan_resolutions,
)

# As many folds are run as have this many edges between them. One fold of a large graph is evidence enough.
EDGE_BUDGET = 200_000
MAX_WEIGHT_ROUNDS, MIN_WEIGHT_CHANGE = 4, 0.15
PRIOR_EDGES, MIN_THREADED_ENTRIES = 5, 20_000
DIFFUSED_DIMENSIONS, DIFFUSION_STEPS, EDGE_BLOCK = 8, 20, 20_000


def fit_ties(layers: dict[str, Matrix], extra: Matrix, k: int | None, rng: np.random.Generator) -> Fit:
    """`extra` holds edges that stand for groups and content. They have their weights, and are never hidden."""
    matrices = list(layers.values())
    fold_count = _fold_count(sum(matrices, extra))
    is_large = fold_count == 1
    weights: Floats = np.ones(len(matrices))
    salt = int(rng.integers(2**62))
    for number in range(MAX_WEIGHT_ROUNDS):
        report("Weighing the layers", 0.1 + 0.1 * number)
        summed = _summed(matrices, weights)
        kept = [Matrix(part + extra) for part in _folds(summed, salt, fold_count, is_hidden=False)]
        partitions = _for_each_fold(_sharpened_louvain if is_large else leiden, rng, kept)
        before, weights = weights, _layer_weights(matrices, salt, partitions)
        if np.abs(weights - before).max() < MIN_WEIGHT_CHANGE:
            break

    hidden, strengths = _folds(summed, salt, fold_count, is_hidden=True), summed.sum(axis=1)

    def attempt(resolution: float, near: Trial) -> Trial:
        report("Choosing the number of communities", 0.5)
        run = partial(leiden, iterations=1 if is_large else 2)
        found = _for_each_fold(run, rng, kept, [resolution] * fold_count, near.partitions)
        return Trial(resolution, found, predict_folds(hidden, strengths, found))

    first = Trial(1, partitions, predict_folds(hidden, strengths, partitions))
    trial = best_trial(scan_resolutions(attempt, first, is_large), prefer_coarse=False)
    report("Finding the communities", 0.7)
    graph = Matrix(_summed(matrices, weights) + extra)
    if not is_large:
        labels = _consensus(graph, trial, rng)
    else:
        # The run on all edges starts afresh, so that it can show whether the one fold's answer repeats.
        labels = _sharpened_louvain(graph, rng)
        if trial.resolution != 1:
            labels = leiden(graph, rng, trial.resolution, labels, iterations=2)
        trial = Trial(trial.resolution, [labels, *trial.partitions], trial.prediction)
    if k is not None and k != labels.max() + 1:
        labels = recut(graph, labels, k, rng)
        if (moved := move_nodes(graph, labels, rng, trial.resolution)).max() + 1 == k:
            labels = moved
    return Fit(labels, graph, dict(zip(layers, weights.tolist(), strict=True)), trial)


def predictability(graph: Matrix, rng: np.random.Generator) -> float:
    """How far above chance hidden edges fall inside communities: 0 for a random graph, 1 for separate cliques."""
    count, salt = _fold_count(graph), int(rng.integers(2**62))
    partitions = [louvain(kept, rng) for kept in _folds(graph, salt, count, is_hidden=False)]
    found = predict_folds(_folds(graph, salt, count, is_hidden=True), graph.sum(axis=1), partitions)
    return (found.inside - found.by_chance) / max(found.total - found.by_chance, 1e-12)


def _for_each_fold(
    run: Callable[..., Ints], rng: np.random.Generator, graphs: Sequence[Matrix], *more: Sequence[Any]
) -> list[Ints]:
    """On all cores, unless the graphs are so small that threads cost more than they save. The answer is the same."""
    calls = zip(graphs, rng.spawn(len(graphs)) if len(graphs) > 1 else [rng], *more, strict=True)
    return list(thread_map(lambda given: run(*given), calls, most=8 if graphs[0].nnz > MIN_THREADED_ENTRIES else 1))


def _fold_count(graph: Matrix) -> int:
    return int(np.clip(2 * EDGE_BUDGET // max(graph.nnz, 1), 1, FOLDS))


def _sharpened_louvain(graph: Matrix, rng: np.random.Generator) -> Ints:
    """Louvain with each edge weighted by how alike its ends are once random vectors have diffused; then single moves.

    In a large sparse graph single edges say too little, and plain runs often join two communities for good.
    """
    walk, vectors = row_shares(graph), rng.standard_normal((graph.shape[0], DIFFUSED_DIMENSIONS), dtype=np.float32)
    for _ in range(DIFFUSION_STEPS):
        vectors = walk @ vectors
    # Two steps in a row cancel what only swings between the two sides of a tree.
    vectors += walk @ vectors
    vectors -= vectors.mean(axis=0, dtype=float)
    vectors, rows = unit_rows(vectors / max(vectors.std(), 1e-30)), entry_rows(graph)
    blocks = [slice(start, start + EDGE_BLOCK) for start in range(0, graph.nnz, EDGE_BLOCK)]
    ends = ((vectors.take(rows[block], 0), vectors.take(graph.indices[block], 0)) for block in blocks)
    cosines = np.concatenate([np.einsum("ij,ij->i", *pair) for pair in ends])
    return move_nodes(graph, louvain(with_values(graph, graph.data * np.maximum(cosines, 0.05) ** 2), rng), rng)


def _summed(matrices: Sequence[Matrix], weights: Floats) -> Matrix:
    return Matrix(sum(matrix * weight for matrix, weight in zip(matrices, weights.tolist(), strict=True)))


def _folds(matrix: Matrix, salt: int, count: int, is_hidden: bool) -> list[Matrix]:
    folds = entry_folds(matrix, salt, is_symmetric=True)
    return [masked(matrix, (folds == fold) == is_hidden) for fold in range(count)]


def _layer_weights(matrices: Sequence[Matrix], salt: int, partitions: Sequence[Ints]) -> Floats:
    """How far above chance each layer's hidden edges fall inside communities, relative to the best layer.

    The layers stay even if none beats chance, and a layer too small to test keeps a weight near the mean.
    """
    found = [
        predict_folds(_folds(m, salt, len(partitions), is_hidden=True), m.sum(axis=1), partitions) for m in matrices
    ]
    if not any(prediction.beats_chance for prediction in [*found, sum(found, Prediction())]):
        return np.ones(len(matrices))
    excess, room = np.array([(p.inside - p.by_chance, p.total - p.by_chance) for p in found]).T
    shares = (excess + PRIOR_EDGES * max(excess.sum() / room.sum(), 0)) / (room + PRIOR_EDGES)
    return np.maximum(shares / shares.max(), MIN_WEIGHT)


def _consensus(graph: Matrix, trial: Trial, rng: np.random.Generator) -> Ints:
    """Leiden on the edges, each weighted by how often the folds' communities hold it; then single moves."""
    rows = entry_rows(graph)
    runs = [move_nodes(graph, labels, rng, trial.resolution) for labels in trial.partitions]
    together = np.mean([labels[rows] == labels[graph.indices] for labels in runs], axis=0)
    agreed = leiden(with_values(graph, graph.data * together), rng, trial.resolution, start=runs[0])
    return move_nodes(graph, agreed, rng, trial.resolution)
