import functools
import itertools
import os
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mlnb
from mlnb import InputError, k_communities
from mlnb.methods.k_communities.algorithm import composition
from tests.helpers import CYCLE, by_link_counts, merged_graph, random_heterogeneous, typed_sets

SEEDS = st.integers(0, 10**4)
PAIRINGS = st.sampled_from(["mwm", "mwpm", "mwrm", "mwmt", "local"])


def hubs(graph, group):
    degrees = dict(graph.subgraph(group).degree)
    return {node for node in group if degrees[node] >= sum(degrees.values()) / len(group)}


@given(SEEDS, st.booleans())
def test_weights_equal_their_formulas_on_overlapping_groups(seed, cliques):
    net, rng = random_heterogeneous(seed), random.Random(seed)
    if cliques:
        net.add_group_layer("a", node_type="A", by={node: node % 3 for node in range(12)}, replace=True)
    groups = {layer: [set(rng.sample(range(14), rng.randint(1, 6))) for _ in range(4)] for layer in "ab"}
    left, right = net.to_networkx("a"), net.to_networkx("b")
    links = net.links("A", "B")[["source", "target"]].to_numpy().tolist()
    expected = {"edges": {}, "density": {}, "hubs": {}}
    for (i, a), (j, b) in itertools.product(enumerate(groups["a"]), enumerate(groups["b"])):
        if between := [(u, v) for u, v in links if u in a and v in b]:
            share, (sources, targets) = len(between) / len(a) / len(b), map(set, zip(*between, strict=True))
            hubs_a, hubs_b = hubs(left, a), hubs(right, b)
            expected["edges"][i, j] = len(between)
            expected["density"][i, j] = nx.density(left.subgraph(a)) * share * nx.density(right.subgraph(b))
            expected["hubs"][i, j] = len(hubs_a & sources) / len(hubs_a) * share * len(hubs_b & targets) / len(hubs_b)
    expected["edges"] = {pair: count / max(expected["edges"].values()) for pair, count in expected["edges"].items()}
    for weight, values in expected.items():
        (step,) = k_communities(net, ["a", "b"], partitions=groups, weight=weight, min_size=1).steps
        assert step.pairs.set_index(["left", "right"])["weight"].to_dict() == pytest.approx(values)


@given(SEEDS, PAIRINGS, st.sampled_from([list("abca"), list("cab"), [("a", "b"), ("a", "c"), ("b", "c")]]))
def test_elements_equal_a_plain_reading_of_algorithm_2(seed, pairing, order):
    result = k_communities(random_heterogeneous(seed), order, pairing=pairing)
    tuples = None
    for step in result.steps:
        pairs = {(pair.left, pair.right) for pair in step.pairs.itertuples() if pair.paired}
        if tuples is None:
            tuples = [{step.left: a, step.right: b, "total": True} for a, b in pairs]
            continue
        assert set(step.pairs["left"]) <= {t[step.left] for t in tuples}
        if all(step.right in t for t in tuples):
            tuples = [t | {"total": t["total"] and (t[step.left], t[step.right]) in pairs} for t in tuples]
        else:
            tuples = [
                t | {step.right: b, "total": t["total"] and b is not None}
                for t in tuples
                for b in [b for a, b in pairs if a == t[step.left]] or [None]
            ]
    found = result.elements.to_dict("records")
    assert {frozenset(t.items()) for t in found} == {frozenset(t.items()) for t in tuples}
    assert len(found) == len(tuples)
    for element, members in zip(found, result, strict=True):
        for layer in "abc":
            held = set() if element[layer] is None else result.partitions[layer][element[layer]][layer.upper()]
            assert members[layer.upper()] == held


@given(SEEDS, st.sampled_from(["mwm", "mwpm", "mwrm", "mwmt"]))
def test_one_step_is_commutative_even_with_ties(seed, pairing):
    net = random_heterogeneous(seed)
    assert list(k_communities(net, ["a", "b"], pairing=pairing)) == list(
        k_communities(net, ["b", "a"], pairing=pairing)
    )


def test_local_pairing_is_one_sided():
    net = by_link_counts({("a", "b"): {(0, 0): 3, (1, 0): 2, (0, 1): 1}})
    for order, pairs in [(["a", "b"], [[0, 0], [1, 0]]), (["b", "a"], [[0, 0], [0, 1]])]:
        assert k_communities(net, order, pairing="local").elements[["a", "b"]].to_numpy().tolist() == pairs


@given(SEEDS)
def test_modularity_equals_networkx(seed):
    net = random_heterogeneous(seed)
    result = k_communities(net, list("abc"))
    groups = typed_sets(result)
    for partition in result.partitions.values():
        groups += [group for group in typed_sets(partition) if not any(group <= taken for taken in groups)]
    scores, graph = result.scores(), merged_graph(net)
    assert scores["modularity"] == pytest.approx(nx.community.modularity(graph, groups))
    assert scores["baseline_modularity"] == pytest.approx(
        nx.community.modularity(graph, typed_sets(mlnb.type_independent(net)))
    )


def test_layers_over_one_type_are_linked_by_identity():
    net = mlnb.MultilayerNetwork().add_layer("x", [(1, 2), (2, 3), (4, 5)]).add_layer("y", [(2, 3), (5, 6)])
    result = k_communities(net, ["x", "y"])
    assert result.steps[0].pairs["links"].tolist() == [2, 1]
    assert list(result) == [{"node": {1, 2, 3}}, {"node": {4, 5, 6}}]
    assert len(result.to_frame()) == 6


def test_own_partitions_keep_their_positions_and_need_no_edges():
    net = mlnb.MultilayerNetwork().add_links("A", "B", [(1, "x"), (2, "x"), (9, "y"), (4, "z")])
    net.add_nodes("A", [3]).add_layer("a", [], node_type="A").add_layer("b", [], node_type="B")
    groups = {"a": [{9}, set(), [1, 2, 2], {2, 3, 4}], "b": [{"y", "z"}, {"x", "y"}]}
    result = k_communities(net, ["a", "b"], partitions=groups)
    assert result.elements.to_numpy().tolist() == [[3, 0, True], [2, 1, True]]
    assert eval(result.partitions["a"].code())[2] == {"A": {1, 2}}


def test_own_partitions_as_labels_generators_or_results():
    net = random_heterogeneous(1)
    own = mlnb.layer_communities(net, "a")
    expected = list(k_communities(net, ["a", "b"]))
    labels = own.to_frame().set_index("node")["community"]
    for form in [own, labels, labels.to_dict(), (c["A"] for c in own), {frozenset(c["A"]) for c in own}]:
        assert list(k_communities(net, ["a", "b"], partitions={"a": form})) == expected


def test_a_weight_function_sees_each_pair():
    net = by_link_counts({("a", "b"): {(0, 0): 9, (0, 1): 1, (1, 0): 2, (1, 1): 8}})
    result = k_communities(net, ["a", "b"], weight=lambda pair: pair.left_size / pair.links, rank_by="weight")
    assert result.elements[["a", "b"]].to_numpy().tolist() == [[0, 1], [1, 0]]
    assert result.summary()["weight"].tolist() == [3, 1.5]


def test_element_measures_by_hand():
    counts = {("a", "b"): {(0, 0): 4, (1, 1): 2}, ("b", "c"): {(0, 0): 3}}
    summary = k_communities(by_link_counts(counts), list("abc")).summary()
    assert summary[["size", "links", "weight"]].to_numpy().tolist() == [[9, 7, 2], [6, 2, 0.5]]
    assert summary["density"].tolist() == pytest.approx([(9 + 7) / 36, (6 + 2) / 15])


@pytest.mark.parametrize("rank_by", ["size", "density", "weight"])
def test_ranking_orders_the_same_elements(films, rank_by):
    result, plain = (k_communities(films, CYCLE, pairing="mwmt", rank_by=by) for by in (rank_by, "size"))
    assert result.summary()[rank_by].is_monotonic_decreasing
    assert result.summary()["size"].tolist() == [len(members) for members in typed_sets(result)]
    assert set(map(frozenset, typed_sets(result))) == set(map(frozenset, typed_sets(plain)))


def test_drill_down_to_a_subnetwork_and_its_links(films):
    result = k_communities(films, CYCLE)
    number = int(result.elements["total"].idxmax())
    part, element = result.subnetwork(number), result.elements.loc[number]
    assert {kind: set(part.nodes(kind).index) for kind in part.node_types} == result[number]
    assert part.nodes("film")["rating"].floordiv(1).nunique() == 1
    assert sum(len(part.links(*pair)) for pair in part.link_types) == result.summary().loc[number, "links"]
    step = result.steps[1]
    links = step.links(element["actors"], element["directors"])
    assert set(links.itertuples(index=False)) == set(part.links("actor", "director").itertuples(index=False))
    edge = step.to_networkx().edges[("actors", element["actors"]), ("directors", element["directors"])]
    assert (edge["links"], edge["paired"]) == (len(links), True)


def test_nothing_to_pair_gives_an_empty_result():
    result = k_communities(random_heterogeneous(0), list("abca"), weight=lambda pair: 0)
    assert (len(result), len(result.elements), len(result.to_frame()), len(result.summary())) == (0, 0, 0, 0)
    assert result.scores()["coverage"] == 0


def test_a_layer_may_be_called_total():
    net = mlnb.MultilayerNetwork().add_layer("total", [(1, 2)]).add_layer("size", [(1, 2)])
    assert k_communities(net, ["total", "size"]).elements.to_dict("records") == [
        {"total (layer)": 0, "size": 0, "total": True}
    ]


def by_links(pair):
    return pair.link_weight


@pytest.mark.parametrize(
    "options",
    [
        {"pairing": "mwmt", "weight": "hubs", "seed": 3, "min_size": 3, "rank_by": "density"},
        {"weight": by_links, "detector": {"a": "louvain"}},
        {"partitions": {"a": [{"0", "1", "5"}, {"5", "6"}]}},
    ],
)
def test_code_and_params_run_it_again(options):
    net = random_heterogeneous(5, ids=str)
    result = k_communities(net, [("a", "b"), ("a", "c")], **options)
    assert len(result)
    for again in [eval(result.code()), k_communities(net, **result.params)]:
        pd.testing.assert_frame_equal(again.to_frame(), result.to_frame())


def test_code_names_functions():
    detector = functools.partial(nx.community.louvain_communities, resolution=2)
    code = k_communities(random_heterogeneous(0), ["a", "b"], detector=detector, weight=lambda pair: 1).code()
    assert "weight=your_function, detector=functools.partial(louvain_communities, resolution=2)" in code


def test_the_same_answer_in_every_process_and_row_order():
    script = (
        "import sys, mlnb; from tests.helpers import random_heterogeneous as build\n"
        "net = build(3, size=60, ids=lambda n: n if n % 3 else str(n), shuffle=int(sys.argv[1]))\n"
        "for detector in ['leiden', 'louvain', 'multilevel', 'infomap', 'label_propagation', 'licod']:\n"
        "    result = mlnb.k_communities(net, list('abca'), detector=detector)\n"
        "    print(result.to_frame().to_csv(), result.summary().to_csv(), result.scores().round(9))"
    )
    root = Path(__file__).parents[3]
    first, second = (
        subprocess.check_output([sys.executable, "-c", script, n], cwd=root, env={**os.environ, "PYTHONHASHSEED": n})
        for n in "12"
    )
    assert first == second
    assert first.count(b"\n") > 500


@pytest.mark.parametrize(
    ("order", "options", "message"),
    [
        (["films", "actrs"], {}, "Unknown layer 'actrs'. Did you mean 'actors'"),
        (["films", "apart"], {}, "'films' and 'apart' are not linked. 'films' is linked to 'actors', 'directors'"),
        (["films", "hollow"], {}, "Layer 'hollow' is empty"),
        (["films"], {}, "two or more layers"),
        ("films", {}, "two or more layers"),
        ({"films", "actors"}, {}, "must be a list"),
        (["films", ("actors", "directors")], {}, "must be a list"),
        (["films", "films"], {}, "'films' follows itself"),
        ([("films", "actors"), ("directors", "hollow")], {}, "touches none"),
        (CYCLE, {"pairing": "MWM"}, "Did you mean 'mwm'"),
        (CYCLE, {"weight": "hub"}, "Did you mean 'hubs'"),
        (CYCLE, {"weight": lambda pair: -1}, "gave -1 for community 0 of 'films'.*not negative"),
        (CYCLE, {"weight": lambda pair: None}, "gave None"),
        (CYCLE, {"weight": lambda pair: float("nan")}, "gave nan"),
        (CYCLE, {"detector": "luvain"}, "Did you mean 'louvain'"),
        (CYCLE, {"detector": {"actor": "leiden"}}, "node type, not a layer"),
        (CYCLE, {"rank_by": "age"}, "Unknown ranking"),
        (CYCLE, {"min_size": 0}, "min_size"),
        (CYCLE, {"min_size": 700}, "'films' has no community of 700 or more nodes; its largest has 626"),
        (CYCLE, {"seed": None}, "seed"),
        (CYCLE, {"partitions": [{1}]}, "dict by layer"),
        (CYCLE, {"partitions": {"actors": [{"Nobody"}]}}, "partition of 'actors': there is no node 'Nobody'"),
        (CYCLE, {"partitions": {"actors": ["Cher"]}}, "expected a list or set of ids"),
    ],
)
def test_bad_questions(films, order, options, message):
    films.add_layer("apart", [(1, 2)]).add_layer("hollow", [], node_type="actor")
    with pytest.raises(InputError, match=message):
        k_communities(films, order, **options)


def test_not_a_network():
    with pytest.raises(InputError, match="Expected a MultilayerNetwork, not a Graph"):
        k_communities(nx.Graph(), ["a", "b"])


def test_an_explosion_of_ties_is_refused(monkeypatch):
    every = dict.fromkeys(itertools.product(range(3), repeat=2), 1)
    net = by_link_counts({("a", "b"): every, ("b", "c"): every})
    assert len(k_communities(net, list("abc"), pairing="mwmt")) == 27
    monkeypatch.setattr(composition, "MAX_MEMBERSHIPS", 100)
    with pytest.raises(InputError, match="copied for each of its partners"):
        k_communities(net, list("abc"), pairing="mwmt")


def test_own_labels_keep_their_names_or_numbers():
    net = by_link_counts({("a", "b"): {(0, 0): 1}})
    for form in [{0: "left", 1: "left", 2: "right", 3: "right", 4: "right"}, {"left": [0, 1], "right": {2, 3, 4}}]:
        result = k_communities(net, ["a", "b"], partitions={"a": form})
        assert result.partitions["a"].summary()["in_common"].tolist() == ["right", "left"]
        assert "#1 left" in result._repr_html_()
    result = k_communities(net, ["a", "b"], partitions={"a": {0: 0, 1: 0, 2: 1, 3: 1, 4: 1}})
    assert result.partitions["a"][0] == {"A": {0, 1}}


def test_the_same_clique_in_two_layers_is_fully_dense():
    net = mlnb.MultilayerNetwork.from_networkx({"x": nx.complete_graph(3), "y": nx.complete_graph(3)})
    assert k_communities(net, ["x", "y"]).summary()["density"].tolist() == [1]
