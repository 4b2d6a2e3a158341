"""Labels that the user gives as a truth."""

from itertools import combinations

import pytest

import mlnb

LABELS = [0, 0, 0, 0, 1, 1, 1, 1]


def two_cliques(nodes=()):
    edges = [(7, 0), *combinations(range(4), 2), *combinations(range(4, 8), 2)]
    return mlnb.layer_communities(mlnb.MultilayerNetwork().add_nodes("node", nodes).add_layer("x", edges), "x")


def test_a_list_of_labels_in_an_order_that_the_edges_made_is_warned_of():
    with pytest.warns(mlnb.InputWarning, match=r"follows the order of net.nodes\(\).*dict\(zip"):
        two_cliques().scores(truth=LABELS)
    assert two_cliques().scores(truth=dict(enumerate(LABELS)))["nmi"] == pytest.approx(1)
    assert two_cliques(range(8)).scores(truth=LABELS)["nmi"] == pytest.approx(1)


def test_na_as_a_label_is_pointed_out():
    with pytest.warns(mlnb.InputWarning, match="'NA' counts as a group, of 4 nodes"):
        two_cliques().scores(truth={node: "NA" if label else "red" for node, label in enumerate(LABELS)})
