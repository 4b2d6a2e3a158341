import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mlnb import InputError, MultilayerNetwork
from tests.helpers import contents, edge_weights, random_heterogeneous

ID_FORMS = st.sampled_from([int, str, lambda n: (n, "x"), lambda n: n if n % 2 else str(n)])


@given(st.integers(0, 1000), ID_FORMS)
def test_round_trips(seed, ids):
    net = random_heterogeneous(seed, size=6, ids=ids)
    assert contents(MultilayerNetwork.from_networkx(net.to_networkx())) == contents(net)
    nodes = {kind: net.nodes(kind) for kind in net.node_types}
    assert contents(MultilayerNetwork.from_pandas(net.to_pandas(), nodes=nodes)) == contents(net)
    again = MultilayerNetwork.from_scipy({"a": net.to_scipy("a")}, ids=net.nodes("A").index, node_type="A")
    again.add_nodes("B", net.nodes("B")).add_links("A", "B", net.links_to_scipy("A", "B"))
    assert contents(again) == contents(net.subnetwork({k: net.nodes(k).index for k in "AB"})) | {
        "layers": {"a": contents(net)["layers"]["a"]}
    }


def test_networkx_round_trip_keeps_attributes_texts_and_empty_layers(aucs):
    aucs.add_layer("nothing", [], node_type="person", text="No ties")
    again = MultilayerNetwork.from_networkx(aucs.to_networkx())
    pd.testing.assert_frame_equal(again.summary(), aucs.summary())
    pd.testing.assert_frame_equal(again.nodes()[aucs.nodes().columns], aucs.nodes(), check_dtype=False)


def test_plain_graphs():
    karate = nx.karate_club_graph()
    net = MultilayerNetwork.from_networkx(karate)
    assert net.to_networkx("layer").adj == karate.adj
    assert net.nodes().loc[33, "club"] == "Officer"
    grids = MultilayerNetwork.from_networkx({"grid": nx.grid_2d_graph(2, 2), "none": nx.empty_graph([(5, 5)])})
    assert grids.summary()["edges"].tolist() == [4, 0]
    assert (5, 5) in grids.nodes().index


def test_a_graph_with_its_own_attribute_names():
    graph = nx.Graph([(1, 2, {"how": "work", "n": 3}), (2, "p", {"n": 2}), ("q", 1, {})])
    nx.set_node_attributes(graph, {1: "person", 2: "person", "p": "paper", "q": "paper"}, "kind")
    net = MultilayerNetwork.from_networkx(graph, layer_attribute="how", type_attribute="kind", weight="n")
    assert edge_weights(net.edges("work")) == {frozenset((1, 2)): 3}
    assert edge_weights(net.links("person", "paper")) == {frozenset((2, "p")): 2, frozenset((1, "q")): 1}
    with pytest.raises(InputError, match="Did you mean 'kind'"):
        MultilayerNetwork.from_networkx(graph, type_attribute="kinds")


def test_links_listed_from_either_side_are_merged_as_asked():
    rows = [("a", 1, "b", "x", 2), ("b", "x", "a", 1, 3)]
    table = pd.DataFrame(rows, columns=["source_type", "source", "target_type", "target", "weight"])
    assert MultilayerNetwork.from_pandas(table, repeats="sum").links("a", "b").to_numpy().tolist() == [[1, "x", 5]]


def test_numbered_layers_and_dense_matrices():
    table = pd.DataFrame({"Layer": [1, 2], "From": ["a", "b"], "To": ["b", "c"]})
    assert MultilayerNetwork.from_pandas(table).layers == ["1", "2"]
    net = MultilayerNetwork.from_scipy({"m": np.array([[0, 2, 0], [2, 0, 0], [0, 0, 0]])})
    assert net.summary().loc["m", ["nodes", "edges"]].tolist() == [3, 1]


def test_an_edge_without_a_layer_among_named_ones_is_refused():
    table = pd.DataFrame({"source": [1, 2], "target": [2, 3], "layer": ["x", None]})
    with pytest.raises(InputError, match=r"\(2, 3\) has no layer"):
        MultilayerNetwork.from_pandas(table)


def test_categorical_type_columns_and_a_named_type():
    table = pd.DataFrame({"source": [1], "target": [2], "source_type": ["a"], "target_type": ["b"]}).astype("category")
    assert MultilayerNetwork.from_pandas(table).link_types == [("a", "b")]
    for graph in (nx.path_graph(2), {"x": nx.path_graph(2)}):
        assert MultilayerNetwork.from_networkx(graph, node_type="person").node_types == ["person"]
