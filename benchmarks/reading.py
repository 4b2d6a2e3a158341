"""Reading an edge CSV, beside pandas alone and pandas with networkx; reading it again; saving, loading and exports."""

import csv
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import mlnb
from benchmarks.harness import isolated, longest_wait, show, timed
from mlnb.io.parsed_files import ParsedFiles

QUOTED, NUMBERED = " in quotes", " with numbers for ids"
CANCEL = "Cancel in 1 s"


def write_edges(path: Path, edges: int, form: str = "") -> None:
    """Five layers on a tenth as many nodes as edges, with ids as text and nearly every weight different."""
    prefix, quoting = "" if form == NUMBERED else "user_", csv.QUOTE_NONNUMERIC if form == QUOTED else csv.QUOTE_MINIMAL
    rng, names = np.random.default_rng(0), np.array([f"{prefix}{at}" for at in range(edges // 10)], dtype=object)
    columns = {end: rng.choice(names, edges) for end in ("source", "target")}
    columns |= {"layer": rng.choice(np.array(list("abcde"), dtype=object), edges), "weight": rng.random(edges).round(7)}
    pd.DataFrame(columns).to_csv(path, index=False, quoting=quoting)


def read(path: Path, **roles: str) -> mlnb.MultilayerNetwork:
    return mlnb.read(path, directions="max", repeats="max", self_loops="drop", weight="weight", **roles)


def by_mlnb(path: Path) -> float:
    return timed(read, path)[1]


def by_pandas(path: Path) -> float:
    return timed(pd.read_csv, path)[1]


def by_networkx(path: Path) -> float:
    import networkx as nx

    return timed(lambda: nx.from_pandas_edgelist(pd.read_csv(path), edge_attr=True, create_using=nx.MultiGraph))[1]


def again(path: Path) -> None:
    with ParsedFiles().reused():
        first = timed(read, path)[1]
        second = timed(read, path, source="target", target="source")[1]
    show("read as the import panel does, and again with other roles", f"{first:.1f} s, {second:.1f} s")


def waits(path: Path) -> None:
    def measure(what: str, function: Any, *arguments: Any) -> Any:
        (value, wait), seconds = timed(longest_wait, function, *arguments)
        show(f"{what}: time, and the longest wait for Cancel", f"{seconds:.1f} s, {wait:.1f} s", CANCEL)
        return value

    net, saved = measure("read", read, path), path.with_suffix(".mlnb")
    measure("saved", net.save, saved)
    measure("loaded", mlnb.load, saved)
    for ending in [".csv", ".net", ".mpx", ".graphml", ".gexf"]:
        for written in measure(f"written as {ending}", net.write, path.with_name(f"written{ending}")):
            written.unlink()
    show(
        "the same table by pandas' to_csv", f"{timed(net.to_pandas().iloc[:, :4].to_csv, saved, index=False)[1]:.1f} s"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        for edges, form, target, peers in [
            (10**7, "", "1.5 GB", [by_pandas]),
            (10**6, "", "3 s, 500 MB", [by_pandas, by_networkx]),
            *((3 * 10**6, form, "as read_csv", [by_pandas]) for form in (NUMBERED, QUOTED, "")),
        ]:
            write_edges(path, edges, form)
            for reader in [by_mlnb, *peers]:
                seconds, peak = isolated(reader, path)
                what = f"{edges:,} edges{form}, {reader.__name__.replace('_', ' ')}"
                show(what, f"{seconds:.1f} s, {peak:.0f} MB", target * (reader is by_mlnb))
        again(path)
        waits(path)
