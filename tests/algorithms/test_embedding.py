import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.cluster import KMeans

from mlnb.algorithms.embedding import neighbours
from mlnb.algorithms.embedding.smoothing import smoothed
from mlnb.algorithms.embedding.sources import gather_sources
from mlnb.algorithms.embedding.vectors import kmeans, truncated_svd
from tests.methods.detect.test_algorithm import adjacency, arguments, from_graph, rng


def test_the_svd_has_numpys_singular_values():
    matrix = rng().standard_normal((200, 80)) * 0.8 ** np.arange(80)
    found = np.linalg.norm(truncated_svd(sparse.csr_array(matrix), 5, rng()), axis=0)
    assert found == pytest.approx(np.linalg.svd(matrix)[1][:5], rel=1e-3)


def test_kmeans_is_scikit_learns():
    points = rng().standard_normal((200, 4), dtype=np.float32)
    assert (kmeans(points, points[:5]) == KMeans(5, init=points[:5], n_init=1, tol=0).fit_predict(points)).all()


def test_neighbours_are_those_of_brute_force():
    points = rng().standard_normal((60, 5), dtype=np.float32)
    similarities, expected = points @ points.T - 1e9 * np.eye(60), np.zeros((60, 60))
    np.put_along_axis(expected, np.argsort(-similarities)[:, :4], 1, axis=1)
    assert (neighbours.neighbour_graph(points, 4).toarray() == expected + expected.T).all()


def test_many_points_get_the_neighbours_that_few_would(monkeypatch):
    points = rng().standard_normal((300, 4), dtype=np.float32)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    expected = neighbours.neighbour_graph(points, 5)
    monkeypatch.setattr(neighbours, "FEW_POINTS", 200)
    assert (neighbours.neighbour_graph(points, 5) != expected).nnz == 0


def test_smoothing_is_the_dense_formula():
    graph, start = nx.karate_club_graph(), rng().standard_normal((34, 3), dtype=np.float32)
    (source,) = gather_sources(*arguments(from_graph(graph))).used
    walk = adjacency(graph).toarray() / adjacency(graph).sum(axis=1)[:, None]
    expected = start
    for _ in range(4):  # 0.5 ** 4 is the first power below a tenth
        expected = 0.5 * start + 0.5 * walk @ expected
    assert smoothed(start, [(source, 1.0)], [0.5])[0] == pytest.approx(expected, abs=1e-5)
