"""Baselines that optimise one objective over all layers at once, through leidenalg and infomap."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.algorithms.detectors import as_igraph
from mlnb.algorithms.multiplex_input import prepare_multiplex
from mlnb.core.errors import check_int, check_number
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.multiplex_results import multiplex_result
from mlnb.model.network import MultilayerNetwork


def multiplex_modularity(
    net: MultilayerNetwork, layers: Iterable[str] | None = None, *, resolution: float = 1, seed: int = 0
) -> Communities:
    """The one partition with the greatest sum of the layers' modularities, by leidenalg.

    Each layer counts alike, however many edges it has. A higher `resolution` gives smaller communities.
    """
    import leidenalg

    params = {"resolution": check_number("resolution", resolution, 0), "seed": check_int("seed", seed, minimum=0)}
    prepared = prepare_multiplex(store_of(net), layers)
    # leidenalg adds up unnormalised qualities, so each layer is scaled to the same total weight.
    graphs = [as_igraph(matrix * (len(prepared.multiplex.u) / matrix.sum())) for matrix in prepared.multiplex.matrices]
    kind, settings = leidenalg.RBConfigurationVertexPartition, {"weights": "weight", "resolution_parameter": resolution}
    labels, _ = leidenalg.find_partition_multiplex(graphs, kind, seed=seed % 2**31, **settings)
    return multiplex_result(net, prepared, np.array(labels), "multiplex_modularity", params)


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
    The best of `trials` runs is kept.
    """
    import infomap

    params = {
        "relax_rate": check_number("relax_rate", relax_rate, 0, 1),
        "trials": check_int("trials", trials, minimum=1),
        "seed": check_int("seed", seed, minimum=0),
    }
    prepared, network = prepare_multiplex(store_of(net), layers), infomap.Network()
    for number, matrix in enumerate(prepared.multiplex.matrices):
        upper = sparse.triu(matrix, format="coo")
        links = np.column_stack([np.full(upper.nnz, number), upper.row, upper.col, upper.data])
        network.add_multilayer_intra_links(links)
    own_seed = seed % 2**31 + 1  # Infomap's seeds start at 1
    options = infomap.Options(two_level=True, multilayer_relax_rate=relax_rate, num_trials=trials, seed=own_seed)
    states = [(x.node_id, x.module_id, x.flow) for x in infomap.run(network, options=options).nodes(states=True)]
    flows = pd.DataFrame(states, columns=["node", "module", "flow"]).groupby(["node", "module"], as_index=False).sum()
    best = flows.sort_values("flow", ascending=False, kind="stable").drop_duplicates("node")
    labels = -1 - np.arange(prepared.multiplex.size)
    labels[best["node"]] = best["module"]
    return multiplex_result(net, prepared, labels, "multilayer_infomap", params)
