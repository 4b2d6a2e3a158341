"""Infomap's module for each node in each layer."""

import numpy as np
from scipy import sparse

from mlnb.algorithms.libraries import infomap_states
from mlnb.core.matrices import Ints
from mlnb.core.processes import in_worker
from mlnb.core.progress import report
from mlnb.methods.multislice.algorithm.matching import matched
from mlnb.methods.multislice.algorithm.supra import SupraGraph

TRIALS = 3


def infomap_labels(supra: SupraGraph, relax_rate: float, seed: int) -> Ints:
    """Where layers are ordered, the walker only steps to the one before or after."""
    links, is_directed = [], any(block[3] for block in supra.blocks)
    numbers = np.unique(supra.slices, return_inverse=True)[1]  # an empty layer must not cut the chain
    for start, matrix, factor, _ in supra.blocks:
        ties = matrix.tocoo() if is_directed else sparse.triu(matrix, format="coo")
        ends = [supra.ranks[start + ties.row], supra.ranks[start + ties.col]]
        links.append(np.column_stack([numbers[start + ties.row], *ends, ties.data * factor]))
    options = {
        "flow_model": "directed" if is_directed else "undirected",
        "multilayer_relax_rate": relax_rate,
        "multilayer_relax_limit": 1 if supra.is_ordered else -1,
        "num_trials": TRIALS,
    }
    report("Following random walks", 0)
    found = in_worker(infomap_states, np.vstack(links), seed, options)[0]
    modules = {(layer, node): module for layer, node, module in found.tolist()}
    states = enumerate(zip(numbers.tolist(), supra.ranks.tolist(), strict=True))
    return matched(supra, np.unique([modules.get(state, -1 - at) for at, state in states], return_inverse=True)[1])
