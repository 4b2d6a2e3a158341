import itertools
from collections import Counter

import igraph
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.stats import entropy

import mlnb
from mlnb.measures import agreement

NET = mlnb.MultilayerNetwork().add_layer("x", [(node, node + 1) for node in range(8)])
LABELS = st.lists(st.integers(0, 3), min_size=9, max_size=9)
COVERS = st.lists(st.sets(st.integers(0, 8), min_size=1), min_size=1, max_size=4)


def scores(found, truth):
    return mlnb.given_communities(NET, found).scores(truth)


@given(LABELS, LABELS, st.sets(st.integers(0, 8), min_size=2))
def test_partition_measures_on_the_labelled_nodes(found, true, labelled):
    result = scores(dict(enumerate(found)), {node: true[node] for node in labelled})
    found, true = ([labels[node] for node in labelled] for labels in (found, true))
    best = max(
        sum(naming[f] == t for f, t in zip(found, true, strict=True)) for naming in itertools.permutations(range(4))
    )
    mixes = [Counter(t for f, t in zip(found, true, strict=True) if f == label) for label in set(found)]
    assert result["accuracy"] == pytest.approx(best / len(true))
    assert result["vi"] == pytest.approx(igraph.compare_communities(found, true, "vi") / np.log(2), abs=1e-9)
    assert result["vi_nats"] == pytest.approx(igraph.compare_communities(found, true, "vi"), abs=1e-9)
    assert result["nmi"] == pytest.approx(igraph.compare_communities(found, true, "nmi"), abs=1e-9)
    assert result["label_entropy"] == pytest.approx(
        sum(m.total() * entropy(list(m.values()), base=2) for m in mixes) / len(true), abs=1e-9
    )
    assert result["omega"] == pytest.approx(result["ari"])
    assert result["truth_coverage"] == len(labelled) / 9


@given(COVERS, COVERS.filter(lambda cover: len(set().union(*cover)) > 1), st.sampled_from([1, 10**6]))
@example([{0}, {0, 1}], [{0}, {1, 2}], 1)
def test_measures_for_overlaps_equal_their_definitions(found, true, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(agreement, "BLOCK_CELLS", block)
        result = scores(found, true)
    labelled = set().union(*true)
    found = [group & labelled for group in found if group & labelled]
    for name, similar in [
        ("f1", lambda a, b: 2 * len(a & b) / (len(a) + len(b))),
        ("jaccard", lambda a, b: len(a & b) / len(a | b)),
    ]:
        table = np.array([[similar(a, b) for b in true] for a in found or [set()]])
        assert result[name] == pytest.approx((table.max(axis=0).mean() + table.max(axis=1).mean()) / 2)
    first, second = (
        [sum({u, v} <= g for g in side) for u, v in itertools.combinations(labelled, 2)] for side in (found, true)
    )
    observed = np.mean(np.equal(first, second))
    expected = sum(first.count(n) * second.count(n) for n in set(first)) / len(first) ** 2
    assert result["omega"] == pytest.approx(1 if expected == 1 else (observed - expected) / (1 - expected))


def test_every_form_of_an_overlapping_truth_scores_alike():
    found, sets = [{0, 1, 2}, {3, 4, 5}], [{0, 1, 2, 3}, {3, 4}]
    by_id = {0: "a", 1: "a", 2: ["a"], 3: ["a", "b"], 4: "b", 5: None}
    for form in [by_id, {"a": [0, 1, 2, 3], "b": {3, 4}}, mlnb.given_communities(NET, sets)]:
        assert scores(found, form).equals(scores(found, sets))


def test_truth_over_several_node_types():
    net = (
        mlnb.MultilayerNetwork()
        .add_layer("a", [(1, 2), (3, 4)], node_type="A")
        .add_layer("b", [(1, 2), (3, 4)], node_type="B")
    )
    result = mlnb.k_communities(net.add_links("A", "B", [(1, 3), (3, 1)]), ["a", "b"])
    assert result.scores({"A": {1: "x", 3: "y"}, "B": {4: "x", 2: "y"}})[["nmi", "truth_coverage"]].tolist() == [1, 0.5]
    with pytest.raises(mlnb.InputError, match="by node type"):
        result.scores({1: "x"})


def test_given_communities_keep_their_labels_and_can_be_made_again(aucs):
    net = aucs
    for groups in ["group", aucs.nodes()["group"]]:
        result = mlnb.given_communities(net, groups)
        assert result.summary().loc[0, "in_common"] == aucs.nodes()["group"].mode()[0]
        assert list(eval(result.code())) == list(result)


def test_every_form_of_whole_number_labels_scores_alike():
    labels = pd.Series([0, 0, 0, 1, 1, 1, 2, 2, 2])
    result = mlnb.given_communities(NET, [range(3), range(3, 6), range(6, 9)])
    lists, spare = labels.map(lambda label: [label]), pd.concat([labels, pd.Series({99: 0})])
    by_label = labels.groupby(labels).groups
    forms = [
        lists,
        lists.to_dict(),
        labels.tolist(),
        labels.to_numpy(),
        spare,
        spare.to_dict(),
        by_label,
        result.to_frame(),
    ]
    for form in [*forms, {"a": range(3), "b": range(3, 6), "c": range(6, 9)}]:
        assert result.scores(form)[["nmi", "omega", "truth_coverage"]].tolist() == [1, 1, 1]
