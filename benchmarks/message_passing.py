"""Message passing: accuracy beside Louvain, speed beside scikit-learn, and the paper's DBLP set."""

import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

import mlnb
from benchmarks import real_data
from benchmarks.harness import isolated, show, timed
from mlnb.datasets import linked_blocks

FAINT = {"p_in": 0.5, "p_out": 0.1, "bicliques": 40, "aligned": True}


def accuracies(
    title: str, nets: list[mlnb.MultilayerNetwork], runs: dict[str, dict[str, object]], target: str = ""
) -> None:
    def mean(results: object) -> str:
        return f"{np.mean([result.layer_scores('group')['accuracy'].mean() for result in results]):.1%}"

    print(f"{title}, accuracy over {len(nets)} seeds")
    for name, options in runs.items():
        show(f"  {name}", mean(mlnb.message_passing(net, **options) for net in nets), target if "10" in name else "")
    show(
        "  Louvain on each layer",
        mean(mlnb.layer_communities(n, x, detector="multilevel") for n in nets for x in n.layers),
    )
    show("  Louvain on the merged graph", mean(mlnb.type_independent(net) for net in nets))


def first_call() -> float:
    return timed(mlnb.message_passing, linked_blocks())[1]


def blocks(nodes: int) -> mlnb.MultilayerNetwork:
    return linked_blocks(nodes // 20, 20, p_in=0.4, p_out=2 / nodes, bicliques=nodes // 10, aligned=True)


def uncoupled(nodes: int) -> tuple[mlnb.Communities, float]:
    first_call()
    return timed(mlnb.message_passing, blocks(nodes), ["X"], penalty=0)


def by_scikit_learn(nodes: int, preference: float) -> tuple[np.ndarray, int, float]:
    from sklearn.cluster import AffinityPropagation

    graph = blocks(nodes).to_scipy("X")
    closed = graph.toarray() + np.eye(nodes)
    common, sizes = closed @ closed, closed.sum(axis=0)
    matrix = common / (sizes[:, None] + sizes - common) - shortest_path(graph, unweighted=True)
    options = {"damping": 0.9, "convergence_iter": 50, "max_iter": 1000, "preference": preference}
    peer, seconds = timed(AffinityPropagation(affinity="precomputed", random_state=0, **options).fit, matrix)
    return peer.labels_, peer.n_iter_, seconds


def beside_scikit_learn(nodes: int) -> None:
    (ours, seconds), peak = isolated(uncoupled, nodes)
    (labels, iterations, theirs), their_peak = isolated(by_scikit_learn, nodes, ours.params["preference"]["X"])
    figures = f"{seconds:.2f} s, {peak:.0f} MB, {len(ours.history)} iterations"
    show(f"{nodes:,} nodes at M = 0: mlnb, similarities included", figures)
    show("  scikit-learn, from the ready matrix", f"{theirs:.1f} s, {their_peak:.0f} MB, {iterations} iterations")
    per_iteration = theirs / iterations / (seconds / len(ours.history))
    show("  speed-up; by iteration", f"{theirs / seconds:.0f} times; {per_iteration:.0f} times", "30 times")
    show("  ARI between the two", f"{ours.scores(dict(enumerate(labels)))['ari']:.3f}")
    (_, seconds), peak = isolated(uncoupled, 10 * nodes)
    show("  mlnb at ten times the size", f"{seconds:.1f} s, {peak:.0f} MB")


def on_films() -> float:
    return timed(mlnb.message_passing, mlnb.datasets.load("films"))[1]


def on_dblp_copies(folder: Path, copies: int) -> tuple[float, bool]:
    result, seconds = timed(
        mlnb.message_passing, real_data.disjoint_copies(real_data.dblp(folder), copies), penalty=0.1
    )
    return seconds, result.converged


def on_dblp(folder: Path) -> tuple[float, float, str]:
    net, building = timed(real_data.dblp, folder)
    result, seconds = timed(mlnb.message_passing, net, penalty=0.1)
    rows = {}
    for name, run in [("M = 0", result.with_penalty(0)), ("M = 0.1", result)]:
        counts = run.exemplars["node_type"].value_counts().rename(lambda kind: f"{kind}s")
        rows[name] = run.layer_scores().assign(communities=counts, edges=net.summary()["edges"])
    about = f"converged {result.converged} in {len(result.history)}; bicliques {result.biclique_counts.to_dict()}"
    return building, seconds, f"{about}\n{pd.concat(rows).to_string()}"


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        show("first call, compilation included", f"{isolated(first_call)[0]:.1f} s", "15 s")
        show("first call of the next process", f"{isolated(first_call)[0]:.1f} s")
        del os.environ["NUMBA_CACHE_DIR"]
    runs = {"M = 0": {"penalty": 0}, "M = 10": {"penalty": 10}}
    accuracies("Faint layers", [linked_blocks(**FAINT, seed=seed) for seed in range(20)], runs, "90%, others + 25")
    large = linked_blocks(100, **FAINT | {"p_out": 0.009, "bicliques": 400})
    accuracies("Faint layers at ten times the size", [large], runs)
    runs = {f"M = {m}, {kind}": {"penalty": m, "similarity": kind} for kind in ("hops", "jaccard") for m in (0, 1.3)}
    accuracies("The paper's network I", [linked_blocks(seed=seed) for seed in range(20)], runs)
    beside_scikit_learn(2000)
    show("the films sample", "{:.1f} s, {:.0f} MB".format(*isolated(on_films)))
    if real_data.FOLDER is not None:
        (building, seconds, table), peak = isolated(on_dblp, real_data.FOLDER)
        show(
            f"DBLP at M = 0.1, after {building:.1f} s of building layers",
            f"{seconds:.1f} s, {peak:.0f} MB",
            "90 s, 1.5 GB",
        )
        print(table)
        (seconds, converged), peak = isolated(on_dblp_copies, real_data.FOLDER, 10)
        show("ten disjoint copies of DBLP", f"{seconds:.0f} s, {peak:.0f} MB, converged {converged}")
