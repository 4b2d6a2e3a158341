"""Differential flattening: its coefficients, its objective, and its communities beside another flattening's."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mlnb.core.matrices import Floats
from mlnb.core.memberships import hard_labels
from mlnb.core.progress import report
from mlnb.core.wording import counted, shorten_middle
from mlnb.measures.matching import align_labels
from mlnb.methods.flattening.algorithm.constraints import MIN_FLOOR, simplex_grid
from mlnb.methods.flattening.algorithm.cover import FlattenedCover
from mlnb.methods.flattening.algorithm.objectives import objective_of
from mlnb.plotting import markup
from mlnb.plotting.drawing import STYLES, drawing_of, handle
from mlnb.plotting.style import BLUE, GREY, INK, VERMILION, add_legend, despine, disable_mathtext, new_figure
from mlnb.plotting.summaries import MAX_LAYERS, result_html

TRIANGLE = np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]])
# Fine to coarse. The finest is drawn whose values take no more work than this many listed triangles.
GRID_STEPS, MAX_WORK = {2: (100, 30, 12), 3: (24, 12, 6)}, 300_000_000
MARKS: dict[str, dict[str, Any]] = {
    "chosen": {"marker": "*", "markersize": 15, "color": VERMILION, "markeredgecolor": "white"},
    "even": {"marker": "o", "markersize": 7, "color": "white", "markeredgecolor": INK},
    "the paper's start": {"marker": "^", "markersize": 7, "color": INK, "markeredgecolor": "white"},
}
TABLE_NOTE = (
    "A layer's coefficient is how much its ties count in the merged (flattened) graph. Its signal is the weight of its "
    "ties that lie in triangles, and its noise the weight of the rest. snr is signal over noise, squared."
)


def flattening_html(cover: FlattenedCover, notes: list[str]) -> str:
    signals = cover.signals().sort_values("coefficient", ascending=False, kind="stable").reset_index()
    shown = signals.head(MAX_LAYERS).drop(columns="start").round({"coefficient": 3})
    achieved = f"{_meaning(cover)} of the flattened graph is {cover.objective_value:.3f}."
    if cover.trials is not None:
        achieved = (
            f"Your objective is {cover.objective_value:.4g}, the best of {counted(len(cover.trials.values), 'trial')}."
        )
    rest = f" Only the first {MAX_LAYERS} of {len(signals):,} layers are listed." * (len(signals) > MAX_LAYERS)
    table = [markup.frame_table(shown), markup.paragraph(markup.faint(TABLE_NOTE + rest))]
    return result_html(cover, notes, markup.paragraph(achieved), *table)


def method_name(params: Mapping[str, Any]) -> str:
    method = params.get("method", "given")
    return method if isinstance(method, str) else "your objective"


def coefficient_figure(cover: FlattenedCover, params: Mapping[str, Any]) -> Figure:
    layers = [name for name in cover.layers if name in cover.prepared.layers]
    signals = cover.signals().loc[layers]
    points = {"chosen": signals["coefficient"].to_numpy(), "even": np.full(len(layers), 1 / len(layers))}
    if signals["signal"].any() and cover.trials is None:
        points["the paper's start"] = signals["start"].to_numpy()
    has_surface = len(layers) in GRID_STEPS and (len(points) == 3 or cover.trials is not None)
    shown = np.sort(np.argsort(-points["chosen"], kind="stable")[:MAX_LAYERS])
    title = f"Coefficients of the layers ({method_name(params)})"
    figure = new_figure(title, 7.6, 3.9 if has_surface else 1.7 + 0.32 * len(shown))
    grid = figure.add_gridspec(1, 2, width_ratios=[2, 3]) if has_surface else figure.add_gridspec(1, 1)

    axes, rows = figure.add_subplot(grid[0]), np.arange(len(shown))
    axes.barh(rows, points["chosen"][shown], height=0.55, color=BLUE)
    for name, point in points.items():
        if name != "chosen":
            axes.plot(point[shown], rows, linestyle="none", **MARKS[name])
    axes.set_yticks(rows, [f"{shorten_middle(layers[i], 20)}  {points['chosen'][i]:.3f}" for i in shown], fontsize=9)
    axes.set(xlim=(0, 1.03), xlabel="coefficient", ylim=(len(shown) - 0.4, -0.6))
    despine(axes)
    handles: list[Any] = [Patch(color=BLUE, label="coefficient")]
    marked = [name for name in points if has_surface or name != "chosen"]
    handles += [Line2D([], [], linestyle="none", label=name, **MARKS[name]) for name in marked]
    if has_surface:
        handles += _draw_objective(figure.add_subplot(grid[1]), cover, layers, points, params.get("floor", 0.001))
    add_legend(figure, handles)
    return disable_mathtext(figure)


def comparison_figure(covers: Mapping[str, FlattenedCover]) -> Figure:
    """Each flattened graph with its communities, in the places and, as far as they match, the colours of the first."""
    first = next(iter(covers.values()))
    drawing = drawing_of(first, first.layers)
    figure = new_figure("Flattened graphs and their communities", 7.6, 1.5 + 3.7 * drawing.aspect)
    handles, unmatched = drawing.legend(), set()
    for number, (name, cover) in enumerate(covers.items(), 1):
        (labels,) = hard_labels(cover.members).values()
        labels, graph = align_labels(labels[drawing.nodes], drawing.labels), drawing.graph(cover.layer)
        axes = figure.add_subplot(1, len(covers), number)
        drawing.draw(axes, graph, labels=labels, size=0.8)
        drawing.name(axes, np.argsort(-graph.sum(axis=1), kind="stable")[:30].tolist(), 8, apart=1.2)
        axes.set_title(f"{name}: {counted(len(cover), 'community', 'communities')}", fontsize=9.5, color=INK)
        unmatched |= {(label, name) for label in labels.tolist() if drawing.labels.max() < label < STYLES}
    handles += [handle(label, f"only in {name}") for label, name in sorted(unmatched)]
    add_legend(figure, handles, drawing.caption("Darker edges are heavier"))
    return disable_mathtext(figure)


def _meaning(cover: FlattenedCover) -> str:
    return f"{cover.objective.title()}'s clustering coefficient" if cover.trials is None else "your objective"


def _draw_objective(
    axes: Axes, cover: FlattenedCover, layers: list[str], points: Mapping[str, Floats], floor: float
) -> list[Line2D]:
    """The objective over the coefficients of two or three layers. Returns what that adds to the legend.

    A user's own is drawn from its trials, as it may be slow, and a loaded result does not have it.
    """
    by_name, count = np.argsort(layers), len(layers)
    if cover.trials is None:
        objective = objective_of(cover.prepared.multiplex, cover.objective)
        choices = GRID_STEPS[count]
        steps = next((x for x in choices if len(simplex_grid(count, x)) * objective.work <= MAX_WORK), choices[-1])
    else:
        steps = GRID_STEPS[count][0]
    # Just inside the edge, where a layer would drop out of the graph.
    margin = min(1.01 * floor, 0.00101)
    grid = margin + simplex_grid(count, steps) * (1 - margin * count)
    barred = grid[:0] if cover.region is None else grid[~cover.region.allows(grid[:, by_name], 0.51 / steps)]

    def value(alpha: Floats) -> float:
        report("Drawing the objective", 0.5)
        if cover.trials is None:
            return objective.value(np.maximum(alpha[by_name], MIN_FLOOR))
        same = np.abs(cover.trials.alphas - alpha[by_name]).max(axis=1) < 1e-9
        return float(cover.trials.values[same].max()) if same.any() else np.nan

    if cover.trials is None:
        alphas, values = grid, np.array([value(alpha) for alpha in grid])
    else:
        order = np.argsort(cover.trials.values, kind="stable")
        alphas, values = cover.trials.alphas[order][:, np.argsort(by_name)], cover.trials.values[order]
    if count == 2:
        spots = {name: (at[0], value(at)) for name, at in points.items()}
        crosses = _draw_curve(axes, cover, layers[0], alphas[:, 0], values, barred[:, 0])
    else:
        spots, crosses = {name: at @ TRIANGLE for name, at in points.items()}, barred @ TRIANGLE
        _draw_triangle(axes, cover, layers, alphas @ TRIANGLE, values)
    ruled_out = axes.plot(*crosses.T, linestyle="none", marker="x", markersize=3, color=GREY, label="ruled out")
    for name, (x, y) in reversed(spots.items()):
        axes.plot([x], [y], linestyle="none", clip_on=False, **MARKS[name])
    tried = Line2D([], [], linestyle="none", marker="o", markersize=4, color=BLUE, label="tried")
    return [tried] * (cover.trials is not None) + ruled_out * bool(len(barred))


def _draw_curve(
    axes: Axes, cover: FlattenedCover, layer: str, shares: Floats, values: Floats, barred: Floats
) -> Floats:
    """Returns where to mark the shares that are ruled out."""
    if cover.trials is None:
        axes.plot(shares, values, color=BLUE)
        heights = np.interp(barred, shares, values)
    else:
        axes.plot(shares, values, linestyle="none", marker="o", markersize=4, color=BLUE)
        heights = np.full(len(barred), values.min())
    axes.set(xlabel=f"coefficient of {shorten_middle(layer, 24)}", ylabel=_meaning(cover))
    despine(axes)
    return np.column_stack([barred, heights])


def _draw_triangle(axes: Axes, cover: FlattenedCover, layers: list[str], places: Floats, values: Floats) -> None:
    if cover.trials is None:
        levels = np.linspace(values.min() - 1e-6, values.max() + 1e-6, 13)
        surface: Any = axes.tricontourf(places[:, 0], places[:, 1], values, levels=levels, cmap="viridis")
    else:
        axes.fill(*TRIANGLE.T, fill=False, edgecolor=GREY, linewidth=0.8)
        surface = axes.scatter(places[:, 0], places[:, 1], 45, values, cmap="viridis", linewidths=0, zorder=2)
    axes.figure.colorbar(surface, label=_meaning(cover), shrink=0.8, format="%.3f" if cover.trials is None else None)
    for (x, y), name, lean in zip(TRIANGLE, layers, ["left", "right", "center"], strict=True):
        axes.text(x, y + (0.04 if y else -0.09), f"only {shorten_middle(name, 12)}", ha=lean, fontsize=9, color=INK)
    axes.set(aspect="equal", xlim=(-0.05, 1.05), ylim=(-0.12, 0.98))
    axes.set_axis_off()
