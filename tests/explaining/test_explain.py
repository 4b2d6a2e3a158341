import itertools
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import hypergeom

import mlnb
from mlnb.explaining.findings import log_tail
from tests.helpers import random_multiplex

SIZE = 120


@pytest.fixture(scope="module")
def planted():
    """Three groups of 40. Each has one mark of its own, among colours, words and ties that are random."""
    rng, nodes = np.random.default_rng(0), np.arange(SIZE)
    filler = [" ".join(rng.choice(["alpha", "beta", "gamma", "delta", "omega"], 3)) for _ in nodes]
    columns = {
        "abstract": [f"{'query optimization' if node < 30 else ''} and {text}" for node, text in enumerate(filler)],
        "colour": rng.choice(["green", "brown", "black"], SIZE),
        "year": np.where(nodes // 40 == 1, rng.integers(2010, 2013, SIZE), rng.integers(1980, 2010, SIZE)),
    }
    net = mlnb.MultilayerNetwork().add_nodes("paper", pd.DataFrame(columns))
    net.add_layer(
        "everywhere", [(u, v) for u, v in itertools.combinations(nodes, 2) if rng.random() < 0.05], node_type="paper"
    )
    net.add_layer(
        "third", [(u, v) for u, v in itertools.combinations(nodes[80:], 2) if rng.random() < 0.3], node_type="paper"
    )
    net.add_links(
        "paper", "venue", [(node, "Letters" if node >= 90 or node < 4 else f"other {node % 3}") for node in nodes]
    )
    return mlnb.given_communities(net, [set(range(at, at + 40)) for at in (0, 40, 80)], net.layers)


def test_each_planted_mark_is_found_with_its_shares_and_noise_is_not(planted):
    tables = [planted.explain(i).set_index("feature") for i in range(3)]
    assert tables[0].loc["query optimization", ["kind", "count", "inside", "outside"]].tolist() == ["word", 30, 0.75, 0]
    assert tables[1].iloc[0][["kind", "source", "inside"]].tolist() == ["range", "year", 1]
    assert tables[1].iloc[0]["outside"] <= 0.15  # a range ends at a decile
    assert tables[2].loc["Letters", ["kind", "source", "inside", "outside"]].tolist() == ["link", "venue", 0.75, 0.05]
    assert tables[2].loc["third", ["kind", "outside"]].tolist() == ["layer", 0]
    for table in tables:
        assert not {"green", "brown", "black", "alpha", "omega"} & set(table.index)
        assert table["strength"].is_monotonic_decreasing


def test_strength_is_the_correlation_of_membership_and_feature(planted):
    nodes = np.arange(SIZE)
    strength = planted.explain(2).set_index("feature").loc["Letters", "strength"]
    assert strength == pytest.approx(np.corrcoef(nodes >= 80, (nodes >= 90) | (nodes < 4))[0, 1])


def test_a_layers_share_counts_the_ties_inside(planted):
    counts = planted.subnetwork(2).summary()["edges"]
    assert planted.explain(2).set_index("feature").loc["third", "inside"] == pytest.approx(
        counts["third"] / counts.sum()
    )


def test_random_groups_of_real_data_have_next_to_nothing_in_common(films):
    ids, rng = films.nodes("film").index, np.random.default_rng(0)
    result = mlnb.given_communities(films, {"film": pd.Series(rng.integers(20, size=len(ids)), index=ids)}, ["films"])
    assert sum(len(result.explain(i)) for i in range(20)) <= 2


@given(st.integers(10, 3000), st.floats(0.01, 0.6), st.floats(0.01, 0.6), st.floats(0, 1))
def test_the_bound_on_chance_is_never_too_low_and_is_close_where_it_matters(population, drawn, holders, excess):
    drawn, holders = (max(int(share * population), 2) for share in (drawn, holders))
    expected = drawn * holders // population + 1
    held = expected + int(excess * (min(drawn, holders) - expected))
    exact, bound = hypergeom.logsf(held - 1, population, holders, drawn), log_tail(held, drawn, holders, population)
    assert bound >= exact - 1e-6
    assert bound <= exact + 0.2 or exact > np.log(0.01)


@pytest.mark.parametrize("seed", range(3))
def test_a_nodes_pull_is_the_mean_share_of_its_ties_in_each_layer(seed):
    net = random_multiplex(seed)
    result = mlnb.given_communities(net, {node: min(node // 5, 2) for node in range(17)})
    graphs = [nx.from_pandas_edgelist(net.edges(name), edge_attr="weight") for name in net.layers]
    for node in range(16):
        table, own = result.explain_node(node), [graph for graph in graphs if node in graph]
        for i, members in enumerate(result):
            shares = [
                sum(tie["weight"] for other, tie in graph[node].items() if other in members["node"])
                / graph.degree(node, "weight")
                for graph in own
            ]
            assert table["pull"].get(i, 0) == pytest.approx(np.mean(shares) if own else 0)
        assert table["member"].tolist() == [True] + [False] * (len(table) - 1)
        assert table["pull"].iloc[1:].is_monotonic_decreasing


def test_a_node_shares_only_the_features_that_it_has(planted):
    assert "query optimization" in planted.explain_node(3).loc[0, "shares"]
    assert "query" not in planted.explain_node(35).loc[0, "shares"]


def test_an_unknown_or_ambiguous_node_is_named_in_the_error(aucs):
    with pytest.raises(mlnb.InputError, match=r"no node with the id or name 'U1100'.*U110"):
        mlnb.mux_licod(aucs).explain_node("U1100")
    net = mlnb.MultilayerNetwork().add_layer("x", [(1, 2)], node_type="a").add_layer("y", [(1, 3)], node_type="b")
    with pytest.raises(mlnb.InputError, match="several nodes"):
        mlnb.type_independent(net).explain_node(1)
    assert mlnb.type_independent(net).explain_node(1, "b")["member"].iloc[0]


def test_names_tell_what_was_planted(planted):
    for name, mark in zip(planted.names, ["query optimization", "to 2012", "Letters"], strict=True):
        assert mark in name


def halves(**columns):
    """Two groups of 30 on a path, with these attributes."""
    net = mlnb.MultilayerNetwork().add_nodes("node", pd.DataFrame(columns))
    net.add_layer("path", [(at, at + 1) for at in range(59)])
    return mlnb.given_communities(net, [set(range(30)), set(range(30, 60))])


def test_records_and_lists_of_lists_are_passed_over():
    result = halves(tags=[["early" if at < 30 else "later", {"id": at}, [at]] for at in range(60)])
    assert result.explain(0)["feature"].tolist() == ["early"]


DAYS = pd.date_range("2020-01-01", periods=60)


@pytest.mark.parametrize(
    ("values", "span"),
    [
        (1000 + np.arange(60) / 100, "1000 to 1000.29"),
        ([Decimal(at) / 2 for at in range(60)], "0 to 14.5"),
        (DAYS + pd.Timedelta("7h 3.25s"), "2020-01-01 to 2020-01-30"),
        (DAYS.date, "2020-01-01 to 2020-01-30"),
        (DAYS.strftime("%Y-%m-%d"), "2020-01-01 to 2020-01-30"),
        (pd.date_range("2020-01-01", periods=60, freq="min", tz="UTC"), "2020-01-01 00:00 to 2020-01-01 00:29"),
        (DAYS - DAYS[0] + pd.Timedelta("1D"), "1 days to 30 days"),
    ],
)
def test_a_range_is_written_as_exactly_as_its_steps_need(values, span):
    assert halves(value=values).explain(0)["feature"].tolist() == [f"value {span}"]


def test_facts_with_the_same_value_or_the_same_numbers_are_all_told():
    city = ["Paris"] * 30 + ["Rome"] * 30
    result = halves(born=city, lives=["Bonn"] * 3 + city[3:], age=range(60))
    assert result.explain(0).set_index("feature")["count"].to_dict() == {
        "Paris": 30,
        "age 0 to 29": 30,
        "lives Paris": 27,
    }
    assert result.names[0] == "Paris · age 0 to 29"


@pytest.mark.parametrize(
    ("value", "topic"),
    [
        ("subject.Geography.European Geography.European Countries", "European Countries"),
        ("Home/Science/Biology/Birds of prey", "Biology/Birds of prey"),
        ("Tube (All underground lines aggregated)", "Tube"),
        ("The U.S.A. and its many territories", "The U.S.A. and its many t…"),
    ],
)
def test_a_long_value_keeps_its_telling_part_in_a_name(value, topic):
    assert halves(kind=[value] * 30 + ["else"] * 30).names[0].startswith(f"{topic} · ")


def test_words_name_a_community_before_a_linked_number_does():
    net = halves(abstract=[f"{'microarray' if at < 20 else ''} w{at}" for at in range(60)]).network.copy()
    net.add_links("node", "reference", [(at, 7) for at in range(30)])
    assert mlnb.given_communities(net, [set(range(30))], ["path"]).names == ["microarray · reference 7"]


def test_a_leader_with_a_number_for_a_name_gets_its_type():
    net = mlnb.MultilayerNetwork().add_layer("x", [(7, at) for at in range(5)], node_type="user")
    assert mlnb.mux_licod(net).names == ["around user 7"]


def test_a_column_and_the_links_made_from_it_are_one_fact():
    net = halves(genres=["War"] * 30 + ["Drama"] * 30).network.copy()
    net.add_links("node", "genre", list(net.nodes()["genres"].items()))
    assert mlnb.given_communities(net, [set(range(30))], ["path"]).explain(0)["feature"].tolist() == ["War"]


def test_one_person_in_two_roles_is_two_rows_but_is_in_common_once():
    net = halves().network.copy()
    for role, films in [("actor", range(12)), ("director", range(10))]:
        net.add_links("node", role, [(at, "Woody") for at in films])
    result = mlnb.given_communities(net, [set(range(30))], ["path"])
    assert result.explain(0)["feature"].tolist() == ["Woody", "director Woody"]
    assert "director Woody" not in result.summary().loc[0].to_string()


def test_the_parts_of_a_split_are_compared_with_each_other(aucs):
    result = mlnb.detect(aucs)
    parts, groups = result.split(0), aucs.nodes()["group"]
    row = parts.explain(0).query("source == 'group'").iloc[0]
    siblings = groups[list(result[0]["person"] - parts[0]["person"])].dropna()
    assert row["outside"] == pytest.approx((siblings == row["feature"].removeprefix("group ")).mean())
    assert len(parts.plot_map().axes[0].collections[-1].get_offsets()) == len(result[0]["person"])
