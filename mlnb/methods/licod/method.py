"""The `mux_licod` function."""

from collections.abc import Iterable
from dataclasses import asdict
from functools import partial

from mlnb.algorithms.licod import (
    AGGREGATIONS,
    DISTANCES,
    JACCARDS,
    NEIGHBOURHOODS,
    LicodOptions,
    best_licod_run,
    run_licod,
)
from mlnb.algorithms.multiplex_input import prepare_multiplex
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.progress import report, with_progress_bar
from mlnb.core.threads import interruptibly
from mlnb.core.wording import counted
from mlnb.methods.licod.algorithm import LicodCover
from mlnb.methods.licod.result import Licod
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork

MAX_NEAREST = 256
UNSAID = [("jaccard", "closed"), ("break_ties", True)]


@with_progress_bar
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
    nearest: int | None = 8,
    max_rounds: int = 100,
    jaccard: str = "closed",
    break_ties: bool = True,
) -> Licod:
    """Find the leaders of a multiplex, and let each node choose among them together with its neighbours.

    A leader is a node whose edges are spread over the layers at least as evenly as those of most of its neighbours.
    Leaders that have many acquaintances in common form a group. Each node ranks the groups by how near they are.
    It then merges its ranking with its neighbours' rankings, round after round until none changes, and joins its
    first choice. Weights play no part and nothing is random. With one layer this is plain LICOD.

    The defaults depart from the paper. The call nearest to it has ``delta=0.5, distance="entropy", nearest=None,
    jaccard="open", break_ties=False``.

    Parameters
    ----------
    net
        The network.
    layers
        Layers over one node type; by default all.
    sigma
        The bar for leaders, from 0 to 1. A leader's multiplex degree, which is the entropy of its degrees over the
        layers, must equal or exceed that of this share of its neighbours.
    delta
        The least likeness (Jaccard index) at which two adjacent nodes are neighbours, and two leaders are in one
        group. ``"auto"`` tries about ten values, and keeps the one with the best mean modularity over the layers.
    neighbourhood
        Which adjacent nodes are neighbours: the similar ones (``"similarity"``), or those adjacent in any layer
        (``"union"``), in all (``"intersection"``), or in `min_layers` or more (``"at_least"``).
    min_layers
        In how many layers two nodes must be adjacent, if `neighbourhood` is ``"at_least"``.
    distance
        ``"closeness"`` ranks by the mean over layers of ``1 / (1 + hops)``. ``"entropy"`` ranks by the entropy
        of the hops, least first. That is the paper's equation 6, which is no distance and does badly.
    aggregation
        How rankings are merged. ``"borda"`` gives a group points for its place in each ranking. ``"kemeny"`` starts
        from that order, and lets a group pass the one above it if a majority prefers it.
    nearest
        How many groups a node keeps in its ranking, and in each layer's search. None keeps all, as the paper does.
    max_rounds
        The votes stop after this many rounds, even if they have not settled.
    jaccard
        Whether the neighbourhoods that are compared include their own node (``"closed"``), or do not (``"open"``),
        as in the paper's equation 5.
    break_ties
        Whether the higher sum of degrees wins between equal multiplex degrees. If not, as in the paper, both
        nodes can lead.

    Returns
    -------
    Licod
        The communities, with their ``leaders`` and the course of the ``votes``.

    See Also
    --------
    layer_aggregation, ensemble_clustering : The two baselines that the paper compares it with.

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
    check_choice("jaccard", jaccard, JACCARDS)
    check_choice("break_ties", break_ties, (True, False))
    options = LicodOptions(
        check_number("sigma", sigma, 0, 1),
        neighbourhood,
        check_int("min_layers", min_layers, minimum=1),
        distance,
        aggregation,
        None if nearest is None else check_int("nearest, unless None,", nearest, minimum=1),
        check_int("max_rounds", max_rounds, minimum=0),
        jaccard,
        bool(break_ties),
    )
    if nearest is not None and nearest > MAX_NEAREST:
        raise InputError(f"nearest can be {MAX_NEAREST} at most, not {nearest:,}. None keeps all groups.")
    fixed = None if isinstance(delta, str) and delta == "auto" else check_number("delta, unless 'auto',", delta, 0, 1)
    report("Comparing neighbourhoods", 0)
    prepared = interruptibly(partial(prepare_multiplex, store_of(net), layers))
    if neighbourhood == "at_least" and min_layers > len(prepared.layers):
        raise InputError(f"min_layers is {min_layers}, but the number of layers with edges is {len(prepared.layers)}.")
    elect = best_licod_run if fixed is None else partial(run_licod, delta=fixed)
    run = interruptibly(partial(elect, prepared.multiplex, options))
    notes = prepared.notes
    if not run.settled:
        notes.append(f"The votes had not settled after {counted(len(run.changes), 'round')}. Raise max_rounds.")
    if (run.leader_groups < 0).all():
        cure = "Lower delta." if neighbourhood == "similarity" and fixed else "Try neighbourhood='union'."
        notes.append(f"No node is a leader, so each connected part of the network is one community. {cure}")
    params = {"layers": prepared.chosen, "sigma": sigma, "delta": run.delta, **asdict(options)}
    # These two are named only where they were changed, which keeps the usual line of code short.
    params = {name: value for name, value in params.items() if (name, value) not in UNSAID}
    return Licod(net, LicodCover(prepared, run), params, notes)
