"""igraph's graphs in and out, and the keys of networkx's parallel edges."""

import igraph
import networkx as nx
import pytest

import mlnb
from mlnb import MultilayerNetwork
from tests.helpers import contents, edges_of, layers, random_heterogeneous


@pytest.mark.parametrize("net", [random_heterogeneous(0), mlnb.datasets.load("aucs")], ids=["types", "multiplex"])
def test_a_network_comes_back_from_igraph(net):
    again = MultilayerNetwork.from_igraph(net.to_igraph())
    assert contents(again) == contents(net)
    assert all(list(again.nodes(kind).columns) == list(net.nodes(kind).columns) for kind in net.node_types)


def test_igraph_measures_a_layer_as_networkx_does():
    theirs = nx.les_miserables_graph()
    graph = MultilayerNetwork().add_layer("book", theirs).to_igraph("book")
    assert {name: graph.strength(name, weights="weight") for name in theirs} == dict(theirs.degree(weight="weight"))


def test_graphs_are_matched_by_name():
    work, home = (igraph.Graph.TupleList(edges) for edges in [[("Ana", "Ben")], [("Cy", "Ana")]])
    for convert in (MultilayerNetwork.from_igraph, MultilayerNetwork.from_networkx):
        net = convert({"work": work, "home": home})
        assert edges_of(net) == layers(work=[("Ana", "Ben", 1)], home=[("Cy", "Ana", 1)])
    home.vs["name"] = ["Ana", "Ana"]
    with pytest.raises(mlnb.InputError, match="'name' cannot be the id"):
        MultilayerNetwork.from_igraph({"work": work, "home": home})


def test_a_graph_without_names_and_a_bipartite_one():
    assert edges_of(MultilayerNetwork.from_igraph(igraph.Graph(3, [(0, 1)]))) == layers(layer=[(0, 1, 1)])
    net = MultilayerNetwork.from_igraph(igraph.Graph.Biadjacency([[1, 0], [1, 1]]))
    assert net.links("mode 1", "mode 2").to_numpy().tolist() == [[0, 2, 1], [1, 2, 1], [1, 3, 1]]


def test_keys_of_parallel_edges_name_layers_unless_they_are_ids():
    graph = nx.MultiGraph([(1, 2, "work", {}), (1, 2, "home", {}), (2, 3, "home", {})])
    assert edges_of(MultilayerNetwork.from_networkx(graph)) == layers(work=[(1, 2, 1)], home=[(1, 2, 1), (2, 3, 1)])
    with_ids = nx.MultiGraph([(at, at + 1, f"e{at}", {}) for at in range(30)])
    assert MultilayerNetwork.from_networkx(with_ids).layers == ["layer"]
