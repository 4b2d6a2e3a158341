"""The `multislice` function."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.multiplex import check_group_edges, multiplex_layers
from mlnb.core.progress import with_progress_bar
from mlnb.core.wording import counted, listing
from mlnb.measures.slices import Slices
from mlnb.methods.multislice.algorithm.cover import SlicedCover, largest_first
from mlnb.methods.multislice.algorithm.infomap import infomap_labels
from mlnb.methods.multislice.algorithm.supra import SupraGraph, slices_of
from mlnb.methods.multislice.result import Multislice
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork


@with_progress_bar
def multislice(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    coupling: str = "ordered",
    omega: float | str = "auto",
    resolution: float = 1,
    weights: Any = None,
    method: str = "modularity",
    relax_rate: float = 0.15,
    seed: int = 0,
) -> Multislice:
    """Communities that change over time, or between kinds of tie: a node has one in each layer in which it has a tie.

    Each layer's communities should have many ties inside, and a node pays `omega` for changing community. Directed
    layers keep their direction, and negative ties push their ends apart.

    Parameters
    ----------
    net
        A network with several layers over one node type.
    layers
        Layers over one node type, by default all. Their order is taken as the order of time.
    coupling
        ``"ordered"`` ties each layer to the next, as for periods. ``"categorical"`` ties each to every other.
    omega
        The cost of changing community, in the unit of the edges' weights. At 0 the layers are independent, and at a
        very large value they all agree. ``"auto"`` estimates it from the data.
    resolution
        A higher value gives smaller communities.
    weights
        How much each layer's ties count: a dict by layer, in which others count 1, or a list.
    method
        ``"modularity"``, or ``"infomap"`` for the modules of a random walk, which ignores `omega` and `resolution`.
    relax_rate
        For Infomap, the chance that the walker changes layer.
    seed
        The same seed gives the same answer, on any number of cores.

    Returns
    -------
    Multislice
        Its ``to_frame()`` has a ``layer`` column. It also has each node's ``flexibility``, and the ``events``.

    See Also
    --------
    multiplex_modularity : Gives each node one community for all layers.

    References
    ----------
    Mucha, Richardson, Macon, Porter and Onnela, Science 328, 2010. For ``omega="auto"``: Pamfil, Howison, Lambiotte and
    Porter, SIAM Journal on Mathematics of Data Science 1, 2019.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.datasets.drifting_groups()
    >>> result = mlnb.multislice(net)
    >>> len(result), bool(result.scores(truth=net.nodes())["nmi"] > 0.95)
    (5, True)
    """
    check_choice("coupling", coupling, ["ordered", "categorical"])
    check_choice("method", method, ["modularity", "infomap"])
    store, seed = store_of(net), check_int("seed", seed, minimum=0)
    chosen = multiplex_layers(store, layers)
    check_group_edges(store, chosen)
    factors, params = _layer_weights(weights, chosen), {"layers": chosen, "coupling": coupling}
    used = [name for name in chosen if method == "modularity" or not store.layers[name].is_negative]
    slices = slices_of(store, used or chosen)
    # Without an order of their own, the layers' order in the network must have no effect.
    slices = slices if coupling == "ordered" else dict(sorted(slices.items()))
    supra = SupraGraph(store, slices, factors, is_ordered=coupling == "ordered")
    if method == "infomap":
        options: dict[str, Any] = {"method": method, "relax_rate": check_number("relax_rate", relax_rate, 0, 1)}
        labels, coupled, value = infomap_labels(supra, relax_rate, seed), np.nan, np.nan
    else:
        from mlnb.methods.multislice.algorithm.omega import estimated_omega
        from mlnb.methods.multislice.algorithm.optimiser import Optimiser

        options = {"omega": _checked_omega(omega), "resolution": check_number("resolution", resolution, 0)}
        optimiser = Optimiser(supra, resolution, seed)
        coupled = estimated_omega(optimiser) if options["omega"] == "auto" else options["omega"]
        labels = optimiser.best(coupled)
        value = supra.modularity(labels, coupled, resolution)
    found = Slices(list(slices), supra.is_ordered, supra.slices, supra.nodes, labels)
    cover = SlicedCover(store, used, largest_first(found, int(supra.nodes.max()) + 1), coupled, value)
    options |= {} if weights is None else {"weights": factors}
    return Multislice(
        net, cover, {**params, **options, "seed": seed}, _notes([x for x in chosen if x not in used], cover)
    )


def _checked_omega(omega: Any) -> Any:
    if isinstance(omega, str) and omega != "auto":
        raise InputError(f"omega must be 'auto' or a number of at least 0, not {omega!r:.60}.")
    return omega if isinstance(omega, str) else check_number("omega", omega, 0)


def _layer_weights(given: Any, layers: list[str]) -> dict[str, float]:
    if isinstance(given, list | tuple | np.ndarray) and len(given) == len(layers):
        given = dict(zip(layers, given, strict=True))
    if not (given is None or isinstance(given, Mapping | pd.Series)):
        raise InputError(f"weights must be a dict by layer, or a list of {len(layers):,} numbers; got {given!r:.60}.")
    weights = dict.fromkeys(layers, 1.0)
    for name, weight in () if given is None else given.items():
        check_choice("layer in weights", name, layers)
        weights[name] = check_number(f"The weight of {name!r}", weight, 0)
        if not weight:
            raise InputError(f"The weight of {name!r} is 0. To leave a layer out, choose the others with layers=.")
    return weights


def _notes(left_out: list[str], cover: SlicedCover) -> list[str]:
    notes, slices = [], cover.slices
    if left_out:
        notes.append(f"Infomap cannot use negative ties, so it left out {listing(left_out)}.")
    if not len(slices.steps()[0]):
        notes.append("No node has ties in two layers, so nothing connects one layer's communities with another's.")
    elif slices.is_ordered and len(slices.names) > 2 and not any(map(str.isdigit, "".join(slices.names))):
        notes.append(
            f"The layers were taken as steps in time, in this order: {listing(slices.names)}. "
            "If they are kinds of tie, choose the categorical coupling."
        )
    if absent := int((cover.counts.sum(axis=0) == 0).sum()):
        notes.append(f"In no community, for having no tie in any of these layers: {counted(absent, 'node')}.")
    return notes
