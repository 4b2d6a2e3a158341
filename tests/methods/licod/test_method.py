import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import entropy

import mlnb
from mlnb import InputError, mux_licod
from mlnb.algorithms import licod_kernels as kernels
from tests.helpers import flattened, node_sets, random_multiplex

SEEDS = st.integers(0, 10**4)
DELTAS = st.sampled_from([0.2, 0.4, 0.5, 0.7])


def jaccard(union, u, v):
    a, b = {u, *union[u]}, {v, *union[v]}
    return len(a & b) / len(a | b)


def graphs_of(net):
    return [net.to_networkx(name) for name in net.layers], flattened(net, dict.fromkeys(net.layers, 1))


@given(
    SEEDS, DELTAS, st.sampled_from([0.5, 0.9, 1]), st.sampled_from(["similarity", "union", "intersection", "at_least"])
)
def test_degrees_neighbours_leaders_and_groups_follow_their_definitions(seed, delta, sigma, neighbourhood):
    net = random_multiplex(seed)
    layers, union = graphs_of(net)
    roles = mux_licod(net, delta=delta, sigma=sigma, neighbourhood=neighbourhood).roles

    def is_neighbour(u, v):
        count = sum(layer.has_edge(u, v) for layer in layers)
        kinds = {
            "similarity": jaccard(union, u, v) >= delta,
            "union": True,
            "intersection": count == 3,
            "at_least": count >= 2,
        }
        return kinds[neighbourhood]

    degrees = {v: [layer.degree[v] for layer in layers] for v in union}
    central = {v: (round(entropy(d), 9) if any(d) else 0, sum(d)) for v, d in degrees.items()}
    near = {v: [u for u in union[v] if is_neighbour(u, v)] for v in union}
    leaders = [v for v in union if near[v] and np.mean([central[v] >= central[u] for u in near[v]]) >= sigma]
    alike = nx.empty_graph(leaders)
    alike.add_edges_from(two for two in itertools.combinations(leaders, 2) if jaccard(union, *two) >= delta)

    assert roles["multiplex_degree"].to_dict() == pytest.approx(
        {v: value for v, (value, _) in central.items()}, abs=1e-8
    )
    assert roles["neighbours"].to_dict() == {v: len(near[v]) for v in union}
    found = {frozenset(group.index) for _, group in roles.groupby("leader_group")}
    assert found == set(map(frozenset, nx.connected_components(alike)))


@given(SEEDS, DELTAS, st.sampled_from(["closeness", "entropy"]))
def test_first_rankings_follow_networkx_distances(seed, delta, distance):
    net = random_multiplex(seed)
    layers, union = graphs_of(net)
    result = mux_licod(net, delta=delta, distance=distance, nearest=None, max_rounds=0)
    groups = {number: set(group.index) for number, group in result.leaders.groupby("leader_group")}
    hops = {
        g: [nx.multi_source_dijkstra_path_length(x, groups[g], weight=lambda *_: 1) for x in layers] for g in groups
    }

    def score(node, group):
        found = [by_node[node] for by_node in hops[group] if node in by_node]
        if distance == "closeness":
            return sum(1 / (1 + h) for h in found)
        return -math.inf if not found else -entropy(found) if any(found) else 0

    for node, ranking in result.preferences.iterrows():
        ranking = ranking.dropna().tolist()
        assert set(ranking) == {g for g in groups if groups[g] & nx.node_connected_component(union, node)}
        assert all(score(node, a) >= score(node, b) - 1e-4 for a, b in itertools.pairwise(ranking))


@given(SEEDS, st.integers(1, 3))
def test_a_short_ranking_holds_the_nearest_groups(seed, nearest):
    graph = nx.connected_watts_strogatz_graph(40, 4, 0.2, seed=seed)
    result = mux_licod(mlnb.MultilayerNetwork().add_layer("x", graph), delta=0.5, nearest=nearest, max_rounds=0)
    hops = {
        g: nx.multi_source_dijkstra_path_length(graph, set(rows.index))
        for g, rows in result.leaders.groupby("leader_group")
    }
    for node, ranking in result.preferences.iterrows():
        assert [hops[g][node] for g in ranking] == sorted(by_node[node] for by_node in hops.values())[:nearest]


def merged(ballots, kemeny):
    """What the first voter's ranking becomes."""
    rankings, stale = np.array(ballots, dtype=np.int32), np.arange(len(ballots)) == 0
    indptr = np.array([0, *[len(ballots)] * len(ballots)], dtype=np.int32)
    kernels.vote(indptr, np.arange(len(ballots), dtype=np.int32), rankings, stale, 9, kemeny, 0, 1)
    return rankings[0].tolist()


def test_kemeny_follows_the_majority_where_borda_does_not():
    ballots = [[0, 1, 2, 3]] * 3 + [[1, 2, 3, 0]] * 2
    assert merged(ballots, kemeny=False) == [1, 0, 2, 3]
    assert merged(ballots, kemeny=True) == [0, 1, 2, 3]


@given(st.lists(st.permutations(range(6)).map(lambda ranking: ranking[:4]), min_size=1, max_size=7))
def test_borda_counts_points_and_no_swap_improves_on_local_kemeny(ballots):
    def place(ballot, group):
        return ballot.index(group) if group in ballot else 4

    def disagreements(ranking):
        return sum(
            place(ballot, b) < place(ballot, a) for ballot in ballots for a, b in itertools.combinations(ranking, 2)
        )

    points = {group: sum(4 - place(ballot, group) for ballot in ballots) for group in range(6)}
    borda, kemeny = merged(ballots, False), merged(ballots, True)
    assert [points[group] for group in borda] == sorted(points.values(), reverse=True)[:4]
    assert set(kemeny) == set(borda)
    swaps = [[*kemeny[:i], kemeny[i + 1], kemeny[i], *kemeny[i + 2 :]] for i in range(3)]
    assert disagreements(kemeny) <= min(map(disagreements, [borda, *swaps]))


@given(SEEDS, st.sampled_from(["kemeny", "borda"]))
def test_settled_votes_are_a_fixed_point(seed, aggregation):
    net = random_multiplex(seed, size=30)
    result = mux_licod(net, delta=0.3, aggregation=aggregation, neighbourhood="union")
    rankings, (_, union) = result.preferences.reindex(columns=range(1, 9)).fillna(-1).astype(int), graphs_of(net)
    assert result.converged == (result.votes["rankings_changed"].iloc[-1] == 0)
    for node in union if result.converged else []:
        assert (
            merged(rankings.loc[[node, *union[node]]].to_numpy(), aggregation == "kemeny")
            == rankings.loc[node].tolist()
        )
    chosen = rankings[rankings[1] >= 0]
    assert {frozenset(rows.index) for _, rows in chosen.groupby(1)} <= set(map(frozenset, node_sets(result)))


def test_plain_licod_uses_the_ordinary_degree():
    graph = nx.union(nx.star_graph(5), nx.star_graph(range(10, 15)))
    graph.add_edge(5, 14)
    result = mux_licod(mlnb.MultilayerNetwork().add_layer("x", graph), delta=0.2)
    assert result.leaders.index.tolist() == [0, 10]
    assert node_sets(result) == [set(range(6)), set(range(10, 15))]
    assert result.summary()["leaders"].tolist() == ["0", "10"]


def test_a_component_without_a_leader_is_a_community():
    graph = nx.disjoint_union(nx.complete_graph(4), nx.cycle_graph(7))
    net = mlnb.MultilayerNetwork().add_layer("x", graph).add_nodes("node", [99])
    result = mux_licod(net, delta=0.9)
    assert node_sets(result) == [set(range(4, 11)), set(range(4)), {99}]
    assert set(result.leaders.index) == set(range(4))
    leaderless = mux_licod(net.subnetwork(range(4, 11)), delta=0.9)
    assert (len(leaderless), "No node is a leader" in leaderless.notes[0]) == (1, True)


def test_votes_that_are_cut_short_say_so(aucs):
    result = mux_licod(aucs, max_rounds=1)
    assert (result.converged, len(result.votes)) == (False, 1)
    assert "not settled after 1 round" in result._repr_html_()


def test_auto_keeps_the_best_delta_and_reports_it(aucs):
    result = mux_licod(aucs)
    pd.testing.assert_frame_equal(mux_licod(aucs, delta=result.params["delta"]).to_frame(), result.to_frame())
    _, union = graphs_of(aucs)
    deciles = np.quantile([jaccard(union, *edge) for edge in union.edges], np.arange(10) / 10, method="lower")
    quality = [
        r.layer_scores()["modularity"][aucs.layers].mean()
        for r in [result, *(mux_licod(aucs, delta=d) for d in deciles)]
    ]
    assert quality[0] == max(quality)


@pytest.mark.parametrize("seed", range(3))
def test_a_sparse_planted_multiplex_needs_auto(seed):
    net = mlnb.datasets.planted_multiplex(degree=4, seed=seed)
    assert mux_licod(net).scores("group")["nmi"] > 0.9 > mux_licod(net, delta=0.5).scores("group")["nmi"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma": 90}, "sigma must be a number from 0 to 1"),
        ({"delta": "best"}, "delta, unless 'auto'"),
        ({"neighbourhood": "similar"}, "Did you mean 'similarity'"),
        ({"neighbourhood": "at_least", "min_layers": 6}, "min_layers is 6"),
        ({"aggregation": "mean"}, "Unknown aggregation"),
        ({"nearest": 10**6}, "256 at most"),
        ({"nearest": "all"}, "nearest, unless None"),
        ({"jaccard": "opened"}, "Did you mean 'open'"),
        ({"break_ties": "no"}, "Unknown break_ties"),
        ({"layers": ["wrk"]}, "Did you mean 'work'"),
        ({"layers": []}, "no layers"),
    ],
)
def test_bad_options(aucs, options, message):
    with pytest.raises(InputError, match=message):
        mux_licod(aucs, **options)


def test_weights_play_no_part(aucs):
    expected, rng = mux_licod(aucs), np.random.default_rng(0)
    for name in aucs.layers:
        edges = aucs.edges(name)
        aucs.add_layer(name, edges.assign(weight=rng.lognormal(0, 2, len(edges))), node_type="person", replace=True)
    assert mux_licod(aucs).code() == expected.code()
