"""Layer aggregation: one weighted graph from all layers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mlnb.algorithms.detectors import Detector, check_resolution, resolution_param, uses_direction
from mlnb.algorithms.multiplex_input import GraphCover, MultiplexInput, prepare_multiplex, read_coefficients
from mlnb.core.errors import InputError, check_choice, check_int
from mlnb.core.matrices import Floats, Matrix, pattern
from mlnb.core.multiplex import Multiplex
from mlnb.model.base import store_of
from mlnb.model.multiplex_results import GraphCommunities
from mlnb.model.network import MultilayerNetwork

SCHEMES = ("binary", "frequency", "redundancy", "similarity", "linear")


def layer_aggregation(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    scheme: str = "frequency",
    coefficients: Mapping[str, float] | Sequence[float] | None = None,
    detector: Detector = "leiden",
    resolution: float = 1,
    seed: int = 0,
) -> GraphCommunities:
    """Detect communities on the union of a multiplex's layers. The result's ``graph`` is that union.

    Parameters
    ----------
    scheme
        An edge's weight: 1 (``"binary"``), its mean weight over the layers (``"frequency"``), the number of layers
        that it is in (``"redundancy"``), the Jaccard index of its ends' neighbourhoods (``"similarity"``), or the
        sum of its weights times `coefficients` (``"linear"``).
    detector, resolution
        As in `layer_communities`. With ``"leiden"``, negative layers are aggregated too, and push the ends of their
        ties apart.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3)]).add_layer("b", [(1, 2)])
    >>> list(mlnb.layer_aggregation(net, scheme="redundancy").graph.edges(data="weight"))
    [(1, 2, 2.0), (2, 3, 1.0)]
    """
    check_choice("scheme", scheme, SCHEMES)
    resolution, seed = check_resolution(resolution, detector), check_int("seed", seed, minimum=0)
    if (scheme == "linear") != (coefficients is not None):
        raise InputError("scheme='linear' needs coefficients, and no other scheme takes them.")
    prepared = prepare_multiplex(store_of(net), layers, directed=uses_direction(detector), signed=detector == "leiden")
    factors, directed = np.ones(len(prepared.layers)), prepared.is_directed and uses_direction(detector)
    params: dict[str, Any] = {"layers": prepared.chosen, "scheme": scheme}
    if scheme == "linear":
        params["coefficients"] = read_coefficients(coefficients, prepared)
        factors = np.array([params["coefficients"][name] for name in prepared.layers])
    params |= {"detector": detector, **resolution_param(resolution), "seed": seed}
    if min(prepared.signs) < 0:
        cover = _signed_cover(prepared, scheme, factors, resolution, seed)
    else:
        graph = _of_one_sign(prepared, scheme, factors, 1) if directed else _undirected(prepared, scheme, factors)
        cover = prepared.detect(graph, detector, seed, "layer_aggregation", resolution, directed=directed)
    return GraphCommunities(net, cover, params, prepared.notes)


def _undirected(prepared: MultiplexInput, scheme: str, factors: Floats) -> Matrix:
    multiplex = prepared.multiplex
    if scheme == "linear":
        weights = multiplex.weights @ factors
    elif scheme == "frequency":
        weights = multiplex.weights.sum(axis=1) / len(prepared.layers)
    elif scheme == "similarity":
        weights = multiplex.similarities
    else:
        weights = multiplex.layer_counts if scheme == "redundancy" else np.ones(len(multiplex.u))
    return multiplex.graph(weights)


def _of_one_sign(prepared: MultiplexInput, scheme: str, factors: Floats, sign: int) -> Matrix:
    """The aggregate of the positive or of the negative layers, in which each direction has its own weight."""
    total = Matrix((prepared.multiplex.size,) * 2)
    for matrix, factor, own_sign in zip(prepared.directed_matrices(), factors, prepared.signs, strict=True):
        if own_sign == sign and factor:
            total += pattern(matrix) if scheme == "redundancy" else matrix * factor
    if scheme == "similarity" and sign > 0 and total.nnz:
        union = Multiplex([Matrix(total + total.T)])
        return Matrix(union.graph(union.similarities).multiply(pattern(total)))
    if scheme == "frequency":
        return total / len(prepared.layers)
    return pattern(total) if scheme in ("binary", "similarity") else total


def _signed_cover(prepared: MultiplexInput, scheme: str, factors: Floats, resolution: float, seed: int) -> GraphCover:
    from mlnb.algorithms.signed import SignedModularity, Term

    positive, negative = (_of_one_sign(prepared, scheme, factors, sign) for sign in (1, -1))
    # Enemies have no similarity to speak of, so a negative tie counts like the mean positive one.
    strength = positive.data.mean() if scheme == "similarity" and positive.nnz else 1
    objective = SignedModularity([Term(positive, 1, resolution), Term(negative, -strength)])
    members = prepared.members(objective.best_labels(np.random.default_rng(seed)))
    return GraphCover(
        prepared, prepared.layer_of(positive, directed=prepared.is_directed), members, "layer_aggregation"
    )
