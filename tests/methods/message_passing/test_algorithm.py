import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from mlnb import InputError
from mlnb.core.nodes import NodeTable
from mlnb.methods.message_passing.algorithm.bicliques import SEARCHES, Side, _check_all_fit
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph
from mlnb.methods.message_passing.algorithm.messages import Messages, SolverOptions
from mlnb.methods.message_passing.algorithm.similarities import GivenSimilarity, GraphSimilarity

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.sampled_from([0.3, 0.6, 0.9, 1]))
def test_enumeration_equals_brute_force(seed, density):
    links = np.random.default_rng(seed).random((6, 5)) < density
    every, maximal = [], []
    for rows in subsets(range(6)):
        common = tuple(np.flatnonzero(links[list(rows)].all(axis=0)).tolist())
        every += [(rows, columns) for columns in subsets(common) if len(rows) + len(columns) > 2]
        if common and len(rows) + len(common) > 2 and tuple(np.flatnonzero(links[:, common].all(axis=1))) == rows:
            maximal.append((rows, common))
    expected = {"all": every, "maximal": maximal, None: [pair for pair in maximal if min(map(len, pair)) > 1]}
    matrix = sparse.csr_array(links.astype(float))
    for which, search in SEARCHES.items():
        assert sorted(search(matrix)) == sorted(expected[which])
    _check_all_fit([matrix], len(every))
    with pytest.raises(InputError, match="bicliques='maximal'"):
        _check_all_fit([matrix], len(every) - 1)


def subsets(items):
    return [part for size in range(1, len(items) + 1) for part in itertools.combinations(items, size)]


def random_factor_graph(rng, bicliques):
    """Two types of four nodes, in which a fifth of the pairs are ruled out."""
    table = NodeTable().including(range(4))[0]
    matrices = {kind: np.where(rng.random((4, 4)) < 0.2, -np.inf, rng.normal(size=(4, 4))) for kind in "xy"}
    similarities = {kind: GivenSimilarity(matrix, table, "") for kind, matrix in matrices.items()}
    return FactorGraph(similarities, [(Side("x", a), Side("y", b)) for a, b in bicliques], None)


@given(SEEDS, st.sampled_from([0.3, 1.3, 10]))
def test_the_biclique_message_equals_brute_force(seed, penalty):
    rng = np.random.default_rng(seed)
    graph, members = random_factor_graph(rng, [((0, 1, 3), (1, 2))]), [0, 1, 3, 5, 6]
    collected = rng.normal(size=graph.candidates.nnz)
    state = Messages(graph, {"x": 0, "y": 0}, SolverOptions(penalty, 0.0, 1, 1, 0))
    slots = graph.slots.entries(graph.candidates)
    # The beliefs hold an earlier message, which the biclique must leave out of what it collects.
    state.evidence[:] = rng.normal(size=len(collected))
    if state.coupled:
        state.consult_bicliques()
    state.evidence[:] = collected + np.bincount(slots, state.broadcasts, len(collected))
    if state.coupled:
        state.consult_bicliques()
    sent = np.bincount(slots, state.broadcasts, len(collected))
    assert state.evidence == pytest.approx(collected + sent)

    entries = [np.flatnonzero(graph.owners == node) for node in members]
    best = np.full(len(collected), -np.inf)
    for choice in map(np.array, itertools.product(*entries)):
        chosen = graph.candidates.indices[choice]
        value = collected[choice].sum() - penalty * (len(set(chosen[:3])) > 1 or len(set(chosen[3:])) > 1)
        best[choice] = np.maximum(best[choice], value - collected[choice])
    for own in entries:  # a message counts only up to a constant
        assert best[own] - best[own].min() == pytest.approx(sent[own] - sent[own].min(), abs=1e-12)


@given(SEEDS)
def test_responsibility_and_availability_equal_equations_3_and_4(seed):
    graph = random_factor_graph(np.random.default_rng(seed), [((0, 1), (1, 2)), ((1, 2), (0, 3))])
    state = Messages(graph, {"x": -1, "y": -0.5}, SolverOptions(1.3, 0.5, 1, 1, 0))
    for iteration in range(1, 4):
        state.step(iteration)
    pairs = list(zip(graph.owners.tolist(), graph.candidates.indices.tolist(), strict=True))
    heard = np.bincount(graph.slots.entries(graph.candidates), state.broadcasts, len(pairs))
    s, r, a = (
        dict(zip(pairs, x, strict=True))
        for x in (state.similarity + state.noise + heard, state.responsibility, state.availability)
    )
    state.step(4)
    r = {
        (i, k): (r[i, k] + s[i, k] - max((s[p] + a[p] for p in pairs if p[0] == i and p[1] != k), default=-1e100)) / 2
        for i, k in pairs
    }
    support = {(i, k): sum(max(0, r[j, m]) for j, m in pairs if m == k and j not in (i, k)) for i, k in pairs}
    a = {(i, k): (a[i, k] + (support[i, k] if i == k else min(0, r[k, k] + support[i, k]))) / 2 for i, k in pairs}
    assert state.responsibility == pytest.approx(list(r.values()))
    assert state.availability == pytest.approx(list(a.values()))


@given(SEEDS, st.booleans(), st.integers(1, 40))
def test_graph_similarities_equal_networkx(seed, weighted, count):
    rng, size = np.random.default_rng(seed), 90  # more than one word of searches
    graph = nx.gnm_random_graph(size, 110, seed=seed)
    nx.set_edge_attributes(graph, {edge: rng.integers(1, 5) if weighted else 1 for edge in graph.edges}, "weight")
    closed = nx.to_numpy_array(graph)
    np.fill_diagonal(closed, np.maximum(closed.max(axis=1), 1))
    hops = nx.floyd_warshall_numpy(graph, weight=None)
    expected = np.minimum(closed[:, None], closed).sum(axis=2) / np.maximum(closed[:, None], closed).sum(axis=2) - hops
    adjacency, everything = nx.to_scipy_sparse_array(graph, dtype=float), sparse.csr_array(np.ones((size, size)))
    similarity = GraphSimilarity(adjacency, with_jaccard=True)
    np.testing.assert_allclose(similarity.between(everything), expected.ravel())
    np.testing.assert_array_equal(GraphSimilarity(adjacency, with_jaccard=False).between(everything), -hops.ravel())
    assert similarity.preference == pytest.approx(np.median(expected[np.isfinite(hops) & (hops > 0)]))
    for node, found in enumerate(similarity.nearest(count).toarray() > 0):
        within = np.sort(expected[node, (hops[node] > 0) & (hops[node] <= 3)])
        np.testing.assert_allclose(np.sort(expected[node, found]), within[-count:])
