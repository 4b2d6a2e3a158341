"""What fine-tuning gains on titles that it never saw, and what it costs.

Each seed draws 7,000 papers to train on and 3,000 others to test on. The measure is the NMI between the known groups of
those others and k-means on their vectors. If MLNB_EARLIER names a checkout of another version, that runs on DBLP too.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.metrics import normalized_mutual_info_score

import mlnb
from benchmarks import real_data
from benchmarks.harness import show
from benchmarks.labelled import load_labelled

SEEDS = range(3)
TRAINED, UNSEEN, RESTARTS = 7000, 3000, 10
AREAS = {
    "databases": "EDBT ICDE PODS SIGMOD VLDB",
    "data mining": "ICDM KDD PAKDD PKDD SDM",
    "AI": "AAAI CVPR ECML ICML IJCAI",
    "retrieval": "CIKM ECIR SIGIR WSDM WWW",
}
Papers = tuple[mlnb.MultilayerNetwork, pd.Series, pd.Series]  # the network, and the papers' titles and groups


def dblp(folder: Path) -> Papers:
    """The ties are the authors. The venues, which give the groups, are not in the network."""

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"dblp/{name}.txt", sep="\t", header=None, encoding="utf-8-sig", quoting=3)

    titles, venues, held_at = (read(name).set_index(0)[1] for name in ("paper", "conf", "paper_conf"))
    area_of = {venue: area for area, names in AREAS.items() for venue in names.split()}
    net = mlnb.MultilayerNetwork().add_nodes("paper", titles.to_frame("title"))
    return (
        net.add_links("paper", "author", read("paper_author")),
        titles,
        held_at.map(venues.str.split().str[0]).map(area_of),
    )


def citeseer(folder: Path) -> Papers:
    """The ties are a layer of citations, and links to the cited works outside the set."""
    data = load_labelled(folder / "labelled/citeseer-m10")
    return data.net, data.net.nodes("paper")["text"], data.truth


DATA = {"DBLP": dblp, "citeseer-m10": citeseer}


def one_seed(name: str, folder: Path, seed: int) -> dict[str, Any]:
    net, titles, groups = DATA[name](folder)
    drawn = np.random.default_rng(seed).permutation(titles.index)
    trained, unseen = drawn[:TRAINED], drawn[TRAINED : TRAINED + UNSEEN]
    part = net.subnetwork({kind: trained if kind == "paper" else net.nodes(kind).index for kind in net.node_types})

    def nmi(encoder: mlnb.BertEncoder) -> float:
        """The mean over several runs of k-means, whose own luck is as large as a small gain."""
        vectors, truth = encoder.encode(titles[unseen]), groups[unseen]
        runs = (KMeans(truth.nunique(), n_init=3, random_state=run).fit_predict(vectors) for run in range(RESTARTS))
        return float(np.mean([normalized_mutual_info_score(truth, labels) for labels in runs]))

    before, started = nmi(mlnb.BertEncoder()), time.process_time()
    tuned = mlnb.fine_tune(part, seed=seed)
    seconds = time.process_time() - started
    return {"before": before, "after": nmi(tuned), "seconds": seconds, "verdict": str(getattr(tuned, "verdict", ""))}


def measured(name: str, folder: Path, checkout: Path) -> pd.DataFrame:
    """Each seed has a process with one thread, and an empty cache."""
    rows = []
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as cache:
            paths = os.pathsep.join(map(str, [checkout.absolute(), Path(__file__).parents[1]]))
            variables = {**os.environ, "PYTHONPATH": paths, "MLNB_CACHE": cache, "OMP_NUM_THREADS": "1"}
            line = [sys.executable, "-P", __file__, name, str(folder), str(seed)]
            rows.append(json.loads(subprocess.check_output(line, env=variables)))
    runs = pd.DataFrame(rows)
    return runs.assign(gain=runs["after"] / runs["before"] - 1)


def show_runs(what: str, runs: pd.DataFrame, target: str = "") -> None:
    for seed, run in runs.iterrows():
        show(f"{what}, seed {seed}: NMI before and after", f"{run['before']:.3f}, {run['after']:.3f}")
        if run["verdict"]:
            print(f"    {run['verdict']}")
    show(f"{what}: mean gain, and CPU time", f"{runs['gain'].mean():+.1%}, {runs['seconds'].mean():.0f} s", target)


def main() -> None:
    if (folder := real_data.FOLDER) is None:
        return print("It needs --data.")
    runs = {name: measured(name, folder, Path(__file__).parents[1]) for name in DATA}
    show_runs("DBLP", runs["DBLP"], "+14%")
    show_runs("citeseer-m10", runs["citeseer-m10"], "a gain")
    if checkout := os.environ.get("MLNB_EARLIER"):
        show_runs("DBLP, the earlier version", earlier := measured("DBLP", folder, Path(checkout)))
        share = runs["DBLP"]["seconds"].mean() / earlier["seconds"].mean()
        show("DBLP: time as a share of the earlier version's", f"{share:.2f}", "0.33, at no lower gain")


if __name__ == "__main__":
    print(json.dumps(one_seed(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))))
