"""The call that is nearest to the paper, against its equations written out with sets and loops."""

import itertools
import math

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from mlnb import InputError, mux_licod
from mlnb.algorithms import licod
from mlnb.panels import LicodPanel
from tests.helpers import node_sets, random_multiplex

PAPER = {"delta": 0.5, "distance": "entropy", "nearest": None, "jaccard": "open", "break_ties": False}


def entropy(values):
    return round(-sum(x / sum(values) * math.log(x / sum(values)) for x in values if x), 10)


def literal_licod(net, delta, sigma=0.9):
    """Algorithm 2. Where the paper is silent, it chooses as the manual says. Returns leader groups and rankings."""
    layers = [net.to_networkx(name) for name in net.layers]
    union = nx.compose_all(layers)
    nodes = sorted(union)

    def similar(i, j):  # equation 5
        return len(set(union[i]) & set(union[j])) / len(set(union[i]) | set(union[j])) >= delta

    degree = {i: entropy([layer.degree[i] for layer in layers]) for i in nodes}  # equation 3
    near = {i: [j for j in union[i] if similar(i, j)] for i in nodes}  # equation 4
    leaders = [i for i in nodes if near[i] and sum(degree[i] >= degree[v] for v in near[i]) / len(near[i]) >= sigma]
    alike = nx.empty_graph(leaders)
    alike.add_edges_from(pair for pair in itertools.combinations(leaders, 2) if similar(*pair))
    groups = sorted(nx.connected_components(alike), key=min)

    def membership(group):
        """By node: equation 6, then what breaks its ties."""
        *hops, joint = (nx.multi_source_dijkstra_path_length(x, group, weight=lambda *_: 1) for x in [*layers, union])
        paths, found = dict.fromkeys(group, 1), {}
        for i in sorted(joint, key=joint.get):
            paths.setdefault(i, sum(paths[j] for j in union[i] if joint[j] < joint[i]))
            lengths = [by_node[i] for by_node in hops if i in by_node]
            found[i] = (entropy(lengths) if lengths else math.inf, joint[i], -paths[i])
        return found

    keys = [membership(group) for group in groups]
    ranking = {i: [c for _, c in sorted((key[i], c) for c, key in enumerate(keys) if i in key)] for i in nodes}
    for _ in range(100):
        before = dict(ranking)
        for i in nodes:
            ranking[i] = local_kemeny([ranking[x] for x in [i, *near[i]]])
        if ranking == before:
            break
    return groups, ranking


def local_kemeny(ballots):
    """From Borda's order, in which the first ballot breaks ties."""
    places = [{c: place for place, c in enumerate(ballot)} for ballot in ballots]
    merged = []
    for c in sorted(ballots[0], key=lambda c: sum(place[c] for place in places)):
        at = len(merged)
        while at and 2 * sum(place[c] < place[merged[at - 1]] for place in places) > len(places):
            at -= 1
        merged.insert(at, c)
    return merged


def check_against_the_equations(net, delta):
    result, (groups, rankings) = mux_licod(net, **PAPER | {"delta": delta}), literal_licod(net, delta)
    assert [set(rows.index) for _, rows in result.leaders.groupby("leader_group")] == groups
    assert {node: row.dropna().tolist() for node, row in result.preferences.iterrows()} == rankings
    for group in {ranking[0] for ranking in rankings.values() if ranking}:
        assert {node for node, ranking in rankings.items() if ranking[:1] == [group]} in node_sets(result)
    return groups


@settings(max_examples=15)
@given(st.integers(0, 10**4), st.integers(1, 3), st.sampled_from([0.15, 0.3, 0.5]))
def test_random_networks(seed, layers, delta):
    check_against_the_equations(random_multiplex(seed, layers, size=25), delta)


def test_aucs(aucs):
    assert len(check_against_the_equations(aucs, 0.5)) > 8


def test_long_rankings_in_work_that_is_cut_into_pieces(monkeypatch):
    monkeypatch.setattr(licod, "WORK_BETWEEN_REPORTS", 500)
    caves = {name: nx.relaxed_caveman_graph(36, 4, 0.1, seed=seed) for seed, name in enumerate("ab")}
    assert len(check_against_the_equations(mlnb.MultilayerNetwork.from_networkx(caves), 0.3)) > 32


def test_complete_rankings_that_would_not_fit_are_refused(aucs, monkeypatch):
    monkeypatch.setattr(licod, "MAX_PLACES", 100)
    with pytest.raises(InputError, match=r"61 nodes cannot each rank all .* Set nearest"):
        mux_licod(aucs, **PAPER)


def test_the_switches_reach_the_code_a_saved_file_and_the_panel(aucs, tmp_path):
    result, panel = mux_licod(aucs, **PAPER), LicodPanel(aucs, delta=0.5)
    assert PAPER.items() <= result.params.items()
    result.save(tmp_path / "paper.mlnb")
    again = eval(mlnb.load(tmp_path / "paper.mlnb").code(), {"mlnb": mlnb, "net": aucs})
    assert again.preferences.equals(result.preferences)
    for name, value in (PAPER | {"nearest": "all"}).items():
        panel.controls[name].value = value
    assert panel.result.code() == LicodPanel(aucs, **PAPER).result.code() == result.code()
