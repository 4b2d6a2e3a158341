"""Layer aggregation: one weighted graph from all layers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mlnb.algorithms.detectors import Detector, check_detector
from mlnb.algorithms.multiplex_input import prepare_multiplex, read_coefficients
from mlnb.core.errors import InputError, check_choice, check_int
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
    seed: int = 0,
) -> GraphCommunities:
    """Detect communities on the union of a multiplex's layers. The result's ``graph`` is that union.

    Parameters
    ----------
    scheme
        An edge's weight: 1 (``"binary"``), its mean weight over the layers (``"frequency"``), the number of layers
        that it is in (``"redundancy"``), the Jaccard index of its ends' neighbourhoods (``"similarity"``), or the
        sum of its weights times `coefficients` (``"linear"``).
    detector
        As in `layer_communities`.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3)]).add_layer("b", [(1, 2)])
    >>> list(mlnb.layer_aggregation(net, scheme="redundancy").graph.edges(data="weight"))
    [(1, 2, 2.0), (2, 3, 1.0)]
    """
    check_choice("scheme", scheme, SCHEMES)
    check_detector(detector)
    if (scheme == "linear") != (coefficients is not None):
        raise InputError("scheme='linear' needs coefficients, and no other scheme takes them.")
    prepared = prepare_multiplex(store_of(net), layers)
    multiplex = prepared.multiplex
    params: dict[str, Any] = {"layers": prepared.chosen, "scheme": scheme}
    if scheme == "linear":
        params["coefficients"] = read_coefficients(coefficients, prepared)
        weights = multiplex.weights @ np.array([params["coefficients"][name] for name in prepared.layers])
    elif scheme == "frequency":
        weights = multiplex.weights.sum(axis=1) / len(prepared.layers)
    elif scheme == "similarity":
        weights = multiplex.similarities
    else:
        weights = multiplex.layer_counts if scheme == "redundancy" else np.ones(len(multiplex.u))
    params |= {"detector": detector, "seed": check_int("seed", seed, minimum=0)}
    cover = prepared.detect(multiplex.graph(weights), detector, params["seed"], "layer_aggregation")
    return GraphCommunities(net, cover, params, prepared.notes)
