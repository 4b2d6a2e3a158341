"""The algorithm of `detect`: its parts against independent references, and the whole on planted and odd networks."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.metrics import normalized_mutual_info_score as reference_nmi

import mlnb
from mlnb.algorithms.embedding.content import Content
from mlnb.algorithms.embedding.sources import default_node_type
from mlnb.core.errors import InputError
from mlnb.core.layers import GroupLayer
from mlnb.core.progress import listening
from mlnb.datasets import planted_multiplex
from mlnb.methods.detect.algorithm.hierarchy import build_hierarchy
from mlnb.methods.detect.algorithm.multiscale import embed, find_communities
from mlnb.methods.detect.algorithm.solution import confidence, cut
from mlnb.methods.detect.algorithm.validation import entry_folds, predict_edges, predict_links
from mlnb.model.base import store_of


def rng(seed=0):
    return np.random.default_rng(seed)


def arguments(net, contents=(), node_type=None):
    store = store_of(net)
    node_type = node_type or default_node_type(store, net.layers, contents)
    return store, net.layers, list(store.links), node_type, list(contents)


def solve(net, contents=(), node_type=None, k=None, seed=0):
    return find_communities(*arguments(net, contents, node_type), k=k, seed=seed)


def from_graph(graph):
    return mlnb.MultilayerNetwork().add_nodes("node", list(graph)).add_layer("ties", list(graph.edges))


def adjacency(graph):
    return nx.to_scipy_sparse_array(graph, weight=None, dtype=float)


def modularity(graph, labels):
    return nx.community.modularity(graph, [np.flatnonzero(labels == c) for c in set(labels)], weight=None)


def planted_links(groups, per_row, per_group, mixing, seed=0):
    """For each row, some columns: mostly from those of the row's group."""
    draw, rows = rng(seed), np.repeat(np.arange(len(groups)), per_row)
    owners = np.where(draw.random(len(rows)) < mixing, draw.integers(groups.max() + 1, size=len(rows)), groups[rows])
    return np.unique(np.column_stack([rows, owners * per_group + draw.integers(per_group, size=len(rows))]), axis=0)


def bags(groups, mixing, name="words"):
    rows, columns = planted_links(groups, 15, 40, mixing, seed=1).T
    return Content(name, "node", sparse.csr_array((np.ones(len(rows)), (rows, columns))), "vectors")


def papers(mixing=0.1):
    groups = np.arange(300) % 3
    net = mlnb.MultilayerNetwork().add_nodes("paper", range(300))
    net.add_links("paper", "author", planted_links(groups, 3, 40, mixing))
    return net.add_links("paper", "venue", planted_links(groups, 1, 2, mixing, seed=1)), groups


def check_solution(solution, net):
    before = None
    for k in range(1, solution.max_communities + 1):
        by_type = cut(solution, k)
        assert set(by_type[solution.node_type]) - {-1} == set(range(k))
        assert {kind: len(labels) for kind, labels in by_type.items()} == {t: len(net.nodes(t)) for t in net.node_types}
        labels = np.concatenate(list(by_type.values()))
        assert before is None or len(set(zip(labels, before, strict=True))) == len(set(labels))  # the levels nest
        before = labels
    assert solution.chosen in solution.levels
    assert solution.levels == sorted(set(solution.levels))
    assert solution.levels[-1] == solution.max_communities
    assert all(((values >= 0) & (values <= 1)).all() for values in confidence(solution).values())
    assert max(solution.weights.values()) == 1
    assert min(solution.weights.values()) >= 0
    assert 0 <= solution.agreement <= 1


def test_merges_are_those_of_brute_force_average_linkage():
    dense = np.triu(rng().random((12, 12)), 1)
    dense += dense.T
    hierarchy = build_hierarchy(sparse.csr_array(dense), np.arange(12), 1, rng())
    groups = [[node] for node in range(12)]
    while len(groups) > 1:
        a, b = max(
            combinations(groups, 2), key=lambda p: dense[np.ix_(*p)].sum() / dense[p[0]].sum() / dense[p[1]].sum()
        )
        groups = [group for group in groups if group not in (a, b)] + [a + b]
        labels = hierarchy.groups(len(groups))[hierarchy.finest]
        assert all(len(set(labels[group])) == 1 for group in groups)


def test_with_all_edges_hidden_the_prediction_is_modularity():
    graph, labels = nx.karate_club_graph(), np.arange(34) // 9
    found = predict_edges(adjacency(graph), adjacency(graph).sum(axis=1), labels)
    assert found.modularity == pytest.approx(modularity(graph, labels))


def test_the_chance_of_links_is_the_mean_over_all_pairings():
    hidden, kept, labels = (rng(1).random((12, 5)) < 0.3) * 1.0, rng(2).random((12, 5)), np.arange(12) % 3
    shares = kept.T @ np.eye(3)[labels] / kept.sum(axis=0)[:, None]
    rows, columns = np.nonzero(hidden)
    found = predict_links(sparse.csr_array(hidden), sparse.csr_array(kept), labels)
    assert found.inside == pytest.approx(shares[columns, labels[rows]].sum())
    assert found.by_chance == pytest.approx(shares[np.ix_(columns, labels[rows])].mean() * len(rows))


def test_folds_are_even_and_hide_both_directions_of_an_edge():
    matrix = adjacency(nx.complete_graph(100))
    matrix.data = entry_folds(matrix, 7, is_symmetric=True) + 1
    assert (matrix != matrix.T).nnz == 0
    assert np.bincount(matrix.data)[1:] == pytest.approx(990, rel=0.15)


@pytest.mark.parametrize(
    "options",
    [
        {"layers": 1, "noise_layers": 3, "degree": 8},
        {"nodes": 600, "groups": 60, "degree": 4, "mixing": 0.3},
        {"nodes": 1000, "groups": 2, "degree": 4, "layers": 2, "mixing": 0.05},
        {"nodes": 15_000, "groups": 5},
    ],
)
def test_planted_groups_are_found(options):
    net = planted_multiplex(**options)
    solution, truth = solve(net), net.nodes()["group"]
    assert solution.chosen == truth.nunique()
    assert reference_nmi(truth, cut(solution)["node"]) > 0.93
    assert solution.is_significant
    assert all((weight < 0.1) == name.startswith("noise") for name, weight in solution.weights.items())


@pytest.mark.parametrize("seed", range(2))
def test_random_networks_are_not_significant(seed):
    degrees = 2 * (1 + rng(seed).zipf(2.3, 400).clip(max=20))
    skewed = nx.Graph(nx.configuration_model(degrees.tolist(), seed=seed))
    skewed.remove_edges_from(list(nx.selfloop_edges(skewed)))
    nets = [from_graph(nx.gnm_random_graph(400, 1000, seed=seed)), from_graph(skewed), papers(mixing=1)[0]]
    assert not any(solve(net, seed=seed).is_significant for net in nets)


def test_other_types_and_hubs_join_their_papers():
    net, groups = papers()
    solution = solve(net)
    labels = cut(solution)
    assert solution.node_type == "paper"
    assert set(solution.weights) == {"author – paper links", "paper – venue links"}
    truth = np.concatenate([groups, net.nodes("author").index // 40, net.nodes("venue").index // 2])
    assert reference_nmi(truth, np.concatenate([labels[kind] for kind in ("paper", "author", "venue")])) > 0.85
    check_solution(solution, net)


def test_a_type_two_links_away_is_heard_and_placed():
    groups = np.arange(300) % 3
    net = mlnb.MultilayerNetwork().add_links("paper", "author", [(at, at) for at in range(300)])
    net.add_links("author", "school", planted_links(groups, 3, 10, 0.05)).add_nodes("unlinked", ["x"])
    labels = cut(solve(net, node_type="paper", k=3))
    assert reference_nmi(groups, labels["paper"]) > 0.85
    assert labels["school"].min() == 0
    assert labels["unlinked"].tolist() == [-1]


def test_telling_words_outweigh_random_ties_and_the_reverse():
    net = planted_multiplex(300, groups=3, layers=0, noise_layers=1)
    groups = net.nodes()["group"].to_numpy()
    solution = solve(net, [bags(groups, 0.3)])
    assert reference_nmi(groups, cut(solution)["node"]) > 0.9
    assert solution.weights["noise 1"] < 0.3
    solution = solve(planted_multiplex(300, groups=3), [bags(groups, 1)])
    assert reference_nmi(groups, cut(solution)["node"]) > 0.9
    assert solution.weights["words"] < 0.3


@pytest.mark.parametrize("kind", ["words", "dense", "categories", "numbers"])
def test_a_node_without_ties_is_placed_by_its_content(kind):
    net = planted_multiplex(300, groups=3)
    groups = np.append(net.nodes()["group"], [0, 1, 2])
    content = {
        "words": bags(groups, 0.1),
        "dense": Content(
            "x", "node", rng().normal(size=(3, 20))[groups] + rng(1).normal(size=(303, 20)) / 2, "vectors"
        ),
        "categories": Content("x", "node", np.eye(3)[groups], "categories"),
        "numbers": Content("x", "node", groups[:, None] * 10.0, "numbers"),
    }[kind]
    solution = solve(net.add_nodes("node", [300, 301, 302]), [content])
    assert reference_nmi(groups, cut(solution)["node"]) == pytest.approx(1, abs=0.03)
    assert (cut(solution)["node"][300:] == [np.median(cut(solution)["node"][groups == g]) for g in range(3)]).all()


def test_tiny_components_are_strays():
    graph = nx.disjoint_union_all([nx.connected_caveman_graph(5, 12), *[nx.path_graph(2)] * 20, nx.empty_graph(5)])
    solution = solve(from_graph(graph))
    assert solution.chosen == 5
    assert ((cut(solution)["node"] == -1) == (np.arange(105) >= 60)).all()


def test_the_order_of_rows_and_the_unit_of_weights_have_no_effect():
    edges = [(u, v, 1 + (u * v) % 5) for u, v in nx.gnm_random_graph(80, 240, seed=0).edges]
    links = planted_links(np.arange(80) % 2, 2, 10, 0.3)
    for with_links in (False, True):
        answers = []
        for step, unit in ((1, 1), (-1, 0.37)):
            net = mlnb.MultilayerNetwork().add_layer("ties", [(u, v, w * unit) for u, v, w in edges[::step]])
            solution = solve(net.add_links("node", "tag", links[::step]) if with_links else net, node_type="node")
            labels = cut(solution, solution.max_communities)
            answers.append({t: dict(zip(net.nodes(t).index, labels[t], strict=True)) for t in net.node_types})
        assert answers[0] == answers[1]


def test_groups_are_never_written_out(monkeypatch):
    monkeypatch.setattr(GroupLayer, "adjacency", None)
    net = planted_multiplex(200, groups=4).add_group_layer("same", node_type="node", by="group")
    assert reference_nmi(net.nodes()["group"], cut(solve(net))["node"]) == pytest.approx(1)


@pytest.mark.parametrize(("sample", "expected"), [("films", "film"), ("papers", "paper"), ("aucs", "person")])
def test_the_default_node_type(sample, expected):
    assert arguments(mlnb.datasets.load(sample))[3] == expected


def test_embed_gives_unit_vectors_and_zeros_for_unknown_nodes():
    net, groups = papers()
    vectors = embed(*arguments(net.add_nodes("paper", [300])), dimensions=8, seed=0)
    assert np.linalg.norm(vectors["paper"], axis=1) == pytest.approx([1] * 300 + [0], abs=1e-5)
    assert vectors["venue"].shape == (6, 8)
    assert reference_nmi(groups, KMeans(3, n_init=5, random_state=0).fit_predict(vectors["paper"][:300])) > 0.85


def test_a_listener_can_cancel():
    def cancel(activity, done):
        if done > 0.5:
            raise KeyboardInterrupt

    with listening(cancel), pytest.raises(KeyboardInterrupt):
        solve(planted_multiplex(100, groups=2))


@pytest.mark.parametrize(
    "graph", [nx.path_graph(2), nx.star_graph(30), nx.complete_graph(25), nx.caveman_graph(40, 3), nx.path_graph(50)]
)
@pytest.mark.parametrize("k", [None, 2])
def test_plain_shapes(graph, k):
    solution = solve(net := from_graph(graph), k=k)
    check_solution(solution, net)
    assert k in (None, solution.chosen)


def test_a_large_star_is_cut_into_few_pieces():
    solution = solve(from_graph(nx.star_graph(2000)), k=3)
    assert cut(solution)["node"].max() == 2
    assert solution.max_communities <= 16


def test_identical_texts_are_one_community():
    net = mlnb.MultilayerNetwork().add_nodes("node", range(200))
    content = Content("text", "node", sparse.csr_array(np.full((200, 4), 0.5)), "words")
    assert solve(net, [content]).chosen == 1
    assert cut(solve(net, [content], k=7))["node"].max() == 6


def test_impossible_requests_are_refused():
    with pytest.raises(InputError, match="cannot be 3 communities"):
        solve(from_graph(nx.path_graph(2)), k=3)
    with pytest.raises(InputError, match="No ties or content"):
        solve(mlnb.MultilayerNetwork().add_nodes("node", [1, 2]))


@given(st.data())
@settings(deadline=None, derandomize=True, max_examples=150)
def test_any_small_network_gets_a_valid_answer(data):
    size, draw = data.draw(st.integers(1, 9)), rng(data.draw(st.integers(0, 999)))
    pairs = st.lists(st.tuples(st.integers(0, size - 1), st.integers(0, size - 1)), max_size=12, unique=True)
    net, contents = mlnb.MultilayerNetwork(), []
    for kind in "abc":
        net.add_nodes(kind, range(size))
    for name in data.draw(st.sets(st.sampled_from(["a1", "a2", "b1"]))):
        net.add_layer(name, sorted({(u, v) for u, v in data.draw(pairs) if u < v}), node_type=name[0])
    for left, right in data.draw(st.sets(st.sampled_from(["ab", "bc", "ac"]))):
        net.add_links(left, right, data.draw(pairs))
    for kind in data.draw(st.sets(st.sampled_from(["words", "vectors", "categories", "numbers"]))):
        matrix = draw.random((size, 1 if kind == "numbers" else 6))
        matrix *= draw.random(matrix.shape) < data.draw(st.sampled_from([0, 0.3, 1]))
        contents.append(Content(kind, data.draw(st.sampled_from("ab")), matrix, kind))
    k = data.draw(st.none() | st.integers(1, size))
    assert all(np.isfinite(v).all() for v in embed(*arguments(net, contents, "a"), dimensions=3, seed=0).values())
    try:
        solution = solve(net, contents, "a", k)
    except InputError as error:
        if "No ties or content" not in str(error):
            raise
    else:
        check_solution(solution, net)
        assert k in (None, solution.chosen)
