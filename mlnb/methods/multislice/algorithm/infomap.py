"""Infomap's module for each node in each layer."""

import numpy as np
from scipy import sparse

from mlnb.core.matrices import Ints
from mlnb.methods.multislice.algorithm.matching import matched
from mlnb.methods.multislice.algorithm.supra import SupraGraph

TRIALS = 3


def infomap_labels(supra: SupraGraph, relax_rate: float, seed: int) -> Ints:
    """Where layers are ordered, the walker only steps to the one before or after."""
    import infomap

    network, is_directed = infomap.Network(), any(block[3] for block in supra.blocks)
    numbers = np.unique(supra.slices, return_inverse=True)[1]  # an empty layer must not cut the chain
    for start, matrix, factor, _ in supra.blocks:
        ties = matrix.tocoo() if is_directed else sparse.triu(matrix, format="coo")
        ends = [supra.ranks[start + ties.row], supra.ranks[start + ties.col]]
        network.add_multilayer_intra_links(np.column_stack([numbers[start + ties.row], *ends, ties.data * factor]))
    options = infomap.Options(
        two_level=True,
        flow_model="directed" if is_directed else "undirected",
        multilayer_relax_rate=relax_rate,
        multilayer_relax_limit=1 if supra.is_ordered else -1,
        num_trials=TRIALS,
        seed=seed % 2**31 + 1,
    )
    modules = {(x.layer_id, x.node_id): x.module_id for x in infomap.run(network, options=options).nodes(states=True)}
    states = enumerate(zip(numbers.tolist(), supra.ranks.tolist(), strict=True))
    return matched(supra, np.unique([modules.get(state, -1 - at) for at, state in states], return_inverse=True)[1])
