import itertools
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from sklearn.cluster import AffinityPropagation
from sklearn.datasets import make_blobs
from sklearn.metrics import pairwise_distances

import mlnb
from mlnb import InputError, message_passing
from mlnb.datasets import linked_blocks
from mlnb.methods.message_passing import method
from mlnb.methods.message_passing.algorithm import factor_graph
from tests.helpers import node_sets, random_heterogeneous

FAINT = {"p_in": 0.5, "p_out": 0.1, "bicliques": 40, "aligned": True}


def exemplar_of(result):
    return {(row.node_type, row.node): (row.node_type, row.exemplar) for row in result.assignments.itertuples()}


@pytest.mark.parametrize("seed", range(6))
def test_without_a_penalty_it_is_scikit_learns_affinity_propagation(seed):
    matrix = -pairwise_distances(make_blobs(120, centers=6, random_state=seed)[0], metric="sqeuclidean")
    options = {"damping": 0.9, "preference": float(np.median(matrix))}
    peer = AffinityPropagation(
        affinity="precomputed", convergence_iter=50, max_iter=1000, random_state=0, **options
    ).fit(matrix)
    net = mlnb.MultilayerNetwork().add_nodes("node", [f"n{i}" for i in range(120)]).add_layer("x", [])
    result = message_passing(net, penalty=0, similarity=matrix, candidates=None, **options)
    assert result.assignments["exemplar"].tolist() == [f"n{i}" for i in peer.cluster_centers_indices_[peer.labels_]]


@pytest.mark.parametrize("penalty", [0, 1.3, 10])
def test_sparse_agrees_with_dense(penalty):
    net = linked_blocks(20, 20, p_in=0.5, p_out=0.005, bicliques=40, aligned=True)
    assert (
        message_passing(net, penalty=penalty, candidates=30).scores(
            message_passing(net, penalty=penalty, candidates=None)
        )["ari"]
        >= 0.95
    )


def test_links_help_where_the_layers_are_faint():
    runs = [message_passing(linked_blocks(**FAINT, seed=seed), penalty=10) for seed in range(5)]
    tied, alone = (np.mean([run.with_penalty(m).scores("group")["accuracy"] for run in runs]) for m in (10, 0))
    assert all(run.converged for run in runs)
    assert tied > 0.9 > alone + 0.25


@settings(max_examples=30)
@given(
    st.integers(0, 10**4), st.sampled_from([0, 1.3, 20]), st.sampled_from([2, 30, None]), st.sampled_from([1, 7, 1000])
)
def test_any_run_on_three_layers_is_consistent_and_reports_its_true_objective(seed, penalty, candidates, most):
    net = random_heterogeneous(seed, size=9)
    net.add_links("A", "B", itertools.product([0, 5], [1, 8])).add_links("C", "B", itertools.product([2, 3, 7], [0, 4]))
    result = message_passing(net, penalty=penalty, similarity="hops", candidates=candidates, max_iterations=most)
    chosen = exemplar_of(result)
    assert all(chosen[exemplar] == exemplar for exemplar in chosen.values())
    assert (result.converged, any("Not converged" in note for note in result.notes)) == (most == 1000, most < 1000)
    for number, row in result.exemplars.iterrows():
        assert result[number][row["node_type"]] == {
            node for (_, node), x in chosen.items() if x == (row["node_type"], row["node"])
        }

    graphs, objective = {name.upper(): net.to_networkx(name) for name in net.layers}, 0
    for (kind, node), (_, exemplar) in chosen.items():
        own = result.params["preference"][kind.lower()]
        objective += own if node == exemplar else -nx.shortest_path_length(graphs[kind], node, exemplar)
    assert len(result.bicliques) >= 2
    for sides, state in result.bicliques.itertuples(index=False):
        agreed = all(len({chosen[kind, node] for node in ids}) == 1 for kind, ids in sides.items())
        connected = all(nx.has_path(graphs[kind], ids[0], node) for kind, ids in sides.items() for node in ids)
        assert state == ("satisfied" if agreed else "broken" if connected else "inert")
        objective -= penalty * (not agreed)
    assert result.objective == pytest.approx(objective)
    assert result.objective >= result.history["objective"].iloc[-1] - 1e-6
    assert result.biclique_counts.sum() == len(result.bicliques)


def two_triangles():
    net = mlnb.MultilayerNetwork().add_layer("a", nx.barbell_graph(3, 0), node_type="A")
    return net.add_layer("b", [("p", "q"), ("r", "s")], node_type="B").add_links(
        "A", "B", itertools.product([2, 3, 4], "pq")
    )


@pytest.mark.parametrize("penalty", [0, 0.2, 3])
def test_a_toy_reaches_the_brute_force_optimum(penalty):
    graph = nx.barbell_graph(3, 0)
    hops = nx.floyd_warshall_numpy(graph) + 2.5 * np.eye(6)
    valid = (x for x in itertools.product(range(6), repeat=6) if all(x[k] == k for k in x))
    best = max(-hops[range(6), x].sum() - penalty * (len(set(x[2:5])) > 1) for x in valid) - 2 * 3.5
    assert message_passing(
        two_triangles(), penalty=penalty, similarity="hops", preference=-2.5
    ).objective == pytest.approx(best)


def test_moved_nodes_and_their_messages():
    result = message_passing(two_triangles(), penalty=3, preference=-2)
    assert result.assignments.query("moved")["node"].tolist() == [2]
    heard = result.messages(2, "A")
    assert (heard.index[0], heard["broadcast"].idxmax()) == (3, 3)
    assert heard["similarity"].idxmax() in (0, 1)
    assert not result.messages(2, "A", iteration=0)[["responsibility", "broadcast"]].any(axis=None)


def test_own_bicliques_replace_the_links():
    net = two_triangles()
    for own in ([{"B": ["p", "q"], "A": {1, 2, 3}}], [([1, 2, 3], ["q", "p"])]):
        result = message_passing(net, penalty=3, preference=-2, bicliques=own)
        assert result.bicliques.to_dict("records") == [
            {"members": {"A": [1, 2, 3], "B": ["p", "q"]}, "state": "satisfied"}
        ]
    assert "no effect" in message_passing(net, bicliques=[]).notes[0]


def test_too_many_bicliques_are_cut_off_with_a_warning():
    with pytest.warns(mlnb.InputWarning, match="over 5 maximal bicliques"):
        result = message_passing(linked_blocks(**FAINT), max_bicliques=5)
    assert (len(result.bicliques), "cut off" in result.notes[0]) == (5, True)


def test_weights_decide_where_hops_cannot():
    graph = nx.complete_graph(12)
    nx.set_edge_attributes(graph, {(u, v): 9 if u % 3 == v % 3 else 1 for u, v in graph.edges}, "weight")
    result = message_passing(mlnb.MultilayerNetwork().add_layer("x", graph))
    assert node_sets(result) == [set(range(start, 12, 3)) for start in range(3)]


def test_layers_over_one_type_are_added_up_and_isolated_nodes_stand_alone():
    net = (
        mlnb.MultilayerNetwork()
        .add_layer("a", [(1, 2), (4, 5)])
        .add_layer("b", [(2, 3), (5, 6)])
        .add_nodes("node", [7])
    )
    result = message_passing(net, preference=-2)
    assert (node_sets(result), result.exemplars["node"].tolist()) == ([{1, 2, 3}, {4, 5, 6}, {7}], [2, 5, 7])


def test_own_similarities_as_arrays_tables_and_sparse_matrices():
    ids, matrix = list("dbca"), np.array([[0, -1, -9, -9], [-2, 0, -9, -9], [-9, -9, 0, -2], [-9, -9, -1, 0]])
    net = mlnb.MultilayerNetwork().add_nodes("node", ids).add_layer("x", [])
    table, near = pd.DataFrame(matrix, ids, ids).sort_index().iloc[:, ::-1], np.where(matrix > -9, matrix, -np.inf)
    for form in [matrix, matrix.tolist(), table, near, sparse.csr_array(matrix * (matrix > -9)), {"x": matrix}]:
        result = message_passing(net, similarity=form, preference=-4)
        assert result.assignments["exemplar"].tolist() == list("bbcc")
    assert "similarity={'x': your_matrix}" in result.code()


def test_moving_m_reuses_similarities_and_bicliques(monkeypatch):
    net = linked_blocks(**FAINT)
    first = message_passing(net)
    for name in ("FactorGraph", "GraphSimilarity", "found_bicliques"):
        monkeypatch.setattr(method, name, None)
    second = message_passing(net, penalty=10, damping=0.8, preference=-3)
    assert second.biclique_counts["satisfied"] > first.biclique_counts["satisfied"]


def test_row_order_has_no_effect_and_code_runs_it_again():
    def build(shuffle):
        found = random_heterogeneous(2, size=30, ids=lambda n: n if n % 2 else str(n), shuffle=shuffle)
        return found.add_links("A", "B", itertools.product([1, "2", 9], [3, "4"]))

    net = build(None)
    result = message_passing(net, penalty=2, seed=3)
    for again in [
        message_passing(build(1), list("cba"), penalty=2, seed=3),
        eval(result.code()),
        pickle.loads(pickle.dumps(result)),
    ]:
        assert exemplar_of(again) == exemplar_of(result)
        pd.testing.assert_frame_equal(again.to_frame(), result.to_frame())


def test_scores_are_means_over_the_types():
    net = linked_blocks(**FAINT)
    result = message_passing(net, penalty=3)
    by_layer, scores = result.layer_scores("group"), result.scores("group")
    groups = [community["x"] for community in result if community["x"]]
    assert by_layer.loc["X", "modularity"] == pytest.approx(nx.community.modularity(net.to_networkx("X"), groups))
    assert by_layer.loc["X", "accuracy"] == mlnb.given_communities(net, groups, ["X"]).scores("group")["accuracy"]
    assert scores[["modularity", "accuracy"]].tolist() == pytest.approx(
        by_layer[["modularity", "accuracy"]].mean().tolist()
    )
    assert result.by_penalty([0, 3], "group").loc[3, "accuracy"] == scores["accuracy"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"penalty": -1}, "penalty must be"),
        ({"damping": 1}, "damping must be"),
        ({"preference": "median"}, "preference, unless 'auto'"),
        ({"preference": {"A": -1}}, "Did you mean 'a'"),
        ({"similarity": "hop"}, "Did you mean 'hops'"),
        ({"similarity": np.zeros((6, 6))}, "by layer"),
        ({"similarity": {"a": np.zeros((2, 2))}}, "there are 6 nodes"),
        ({"similarity": {"a": np.full((6, 6), np.nan)}}, "missing or infinite"),
        ({"candidates": 0}, "candidates"),
        ({"bicliques": [{"A": [1, 2]}]}, "Biclique 0 must give"),
        ({"bicliques": [([1, 9], ["p"])]}, "no node 9"),
        ({"bicliques": [([], ["p"])]}, "no node of type 'A'"),
        ({"layers": ["c"]}, "Unknown layer 'c'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        message_passing(two_triangles(), **options)


def test_too_large_a_dense_run_and_no_edges_are_refused(monkeypatch):
    monkeypatch.setattr(factor_graph, "MAX_ENTRIES", 30)
    with pytest.raises(InputError, match="36 pairs"):
        message_passing(two_triangles(), candidates=None)
    with pytest.raises(InputError, match="no edges in 'x'"):
        message_passing(mlnb.MultilayerNetwork().add_nodes("node", [1]).add_layer("x", []))


@pytest.mark.parametrize("preference", ["auto", -30])
def test_candidates_widen_for_large_groups(preference):
    net = linked_blocks(3, 80, p_in=0.5, p_out=0.02, bicliques=0)
    auto, dense, narrow = (message_passing(net, preference=preference, candidates=c) for c in ("auto", None, 30))
    assert auto.scores(dense)["ari"] >= 0.95 > narrow.scores(dense)["ari"]
    assert any("Raise candidates" in note for note in narrow.notes)
    assert message_passing(linked_blocks(**FAINT)).params["candidates"] == 30


@pytest.mark.parametrize("similarity", ["hops", "jaccard"])
@pytest.mark.parametrize("size", [3, 10, 60])
def test_a_clique_is_one_community(size, similarity):
    net = mlnb.MultilayerNetwork().add_layer("x", nx.disjoint_union_all([nx.complete_graph(size)] * 3))
    assert message_passing(net, similarity=similarity).summary()["size"].tolist() == [size] * 3


def test_a_lone_biclique_is_satisfied_when_m_is_huge():
    for ends in itertools.combinations(range(8), 2):
        net = (
            mlnb.MultilayerNetwork()
            .add_layer("a", nx.path_graph(8), node_type="A")
            .add_layer("b", nx.path_graph(8), node_type="B")
        )
        result = message_passing(net.add_links("A", "B", itertools.product(ends, ends)), penalty=1000)
        assert result.biclique_counts["satisfied"] == 1


def test_many_large_sides_are_refused(monkeypatch):
    monkeypatch.setattr(factor_graph, "MAX_ENTRIES", 3000)
    net = (
        mlnb.MultilayerNetwork()
        .add_layer("a", nx.path_graph(300), node_type="A")
        .add_layer("b", nx.path_graph(20), node_type="B")
    )
    net.add_links("A", "B", [(i, 2 * (i // 30) + j) for i in range(300) for j in (0, 1)])
    with pytest.raises(InputError, match=r"or more pairs.*max_bicliques"):
        message_passing(net, candidates=2)


def test_penalties_must_be_numbers_and_a_full_list_is_not_cut_off():
    result = message_passing(two_triangles(), max_bicliques=1)
    assert result.notes == []
    for call in (
        lambda: result.plot_penalties("group"),
        lambda: result.by_penalty(3),
        lambda: result.by_penalty(["a"]),
    ):
        with pytest.raises(InputError, match="penalt"):
            call()
