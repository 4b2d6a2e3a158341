import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from tests.helpers import HOSTILE, node_sets, with_texts
from tests.widgets.test_frame import open_tab

CASTS = {"one": "abcd", "two": "abce", "three": "abf", "four": "xyz"}


def closed_itemsets(layers, min_size, min_layers):
    """Each intersection of layers, with all the layers that hold it."""
    chosen = (some for count in range(len(layers)) for some in itertools.combinations(layers.values(), count + 1))
    groups = {frozenset(set.intersection(*map(set, some))) for some in chosen}
    holders = {group: {name for name, own in layers.items() if group <= set(own)} for group in groups}
    return {group: names for group, names in holders.items() if len(group) >= min_size and len(names) >= min_layers}


@settings(max_examples=40)
@given(
    st.lists(st.frozensets(st.integers(0, 7), min_size=1), min_size=1, max_size=6),
    st.integers(1, 3),
    st.integers(1, 3),
    st.sampled_from([0, 0.5, 1]),
)
def test_equal_to_brute_force(casts, min_size, min_layers, max_overlap):
    layers = dict(enumerate(casts))
    holders, kept = closed_itemsets(layers, min_size, min_layers), []
    for group in sorted(holders, key=lambda x: (-len(x) * len(holders[x]), -len(x), sorted(x))):
        if all(len(group & other) / len(group | other) <= max_overlap for other in kept):
            kept.append(group)
    result = mlnb.abacus(with_texts(layers), "doc", min_size=min_size, min_layers=min_layers, max_overlap=max_overlap)
    assert (node_sets(result), result.exact) == (kept, True)
    assert result.defining_layers().groupby("community")["layer"].agg(set).tolist() == [holders[x] for x in kept]


@pytest.mark.parametrize("min_layers", [1, 2, 3])
def test_equal_to_uunet_where_each_layer_has_plain_communities(tmp_path, min_layers):
    multinet, rng, net = pytest.importorskip("uunet.multinet"), np.random.default_rng(0), mlnb.MultilayerNetwork()
    for name in "abcd":
        cliques = np.array_split(rng.permutation([f"n{number}" for number in range(36)]), 3)
        net.add_layer(name, nx.union_all(nx.complete_graph(own.tolist()) for own in cliques))
    theirs = pd.DataFrame(multinet.abacus(multinet.read(str(net.write(tmp_path / "net.mpx")[0])), 3, min_layers))
    # uunet now and then lists a group a second time, with only some of its layers. The longer row comes last here.
    listed = sorted((rows for _, rows in theirs.groupby("cid")), key=len)
    expected = {frozenset(rows["actor"]): frozenset(rows["layer"]) for rows in listed}
    result = mlnb.abacus(net, min_layers=min_layers)
    layers = result.defining_layers().groupby("community")["name"].agg(frozenset)
    assert expected
    assert dict(zip(map(frozenset, node_sets(result)), layers, strict=True)) == expected


def test_a_result_from_links_is_shown_and_saved_with_its_layers(tmp_path):
    result = mlnb.abacus(with_texts(CASTS, HOSTILE[:4]), min_size=2, min_layers=2)
    assert node_sets(result) == [set("abc"), set("ab")]
    assert set(result.subnetwork(0).nodes("doc").index) == {"one", "two"}
    assert "<script" not in result._repr_html_()
    assert result.plot().get_suptitle()
    result.save(tmp_path / "result.mlnb")
    loaded = mlnb.load(tmp_path / "result.mlnb")
    pd.testing.assert_frame_equal(loaded.summary(), result.summary())
    pd.testing.assert_frame_equal(loaded.defining_layers(1), result.defining_layers(1))


@pytest.mark.parametrize(
    ("options", "count", "note"),
    [
        ({"k": 2}, 2, "more groups than the 2 listed"),
        ({"min_layers": 3}, 0, "No 3 nodes are together in 3 layers"),
        ({"budget": 0.001}, 3, "stopped early"),
    ],
)
def test_a_note_says_why_the_list_ends(options, count, note):
    result = mlnb.abacus(with_texts(CASTS), "doc", **options)
    assert note in result.notes[0]
    assert len(result) == count or not result.exact
    assert all([result._repr_html_(), result.plot()])


@pytest.mark.parametrize("options", [{"min_size": 0}, {"max_overlap": 2}, {"k": 1.5}, {"budget": "all"}])
def test_bad_options_are_named(options):
    with pytest.raises(mlnb.InputError, match=next(iter(options))):
        mlnb.abacus(with_texts(CASTS), "doc", **options)


def test_the_panel_takes_a_multiplex_or_links(aucs):
    panel = mlnb.panels.AbacusPanel(aucs, truth="group")
    panel.controls["min_layers"].value = 4
    assert node_sets(panel.result) == node_sets(mlnb.abacus(aucs, min_layers=4))
    assert "f1" in open_tab(panel, "Scores")
    linked = mlnb.panels.AbacusPanel(with_texts(CASTS, list(CASTS)), min_layers=2)
    assert (node_sets(linked.result), "detector" in linked.controls) == ([set("abc")], False)
