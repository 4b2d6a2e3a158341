import pytest
from hypothesis import given
from hypothesis import strategies as st

import mlnb
from mlnb.methods.k_communities.order_picker import OrderPicker
from mlnb.panels import KCommunitiesPanel
from mlnb.widgets.frame import picture_of
from tests.helpers import CYCLE, by_link_counts, random_heterogeneous
from tests.widgets.test_frame import open_tab

ONE = {(0, 0): 1}


def rows(picker):
    return [(box.children[0], box.children[2]) for box in picker.children]


def offered(dropdown):
    return [value for _, value in dropdown.options if value is not None]


def test_opens_on_the_cycle_and_equals_the_function(films):
    panel = KCommunitiesPanel(films)
    assert panel.result.params["order"] == CYCLE
    settings = {"order": CYCLE[1:], "pairing": "mwmt", "weight": "hubs", "min_size": 5, "rank_by": "weight"}
    for name, value in settings.items():
        panel.controls[name].value = value
    assert list(panel.result) == list(mlnb.k_communities(films, **settings))


def test_every_tab_draws(papers):
    panel = KCommunitiesPanel(papers)
    expected = [
        "Garcia-Molina",
        "map of",
        "image/svg",
        "linked pairs",
        "baseline",
        "mlnb.k_communities(net",
    ]
    for title, text in zip(panel._tabs.titles, expected, strict=True):
        assert text in open_tab(panel, title)
    assert panel.error is None


def test_only_linked_layers_with_edges_are_offered():
    net = by_link_counts({("a", "b"): ONE, ("b", "c"): ONE}).add_layer("apart", [(1, 2)])
    picker = KCommunitiesPanel(net.add_layer("hollow", [], node_type="B"), ["a", "b"]).controls["order"]
    (start, second), (left, third) = rows(picker)
    assert (start.options, offered(second), left.value, offered(third)) == (("a", "b", "c"), ["b"], "b", ["c"])
    third.value = "c"
    assert (picker.value, len(rows(picker))) == ([("a", "b"), ("b", "c")], 2)
    third.value = None
    assert picker.value == [("a", "b")]


def test_a_star_can_be_clicked_together():
    panel = KCommunitiesPanel(random_heterogeneous(0), ["a", "b"])
    left, right = rows(panel.controls["order"])[1]
    left.value = "a"
    right.value = "c"
    assert panel.result.params["order"] == [("a", "b"), ("a", "c")]


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 1), st.integers(0, 9)), max_size=8))
def test_whatever_is_clicked_the_order_is_valid_and_is_what_the_rows_show(clicks):
    net = by_link_counts({("a", "b"): ONE, ("b", "c"): ONE, ("c", "a"): ONE, ("c", "d"): ONE})
    picker = OrderPicker(net._store, net.layers, list("abca"))
    for row, side, option in clicks:
        dropdown = rows(picker)[row % len(picker.children)][side]
        dropdown.index = option % len(dropdown.options)
        assert picker.value == [(left.value, right.value) for left, right in rows(picker) if right.value]
    assert len(mlnb.k_communities(net, picker.value)) == 1


def test_own_functions_and_partitions_are_offered():
    options = {"weight": lambda pair: pair.link_weight, "detector": {"b": "infomap"}}
    net, groups = random_heterogeneous(0), [set(range(7)), set(range(7, 14))]
    panel = KCommunitiesPanel(net, ["a", "b"], partitions={"a": iter(groups)}, **options)
    panel.controls["pairing"].value = "local"
    expected = mlnb.k_communities(net, ["a", "b"], partitions={"a": groups}, pairing="local", **options)
    assert list(panel.result) == list(expected)
    assert panel.controls["weight"].label == "your own"


def test_bad_arguments_raise_at_once(aucs):
    with pytest.raises(mlnb.InputError, match="two layers"):
        KCommunitiesPanel(mlnb.MultilayerNetwork().add_layer("x", [(1, 2)]))
    with pytest.raises(mlnb.InputError, match="Did you mean 'work'"):
        KCommunitiesPanel(aucs, ["lunch", "wrk"])
    with pytest.raises(mlnb.InputError, match="Unknown pairing"):
        KCommunitiesPanel(aucs, pairing="best")


def test_advice_names_the_controls():
    net = by_link_counts({("a", "b"): ONE})
    panel = KCommunitiesPanel(net, weight=lambda pair: 0)
    assert "Set “What makes a pair strong” to “Many links (edges)”" in open_tab(panel, "Summary")
    panel.controls["min_size"].value = 1000
    assert len(panel.result) == 0
    assert panel.error.endswith("Lower “Smallest community”.")


def test_a_nested_order_is_stored_in_words():
    net = by_link_counts({("a", "b"): ONE, ("b", "c"): ONE, ("c", "d"): ONE})
    panel = KCommunitiesPanel(net, {"left": ["a", "b"], "right": ["c", "d"]})
    assert len(panel.result) == 1
    assert "(a → b) with (c → d) on b → c" in picture_of(panel, with_figure=False)
