"""Baselines that optimise one objective over all layers at once, through leidenalg and infomap."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.algorithms.detectors import as_igraph, leidenalg_labels
from mlnb.algorithms.multiplex_input import MultiplexInput, prepare_multiplex
from mlnb.core.errors import check_int, check_number
from mlnb.core.matrices import Ints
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
        labels = np.array(
            leidenalg_labels([as_igraph(x, directed=prepared.is_directed) for x in scaled], resolution, seed)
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
    import infomap

    params = {
        "relax_rate": check_number("relax_rate", relax_rate, 0, 1),
        "trials": check_int("trials", trials, minimum=1),
        "seed": check_int("seed", seed, minimum=0),
    }
    prepared, network = prepare_multiplex(store_of(net), layers, directed=True), infomap.Network()
    for number, matrix in enumerate(prepared.directed_matrices()):
        edges = matrix.tocoo() if prepared.is_directed else sparse.triu(matrix, format="coo")
        links = np.column_stack([np.full(edges.nnz, number), edges.row, edges.col, edges.data])
        network.add_multilayer_intra_links(links)
    own_seed = seed % 2**31 + 1  # Infomap's seeds start at 1
    flow: dict[str, Any] = {"flow_model": "directed"} if prepared.is_directed else {}
    options = infomap.Options(
        two_level=True, multilayer_relax_rate=relax_rate, num_trials=trials, seed=own_seed, **flow
    )
    states = [(x.node_id, x.module_id, x.flow) for x in infomap.run(network, options=options).nodes(states=True)]
    flows = pd.DataFrame(states, columns=["node", "module", "flow"]).groupby(["node", "module"], as_index=False).sum()
    best = flows.sort_values("flow", ascending=False, kind="stable").drop_duplicates("node")
    labels = -1 - np.arange(prepared.multiplex.size)
    labels[best["node"]] = best["module"]
    return multiplex_result(net, prepared, labels, "multilayer_infomap", params)
