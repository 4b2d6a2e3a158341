"""Multiplex modularity beside leidenalg, ABACUS beside uunet, and how long a Cancel may have to wait."""

import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

import mlnb
from benchmarks import real_data
from benchmarks.harness import show, timed
from mlnb.core.progress import listening

WATCHED_SECONDS = 15
CANCELLED = ("layer_aggregation", "ensemble_clustering", "multiplex_modularity", "multilayer_infomap", "sc_ml")


def modularity_beside_leidenalg(name: str, net: mlnb.MultilayerNetwork, target: str = "") -> None:
    """networkx judges both. Each call gets a new copy of the layers, so that nothing is cached."""
    graphs = [net.to_networkx(layer) for layer in net.layers]
    for optimiser in ("mlnb", "leidenalg"):
        mlnb.multiplex_modularity(mlnb.datasets.load("aucs"), optimiser=optimiser)  # loads its code
        runs = []
        for seed in range(3):
            fresh = mlnb.MultilayerNetwork.from_networkx(dict(zip(net.layers, graphs, strict=True)))
            result, seconds = timed(mlnb.multiplex_modularity, fresh, optimiser=optimiser, seed=seed)
            groups = [group["node"] for group in result]
            runs.append((seconds, np.mean([nx.community.modularity(graph, groups) for graph in graphs])))
        figures = "{:.2f} s, {:.4f}".format(*np.mean(runs, axis=0))
        show(f"multiplex modularity, {name}, {optimiser}: time, mean Q", figures, target * (optimiser == "mlnb"))


def abacus_beside_uunet(name: str, net: mlnb.MultilayerNetwork) -> None:
    """uunet uses label propagation in each layer and takes no seed, so the two lists cannot be equal."""
    from uunet import multinet

    with tempfile.TemporaryDirectory() as folder:
        theirs = multinet.read(str(net.write(Path(folder) / "net.mpx")[0]))
    ids, rows = {str(node): node for node in net.nodes().index}, {}

    def by_uunet(seed: int) -> mlnb.Communities:
        found = pd.DataFrame(multinet.abacus(theirs, 3, 2))
        return mlnb.given_communities(net, [set(map(ids.get, actors)) for _, actors in found.groupby("cid")["actor"]])

    ours = partial(mlnb.abacus, net, min_layers=2, k=10_000)
    runs = {"uunet": by_uunet, "mlnb, label propagation": partial(ours, detector="label_propagation"), "mlnb": ours}
    reference = by_uunet(0)
    for what, run in runs.items():
        found = [timed(run, seed=seed) for seed in range(5)]
        rows[what] = np.mean([(t, len(x), x.scores("group")["f1"], x.scores(reference)["f1"]) for x, t in found], 0)
    for what, row in rows.items():
        show(
            f"ABACUS, {name}, {what}: time, groups, F1, F1 with uunet", "{:.3f} s, {:.0f}, {:.2f}, {:.2f}".format(*row)
        )


class _SeenEnough(Exception):
    pass


def longest_wait(run: Callable[[], Any]) -> float:
    """The longest time between two chances to stop, in the first seconds of a run."""
    times = [time.perf_counter()]

    def note(*_: Any) -> None:
        times.append(time.perf_counter())
        if times[-1] - times[0] > WATCHED_SECONDS:
            raise _SeenEnough

    with suppress(_SeenEnough), listening(note, note):
        run()
    return float(np.diff([*times, time.perf_counter()]).max())


def cancelling() -> None:
    net = mlnb.datasets.planted_multiplex(100_000, groups=50, layers=3, degree=10)
    links = sparse.csr_array(np.random.default_rng(0).random((1000, 1000)) < 1 / 3)
    dense = mlnb.MultilayerNetwork().add_links("node", "layer", links)
    runs = {
        f"{name}, 100,000 nodes in 3 layers": partial(getattr(mlnb, name), net) for name in (*CANCELLED, "multislice")
    }
    for search in ("best_first", "depth_first"):
        runs[f"mimetic, {search}, dense"] = partial(
            mlnb.mimetic, dense, "layer", encoder=None, search=search, budget=500
        )
    runs["abacus, dense"] = partial(mlnb.abacus, dense, "layer")
    for name in ("multislice", "abacus"):
        getattr(mlnb, name)(mlnb.datasets.load("aucs"))  # loads the compiled loops
    for what, run in runs.items():
        show(f"longest wait for Cancel: {what}", f"{longest_wait(run):.2f} s", "1 s")


def main() -> None:
    modularity_beside_leidenalg("planted", mlnb.datasets.planted_multiplex(5000, groups=20, mixing=0.5))
    sets = {"aucs": mlnb.datasets.load("aucs")}
    if real_data.FOLDER is not None:
        sets["politics-uk"] = real_data.politics_uk(real_data.FOLDER)
        modularity_beside_leidenalg("politics-uk", sets["politics-uk"])
        modularity_beside_leidenalg("arxiv", real_data.arxiv_copies(real_data.FOLDER, 1), "5 times as fast, same Q")
    for name, net in sets.items() if find_spec("uunet") else ():
        abacus_beside_uunet(name, net)
    cancelling()
