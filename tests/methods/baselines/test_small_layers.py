"""The baselines on members in many small layers, against the same layers written out as a multiplex."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mlnb
from mlnb.methods.baselines import flow, small_layers
from mlnb.methods.baselines.aggregation import SCHEMES
from mlnb.methods.baselines.entry import ON_A_MULTIPLEX
from mlnb.methods.baselines.panel import BaselinePanel
from tests.helpers import node_sets, with_texts
from tests.methods.baselines.test_methods import weights_of

CASTS = {"a": [3, 0, 1, 2], "b": [0, 1, 2], "c": [2, 3, 4], "d": [4, 5, 6], "e": [5, 6], "f": [4, 5, 6, 7]}


def linked():
    return with_texts(CASTS | {"solo": [8]}, [*CASTS, "solo"])


def written_out():
    net = mlnb.MultilayerNetwork().add_nodes("person", range(9))
    for name, cast in CASTS.items():
        net.add_layer(name, nx.complete_graph(cast), node_type="person")
    return net


@pytest.mark.parametrize("scheme", SCHEMES)
def test_each_scheme_gives_the_graph_of_the_multiplex(scheme, monkeypatch):
    monkeypatch.setattr(small_layers, "PAIRS_A_BLOCK", 10)
    options = {"coefficients": dict(zip(CASTS, range(6), strict=True))} if scheme == "linear" else {}
    ours, expected = (mlnb.layer_aggregation(net, scheme=scheme, **options) for net in (linked(), written_out()))
    assert weights_of(ours.graph) == pytest.approx(weights_of(expected.graph))


@pytest.mark.parametrize("method", ON_A_MULTIPLEX)
def test_the_groups_are_those_of_the_multiplex_and_can_be_kept(method, tmp_path):
    result, expected = method(linked()), method(written_out())
    if method is mlnb.sc_ml:  # it takes one eigenvector of a clique, and k of any other layer
        assert node_sets(result) == [{0, 1, 2, 3}, {4, 5, 6, 7}, {8}]
    else:
        assert node_sets(result) == node_sets(expected)
        assert result.scores()["modularity"] == pytest.approx(expected.scores()["modularity"])
    assert node_sets(eval(result.code(), {"mlnb": mlnb, "net": linked()})) == node_sets(result)
    result.save(tmp_path / "result.mlnb")
    loaded = mlnb.load(tmp_path / "result.mlnb")
    pd.testing.assert_frame_equal(loaded.summary(), result.summary())
    assert weights_of(loaded.graph) == weights_of(result.graph)


def test_modularity_above_resolution_one_reaches_the_optimum():
    graphs, resolution = [nx.complete_graph(cast) for cast in CASTS.values()], 1.4

    def quality(labels):
        parts = (nx.utils.groups({node: labels[node] for node in graph}).values() for graph in graphs)
        return sum(nx.community.modularity(*pair, resolution=resolution) for pair in zip(graphs, parts, strict=True))

    found = mlnb.multiplex_modularity(linked(), resolution=resolution).to_frame().set_index("node")["community"]
    assert quality(found) >= max(quality((0, *rest)) for rest in itertools.product(range(2), repeat=7)) - 1e-9
    assert quality(found) > quality(np.zeros(8))


def test_a_walk_with_too_many_steps_forgets_its_layer_and_says_so(monkeypatch):
    monkeypatch.setattr(flow, "MAX_STEPS", 10)
    result = mlnb.multilayer_infomap(linked())
    assert (result.params["relax_rate"], "too many" in result.notes[0]) == (1, True)
    assert node_sets(result) == node_sets(mlnb.multilayer_infomap(written_out(), relax_rate=1))


def test_errors_name_the_cause(papers, monkeypatch):
    with pytest.raises(mlnb.InputError, match="linked to two of 'person'"):
        mlnb.layer_aggregation(with_texts({1: "a", 2: "b"}), "doc")
    with pytest.raises(mlnb.InputError, match="lacks 'b'"):
        mlnb.layer_aggregation(linked(), scheme="linear", coefficients={"a": 1})
    with pytest.raises(mlnb.InputError, match="cannot take layers that are linked"):
        mlnb.multiplex_modularity(linked(), optimiser="leidenalg")
    with pytest.raises(mlnb.InputError, match="layers='paper'"):
        mlnb.sc_ml(papers)
    monkeypatch.setattr(small_layers, "MAX_GROUP_EDGES", 5)
    with pytest.raises(mlnb.InputError, match="stand for 22 edges"):
        mlnb.ensemble_clustering(linked())


def test_the_panel_offers_every_baseline():
    panel = BaselinePanel(linked())
    for _, name in panel.controls["method"].options:
        panel.controls["method"].value = name
        assert (panel.error, panel.result.params["layers"]) == (None, "doc")
