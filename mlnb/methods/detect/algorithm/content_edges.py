"""Attributes, groups and weak content as further edges, for a network that is grouped by its layers."""

from collections.abc import Sequence

import numpy as np

from mlnb.algorithms.embedding.neighbours import neighbour_graph
from mlnb.algorithms.embedding.sources import Source
from mlnb.algorithms.embedding.weighting import MIN_WEIGHT, autocorrelation, summary_vectors
from mlnb.core.matrices import Floats, Matrix, from_entries
from mlnb.methods.detect.algorithm.by_ties import predictability
from mlnb.methods.detect.algorithm.walks import drawn_columns, sampled_columns

PARTNERS = 5
# Where the layers predict themselves less than this, chance agreement with content would pass for a signal.
MIN_PREDICTABILITY = 0.15


def content_edges(
    sources: Sequence[Source], layers: Matrix, rng: np.random.Generator
) -> tuple[Matrix, dict[str, float]]:
    """Edges between alike nodes, and each source's weight.

    That is how well the source predicts the layers' edges, relative to how well the layers' own communities do.
    """
    edges, weights = Matrix(layers.shape), {}
    own = max(predictability(layers, rng), MIN_PREDICTABILITY) if sources else 1
    ties, mean_strength = (
        Source("", "edges", "", layers, (), frozenset()),
        layers.sum() / np.count_nonzero(np.diff(layers.indptr)),
    )
    for source in sources:
        vectors = summary_vectors(source, rng)
        # Less one standard error, so that a source which tells nothing stays near 0 in a small network too.
        weight = (autocorrelation(ties, vectors, rng) - (layers.nnz / 2) ** -0.5) / own
        weights[source.name] = max(weight, MIN_WEIGHT)
        edges += _alike(source, vectors, rng) * (weights[source.name] * mean_strength / (2 * PARTNERS))
    return edges, weights


def _alike(source: Source, vectors: Floats, rng: np.random.Generator) -> Matrix:
    """Each node with a few that share one of its values or, for words and features, with its nearest."""
    # In a random order, nodes of equal content are not joined by their ids.
    rows, shape = rng.permutation(np.flatnonzero(source.covered)), (len(vectors),) * 2
    if len(rows) < 2:
        return Matrix(shape)
    if source.kind in ("words", "vectors"):
        nearest = neighbour_graph(vectors[rows], PARTNERS).tocoo()
        return from_entries(rows[nearest.row], rows[nearest.col], nearest.data, shape)
    values = sampled_columns(source.matrix[rows], rng, PARTNERS).ravel()
    starts, ends = np.repeat(rows, PARTNERS), drawn_columns(Matrix(source.matrix.T), values, rng)
    one_way = from_entries(starts[starts != ends], ends[starts != ends], 1, shape)
    return Matrix(one_way + one_way.T)
