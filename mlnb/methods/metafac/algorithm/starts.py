"""Where the fitting starts. It only climbs to the nearest optimum, so on a sparse network the start decides much."""

import numpy as np
from scipy import sparse

from mlnb.algorithms.embedding.vectors import kmeans, spread_centres, unit_rows
from mlnb.core.matrices import Floats
from mlnb.core.progress import checkpoint
from mlnb.methods.metafac.algorithm.relations import Ties

ROUNDS, STEPS_A_ROUND, SPARE_VECTORS = 8, 5, 5
NOISE = 0.2  # beside the 1 that a node gives its cluster, so that it can still leave


def spectral_points(ties: Ties, k: int, rng: np.random.Generator) -> Floats:
    """A unit vector for each tied node: the top `k` eigenvectors of the normalised graph, by subspace iteration."""
    graph = ties.graph[ties.tied][:, ties.tied]
    strengths = graph.sum(axis=1)
    # With the mean added, tiny components do not take the top eigenvectors (Qin and Rohe, 2013).
    scale = sparse.diags_array(1 / np.sqrt(strengths + strengths.mean()))
    graph = scale @ graph @ scale
    vectors = rng.standard_normal((len(strengths), min(k + SPARE_VECTORS, len(strengths))))
    for _ in range(ROUNDS):
        for _ in range(STEPS_A_ROUND):
            checkpoint()
            vectors = graph @ vectors + vectors / 2  # the shift holds back the negative eigenvalues, which links bring
        vectors = np.linalg.qr(vectors)[0]
    return unit_rows(vectors @ np.linalg.eigh(vectors.T @ (graph @ vectors))[1][:, -k:])


def starting_masses(ties: Ties, k: int, points: Floats | None, rng: np.random.Generator) -> Floats:
    """Nodes by factors. They are random, and with `points` lean towards each node's cluster by k-means."""
    masses = rng.random((ties.shares.shape[0], k))
    if points is not None:
        masses *= NOISE / k
        masses[ties.tied, kmeans(points, spread_centres(points, k, rng))] += 1
    return masses * ties.graph.sum(axis=1)[:, None]
