"""k-communities on a synthetic network of the paper's IMDb size, beside python-louvain and networkx."""

import importlib
import itertools
import statistics
from collections import Counter
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

import mlnb
from benchmarks.harness import isolated, show, timed, use_workers

CYCLE = ["films", "actors", "directors", "films"]
PEER_SCALE = 0.25
# Shares of the nine rating ranges, which give about the paper's 8.8 million clique edges.
RATING_SHARES = [0.002, 0.008, 0.02, 0.06, 0.21, 0.41, 0.25, 0.038, 0.002]


def imdb_like(scale: float) -> mlnb.MultilayerNetwork:
    """Nodes and edges both grow with `scale`. A tenth of the edges ignore the 60 planted groups."""
    rng, net = np.random.default_rng(0), mlnb.MultilayerNetwork()
    sizes = {"film": int(8000 * scale), "actor": int(9500 * scale), "director": int(4500 * scale)}
    for kind, size in sizes.items():
        net.add_nodes(kind, range(size))
    for kind, edges in [("actor", int(1e6 * scale)), ("director", int(2.5e5 * scale))]:
        size, shares = sizes[kind], 1 / np.arange(1, 61)
        groups = np.sort(rng.choice(60, size, p=shares / shares.sum()))
        starts, counts = np.searchsorted(groups, groups), np.bincount(groups)[groups]
        pairs = np.empty(0, dtype=np.int64)
        while len(pairs) < edges:
            u = rng.integers(size, size=edges // 4)
            v = np.where(rng.random(len(u)) < 0.1, rng.integers(size, size=len(u)), starts[u] + rng.integers(counts[u]))
            pairs = pd.unique(np.concatenate([pairs, (np.minimum(u, v) * size + np.maximum(u, v))[u != v]]))
        net.add_layer(
            f"{kind}s", np.column_stack(np.divmod(rng.permutation(np.sort(pairs))[:edges], size)), node_type=kind
        )
    ratings = rng.choice(9, sizes["film"], p=RATING_SHARES)
    net.add_group_layer("films", node_type="film", by=dict(enumerate(ratings)))
    for kind, each in [("actor", 4), ("director", 1)]:
        films = np.repeat(np.arange(sizes["film"]), each)
        net.add_links("film", kind, np.column_stack([films, rng.integers(sizes[kind], size=len(films))]))
    return net.add_links_through("director", "actor", through="film")


def ours(scale: float, preload: list[str]) -> dict[str, Any]:
    for module in preload:
        importlib.import_module(module)
    net = imdb_like(scale)
    _, first = timed(mlnb.k_communities, net, CYCLE, pairing="mwmt")
    questions = itertools.product(
        [CYCLE, CYCLE[::-1], CYCLE[1:3]], ["mwm", "mwpm", "mwrm", "mwmt", "local"], ["edges", "density", "hubs"]
    )
    further = [timed(mlnb.k_communities, net, order, pairing=p, weight=w)[1] for order, p, w in questions]
    return {"edges": net.summary()["edges"].to_dict(), "first": first, "further": further}


def the_papers(scale: float) -> float:
    """The call that docs/k-communities.md gives as nearest to the paper. These layers have no weights."""
    importlib.import_module("community")
    return timed(mlnb.k_communities, imdb_like(scale), CYCLE, pairing="mwmt", detector="louvain")[1]


def on_cores(count: int) -> tuple[float, str]:
    """The first question at twice the size, and its elements."""
    use_workers()
    with mock.patch("mlnb.core.threads.cores", return_value=count):
        result, seconds = timed(mlnb.k_communities, imdb_like(2), CYCLE, pairing="mwmt")
    return seconds, result.elements.to_csv()


def peer(scale: float) -> dict[str, float]:
    """The paper's recipe in plain Python, from built graphs: Louvain on each layer, then a matching a step."""
    import networkx as nx
    from community import community_louvain

    net, seconds, labels = imdb_like(scale), {}, {}
    for layer in net.layers:
        labels[layer], seconds[layer] = timed(community_louvain.best_partition, net.to_networkx(layer), random_state=0)
    links = {(a, b): net.links(a[:-1], b[:-1]).to_numpy(dtype=int).tolist() for a, b in itertools.pairwise(CYCLE)}

    def pair_up() -> None:
        kept: dict[str, set[int]] = {}
        for (a, b), rows in links.items():
            counts = Counter(((a, labels[a][u]), (b, labels[b][v])) for u, v, _ in rows)
            graph = nx.Graph()
            for ends, count in counts.items():
                if all(layer not in kept or community in kept[layer] for layer, community in ends):
                    graph.add_edge(*ends, weight=count)
            matched = [end for pair in nx.max_weight_matching(graph) for end in pair]
            for layer in (a, b):
                kept.setdefault(layer, {community for name, community in matched if name == layer})

    return {**seconds, "matching": timed(pair_up)[1]}


def many_communities(count: int) -> dict[str, float]:
    """Two layers of `count` three-node groups each, with ten random links a group."""
    rng, net = np.random.default_rng(0), mlnb.MultilayerNetwork()
    for kind in "ab":
        net.add_nodes(kind, range(3 * count))
        net.add_group_layer(kind, node_type=kind, by={node: node // 3 for node in range(3 * count)})
    net.add_links("a", "b", rng.integers(3 * count, size=(10 * count, 2)))
    mlnb.k_communities(net, ["a", "b"], pairing="local")
    return {p: timed(mlnb.k_communities, net, ["a", "b"], pairing=p)[1] for p in ["mwm", "mwpm", "mwrm", "mwmt"]}


def main() -> None:
    full, peak = isolated(ours, 1, [])
    print("edges:", ", ".join(f"{layer} {count:,}" for layer, count in full["edges"].items()))
    show("cyclic question, from built layers, loading igraph included", f"{full['first']:.2f} s", "10 s")
    show("peak memory, building the layers included", f"{peak:.0f} MB", "1 GB")
    further = f"{statistics.median(full['further']):.3f} s, {max(full['further']):.3f} s"
    show(f"{len(full['further'])} further questions (median, slowest)", further, "0.1 s")

    large, peak = isolated(ours, 10, [])
    figures = f"{large['first']:.1f} s, {max(large['further']):.2f} s; {peak:.0f} MB"
    show("at ten times that size: first question, slowest further one; memory", figures)

    (one, first), (two, second) = (isolated(on_cores, count)[0] for count in (1, 2))
    show(
        "at twice that size: a layer at a time; two at a time; same answer",
        f"{one:.2f} s; {two:.2f} s; {first == second}",
    )

    (small, _), (theirs, their_peak) = (
        isolated(ours, PEER_SCALE, ["igraph", "scipy.sparse.csgraph"]),
        isolated(peer, PEER_SCALE),
    )
    total = sum(theirs.values())
    show(f"at {PEER_SCALE} of that size: mlnb (imports not counted on either side)", f"{small['first']:.2f} s")
    show("  mlnb, the paper's", f"{isolated(the_papers, PEER_SCALE)[0]:.1f} s")
    show("  python-louvain and networkx", f"{total:.1f} s, {their_peak:.0f} MB")
    show("  speed-up", f"{total / small['first']:.0f} times", "10 times")
    show("  speed-up if they are spared the film cliques", f"{(total - theirs['films']) / small['first']:.0f} times")

    seconds, peak = isolated(many_communities, 10_000)
    show("10,000 communities a layer: " + ", ".join(seconds), ", ".join(f"{s:.2f}" for s in seconds.values()) + " s")
    show("  peak memory", f"{peak:.0f} MB")
