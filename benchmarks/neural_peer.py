"""NS4GC (Liu et al., TKDE 2024) from the pyagc package on one labelled set with features. Prints NMI and seconds.

It runs in an environment of its own, without mlnb: pip install pyagc
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import torch
from pyagc.encoders import create_tuned_gnn
from pyagc.models import NS4GC
from pyagc.transforms import GSSLTransform
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.metrics import normalized_mutual_info_score
from torch_geometric.utils import to_undirected

EPOCHS, LEARNING_RATE = 200, 1e-3


def run(folder: Path, seed: int) -> dict[str, float]:
    """With the settings of the example in pyagc's documentation."""
    labels, edges = pd.read_csv(folder / "labels.csv"), pd.read_csv(folder / "edges.csv.gz")
    features = torch.tensor(sparse.load_npz(folder / "features.npz").toarray(), dtype=torch.float32)
    ends = np.array([pd.Index(labels["node"]).get_indexer(edges[end]) for end in ("source", "target")])
    edge_index, started = to_undirected(torch.tensor(ends)), time.perf_counter()
    torch.manual_seed(seed)
    encoder = create_tuned_gnn("gcn", in_channels=features.shape[1], hidden_channels=64, num_layers=2)
    model = NS4GC(encoder, *(GSSLTransform(p_feat_mask=0.2, p_edge_drop=0.3) for _ in range(2)))
    optimiser = torch.optim.Adam(model.parameters(), lr=LEARNING_RATE)
    for _ in range(EPOCHS):
        optimiser.zero_grad()
        model.loss(features, edge_index).total.backward()
        optimiser.step()
    with torch.no_grad():
        vectors = torch.nn.functional.normalize(model.eval().embed(features, edge_index)).numpy()
    found = KMeans(labels["label"].nunique(), n_init=10, random_state=seed).fit_predict(vectors)
    return {"nmi": normalized_mutual_info_score(labels["label"], found), "seconds": time.perf_counter() - started}


if __name__ == "__main__":
    print(json.dumps(run(Path(sys.argv[1]), int(sys.argv[2]))))
