"""The weighted benchmark of Lancichinetti and Fortunato, sliced into layers as in the flattening paper."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_int, check_number
from mlnb.core.matrices import Floats, Ints
from mlnb.datasets.slicing import slice_layer
from mlnb.model.network import MultilayerNetwork

DEGREE_EXPONENT, SIZE_EXPONENT, STRENGTH_EXPONENT = 2, 1, 1.5
WIRING_ROUNDS = 30


def sliced_lfr(
    nodes: int = 5000,
    *,
    slices: Sequence[float] = (0.6, 0.3, 0.05, 0.05),
    multi_ratio: float = 0.4,
    degree: float = 6,
    max_degree: int = 50,
    group_sizes: tuple[int, int] = (20, 100),
    mixing: float = 0.2,
    weight_mixing: float = 0.1,
    seed: int = 0,
) -> MultilayerNetwork:
    """A weighted graph with power-law degrees and group sizes, cut into layers ``"slice 1"``, ``"slice 2"``, ...

    Flattening the layers with `slices` as coefficients gives the graph back. Each node's group is in its
    ``group`` attribute.

    Parameters
    ----------
    nodes
        The number of nodes.
    slices, multi_ratio
        As in `slice_layer`.
    degree, max_degree
        The mean and the greatest degree of the whole graph.
    group_sizes
        The least and the greatest size of a group.
    mixing, weight_mixing
        The share of a node's edges, and of its weight, that leaves its group.
    seed
        Fixes the random choices.

    Returns
    -------
    MultilayerNetwork
        A new network.

    Examples
    --------
    >>> import mlnb
    >>> mlnb.datasets.sliced_lfr(500).layers
    ['slice 1', 'slice 2', 'slice 3', 'slice 4']
    """
    if not isinstance(group_sizes, Sequence) or len(group_sizes) != 2:
        raise InputError(f"group_sizes must be (least, greatest), not {group_sizes!r:.60}.")
    least = check_int("The least group size", group_sizes[0], minimum=2)
    greatest = check_int("The greatest group size", group_sizes[1], minimum=least)
    nodes, max_degree = check_int("nodes", nodes, minimum=greatest), check_int("max_degree", max_degree, minimum=2)
    mixing = check_number("mixing", mixing, 0, 1)
    weight_mixing = check_number("weight_mixing", weight_mixing, 0.001, 0.999)
    rng = np.random.default_rng(check_int("seed", seed, minimum=0))

    degrees = _degrees(rng, nodes, check_number("degree", degree, 1, max_degree), max_degree)
    inward = _rounded(rng, degrees * (1 - mixing))
    groups = _groups(rng, inward, least, greatest)
    inward = np.minimum(inward, np.bincount(groups)[groups] - 1)
    inside = _wired(rng, inward, groups, inside=True)
    across = _wired(rng, degrees - inward, groups, inside=False)
    strengths = degrees**STRENGTH_EXPONENT
    edges = np.concatenate([inside, across])
    inner, outer = strengths * (1 - weight_mixing), strengths * weight_mixing
    weights = np.concatenate([_weights(inside, inner), _weights(across, outer)])

    net = MultilayerNetwork(name="sliced LFR", credit="Synthetic").add_nodes("node", pd.DataFrame({"group": groups}))
    net.add_layer("whole", pd.DataFrame({"u": edges[:, 0], "v": edges[:, 1], "weight": weights}))
    return slice_layer(net, "whole", slices=slices, multi_ratio=multi_ratio, seed=int(rng.integers(2**32)))


def _power_law(quantiles: Floats, exponent: float, low: float, high: float) -> Floats:
    if exponent == 1:
        return low * (high / low) ** quantiles
    power = 1 - exponent
    return (low**power + quantiles * (high**power - low**power)) ** (1 / power)


def _rounded(rng: np.random.Generator, values: Floats) -> Ints:
    """Rounded up or down at random, which keeps the mean."""
    return np.floor(values + rng.random(len(values))).astype(int)


def _degrees(rng: np.random.Generator, nodes: int, mean: float, greatest: int) -> Ints:
    from scipy.optimize import brentq

    quantiles = rng.random(nodes)

    def excess(least: float) -> float:
        return float(_power_law(quantiles, DEGREE_EXPONENT, least, greatest).mean() - mean)

    if excess(1) > 0:
        lowest = excess(1) + mean
        raise InputError(f"With max_degree={greatest} the mean degree is at least {lowest:.1f}. Lower max_degree.")
    least = brentq(excess, 1, greatest) if excess(greatest) > 0 else greatest
    return _rounded(rng, _power_law(quantiles, DEGREE_EXPONENT, least, greatest))


def _groups(rng: np.random.Generator, inward: Ints, least: int, greatest: int) -> Ints:
    """A random group for each node, where possible one large enough for its edges."""
    nodes = len(inward)
    if inward.max() >= greatest:
        raise InputError(f"A node needs a group of {inward.max() + 1}. Raise group_sizes or lower max_degree.")
    sizes = _power_law(rng.random(nodes // least + 1), SIZE_EXPONENT, least, greatest + 1).astype(int)
    sizes = sizes[np.cumsum(sizes) <= nodes]
    if len(sizes) * greatest < nodes:
        sizes = np.append(sizes, least)
    if len(sizes) * least > nodes:
        raise InputError(f"{nodes} nodes cannot be split into groups of {least} to {greatest}.")
    while (missing := nodes - sizes.sum()) != 0:
        sizes[sizes.argmin() if missing > 0 else sizes.argmax()] += np.sign(missing)
    sizes = np.sort(sizes)[::-1]
    seats, groups = np.repeat(np.arange(len(sizes)), sizes), np.empty(nodes, dtype=int)
    for needed in np.unique(inward)[::-1]:
        waiting = np.flatnonzero(inward == needed)
        taken = rng.choice(max(int((sizes[seats] > needed).sum()), len(waiting)), len(waiting), replace=False)
        groups[waiting], seats = seats[taken], np.delete(seats, taken)
    return groups


def _wired(rng: np.random.Generator, degrees: Ints, groups: Ints, *, inside: bool) -> Ints:
    """Edges from pairing half-edges at random, inside or between groups. The few that find no partner are dropped."""
    nodes = len(degrees)
    stubs, keys = np.repeat(np.arange(nodes), degrees), np.empty(0, dtype=np.int64)
    for _ in range(WIRING_ROUNDS):
        stubs = rng.permutation(stubs)
        if inside:
            stubs = stubs[np.argsort(groups[stubs], kind="stable")]
        u, v = stubs[:-1:2], stubs[1::2]
        found = np.minimum(u, v).astype(np.int64) * nodes + np.maximum(u, v)
        fits = (u != v) & ((groups[u] == groups[v]) == inside) & ~pd.Series(found).duplicated().to_numpy()
        fits &= np.searchsorted(keys, found) == np.searchsorted(keys, found, side="right")
        keys = np.sort(np.concatenate([keys, found[fits]]))
        stubs = np.concatenate([u[~fits], v[~fits], stubs[2 * len(v) :]])
    return np.column_stack(np.divmod(keys, nodes))


def _weights(edges: Ints, strengths: Floats) -> Floats:
    """Each node spreads its strength evenly over its edges, and an edge takes the mean of its ends' offers."""
    return (strengths[edges] / np.bincount(edges.ravel(), minlength=len(strengths))[edges]).mean(axis=1)
