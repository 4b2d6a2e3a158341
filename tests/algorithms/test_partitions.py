import functools
import random

import networkx as nx
import pytest
from community import community_louvain

import mlnb
from mlnb.algorithms import partitions
from tests.helpers import random_heterogeneous

WEIGHING = ["leiden", "louvain", "multilevel", "infomap", "label_propagation"]
OWN = [nx.community.louvain_communities, community_louvain.best_partition, nx.community.asyn_lpa_communities]


@pytest.mark.parametrize("detector", [*WEIGHING, "licod", *OWN])
def test_planted_groups_are_found_and_isolated_nodes_kept(detector):
    graph = nx.random_partition_graph([30, 20, 10], 0.9, 0.005, seed=1)
    graph.add_node(99)
    result = mlnb.layer_communities(mlnb.MultilayerNetwork().add_layer("x", graph), "x", detector=detector)
    assert [community["node"] for community in result] == [*graph.graph["partition"], {99}]


@pytest.mark.parametrize("detector", WEIGHING)
def test_detectors_heed_weights(detector):
    graph = nx.complete_graph(12)
    nx.set_edge_attributes(graph, {(u, v): 50 if u % 2 == v % 2 else 0.1 for u, v in graph.edges}, "weight")
    result = mlnb.layer_communities(mlnb.MultilayerNetwork().add_layer("x", graph), "x", detector=detector)
    assert [community["node"] for community in result] == [set(range(0, 12, 2)), set(range(1, 12, 2))]


@pytest.mark.parametrize("detector", ["leiden", "louvain", "multilevel", *OWN[:2]])
def test_the_seed_and_nothing_else_decides(detector):
    def run(seed):
        net = mlnb.MultilayerNetwork().add_layer("x", nx.cycle_graph(80))
        return list(mlnb.layer_communities(net, "x", detector=detector, seed=seed))

    state = random.getstate()
    assert run(0) == run(0) != run(1)
    assert random.getstate() == state


def test_a_seed_that_the_user_fixed_is_left_alone():
    seen = []

    def detector(graph, seed=None):
        seen.append(seed)
        return [set(graph)]

    for function in (detector, functools.partial(detector, seed=7)):
        mlnb.layer_communities(random_heterogeneous(0), "a", detector=function, seed=2)
    assert seen == [2, 7]


def test_a_layer_is_detected_once_across_questions_and_again_when_it_changes(monkeypatch):
    calls, detect = [], partitions.detect_labels
    monkeypatch.setattr(partitions, "detect_labels", lambda *given, **_: calls.append(given[1:3]) or detect(*given))
    net = random_heterogeneous(0)
    mlnb.k_communities(net, list("abca"))
    net.add_links("A", "B", [(0, 1)])
    mlnb.k_communities(net.copy(), list("cb"), pairing="mwpm", weight="hubs", min_size=1)
    mlnb.order_table(net)
    assert calls == [("leiden", 0)] * 3
    net.add_layer("a", [(0, 13)], node_type="A", replace=True)
    assert mlnb.k_communities(net, list("ab")).partitions["a"][0] == {"A": {0, 13}}
    assert len(calls) == 4


def test_a_detector_may_give_overlapping_communities():
    net = mlnb.MultilayerNetwork().add_layer("x", [(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (3, 5)])
    result = mlnb.layer_communities(net, "x", detector=lambda graph: nx.community.k_clique_communities(graph, 3))
    assert list(result) == [{"node": {1, 2, 3}}, {"node": {3, 4, 5}}]


def test_a_detector_that_returns_nothing_useful():
    with pytest.raises(mlnb.InputError, match="detector's answer for 'a'"):
        mlnb.layer_communities(random_heterogeneous(0), "a", detector=lambda graph: None)


def test_a_detector_may_give_a_label_for_each_node_of_its_graph():
    net = mlnb.MultilayerNetwork().add_layer("x", [("d", "a"), ("c", "b")])
    result = mlnb.layer_communities(net, "x", detector=lambda graph: [node in "ad" for node in graph])
    assert list(result) == [{"node": {"a", "d"}}, {"node": {"b", "c"}}]
