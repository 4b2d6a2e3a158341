"""MIMETIC's accuracy beside its controls, and its time and memory."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import mlnb
from benchmarks import real_data
from benchmarks.harness import isolated, show, timed

DELTAS = (0.2, 0.4, 0.6, 0.8)
SEEDS = range(3)


def at_scale(size: int) -> tuple[str, float]:
    """As many layers as nodes. Layers have heavy-tailed sizes, and draw on one of the groups of 100 nodes."""
    rng, groups = np.random.default_rng(0), size // 100
    topics, sizes = rng.integers(groups, size=size), np.minimum(5 / rng.random(size) ** 0.7, 500).astype(int)
    layers = np.repeat(np.arange(size), sizes)
    inside = topics[layers] * 100 + rng.integers(100, size=len(layers))
    nodes = np.where(rng.random(len(layers)) < 0.8, inside, rng.integers(size, size=len(layers)))
    net = mlnb.MultilayerNetwork().add_nodes("node", range(size)).add_nodes("layer", range(size))
    net.add_links("node", "layer", np.column_stack([nodes, layers]))
    vectors = rng.normal(size=(groups, 64))[topics] + rng.normal(size=(size, 64))
    first, comparing = timed(mlnb.mimetic, net, "layer", sigma=10**6, encoder=vectors)
    pairs = first.similarities
    upper = sparse.coo_array((pairs["similarity"], (pairs["layer"], pairs["other"])), shape=(size, size))
    result, seconds = timed(mlnb.mimetic, net, "layer", sigma=50, k=15, similarity=upper + upper.T)
    return f"{result.proven} of {len(result)} proven, {seconds:.2f} s", comparing


def hopeless() -> str:
    """A third of all pairs are links, at random, so that no bound bites."""
    links = sparse.csr_array(np.random.default_rng(0).random((1000, 1000)) < 1 / 3)
    net = mlnb.MultilayerNetwork().add_links("node", "layer", links)
    result, seconds = timed(mlnb.mimetic, net, "layer", encoder=None)
    return f"{result.proven} of {len(result)} proven, {seconds:.1f} s"


def planted() -> None:
    nets = [mlnb.datasets.planted_topics(seed=seed) for seed in range(10)]
    for encoder, nearest in [(None, None), ("tfidf", 3), ("bert", 3), ("tfidf", 10), ("bert", 10)]:
        runs = (mlnb.mimetic(net, k=8, delta=0.2, encoder=encoder, nearest=nearest) for net in nets)
        f1 = [run.scores("group")["f1"] for run in runs]
        what = f"planted, {encoder}, nearest {nearest}: F1 (mean, worst of 10)"
        show(what, f"{np.mean(f1):.3f}, {min(f1):.3f}", "0.85" * (nearest == 10))
    large = mlnb.datasets.planted_topics(80)
    f1 = [mlnb.mimetic(large, k=80, delta=0.2, encoder=x, nearest=10).scores("group")["f1"] for x in (None, "tfidf")]
    show("ten times as many topics: F1 of Bool, and of TF-IDF with nearest 10", "{:.3f}, {:.3f}".format(*f1))


def wikispeedia(folder: Path) -> None:
    net, truth = real_data.wikispeedia(folder)
    pages = net.nodes("page")
    categories = pd.DataFrame([[page in category for category in truth] for page in pages.index], index=pages.index)

    def measure(what: str, encoder_for: Callable[[int], Any], seeds: range = range(1), target: str = "") -> None:
        scores, alike = [], []
        for encoder in map(encoder_for, seeds):
            runs = [mlnb.mimetic(net, sigma=10, k=50, delta=delta, encoder=encoder) for delta in DELTAS]
            scores.append(np.mean([run.scores(truth)["f1"] for run in runs]))
            left, right = (categories.loc[runs[0].similarities[end]].to_numpy() for end in ("layer", "other"))
            alike += (left & right).any(axis=1)[left.any(axis=1) & right.any(axis=1)].tolist()
        in_category = f"; {np.mean(alike):.0%} of pairs alike" if alike else ""
        show(f"Wikispeedia, {what}: F1", ", ".join(f"{score:.3f}" for score in scores) + in_category, target)

    def tuned(objective: str) -> Callable[[int], mlnb.BertEncoder]:
        return lambda seed: mlnb.fine_tune(net, objective=objective, seed=seed)

    vectors = mlnb.BertEncoder().encode(pages["title"])
    knowing = categories.to_numpy() / np.sqrt(np.maximum(categories.to_numpy().sum(axis=1, keepdims=True), 1))
    measure("Bool", lambda _: None)
    measure("TF-IDF", lambda _: "tfidf")
    measure("pretrained", lambda _: "bert", target="0.30, and above Bool")
    measure("tuned, contrastive", tuned("contrastive"), SEEDS, "above pretrained")
    measure("tuned, masked-LM", tuned("masked_lm"), SEEDS)
    measure("shuffled texts", lambda seed: np.random.default_rng(seed).permutation(vectors), SEEDS)
    measure("vectors that are told the categories", lambda _: np.hstack([knowing, vectors]))

    net.add_shared_layer("linked together", node_type="article", shared="page")
    largest = sorted(net.links("page", "article").groupby("source")["target"].agg(set), key=len, reverse=True)[:50]
    for what, result in [
        ("Louvain on the flattened layers", mlnb.layer_communities(net, "linked together", detector="multilevel")),
        ("the 50 largest layers", mlnb.given_communities(net, largest)),
    ]:
        show(f"Wikispeedia, {what}: F1", f"{result.scores(truth)['f1']:.3f}")


def main() -> None:
    planted()  # also compiles the kernels
    for size, target in [(10_000, "proven in 2 s, 1 GB"), (100_000, "")]:
        (outcome, comparing), peak = isolated(at_scale, size)
        show(f"{size:,} nodes and layers, after {comparing:.1f} s of similarities", f"{outcome}, {peak:.0f} MB", target)
    show("1,000 nodes and layers, dense and random", hopeless(), "an answer")
    if real_data.FOLDER is not None:
        wikispeedia(real_data.FOLDER)
