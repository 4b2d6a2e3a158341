"""Tables that put many k-community questions side by side."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import pandas as pd

from mlnb.core.errors import InputError, check_int
from mlnb.core.progress import muted, tracked, with_progress_bar
from mlnb.core.wording import listing
from mlnb.methods.k_communities.algorithm import orders
from mlnb.methods.k_communities.algorithm.orders import Order
from mlnb.methods.k_communities.algorithm.pairing import PAIRINGS
from mlnb.methods.k_communities.method import k_communities
from mlnb.methods.k_communities.result import KCommunities
from mlnb.model.base import store_of
from mlnb.model.communities import cover_of
from mlnb.model.network import MultilayerNetwork


@with_progress_bar
def pairing_table(net: MultilayerNetwork, order: Order, **options: Any) -> pd.DataFrame:
    """One order under each of the five pairings, like the paper's Tables 3 and 6.

    Parameters
    ----------
    net, order
        As in `k_communities`.
    **options
        Further arguments of `k_communities`, but for `pairing`.

    Returns
    -------
    DataFrame
        A row for each pairing. ``total`` counts the elements whose communities every step paired with each other,
        and ``partial`` the rest. Then come the pairs, weight and links of the first step, where all pairings face
        the same graph; the coverage; and the modularity beside the baseline's.

    See Also
    --------
    order_table : Compares orders in place of pairings.

    Examples
    --------
    >>> import mlnb
    >>> mlnb.pairing_table(mlnb.datasets.load("aucs"), ["work", "lunch"]).index.tolist()
    ['mwm', 'mwpm', 'mwrm', 'mwmt', 'local']
    """
    if "pairing" in options:
        raise InputError("pairing_table runs every pairing, so it takes no pairing argument.")
    rows, options["partitions"] = {}, reusable_partitions(options.get("partitions"))
    order = orders.as_order(orders.read_order(store_of(net), order))
    for pairing in tracked(list(PAIRINGS), "Trying each pairing"):
        with muted():
            result = k_communities(net, order, pairing=pairing, **options)
            quality = cover_of(result).quality()
        first = result.steps[0].pairs.query("paired")
        sums = {f"first_{name}": first[name].sum() for name in ("weight", "links")}
        rows[pairing] = {**quality, "coverage": result.coverage, "first_pairs": len(first), **sums}
    columns = ["total", "partial", "first_pairs", "first_weight", "first_links"]
    table = pd.DataFrame.from_dict(rows, orient="index")[[*columns, "coverage", "modularity", "baseline_modularity"]]
    return table.astype({"total": int, "partial": int}).rename_axis("pairing")


@with_progress_bar
def order_table(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    max_steps: int | None = None,
    max_orders: int = 500,
    **options: Any,
) -> pd.DataFrame:
    """Every valid order over some layers, shortest first, under one pairing and weight.

    An order uses each two linked layers once at most. Every path and cycle is listed in both directions;
    any other sequence of steps, such as a star, in one. Nested orders are not listed.

    Parameters
    ----------
    net
        The network.
    layers
        By default all that are not empty.
    max_steps
        Leave out longer orders.
    max_orders
        Refuse to start if there are more orders than this.
    **options
        Further arguments of `k_communities`.

    Returns
    -------
    DataFrame
        A row for each order, with the order as `k_communities` takes it, its number of steps, the coverage and the
        modularity. ``total`` counts the elements whose communities every step paired with each other, and
        ``partial`` the rest.

    See Also
    --------
    pairing_table : Compares pairings in place of orders.

    Examples
    --------
    >>> import mlnb
    >>> mlnb.order_table(mlnb.datasets.load("aucs"), ["work", "lunch"]).index.tolist()
    ['work → lunch', 'lunch → work']
    """
    store, options["partitions"] = store_of(net), reusable_partitions(options.get("partitions"))
    names = orders.usable_layers(store, options["partitions"]) if layers is None else store.layer_names(layers)
    longest = None if max_steps is None else check_int("max_steps", max_steps, minimum=1)
    most = check_int("max_orders", max_orders, minimum=1)
    questions = list(islice(orders.all_orders(store, names, longest), most + 1))
    if len(questions) > max_orders:
        cure = "Name fewer layers, lower max_steps or raise max_orders."
        raise InputError(f"The layers {listing(names)} allow more than {max_orders:,} orders. {cure}")
    rows = []
    for steps in tracked(questions, "Trying each order"):
        with muted():
            rows.append(_order_row(k_communities(net, orders.as_order(steps), **options)))
    return pd.DataFrame(rows, index=pd.Index([orders.order_text(steps) for steps in questions], name="question"))


def _order_row(result: KCommunities) -> dict[str, Any]:
    total = int(result.elements["total"].sum())
    return {
        "order": result.params["order"],
        "steps": len(result.steps),
        "total": total,
        "partial": len(result) - total,
        "coverage": result.coverage,
        "modularity": cover_of(result).modularity(),
    }


def reusable_partitions(partitions: Any) -> Any:
    """The partitions with any generator of communities read into a list, as it will be needed again."""
    if not isinstance(partitions, Mapping):
        return partitions
    return {layer: list(groups) if isinstance(groups, Iterator) else groups for layer, groups in partitions.items()}
