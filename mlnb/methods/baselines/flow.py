"""Infomap on a random walk through all layers."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.detectors import edge_list
from mlnb.algorithms.libraries import infomap_states
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.core.errors import check_int, check_number
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, indicator, masked, row_shares
from mlnb.core.processes import in_worker
from mlnb.core.progress import report, tracked, with_progress_bar
from mlnb.methods.baselines.result import small_layers_result
from mlnb.methods.baselines.small_layers import SmallLayers, prepare_input
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.multiplex_results import multiplex_result
from mlnb.model.network import MultilayerNetwork

MAX_STEPS = 2_000_000


@with_progress_bar
def multilayer_infomap(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    members: str | None = None,
    relax_rate: float = 0.15,
    trials: int = 5,
    seed: int = 0,
) -> Communities:
    """Find the groups in which a random walk through the layers stays for long.

    Infomap may put a node in different modules in different layers; it joins the one that has most of its flow.
    If a layer is directed, the walk follows its edges' direction.

    Parameters
    ----------
    net
        A multiplex, or members with links to many small layers, such as actors and their films.
    layers, members
        As in `layer_aggregation`.
    relax_rate
        The chance that the walk picks a new layer before a step. If many small layers overlap too much for the walk to
        remember its layer, 1 is used, and a note says so.
    trials
        The best of so many runs is kept.
    seed
        The same seed gives the same answer.

    Returns
    -------
    Communities
        One community for each node, largest first.

    See Also
    --------
    multislice : With ``method="infomap"``, it keeps a node's module in each layer.

    References
    ----------
    M. De Domenico, A. Lancichinetti, A. Arenas and M. Rosvall, Physical Review X 5, 011027, 2015.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3), (4, 5)]).add_layer("b", [(1, 3), (4, 5)])
    >>> list(mlnb.multilayer_infomap(net))
    [{'node': {1, 2, 3}}, {'node': {4, 5}}]
    """
    params: dict[str, Any] = {
        "relax_rate": check_number("relax_rate", relax_rate, 0, 1),
        "trials": check_int("trials", trials, minimum=1),
        "seed": check_int("seed", seed, minimum=0),
    }
    prepared = prepare_input(store_of(net), layers, members, directed=True)
    if isinstance(prepared, MultiplexInput):
        flow: dict[str, Any] = {"flow_model": "directed"} if prepared.is_directed else {}
        links = _links(prepared.directed_matrices(), directed=prepared.is_directed)
        labels = _modules(links, prepared.multiplex.size, **params, **flow)
        return multiplex_result(net, prepared, labels, "multilayer_infomap", params)

    # The walk has a step from each layer of a node to each of its neighbours in every layer.
    steps, notes = int(prepared.matrix.sum(axis=1) @ (prepared.matrix @ (prepared.sizes - 1))), []
    if relax_rate < 1 and steps > MAX_STEPS:
        params["relax_rate"] = 1.0
        notes.append(
            f"A walk that remembers its layer would have {steps:,} possible steps here, which is too many. This one "
            "picks a new layer at every step (a relax rate of 1), which is Infomap on the union of the layers."
        )
    if params["relax_rate"] == 1:
        labels = _modules(_links([prepared.union()]), prepared.matrix.shape[0], **params)
    else:
        walk, nodes = _clique_walk(prepared, relax_rate)
        labels = _modules([walk], prepared.matrix.shape[0], state_nodes=nodes, flow_model="directed", **params)
    return small_layers_result(net, prepared.labelled(labels, "multilayer_infomap"), params, notes)


def _links(matrices: list[Matrix], *, directed: bool = False) -> Iterator[Floats]:
    """Tables with a row an edge: its layer, its ends and its weight."""
    for number, matrix in enumerate(tracked(matrices, "Listing the edges")):
        edges = edge_list(matrix, directed=directed)
        yield np.column_stack([np.full(len(edges.weights), number), edges.sources, edges.targets, edges.weights])


def _clique_walk(small: SmallLayers, relax_rate: float) -> tuple[Floats, Ints]:
    """The steps between the states, each of which is a node in one of its layers; and each state's node.

    Infomap can write these out itself, but takes memory for every state in every layer, also where it is absent.
    """
    nodes, layers = entry_rows(small.matrix), small.matrix.indices
    same_node, fellows = (Matrix(indicator(x) @ indicator(x).T) for x in (nodes, layers))
    fellows = masked(fellows, entry_rows(fellows) != fellows.indices)
    steps = Matrix((1 - relax_rate) * row_shares(fellows) + relax_rate * row_shares(same_node @ fellows))
    steps.eliminate_zeros()
    ends = steps.sorted_indices().tocoo()
    return np.column_stack([ends.row, ends.col, ends.data]), nodes


def _modules(
    links: Iterable[Floats],
    size: int,
    *,
    relax_rate: float,
    trials: int,
    seed: int,
    state_nodes: Ints | None = None,
    **flow: Any,
) -> Ints:
    table = np.vstack(list(links))
    report("Following random walks", 0)
    options = {"multilayer_relax_rate": relax_rate, "num_trials": trials, **flow}
    states, visits = in_worker(infomap_states, table, seed, options, state_nodes)
    flows = pd.DataFrame({"node": states[:, 1], "module": states[:, 2], "flow": visits})
    flows = flows.groupby(["node", "module"], as_index=False).sum()
    best = flows.sort_values("flow", ascending=False, kind="stable").drop_duplicates("node")
    labels = -1 - np.arange(size)
    labels[best["node"]] = best["module"]
    return labels
