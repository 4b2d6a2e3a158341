"""The layers of a multiplex, side by side or stacked."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from mlnb.core.errors import InputError
from mlnb.core.multiplex import multiplex_layers
from mlnb.core.wording import counted, shorten_middle
from mlnb.measures.cover import Cover
from mlnb.plotting.drawing import Drawing, drawing_of
from mlnb.plotting.style import GREY, INK, add_legend, disable_mathtext, new_figure

MAX_LAYERS, MAX_STACKED, WIDTH = 16, 8, 7.6
SHEAR, SQUASH, RISE = 0.35, 0.34, 0.8


def layers_figure(cover: Cover, layers: Iterable[str] | None, stacked: bool, positions: Any) -> Figure:
    store = cover.store
    names = multiplex_layers(store, cover.layers if layers is None else layers)
    kind = store.layers[names[0]].node_type
    if kind not in cover.members or not len(store.nodes[kind]):
        raise InputError(f"Layer {names[0]!r} is over {kind!r}, and this result has no such nodes.")
    # The layout comes from the result's own layers, so that it is the same whichever are drawn.
    drawing = drawing_of(cover, store.layers_over(kind, cover.layers), positions)
    shown = names[: MAX_STACKED if stacked else MAX_LAYERS]
    notes = [drawing.note, f"the first {len(shown)} of {len(names)} layers" if len(shown) < len(names) else ""]
    title = f"Communities from {cover.method}, layer by layer"
    figure = (_stacked if stacked else _side_by_side)(title, drawing, shown)
    add_legend(figure, drawing.legend(), title="; ".join(filter(None, notes)))
    return disable_mathtext(figure)


def _side_by_side(title: str, drawing: Drawing, names: list[str]) -> Figure:
    across = len(names) if len(names) <= 3 else 2 if len(names) == 4 else 3
    down = -(-len(names) // across)
    figure = new_figure(title, WIDTH, 1.3 + down * (0.25 + min(WIDTH / across * drawing.aspect, 5)))
    for number, name in enumerate(names, 1):
        layer, axes = drawing.cover.store.layers[name], figure.add_subplot(down, across, number)
        graph = drawing.graph(layer)
        drawing.draw(axes, graph, size=1.6 / across)
        drawing.name(axes, _hubs(graph), 12 // across, apart=across / 1.6)
        axes.set_title(f"{shorten_middle(name, 22)} ({counted(layer.edge_count, 'edge')})", fontsize=9, color=INK)
    return figure


def _stacked(title: str, drawing: Drawing, names: list[str]) -> Figure:
    figure = new_figure(title, WIDTH, 1.4 + 1.55 * len(names))
    axes = figure.add_subplot()
    # Each layer is the same plane, seen from above and one side.
    view = np.array([[1.3, 0], [SHEAR, SQUASH]]) / np.maximum(np.abs(drawing.points).max(axis=0), 0.3)[:, None]
    corners = 1.08 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) @ [[1.3, 0], [SHEAR, SQUASH]]
    for number, name in enumerate(names):
        lift, depth = np.array([0, -RISE * number]), len(names) - number
        graph, points = drawing.graph(drawing.cover.store.layers[name]), drawing.points @ view + lift
        axes.add_patch(Polygon(corners + lift, facecolor="#F6F6F6", edgecolor=GREY, linewidth=0.6, zorder=depth))
        drawing.draw(axes, graph, points=points, size=0.6, depth=depth)
        drawing.name(axes, _hubs(graph), 3, points=points)
        axes.text(-1.55, lift[1] + 0.1, shorten_middle(name, 14), ha="right", fontsize=9, fontweight="bold", color=INK)
    axes.set(xlim=(-2.4, 1.9), aspect="auto")
    axes.set_axis_off()
    return figure


def _hubs(graph: Any) -> list[int]:
    degrees = np.diff(graph.indptr)
    return np.argsort(-degrees, kind="stable")[: min(np.count_nonzero(degrees), 30)].tolist()
