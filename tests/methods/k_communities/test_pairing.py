import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from mlnb.methods.k_communities.algorithm.pairing import choose_pairs

ENDS = st.tuples(st.integers(0, 3), st.integers(0, 3))
WEIGHTS = st.one_of(st.integers(0, 4), st.integers(1, 1000).map(lambda n: n / 997))
GRAPHS = st.dictionaries(ENDS, WEIGHTS, max_size=10)
many = settings(max_examples=200)


def choose(pairing, graph):
    left, right = np.array(list(graph), dtype=int).reshape(-1, 2).T
    mask = choose_pairs(pairing, left, right, np.array(list(graph.values()), dtype=float))
    return set(itertools.compress(graph, mask))


def total(graph, edges):
    return sum(graph[edge] for edge in edges)


def is_matching(edges):
    return len({left for left, _ in edges}) == len({right for _, right in edges}) == len(edges)


def all_matchings(graph):
    usable = [edge for edge in graph if graph[edge] > 0]
    return [edges for size in range(5) for edges in itertools.combinations(usable, size) if is_matching(edges)]


def touch(one, other):
    return one[0] == other[0] or one[1] == other[1]


@many
@given(GRAPHS, st.sampled_from([1, 1e-15, 1e12]))
def test_mwm_and_mwpm_equal_brute_force_at_any_scale(graph, scale):
    scaled = {edge: weight * scale for edge, weight in graph.items()}
    heaviest, fullest, matchings = choose("mwm", scaled), choose("mwpm", scaled), all_matchings(graph)
    assert {frozenset(heaviest), frozenset(fullest)} <= set(map(frozenset, matchings))
    assert total(graph, heaviest) == pytest.approx(max(total(graph, edges) for edges in matchings))
    assert (len(fullest), total(graph, fullest)) == pytest.approx(max((len(e), total(graph, e)) for e in matchings))


@many
@given(GRAPHS)
def test_relaxed_pairings_follow_their_definitions(graph):
    matched = choose("mwm", graph)
    assert choose("mwmt", graph) == {e for e in graph for m in matched if touch(e, m) and graph[e] == graph[m]}

    relaxed = set(matched)
    for edge in sorted(sorted(matched), key=graph.get):
        better = sorted(e for e in graph if touch(e, edge) and graph[e] > graph[edge] and e not in relaxed)
        if better:
            relaxed ^= {edge, max(better, key=graph.get)}
    assert choose("mwrm", graph) == relaxed

    usable = sorted(edge for edge in graph if graph[edge] > 0)
    assert choose("local", graph) == {max(g, key=graph.get) for _, g in itertools.groupby(usable, lambda e: e[0])}


@given(GRAPHS)
def test_the_papers_inequalities_hold_and_input_order_has_no_effect(graph):
    chosen = {pairing: choose(pairing, graph) for pairing in ["mwm", "mwpm", "mwrm", "mwmt"]}
    totals = {pairing: round(total(graph, edges), 9) for pairing, edges in chosen.items()}
    assert totals["mwpm"] <= totals["mwm"] <= min(totals["mwrm"], totals["mwmt"])
    assert len(chosen["mwm"]) == len(chosen["mwrm"]) <= len(chosen["mwpm"])
    assert chosen == {pairing: choose(pairing, dict(reversed(graph.items()))) for pairing in chosen}


def test_ties_allow_for_rounding_but_not_for_tiny_weights():
    assert len(choose("mwmt", {(0, 0): 0.1 + 0.2, (0, 1): 0.3})) == 2
    assert choose("mwmt", {(0, 0): 2e-14, (0, 1): 1e-14}) == {(0, 0)}
    assert len(choose("mwm", {(0, 0): 1, (1, 1): 1e-20})) == 2


def test_large_graphs_equal_the_dense_solver_and_networkx():
    rng = np.random.default_rng(0)
    dense = rng.integers(1, 5, (1500, 1200)) * (rng.random((1500, 1200)) < 0.002) / 3
    graph = {(i, j): dense[i, j] for i, j in np.argwhere(dense).tolist()}
    assert total(graph, choose("mwm", graph)) == pytest.approx(dense[linear_sum_assignment(dense, maximize=True)].sum())
    bipartite = nx.Graph((i, -1 - j) for i, j in graph)
    most = nx.bipartite.maximum_matching(bipartite, [node for node in bipartite if node >= 0])
    assert len(choose("mwpm", graph)) == len(most) // 2
