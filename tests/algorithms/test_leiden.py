import networkx as nx
import numpy as np
import pytest

from mlnb.algorithms.leiden import leiden, louvain
from tests.methods.detect.test_algorithm import adjacency, modularity, rng


@pytest.mark.parametrize("method", [leiden, louvain])
def test_the_karate_club_gets_its_best_modularity(method):
    graph = nx.karate_club_graph()
    best = max(modularity(graph, method(adjacency(graph), rng(seed))) for seed in range(10))
    assert best == pytest.approx(0.4198, abs=1e-4)


def test_no_single_move_improves_on_leiden():
    graph = nx.gnm_random_graph(20, 45, seed=1)
    labels = leiden(adjacency(graph), rng(), iterations=5)
    for node, label in np.ndindex(20, labels.max() + 2):
        assert modularity(graph, np.where(np.arange(20) == node, label, labels)) <= modularity(graph, labels) + 1e-9
