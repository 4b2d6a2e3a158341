"""SC-ML: spectral clustering on multi-layer graphs (Dong, Frossard, Vandergheynst and Nefedov, 2014)."""

import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.detectors import detect_labels
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.core.errors import InputError, check_int, check_number
from mlnb.core.matrices import Floats, Ints, Matrix, pattern
from mlnb.core.progress import report, with_progress_bar
from mlnb.core.threads import interruptibly
from mlnb.methods.baselines.result import small_layers_result
from mlnb.methods.baselines.small_layers import SmallLayers, prepare_input
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.multiplex_results import multiplex_result
from mlnb.model.network import MultilayerNetwork

MAX_DENSE, K_MEANS_STARTS = 1000, 10
MAX_CELLS, MAX_CLIQUE_CELLS = 50_000_000, 2_000_000


@with_progress_bar
def sc_ml(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    members: str | None = None,
    k: int | str = "auto",
    alpha: float = 0.5,
    seed: int = 0,
) -> Communities:
    """Cluster by k-means in the subspace that is closest to each layer's own spectral embedding.

    With L the normalised Laplacian of a layer and U its first `k` eigenvectors, the subspace is spanned by the first
    `k` eigenvectors of ``sum(L) - alpha * sum(U @ U.T)``. A node without any edge is a community of its own.

    Parameters
    ----------
    net
        A multiplex, or members with links to many small layers, such as actors and their films.
    layers, members
        As in `layer_aggregation`. Of a layer that is a clique, U is just the one eigenvector that marks its members.
    k
        The number of communities. ``"auto"`` takes the number that Leiden finds on the union of the layers.
    alpha
        How strongly the subspace is held to the layers' own.
    seed
        The same seed gives the same answer.

    Returns
    -------
    Communities
        `k` communities, largest first, and one more for each node that has no edge.

    References
    ----------
    X. Dong, P. Frossard, P. Vandergheynst and N. Nefedov, "Clustering on multi-layer graphs via subspace analysis on
    Grassmann manifolds", IEEE Transactions on Signal Processing 62(4), 2014.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3), (4, 5)]).add_layer("b", [(1, 3), (4, 5)])
    >>> list(mlnb.sc_ml(net, k=2))
    [{'node': {1, 2, 3}}, {'node': {4, 5}}]
    """
    from scipy.sparse.linalg import aslinearoperator

    alpha, seed = check_number("alpha", alpha, 0), check_int("seed", seed, minimum=0)
    prepared = prepare_input(store_of(net), layers, members)
    union = pattern(prepared.union()) if isinstance(prepared, SmallLayers) else prepared.multiplex.union
    active, rng = np.flatnonzero(np.diff(union.indptr)), np.random.default_rng(seed)
    if k == "auto":
        k = len(np.unique(detect_labels(union, "leiden", seed)[active]))
    k = check_int("k, unless 'auto',", k, minimum=1)
    if k > len(active):
        raise InputError(f"k is {k:,}, but only {len(active):,} nodes have an edge.")

    # L is the identity less the normalised adjacency, so its first eigenvectors are the latter's last.
    if isinstance(prepared, SmallLayers):
        adjacency, subspaces = _of_cliques(prepared, active, k)
    else:
        adjacency, subspaces = _of_layers(prepared, active, k, rng)
    stacked = aslinearoperator(subspaces)
    joint = _leading(aslinearoperator(adjacency) + alpha * (stacked @ stacked.T), k, rng, ("Merging the layers", 0.8))
    labels, params = -1 - np.arange(union.shape[0]), {"k": k, "alpha": alpha, "seed": seed}
    labels[active] = interruptibly(partial(_k_means, joint, k, seed))
    if isinstance(prepared, SmallLayers):
        return small_layers_result(net, prepared.labelled(labels, "sc_ml"), params)
    return multiplex_result(net, prepared, labels, "sc_ml", params)


def _of_layers(prepared: MultiplexInput, active: Ints, k: int, rng: np.random.Generator) -> tuple[Matrix, Floats]:
    """The sum of the layers' normalised adjacencies, and their leading eigenvectors side by side."""
    if k * len(active) * len(prepared.layers) > MAX_CELLS:
        needed = f"k={k:,} eigenvectors for each layer of {len(active):,} nodes"
        raise InputError(f"{needed} would not fit. Give a smaller k.")
    normalised, subspaces = [], []
    for number, matrix in enumerate(prepared.multiplex.matrices):
        normalised.append(_normalised(matrix[active][:, active]))
        progress = (f"Embedding {prepared.layers[number]}", 0.8 * number / len(prepared.layers))
        subspaces.append(_leading(normalised[-1], k, rng, progress))
    return sum(normalised), np.hstack(subspaces)


def _of_cliques(small: SmallLayers, active: Ints, k: int) -> tuple[Matrix, Matrix]:
    """As `_of_layers`. A clique has one eigenvalue above 0, and further eigenvectors would be arbitrary."""
    if k * len(active) > MAX_CLIQUE_CELLS:
        raise InputError(f"k={k:,} eigenvectors of {len(active):,} nodes would take too long. Give a smaller k.")
    subspaces = Matrix(small.matrix[active] @ sparse.diags_array(small.sizes**-0.5))
    return small.union(1 / (small.sizes - 1))[active][:, active], subspaces


def _k_means(vectors: Floats, k: int, seed: int) -> Ints:
    """The best of several starts, made one by one so that the run can be stopped between them."""
    from sklearn.cluster import KMeans
    from sklearn.preprocessing import normalize

    rows, state, fits = normalize(vectors), np.random.RandomState(seed % 2**32), []
    for start in range(K_MEANS_STARTS):
        report("Clustering", 0.9 + 0.1 * start / K_MEANS_STARTS)
        fits.append(KMeans(k, n_init=1, random_state=state).fit(rows))
    return min(fits, key=lambda fit: fit.inertia_).labels_


def _normalised(matrix: Matrix) -> Matrix:
    strengths = matrix.sum(axis=1)
    scale = sparse.diags_array(1 / np.sqrt(np.where(strengths > 0, strengths, 1)))
    return Matrix(scale @ matrix @ scale)


def _leading(operator: Any, count: int, rng: np.random.Generator, progress: tuple[str, float]) -> Floats:
    """The eigenvectors with the largest eigenvalues."""
    from scipy.linalg import eigh
    from scipy.sparse.linalg import lobpcg

    def applied(vectors: Floats) -> Floats:
        report(*progress)  # at every iteration
        return operator @ vectors

    size = operator.shape[0]
    if size <= max(MAX_DENSE, 5 * count):
        return interruptibly(lambda: eigh(applied(np.eye(size)), subset_by_index=(size - count, size - 1)))[1]
    # A block method, as each component of a layer repeats the top eigenvalue, which Lanczos would find once.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s).*not reaching the requested tolerance")
        return interruptibly(partial(lobpcg, applied, rng.standard_normal((size, count)), tol=1e-4, maxiter=200))[1]
