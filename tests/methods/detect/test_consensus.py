from functools import partial

import networkx as nx
import numpy as np
import pytest

import mlnb
from mlnb.core.multiplex import Multiplex
from mlnb.datasets import linked_blocks, planted_multiplex
from mlnb.methods.detect.algorithm.consensus import steps
from tests.helpers import node_sets
from tests.io.archive.saved_cases import FIXTURES

consensus = partial(mlnb.detect, method="consensus")
HARD = {
    "small and dense": ({"nodes": 40, "groups": 2, "degree": 22, "layers": 2, "mixing": 0.35}, 0.8),
    "noise layers": ({"layers": 1, "noise_layers": 3, "degree": 8}, 0.95),
    "two large camps": ({"nodes": 1000, "groups": 2, "degree": 4, "mixing": 0.1}, 0.95),
    "many small groups": ({"nodes": 1500, "groups": 150, "degree": 4, "mixing": 0.3}, 0.98),
}


@pytest.mark.parametrize("seed", [10, 11])
@pytest.mark.parametrize("case", HARD)
def test_it_holds_where_single_methods_fail(case, seed):
    options, least = HARD[case]
    net = planted_multiplex(**options, seed=seed)
    assert consensus(net).scores("group")["nmi"] > least
    if case == "small and dense":
        assert len(mlnb.multilayer_infomap(net)) == 1


def test_aucs(aucs):
    assert np.mean([consensus(aucs, seed=seed).scores("group")["nmi"] for seed in range(5)]) >= 0.87


def test_noise_is_named_and_a_network_of_nothing_else_is_doubted():
    result = consensus(planted_multiplex(layers=2, noise_layers=1))
    assert result.notes == ["Given little weight, for not fitting the communities: 'noise 1'."]
    assert "16 times on 3 layers" in result._repr_html_()
    noise = consensus(planted_multiplex(300, layers=0, noise_layers=3))
    assert noise.scores()["confidence"] < 0.5 < 0.95 < result.scores()["confidence"]
    assert "chance" in noise.notes[-1] or "disagree" in noise.notes[-1]


def test_links_between_types_are_used():
    net = linked_blocks(p_in=0.5, p_out=0.1, bicliques=40, aligned=True)
    alone, together = (consensus(net, layers).layer_scores("group").loc["X", "nmi"] for layers in (["X"], None))
    assert together > max(alone + 0.2, 0.9)
    only_links = consensus(mlnb.datasets.planted_topics())
    assert only_links.scores("group")["nmi"] > 0.9
    assert "1 link set" in only_links.account
    assert only_links.plot().get_suptitle()
    assert only_links.show(0).html


def test_wrong_nodes_have_lower_confidence():
    net = planted_multiplex(mixing=0.6)
    table = consensus(net).confidence.join(net.nodes(), on="node")
    is_right = table["group"] == table.groupby("community")["group"].transform(lambda x: x.mode()[0])
    assert 10 < (~is_right).sum() < 150
    assert table["confidence"][~is_right].mean() < table["confidence"][is_right].mean() - 0.1


def test_confidence_by_hand():
    graph = Multiplex([nx.to_scipy_sparse_array(nx.path_graph(3), format="csr")])
    found = steps.confidences(graph, np.array([2.0, 1]), np.array([0.75, 0.5]), np.array([0, 0, 1]))
    assert found.tolist() == [0.75, 1.5 / 2.5, 0]


def test_units_have_no_effect_and_large_groups_are_not_written_out(aucs, monkeypatch):
    scaled = aucs.copy().add_layer("work", aucs.edges("work").assign(weight=1024), node_type="person", replace=True)
    assert node_sets(consensus(scaled)) == node_sets(consensus(aucs))
    monkeypatch.setattr(mlnb.limits, "edges", 100)
    groups = [range(0, 400), range(400, 700), range(700, 705)]
    net = mlnb.MultilayerNetwork().add_nodes("node", range(705))
    result = consensus(net.add_group_layer("g", by={n: i for i, group in enumerate(groups) for n in group}))
    assert node_sets(result) == list(map(set, groups))
    assert "joined to 20 at random" in result.notes[0]


def test_a_small_component_does_not_let_the_large_one_collapse():
    edges = [*nx.planted_partition_graph(3, 20, 0.4, 0.15, seed=1).edges, *nx.complete_graph(range(100, 104)).edges]
    assert consensus(mlnb.MultilayerNetwork().add_layer("a", edges)).summary()["size"].max() < 40


def test_it_gives_the_answer_of_the_first_release(aucs):
    result = consensus(aucs, seed=1)
    labels = "".join(map(str, result.confidence["community"]))
    assert labels == "1052151101241411224405430302325223100103520241035342030031455"
    assert result.scores()["confidence"] == pytest.approx(0.856363)


def test_the_code_of_a_result_saved_in_format_1_names_the_method():
    saved = mlnb.load(FIXTURES / "format_1/detect.mlnb")
    assert (
        saved.code() == consensus(saved.network).code() == "mlnb.detect(net, layers=None, seed=0, method='consensus')"
    )


def test_it_refuses_the_options_that_it_would_ignore(aucs):
    for option in [{"k": 3}, {"text": "role"}, {"attributes": ["role"]}, {"encoder": "bert"}, {"features": np.eye(61)}]:
        with pytest.raises(mlnb.InputError, match=f"takes no {next(iter(option))}"):
            consensus(aucs, **option)
