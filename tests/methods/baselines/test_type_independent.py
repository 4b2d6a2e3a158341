import networkx as nx
import pytest

import mlnb
from mlnb.algorithms import merged_graph as merged
from tests.helpers import merged_graph, random_heterogeneous, typed_sets


@pytest.mark.parametrize("limit", [10**6, 100])
@pytest.mark.parametrize("seed", range(3))
def test_as_good_as_networkx_louvain_whether_or_not_groups_are_contracted(monkeypatch, seed, limit):
    monkeypatch.setattr(merged, "MAX_CLIQUE_EDGES", limit)
    net = random_heterogeneous(seed, size=60)
    net.add_group_layer("a", node_type="A", by={node: min(node // 10, 3) for node in range(57)}, replace=True)
    net.add_group_layer("more", node_type="A", by={node: node // 15 for node in range(60)})
    graph, result = merged_graph(net), mlnb.type_independent(net)
    ours = nx.community.modularity(graph, typed_sets(result))
    assert result.scores()["modularity"] == pytest.approx(ours)
    assert ours > nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=0)) - 0.02
