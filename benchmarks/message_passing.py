"""Message passing: its time and memory, beside scikit-learn and on real data."""

import os
import tempfile
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import shortest_path

import mlnb
from benchmarks import real_data
from benchmarks.harness import isolated, show, timed
from mlnb.datasets import linked_blocks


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


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        show("first call, compilation included", f"{isolated(first_call)[0]:.1f} s", "15 s")
        show("first call of the next process", f"{isolated(first_call)[0]:.1f} s")
        del os.environ["NUMBA_CACHE_DIR"]
    beside_scikit_learn(2000)
    show("the films sample", "{:.1f} s, {:.0f} MB".format(*isolated(on_films)), "5 s, 500 MB")
    for copies in (1, 10) if real_data.FOLDER is not None else ():
        (seconds, converged), peak = isolated(on_dblp_copies, real_data.FOLDER, copies)
        show(f"DBLP at M = 0.1, disjoint copies: {copies}", f"{seconds:.1f} s, {peak:.0f} MB, converged {converged}")
