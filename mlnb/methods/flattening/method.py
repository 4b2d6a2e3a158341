"""The `flatten` function."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from mlnb.algorithms import multiplex_input
from mlnb.algorithms.detectors import Detector, check_resolution, resolution_param
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.core.errors import InputError, check_choice, check_int
from mlnb.core.matrices import Floats
from mlnb.core.progress import report, tracked, with_progress_bar
from mlnb.core.threads import interruptibly
from mlnb.core.wording import counted, listing
from mlnb.methods.flattening.algorithm import constraints
from mlnb.methods.flattening.algorithm.barrat_solver import best_barrat
from mlnb.methods.flattening.algorithm.constraints import MIN_FLOOR, FeasibleRegion
from mlnb.methods.flattening.algorithm.cover import FlattenedCover
from mlnb.methods.flattening.algorithm.objectives import OBJECTIVES, Onnela, clustering, objective_of, signal_levels
from mlnb.methods.flattening.algorithm.onnela_solver import best_onnela
from mlnb.methods.flattening.algorithm.own_objective import Measure, Trials, measure_at, search
from mlnb.methods.flattening.result import Flattening
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork

METHODS = (*OBJECTIVES, "even", "single")
COLLAPSE, FLOOR = 0.95, 1e-3


@with_progress_bar
def flatten(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    method: str | Measure = "onnela",
    coefficients: Mapping[str, float] | Sequence[float] | None = None,
    order: Sequence[str] | Sequence[Sequence[str]] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    floor: float | str = "auto",
    max_trials: int = 2000,
    detector: Detector = "leiden",
    resolution: float = 1,
    seed: int = 0,
) -> Flattening:
    """Merge the layers of a multiplex into one graph, each with its own coefficient, and detect communities on it.

    An edge of the merged graph weighs ``sum(coefficient[layer] * weight[layer])``, and the coefficients add up to 1.
    Differential flattening chooses them so that the graph is as rich as it can be in heavy triangles, which its mean
    weighted clustering coefficient measures. You can give a measure of your own to maximise instead.

    The call nearest to the paper has ``detector="multilevel", floor=1e-9``, with ``"onnela"`` or ``"barrat"``.

    Parameters
    ----------
    net
        The network.
    layers
        Layers over one node type; by default all.
    method
        ``"onnela"`` or ``"barrat"``: the clustering coefficient to maximise. ``"even"``: equal coefficients.
        ``"single"``: only the layer whose own Onnela coefficient is greatest. A function is your own objective:
        it takes the flattened networkx graph, whose edges have a ``weight``, and returns the number to maximise.
    coefficients
        Your own, by layer, in place of a method's. They are scaled to add up to 1.
    order
        A list of layers whose coefficients must not fall from one to the next, or several such lists.
    bounds
        Limits on the coefficients: (lower, upper) by layer, with None for no limit.
    floor
        The least coefficient that the optimiser may give. It is above 0, so that every edge stays.
        ``"auto"`` is 0.001, and ten times less for each factor of ten between the layers' greatest weights.
    max_trials
        How many sets of coefficients to try with your own objective, at most.
    detector, resolution
        As in `layer_communities`.
    seed
        Fixes the random choices of the detector, and of the search with your own objective.

    Returns
    -------
    Flattening
        The communities, with the ``coefficients`` and the flattened ``graph``.

    See Also
    --------
    layer_aggregation : Adds the layers up by a fixed rule.

    References
    ----------
    J. Kim, J.-G. Lee and S. Lim, "Differential Flattening: A Novel Framework for Community Detection in
    Multi-Layer Graphs", ACM TIST 8(2), 2016, doi:10.1145/2898362.

    Examples
    --------
    >>> import mlnb
    >>> result = mlnb.flatten(mlnb.datasets.load("aucs"), order=["lunch", "facebook"])
    >>> bool(result.coefficients["lunch"] <= result.coefficients["facebook"])
    True

    An objective of your own. This one asks for the weakest edge to be as heavy as possible:

    >>> net = mlnb.MultilayerNetwork().add_layer("calls", [("a", "b", 30)]).add_layer("visits", [("b", "c", 10)])
    >>> def weakest_edge(graph):
    ...     return min(weight for _, _, weight in graph.edges(data="weight"))
    >>> mlnb.flatten(net, method=weakest_edge).coefficients.round(2).tolist()
    [0.25, 0.75]
    """
    if not callable(method):
        check_choice("method", method, METHODS)
    max_trials = check_int("max_trials", max_trials, minimum=1)
    resolution = check_resolution(resolution, detector)
    seed = check_int("seed", seed, minimum=0)
    report("Lining up the layers", 0)
    prepared = interruptibly(partial(multiplex_input.prepare_multiplex, store_of(net), layers))
    floor = constraints.read_floor(floor)
    floor = _least_coefficient(prepared) if isinstance(floor, str) else floor
    chains, limits = constraints.read_chains(order, prepared.chosen), constraints.read_bounds(bounds, prepared.chosen)
    constrained = [*limits, *(name for chain in chains for name in chain)]
    if constrained and (coefficients is not None or not is_optimised(method)):
        raise InputError(
            "order and bounds only apply where the coefficients are optimised: with 'onnela', 'barrat' or your own "
            "objective. Here nothing is optimised."
        )
    if empty := [name for name in constrained if name not in prepared.layers]:
        raise InputError(f"Layer {empty[0]!r} has no edges, so it has no coefficient to constrain.")

    params: dict[str, Any] = {"method": method}
    notes: list[str] = []
    region, trials, multiplex = None, None, prepared.multiplex
    if coefficients is not None:
        params = {"coefficients": multiplex_input.read_coefficients(coefficients, prepared)}
        alpha = multiplex_input.normalised_coefficients(params["coefficients"], prepared)
    elif method == "even":
        alpha = np.full(len(prepared.layers), 1 / len(prepared.layers))
    elif method == "single":
        alpha = multiplex.memo.get("single", lambda: interruptibly(partial(_best_single, prepared)))
    else:
        params |= {"order": chains[0] if len(chains) == 1 else chains or None, "bounds": limits or None, "floor": floor}
        region = constraints.feasible_region(prepared.layers, chains, limits, floor)
        key = (method, repr([chains, limits, floor]))
        if callable(method):
            params["max_trials"] = max_trials
            run = partial(search, method, prepared, region, floor, max_trials, seed)
            # In a notebook the same function can come to mean something else, as when a variable that it reads changes.
            probe = measure_at(method, prepared, region.centre, seed)
            trials = multiplex.memo.get((*key, max_trials, seed, probe), run)
            alpha, notes = trials.best, _search_notes(trials)
        else:
            alpha = multiplex.memo.get(key, lambda: interruptibly(partial(_optimum, prepared, method, region)))
        notes += _notes(prepared, alpha, floor)
    found = prepared.detect(multiplex.graph(multiplex.weights @ alpha), detector, seed, "flatten", resolution)
    params = {"layers": prepared.chosen, **params, "detector": detector, **resolution_param(resolution), "seed": seed}
    cover = FlattenedCover(found, alpha, region, params.get("method"), trials)
    return Flattening(net, cover, params, prepared.notes + notes)


def is_optimised(method: str | Measure) -> bool:
    return callable(method) or method in OBJECTIVES


def _least_coefficient(prepared: MultiplexInput) -> float:
    heaviest = [matrix.data.max() for matrix in prepared.multiplex.matrices]
    return max(float(f"{FLOOR / 10 ** int(np.log10(max(heaviest) / min(heaviest))):.0e}"), MIN_FLOOR)


def _notes(prepared: MultiplexInput, alpha: Floats, floor: float) -> list[str]:
    """What to say if one layer has most of the flattened graph's weight."""
    weights = alpha * prepared.multiplex.weights.sum(axis=0)
    top, share = int(weights.argmax()), weights.max() / weights.sum()
    if share > 0.5 and alpha[top] < 1.01 * floor < alpha.max():
        fault = f"{prepared.layers[top]!r} has the least coefficient allowed, and still has {share:.0%} of the weight."
        return [f"{fault} Lower floor to let it count for less."]
    if len(alpha) > 1 and share >= COLLAPSE:
        cure = "To compare, use method='even'. To keep the other layers in play, raise floor."
        return [f"Nearly all the weight went to {prepared.layers[top]!r}. {cure}"]
    return []


def _search_notes(trials: Trials) -> list[str]:
    cut_short = (
        f"The search stopped after {counted(len(trials.values), 'trial')}, before it was done. Raise max_trials."
    )
    random = "Your objective gave two values for the same graph, so its best may be luck. Give it a fixed seed."
    return [cut_short] * (not trials.finished) + [random] * (not trials.repeatable)


def _optimum(prepared: MultiplexInput, method: str, region: FeasibleRegion) -> Floats:
    report("Listing the triangles", 0.1)
    _need_triangles(prepared)
    objective, (signal, _) = objective_of(prepared.multiplex, method), signal_levels(prepared.multiplex)
    if isinstance(objective, Onnela):
        return best_onnela(objective, region, signal / signal.sum())
    return best_barrat(objective, region, signal / signal.sum())


def _best_single(prepared: MultiplexInput) -> Floats:
    _need_triangles(prepared)
    corners = np.eye(len(prepared.layers))
    values = np.array(
        [clustering(prepared.multiplex, "onnela", corner) for corner in tracked(list(corners), "Trying each layer")]
    )
    if not values.any():
        raise InputError("No single layer has a triangle, though together they do. Use method='onnela'.")
    return corners[values.argmax()]


def _need_triangles(prepared: MultiplexInput) -> None:
    if not prepared.multiplex.triangle_counts.any():
        raise InputError(
            f"There are no triangles in {listing(prepared.layers)}, so triangles cannot tell how to weigh the layers. "
            "Use method='even'. You can also pass coefficients=[...] of your own."
        )
