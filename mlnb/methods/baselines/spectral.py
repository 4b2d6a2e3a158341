"""SC-ML: spectral clustering on multi-layer graphs (Dong, Frossard, Vandergheynst and Nefedov, 2014)."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.detectors import detect_labels
from mlnb.algorithms.multiplex_input import prepare_multiplex
from mlnb.core.errors import InputError, check_int, check_number
from mlnb.core.matrices import Floats, Matrix
from mlnb.core.progress import report
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.multiplex_results import multiplex_result
from mlnb.model.network import MultilayerNetwork

MAX_DENSE = 1000
MAX_CELLS = 50_000_000


def sc_ml(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    k: int | str = "auto",
    alpha: float = 0.5,
    seed: int = 0,
) -> Communities:
    """Cluster by k-means in the subspace that is closest to each layer's own spectral embedding.

    With L the normalised Laplacian of a layer and U its first `k` eigenvectors, the subspace is spanned by the first
    `k` eigenvectors of ``sum(L) - alpha * sum(U @ U.T)``. A node without any edge is a community of its own.

    Parameters
    ----------
    k
        The number of communities. ``"auto"`` takes the number that Leiden finds on the union of the layers.
    alpha
        How strongly the subspace is held to the layers' own.
    """
    from scipy.sparse.linalg import aslinearoperator
    from sklearn.cluster import KMeans
    from sklearn.preprocessing import normalize

    alpha, seed = check_number("alpha", alpha, 0), check_int("seed", seed, minimum=0)
    prepared = prepare_multiplex(store_of(net), layers)
    multiplex, active = prepared.multiplex, np.flatnonzero(prepared.multiplex.degrees)
    if k == "auto":
        k = len(np.unique(detect_labels(multiplex.union, "leiden", seed)[active]))
    k = check_int("k, unless 'auto',", k, minimum=1)
    if k > len(active):
        raise InputError(f"k is {k:,}, but only {len(active):,} nodes have an edge.")
    if k * len(active) * len(prepared.layers) > MAX_CELLS:
        needed = f"k={k:,} eigenvectors for each layer of {len(active):,} nodes"
        raise InputError(f"{needed} would not fit. Give a smaller k.")

    # L is the identity less the normalised adjacency, so its first eigenvectors are the latter's last.
    rng, normalised, subspaces = np.random.default_rng(seed), [], []
    for number, matrix in enumerate(multiplex.matrices):
        report(f"Embedding {prepared.layers[number]}", 0.8 * number / len(prepared.layers))
        normalised.append(_normalised(matrix[active][:, active]))
        subspaces.append(_leading(aslinearoperator(normalised[-1]), k, rng))
    stacked = aslinearoperator(np.hstack(subspaces))
    joint = _leading(aslinearoperator(sum(normalised)) + alpha * (stacked @ stacked.T), k, rng)
    labels = -1 - np.arange(multiplex.size)
    labels[active] = KMeans(k, n_init=10, random_state=seed % 2**32).fit_predict(normalize(joint))
    return multiplex_result(net, prepared, labels, "sc_ml", {"k": k, "alpha": alpha, "seed": seed})


def _normalised(matrix: Matrix) -> Matrix:
    strengths = matrix.sum(axis=1)
    scale = sparse.diags_array(1 / np.sqrt(np.where(strengths > 0, strengths, 1)))
    return Matrix(scale @ matrix @ scale)


def _leading(operator: Any, count: int, rng: np.random.Generator) -> Floats:
    """The eigenvectors with the largest eigenvalues."""
    from scipy.linalg import eigh
    from scipy.sparse.linalg import lobpcg

    size = operator.shape[0]
    if size <= max(MAX_DENSE, 5 * count):
        return eigh(operator @ np.eye(size), subset_by_index=(size - count, size - 1))[1]
    # A block method, as each component of a layer repeats the top eigenvalue, which Lanczos would find once.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s).*not reaching the requested tolerance")
        return lobpcg(operator, rng.standard_normal((size, count)), tol=1e-4, maxiter=200)[1]
