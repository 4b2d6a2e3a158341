import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

import mlnb
from mlnb.measures.overlap import layer_overlap
from tests.helpers import HOSTILE, edges_of, hostile_network, random_multiplex

labelings = st.lists(st.lists(st.integers(0, 3), min_size=17, max_size=17), min_size=2, max_size=4)


@given(labelings)
def test_agreement_and_disagreement_by_their_definitions(labels):
    # Each network lists its nodes in another order.
    nets = [random_multiplex(0, shuffle=number) for number in range(len(labels))]
    table = mlnb.compare([mlnb.given_communities(net, dict(enumerate(x))) for net, x in zip(nets, labels, strict=True)])
    for name, score in [("nmi", normalized_mutual_info_score), ("ari", adjusted_rand_score)]:
        np.testing.assert_allclose(table.agreement(name), [[score(a, b) for a in labels] for b in labels], atol=1e-12)
    found = table.disagreements()
    assert found["disagreement"].is_monotonic_decreasing
    for node, value in zip(found["node"], found["disagreement"], strict=True):
        fellows = [{other for other, label in enumerate(x) if label == x[node]} for x in labels]
        assert value == pytest.approx(
            np.mean([1 - len(a & b) / len(a | b) for a, b in itertools.combinations(fellows, 2)])
        )


def test_measures_with_the_truth_and_the_figures(aucs):
    results = {"leaders": mlnb.mux_licod(aucs), "cliques": mlnb.mimetic(aucs, encoder=None, k=3)}
    table = mlnb.compare(results, truth="group")
    assert table.loc["leaders"].dropna().to_dict() == results["leaders"].scores("group").to_dict()
    assert table.agreement()["(truth)"].tolist() == pytest.approx([*table["nmi"], 1])
    assert table.disagreements()["cliques"].isna().sum() == round(61 * (1 - results["cliques"].coverage))
    assert "none" in [text.get_text() for text in table.plot_flows().axes[0].texts]
    assert "53 nodes" in table.plot_flows(["(truth)", "leaders"]).legends[0].get_title().get_text()
    assert table.plot_agreement()._repr_png_()
    assert table.round(2).T.shape == table.shape[::-1]


def test_ribbons_are_as_wide_as_their_flows():
    net = random_multiplex(0, size=9)
    labels = [[0] * 6 + [1] * 4, [0] * 2 + [1] * 8]
    results = [mlnb.given_communities(net, dict(enumerate(own))) for own in labels]
    ribbons = [x.get_paths()[0].vertices for x in mlnb.compare(results).plot_flows().axes[0].collections]
    widths = sorted(np.ptp(points[points[:, 0] == points[:, 0].min(), 1]) for points in ribbons)
    assert np.array(widths) / sum(widths) == pytest.approx([0.2, 0.4, 0.4])


def test_results_about_other_node_types_and_awkward_names():
    net = hostile_network()
    left, right = (mlnb.layer_communities(net, layer) for layer in net.layers)
    table = mlnb.compare({HOSTILE[0]: left, HOSTILE[2]: right})
    assert np.isnan(table.agreement().iloc[0, 1])
    with pytest.raises(mlnb.InputError, match="no node in common"):
        table.disagreements()
    table = mlnb.compare({HOSTILE[2]: left, "name": mlnb.detect(net)})
    assert table.plot_flows()._repr_png_()
    assert table.plot_agreement()._repr_png_()
    assert len(table.disagreements()) == len(HOSTILE)
    for wrong, message in [(left, "several results"), ({}, "no results"), ([{1, 2}], "given_communities")]:
        with pytest.raises(mlnb.InputError, match=message):
            mlnb.compare(wrong)


def test_overlap_between_layers_equals_that_of_their_edge_sets():
    net = random_multiplex(0, layers=2)
    for size in (4, 6):
        net.add_group_layer(f"by {size}", by={node: node // size for node in range(14)})
    edges = [set(pairs) for pairs in edges_of(net).values()]
    np.testing.assert_allclose(
        layer_overlap(net._store, net.layers), [[len(a & b) / len(a | b) for a in edges] for b in edges]
    )


def test_a_result_that_keeps_types_apart_is_compared_type_by_type(tmp_path):
    net = mlnb.datasets.linked_blocks(3, p_in=1, p_out=0, aligned=True)
    table = mlnb.compare([mlnb.detect(net), mlnb.message_passing(net)], truth="group")
    assert table["communities"].tolist() == [3, 6]
    assert table.agreement().min(axis=None) == table["nmi"].min() == 1
    table.to_pickle(tmp_path / "table")
    assert pd.read_pickle(tmp_path / "table").disagreements()["disagreement"].max() == 0
