import itertools
import xml.etree.ElementTree as ET

import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import mlnb
from mlnb.methods.k_communities.plot.chain import LINES
from mlnb.plotting.style import svg
from tests.helpers import CYCLE, HOSTILE, by_link_counts, hostile_network, random_heterogeneous


def texts(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text))


def all_figures(net, order, **options):
    result = mlnb.k_communities(net, order, **options)
    return [net.plot(), result.plot(), result.steps[-1].plot(), result.partitions[result.layers[1]].plot()]


def test_the_chain_tells_the_matches_apart():
    diagonal = {(0, 0): 5, (1, 1): 4, (2, 2): 3}
    net = by_link_counts({("a", "b"): diagonal, ("b", "c"): diagonal, ("c", "a"): {(0, 0): 4, (1, 2): 3}})
    figure = mlnb.k_communities(net, list("abca")).plot()
    drawn = [line.get_label() for line in figure.axes[0].lines]
    counts = {kind: drawn.count(style["label"]) for kind, style in LINES.items()}
    assert counts == {"total": 3, "partial": 4, "inconsistent": 1, "missing": 1}
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [style["label"] for style in LINES.values()]


def test_figures_name_what_they_show(films):
    diagram, chain, step, sizes = figures = all_figures(films, CYCLE)
    assert all(figure.get_suptitle() and figure.legends for figure in figures)
    assert f"{len(films.links('actor', 'director')):,} links" in texts(diagram)
    assert "layer films: 8 groups" in texts(diagram)
    assert "Woody Allen" in texts(chain)
    assert "rating 7 to 8" in texts(step)
    assert "Samuel L. Jackson" in texts(sizes)


@pytest.mark.parametrize("options", [{}, {"pairing": "mwmt"}, {"weight": "density", "pairing": "mwrm"}])
def test_no_text_of_the_chain_overlaps_another_or_leaves_the_figure(films, options):
    figure = mlnb.k_communities(films, CYCLE, **options).plot()
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer).padded(-1) for text in figure.texts if text.get_text()]
    assert len(boxes) > 30
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)


@pytest.mark.parametrize(
    "order", [["a", "b"], list("aba"), list("abcab"), [("a", "b"), ("a", "c"), ("b", "c")], [("a", "b"), ("c", "a")]]
)
@pytest.mark.parametrize("seed", range(3))
def test_the_chain_draws_any_shape_of_order(order, seed):
    result = mlnb.k_communities(random_heterogeneous(seed), order, pairing="mwmt")
    lines = result.plot(max_elements=len(result)).axes[0].lines
    held = {
        (number, row[step.left], row[step.right])
        for number, step in enumerate(result.steps)
        for (_, row), outcome in zip(result.elements.iterrows(), result.matches.iloc[:, number], strict=True)
        if outcome == "consistent"
    }
    assert sum(line.get_label().endswith(" element)") for line in lines) == len(held)


def test_names_stay_text():
    for figure in all_figures(hostile_network(), [HOSTILE[0], HOSTILE[2]]):
        assert figure._repr_png_().startswith(b"\x89PNG")
        drawing = ET.fromstring(svg(figure))
        assert HOSTILE[2] in "".join(drawing.itertext())
        assert not [part for part in drawing.iter() if part.tag.endswith(("script", "img"))]


def test_control_characters_and_other_scripts_give_valid_svg():
    net = mlnb.MultilayerNetwork().add_layer("x", [("a\x00b\x1b", "東京")])
    assert "東京" in "".join(ET.fromstring(svg(mlnb.layer_communities(net, "x").plot())).itertext())


def test_empty_things_say_so():
    assert "no nodes" in texts(mlnb.MultilayerNetwork().plot())
    _, chain, step, _ = all_figures(random_heterogeneous(0), list("abc"), weight=lambda pair: 0)
    assert "paired nothing" in texts(chain)
    assert "No link" in texts(step)


def test_long_layer_names_stay_apart():
    names = [f"collaboration_network_{year}" for year in (2000, 2001, 2002)]
    net = mlnb.MultilayerNetwork()
    for name in names:
        net.add_layer(name, [(1, 2)])
    for figure in (net.plot(), mlnb.k_communities(net, names).plot()):
        assert all(name[-4:] in texts(figure) for name in names)


def test_a_figure_can_be_shown_from_a_script(monkeypatch):
    pyplot.switch_backend("agg")
    shown, figure = [], random_heterogeneous(0).plot()
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.gcf()))
    figure.show()
    pyplot.close("all")
    assert shown == [figure]
