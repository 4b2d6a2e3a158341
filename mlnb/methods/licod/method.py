"""The `mux_licod` function."""

from collections.abc import Iterable
from dataclasses import asdict

from mlnb.algorithms.licod import AGGREGATIONS, DISTANCES, NEIGHBOURHOODS, LicodOptions, best_licod_run, run_licod
from mlnb.algorithms.multiplex_input import prepare_multiplex
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.progress import report
from mlnb.core.wording import counted
from mlnb.methods.licod.algorithm import LicodCover
from mlnb.methods.licod.result import Licod
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork

MAX_NEAREST = 256


def mux_licod(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    sigma: float = 0.9,
    delta: float | str = "auto",
    neighbourhood: str = "similarity",
    min_layers: int = 2,
    distance: str = "closeness",
    aggregation: str = "kemeny",
    nearest: int = 8,
    max_rounds: int = 100,
) -> Licod:
    """Find the leaders of a multiplex, and let each node choose among them together with its neighbours.

    A leader's multiplex degree, the entropy of its degrees over the layers, is at least that of most of its
    neighbours. Leaders with similar neighbourhoods form a group. Each node ranks the groups by distance, then
    merges its ranking with its neighbours' until none changes, and joins its first choice. Weights play no
    part and nothing is random. With one layer this is plain LICOD.

    Parameters
    ----------
    layers
        Layers over one node type; by default all.
    sigma
        The share of its neighbours that a leader must equal or exceed.
    delta
        The Jaccard similarity at which two adjacent nodes are neighbours, and two leaders are in one group.
        ``"auto"`` tries the deciles of the edges' similarity and keeps the best mean modularity over the layers.
    neighbourhood
        Which adjacent nodes are neighbours: the similar ones (``"similarity"``), or those adjacent in any layer
        (``"union"``), in all (``"intersection"``), or in `min_layers` or more (``"at_least"``).
    distance
        ``"closeness"`` ranks by the mean over layers of ``1 / (1 + hops)``. ``"entropy"`` is the paper's
        equation 6, which is no distance and does badly.
    aggregation
        ``"borda"`` adds up places. ``"kemeny"`` then lets a group pass the one above it if a majority prefers it.
    nearest
        How many groups a node keeps in its ranking.
    max_rounds
        When to stop votes that do not settle.

    References
    ----------
    M. Hmimida and R. Kanawati, "Community detection in multiplex networks: a seed-centric approach", Networks
    and Heterogeneous Media 10(1), 2015, doi:10.3934/nhm.2015.10.71.

    Examples
    --------
    >>> import mlnb
    >>> result = mlnb.mux_licod(mlnb.datasets.load("aucs"))
    >>> result.converged, bool(result.scores("group")["nmi"] > 0.85)
    (True, True)
    """
    check_choice("neighbourhood", neighbourhood, NEIGHBOURHOODS)
    check_choice("distance", distance, DISTANCES)
    check_choice("aggregation", aggregation, AGGREGATIONS)
    options = LicodOptions(
        check_number("sigma", sigma, 0, 1),
        neighbourhood,
        check_int("min_layers", min_layers, minimum=1),
        distance,
        aggregation,
        check_int("nearest", nearest, minimum=1),
        check_int("max_rounds", max_rounds, minimum=0),
    )
    if nearest > MAX_NEAREST:
        raise InputError(f"nearest can be {MAX_NEAREST} at most, not {nearest:,}; more than 16 seldom matters.")
    fixed = None if isinstance(delta, str) and delta == "auto" else check_number("delta, unless 'auto',", delta, 0, 1)
    report("Comparing neighbourhoods", 0)
    prepared = prepare_multiplex(store_of(net), layers)
    if neighbourhood == "at_least" and min_layers > len(prepared.layers):
        raise InputError(f"min_layers is {min_layers}, but the number of layers with edges is {len(prepared.layers)}.")
    multiplex = prepared.multiplex
    run = best_licod_run(multiplex, options) if fixed is None else run_licod(multiplex, options, fixed)
    notes = prepared.notes
    if not run.settled:
        notes.append(f"The votes had not settled after {counted(len(run.changes), 'round')}.")
    if (run.leader_groups < 0).all():
        notes.append("No node is a leader, so each component is one community. Lower delta or widen the neighbourhood.")
    params = {"layers": prepared.chosen, "sigma": sigma, "delta": run.delta, **asdict(options)}
    return Licod(net, LicodCover(prepared, run), params, notes)
