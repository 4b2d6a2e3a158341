import itertools
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from tests.helpers import CYCLE, flattened, node_sets, random_multiplex

SEEDS = st.integers(0, 10**4)


@settings(max_examples=30)
@given(SEEDS, st.booleans())
def test_community_scores_equal_networkx(seed, overlapping):
    net, rng = random_multiplex(seed, layers=2), random.Random(seed)
    net.add_group_layer("g", by={node: node % 4 for node in range(10)})
    groups = (
        [{0, 1, *rng.sample(range(17), 6)} for _ in range(3)] if overlapping else [set(range(7)), set(range(7, 15))]
    )
    result = mlnb.given_communities(net, groups)
    graphs = {name: net.to_networkx(name) for name in net.layers}
    for layer, graph in [*graphs.items(), (None, flattened(net, dict.fromkeys(net.layers, 1)))]:
        for group, row in zip(groups, result.community_scores(layer).itertuples(), strict=True):
            inside, cut, volume = graph.subgraph(group), nx.cut_size(graph, group), nx.volume(graph, group)
            assert row.conductance == pytest.approx(cut / volume if volume else np.nan, nan_ok=True)
            assert row.cut_ratio == pytest.approx(cut / len(group) / (17 - len(group)))
            assert row.density == pytest.approx(nx.density(inside))
            assert row.triangle_participation == pytest.approx(np.mean([n > 0 for n in nx.triangles(inside).values()]))


def test_redundancy_by_hand():
    net = (
        mlnb.MultilayerNetwork()
        .add_layer("a", [(1, 2), (2, 3), (4, 5), (3, 4)])
        .add_layer("b", [(1, 2), (4, 5), (3, 4)])
    )
    result = mlnb.given_communities(net.add_layer("c", [(1, 2), (1, 3)]), [{1, 2, 3}, {4, 5}])
    assert result.community_scores()["redundancy"].tolist() == pytest.approx([3 / (3 * 3), 2 / (3 * 1)])
    assert result.scores()["redundancy"] == pytest.approx(0.5)


@settings(max_examples=20)
@given(SEEDS)
def test_modularities_equal_networkx_and_the_supra_matrix(seed):
    net = random_multiplex(seed)
    result = mlnb.layer_aggregation(net)
    groups, scores, by_layer = node_sets(result), result.scores(), result.layer_scores()["modularity"]
    union = flattened(net, dict.fromkeys(net.layers, 1))
    for name in net.layers:
        assert by_layer[name] == pytest.approx(nx.community.modularity(net.to_networkx(name), groups))
    assert by_layer["(union)"] == pytest.approx(nx.community.modularity(union, groups, weight=None))
    assert scores["modularity"] == pytest.approx(nx.community.modularity(union, groups))

    labels = result.to_frame().set_index("node").loc[net.nodes().index, "community"].to_numpy()
    same, gained, total = np.equal.outer(labels, labels), 0, 0
    for one, other in itertools.product(net.layers, repeat=2):
        block = net.to_scipy(one).toarray() if one == other else np.eye(17)
        expected = np.outer(block.sum(0), block.sum(0)) / block.sum() if one == other else 0
        gained, total = gained + ((block - expected) * same).sum(), total + block.sum()
    assert scores["multislice_modularity"] == pytest.approx(gained / total)


def test_a_heterogeneous_result_is_scored_layer_by_layer(films):
    result = mlnb.k_communities(films, CYCLE)
    table = result.layer_scores()
    assert table.loc["films", ["conductance", "density", "triangle_participation"]].tolist() == [0, 1, 1]
    assert result.scores()["density"] == pytest.approx(table["density"].mean())
    assert "redundancy" not in result.scores()
    with pytest.raises(mlnb.InputError, match="one node type"):
        result.community_scores()
