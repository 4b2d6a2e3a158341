"""`detect` on real networks with known groups, beside leidenalg and Infomap, and on Cora beside a neural method.

The data folder's labelled/ has a folder a network, with edges.csv.gz and labels.csv, and perhaps texts.csv.gz and
features.npz. The neural peer runs if MLNB_NEURAL_PYTHON names a Python that has pyagc.
"""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import infomap
import leidenalg
import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score, roc_auc_score

import mlnb
from benchmarks import real_data
from benchmarks.harness import show, timed
from mlnb.algorithms.detectors import edge_list
from mlnb.algorithms.libraries import as_igraph

SEEDS = range(5)


@dataclass(frozen=True)
class Labelled:
    net: mlnb.MultilayerNetwork  # without the labels
    node_type: str
    truth: pd.Series  # by id, for the labelled nodes only
    features: Any

    def detect(self, **options: Any) -> mlnb.Communities:
        return mlnb.detect(self.net, node_type=self.node_type, features=self.features, **options)

    def labels(self, result: mlnb.Communities) -> pd.Series:
        """The nodes in no community count as one group."""
        rows = result.to_frame().query("node_type == @self.node_type")
        return rows.set_index("node")["community"].reindex(self.truth.index, fill_value=-1)


def load_labelled(folder: Path) -> Labelled:
    """Repeated rows are summed, and a pair that is listed both ways has the greater weight."""
    labels = pd.read_csv(folder / "labels.csv", dtype={"label": str})
    node_type = labels["node_type"].iloc[0]
    net = mlnb.MultilayerNetwork(name=folder.name).add_nodes(node_type, labels["node"].tolist())
    if (folder / "texts.csv.gz").exists():
        texts = pd.read_csv(folder / "texts.csv.gz", dtype={"text": str}, keep_default_na=False)
        for kind, rows in texts.groupby("node_type"):
            net.add_nodes(kind, rows.set_index("node")[["text"]], id=None)
    edges = pd.read_csv(folder / "edges.csv.gz")
    for (name, left, right), rows in edges.groupby(["layer", "source_type", "target_type"]):
        pairs = rows.groupby(["source", "target"], as_index=False)["weight"].sum()
        if left == right:
            net.add_layer(name, pairs.query("source != target"), node_type=left, repeats="max")
        else:
            net.add_links(left, right, pairs)
    features = None
    if (folder / "features.npz").exists():
        # The labelled nodes were added first, so any other node gets an empty row at the end.
        features = sparse.csr_array(sparse.load_npz(folder / "features.npz"))
        features.resize((len(net.nodes(node_type)), features.shape[1]))
    return Labelled(net, node_type, labels.set_index("node")["label"].dropna(), features)


def merged_graph(data: Labelled) -> tuple[sparse.csr_array, np.ndarray]:
    """All edges and links as one graph, and the numbers that the labelled nodes have in it."""
    ties = data.net.to_pandas()
    ends = [list(zip(ties[f"{end}_type"], ties[end], strict=True)) for end in ("source", "target")]
    labelled = [(data.node_type, node) for node in data.truth.index]
    numbers = {node: number for number, node in enumerate(dict.fromkeys([*labelled, *ends[0], *ends[1]]))}
    places = tuple([numbers[node] for node in nodes] for nodes in ends)
    one_way = sparse.csr_array((ties["weight"].to_numpy(float), places), shape=(len(numbers),) * 2)
    return one_way + one_way.T, np.arange(len(labelled))


def by_leidenalg(data: Labelled, seed: int) -> Any:
    """On the layers as a multiplex, or on the merged graph if there are several node types."""
    if len(data.net.node_types) == 1:
        return data.labels(mlnb.multiplex_modularity(data.net, optimiser="leidenalg", seed=seed))
    graph, labelled = merged_graph(data)
    found = leidenalg.find_partition(
        as_igraph(edge_list(graph)), leidenalg.ModularityVertexPartition, weights="weight", seed=seed
    )
    return np.array(found.membership)[labelled]


def by_infomap(data: Labelled, seed: int) -> Any:
    graph, labelled = merged_graph(data)
    upper, network = sparse.triu(graph, format="coo"), infomap.Network()
    network.add_links(np.column_stack([upper.row, upper.col, upper.data]))
    found = infomap.run(network, options=infomap.Options(two_level=True, seed=seed + 1))
    modules = {node.node_id: node.module_id for node in found.nodes()}
    return [modules.get(node, -1 - node) for node in labelled.tolist()]


def misplaced_are_doubted(data: Labelled, result: Any) -> float:
    """The chance that a node outside its community's commonest group has less confidence than one inside it."""
    nodes = result.confidence.query("node_type == @data.node_type and community >= 0").set_index("node")
    nodes = nodes.join(data.truth, how="inner")
    is_right = nodes["label"] == nodes.groupby("community")["label"].transform(lambda labels: labels.mode()[0])
    return np.nan if is_right.all() else roc_auc_score(is_right, nodes["confidence"])


def one_seed(data: Labelled, seed: int) -> dict[str, float]:
    classes = data.truth.nunique()
    (free, seconds), (with_k, seconds_with_k) = timed(data.detect, seed=seed), timed(data.detect, k=classes, seed=seed)
    row = {"classes": classes, "found": len(free), "detect": adjusted_mutual_info_score(data.truth, data.labels(free))}
    row |= {
        name: adjusted_mutual_info_score(data.truth, peer(data, seed))
        for name, peer in [("leidenalg", by_leidenalg), ("Infomap", by_infomap)]
    }
    row["NMI with k"] = normalized_mutual_info_score(data.truth, data.labels(with_k))
    row["NMI by at(k)"] = normalized_mutual_info_score(data.truth, data.labels(free.at(min(classes, free.levels[-1]))))
    return row | {"AUROC": misplaced_are_doubted(data, with_k), "seconds": seconds, "seconds with k": seconds_with_k}


def beside_the_neural_peer(python: str, folder: Path) -> None:
    line = [python, Path(__file__).with_name("neural_peer.py"), folder]
    runs = pd.DataFrame([json.loads(subprocess.check_output([*line, str(seed)])) for seed in SEEDS]).mean()
    show(f"{folder.name}: NS4GC with k", f"NMI {runs['nmi']:.3f}, {runs['seconds']:.0f} s")


def main() -> None:
    if real_data.FOLDER is None:
        return print("It needs --data.")
    rows = {}
    for folder in sorted(path.parent for path in real_data.FOLDER.glob("labelled/*/labels.csv")):
        data = load_labelled(folder)
        data.detect()  # so that no timed run compiles
        rows[folder.name] = pd.DataFrame([one_seed(data, seed) for seed in SEEDS]).mean()
    table = pd.DataFrame(rows).T
    behind = table[["leidenalg", "Infomap"]].max(axis=1) - table["detect"]
    table.loc["mean"] = table.mean()
    print(table.round(3).to_string())
    show("mean AMI without k", f"{table.loc['mean', 'detect']:.3f}", "0.58")
    show("furthest behind the better peer", f"{behind.max():.3f} on {behind.idxmax()}", "0.05")
    show("mean NMI with k", f"{table.loc['mean', 'NMI with k']:.3f}", "0.65")
    show("slowest set", f"{table[['seconds', 'seconds with k']].max(axis=None):.1f} s", "3 s")
    if python := os.environ.get("MLNB_NEURAL_PYTHON"):
        beside_the_neural_peer(python, real_data.FOLDER / "labelled/cora")
