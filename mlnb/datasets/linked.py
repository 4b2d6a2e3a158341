"""The message-passing paper's synthetic networks: two layers of planted groups, tied by random bicliques."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_int, check_number
from mlnb.core.matrices import Ints
from mlnb.datasets.planted import draw_pairs
from mlnb.model.network import MultilayerNetwork

LARGEST_SIDE = 10


def linked_blocks(
    groups: int = 10,
    size: int = 10,
    *,
    p_in: float = 0.85,
    p_out: float = 0.15,
    bicliques: int = 10,
    aligned: bool = False,
    return_bicliques: bool = False,
    seed: int = 0,
) -> Any:
    """Synthetic network I: layers ``"X"`` and ``"Y"``, over types ``"x"`` and ``"y"``, of equal groups.

    Each node's group is in its ``group`` attribute. A biclique links 2 to 10 members of one group in X to 2 to 10 of
    one in Y.

    Parameters
    ----------
    groups
        The number of groups in each layer.
    size
        The number of nodes in a group.
    p_in, p_out
        The chance of an edge inside a group, and between two.
    bicliques
        How many bicliques to plant.
    aligned
        Whether a biclique joins group c to group c, and not to any.
    return_bicliques
        Return the network and the planted bicliques, in the form that `message_passing` takes.
    seed
        Fixes the random choices.

    Returns
    -------
    MultilayerNetwork or tuple
        The network. With `return_bicliques`, a pair of the network and the planted bicliques.

    Examples
    --------
    >>> import mlnb
    >>> mlnb.datasets.linked_blocks(3, 8).layers
    ['X', 'Y']
    """
    sizes = np.full(check_int("groups", groups, minimum=1), check_int("size", size, minimum=2))
    rng = np.random.default_rng(check_int("seed", seed, minimum=0))
    net, planted = _linked(rng, {"x": sizes, "y": sizes}, p_in, p_out, bicliques, aligned)
    return (net, planted) if return_bicliques else net


def uneven_linked_blocks(
    nodes: int = 100,
    *,
    p_in: float = 0.85,
    p_out: float = 0.15,
    bicliques: int = 10,
    return_bicliques: bool = False,
    seed: int = 0,
) -> Any:
    """Synthetic network II: as `linked_blocks`, but each layer has 3 to 5 groups whose shares are uniformly random.

    Every group has two nodes at least.

    Parameters
    ----------
    nodes
        The number of nodes in each layer.
    p_in
        The chance of an edge inside a group.
    p_out
        The chance of an edge between two groups.
    bicliques
        How many bicliques to plant.
    return_bicliques
        Whether to return the planted bicliques too.
    seed
        Fixes the random choices.

    Returns
    -------
    MultilayerNetwork or tuple
        The network. With `return_bicliques`, a pair of the network and the planted bicliques.

    Examples
    --------
    >>> import mlnb
    >>> mlnb.datasets.uneven_linked_blocks().layers
    ['X', 'Y']
    """
    nodes, rng = check_int("nodes", nodes, minimum=10), np.random.default_rng(check_int("seed", seed, minimum=0))
    sizes = {}
    for kind in "xy":
        count = int(rng.integers(3, 6))
        bounds = np.round(np.cumsum(rng.dirichlet(np.ones(count))) * (nodes - 2 * count)).astype(int)
        sizes[kind] = 2 + np.diff(bounds, prepend=0)
    net, planted = _linked(rng, sizes, p_in, p_out, bicliques, aligned=False)
    return (net, planted) if return_bicliques else net


def _linked(
    rng: np.random.Generator, sizes: dict[str, Ints], p_in: float, p_out: float, bicliques: int, aligned: bool
) -> tuple[MultilayerNetwork, list[dict[str, list[int]]]]:
    chances = check_number("p_in", p_in, 0, 1), check_number("p_out", p_out, 0, 1)
    net, members = MultilayerNetwork(name="linked blocks", credit="Synthetic"), {}
    for kind, of_groups in sizes.items():
        nodes, ends = int(of_groups.sum()), np.repeat(np.cumsum(of_groups), of_groups)
        ids, ranges = rng.permutation(nodes), [(np.arange(nodes) + 1, ends), (ends, np.full(nodes, nodes))]
        counts = [rng.binomial((stops - starts).sum(), p) for (starts, stops), p in zip(ranges, chances, strict=True)]
        if sum(counts) > 50_000_000:
            raise InputError(f"That would give {sum(counts):,} edges a layer. Lower p_out as the network grows.")
        edges = np.concatenate([draw_pairs(rng, *span, count, "") for span, count in zip(ranges, counts, strict=True)])
        labels = pd.DataFrame({"group": np.repeat(np.arange(len(of_groups)), of_groups)}, index=ids)
        net.add_nodes(kind, labels.sort_index()).add_layer(kind.upper(), pd.DataFrame(ids[edges]), node_type=kind)
        members[kind] = np.split(ids, np.cumsum(of_groups)[:-1])
    planted = []
    for _ in range(check_int("bicliques", bicliques, minimum=0)):
        first = rng.integers(len(members["x"]))
        groups = {"x": members["x"][first], "y": members["y"][first if aligned else rng.integers(len(members["y"]))]}
        planted.append({kind: _biclique_side(rng, ids) for kind, ids in groups.items()})
    return net.add_links("x", "y", [pair for sides in planted for pair in product(*sides.values())]), planted


def _biclique_side(rng: np.random.Generator, group: Ints) -> list[int]:
    return sorted(rng.choice(group, rng.integers(2, min(LARGEST_SIDE, len(group)) + 1), replace=False).tolist())
