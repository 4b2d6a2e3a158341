"""Other people's data sets, read in place from a folder that is not part of the project."""

from pathlib import Path
from urllib.parse import unquote

import pandas as pd
from scipy import sparse

import mlnb

FOLDER: Path | None = None  # set by --data


def arxiv_copies(folder: Path, copies: int) -> mlnb.MultilayerNetwork:
    """Disjoint copies of De Domenico, Lancichinetti, Arenas and Rosvall's co-authorship multiplex."""
    columns = ["layer", "source", "target", "weight"]
    edges = pd.read_csv(folder / "arxiv/arxiv_netscience_multiplex.edges", sep=" ", names=columns)
    step = edges[["source", "target"]].max(axis=None)
    shifted = (
        edges.assign(source=edges["source"] + i * step, target=edges["target"] + i * step) for i in range(copies)
    )
    return mlnb.MultilayerNetwork.from_pandas(pd.concat(shifted), repeats="max")


def disjoint_copies(net: mlnb.MultilayerNetwork, copies: int) -> mlnb.MultilayerNetwork:
    """Without attributes, and with numbers for ids."""
    large = mlnb.MultilayerNetwork()
    for kind in net.node_types:
        large.add_nodes(kind, range(copies * len(net.nodes(kind))))
    for name, kind in net.summary()["node_type"].items():
        large.add_layer(name, sparse.block_diag([net.to_scipy(name)] * copies), node_type=kind)
    for pair in net.link_types:
        large.add_links(*pair, sparse.block_diag([net.links_to_scipy(*pair)] * copies))
    return large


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


def dblp(folder: Path) -> mlnb.MultilayerNetwork:
    """Sun, Yu and Han's four-area set, with a layer of co-authors and one of papers with similar titles."""

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"dblp/{name}.txt", sep="\t", header=None, encoding="utf-8-sig", quoting=3)

    net = mlnb.MultilayerNetwork().add_nodes("author", read("author").set_index(0).set_axis(["name"], axis=1))
    net.add_nodes("paper", read("paper").set_index(0).set_axis(["title"], axis=1))
    net.add_links("paper", "author", read("paper_author"))
    net.add_shared_layer("authors", node_type="author", shared="paper", weighted=False)
    return net.add_text_layer("papers", node_type="paper", by="title", nearest=10, weighted=False)


def wikispeedia(folder: Path) -> tuple[mlnb.MultilayerNetwork, list[set[str]]]:
    """West and Leskovec's articles of the 50 largest categories, and those categories.

    Each of them that links to two or more of them is also a layer, a "page", with its title as its text.
    """

    def read(name: str, *columns: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"wikispeedia/{name}.tsv", sep="\t", comment="#", names=columns, na_filter=False)

    categories, links = read("categories", "article", "category"), read("links", "page", "article").drop_duplicates()
    largest = categories["category"].value_counts().sort_index().sort_values(ascending=False, kind="stable")[:50]
    categories = categories[categories["category"].isin(largest.index)]
    links = links[links.isin(set(categories["article"])).all(axis=1)]
    links = links[links.groupby("page")["article"].transform("size") >= 2]
    pages = links["page"].unique()
    titles = pd.DataFrame({"title": [unquote(page).replace("_", " ") for page in pages]}, index=pages)
    net = mlnb.MultilayerNetwork().add_nodes("page", titles).add_links("article", "page", links)
    return net, [set(rows) & set(links["article"]) for _, rows in categories.groupby("category")["article"]]
