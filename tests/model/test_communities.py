import pickle

import networkx as nx
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

import mlnb
from tests.helpers import CYCLE, random_heterogeneous


def test_scores_on_the_labelled_nodes(aucs):
    result = mlnb.type_independent(aucs)
    truth = aucs.nodes()["group"].dropna()
    found = result.to_frame().set_index("node").loc[truth.index, "community"]
    for form in ["group", truth, truth.to_dict(), {"person": truth}]:
        scores = result.scores(form)
        assert scores["nmi"] == pytest.approx(normalized_mutual_info_score(truth, found))
        assert scores["ari"] == pytest.approx(adjusted_rand_score(truth, found))
        assert scores["truth_coverage"] == 53 / 61


@pytest.mark.parametrize(
    ("truth", "message"), [("grup", "Did you mean 'group'"), ({"U0": 1}, "no node 'U0'"), ({}, "no node has")]
)
def test_bad_truth(aucs, truth, message):
    with pytest.raises(mlnb.InputError, match=message):
        mlnb.layer_communities(aucs, "work").scores(truth)


def test_overlaps_count_for_the_largest_community_and_uncovered_nodes_stand_alone():
    graph = nx.path_graph(7)
    result = mlnb.layer_communities(
        mlnb.MultilayerNetwork().add_layer("x", graph), "x", detector=lambda _: [{0, 1, 2}, {2, 3, 4, 5}]
    )
    assert result.scores()["modularity"] == pytest.approx(nx.community.modularity(graph, [{0, 1}, {2, 3, 4, 5}, {6}]))
    assert result.coverage == 6 / 7


def test_members_are_ranked_by_their_links_inside(films):
    result = mlnb.k_communities(films, CYCLE[1:3])
    part, members = result.subnetwork(1), result.members(1).query("node_type == 'director'").set_index("node")
    assert members["links"].is_monotonic_decreasing
    assert (
        members["links"][members["links"] > 0].to_dict()
        == part.links("director", "actor")["source"].value_counts().to_dict()
    )
    assert members["edges"].to_dict() == dict(part.to_networkx("directors").degree)
    assert f"director: {', '.join(members['name'][:3])}" in result.summary().loc[1, "members"]


def test_in_common_names_what_is_over_represented():
    people = pd.DataFrame({"team": list("rrrbbb"), "species": "human", "name": [*"ABCDE", None]})
    net = mlnb.MultilayerNetwork().add_nodes("node", people).add_layer("x", [(0, 1), (1, 2), (3, 4), (4, 5)])
    net.add_links("node", "sport", [(0, "chess"), (1, "chess"), (2, "golf"), (3, "golf"), (4, "golf"), (5, "golf")])
    summary = mlnb.layer_communities(net, "x").summary()
    assert summary["in_common"].tolist() == ["team r, chess", "team b, golf"]
    assert summary["members"].tolist() == ["B, A, C", "E, D, 5"]


def test_a_result_outlives_changes_to_its_network():
    net = random_heterogeneous(0)
    result, untouched = mlnb.k_communities(net, ["a", "b"]), mlnb.k_communities(random_heterogeneous(0), ["a", "b"])
    net.add_layer("a", [(100, 101)], node_type="A", replace=True)
    result.network.add_nodes("B", [200])
    pd.testing.assert_series_equal(result.scores(), untouched.scores())
    pd.testing.assert_frame_equal(result.subnetwork(0).summary(), untouched.subnetwork(0).summary())


@pytest.mark.parametrize("number", [99, "0", 0.5, pd.NA])
def test_an_unknown_community(number):
    with pytest.raises(mlnb.InputError, match="numbered 0 to"):
        mlnb.k_communities(random_heterogeneous(0), ["a", "b"]).subnetwork(number)


def test_a_truth_in_any_form_may_name_nodes_that_the_network_lacks():
    net = mlnb.MultilayerNetwork().add_layer("a", [("a", "b"), ("c", "d"), ("d", "e")])
    result, sets = mlnb.layer_communities(net, "a"), {"x": {"a", "b", "c", "gone"}, "y": {"d", "e"}, "z": {"lost"}}
    expected = result.scores([{"a", "b", "c"}, {"d", "e"}])
    assert 0 < expected["nmi"] < 1
    for truth in [list(sets.values()), sets, {node: label for label, ids in sets.items() for node in ids}]:
        assert result.scores(truth).to_dict() == pytest.approx(expected.to_dict())
    with pytest.raises(mlnb.InputError, match="there is no node 'gone'"):
        result.scores([{"gone"}])


@pytest.mark.parametrize("truth", [[{1, 2}, {"3", "4"}], {1: "x", 2: "x", "3": "y"}])
def test_an_ignored_id_of_the_wrong_data_type_is_pointed_out(truth):
    result = mlnb.layer_communities(mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (3, 4)]), "a")
    with pytest.warns(mlnb.InputWarning, match="'3' is no node, and is ignored. There is 3"):
        assert result.scores(truth)["truth_coverage"] == 0.5


def test_a_result_from_another_process_can_be_scored():
    result = mlnb.multiplex_modularity(mlnb.datasets.planted_multiplex())
    assert pickle.loads(pickle.dumps(result, protocol=4)).scores("group").equals(result.scores("group"))
