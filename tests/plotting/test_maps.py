import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.path import Path
from scipy.spatial import cKDTree

import mlnb
from mlnb.model.communities import cover_of
from mlnb.plotting.maps import graph
from mlnb.plotting.maps.community_map import map_of


def blocks(sizes, bridges=()):
    """Groups with random ties inside, and five ties for each pair of groups in `bridges`."""
    whole = nx.random_partition_graph(list(sizes), 0.3, 0, seed=0)
    groups = [sorted(group) for group in whole.graph["partition"]]
    whole.add_edges_from(pair for a, b in bridges for pair in zip(groups[a][:5], groups[b], strict=False))
    net = mlnb.MultilayerNetwork().add_nodes("node", list(whole)).add_layer("x", list(whole.edges))
    return mlnb.given_communities(net, list(map(set, groups)))


@settings(max_examples=15)
@given(st.lists(st.integers(1, 150), min_size=2, max_size=12))
def test_nodes_keep_apart_and_each_region_holds_its_own_members_only(sizes):
    found = map_of(cover_of(blocks(sizes)))
    points = found.layout.points
    assert cKDTree(points).query(points, 2)[0][:, 1].min() > 0.6
    for community, outline in enumerate(found.layout.regions[0].outlines[:-1]):
        inside = np.any([Path(line).contains_points(points) for line in outline], axis=0)
        assert inside.tolist() == (found.homes == community).tolist()


def test_tied_communities_lie_nearer_than_others():
    ring = [(i, (i + 1) % 16) for i in range(16)]
    found = map_of(cover_of(blocks([20] * 16, ring)))
    centres = found.layout.points.reshape(16, 20, 2).mean(axis=1)
    tied, every = (
        [np.hypot(*(centres[a] - centres[b])) for a, b in x] for x in (ring, itertools.combinations(range(16), 2))
    )
    assert np.mean(tied) < 0.65 * np.mean(every)


def test_matching_communities_keep_their_colours_and_places(aucs):
    first = mlnb.detect(aucs)
    second = first.at(len(first) + 1)
    before = map_of(cover_of(first))
    after = map_of(cover_of(second), before)
    same = [(i, j) for i, one in enumerate(first) for j, other in enumerate(second) if one == other]
    assert any(i != j for i, j in same)
    assert all(before.colours[i] == after.colours[j] for i, j in same)
    assert len(set(after.colours)) == len(second)
    assert np.corrcoef(before.layout.points.ravel(), after.layout.points.ravel())[0, 1] > 0.8


@pytest.mark.parametrize("sizes", [[12] * 4, [200, 90, *[6] * 60]])
def test_the_figure_has_a_title_a_legend_and_names_that_never_overlap(sizes):
    result = blocks(sizes)
    figure = result.plot_map(title="Mine")
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer) for text in figure.axes[0].texts]
    assert (figure.get_suptitle(), len(boxes) >= 12) == ("Mine", True)
    assert result.names[0] in figure.legends[0].get_texts()[0].get_text()
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_the_users_positions_are_used_as_given():
    result = blocks([4, 4])
    positions = {node: (node, node**2) for node in range(8)}
    assert result.plot_map(positions=positions).axes[0].collections[-1].get_offsets().tolist() == list(
        map(list, positions.values())
    )
    with pytest.raises(mlnb.InputError, match="attribute"):
        result.plot_map(positions=["x", "y"])


def test_a_sample_has_each_communitys_share_and_says_so(monkeypatch):
    monkeypatch.setattr(graph, "MAX_NODES", 50)
    result = blocks([120, 60, 20])
    assert np.bincount(map_of(cover_of(result)).homes).tolist() == [30, 15, 5]
    shown, whole = map_of(cover_of(result)).graph, nx.from_pandas_edgelist(result.network.edges("x"))
    assert shown.degrees.tolist() == [whole.degree(node) for node in result.network.nodes().index[shown.kept["node"]]]
    assert "a sample of 50 of the 200 nodes" in result.plot_map().legends[0].get_title().get_text().lower()
    explorer = result.explore()
    explorer._on_message(explorer, {"scene": explorer._scene["number"], "selection": {"level": 0, "community": 0}}, [])
    assert explorer.selected == result[0]


def test_thousands_of_tiny_communities_keep_apart():
    net = mlnb.MultilayerNetwork().add_layer("x", [(at, at + 1) for at in range(0, 8000, 2)])
    found = map_of(cover_of(mlnb.layer_communities(net, "x")))
    nearest = cKDTree(found.layout.points).query(found.layout.points, 2)[1][:, 1]
    assert (found.homes[nearest] == found.homes).all()


def test_the_legend_fits_the_figure():
    figure = blocks([5] * 12).rename([f"{'WIDE NAME ' * 4}{i}" for i in range(12)]).plot_map()
    assert figure.legends[0].get_window_extent(FigureCanvasAgg(figure).get_renderer()).width < figure.bbox.width


def test_a_community_without_a_region_does_not_put_its_name_on_another():
    groups = [set(range(40)), set(range(20)), set(range(20, 40))]
    result = mlnb.given_communities(blocks([20, 20]).network, groups)
    figure = result.rename(["both" if len(members["node"]) == 40 else None for members in result]).plot_map()
    assert "both" not in [text.get_text() for text in figure.axes[0].texts]
    assert figure.legends[0].get_title().get_text().endswith("regions: 1")
