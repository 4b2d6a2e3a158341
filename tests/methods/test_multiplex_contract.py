"""What every method for a multiplex promises."""

import pickle
from functools import partial

import networkx as nx
import pandas as pd
import pytest

import mlnb
from mlnb.algorithms.multiplex_input import needs_multiplex
from mlnb.app.catalogue import catalogue
from mlnb.core import multiplex
from mlnb.model.base import store_of
from tests.helpers import contents, node_sets, random_multiplex

EXAMPLES = [
    x
    for entry in catalogue()
    if entry.obstacle is needs_multiplex or entry.name == "baselines"
    for x in entry.examples(store_of(random_multiplex(0)))
]
METHODS = {call.func.__name__: call.func for call in EXAMPLES if "layers" in call.keywords} | {
    "modularity by mlnb": partial(mlnb.multiplex_modularity, optimiser="mlnb"),
    "barrat": partial(mlnb.flatten, method="barrat"),
    "aggregation with licod": partial(mlnb.layer_aggregation, scheme="binary", detector="licod"),
    "ensemble with licod": partial(mlnb.ensemble_clustering, detector="licod", threshold=0.5),
    "multislice": partial(mlnb.multislice, coupling="categorical", omega=1),
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
# multislice gives no community to a node without a tie.
COVERING = {name: method for name, method in METHODS.items() if name != "multislice"}


def mixed(node):
    return [node, str(node), (node, "t")][node % 3]


@each_method
def test_planted_groups_are_found(method):
    net = mlnb.datasets.planted_multiplex(200, groups=5, degree=10, mixing=0.1)
    assert method(net).scores("group")["nmi"] > 0.9


@pytest.mark.parametrize("method", COVERING.values(), ids=COVERING)
def test_components_isolated_nodes_mixed_ids_and_an_empty_layer(method):
    cliques = [set(map(mixed, range(*span))) for span in [(0, 6), (6, 11), (11, 15)]]
    graph = nx.union_all(nx.complete_graph(clique) for clique in cliques)
    net = mlnb.MultilayerNetwork.from_networkx({"a": graph, "none": nx.empty_graph(["alone"]), "b": graph})
    before = contents(net)
    result = method(net)
    assert node_sets(result) == [*cliques, {"alone"}]
    assert contents(net) == before
    assert result.scores()[["coverage", "conductance", "density"]].tolist() == [1, 0, 1]
    assert result.summary()["size"].tolist() == [6, 5, 4, 1]
    assert result.plot().get_suptitle()
    assert result.plot_layers().get_suptitle()
    assert "4 communities" in repr(result.show())
    assert "alone" in result._repr_html_()


@each_method
def test_the_order_of_rows_and_layers_has_no_effect_and_code_runs_it_again(method):
    net = random_multiplex(1, size=40, ids=mixed)
    result, shuffled = method(net), random_multiplex(1, size=40, ids=mixed, shuffle=1)
    for again in [method(shuffled, shuffled.layers[::-1]), eval(result.code()), pickle.loads(pickle.dumps(result))]:
        pd.testing.assert_frame_equal(again.to_frame(), result.to_frame())
    assert "'auto'" not in result.code()


@each_method
def test_a_layer_stored_as_groups_equals_its_edges_unless_it_is_huge(method, monkeypatch):
    net = random_multiplex(0).add_group_layer("g", by={node: node // 5 for node in range(15)})
    assert node_sets(method(net)) == node_sets(method(net.copy().add_layer("g", net.edges("g"), replace=True)))
    monkeypatch.setattr(multiplex, "MAX_GROUP_EDGES", 10)
    with pytest.raises(mlnb.InputError, match="groups of 'g'"):
        method(net)


@each_method
def test_no_edges_at_all(method):
    with pytest.raises(mlnb.InputError, match="no edges in 'x'"):
        method(mlnb.MultilayerNetwork().add_nodes("node", [1]).add_layer("x", []))
