import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.cluster import KMeans
from sklearn.preprocessing import normalize

import mlnb
from mlnb.methods.baselines import ensemble, spectral
from tests.helpers import node_sets, random_multiplex


def weights_of(graph):
    return {frozenset((u, v)): weight for u, v, weight in graph.edges(data="weight")}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"scheme": "binary"}, [1, 1, 1, 1]),
        ({"scheme": "frequency"}, [3, 0.5, 0.5, 1.5]),
        ({"scheme": "redundancy"}, [2, 1, 1, 1]),
        ({"scheme": "similarity"}, [1, 3 / 4, 3 / 4, 2 / 4]),
        ({"scheme": "linear", "coefficients": {"a": 2, "b": 10}}, [44, 2, 10, 30]),
    ],
)
def test_aggregation_schemes_by_hand(options, expected):
    net = mlnb.MultilayerNetwork().add_layer("b", [(1, 2, 4), (1, 3), (3, 4, 3)]).add_layer("a", [(1, 2, 2), (2, 3)])
    edges = map(frozenset, [(1, 2), (2, 3), (1, 3), (3, 4)])
    assert weights_of(mlnb.layer_aggregation(net, **options).graph) == dict(zip(edges, expected, strict=True))


@given(st.integers(0, 10**4), st.sampled_from([0, 0.5, 1]), st.sampled_from(["all", "adjacent"]))
def test_the_consensus_graph_counts_agreeing_layers(seed, threshold, pairs):
    net = random_multiplex(seed)
    result = mlnb.ensemble_clustering(net, threshold=threshold, pairs=pairs, consensus="components")
    found = [node_sets(mlnb.layer_communities(net, name)) for name in net.layers]
    adjacent = weights_of(mlnb.layer_aggregation(net).graph)
    shares = {
        two: np.mean([any(two <= group for group in groups) for groups in found])
        for two in map(frozenset, itertools.combinations(net.nodes().index, 2))
        if pairs == "all" or two in adjacent
    }
    assert weights_of(result.graph) == pytest.approx({two: x for two, x in shares.items() if x and x >= threshold})
    assert set(map(frozenset, node_sets(result))) == set(map(frozenset, nx.connected_components(result.graph)))


def test_a_large_consensus_keeps_to_adjacent_pairs_and_says_so(aucs, monkeypatch):
    assert mlnb.ensemble_clustering(aucs).params["pairs"] == "all"
    monkeypatch.setattr(ensemble, "AUTO_PAIRS", 10)
    result = mlnb.ensemble_clustering(aucs)
    assert (result.params["pairs"], "adjacent" in result.notes[0]) == ("adjacent", True)


@pytest.mark.parametrize("optimiser", ["mlnb", "leidenalg"])
def test_multiplex_modularity_reaches_the_brute_force_optimum_with_layers_counting_alike(optimiser):
    heavy = [(u, v, 100) for u, v in [(0, 3), (1, 4), (2, 5), (0, 1), (1, 2), (3, 4)]]
    net = mlnb.MultilayerNetwork().add_layer("heavy", heavy)
    for name in "ab":
        net.add_layer(name, nx.disjoint_union(nx.complete_graph(3), nx.complete_graph(3)))
    layers = [net.to_networkx(name) for name in net.layers]

    def quality(groups):
        return sum(nx.community.modularity(layer, groups) for layer in layers)

    labellings = itertools.product(range(3), repeat=6)
    best = max(quality(nx.utils.groups(dict(enumerate(labels))).values()) for labels in labellings)
    assert quality(node_sets(mlnb.multiplex_modularity(net, optimiser=optimiser))) == pytest.approx(best)
    assert len(mlnb.multiplex_modularity(net, resolution=20, optimiser=optimiser)) == 6


@settings(max_examples=15)
@given(st.integers(0, 10**4), st.booleans(), st.sampled_from([0.5, 1, 2]))
def test_no_single_move_raises_mlnbs_own_multiplex_modularity(seed, directed, resolution):
    net = random_multiplex(seed, layers=2, size=10)
    net.add_layer("0", net.edges("0"), directed=directed, replace=True)
    layers, nodes = [net.to_networkx(name) for name in net.layers], net.nodes().index

    def quality(labels):
        return sum(nx.community.modularity(x, nx.utils.groups(labels).values(), resolution=resolution) for x in layers)

    result = mlnb.multiplex_modularity(net, optimiser="mlnb", resolution=resolution)
    found = result.to_frame().set_index("node")["community"].to_dict()
    moved = (found | {node: label} for node in nodes for label in range(len(result) + 1))
    assert max(map(quality, moved)) <= quality(found) + 1e-9


def test_infomap_splits_more_when_the_walk_stays_in_its_layer(aucs):
    assert len(mlnb.multilayer_infomap(aucs, relax_rate=0.01)) != len(mlnb.multilayer_infomap(aucs, relax_rate=1))


@pytest.mark.parametrize("most_dense", [1000, 0])
def test_sc_ml_equals_a_dense_reading_of_its_paper(monkeypatch, most_dense):
    monkeypatch.setattr(spectral, "MAX_DENSE", most_dense)
    net = mlnb.datasets.planted_multiplex(120, groups=4, layers=2, noise_layers=1, degree=12, mixing=0.5)
    modified = 0
    for name in net.layers:
        laplacian = nx.normalized_laplacian_matrix(net.to_networkx(name), range(120)).toarray()
        subspace = np.linalg.eigh(laplacian)[1][:, :4]
        modified = modified + laplacian - 0.5 * subspace @ subspace.T
    labels = KMeans(4, n_init=10, random_state=0).fit_predict(normalize(np.linalg.eigh(modified)[1][:, :4]))
    assert mlnb.sc_ml(net, k=4).scores(dict(enumerate(labels)))["ari"] == 1


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (mlnb.layer_aggregation, {"scheme": "linear"}, "needs coefficients"),
        (mlnb.layer_aggregation, {"scheme": "mean"}, "Unknown scheme"),
        (mlnb.ensemble_clustering, {"threshold": 2}, "threshold"),
        (mlnb.ensemble_clustering, {"consensus": "vote"}, "Unknown detector 'vote'"),
        (mlnb.multiplex_modularity, {"resolution": -1}, "resolution"),
        (mlnb.multilayer_infomap, {"relax_rate": 15}, "relax_rate"),
        (mlnb.sc_ml, {"k": 62}, "only 61 nodes"),
    ],
)
def test_bad_options(aucs, function, options, message):
    with pytest.raises(mlnb.InputError, match=message):
        function(aucs, **options)
