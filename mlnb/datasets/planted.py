"""A synthetic multiplex with planted groups."""

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_int, check_number
from mlnb.core.matrices import Ints
from mlnb.model.network import MultilayerNetwork


def planted_multiplex(
    nodes: int = 500,
    *,
    groups: int = 10,
    layers: int = 3,
    noise_layers: int = 0,
    degree: float = 6,
    mixing: float = 0.2,
    seed: int = 0,
) -> MultilayerNetwork:
    """Unweighted layers that are independent draws on the same groups, and layers that ignore the groups.

    The groups are as equal in size as can be. Each node's is in its ``group`` attribute.

    Parameters
    ----------
    nodes
        The number of nodes.
    groups
        The number of groups.
    layers, noise_layers
        How many of each kind. They are named ``"signal 1"``, ... and ``"noise 1"``, ...
    degree
        The mean degree in each layer.
    mixing
        The share of a signal layer's edges that run between groups.
    seed
        Fixes the random choices.

    Returns
    -------
    MultilayerNetwork
        A new network.

    Examples
    --------
    >>> planted_multiplex(100, groups=4, layers=1, noise_layers=1).summary()["edges"].to_dict()
    {'signal 1': 300, 'noise 1': 300}
    """
    nodes, groups = check_int("nodes", nodes, minimum=2), check_int("groups", groups, minimum=1)
    layers, noise_layers = check_int("layers", layers, minimum=0), check_int("noise_layers", noise_layers, minimum=0)
    edges = round(nodes * check_number("degree", degree, 0, nodes - 1) / 2)
    between = round(edges * check_number("mixing", mixing, 0, 1))
    rng = np.random.default_rng(check_int("seed", seed, minimum=0))
    if groups > nodes:
        raise InputError(f"{nodes} nodes cannot make {groups} groups.")

    places = np.arange(nodes)
    membership = places * groups // nodes
    ids = rng.permutation(nodes)
    net = MultilayerNetwork(name="planted multiplex", credit="Synthetic")
    net.add_nodes("node", pd.DataFrame({"group": membership}, index=ids).sort_index())
    for number in range(1, layers + 1):
        net.add_layer(f"signal {number}", ids[planted_pairs(rng, membership, edges, between)])
    for number in range(1, noise_layers + 1):
        net.add_layer(f"noise {number}", ids[draw_pairs(rng, places + 1, np.full(nodes, nodes), edges, "in all")])
    return net


def planted_pairs(rng: np.random.Generator, membership: Ints, edges: int, between: int) -> Ints:
    """For nodes in order of group, among which a node's later partners of either kind are one range."""
    size, group_ends = len(membership), np.searchsorted(membership, membership, side="right")
    inside = draw_pairs(rng, np.arange(size) + 1, group_ends, edges - between, "inside the groups")
    return np.concatenate([inside, draw_pairs(rng, group_ends, np.full(size, size), between, "between the groups")])


def draw_pairs(rng: np.random.Generator, starts: Ints, stops: Ints, count: int, where: str) -> Ints:
    """`count` distinct pairs (i, j), uniformly among those with starts[i] <= j < stops[i]."""
    ends = np.cumsum(stops - starts)
    if count > ends[-1]:
        cure = "Change degree, mixing or groups."
        raise InputError(f"That takes {count:,} edges {where}, but there is room for {ends[-1]:,}. {cure}")
    picks = rng.choice(int(ends[-1]), count, replace=False)
    first = np.searchsorted(ends, picks, side="right")
    return np.column_stack([first, stops[first] - (ends[first] - picks)])
