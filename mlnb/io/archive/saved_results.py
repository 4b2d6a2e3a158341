"""What is saved of each kind of result, and how it is made again without running its method.

The keys here, and the fields of the dataclasses that `_fields` is given, are part of the file format.
"""

from dataclasses import fields
from typing import Any

from mlnb.algorithms.licod import LicodRun
from mlnb.algorithms.multiplex_input import prepare_multiplex
from mlnb.algorithms.partitions import Partition
from mlnb.core.layers import EdgeLayer
from mlnb.core.wording import as_code
from mlnb.io.archive.codec import Code
from mlnb.methods.detect.result import Consensus, RunStatistics
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion
from mlnb.methods.flattening.result import Flattening
from mlnb.methods.k_communities.algorithm.composition import Tuples
from mlnb.methods.k_communities.result import KCommunities, _LayerPartition
from mlnb.methods.licod.result import Licod
from mlnb.methods.message_passing.algorithm.bicliques import Side
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph, Scale
from mlnb.methods.message_passing.algorithm.solver import Solution, SolverOptions, solve
from mlnb.methods.message_passing.result import MessagePassing
from mlnb.methods.mimetic.algorithm.cliques import Cliques
from mlnb.methods.mimetic.result import LayerSimilarity, Mimetic, Patterns
from mlnb.model.communities import Communities
from mlnb.model.graph_communities import GraphCommunities
from mlnb.model.network import MultilayerNetwork, store_of

KINDS: dict[str, type[Communities]] = {
    "communities": Communities,
    "layer partition": _LayerPartition,
    "graph": GraphCommunities,
    "flattening": Flattening,
    "k-communities": KCommunities,
    "licod": Licod,
    "message passing": MessagePassing,
    "mimetic": Mimetic,
    "consensus": Consensus,
}
State = dict[str, Any]


def result_state(result: Communities) -> State:
    kind = next(name for name, known in reversed(KINDS.items()) if isinstance(result, known))
    state = {"kind": kind, "method": result.method, "params": _savable(result.params), "layers": result.layers}
    state |= {"notes": result.notes, "members": dict(result._members), "names": result._given_names}
    if isinstance(result, GraphCommunities):
        state["graph"] = result._layer.matrix
    if isinstance(result, Flattening):
        state |= {"coefficients": result._alpha, "region": result._region and _fields(result._region)}
    elif isinstance(result, KCommunities):
        parts = result.partitions.items()
        state["partitions"] = {name: [*found._members.values(), found._given_names] for name, found in parts}
        state["steps"] = [[step.left, step.right, step.pairs] for step in result.steps]
        state |= {"tuples": _fields(result._tuples), "measures": result._measures}
    elif isinstance(result, Licod):
        state["election"] = _fields(result._election)
    elif isinstance(result, MessagePassing):
        graph = result._graph
        state["scales"] = {kind: [scale.size, scale.unit, scale.noise] for kind, scale in graph.similarities.items()}
        state["bicliques"] = [[[side.node_type, list(side.nodes)] for side in pair] for pair in graph.bicliques]
        state |= {
            "nearest": graph.nearest,
            "cut_off": graph.cut_off,
            "candidates": graph.candidates,
            "values": graph.values,
        }
        state |= {
            "preferences": result._preferences,
            "schedule": _fields(result._schedule),
            "solution": _fields(result._solution),
        }
    elif isinstance(result, Mimetic):
        state |= {
            "cliques": _savable(_fields(result._cliques)),
            "semantics": _fields(result._semantics),
            "found": _fields(result._found),
        }
    elif isinstance(result, Consensus):
        state["evidence"] = _fields(result._evidence)
    return state


def restored_result(net: MultilayerNetwork, state: State) -> Communities:
    kind, params = KINDS[state["kind"]], state["params"]
    result: Any
    if kind is KCommunities:
        parts = {name: Partition(store_of(net).layers[name], *saved) for name, saved in state["partitions"].items()}
        steps, tables = [(left, right) for left, right, _ in state["steps"]], [step[2] for step in state["steps"]]
        result = KCommunities(
            net, state["members"], params, parts, steps, tables, Tuples(**state["tuples"]), state["measures"]
        )
    elif kind is Licod:
        result = Licod(prepare_multiplex(net, state["layers"]), LicodRun(**state["election"]), params)
    elif kind is MessagePassing:
        scales = {name: Scale(*saved) for name, saved in state["scales"].items()}
        bicliques: Any = [tuple(Side(name, tuple(nodes)) for name, nodes in pair) for pair in state["bicliques"]]
        graph = FactorGraph(
            scales, bicliques, state["nearest"], state["cut_off"], (state["candidates"], state["values"])
        )
        schedule = SolverOptions(**state["schedule"])
        solve(graph, state["preferences"], schedule, known=Solution(**state["solution"]))
        result = MessagePassing(net, graph, state["preferences"], schedule, params)
    elif kind is Mimetic:
        result = Mimetic(
            net,
            Cliques(**state["cliques"]),
            LayerSimilarity(**state["semantics"]),
            Patterns(**state["found"]),
            params,
            [],
        )
    elif kind is Consensus:
        result = Consensus(net, state["layers"], state["members"], RunStatistics(**state["evidence"]), params, [])
    else:
        # These classes detect as they are made.
        result = kind.__new__(kind)
        Communities.__init__(result, net, state["layers"], state["members"], state["method"], params)
        result._name_communities(state["names"])
    if isinstance(result, GraphCommunities):
        result._prepared = prepare_multiplex(net, state["layers"])
        result._layer = EdgeLayer(result._prepared.node_type, None, state["graph"])
    if isinstance(result, Flattening):
        result._alpha, result._region = state["coefficients"], state["region"] and FeasibleRegion(**state["region"])
    result.notes = state["notes"]
    return result


def _fields(record: Any) -> State:
    return {field.name: getattr(record, field.name) for field in fields(record) if field.init}


def _savable(value: Any) -> Any:
    """With functions and encoders replaced by their code."""
    if isinstance(value, dict):
        return {key: _savable(item) for key, item in value.items()}
    return Code(as_code(value)) if callable(value) or hasattr(value, "_line_of_code") else value
