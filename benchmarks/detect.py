"""`detect` on generators beside three multilayer peers, on the samples and at scale; and a sweep on two workers."""

import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

import mlnb
from benchmarks import real_data
from benchmarks.harness import isolated, show, timed
from mlnb.datasets import planted_multiplex, sliced_lfr

SEEDS = range(5)
LARGE = "heavily mixed, ten times the size"
# The generators' seeds from 100 on played no part in choosing detect's constants.
GENERATORS = {
    "sparse": partial(planted_multiplex, degree=4),
    "heavily mixed": partial(planted_multiplex, mixing=0.55),
    "noise layers": partial(planted_multiplex, layers=1, noise_layers=3, degree=8),
    "small and dense": partial(planted_multiplex, 48, groups=4, degree=12, layers=2, mixing=0.55),
    "two large camps": partial(planted_multiplex, 2000, groups=2, degree=3, layers=2, mixing=0.05),
    "many small groups": partial(planted_multiplex, 1500, groups=150, degree=4, mixing=0.3),
    "sliced LFR": partial(sliced_lfr, 1000),
}


def by_uunet(net: mlnb.MultilayerNetwork, seed: int) -> mlnb.Communities:
    """Generalised Louvain, which takes no seed. An actor goes where most of its vertices are."""
    from uunet import multinet

    with tempfile.TemporaryDirectory() as folder:
        found = pd.DataFrame(multinet.glouvain(multinet.read(str(net.write(Path(folder) / "net.mpx")[0]))))
    labels = dict(found.value_counts(["actor", "cid"]).index[::-1].tolist())
    return mlnb.given_communities(net, {node: labels[str(node)] for node in net.nodes().index})


def accuracy() -> None:
    methods = {"detect": mlnb.detect, "consensus": partial(mlnb.detect, method="consensus")}
    methods |= {
        "leidenalg": partial(mlnb.multiplex_modularity, optimiser="leidenalg"),
        "Infomap": mlnb.multilayer_infomap,
    }
    methods |= {"uunet": by_uunet} if find_spec("uunet") else {}
    sets = {"aucs": [mlnb.datasets.load("aucs")] * len(SEEDS)}
    if real_data.FOLDER is not None:
        sets["politics-uk"] = [real_data.politics_uk(real_data.FOLDER)] * len(SEEDS)
    sets |= {name: [make(seed=100 + seed) for seed in SEEDS] for name, make in GENERATORS.items()}
    sets[LARGE] = [planted_multiplex(5000, groups=100, mixing=0.55, seed=100)]
    table = pd.DataFrame(
        {
            name: {
                label: np.mean([method(net, seed=seed).scores("group")["nmi"] for seed, net in enumerate(nets)])
                for label, nets in sets.items()
            }
            for name, method in methods.items()
        }
    )
    table.loc["mean"] = table.drop(LARGE).mean()
    table.loc["mean of the generators"] = table.loc[list(GENERATORS)].mean()
    print(table.round(3).to_string())
    print("target for detect: the highest mean")


def first_call(data: str | Path, method: str, copies: int = 1) -> float:
    net = mlnb.datasets.load(data) if isinstance(data, str) else real_data.arxiv_copies(data, copies)
    return timed(getattr(mlnb, method), net)[1]


def samples() -> None:
    """How far the seeds agree on the grouped nodes, and how large the largest community is."""
    films = mlnb.datasets.table("films").head(1000)
    films["cast"] = films["cast"].str.split("|").str[:4]
    links = {"cast": "actor", "directors": "director", "genres": "genre"}
    nets = {name: mlnb.datasets.load(name) for name in ["films", "papers"]}
    nets["1,000 films, links only"] = mlnb.MultilayerNetwork.from_table(films, "film", id="film", links=links, sep="|")
    for name, net in nets.items():
        results, seconds = zip(*(timed(mlnb.detect, net, seed=seed) for seed in SEEDS), strict=True)
        labels = [x.confidence.set_index("node_type").loc[x.node_type, "community"] for x in results]
        agreement = np.mean([adjusted_mutual_info_score(*pair) for pair in combinations(labels, 2)])
        largest = max(x.value_counts(normalize=True).iloc[0] for x in labels)
        show(f"{name}: communities by seed; the largest", f"{list(map(len, results))}; {largest:.0%}")
        show(f"{name}: AMI between seeds; time", f"{agreement:.2f}; {np.median(seconds):.1f} s", "0.85; 3 s")


def on_planted(nodes: int, method: str) -> str:
    run = mlnb.detect if method == "detect" else partial(mlnb.flatten, method="even")
    run(planted_multiplex())  # imports and compiles
    net = planted_multiplex(nodes)
    result, seconds = timed(run, net)
    labels = result.to_frame().set_index("node")["community"].reindex(net.nodes().index, fill_value=-1)
    return (
        f"{len(result):,} groups, NMI {normalized_mutual_info_score(net.nodes()['group'], labels):.3f}, {seconds:.1f} s"
    )


def at_scale() -> None:
    cases = [(100_000, "detect", "10 groups, twice flattening's time"), (100_000, "even flattening", "")]
    for nodes, method, target in [*cases, (1_000_000, "detect", "120 s, 4 GB")]:
        found, peak = isolated(on_planted, nodes, method)
        show(f"planted_multiplex({nodes:,}), by {method}", f"{found}, {peak:.0f} MB", target)


def spin(_: int) -> int:
    return sum(range(20_000_000))


def sweeps() -> None:
    """The best of several rounds each, taken in turn, as a shared host's speed drifts."""
    net, context = planted_multiplex(2000, groups=20), multiprocessing.get_context("spawn")
    tasks = {
        "16 runs of detect on 2,000 nodes": lambda pool: mlnb.sweep(mlnb.detect, net, seeds=16, executor=pool),
        "a bare loop": lambda pool: list(pool.map(spin, range(4))),
    }
    with ProcessPoolExecutor(1, context) as one, ProcessPoolExecutor(2, context) as two:
        for (what, task), target in zip(tasks.items(), ["1.6 times", ""], strict=True):
            slow, fast = np.min([[timed(task, pool)[1] for pool in (one, two)] for _ in range(4)], axis=0)
            show(f"{what}: one worker, two", f"{slow:.1f} s, {fast:.1f} s: {slow / fast:.2f} times", target)


def main() -> None:
    accuracy()
    samples()
    at_scale()
    cases = [("aucs", ("aucs", "detect"), "1 s"), ("aucs, by leidenalg", ("aucs", "multiplex_modularity"), "")]
    if (folder := real_data.FOLDER) is not None:
        cases += [
            ("arxiv", (folder, "detect"), "30 s"),
            ("arxiv, by multiplex_modularity", (folder, "multiplex_modularity"), ""),
        ]
        cases += [("ten copies of arxiv", (folder, "detect", 10), "")]
    for what, call, target in cases:
        seconds, peak = isolated(first_call, *call)
        show(f"{what}, in a fresh process", f"{seconds:.2f} s, {peak:.0f} MB", target)
    first_call("aucs", "detect")
    show("aucs again, with the libraries loaded", f"{first_call('aucs', 'detect'):.2f} s", "1 s")
    sweeps()
