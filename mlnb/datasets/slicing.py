"""Cutting one weighted graph into layers: Algorithm 3 of the differential flattening paper."""

from collections.abc import Sequence

import numpy as np

from mlnb.core.errors import InputError, check_int, check_number
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork


def slice_layer(
    net: MultilayerNetwork,
    layer: str,
    *,
    slices: Sequence[float] = (0.6, 0.3, 0.05, 0.05),
    multi_ratio: float = 0.4,
    seed: int = 0,
) -> MultilayerNetwork:
    """A new multiplex, ``"slice 1"``, ``"slice 2"``, ..., that gives the layer back when flattened with `slices`.

    Parameters
    ----------
    net
        The network.
    layer
        The layer to cut into slices.
    slices
        The coefficients that a method should recover. They are scaled to add up to 1.
    multi_ratio
        The share of edges that go to about half of the slices, with one weight in all of them. Each other
        edge goes to one slice.
    seed
        Fixes the random choices.

    Returns
    -------
    MultilayerNetwork
        A new network.

    Examples
    --------
    >>> import mlnb
    >>> mlnb.datasets.slice_layer(mlnb.datasets.load("aucs"), "work").layers
    ['slice 1', 'slice 2', 'slice 3', 'slice 4']
    """
    whole = store_of(net).layer(layer)
    node_type = whole.node_type
    if not isinstance(slices, Sequence | np.ndarray) or len(slices) < 2:
        raise InputError(f"slices must be a list of two or more numbers, not {slices!r:.60}.")
    shares = np.array([check_number("A slice", share, 1e-9) for share in slices])
    rng, edges = np.random.default_rng(check_int("seed", seed, minimum=0)), net.edges(layer)
    several = rng.random(len(edges)) < check_number("multi_ratio", multi_ratio, 0, 1)
    counts = np.where(several, max(2, round(len(shares) / 2)), 1)
    taken = rng.permuted(np.arange(len(shares)) < counts[:, None], axis=1)
    edges["weight"] /= taken @ (shares / shares.sum())
    sliced = MultilayerNetwork(name=net.name, credit=net.credit).add_nodes(node_type, net.nodes(node_type), id=None)
    for number, in_slice in enumerate(taken.T, 1):
        sliced.add_layer(
            f"slice {number}",
            edges[in_slice],
            node_type=node_type,
            directed=whole.is_directed,
            negative=whole.is_negative,
        )
    return sliced
