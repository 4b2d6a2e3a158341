"""Reading an edge CSV, beside pandas alone and pandas with networkx; and saving and loading."""

import csv
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import mlnb
from benchmarks.harness import isolated, show, timed


def write_edges(path: Path, edges: int, quoting: int = csv.QUOTE_MINIMAL) -> None:
    """Five layers on a tenth as many nodes as edges, with ids as text and nearly every weight different."""
    rng, names = np.random.default_rng(0), np.array([f"user_{number}" for number in range(edges // 10)], dtype=object)
    columns = {end: rng.choice(names, edges) for end in ("source", "target")}
    columns |= {"layer": rng.choice(np.array(list("abcde"), dtype=object), edges), "weight": rng.random(edges).round(7)}
    pd.DataFrame(columns).to_csv(path, index=False, quoting=quoting)


def read(path: Path) -> mlnb.MultilayerNetwork:
    return mlnb.read(path, directions="max", repeats="max", self_loops="drop", weight="weight")


def by_mlnb(path: Path) -> float:
    return timed(read, path)[1]


def by_pandas(path: Path) -> float:
    return timed(pd.read_csv, path)[1]


def by_networkx(path: Path) -> float:
    import networkx as nx

    return timed(lambda: nx.from_pandas_edgelist(pd.read_csv(path), edge_attr=True, create_using=nx.MultiGraph))[1]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        for edges, is_quoted, target, peers in [
            (10**7, False, "30 s, 5 GB", [by_pandas]),
            (10**6, True, "3 s, 500 MB", [by_pandas]),
            (10**6, False, "3 s, 500 MB", [by_pandas, by_networkx]),
        ]:
            write_edges(path, edges, csv.QUOTE_NONNUMERIC if is_quoted else csv.QUOTE_MINIMAL)
            for reader in [by_mlnb, *peers]:
                seconds, peak = isolated(reader, path)
                what = f"{edges:,} edges{' in quotes' * is_quoted}, {reader.__name__.replace('_', ' ')}"
                show(what, f"{seconds:.1f} s, {peak:.0f} MB", target * (reader is by_mlnb))
        saved = path.with_suffix(".mlnb")
        seconds = timed(read(path).save, saved)[1], timed(mlnb.load, saved)[1]
        show("that network saved, and loaded", "{:.1f} s, {:.1f} s".format(*seconds))
