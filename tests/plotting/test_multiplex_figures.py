import itertools
import xml.etree.ElementTree as ET

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection

import mlnb
from mlnb.measures.matching import align_labels
from mlnb.methods.flattening.plot import TRIANGLE, comparison_figure
from mlnb.model.communities import cover_of
from mlnb.plotting.scenes import all_nodes_scene
from mlnb.plotting.style import svg
from tests.helpers import HOSTILE, random_multiplex
from tests.plotting.test_figures import texts


def dots(axes):
    """{place: colour} of the nodes in a drawing."""
    groups = [found for found in axes.collections if isinstance(found, PathCollection)]
    return {tuple(place): tuple(group.get_facecolor()[0]) for group in groups for place in group.get_offsets().tolist()}


def edge_counts(axes):
    return [len(found.get_segments()) for found in axes.collections if isinstance(found, LineCollection)]


def test_layers_share_places_and_colours_and_show_their_own_edges(aucs):
    result = mlnb.flatten(aucs)
    figure, edges = result.plot_layers(), aucs.summary()["edges"].tolist()
    assert [count for axes in figure.axes for count in edge_counts(axes)] == edges
    assert all(dots(axes) == dots(figure.axes[0]) for axes in [*figure.axes, *result.plot_layers(["work"]).axes])
    assert (len(dots(figure.axes[0])), len(set(dots(figure.axes[0]).values()))) == (61, len(result))
    assert len(figure.legends[0].get_texts()) == len(result)
    assert edge_counts(result.plot_layers(stacked=True).axes[0]) == edges


def test_airports_are_drawn_on_their_coordinates():
    figure = mlnb.layer_aggregation(mlnb.datasets.load("airlines")).plot_layers(["Delta", "Alaska"])
    places = {text.get_text(): text.xy for axes in figure.axes for text in axes.texts}
    assert places["SEA"][0] < places["ATL"][0]
    assert places["SEA"][1] > places["ATL"][1]
    assert "outside the frame" in texts(figure)


def test_own_positions():
    result = mlnb.layer_aggregation(mlnb.MultilayerNetwork().add_layer("x", [(1, 2), (2, 3)]))
    assert set(dots(result.plot_layers(positions={1: (0, 0), 2: (4, 0), 3: (4, 2)}).axes[0])) == {
        (-1, -0.5),
        (1, -0.5),
        (1, 0.5),
    }
    for positions, message in [
        (("x", "y"), "Unknown attribute 'x'"),
        ("circle", "positions must be"),
        ({9: (0, 0)}, "no node of this network"),
    ]:
        with pytest.raises(mlnb.InputError, match=message):
            result.plot_layers(positions=positions)


def test_a_large_network_is_drawn_in_part_and_says_so():
    figure = mlnb.layer_aggregation(mlnb.datasets.planted_multiplex(2000, groups=20, layers=1)).plot_layers()
    assert len(dots(figure.axes[0])) == 600
    assert "600 best connected nodes" in texts(figure)


def test_the_objective_is_drawn_for_the_layers_in_the_order_given(aucs):
    result = mlnb.flatten(aucs, ["work", "lunch"], bounds={"work": (0.6, None)})
    curve, barred, *_, chosen = result.plot().axes[1].lines
    x, y = curve.get_xydata()[30]
    assert y == pytest.approx(result.clustering_at({"work": x, "lunch": 1 - x}))
    assert chosen.get_xydata()[0] == pytest.approx([result.coefficients["work"], result.clustering])
    assert 0.58 < barred.get_xdata().max() < 0.6

    result = mlnb.flatten(aucs, ["work", "lunch", "facebook"])
    assert result.plot().axes[1].lines[-1].get_xydata()[0] == pytest.approx(result.coefficients.to_numpy() @ TRIANGLE)
    assert len(mlnb.flatten(aucs).plot().axes) == 1


def test_labels_are_matched_for_colour():
    assert align_labels(np.array([1, 1, 0, 0, 2, -1]), np.array([0, 0, 1, 1, 1, 1])).tolist() == [0, 0, 1, 1, 2, -1]


def test_leaders_are_marked_in_every_view(aucs):
    result = mlnb.mux_licod(aucs)
    leaders = set(result.leaders["name"])
    assert {node["label"] for node in all_nodes_scene(cover_of(result)).nodes if node["shape"] == "star"} == leaders
    before, after, votes = result.plot().axes
    assert len(before.collections[-1].get_offsets()) == len(leaders)
    assert len(after.collections[-1].get_offsets()) > 0
    assert votes.lines[0].get_ydata().tolist() == result.votes["rankings_changed"].tolist()
    assert all(name in result._repr_html_() for name in leaders)


def test_names_stay_text():
    net = mlnb.MultilayerNetwork()
    for name in HOSTILE[:3]:
        net.add_layer(name, list(itertools.combinations(HOSTILE, 2)))
    flat, pair, licod = mlnb.flatten(net), mlnb.flatten(net, HOSTILE[2:0:-1]), mlnb.mux_licod(net, distance="entropy")
    figures = [flat.plot(), pair.plot(), licod.plot(), flat.plot_layers(), flat.plot_layers(stacked=True)]
    for figure in [*figures, comparison_figure({"a": cover_of(flat), "b": cover_of(pair)})]:
        assert figure._repr_png_()
        assert not [part for part in ET.fromstring(svg(figure)).iter() if part.tag.endswith("script")]
    assert all("<script" not in result._repr_html_() for result in (flat, licod))


def test_figures_without_triangles_leaders_or_votes():
    net = mlnb.MultilayerNetwork.from_networkx({"a": nx.path_graph(6), "b": nx.cycle_graph(6)})
    assert "even" in texts(mlnb.flatten(net, method="even").plot())
    assert "0 leaders" in texts(mlnb.mux_licod(net, delta=1).plot())
    assert "leader" in texts(mlnb.mux_licod(random_multiplex(0), max_rounds=0).plot())
