import xml.etree.ElementTree as ET

import pytest

import mlnb
from mlnb.plotting.style import svg
from tests.helpers import HOSTILE, hostile_network, random_heterogeneous
from tests.methods.message_passing.test_method import two_triangles
from tests.plotting.test_figures import texts


@pytest.mark.parametrize(
    ("penalty", "expected"),
    [(0, ["broken biclique (1 drawn of 1)", "0 moved"]), (3, ["satisfied biclique (1", "1 moved"])],
)
def test_the_figure_shows_bicliques_and_moves(penalty, expected):
    figure = mlnb.message_passing(two_triangles(), penalty=penalty, preference=-2).plot()
    assert all(text in texts(figure) for text in expected)
    assert len(figure.axes[0].collections[-1].get_segments()) == 5


def test_a_large_network_shows_bicliques_of_both_states(papers):
    papers.add_shared_layer("coauthors", node_type="author", shared="paper").add_text_layer(
        "topics", node_type="paper", by="title"
    )
    text = texts(mlnb.message_passing(papers, ["coauthors", "topics"], penalty=3).plot())
    assert "130 of 3,289 nodes" in text
    assert all(
        f"{state} biclique (" in text and f"{state} biclique (0" not in text for state in ("broken", "satisfied")
    )


def test_the_curves_are_the_scores():
    result = mlnb.message_passing(mlnb.datasets.linked_blocks(), penalty=2, max_iterations=40)
    by_penalty, by_iteration = result.plot_penalties([0, 5], "group").axes
    assert by_penalty.lines[0].get_ydata().tolist() == result.by_penalty([0, 2, 5], "group")["accuracy"].tolist()
    assert by_iteration.lines[0].get_ydata().tolist() == result.history["objective"].tolist()
    assert "not converged" in by_penalty.get_xlabel()


@pytest.mark.parametrize(
    ("net", "layers"), [(hostile_network(), None), (random_heterogeneous(0), None), (two_triangles(), ["a"])]
)
def test_any_number_of_layers_and_any_names(net, layers):
    result = mlnb.message_passing(net, layers)
    for figure in (result.plot(), result.plot_penalties([0])):
        assert not [part for part in ET.fromstring(svg(figure)).iter() if part.tag.endswith("script")]
    assert HOSTILE[0] not in result._repr_html_()
