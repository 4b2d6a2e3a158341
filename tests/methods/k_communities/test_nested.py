"""Nested orders (the paper's section 6.5), by hand and against a composition in plain sets and loops."""

import itertools
import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from mlnb import InputError, k_communities
from mlnb.methods.k_communities.algorithm.orders import read_order
from mlnb.methods.k_communities.order_picker import OrderPicker
from mlnb.panels import KCommunitiesPanel
from tests.helpers import by_link_counts

OK, MISSING, CLASH = "consistent", "missing", "inconsistent"
TWO_PAIRS = {"left": ["a", "b"], "right": ["c", "d"], "on": ("b", "c")}
PAPERS_EXAMPLE = {"left": ["c", "b"], "right": ["a", "b"], "on": ("c", "b")}
ORDERS = [
    TWO_PAIRS,
    PAPERS_EXAMPLE,
    {"left": ["a", "b", "c"], "right": ["d", "c", "b"], "on": ("a", "d")},
    {"left": ["a", "b"], "right": ["a", "b"], "on": ("b", "a")},
    {"left": ["e", "a"], "right": TWO_PAIRS, "on": ("e", "d")},
    [TWO_PAIRS, ("d", "a"), ("e", "c")],
]


def outcome(result):
    """{the element's communities by layer: its matches}."""
    rows = zip(result.elements.drop(columns="total").to_dict("records"), result.matches.to_numpy(), strict=True)
    return {frozenset((x, c) for x, c in row.items() if c is not None): list(matches) for row, matches in rows}


def element(**communities):
    return frozenset(communities.items())


def test_a_bracket_pairs_its_layers_before_the_rest_has_a_say():
    counts = {
        ("a", "b"): {(0, 0): 1, (1, 1): 1},
        ("b", "c"): {(0, 0): 5, (0, 1): 2},
        ("c", "d"): {(1, 1): 4, (2, 2): 1},
    }
    net = by_link_counts(counts)
    assert element(a=0, b=0, c=0) in outcome(k_communities(net, list("abcd")))
    assert outcome(k_communities(net, {"left": ["a", "b"], "right": ["c", "d"]})) == {
        element(a=0, b=0, c=1, d=1): [OK, OK, OK],
        element(a=1, b=1): [OK, MISSING, MISSING],
        element(c=2, d=2): [MISSING, OK, MISSING],
    }


def test_the_papers_example_joins_only_what_agrees_in_the_shared_layer():
    counts = {("c", "b"): {(0, 0): 5, (1, 1): 4, (1, 2): 1}, ("a", "b"): {(0, 0): 3, (2, 2): 3}}
    result = k_communities(by_link_counts(counts), PAPERS_EXAMPLE)
    assert outcome(result) == {
        element(a=0, b=0, c=0): [OK, OK, OK],
        element(b=1, c=1): [OK, MISSING, CLASH],
        element(a=2, b=2): [MISSING, OK, CLASH],
    }
    assert result.summary()["verdict"][0] == "every step paired these groups"
    assert "c → b (join) chose another partner (inconsistent)" in result.summary()["verdict"][1]


def random_net(seed):
    """Five layers of three groups. The link weights are random, so that no two pairings tie."""
    rng, net = random.Random(seed), mlnb.MultilayerNetwork()
    for layer in "abcde":
        net.add_nodes(layer, range(6)).add_group_layer(layer, node_type=layer, by={n: n // 2 for n in range(6)})
    weights = {}
    for a, b in itertools.combinations("abcde", 2):
        cells = {cell: rng.random() for cell in rng.sample(list(itertools.product(range(3), repeat=2)), 4)}
        net.add_links(a, b, [(2 * i, 2 * j, weight) for (i, j), weight in cells.items()])
        weights[a, b], weights[b, a] = cells, {(j, i): weight for (i, j), weight in cells.items()}
    return net, weights


def by_hand(order, weights, pairing):
    """The layers, and {element: whether it is total}. Matchings come from networkx."""

    def pairs(left, lefts, right, rights):
        cells = {(i, j): w for (i, j), w in weights[left, right].items() if i in lefts and j in rights}
        if pairing == "local":
            return {max((x for x in cells if x[0] == i), key=cells.get) for i, _ in cells}
        graph = nx.Graph([((0, i), (1, j), {"weight": w}) for (i, j), w in cells.items()])
        return {(min(edge)[1], max(edge)[1]) for edge in nx.max_weight_matching(graph)}

    def held(layer, layers, tuples):
        return {t.get(layer) for t, _ in tuples} if layer in layers else range(3)

    def step(layers, tuples, left, right):
        found = pairs(left, held(left, layers, tuples), right, held(right, layers, tuples))
        if not layers:
            return {left, right}, [({left: i, right: j}, True) for i, j in found]
        grown = []
        for t, total in tuples:
            fits = [{left: i, right: j} for i, j in found]
            fits = [pair for pair in fits if all(t.get(x) == pair[x] for x in pair if x in layers)]
            grown += [(t | pair, total) for pair in fits] or [(t, False)]
        return layers | {left, right}, grown

    def compose(order):
        if isinstance(order, list):
            is_path = isinstance(order[0], str)
            state = (set(), []) if is_path else compose(order[0])
            for left, right in itertools.pairwise(order) if is_path else order[1:]:
                state = step(*state, left, right)
            return state
        (ours, ts), (theirs, us), (left, right) = compose(order["left"]), compose(order["right"]), order["on"]
        found = pairs(left, held(left, ours, ts), right, held(right, theirs, us))
        met = [
            (t, u, a and b)
            for (t, a), (u, b) in itertools.product(ts, us)
            if (t.get(left), u.get(right)) in found and all(t.get(x) == u.get(x) for x in ours & theirs)
        ]
        alone = [t for t, _ in ts if t not in [m[0] for m in met]] + [u for u, _ in us if u not in [m[1] for m in met]]
        return ours | theirs, [(t, False) for t in alone] + [(t | u, total) for t, u, total in met]

    return {frozenset(t.items()): total for t, total in compose(order)[1]}


@settings(max_examples=30)
@given(st.integers(0, 10**4), st.sampled_from(ORDERS), st.sampled_from(["mwm", "local"]))
def test_elements_equal_a_composition_in_sets_and_loops(seed, order, pairing):
    net, weights = random_net(seed)
    result = k_communities(net, order, pairing=pairing, weight=lambda pair: pair.link_weight)
    assert {t: set(matches) == {OK} for t, matches in outcome(result).items()} == by_hand(order, weights, pairing)
    assert len(outcome(result)) == len(result)
    assert result.params["order"] == order


def test_a_single_layer_as_a_side_is_an_ordinary_step():
    net = random_net(0)[0]
    assert k_communities(net, {"left": ["a", "b"], "right": "c"}).params["order"] == list("abc")
    assert k_communities(net, {"left": ["a"], "right": ["b", "c"]}).params["order"] == [("b", "c"), ("a", "b")]


def test_a_nested_result_is_saved_drawn_and_run_again(tmp_path):
    net, order = random_net(3)[0], [{"left": ["e", "a"], "right": PAPERS_EXAMPLE, "on": ("e", "c")}, ("a", "d")]
    result = k_communities(net, order, pairing="mwmt")
    result.save(tmp_path / "nested.mlnb")
    loaded = mlnb.load(tmp_path / "nested.mlnb")
    assert outcome(loaded) == outcome(eval(loaded.code())) == outcome(result)
    assert "(e → a) with ((c → b) with (a → b) on c → b) on e → c, a → d" in repr(loaded)
    assert "no partner (missing)" in [text.get_text() for text in loaded.plot().legends[0].texts]
    assert mlnb.pairing_table(net, order).loc["mwmt", "total"] == result.elements["total"].sum()


def test_brackets_that_pair_nothing_give_an_empty_result():
    assert len(k_communities(random_net(0)[0], PAPERS_EXAMPLE, weight=lambda pair: 0).summary()) == 0


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ({"left": ["a", "b"], "rigth": ["c", "d"]}, "has the keys 'left', 'right'.*got 'left', 'rigth'"),
        (TWO_PAIRS | {"on": ("c", "b")}, r"'on' must be a layer of the left order \('a', 'b'\)"),
        ({"left": ["a", "b"], "right": ["b", "c"]}, "'b' follows itself. Name two with 'on'"),
        (TWO_PAIRS | {"right": ["c", "x"]}, "Unknown layer 'x'"),
        ([["a", "b"], ["c", "d"]], "touches none.*then join them"),
        ([("a", "b"), TWO_PAIRS], "must be a list"),
    ],
)
def test_bad_nested_orders(order, message):
    with pytest.raises(InputError, match=message):
        k_communities(random_net(0)[0], order)


def test_the_papers_example_can_be_clicked_together():
    net = by_link_counts({("c", "b"): {(0, 0): 1}, ("a", "b"): {(0, 0): 1}})
    panel = KCommunitiesPanel(net, list("cba"))
    picker = panel.controls["order"]
    row = picker.children[1]
    row.nest.value = True
    row.first.value = "c"
    assert panel.result.params["order"] == PAPERS_EXAMPLE
    picker.children[2].children[1].second.value = "c"
    assert panel.result.params["order"] == PAPERS_EXAMPLE | {"right": list("abc")}
    row.nest.value = False
    assert panel.result.params["order"] == [("c", "b"), ("c", "b")]


def shown(picker):
    """The order that a picker's rows display."""
    order = []
    for part in picker.children:
        if isinstance(part, OrderPicker):
            on = order.pop()
            order = [{"left": order, "right": shown(part), "on": on}]
        elif part.second.value:
            order.append((part.first.value, part.second.value))
    return order


def all_rows(picker):
    return [row for x in picker.children for row in (all_rows(x) if isinstance(x, OrderPicker) else [x])]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 2), st.integers(0, 9)), min_size=3, max_size=8))
def test_whatever_is_clicked_in_brackets_the_order_is_what_the_rows_show(clicks):
    net = by_link_counts({pair: {(0, 0): 1} for pair in [("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]})
    picker = OrderPicker(net._store, net.layers, [TWO_PAIRS, ("c", "a")])
    for number, part, option in clicks:
        row = all_rows(picker)[number % len(all_rows(picker))]
        if part == 2:
            row.nest.value ^= row.nest.layout.visibility == "visible"
        else:
            dropdown = (row.first, row.second)[part]
            dropdown.index = option % len(dropdown.options)
        assert read_order(net._store, shown(picker)) == read_order(net._store, picker.value)
