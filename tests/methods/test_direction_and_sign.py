"""What each method does with directed layers, negative layers and a resolution."""

from functools import partial
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from mlnb import InputError, InputWarning, MultilayerNetwork
from mlnb.model.communities import cover_of
from mlnb.plotting.maps.graph import MapGraph


def with_truth(truth):
    return MultilayerNetwork().add_nodes("node", pd.DataFrame({"truth": truth}), id=None)


def drawn(chances, seed=0):
    """Pairs (u, v) with u < v, each with its own chance."""
    return np.argwhere(np.triu(np.random.default_rng(seed).random(chances.shape) < chances, 1))


def factions(camps, size=80, hostility=0.2):
    """Friends are blind to the two factions in each camp, so only the negative ties tell those apart."""
    truth = np.arange(size) % (2 * camps)
    same_camp = truth[:, None] % camps == truth % camps
    net = with_truth(truth).add_layer("likes", drawn(np.where(same_camp, 0.1 * camps, 0.005)))
    return net.add_layer("foes", drawn(hostility * camps * (same_camp & (truth[:, None] != truth)), 1), negative=True)


def stream():
    """All pairs are tied. Inside each half both ways, and between them only downstream."""
    truth = np.arange(12) // 6
    arcs = [(u, v) for u, v in product(range(12), repeat=2) if u != v and truth[u] <= truth[v]]
    return with_truth(truth).add_layer("flows", arcs, directed=True)


def groups_of(result):
    return [community["node"] for community in result]


def signed_modularity(net, groups):
    """Of Gómez, Jensen and Arenas, from networkx's modularity of each sign."""
    graphs = {name: net.to_networkx(name).to_directed() for name in net.layers}
    totals = {name: graph.size("weight") for name, graph in graphs.items()}
    parts = (totals[name] * nx.community.modularity(graph, groups) for name, graph in graphs.items())
    return sum(parts) / sum(map(abs, totals.values()))


def partitions(nodes):
    if not nodes:
        return [[]]
    first, smaller = nodes[0], partitions(nodes[1:])
    joined = [[*rest[:at], rest[at] | {first}, *rest[at + 1 :]] for rest in smaller for at in range(len(rest))]
    return joined + [[*rest, {first}] for rest in smaller]


PAIRS = st.lists(st.sampled_from([(u, v) for u, v in product(range(5), repeat=2) if u != v]), min_size=2, unique=True)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(PAIRS, PAIRS, st.booleans(), st.lists(st.integers(0, 2), min_size=5, max_size=5))
def test_the_score_is_directed_and_signed_modularity(likes, foes, directed, labels):
    net = with_truth(labels).add_layer("likes", [(u, v, 1 + u) for u, v in likes], directed=True)
    net.add_layer("foes", foes, directed=directed, negative=True)
    result = mlnb.given_communities(net, "truth")
    scores = result.scores()
    assert scores["modularity"] == pytest.approx(signed_modularity(net, groups_of(result)))
    inside = [labels[u] == labels[v] for u, v, _ in net.edges("foes").itertuples(index=False)]
    assert scores["negative_inside"] == pytest.approx(np.mean(inside))


@pytest.mark.parametrize("method", [mlnb.multiplex_modularity, mlnb.layer_aggregation])
@pytest.mark.parametrize("signed", [False, True])
def test_modularity_methods_come_close_to_the_best_of_all_partitions(method, signed):
    shortfalls = []
    for seed in range(3):
        signs = np.random.default_rng(seed).choice([0, 1, -1 * signed], (6, 6), p=[0.45, 0.3, 0.25]) * (1 - np.eye(6))
        net = MultilayerNetwork.from_scipy({"x": signs}, directed=True, negative="layer")
        best = max(signed_modularity(net, groups) for groups in partitions(list(range(6))))
        shortfalls.append(best - signed_modularity(net, groups_of(method(net))))
    assert np.median(shortfalls) < 1e-9
    assert max(shortfalls) < 0.03


@pytest.mark.parametrize(
    "method",
    [
        partial(mlnb.layer_communities, layer="flows"),
        mlnb.multiplex_modularity,
        mlnb.ensemble_clustering,
        *(partial(mlnb.layer_aggregation, scheme=x) for x in ("binary", "frequency", "redundancy", "similarity")),
        partial(mlnb.layer_aggregation, scheme="linear", coefficients=[2]),
    ],
)
def test_modularity_finds_groups_that_only_direction_shows(method):
    result = method(stream())
    assert (result.scores("truth")["nmi"], result.notes) == (1, [])


@pytest.mark.parametrize(
    "method", [partial(mlnb.layer_communities, layer="x", detector="infomap"), mlnb.multilayer_infomap]
)
def test_infomap_follows_the_direction(method):
    """A walk seldom meets the node that points to everyone, unless it may go against the edges."""
    arcs = [(u, v, 1) for u, v in product(range(10), repeat=2) if u != v and u // 5 == v // 5]
    arcs += [(10, v, 20) for v in range(10)]
    for directed in (False, True):
        found = groups_of(method(MultilayerNetwork().add_layer("x", arcs, directed=directed)))
        assert ({5, 6, 7, 8, 9} in [group - {10} for group in found]) == directed


@pytest.mark.parametrize("method", [mlnb.multiplex_modularity, mlnb.layer_aggregation, mlnb.detect])
def test_negative_ties_alone_tell_the_factions_apart(method):
    net = factions(1, hostility=0.4)
    assert method(net).scores("truth")["nmi"] > 0.9
    assert mlnb.multiplex_modularity(net, ["likes"]).scores("truth")["nmi"] < 0.2
    assert method(net, ["foes"]).scores("truth")["nmi"] == 1


@pytest.fixture(scope="module")
def detected():
    return mlnb.detect(factions(2))


def test_detect_divides_each_camp_and_merges_enemies_last(detected):
    assert detected.scores("truth")["nmi"] > 0.9
    assert detected.significance["significant"]
    assert detected.at(2).scores()["negative_inside"] < 0.1
    assert mlnb.detect(factions(2), k=2).scores()["negative_inside"] < 0.1


def test_negative_ties_draw_nothing_together(detected):
    net = detected.network
    signed, plain = (mlnb.given_communities(net, "truth", layers) for layers in (None, ["likes"]))
    assert signed.layers == detected.layers == detected.at(2).layers == ["likes", "foes"]
    for read in (
        lambda x: x.explain_node(0),
        lambda x: x.explain(0),
        lambda x: x.members(0),
        lambda x: x.layer_scores(),
    ):
        pd.testing.assert_frame_equal(read(signed), read(plain))
    assert (MapGraph(cover_of(signed)).attraction() != MapGraph(cover_of(plain)).attraction()).nnz == 0
    assert not MapGraph(cover_of(mlnb.given_communities(net, "truth", ["foes"]))).ties[1].is_used
    assert not cover_of(detected).leans_on("foes")


def test_signed_and_directed_results_are_saved_whole(detected, tmp_path):
    for result in (detected, mlnb.layer_aggregation(detected.network), mlnb.layer_aggregation(stream())):
        result.save(tmp_path / "x.mlnb")
        again = mlnb.load(tmp_path / "x.mlnb")
        assert (again.layers, again.notes) == (result.layers, result.notes)
        pd.testing.assert_series_equal(again.scores(), result.scores())
    assert set(again.graph.edges) == set(stream().to_networkx("flows").edges)


WITHOUT_EITHER = [
    mlnb.metafac,
    mlnb.mux_licod,
    partial(mlnb.flatten, method="even"),
    partial(mlnb.sc_ml, k=2),
    mlnb.type_independent,
    mlnb.message_passing,
    partial(mlnb.mimetic, encoder=None, sigma=2),
    mlnb.abacus,
    partial(mlnb.detect, method="consensus"),
    partial(mlnb.layer_aggregation, detector="multilevel"),
    partial(mlnb.ensemble_clustering, detector="label_propagation"),
]


@pytest.fixture(scope="module")
def plain_and_marked():
    one, two = drawn(np.full((20, 20), 0.3)), drawn(np.full((20, 20), 0.2), 1)
    plain = with_truth([0] * 20).add_layer("one", one).add_layer("two", two)
    marked = plain.copy().add_layer("one", one, directed=True, replace=True)
    return plain, marked.add_layer("foes", drawn(np.full((20, 20), 0.4), 2), negative=True)


@pytest.mark.parametrize("method", WITHOUT_EITHER)
def test_other_methods_symmetrise_and_leave_negative_layers_out_and_say_so(plain_and_marked, method):
    plain, marked = map(method, plain_and_marked)
    assert (groups_of(marked), marked.layers) == (groups_of(plain), ["one", "two"])
    added = [note for note in marked.notes if note not in plain.notes]
    assert [("negative ties: 'foes'" in x, "direction: 'one'" in x) for x in added] == [(True, False), (False, True)]


def test_a_negative_layer_has_no_communities_of_its_own(plain_and_marked):
    plain, net = plain_and_marked
    for call in (lambda: mlnb.layer_communities(net, "foes"), lambda: mlnb.k_communities(net, ["one", "foes"])):
        with pytest.raises(InputError, match="'foes' are negative"):
            call()
    assert "direction: 'one'" in mlnb.k_communities(net, ["one", "two"]).notes[0]
    assert mlnb.multilayer_infomap(net).layers == ["one", "two"]
    with pytest.warns(InputWarning, match="negative ties: 'foes'"):
        pd.testing.assert_frame_equal(mlnb.embed(net), mlnb.embed(plain))


@pytest.fixture(scope="module")
def ring():
    """Modularity joins neighbours in a ring of many cliques, unless its resolution is high."""
    graph = nx.ring_of_cliques(30, 4)
    return MultilayerNetwork().add_layer("a", graph).add_layer("b", graph)


@pytest.mark.parametrize(
    "method",
    [
        *(partial(mlnb.layer_communities, layer="a", detector=x) for x in ("leiden", "louvain", "multilevel")),
        partial(mlnb.layer_communities, layer="a", detector=nx.community.louvain_communities),
        mlnb.type_independent,
        mlnb.layer_aggregation,
        mlnb.ensemble_clustering,
        partial(mlnb.flatten, method="even"),
        partial(mlnb.k_communities, order=["a", "b"]),
        partial(mlnb.mimetic, encoder=None, sigma=4, k=40, delta=0.01),
    ],
)
def test_a_higher_resolution_finds_the_small_cliques(ring, method):
    usual, fine = method(ring), method(ring, resolution=4)
    assert len(usual) < len(fine) == 30
    assert ("resolution" in usual.code(), "resolution=4.0" in fine.code()) == (False, True)


def test_a_resolution_without_effect_is_refused(ring):
    with pytest.raises(InputError, match="'infomap' has no resolution"):
        mlnb.layer_communities(ring, "a", detector="infomap", resolution=2)
    with pytest.raises(InputError, match="resolution must be a number"):
        mlnb.layer_aggregation(ring, resolution=-1)


@pytest.mark.parametrize("name", ["FlatteningPanel", "KCommunitiesPanel"])
def test_a_panel_passes_its_resolution_to_the_detectors_that_have_one(ring, name):
    panel = getattr(mlnb.panels, name)(ring, resolution=4)
    assert len(panel.result) == 30
    panel.controls["detector"].value = "components"
    assert len(panel.result) == 1
