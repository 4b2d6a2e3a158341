"""Message passing: its layers with exemplars and bicliques, and its scores against the penalty."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mlnb.core.matrices import Floats, Ints, Matrix, row_of
from mlnb.core.wording import counted, shorten_middle
from mlnb.methods.message_passing.algorithm.cover import ExemplarCover
from mlnb.plotting import markup, style
from mlnb.plotting.drawing import STYLES, Drawing, drawing_of, symbol
from mlnb.plotting.style import BLUE, GREEN, GREY, INK, ORANGE, VERMILION
from mlnb.plotting.summaries import result_html

STATE_STYLES: dict[str, dict[str, Any]] = {
    "satisfied": {"color": BLUE, "linestyle": "-"},
    "broken": {"color": VERMILION, "linestyle": "--"},
    "inert": {"color": GREY, "linestyle": ":"},
}
CURVES = {
    "accuracy": ("accuracy", BLUE, "o"),
    "nmi": ("NMI", GREEN, "s"),
    "modularity": ("modularity", INK, "^"),
    "satisfied": ("share of bicliques satisfied", ORANGE, "D"),
}
MAX_NODES, MAX_BICLIQUES, MAX_TYPES, MAX_NAMES = 130, 6, 4, 16
RADIUS, PITCH, TOP = 1.5, 4.1, 0.95  # in inches


def passing_html(cover: ExemplarCover, notes: list[str]) -> str:
    solution = cover.solution
    course = f"{'Converged' if solution.converged else 'Stopped'} after {counted(len(solution.history), 'iteration')}."
    states = ", ".join(f"{count:,} {state}" for state, count in cover.state_counts().items())
    return result_html(cover, notes, markup.paragraph(f"M = {cover.options.penalty:g}. {course} Bicliques: {states}."))


def linked_figure(cover: ExemplarCover) -> Figure:
    types, store = list(cover.places)[:MAX_TYPES], cover.store
    drawn = _drawn_nodes(cover, types)
    width = max(PITCH * len(types) - 0.6, 6.6)
    title = f"Exemplars and bicliques at M = {cover.options.penalty:g}"
    figure, axes = style.new_canvas(title, width, TOP + 2 * RADIUS + 0.95)
    spots: dict[int, Floats] = {}
    for number, kind in enumerate(types):
        layers = store.layers_over(kind, cover.layers)
        centre = np.array([width / 2 + PITCH * (number - (len(types) - 1) / 2), TOP + RADIUS])
        drawing = drawing_of(cover, layers, nodes=drawn[kind])
        drawing = replace(drawing, points=centre + RADIUS * drawing.points)
        _draw_layer(axes, cover, drawing, kind, layers)
        spots |= dict(zip(cover.places[kind][drawing.nodes].tolist(), drawing.points, strict=True))
        total, moved = len(store.nodes[kind]), np.count_nonzero(cover.moved[cover.places[kind]])
        part = f"{len(drawing.nodes):,} of " if len(drawing.nodes) < total else ""
        heading = shorten_middle(" + ".join(layers), 36)
        style.add_text(axes, centre[0], 0.52, heading, ha="center", fontsize=10, fontweight="bold")
        exemplars = counted(np.count_nonzero(cover.marked[kind]), "exemplar")
        about = f"{part}{counted(total, 'node')}; {exemplars}, {moved:,} moved"
        style.add_text(axes, centre[0], 0.71, about, ha="center", fontsize=8.5)
    shown = _draw_bicliques(axes, cover, spots)
    axes.set(aspect="auto")

    handles = [symbol("*", "exemplar, in its community's colour"), symbol("o", "moved since M = 0")]
    for state, count in cover.state_counts().items():
        if count:
            label = f"{state} biclique ({shown[state]} drawn of {count:,})"
            handles.append(Line2D([], [], marker="s", markersize=5, linewidth=0.8, label=label, **STATE_STYLES[state]))
    figure.legend(handles=handles, loc="lower center", ncols=2, frameon=False, fontsize=8.5)
    return style.disable_mathtext(figure)


def penalty_figure(cover: ExemplarCover, penalties: Iterable[float], truth: Any) -> Figure:
    penalty = cover.options.penalty
    runs = {m: cover.with_penalty(m) for m in sorted({*penalties, penalty})}
    # Not `by_penalty`, whose other measures would take most of a redraw's time.
    rows = [{"converged": run.solution.converged, **run.quality(), **run.agreement(truth)} for run in runs.values()]
    table = pd.DataFrame(rows, index=list(runs))
    figure = style.new_figure("What the penalty M does", 7.6, 3.6)
    by_penalty, by_iteration = figure.subplots(1, 2, width_ratios=[3, 2])
    places = np.arange(len(table))
    for name, (label, paint, marker) in CURVES.items():
        if name in table and table[name].notna().any():
            by_penalty.plot(places, table[name], color=paint, marker=marker, markersize=4, label=label)
    by_penalty.axvline(table.index.get_loc(penalty), color=GREY, linestyle=":", label="this run")
    by_penalty.set_xticks(places, [f"{m:g}{'' if converged else '*'}" for m, converged in table["converged"].items()])
    remark = "" if table["converged"].all() else " (* not converged)"
    by_penalty.set(xlabel=f"M{remark}", ylabel="score, mean over the layers")
    by_iteration.plot(cover.history()["objective"], color=INK)
    by_iteration.set(xlabel=f"iteration, at M = {penalty:g}", ylabel="objective")
    for axes in (by_penalty, by_iteration):
        style.despine(axes)
    style.add_legend(figure, by_penalty.get_legend_handles_labels()[0])
    return style.disable_mathtext(figure)


def _drawn_nodes(cover: ExemplarCover, types: list[str]) -> dict[str, Ints]:
    """All nodes of a small layer. Of a large one, the communities that most bicliques tie, then the largest."""
    community_of, sides = cover.community_of, cover.graph.sides
    ends = community_of[sides.indices[sides.indptr[:-1]]].reshape(-1, 2)
    ties = Counter(map(tuple, ends.tolist())).most_common()
    # Broken bicliques spread over many communities, so they would seldom be drawn whole by chance.
    broken = np.flatnonzero(cover.states == "broken")
    examples = broken[np.argsort(np.diff(sides.indptr[::2])[broken], kind="stable")[:2]]
    first = community_of[sides[np.concatenate([2 * examples, 2 * examples + 1])].indices].tolist()
    wanted = list(dict.fromkeys([*first, *(community for pair, _ in ties for community in pair), *range(len(cover))]))
    turn, drawn = np.argsort(wanted), {}
    for kind in types:
        nodes = cover.store.nodes[kind].by_id
        turns = turn[community_of[cover.places[kind][nodes]]]
        drawn[kind] = nodes[np.sort(np.lexsort((~cover.marked[kind][nodes], turns))[:MAX_NODES])]
    return drawn


def _draw_layer(axes: Axes, cover: ExemplarCover, drawing: Drawing, kind: str, layers: list[str]) -> None:
    # The exemplars' names tell the communities apart, so each layer can use the colours afresh.
    labels = np.unique(drawing.labels, return_inverse=True)[1] % STYLES
    exemplars = cover.marked[kind][drawing.nodes]
    drawing.draw(axes, Matrix(sum(drawing.graph(cover.store.layers[name]) for name in layers)), labels=labels)
    drawing.mark(axes, exemplars, labels)
    drawing.ring(axes, cover.moved[cover.places[kind][drawing.nodes]])
    drawing.name(axes, sorted(np.flatnonzero(exemplars).tolist(), key=drawing.labels.__getitem__), MAX_NAMES, apart=1.6)


def _draw_bicliques(axes: Axes, cover: ExemplarCover, spots: Mapping[int, Floats]) -> Counter[str]:
    """A few bicliques of each state, on different communities, each as a square tied to its members."""
    sides, shown = cover.graph.sides, Counter[str]()
    is_drawn = np.isin(np.arange(sides.shape[1]), list(spots))
    complete = np.flatnonzero((sides @ ~is_drawn).reshape(-1, 2).sum(axis=1) == 0)
    most, used = MAX_BICLIQUES // max(len(set(cover.states[complete])), 1), set()
    for biclique in complete.tolist():
        halves, state = [row_of(sides, 2 * biclique + half) for half in (0, 1)], str(cover.states[biclique])
        if shown[state] < most and (place := (state, int(cover.community_of[halves[0][0]]))) not in used:
            shown[state] += 1
            used.add(place)
            points = [np.array([spots[node] for node in half.tolist()]) for half in halves]
            centre = (points[0].mean(axis=0) + points[1].mean(axis=0)) / 2
            spokes = [np.array([centre, point]) for point in np.concatenate(points)]
            axes.add_collection(LineCollection(spokes, linewidths=0.6, alpha=0.55, zorder=0.15, **STATE_STYLES[state]))
            axes.plot(*centre, marker="s", markersize=6, markeredgecolor="white", zorder=5, **STATE_STYLES[state])
    return shown
