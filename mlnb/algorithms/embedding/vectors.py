"""Dense steps on a vector for each node: principal components and k-means."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy import linalg, sparse

from mlnb.algorithms.leiden import renumbered
from mlnb.core.matrices import Floats, Ints

POWER_ITERATIONS, OVERSAMPLING = 4, 16
MAX_BLOCK_CELLS = 1_000_000
MAX_KMEANS_ROUNDS, MIN_MOVING = 40, 0.001
DISCRIMINANT_ROUNDS, SHRINKAGE = 15, 0.2


def unit_rows(vectors: Floats) -> Floats:
    """The rows at length 1. One that is zero but for rounding becomes zero."""
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    return np.divide(vectors, lengths, out=np.zeros_like(vectors), where=lengths > 1e-5)


def centred(vectors: Floats) -> Floats:
    """The rows less their mean. Zero rows stand for missing values, and stay zero."""
    is_known = vectors.any(axis=1, keepdims=True)
    mean = vectors.sum(axis=0, dtype=float) / max(int(is_known.sum()), 1)
    return (vectors - mean.astype(np.float32)) * is_known


def principal_components(vectors: Floats, count: int) -> Floats:
    """The rows in the `count` directions of their greatest spread, the greatest first."""
    _, directions = np.linalg.eigh((vectors.T @ vectors).astype(float))
    return vectors @ directions[:, ::-1][:, :count].astype(np.float32)


def truncated_svd(matrix: Any, count: int, rng: np.random.Generator) -> Floats:
    """The rows of a dense or sparse matrix in its top `count` singular directions, by random projection."""
    matrix, width = matrix.astype(np.float32), count + OVERSAMPLING
    if matrix.shape[1] <= width:
        return principal_components(matrix if isinstance(matrix, np.ndarray) else matrix.toarray(), count)
    basis = rng.standard_normal((matrix.shape[0], min(width, matrix.shape[0])), dtype=np.float32)
    for _ in range(POWER_ITERATIONS):
        basis = linalg.lu(matrix @ (matrix.T @ basis), permute_l=True, check_finite=False)[0]
    directions = linalg.qr(matrix.T @ basis, mode="economic", check_finite=False)[0]
    return principal_components(matrix @ directions, count)


def centres_of(points: Floats, labels: Ints) -> Floats:
    """The mean of each cluster. The labels have no gaps."""
    sizes, count = np.bincount(labels).astype(np.float32), len(labels)
    members = sparse.csc_array((np.ones(count, np.float32), labels, np.arange(count + 1)), shape=(len(sizes), count))
    return members @ points / sizes[:, None]


def nearest_centres(points: Floats, centres: Floats) -> Ints:
    """Each point's nearest centre. Centres that get no point are left out of the numbering."""
    halves, step = (centres**2).sum(axis=1) / 2, max(MAX_BLOCK_CELLS // len(centres), 1)
    blocks = [(points[at : at + step] @ centres.T - halves).argmax(axis=1) for at in range(0, len(points), step)]
    return renumbered(np.concatenate(blocks))


def kmeans(points: Floats, centres: Floats) -> Ints:
    """Lloyd's rounds from the given centres."""
    labels = nearest_centres(points, centres)
    for _ in range(MAX_KMEANS_ROUNDS):
        labels, before = nearest_centres(points, centres_of(points, labels)), labels
        if np.count_nonzero(labels != before) <= MIN_MOVING * len(labels):
            break
    return labels


def discriminant_kmeans(points: Floats, labels: Ints) -> Ints:
    """k-means that counts a direction less the more the clusters spread along it, so a long cluster stays whole."""
    for _ in range(DISCRIMINANT_ROUNDS):
        residuals = points - centres_of(points, labels)[labels]
        spreads, directions = np.linalg.eigh((residuals.T @ residuals).astype(float))
        spreads = spreads.clip(0) + SHRINKAGE * spreads.mean() + 1e-6
        whitened = points @ (directions / np.sqrt(spreads)).astype(np.float32)
        moved = nearest_centres(whitened, centres_of(whitened, labels))
        if moved.max() < labels.max() or (moved == labels).all():
            break
        labels = moved
    return labels


def consensus_kmeans(runs: Sequence[Ints]) -> Ints:
    """k-means on the points' memberships in all the runs, which finds the grouping that they share."""
    memberships = np.hstack([np.eye(labels.max() + 1, dtype=np.float32)[labels] for labels in runs])
    points = principal_components(memberships - memberships.mean(axis=0), 2 * (int(runs[0].max()) + 1))
    return max((kmeans(points, centres_of(points, labels)) for labels in runs), key=partial(explained, points))


def explained(points: Floats, labels: Ints) -> float:
    """The sum of squares that the clusters' centres account for, which k-means maximises."""
    return float(np.bincount(labels) @ (centres_of(points, labels) ** 2).sum(axis=1))


def silhouette(points: Floats, labels: Ints) -> float:
    """How much nearer the points are to their own centre than to the next, from 0 to 1; 0 for one cluster."""
    if not labels.any():
        return 0.0
    centres = centres_of(points, labels)
    squares = (points**2).sum(axis=1, keepdims=True) - 2 * points @ centres.T + (centres**2).sum(axis=1)
    own, rival = np.sqrt(np.maximum(np.partition(squares, 1, axis=1)[:, :2], 1e-12)).T
    return float(np.mean(1 - own / rival))


def spread_centres(points: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Greedy k-means++. It gives fewer centres if there are fewer distinct points."""
    squares, chosen = (points**2).sum(axis=1), [int(rng.integers(len(points)))]
    distances = ((points - points[chosen[0]]) ** 2).sum(axis=1, dtype=float)
    while len(chosen) < count and distances.max() > 1e-5:
        drawn = rng.choice(len(points), 2 + int(np.log(count)), p=distances / distances.sum())
        after = np.clip(squares[drawn, None] + squares - 2 * points[drawn] @ points.T, 0, distances)
        best = int(after.sum(axis=1).argmin())
        chosen.append(int(drawn[best]))
        distances = after[best]
    return points[chosen]
