"""The aggregations of the mux-LICOD paper, which use the Jaccard index of open neighbourhoods."""

import networkx as nx
import pytest

import mlnb


def weights(net, scheme):
    graph = mlnb.layer_aggregation(net, scheme=scheme).graph
    return {frozenset((u, v)): weight for u, v, weight in graph.edges(data="weight")}


def test_both_follow_the_jaccard_index_of_networkx(aucs):
    union = nx.compose_all([aucs.to_networkx(name) for name in aucs.layers])
    index = {frozenset((u, v)): value for u, v, value in nx.jaccard_coefficient(union, union.edges) if value}
    assert weights(aucs, "open_similarity") == pytest.approx(index)
    assert weights(aucs, "similar_neighbours") == {edge: 1 for edge, value in index.items() if value >= 0.5}


@pytest.mark.parametrize("scheme", ["open_similarity", "similar_neighbours"])
def test_without_triangles_no_edge_is_left(scheme):
    assert weights(mlnb.MultilayerNetwork().add_layer("path", [(1, 2), (2, 3)]), scheme) == {}
