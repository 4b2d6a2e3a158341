"""A synthetic network over time, whose planted groups drift."""

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_int, check_number
from mlnb.datasets.planted import planted_pairs
from mlnb.model.network import MultilayerNetwork


def drifting_groups(
    nodes: int = 300,
    *,
    groups: int = 5,
    layers: int = 10,
    drift: float = 0.05,
    degree: float = 8,
    mixing: float = 0.3,
    seed: int = 0,
) -> MultilayerNetwork:
    """Unweighted layers in order of time, named ``"t1"``, ``"t2"``, ..., between which some nodes change group.

    The nodes have an attribute for each layer, with their group there. Pass ``net.nodes()`` as the truth.

    Parameters
    ----------
    nodes
        The number of nodes.
    groups
        The number of groups.
    layers
        The number of layers.
    drift
        The chance that a node draws its group anew before the next layer.
    degree
        The mean degree in each layer.
    mixing
        The share of a layer's edges that run between groups.
    seed
        Fixes the random choices.

    Returns
    -------
    MultilayerNetwork
        A new network.

    Examples
    --------
    >>> drifting_groups(100, layers=2).summary()["edges"].to_dict()
    {'t1': 400, 't2': 400}
    """
    nodes, groups = check_int("nodes", nodes, minimum=2), check_int("groups", groups, minimum=1)
    layers, drift = check_int("layers", layers, minimum=1), check_number("drift", drift, 0, 1)
    edges = round(nodes * check_number("degree", degree, 0, nodes - 1) / 2)
    between = round(edges * check_number("mixing", mixing, 0, 1))
    rng = np.random.default_rng(check_int("seed", seed, minimum=0))
    if groups > nodes:
        raise InputError(f"{nodes} nodes cannot make {groups} groups.")

    net = MultilayerNetwork(name="drifting groups", credit="Synthetic").add_nodes("node", range(nodes))
    membership, truth = rng.permutation(nodes) % groups, {}
    for number in range(1, layers + 1):
        truth[f"t{number}"], ids = membership, np.argsort(membership, kind="stable")
        net.add_layer(f"t{number}", ids[planted_pairs(rng, membership[ids], edges, between)])
        membership = np.where(rng.random(nodes) < drift, rng.integers(groups, size=nodes), membership)
    return net.add_nodes("node", pd.DataFrame(truth))
