"""Layer aggregation: one weighted graph from all layers."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.detectors import Detector, check_resolution, resolution_param, uses_direction
from mlnb.algorithms.licod import similarities
from mlnb.algorithms.multiplex_input import GraphCover, MultiplexInput, read_coefficients
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.matrices import Floats, Matrix, pattern
from mlnb.core.multiplex import Multiplex
from mlnb.core.progress import checkpoint, with_progress_bar
from mlnb.core.threads import interruptibly
from mlnb.core.wording import listing
from mlnb.methods.baselines.result import small_layers_result
from mlnb.methods.baselines.small_layers import SmallLayers, prepare_input
from mlnb.model.base import store_of
from mlnb.model.multiplex_results import GraphCommunities
from mlnb.model.network import MultilayerNetwork

SCHEMES = ("binary", "frequency", "redundancy", "similarity", "open_similarity", "similar_neighbours", "linear")
BY_SIMILARITY = {
    "similarity": lambda union: similarities(union, "closed"),
    "open_similarity": lambda union: similarities(union, "open"),
    "similar_neighbours": lambda union: 1.0 * (similarities(union, "open") >= 0.5),
}


@with_progress_bar
def layer_aggregation(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    members: str | None = None,
    scheme: str = "frequency",
    coefficients: Mapping[str, float] | Sequence[float] | None = None,
    detector: Detector = "leiden",
    resolution: float = 1,
    seed: int = 0,
) -> GraphCommunities:
    """Detect communities on the union of a multiplex's layers. The result's ``graph`` is that union.

    Parameters
    ----------
    net
        A multiplex, or members with links to many small layers, such as actors and their films.
    layers, members
        The layers of a multiplex, by default all. Or, as in `mimetic`, the node type whose nodes are the layers and
        the linked type to find communities of: each such layer is a clique of its members. That is the default for a
        network that has only links.
    scheme
        An edge's weight: 1 (``"binary"``), its mean weight over the layers (``"frequency"``), the number of layers
        that it is in (``"redundancy"``), the Jaccard index of its ends' neighbourhoods (``"similarity"``), or the
        sum of its weights times `coefficients` (``"linear"``). ``"open_similarity"`` leaves each node out of
        its own neighbourhood, as the mux-LICOD paper does, and so drops the edges that are in no triangle.
        ``"similar_neighbours"`` keeps, with weight 1, the edges for which that index is at least 0.5.
    detector, resolution
        As in `layer_communities`. With ``"leiden"``, negative layers are aggregated too, and push the ends of their
        ties apart.
    coefficients
        For ``"linear"``, how much each layer counts: a dict by layer, or for a multiplex also a list.
    seed
        The same seed gives the same answer.

    Returns
    -------
    GraphCommunities
        The communities, largest first. Its ``graph`` is the union that the detector was given.

    See Also
    --------
    flatten : Chooses the coefficients from the data.
    ensemble_clustering : Combines the layers' communities instead of their edges.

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
    uses = {"directed": uses_direction(detector), "signed": detector == "leiden"}
    prepared = prepare_input(store_of(net), layers, members, **uses)
    detection = {"detector": detector, **resolution_param(resolution), "seed": seed}
    if isinstance(prepared, SmallLayers):
        given = {"coefficients": _by_layer_id(coefficients, prepared)} if scheme == "linear" else {}
        graph = interruptibly(partial(_of_cliques, prepared, scheme, **given))
        found = prepared.detect(graph, detector, seed, "layer_aggregation", resolution)
        return small_layers_result(net, found, {"scheme": scheme, **given, **detection})
    factors, directed = np.ones(len(prepared.layers)), prepared.is_directed and uses_direction(detector)
    params: dict[str, Any] = {"layers": prepared.chosen, "scheme": scheme}
    if scheme == "linear":
        params["coefficients"] = read_coefficients(coefficients, prepared)
        factors = np.array([params["coefficients"][name] for name in prepared.layers])
    if min(prepared.signs) < 0:
        cover = _signed_cover(prepared, scheme, factors, resolution, seed)
    else:
        union = partial(_of_one_sign, prepared, sign=1) if directed else partial(_undirected, prepared.multiplex)
        graph = interruptibly(partial(union, scheme, factors))
        cover = prepared.detect(graph, detector, seed, "layer_aggregation", resolution, directed=directed)
    return GraphCommunities(net, cover, params | detection, prepared.notes)


def _undirected(multiplex: Multiplex, scheme: str, factors: Floats) -> Matrix:
    if scheme == "linear":
        weights = multiplex.weights @ factors
    elif scheme == "frequency":
        weights = multiplex.weights.sum(axis=1) / len(factors)
    elif scheme in BY_SIMILARITY:
        weights = BY_SIMILARITY[scheme](multiplex)
    else:
        weights = multiplex.layer_counts if scheme == "redundancy" else np.ones(len(multiplex.u))
    return multiplex.graph(weights)


def _of_cliques(small: SmallLayers, scheme: str, coefficients: Mapping[Any, float] | None = None) -> Matrix:
    if coefficients is not None:
        return small.union(np.array([coefficients[layer] for layer in small.cliques.ids[small.used]]))
    if scheme in ("frequency", "redundancy"):
        return small.union() / (len(small.used) if scheme == "frequency" else 1)
    return _undirected(Multiplex([small.union()]), scheme, np.ones(1))  # the other schemes need only the union


def _by_layer_id(given: Any, small: SmallLayers) -> dict[Any, float]:
    kind, ids = small.cliques.layer_type, small.cliques.ids[small.used].tolist()
    numbers = dict(given.items()) if isinstance(given, Mapping | pd.Series) else {}
    if missing := [layer for layer in ids if layer not in numbers]:
        raise InputError(f"coefficients must give a number by id for each {kind!r}, but lacks {listing(missing)}.")
    checked = {layer: check_number(f"The coefficient of {layer!r}", numbers[layer], 0) for layer in ids}
    if not any(checked.values()):
        raise InputError("At least one layer with edges needs a coefficient above 0.")
    return checked


def _of_one_sign(prepared: MultiplexInput, scheme: str, factors: Floats, sign: int) -> Matrix:
    """The aggregate of the positive or of the negative layers, in which each direction has its own weight."""
    total = Matrix((prepared.multiplex.size,) * 2)
    for matrix, factor, own_sign in zip(prepared.directed_matrices(), factors, prepared.signs, strict=True):
        checkpoint()
        if own_sign == sign and factor:
            total += pattern(matrix) if scheme == "redundancy" else matrix * factor
    if scheme in BY_SIMILARITY and sign > 0 and total.nnz:
        union = Multiplex([Matrix(total + total.T)])
        return Matrix(union.graph(BY_SIMILARITY[scheme](union)).multiply(pattern(total)))
    if scheme == "frequency":
        return total / len(prepared.layers)
    return pattern(total) if scheme in ("binary", *BY_SIMILARITY) else total


def _signed_cover(prepared: MultiplexInput, scheme: str, factors: Floats, resolution: float, seed: int) -> GraphCover:
    from mlnb.algorithms.signed import SignedModularity, Term

    positive, negative = (_of_one_sign(prepared, scheme, factors, sign) for sign in (1, -1))
    # Enemies have no similarity to speak of, so a negative tie counts like the mean positive one.
    strength = positive.data.mean() if scheme in BY_SIMILARITY and positive.nnz else 1
    objective = SignedModularity([Term(positive, 1, resolution), Term(negative, -strength)])
    members = prepared.members(objective.best_labels(np.random.default_rng(seed)))
    return GraphCover(
        prepared, prepared.layer_of(positive, directed=prepared.is_directed), members, "layer_aggregation"
    )
