"""Message passing beside MetaFac, co-clustering and Louvain, on its paper's networks and on faint ones."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

import mlnb
from benchmarks import real_data
from benchmarks.harness import timed
from mlnb.datasets import linked_blocks, uneven_linked_blocks

Method = Callable[[mlnb.MultilayerNetwork], mlnb.Communities]
PAPER = {"similarity": "hops", "bicliques": "maximal", "candidates": None, "reinforce": False, "refine": False}
FAINT = {"p_in": 0.5, "p_out": 0.1, "bicliques": 40, "aligned": True}
SEEDS = range(20)
AGREEMENT = ["accuracy", "nmi", "vi_nats", "modularity"]
STRUCTURE = ["modularity", "conductance", "triangle_participation", "cut_ratio"]


def methods(penalty: float, k: int, *, with_papers: bool = True) -> dict[str, Method]:
    """As in the paper, MetaFac and co-clustering are told the number of groups."""
    papers = {f"the paper's, M = {m}": partial(mlnb.message_passing, penalty=m, **PAPER) for m in (0, penalty)}
    return {
        **(papers if with_papers else {}),
        **{f"message_passing, M = {m}": partial(mlnb.message_passing, penalty=m) for m in (0, penalty)},
        "metafac": partial(mlnb.metafac, k=k),
        "spectral_coclustering": partial(co_clustering, k=k),
        "Louvain on the merged graph": mlnb.type_independent,
    }


def co_clustering(net: mlnb.MultilayerNetwork, k: int) -> mlnb.Communities:
    """It uses no layer, so its groups are put on the layers to be scored there."""
    return mlnb.given_communities(net, mlnb.spectral_coclustering(net, k=k), net.layers)


def on_planted(title: str, nets: Sequence[mlnb.MultilayerNetwork], runs: Mapping[str, Method]) -> None:
    scores = {name: [run(net).layer_scores("group") for net in nets] for name, run in runs.items()}
    by_layer = (mlnb.layer_communities(net, layer, detector="multilevel") for net in nets for layer in net.layers)
    scores["Louvain on each layer"] = [result.layer_scores("group") for result in by_layer]
    scores["the planted groups"] = [
        mlnb.given_communities(net, "group", net.layers).layer_scores("group") for net in nets
    ]
    table = pd.DataFrame({name: pd.concat(tables)[AGREEMENT].mean() for name, tables in scores.items()})
    print(f"{title}: means over both layers of {len(nets)} networks\n{table.T.round(3).to_string()}", flush=True)


def on_dblp(folder: Path) -> None:
    """The paper's call would not fit here, so only its similarity is tried. Nor would its 2,000 factors."""
    net, rows = real_data.dblp(folder), {}
    hops = {"hops, M = 0.1": partial(mlnb.message_passing, penalty=0.1, similarity="hops")}
    for name, run in (hops | methods(0.1, 100, with_papers=False)).items():
        result, seconds = timed(run, net)
        counts = result.to_frame().groupby("node_type")["community"].nunique().rename(lambda kind: f"{kind}s")
        rows[name] = result.layer_scores()[STRUCTURE].assign(communities=counts, seconds=seconds)
        if result.method == "message_passing":
            print(f"{name}: converged {result.converged}; bicliques {result.biclique_counts.to_dict()}", flush=True)
    print(f"DBLP\n{pd.concat(rows).round(5).to_string()}")


def main() -> None:
    on_planted("The paper's network I", [linked_blocks(seed=seed) for seed in SEEDS], methods(1.3, 10))
    on_planted("The paper's network II", [uneven_linked_blocks(seed=seed) for seed in SEEDS], methods(1.3, 4))
    on_planted("Faint layers", [linked_blocks(**FAINT, seed=seed) for seed in SEEDS], methods(10, 10))
    large = linked_blocks(100, **FAINT | {"p_out": 0.009, "bicliques": 400})
    on_planted("Faint layers at ten times the size", [large], methods(10, 100, with_papers=False))
    if real_data.FOLDER is not None:
        on_dblp(real_data.FOLDER)
