import pandas as pd
import pytest

import mlnb


def test_films(films):
    table = mlnb.datasets.table("films")
    assert films.layers == ["films", "actors", "directors"]
    assert films.nodes("film").index.tolist() == table["film"].tolist()
    assert table.notna().all(axis=None)
    assert "Jr." not in {*table["cast"].str.split("|").explode(), *films.nodes("director").index}
    assert films.links("actor", "film")["source"].value_counts().min() == 3
    together = table["directors"].str.contains("Tim Burton") & table["cast"].str.contains("Johnny Depp")
    weights = films.links("director", "actor").set_index(["source", "target"])["weight"]
    assert weights["Tim Burton", "Johnny Depp"] == together.sum() > 3


def test_papers(papers):
    nodes = papers.nodes("paper")
    assert len(nodes) == 2616
    assert nodes[["title", "venue", "year"]].notna().all(axis=None)
    assert papers.summary()["groups"].tolist() == [5, pd.NA, 5]
    assert {"M. Tamer Özsu", "Jörg Sander"} <= set(papers.nodes("author").index)
    assert not {"?", "Jrg Sander"} & set(papers.nodes("author").index)


def test_aucs(aucs):
    assert (len(aucs.nodes()), len(aucs.layers), aucs.summary()["edges"].sum()) == (61, 5, 620)
    assert aucs.nodes()["group"].count() == 53
    assert aucs.nodes().loc["U4", "several_groups"] == "G2/G3"


def test_airlines():
    net = mlnb.datasets.load("airlines")
    assert (len(net.nodes()), len(net.layers)) == (352, 12)
    assert net.nodes().notna().all(axis=None)
    assert net.nodes().loc["SEA", ["latitude", "longitude"]].tolist() == pytest.approx([47.4, -122.3], abs=0.1)


def test_each_load_is_fresh_and_credited():
    mlnb.datasets.load("aucs").add_layer("mine", [], node_type="person")
    again = mlnb.datasets.load("aucs")
    assert "mine" not in again.layers
    assert "Magnani" in again.credit == mlnb.datasets.catalog().loc["aucs", "credit"]


def test_an_unknown_sample():
    with pytest.raises(mlnb.InputError, match="Did you mean 'films'"):
        mlnb.datasets.load("film")
