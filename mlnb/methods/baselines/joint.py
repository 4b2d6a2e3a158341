"""Baselines that optimise one objective over all layers at once, through leidenalg and infomap."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.detectors import edge_list
from mlnb.algorithms.libraries import infomap_states, leidenalg_labels
from mlnb.algorithms.multiplex_input import MultiplexInput, prepare_multiplex
from mlnb.core.errors import check_int, check_number
from mlnb.core.matrices import Ints
from mlnb.core.processes import in_worker
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.multiplex_results import multiplex_result
from mlnb.model.network import MultilayerNetwork


def multiplex_modularity(
    net: MultilayerNetwork, layers: Iterable[str] | None = None, *, resolution: float = 1, seed: int = 0
) -> Communities:
    """The one partition with the greatest sum of the layers' modularities.

    Each layer counts alike, however many edges it has. A higher `resolution` gives smaller communities.
    A directed layer has the modularity of Leicht and Newman. That of a negative layer is subtracted, so the ends of
    its ties are pushed apart; it counts by its number of edges, relative to the mean positive layer.
    """
    params = {"resolution": check_number("resolution", resolution, 0), "seed": check_int("seed", seed, minimum=0)}
    prepared = prepare_multiplex(store_of(net), layers, directed=True, signed=True)
    if min(prepared.signs) < 0:
        labels = _signed_labels(prepared, resolution, seed)
    else:
        # leidenalg adds up unnormalised qualities, so each layer is scaled to the same total weight.
        scaled = (matrix * (len(prepared.multiplex.u) / matrix.sum()) for matrix in prepared.directed_matrices())
        labels = in_worker(
            leidenalg_labels, [edge_list(x, directed=prepared.is_directed) for x in scaled], resolution, seed
        )
    return multiplex_result(net, prepared, labels, "multiplex_modularity", params)


def _signed_labels(prepared: MultiplexInput, resolution: float, seed: int) -> Ints:
    """If a negative layer counted as much as any other, a handful of quarrels would outweigh all friendships."""
    from mlnb.algorithms.signed import SignedModularity, Term

    layers = list(zip(prepared.directed_matrices(), prepared.signs, strict=True))
    usual = float(np.mean([matrix.nnz for matrix, sign in layers if sign > 0] or [1]))
    terms = [Term(x, usual / x.sum(), resolution) if sign > 0 else Term(x, -x.nnz / x.sum()) for x, sign in layers]
    return SignedModularity(terms).best_labels(np.random.default_rng(seed))


def multilayer_infomap(
    net: MultilayerNetwork,
    layers: Iterable[str] | None = None,
    *,
    relax_rate: float = 0.15,
    trials: int = 5,
    seed: int = 0,
) -> Communities:
    """The modules that best compress a random walk which changes layer with probability `relax_rate`.

    Infomap may put a node in different modules in different layers; it joins the one that has most of its flow.
    The best of `trials` runs is kept. If a layer is directed, the walk follows its edges' direction.
    """
    params = {
        "relax_rate": check_number("relax_rate", relax_rate, 0, 1),
        "trials": check_int("trials", trials, minimum=1),
        "seed": check_int("seed", seed, minimum=0),
    }
    prepared = prepare_multiplex(store_of(net), layers, directed=True)
    ties = [edge_list(matrix, directed=prepared.is_directed) for matrix in prepared.directed_matrices()]
    links = [np.column_stack([np.full(len(x.weights), n), x.sources, x.targets, x.weights]) for n, x in enumerate(ties)]
    options: dict[str, Any] = {"multilayer_relax_rate": relax_rate, "num_trials": trials}
    options |= {"flow_model": "directed"} if prepared.is_directed else {}
    states, flow = in_worker(infomap_states, np.vstack(links), seed, options)
    flows = pd.DataFrame({"node": states[:, 1], "module": states[:, 2], "flow": flow})
    flows = flows.groupby(["node", "module"], as_index=False).sum()
    best = flows.sort_values("flow", ascending=False, kind="stable").drop_duplicates("node")
    labels = -1 - np.arange(prepared.multiplex.size)
    labels[best["node"]] = best["module"]
    return multiplex_result(net, prepared, labels, "multilayer_infomap", params)
