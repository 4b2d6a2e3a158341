"""Multislice modularity: how well omega is estimated, its speed beside leidenalg, and a school's lunchtime."""

from pathlib import Path

import numpy as np
import pandas as pd

import mlnb
from benchmarks import real_data
from benchmarks.harness import show, timed

OMEGAS = [0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 10]
SEEDS = [11, 12, 13]


def estimation() -> None:
    for mixing in (0.3, 0.45, 0.55, 0.62):
        for drift in (0.03, 0.15):
            rows = []
            for seed in SEEDS:
                net = mlnb.datasets.drifting_groups(500, layers=15, mixing=mixing, drift=drift, seed=seed)
                results = {omega: mlnb.multislice(net, omega=omega) for omega in ["auto", *OMEGAS]}
                rows.append({omega: nmi(result.labels, net) for omega, result in results.items()})
            table = pd.DataFrame(rows)
            auto, best = table["auto"].mean(), table[OMEGAS].max(axis=1).mean()
            figures = f"{auto:.3f}, {best:.3f}, {table[1].mean():.3f}"
            show(f"mixing {mixing}, drift {drift}: NMI of auto, of the best omega, of omega 1", figures, "within 0.02")


def nmi(labels: pd.DataFrame, net: mlnb.MultilayerNetwork) -> float:
    """The mean over the layers, on the nodes that have a tie there."""
    from sklearn.metrics import normalized_mutual_info_score

    found = {name: labels[name].dropna() for name in net.layers}
    return float(np.mean([normalized_mutual_info_score(net.nodes()[x][own.index], own) for x, own in found.items()]))


def modularity(labels: pd.DataFrame, net: mlnb.MultilayerNetwork, omega: float) -> float:
    """From the definition, with every node in every layer, so that both programs are judged alike."""
    table = labels.ffill(axis=1).bfill(axis=1).astype(int)
    inside = 2 * omega * (np.diff(table.to_numpy(), axis=1) == 0).sum()
    total = 2 * omega * table.shape[0] * (table.shape[1] - 1)
    for name in net.layers:
        ends = table[name].to_numpy()[net.edges(name)[["source", "target"]].to_numpy()]
        inside += 2 * (ends[:, 0] == ends[:, 1]).sum() - (np.bincount(ends.ravel()) ** 2).sum() / ends.size
        total += ends.size
    return float(inside / total)


def by_leidenalg(net: mlnb.MultilayerNetwork, omega: float) -> tuple[pd.DataFrame, float]:
    import igraph
    import leidenalg

    ids = {"id": list(net.nodes().index)}
    edges = [net.edges(name)[["source", "target"]].to_numpy().tolist() for name in net.layers]
    graphs = [igraph.Graph(len(ids["id"]), own, vertex_attrs=ids) for own in edges]
    kind = leidenalg.RBConfigurationVertexPartition
    (labels, _), seconds = timed(leidenalg.find_partition_temporal, graphs, kind, interslice_weight=omega, seed=0)
    return pd.DataFrame(np.transpose(labels), columns=net.layers), seconds


def speed() -> None:
    for mixing in (0.3, 0.6):
        net = mlnb.datasets.drifting_groups(5000, groups=20, layers=20, mixing=mixing)
        runs = {
            f"mlnb, omega {x}": timed(lambda x=x, net=net: mlnb.multislice(net, omega=x).labels) for x in (1, "auto")
        }
        for name, (labels, seconds) in (runs | {"leidenalg, omega 1": by_leidenalg(net, 1)}).items():
            figures = f"{seconds:.1f} s, {modularity(labels, net, 1):.4f}, {nmi(labels, net):.3f}"
            show(f"5,000 nodes, 20 layers, mixing {mixing}, {name}: time, Q at 1, NMI", figures, "5 times as fast")


def contacts(folder: Path) -> None:
    for name, period in [("primary-school", "1h"), ("workplace-2013", "1D")]:
        net = mlnb.read(folder / "labelled" / name / "edges.csv.gz", time="time", every=period)
        truth = pd.read_csv(folder / "labelled" / name / "labels.csv").set_index("node")["label"]
        result, seconds = timed(mlnb.multislice, net)
        show(f"{name} by {period}: time, omega, communities", f"{seconds:.1f} s, {result.omega:g}, {len(result)}")
        print(result.layer_scores(truth)[["nodes", "communities", "changed", "nmi"]].query("nodes > 0").round(2))


def main() -> None:
    mlnb.multislice(mlnb.datasets.drifting_groups())  # loads the compiled loops
    estimation()
    speed()
    if real_data.FOLDER:
        contacts(real_data.FOLDER)
