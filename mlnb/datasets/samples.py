"""The samples: their files, their credit, and how their layers are built."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from mlnb.core.errors import check_choice
from mlnb.model.network import MultilayerNetwork


def _read(name: str) -> pd.DataFrame:
    # A wheel carries the files inside the package; a checkout has them beside it.
    here = Path(__file__).parent
    folder = here / "data_samples" if (here / "data_samples").is_dir() else here.parents[1] / "data_samples"
    return pd.read_csv(folder / f"{name}.csv", encoding="utf-8", keep_default_na=False, na_values=[""])


def _films(films: pd.DataFrame) -> MultilayerNetwork:
    links = {"cast": "actor", "directors": "director", "genres": "genre"}
    # With one or two films, an actor's genre profile is only a copy of theirs.
    net = MultilayerNetwork.from_table(films, "film", id="film", links=links, sep="|", min_rows={"actor": 3})
    net.add_links_through("director", "actor", through="film")
    net.add_group_layer("films", node_type="film", by="rating", bins=range(11), text="Same range of critics' rating")
    for person in ["actor", "director"]:
        net.add_links_through(person, "genre", through="film")
        text = "Genre profiles correlate at least 0.9"
        net.add_correlation_layer(f"{person}s", node_type=person, profile="genre", at_least=0.9, text=text)
    return net


def _papers(papers: pd.DataFrame) -> MultilayerNetwork:
    links = {"authors": "author", "year": "year"}
    net = MultilayerNetwork.from_table(papers, "paper", id="paper", links=links, sep="|")
    net.add_links_through("author", "year", through="paper")
    net.add_group_layer("papers", node_type="paper", by="venue", text="Same venue")
    text = "Three or more papers together"
    net.add_shared_layer("authors", node_type="author", shared="paper", at_least=3, text=text)
    return net.add_group_layer("years", node_type="year", bins=range(1994, 2005, 2), text="Same two-year period")


def _aucs(ties: pd.DataFrame) -> MultilayerNetwork:
    people = _read("aucs_people").set_index("person")
    # So that `group` can serve as ground truth, it is missing unless the person is in exactly one.
    several = people["group"].str.contains("/", na=False)
    people = people.assign(group=people["group"].mask(several), several_groups=people["group"].where(several))
    return MultilayerNetwork.from_pandas(ties, nodes=people, node_type="person")


def _airlines(routes: pd.DataFrame) -> MultilayerNetwork:
    airports = _read("airlines_airports").set_index("airport")
    return MultilayerNetwork.from_pandas(routes, nodes=airports, layer="airline", node_type="airport")


@dataclass(frozen=True)
class _Sample:
    build: Callable[[pd.DataFrame], MultilayerNetwork]
    kind: str
    about: str
    credit: str


_SAMPLES = {
    "films": _Sample(
        _films,
        "heterogeneous",
        "Much-reviewed films of 1940 to 2014, with their actors, directors and genres",
        "Wikidata contributors (CC0), through bokeh-sampledata",
    ),
    "papers": _Sample(
        _papers,
        "heterogeneous",
        "Database papers of 1994 to 2003, with their authors, venues and years",
        "Records from dblp and the ACM, through py-entitymatching (BSD-3-Clause)",
    ),
    "aucs": _Sample(
        _aucs,
        "multiplex",
        "Five kinds of ties among the staff of a university department",
        "Magnani, Micenkova and Rossi, through uunet (Apache-2.0)",
    ),
    "airlines": _Sample(
        _airlines,
        "multiplex",
        "Domestic routes of twelve US airlines in July 2026, with the airports' coordinates",
        "US Bureau of Transportation Statistics and OurAirports contributors (public domain), through bokeh-sampledata",
    ),
}


def load(name: str) -> MultilayerNetwork:
    """A sample with its layers built: ``"films"``, ``"papers"``, ``"aucs"`` or ``"airlines"``.

    Parameters
    ----------
    name
        The sample's name, as in `catalog`.

    Returns
    -------
    MultilayerNetwork
        A new copy of the sample.

    Examples
    --------
    >>> load("aucs").layers
    ['coauthor', 'facebook', 'leisure', 'lunch', 'work']
    """
    raw = table(name)
    net = _SAMPLES[name].build(raw)
    net.name, net.credit = name, _SAMPLES[name].credit
    return net


def table(name: str) -> pd.DataFrame:
    """The table that a sample is built from: a row a film or paper, or a row an edge for a multiplex.

    Parameters
    ----------
    name
        The sample's name, as in `catalog`.

    Returns
    -------
    DataFrame
        The table, as a user might have it.

    Examples
    --------
    >>> import mlnb
    >>> len(mlnb.datasets.table("films"))
    2489
    """
    check_choice("sample", name, _SAMPLES)
    return _read(name)


def catalog() -> pd.DataFrame:
    """A row a sample: its kind, what it is about, and its credit.

    Returns
    -------
    DataFrame
        A row for each sample.

    Examples
    --------
    >>> import mlnb
    >>> mlnb.datasets.catalog().index.tolist()
    ['films', 'papers', 'aucs', 'airlines']
    """
    rows = [(sample.kind, sample.about, sample.credit) for sample in _SAMPLES.values()]
    return pd.DataFrame(rows, index=pd.Index(list(_SAMPLES), name="sample"), columns=["kind", "about", "credit"])
