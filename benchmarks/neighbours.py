"""Text layers, MIMETIC's similarities and correlation layers as the data grow, beside scikit-learn's exact search."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.neighbors import NearestNeighbors

import mlnb
from benchmarks import real_data
from benchmarks.harness import isolated, longest_wait, show, timed
from mlnb.algorithms.nearest.search import nearest_neighbours
from mlnb.core.errors import collected_warnings
from mlnb.methods.mimetic.algorithm.membership import CutOff, similar_layers
from mlnb.text.vectors import normalised
from mlnb.text.words import tfidf

VOCABULARY, TOPIC_WORDS, TOPIC_SHARE = 300_000, 300, 0.5
CHECKED_ROWS = 1000


def synthetic_texts(count: int, length: float = 6.2) -> list[str]:
    """Texts of about `length` words. Half of the words follow Zipf's law, and half come from the text's topic.

    As in the DBLP titles without stop words, the commonest word is in about a tenth of the titles.
    """
    rng, topics = np.random.default_rng(0), 200

    def zipf(words: int, shift: float, power: float, size: int | tuple[int, int]) -> np.ndarray:
        weights = (np.arange(words, dtype=float) + shift) ** -power
        return rng.choice(words, size, p=weights / weights.sum())

    lengths = 2 + rng.poisson(length - 2, count)
    of_topic = zipf(VOCABULARY, 60, 1.5, (topics, TOPIC_WORDS))
    own = of_topic[np.repeat(rng.integers(topics, size=count), lengths), zipf(TOPIC_WORDS, 3, 1, lengths.sum())]
    words = np.where(rng.random(len(own)) < TOPIC_SHARE, own, zipf(VOCABULARY, 25, 1.45, len(own)))
    spelled = np.array([f"w{number}" for number in range(VOCABULARY)], dtype=object)[words]
    return [" ".join(text) for text in np.split(spelled, np.cumsum(lengths)[:-1])]


def clustered(size: int, width: int, noise: float = 1) -> np.ndarray:
    """Unit vectors in groups of about 100."""
    rng, groups = np.random.default_rng(0), size // 100
    return normalised(
        rng.normal(size=(groups, width))[rng.integers(groups, size=size)] + noise * rng.normal(size=(size, width))
    )


def measured(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float, str]:
    with collected_warnings():
        (value, wait), seconds = timed(longest_wait, function, *arguments, **options)
    return value, seconds, f"{seconds:.1f} s, Cancel in {wait:.1f} s"


def against_exact(vectors: Any, found: Any, count: int) -> str:
    """The share of scikit-learn's neighbours that were found, or others as near, and its time for all rows.

    Both rest on a sample, which is not the one by which the search sets its effort.
    """
    size = vectors.shape[0]
    rows = np.arange(size)[:: max(size // CHECKED_ROWS, 1)]
    exact = NearestNeighbors(
        n_neighbors=count + 1, algorithm="brute", metric="cosine" if sparse.issparse(vectors) else "euclidean"
    )
    (distances, _), seconds = timed(exact.fit(vectors).kneighbors, vectors[rows])
    cosines = 1 - (distances if sparse.issparse(vectors) else distances**2 / 2)[:, 1:]
    wanted = (cosines > 1e-6).sum(axis=1) * (abs(vectors[rows]).sum(axis=1) > 0)
    hits = [
        np.count_nonzero(found[[row]].data >= least - 1e-5) for row, least in zip(rows, cosines[:, -1], strict=True)
    ]
    return f"{np.minimum(hits, wanted).sum() / wanted.sum():.3f}; {seconds * size / len(rows):.0f} s"


def text_layer(count: int) -> tuple[float, str]:
    net = mlnb.MultilayerNetwork().add_nodes("paper", pd.DataFrame({"title": synthetic_texts(count)}))
    net.subnetwork(range(200)).add_text_layer("imports", by="title")
    return measured(net.add_text_layer, "alike", by="title")[1:]


def searched(what: str, vectors: Any, count: int) -> None:
    found, _, figure = measured(nearest_neighbours, vectors, count, "")
    show(f"{what}, {'exact' if found.recall is None else 'approximate'}", figure)
    show("  recall; scikit-learn's exact search", against_exact(vectors, found.cosines, count), "0.95")


def correlated(what: str, profiles: np.ndarray, at_least: float) -> None:
    net = mlnb.MultilayerNetwork().add_nodes("node", range(len(profiles)))
    options = {"node_type": "node", "profile": pd.DataFrame(profiles), "at_least": at_least}
    show(f"correlation layer of {what}", measured(net.add_correlation_layer, "r", **options)[2])
    rows, centred = (
        np.arange(len(profiles))[:: len(profiles) // CHECKED_ROWS],
        normalised(profiles - profiles.mean(axis=1)[:, None]),
    )
    exact, seconds = timed(
        lambda: sum(np.count_nonzero(centred[x] @ centred.T >= at_least) for x in np.array_split(rows, 20))
    )
    recall = net.to_scipy("r")[rows].nnz / (exact - np.count_nonzero(centred[rows].any(axis=1)))
    show("  recall; numpy on all pairs", f"{recall:.3f}; {seconds * len(profiles) / len(rows):.0f} s", "0.95")


def dblp(folder: Path, embedded: np.ndarray | None = None) -> None:
    net = real_data.dblp(folder)
    titles = net.nodes("paper")["title"]
    searched(f"DBLP, {len(titles):,} titles by TF-IDF", tfidf(titles.tolist(), strict=True).vectors, 10)
    links = net.links_to_scipy("author", "paper")
    works = [" ".join(own) for own in np.split(titles.to_numpy(dtype=object)[links.indices], links.indptr[1:-1])]
    searched(f"DBLP, all titles of each of {len(works):,} authors by TF-IDF", tfidf(works, strict=True).vectors, 10)
    searched("DBLP, the authors' vectors in detect", mlnb.embed(net, node_type="author").to_numpy(), 10)
    embedded = mlnb.BertEncoder().encode(titles) if embedded is None else embedded
    searched("DBLP, the titles by BERT", embedded, 3)
    correlated("the titles' BERT vectors, r of 0.7", embedded, 0.7)


def main() -> None:
    nearest_neighbours(tfidf(synthetic_texts(50)).vectors, 3, "")  # compiles
    before = None
    for count in (5000, 50_000, 500_000):
        (seconds, figure), peak = isolated(text_layer, count)
        growth = "" if before is None else f", {seconds / before:.0f} times"
        show(f"add_text_layer, {count:,} titles ({peak:.0f} MB{growth})", figure, "15 times, 2 minutes" * bool(before))
        before = seconds
    searched("50,000 titles", tfidf(synthetic_texts(50_000)).vectors, 10)
    searched("30,000 texts of 100 words", tfidf(synthetic_texts(30_000, 100)).vectors, 10)
    vectors = clustered(100_000, 64)
    searched("100,000 vectors of 64 numbers", vectors, 3)
    show("MIMETIC's similarities of those", measured(similar_layers, vectors, CutOff(3, None))[2], "8 s")
    correlated("100,000 profiles of 20 numbers", clustered(100_000, 20, 0.4), 0.9)
    if real_data.FOLDER is not None:
        dblp(real_data.FOLDER)
