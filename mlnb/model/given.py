"""The `given_communities` function."""

from collections.abc import Iterable
from typing import Any

from mlnb.core.nodes import sort_key
from mlnb.measures.cover import Cover
from mlnb.measures.groups import read_groups
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork


def given_communities(net: MultilayerNetwork, groups: Any, layers: Iterable[str] | None = None) -> Communities:
    """Your own groups as a result, so that they can be scored, drawn and compared like any other.

    Parameters
    ----------
    net
        The network.
    groups
        In any form that `Communities.scores` takes as truth: an attribute's name, labels by id, or sets of ids.
    layers
        The layers to judge them on; by default all.

    Returns
    -------
    Communities
        The groups as a result.

    Examples
    --------
    >>> import mlnb
    >>> len(mlnb.given_communities(mlnb.datasets.load("aucs"), "group"))
    8
    """
    store = store_of(net)
    names = store.layer_names(layers)
    given = read_groups({kind: store.nodes[kind] for kind in store.types_of(names)}, groups, "groups")
    cover = Cover(store, names, given.members, "given_communities", given.names)
    result = Communities(net, cover, {"groups": groups, "layers": names})
    if not isinstance(groups, str):
        result.params["groups"] = [{kind: sorted(ids, key=sort_key) for kind, ids in found.items()} for found in result]
    return result
