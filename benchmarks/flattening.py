"""Differential flattening: recovery on sliced LFR graphs, and speed on sparse and dense networks beside SLSQP."""

import importlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import minimize

import mlnb
from benchmarks import real_data
from benchmarks.harness import isolated, show, timed

SLICES = np.array([0.6, 0.3, 0.05, 0.05])
OBJECTIVES = ["onnela", "barrat"]
PEER_ITERATIONS = 30


def networkx_lfr(nodes: int, seed: int) -> mlnb.MultilayerNetwork:
    """networkx's LFR graph, whose mixing of 0.2 comes out at 0.3, with one weight inside groups and one between."""
    sizes = {"average_degree": 6, "max_degree": 50, "min_community": 20, "max_community": 100}
    graph = nx.LFR_benchmark_graph(nodes, 2.5, 1.5, 0.2, seed=seed, **sizes)
    group = {node: min(members) for node, members in graph.nodes(data="community")}
    edges = [(u, v, 0.9 / 0.8 if group[u] == group[v] else 0.1 / 0.2) for u, v in graph.edges if u != v]
    net = mlnb.MultilayerNetwork().add_nodes("node", pd.DataFrame({"group": group})).add_layer("whole", edges)
    return mlnb.datasets.slice_layer(net, "whole", seed=seed)


def recovery(
    generator: Callable[..., mlnb.MultilayerNetwork], detectors: list[str], nodes: int = 5000, graphs: int = 10
) -> None:
    nets = [generator(nodes, seed=seed) for seed in range(graphs)]
    print(f"{generator.__name__}: {graphs} graphs of {nodes:,} nodes")
    for method in OBJECTIVES:
        found = np.array([mlnb.flatten(net, method=method).coefficients for net in nets])
        errors = np.abs(found - SLICES).max(axis=1)
        figures = f"{np.abs(found.mean(axis=0) - SLICES).max():.3f}; {errors.mean():.3f}, {errors.max():.3f}"
        show(f"  {method}: error of the mean slices; of one graph's (mean, worst)", figures, "0.03")
    choices = [{"method": "even"}, *({"method": method} for method in OBJECTIVES), {"coefficients": SLICES}]
    for detector in detectors:
        nmi = [
            np.mean([mlnb.flatten(net, detector=detector, **c).scores("group")["nmi"] for net in nets]) for c in choices
        ]
        show(
            f"  NMI by {detector}: even, onnela, barrat, true slices", ", ".join(f"{x:.3f}" for x in nmi), "even + 0.08"
        )


def ours(nodes: int, method: str) -> tuple[float, float]:
    for module in ["igraph", "scipy.optimize"]:
        importlib.import_module(module)
    result, seconds = timed(mlnb.flatten, mlnb.datasets.sliced_lfr(nodes), method=method)
    return seconds, result.clustering


def peer(nodes: int) -> tuple[float, float]:
    """Onnela's coefficient by networkx, maximised by scipy's SLSQP from the even start; no detection."""
    net = mlnb.datasets.sliced_lfr(nodes)
    table = net.to_pandas().pivot_table("weight", ["source", "target"], "layer", fill_value=0)
    graph, weights = nx.empty_graph(nodes), table.to_numpy()
    graph.add_edges_from(table.index)
    attributes = [graph.edges[edge] for edge in table.index]

    def loss(alpha: np.ndarray) -> float:
        for attribute, weight in zip(attributes, (weights @ alpha).tolist(), strict=True):
            attribute["weight"] = weight
        return -100 * nx.average_clustering(graph, weight="weight")

    whole = {"type": "eq", "fun": lambda alpha: alpha.sum() - 1}
    found, seconds = timed(minimize, loss, np.full(4, 0.25), method="SLSQP", bounds=[(0.001, 1)] * 4, constraints=whole)
    return seconds, -found.fun / 100


def dense_network(layers: int, density: float, nodes: int = 583) -> mlnb.MultilayerNetwork:
    """Log-normal weights, so that no two edges are alike. Edges are twice as likely inside eight planted groups."""
    rng, groups = np.random.default_rng(0), np.arange(nodes) % 8
    net = mlnb.MultilayerNetwork().add_nodes("node", range(nodes))
    for layer in range(layers):
        edges = np.triu(rng.random((nodes, nodes)) < density * (1 + (groups[:, None] == groups)), 1)
        weights = edges * rng.lognormal(size=edges.shape)
        net.add_layer(f"layer {layer}", sparse.csr_array(weights + weights.T), node_type="node")
    return net


def labelled_network(folder: Path) -> mlnb.MultilayerNetwork:
    from benchmarks.labelled import load_labelled

    return load_labelled(folder).net


def ours_on(build: Callable[[], mlnb.MultilayerNetwork]) -> tuple[float, float]:
    mlnb.flatten(mlnb.datasets.load("aucs"))  # so that imports are not timed on either side
    result, seconds = timed(mlnb.flatten, build())
    return seconds, result.clustering


def dense_peer(build: Callable[[], mlnb.MultilayerNetwork]) -> tuple[float, float]:
    """Onnela's coefficient by numpy's matrix product, maximised by SLSQP from the even start; no detection."""
    net = build()
    layers = sparse.hstack([net.to_scipy(name).reshape((-1, 1)) for name in net.layers], format="csr")
    size, count = round(layers.shape[0] ** 0.5), layers.shape[1]
    degrees = np.count_nonzero(layers.sum(axis=1).reshape(size, size), axis=1)

    def loss(alpha: np.ndarray) -> float:
        weights = (layers @ alpha).reshape(size, size)
        roots = np.cbrt(weights / weights.max())
        return -100 * ((roots @ roots * roots).sum(axis=1) / np.maximum(degrees * (degrees - 1), 1)).mean()

    rules = {"bounds": [(1e-6, 1)] * count, "constraints": {"type": "eq", "fun": lambda alpha: alpha.sum() - 1}}
    start, options = np.full(count, 1 / count), {"maxiter": PEER_ITERATIONS}
    found, seconds = timed(minimize, loss, start, method="SLSQP", options=options, **rules)
    return seconds, -found.fun / 100


def dense_networks() -> None:
    names = ["politics-uk", "primary-school"] if real_data.FOLDER else []
    cases = [(name, partial(labelled_network, real_data.FOLDER / "labelled" / name), "0.5 s") for name in names]
    cases += [
        ("583 nodes, 5 dense layers", partial(dense_network, 5, 0.3), "0.5 s"),
        ("583 nodes, 100 layers", partial(dense_network, 100, 0.05), "3 s"),
    ]
    for name, build, target in cases:
        (seconds, value), peak = isolated(ours_on, build)
        show(f"{name}, onnela, detection included", f"{seconds:.2f} s, {peak:.0f} MB", target)
        their_seconds, their_value = isolated(dense_peer, build)[0]
        show(f"  numpy under SLSQP, {PEER_ITERATIONS} iterations at most", f"{their_seconds:.2f} s")
        show("  coefficient reached: mlnb, peer", f"{value:.6f}, {their_value:.6f}")


def main() -> None:
    dense_networks()
    recovery(mlnb.datasets.sliced_lfr, ["multilevel", "leiden", "infomap", "label_propagation"])
    recovery(networkx_lfr, ["multilevel", "leiden"])
    recovery(mlnb.datasets.sliced_lfr, ["leiden"], 50_000, 2)
    measured = {}
    for nodes, target in [(20_000, "2 s"), (200_000, "20 s, 2 GB")]:
        for method in OBJECTIVES:
            measured[nodes, method], peak = isolated(ours, nodes, method)
            show(
                f"{nodes:,} nodes, {method}, detection included",
                f"{measured[nodes, method][0]:.2f} s, {peak:.0f} MB",
                target,
            )
    (seconds, value), (our_seconds, our_value) = isolated(peer, 20_000)[0], measured[20_000, "onnela"]
    show(
        "20,000 nodes, networkx's clustering under SLSQP",
        f"{seconds:.0f} s, {seconds / our_seconds:.0f} times",
        "100 times",
    )
    show("  coefficient reached: mlnb, peer", f"{our_value:.6f}, {value:.6f}")
