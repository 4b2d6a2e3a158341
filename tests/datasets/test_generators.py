import networkx as nx
import numpy as np
import pytest

import mlnb
from mlnb.datasets import linked_blocks, planted_multiplex, slice_layer, sliced_lfr, uneven_linked_blocks
from tests.helpers import contents, flattened


def leaving(net, edges):
    groups = net.nodes()["group"]
    return edges["source"].map(groups) != edges["target"].map(groups)


def test_planted_layers_have_their_degree_and_mixing():
    net = planted_multiplex(403, groups=4, layers=2, noise_layers=1, degree=8, mixing=0.25)
    assert sorted(net.nodes()["group"].value_counts()) == [100, 101, 101, 101]
    assert net.summary()["edges"].to_dict() == {"signal 1": 1612, "signal 2": 1612, "noise 1": 1612}
    assert [leaving(net, net.edges(name)).mean() for name in net.layers] == pytest.approx([0.25, 0.25, 0.75], abs=0.03)
    assert not net.nodes()["group"].is_monotonic_increasing


def test_a_complete_planted_layer_has_every_pair():
    assert planted_multiplex(6, groups=2, layers=1, degree=5, mixing=0.6).summary()["edges"].tolist() == [15]


def test_slices_flatten_back_to_the_graph():
    graph, slices = nx.les_miserables_graph(), [5, 3, 1, 0.5, 0.5]
    net = slice_layer(mlnb.MultilayerNetwork().add_layer("x", graph), "x", slices=slices, multi_ratio=0.4)
    again = flattened(net, dict(zip(net.layers, np.array(slices) / 10, strict=True)))
    assert nx.to_numpy_array(again, list(graph)) == pytest.approx(nx.to_numpy_array(graph))
    copies = net.to_pandas().groupby(["source", "target"]).size()
    assert set(copies) == {1, 2}
    assert (copies > 1).mean() == pytest.approx(0.4, abs=0.08)


def test_lfr_has_its_degrees_sizes_and_mixings():
    net = sliced_lfr(mixing=0.3, weight_mixing=0.15)
    whole = flattened(net, dict(zip(net.layers, [0.6, 0.3, 0.05, 0.05], strict=True)))
    edges, degrees = nx.to_pandas_edgelist(whole), np.array([degree for _, degree in whole.degree])
    assert degrees.mean() == pytest.approx(6, rel=0.05)
    assert np.median(degrees) < 5 < 35 < degrees.max() <= 50
    assert net.nodes()["group"].value_counts().between(20, 100).all()
    assert leaving(net, edges).mean() == pytest.approx(0.3, abs=0.02)
    assert np.average(leaving(net, edges), weights=edges["weight"]) == pytest.approx(0.15, abs=0.02)


@pytest.mark.parametrize("generator", [planted_multiplex, sliced_lfr])
def test_the_seed_decides(generator):
    assert contents(generator(300, seed=1)) == contents(generator(300, seed=1)) != contents(generator(300, seed=2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: planted_multiplex(20, groups=10), "room for 10"),
        (lambda: planted_multiplex(10, groups=11), "cannot make"),
        (lambda: planted_multiplex(mixing=20), "mixing"),
        (lambda: sliced_lfr(slices=[1]), "two or more"),
        (lambda: sliced_lfr(slices=[1, 0]), "A slice"),
        (lambda: sliced_lfr(group_sizes=(5, 10)), "needs a group of"),
        (lambda: sliced_lfr(130, group_sizes=(50, 60), max_degree=20), "cannot be split"),
        (lambda: sliced_lfr(degree=2), "Lower max_degree"),
    ],
)
def test_impossible_requests(call, message):
    with pytest.raises(mlnb.InputError, match=message):
        call()


def test_linked_blocks_have_their_densities_and_bicliques():
    net, planted = linked_blocks(8, 25, p_in=0.6, p_out=0.1, bicliques=30, aligned=True, return_bicliques=True)
    for layer, kind in [("X", "x"), ("Y", "y")]:
        groups, edges = net.nodes(kind)["group"], net.edges(layer)
        inside = (edges["source"].map(groups) == edges["target"].map(groups)).sum()
        assert [inside / (8 * 300), (len(edges) - inside) / (28 * 625)] == pytest.approx([0.6, 0.1], abs=0.03)
    links = {(u, v) for sides in planted for u in sides["x"] for v in sides["y"]}
    assert {(u, v) for u, v, _ in net.links("x", "y").itertuples(index=False)} == links
    for sides in planted:
        assert all(2 <= len(ids) <= 10 for ids in sides.values())
        assert len({group for kind, ids in sides.items() for group in net.nodes(kind).loc[ids, "group"]}) == 1


@pytest.mark.parametrize("seed", range(8))
def test_uneven_blocks_have_three_to_five_groups(seed):
    net = uneven_linked_blocks(seed=seed)
    for kind in "xy":
        sizes = net.nodes(kind)["group"].value_counts()
        assert (len(sizes) in (3, 4, 5), sizes.sum(), sizes.min() >= 2) == (True, 100, True)
