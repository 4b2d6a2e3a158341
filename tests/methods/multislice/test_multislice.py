import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import normalized_mutual_info_score

import mlnb
from tests.helpers import random_multiplex

COUPLINGS = ["ordered", "categorical"]


def cliques(**layers):
    """Each layer is given as its groups, each a text of one-letter nodes."""
    net = mlnb.MultilayerNetwork()
    for name, groups in layers.items():
        net.add_layer(name, [pair for group in groups.split() for pair in itertools.combinations(group, 2)])
    return net


def by_definition(net, labels, coupling, omega, resolution=1, weights=None):
    """Mucha's sum over all pairs of states. `labels` has the community of each (layer, node)."""
    inside = total = 0
    for number, name in enumerate(net.layers):
        graph, factor = nx.from_pandas_edgelist(net.edges(name), edge_attr="weight"), weights[number] if weights else 1
        strength, volume = graph.degree(weight="weight"), 2 * graph.size("weight")
        for u, v in itertools.product(graph, repeat=2):
            tie = graph.get_edge_data(u, v, {"weight": 0})["weight"]
            inside += (
                factor * (tie - resolution * strength[u] * strength[v] / volume) * (labels[name, u] == labels[name, v])
            )
        total += factor * volume
    for node in net.nodes().index:
        own = [labels[name, node] for name in net.layers if (name, node) in labels]
        for one, other in itertools.pairwise(own) if coupling == "ordered" else itertools.combinations(own, 2):
            inside, total = inside + 2 * omega * (one == other), total + 2 * omega
    return inside / total


def states(result):
    return result.to_frame().set_index(["layer", "node"])["community"].to_dict()


def partitions(size):
    if not size:
        yield ()
    for smaller in partitions(size - 1) if size else ():
        yield from ((*smaller, label) for label in range(max(smaller, default=-1) + 2))


@settings(max_examples=15)
@given(st.integers(0, 99), st.sampled_from(COUPLINGS), st.floats(0, 3), st.floats(0.3, 2), st.floats(0.1, 5))
def test_the_quality_is_muchas_and_no_single_move_raises_it(seed, coupling, omega, resolution, weight):
    net, options = random_multiplex(seed, size=9), {"omega": omega, "resolution": resolution, "weights": [1, weight, 2]}
    result = mlnb.multislice(net, coupling=coupling, **options)
    labels = states(result)
    assert result.quality == pytest.approx(by_definition(net, labels, coupling, **options))
    for state in list(labels)[seed % 8 :: 8]:
        for other in range(len(result) + 1):
            assert by_definition(net, labels | {state: other}, coupling, **options) <= result.quality + 1e-9


@pytest.mark.parametrize(("coupling", "omega"), [("ordered", 0.1), ("ordered", 0.6), ("categorical", 0.3)])
def test_a_tiny_network_reaches_the_best_of_all_partitions(coupling, omega):
    net = cliques(t1="ab cd", t2="ac bd")
    keys = [(name, node) for name in net.layers for node in "abcd"]
    cached = type(
        "Network", (), {"layers": net.layers, "edges": {x: net.edges(x) for x in net.layers}.get, "nodes": net.nodes}
    )
    best = max(
        by_definition(cached, dict(zip(keys, labels, strict=True)), coupling, omega)
        for labels in partitions(8)
        if max(labels) < 3
    )
    assert mlnb.multislice(net, coupling=coupling, omega=omega).quality == pytest.approx(best)


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_at_omega_0_layers_are_independent_and_at_a_large_one_all_agree(aucs, coupling):
    apart = mlnb.multislice(aucs, coupling=coupling, omega=0)
    for name in aucs.layers:
        graph = nx.from_pandas_edgelist(aucs.edges(name))
        best = max(nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=x)) for x in range(3))
        ours = nx.community.modularity(graph, [members["person"] for members in apart.in_layer(name)])
        assert ours == pytest.approx(apart.layer_scores().loc[name, "modularity"])
        assert ours > best - 0.015
    assert apart.flexibility.max() > 0
    for omega in (100, 1e300):
        together = mlnb.multislice(aucs, coupling=coupling, omega=omega)
        assert (together.flexibility.max(), len(together) >= 4) == (0, True)


@pytest.mark.parametrize("mixing", [0.3, 0.5])
def test_auto_is_about_as_good_as_the_best_omega_and_can_be_repeated(mixing):
    net = mlnb.datasets.drifting_groups(250, mixing=mixing, seed=5)
    result = mlnb.multislice(net)
    best = max(mlnb.multislice(net, omega=omega).scores(net.nodes())["nmi"] for omega in (0.5, 2, 4))
    assert result.scores(net.nodes())["nmi"] > best - 0.02
    assert mlnb.multislice(net, omega=result.omega).labels.equals(result.labels)


def test_the_unit_of_the_weights_does_not_matter():
    net, scaled = mlnb.datasets.drifting_groups(80, groups=3, layers=4), mlnb.MultilayerNetwork()
    for name in net.layers:
        scaled.add_layer(name, net.edges(name).assign(weight=1e-12))
    one, other = mlnb.multislice(net), mlnb.multislice(scaled)
    assert (other.omega, states(other)) == (pytest.approx(1e-12 * one.omega), states(one))


@pytest.fixture(scope="module")
def story():
    layers = {"t1": "abcde fghi jklm", "t2": "abcdefghi jklm", "t3": "", "t4": "abcde fghi nop"}
    return mlnb.multislice(cliques(**layers), omega=0.1)


def test_events_and_flexibility_of_a_worked_example(story):
    at = story.labels
    big, small, gone, new = at.loc["a", "t1"], at.loc["f", "t1"], at.loc["k", "t1"], at.loc["n", "t4"]
    events = {(x.layer, x.event, x.community, *x.others) for x in story.events.itertuples()}
    assert events == {
        ("t2", "merge", big, small),
        ("t4", "split", big, at.loc["f", "t4"]),
        ("t4", "birth", new),
        ("t4", "death", gone),
    }
    assert story.flexibility[["a", "f", "j", "k"]].tolist() == [0, 1, 0, 0]
    assert np.isnan(story.flexibility["n"])
    assert (at["t3"].isna().all(), len(story.to_frame())) == (True, 38)
    assert story.layer_scores()["changed"].round(2).fillna(-1).tolist() == [-1, round(4 / 13, 2), -1, round(4 / 9, 2)]


def test_categorical_flexibility_counts_pairs_of_layers():
    result = mlnb.multislice(cliques(x="abcz def", y="abc defz", z="abcz def"), coupling="categorical", omega=0.1)
    assert (result.flexibility["z"], result.flexibility["a"], len(result.events)) == (pytest.approx(2 / 3), 0, 0)


def test_scores_and_compare_go_layer_by_layer():
    net = mlnb.datasets.drifting_groups(120, groups=3, layers=4, drift=0.4, degree=10)
    truth, sliced, flat = net.nodes(), mlnb.multislice(net), mlnb.multiplex_modularity(net)
    labels = {
        "sliced": sliced.labels,
        "flat": pd.DataFrame(dict.fromkeys(net.layers, flat.to_frame().set_index("node")["community"])).sort_index(),
    }

    def mean_nmi(one, other):
        return np.mean([normalized_mutual_info_score(one[name], other[name]) for name in net.layers])

    table = mlnb.compare({"sliced": sliced, "flat": flat}, truth=truth)
    for name, own in labels.items():
        assert table.loc[name, "nmi"] == pytest.approx(mean_nmi(own, truth))
        assert table.agreement().loc[name, "(truth)"] == pytest.approx(mean_nmi(own, truth))
    assert table.agreement().loc["sliced", "flat"] == pytest.approx(mean_nmi(*labels.values()))
    assert len(table.disagreements().drop_duplicates(["node", "layer"])) == 4 * 120
    assert table.plot_flows().get_suptitle()
    for same in (sliced, sliced.to_frame(), sliced.labels, dict(sliced.labels.items())):
        assert sliced.scores(same)["nmi"] == pytest.approx(1)
    assert sliced.layer_scores("t1").loc["t4", "nmi"] == pytest.approx(
        normalized_mutual_info_score(truth["t1"], sliced.labels["t4"])
    )


def test_saving_and_exports_keep_the_layers(story, tmp_path):
    net = story.network
    for result in (story, story.in_layer("t2")):
        result.save(tmp_path / "x.mlnb")
        for again in (mlnb.load(tmp_path / "x.mlnb"), eval(result.code(), {"mlnb": mlnb, "net": net})):
            assert (again.to_frame().equals(result.to_frame()), again.names) == (True, result.names)
    table = pd.read_csv(story.write(tmp_path / "x.csv")[0])
    assert table.set_index(["layer", "node"])["community"].to_dict() == states(story)
    assert len(pd.read_excel(story.write(tmp_path / "x.xlsx")[0], sheet_name="events")) == 4
    node = nx.read_gexf(story.write(tmp_path / "x.gexf")[0]).nodes["j"]
    assert [node[f"community in {name}"] for name in net.layers] == story.labels.loc["j"].fillna(-1).tolist()
    assert node["community"] == story.labels.loc["j", "t1"]


def test_the_figure_has_a_bar_for_each_community_in_each_layer(story):
    figure = story.plot()
    heights = sorted(bar.get_height() for bar in figure.axes[0].patches if bar.get_height())
    assert heights == pytest.approx(sorted(story.to_frame().groupby(["layer", "community"]).size()))
    assert [text.get_text() for text in figure.axes[1].get_xticklabels()] == ["t1", "t2", "no ties", "t4"]


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_infomap_gives_a_community_in_each_layer(coupling):
    net = cliques(t1="abcdz efgh", t2="", t3="abcd efghz")
    labels = mlnb.multislice(net, coupling=coupling, method="infomap").labels
    assert labels.loc["z", "t1"] == labels.loc["a", "t3"] != labels.loc["z", "t3"] == labels.loc["e", "t1"]


def test_directed_layers_use_directed_modularity():
    graph = nx.gnp_random_graph(25, 0.15, seed=1, directed=True)
    result = mlnb.multislice(mlnb.MultilayerNetwork().add_layer("x", list(graph.edges), directed=True))
    assert result.quality == pytest.approx(nx.community.modularity(graph, [members["node"] for members in result]))


def test_negative_ties_push_apart():
    net = cliques(likes="abcdef").add_layer("dislikes", list(itertools.product("abc", "def")), negative=True)
    assert sorted(sorted(members["node"]) for members in mlnb.multislice(net)) == [list("abc"), list("def")]
    assert mlnb.multislice(net).notes[0].startswith("No node has ties in two layers")
    assert "left out 'dislikes'" in mlnb.multislice(net, method="infomap").notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"omega": -1}, "omega must be a number"),
        ({"omega": "best"}, "'auto' or a number"),
        ({"coupling": "temporal"}, "ordered"),
        ({"weights": {"lnch": 1}}, "lunch"),
        ({"weights": {"lunch": 0}}, "layers="),
        ({"weights": [1, 2]}, "list of 5"),
    ],
)
def test_bad_arguments_are_named(aucs, options, message):
    with pytest.raises(mlnb.InputError, match=message):
        mlnb.multislice(aucs, **options)


def test_layers_that_do_not_look_like_periods_get_a_note(aucs):
    assert "categorical" in mlnb.multislice(aucs).notes[0]
    assert mlnb.multislice(aucs, coupling="categorical").notes == []


def test_a_layers_community_scores_keep_the_communities_numbers(story):
    table, sizes = story.community_scores("t4"), story.labels["t4"].value_counts()
    assert table["size"].to_dict() == sizes.to_dict()
    assert (table["density"].tolist(), table["conductance"].tolist()) == ([1, 1, 1], [0, 0, 0])
