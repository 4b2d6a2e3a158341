"""Other people's data sets, read in place from a folder that is not part of the project."""

from pathlib import Path

import pandas as pd

import mlnb

FOLDER: Path | None = None  # set by --data


def arxiv(folder: Path) -> pd.DataFrame:
    """De Domenico, Lancichinetti, Arenas and Rosvall's co-authorship multiplex, as an edge table."""
    columns = ["layer", "source", "target", "weight"]
    edges = pd.read_csv(folder / "arxiv/arxiv_netscience_multiplex.edges", sep=" ", names=columns)
    return edges[edges["source"] != edges["target"]]


def politics_uk(folder: Path) -> mlnb.MultilayerNetwork:
    """Greene and Cunningham's members of parliament, undirected and unweighted; `group` is the party."""
    folder, parties = folder / "politics-uk", {}
    for line in (folder / "politicsuk.communities").read_text().splitlines():
        party, members = line.split(":")
        parties |= dict.fromkeys(map(int, members.split(",")), party)
    net = mlnb.MultilayerNetwork().add_nodes("node", pd.Series(parties).to_frame("group"))
    for name in ["follows", "mentions", "retweets"]:
        edges = pd.read_csv(folder / f"politicsuk-{name}.mtx", sep=" ", skiprows=1, names=["u", "v", "weight"])
        net.add_layer(name, edges[edges["u"] != edges["v"]], weight=None)
    return net
