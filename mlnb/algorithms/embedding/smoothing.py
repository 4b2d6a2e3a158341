"""A vector for each grouped node: its content or its ties, averaged along random walks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.embedding.content import unit_sparse_rows
from mlnb.algorithms.embedding.sources import Source, shared_columns
from mlnb.algorithms.embedding.vectors import centred, principal_components, truncated_svd, unit_rows
from mlnb.core.matrices import Floats, Matrix, with_values

CONTENT_DIMENSIONS, TIE_DIMENSIONS = 128, 64
# The weights and vectors describe the data, as principal components do, so the user's seed does not change them.
FIXED_SEED = 0
# Vectors of little weight serve only the nodes that have nothing else.
MAX_FAINT, FAINT_DIMENSIONS = 0.1, 16
MAX_STEPS = 24
# The walk stops once the share of walkers that are still going falls below this.
MIN_WALKING = 0.1


@dataclass(frozen=True)
class Mixture:
    """How much each source counts."""

    weights: Floats  # a source of ties: its share of the walk, the best 1; a content: the length of its vectors
    structure: float  # the length of the vectors that are made from the ties
    damping: float  # the chance that a walk goes on for another step


def generator(seed: int) -> np.random.Generator:
    """A stream of its own. With `default_rng(seed)`, a sample would undo any shuffle that had the same seed."""
    return np.random.default_rng(seed).spawn(1)[0]


def node_vectors(sources: Sequence[Source], mixture: Mixture, dimensions: int, rng: np.random.Generator) -> Floats:
    """Rows of length 1 in at most so many dimensions. A node of which no source says anything has zeros."""
    weighted = list(zip(sources, mixture.weights.tolist(), strict=True))
    ties = [(source, weight) for source, weight in weighted if source.is_ties and weight > 0]
    blocks = [
        weight * source_vectors(source, source.matrix, _dimensions(weight, CONTENT_DIMENSIONS), rng)
        for source, weight in weighted
        if not source.is_ties and weight > 0
    ]
    if ties:
        blocks.append(mixture.structure * _structure(ties, _dimensions(mixture.structure, TIE_DIMENSIONS), rng))
    start = np.hstack(blocks)
    if start.shape[1] > CONTENT_DIMENSIONS:
        start = principal_components(start, CONTENT_DIMENSIONS)
    (smooth,) = smoothed(start, ties, [mixture.damping])
    return unit_rows(principal_components(centred(unit_rows(centred(smooth))), dimensions))


def source_vectors(source: Source, matrix: Any, dimensions: int, rng: np.random.Generator) -> Floats:
    """The grouped nodes' centred unit vectors from one source's matrix, or from some of its columns."""
    return centred(unit_rows(source.gathered(unit_rows(truncated_svd(matrix, dimensions, rng)))))


def tie_profiles(matrices: Sequence[Matrix], weights: Sequence[float]) -> Matrix:
    """The matrices side by side in rows of length 1. A column counts less the more nodes it has, so no hub rules."""
    parts = []
    for matrix, weight in zip(map(shared_columns, matrices), weights, strict=True):
        sums = matrix.sum(axis=0)
        damped = matrix.data / np.sqrt(sums + sums.sum() / max(len(sums), 1))[matrix.indices]
        parts.append(with_values(matrix, np.sqrt(weight) * damped))
    return unit_sparse_rows(Matrix(sparse.hstack(parts, format="csr")))


def smoothed(start: Floats, ties: Sequence[tuple[Source, float]], dampings: Sequence[float]) -> list[Floats]:
    """For each damping d, the mean of the vectors along a walk that goes on with chance d (personalised PageRank)."""
    lengths = [min(int(np.ceil(np.log(MIN_WALKING) / np.log(d))), MAX_STEPS) if d and ties else 0 for d in dampings]
    sums = [np.zeros_like(start) for _ in dampings]
    for step, vectors in zip(range(max(lengths) + 1), _walked(start, ties), strict=False):
        for total, damping, length in zip(sums, dampings, lengths, strict=True):
            if step <= length:
                total += damping**step * (1 if step == length else 1 - damping) * vectors
    return sums


def _dimensions(weight: float, most: int) -> int:
    return most if weight > MAX_FAINT else FAINT_DIMENSIONS


def _walked(vectors: Floats, ties: Sequence[tuple[Source, float]]) -> Iterator[Floats]:
    """The vectors after 0, 1, 2, ... steps. A node chooses among the sources that it has ties in, by their weights."""
    yield vectors
    totals = np.sum([weight * source.covered for source, weight in ties], axis=0)
    stays = np.flatnonzero(totals == 0)
    scales = np.divide(1, totals, out=np.zeros_like(totals), where=totals > 0).astype(np.float32)
    chains = [[sparse.diags_array(weight * scales) @ source.steps[0], *source.steps[1:]] for source, weight in ties]
    while True:
        moved = np.zeros_like(vectors)
        moved[stays] = vectors[stays]
        for chain in chains:
            part = vectors
            for step in reversed(chain):
                part = step @ part
            moved += part
        yield (vectors := moved)


def _structure(ties: Sequence[tuple[Source, float]], dimensions: int, rng: np.random.Generator) -> Floats:
    """Vectors from the grouped nodes' own ties. The layers are summed, as a neighbour is the same in any of them."""
    own = [(source, weight) for source, weight in ties if not source.route]
    parts = [(source.matrix, weight) for source, weight in own if source.kind != "edges"]
    if layers := [(source.matrix, weight) for source, weight in own if source.kind == "edges"]:
        best = max(weight for _, weight in layers)
        summed = Matrix(sum(matrix * (weight / best) for matrix, weight in layers))
        parts.append((Matrix(summed + sparse.diags_array((summed.sum(axis=1) > 0) * 1.0)), best))
    profiles = tie_profiles(*zip(*parts, strict=True))
    vectors = np.zeros((profiles.shape[0], dimensions), dtype=np.float32)
    found = unit_rows(truncated_svd(profiles, dimensions, rng))
    vectors[:, : found.shape[1]] = found
    # Nodes that share no tie of their own may still meet further away. Random vectors let the walk show it.
    is_lone = ~vectors.any(axis=1) & np.any([source.covered for source, _ in ties], axis=0)
    vectors[is_lone] = unit_rows(rng.standard_normal((int(is_lone.sum()), dimensions), dtype=np.float32))
    return centred(vectors)
