"""mux-LICOD's time and memory, beside multiplex modularity."""

import os
import tempfile
from pathlib import Path

import mlnb
from benchmarks import real_data
from benchmarks.harness import isolated, show, timed

# The call that docs/mux-licod.md gives as nearest to the paper.
PAPER = {"delta": 0.5, "distance": "entropy", "nearest": None, "jaccard": "open", "break_ties": False}


def on_arxiv(folder: Path, copies: int, method: str) -> float:
    return timed(getattr(mlnb, method), real_data.arxiv_copies(folder, copies))[1]


def on_politics(folder: Path, options: dict[str, object]) -> float:
    """On arxiv the paper's call is refused, as every author would rank over a thousand groups."""
    mlnb.mux_licod(mlnb.datasets.load("aucs"))  # so that imports are not timed
    return timed(mlnb.mux_licod, real_data.politics_uk(folder), **options)[1]


def on_planted(nodes: int) -> float:
    return timed(mlnb.mux_licod, mlnb.datasets.planted_multiplex(nodes, groups=nodes // 50))[1]


def main() -> None:
    def measure(what: str, target: str, *call: object) -> None:
        seconds, peak = isolated(*call)
        show(what, f"{seconds:.2f} s, {peak:.0f} MB", target)

    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        if real_data.FOLDER is None:
            measure("planted, 500 nodes, compilation included", "", on_planted, 500)
        else:
            measure("arxiv, compilation included", "10 s, 1 GB", on_arxiv, real_data.FOLDER, 1, "mux_licod")
            measure("arxiv, in a fresh process", "10 s, 1 GB", on_arxiv, real_data.FOLDER, 1, "mux_licod")
            measure("ten copies of arxiv", "near-linear", on_arxiv, real_data.FOLDER, 10, "mux_licod")
            measure("arxiv, by multiplex_modularity", "", on_arxiv, real_data.FOLDER, 1, "multiplex_modularity")
            measure("politics-uk", "", on_politics, real_data.FOLDER, {})
            measure("politics-uk, the paper's", "", on_politics, real_data.FOLDER, PAPER)
        for nodes in (14_000, 140_000):
            measure(f"planted and connected, {nodes:,} nodes", "near-linear", on_planted, nodes)
        del os.environ["NUMBA_CACHE_DIR"]
