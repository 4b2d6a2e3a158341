"""The map as a figure for a paper."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.textpath import TextToPath

from mlnb.core.matrices import Floats
from mlnb.core.wording import counted, shorten, shorten_middle
from mlnb.explaining.names import JOINT, names_of
from mlnb.measures.cover import Cover
from mlnb.plotting.maps.colours import layer_style
from mlnb.plotting.maps.community_map import UNASSIGNED, CommunityMap, Layout, map_of
from mlnb.plotting.maps.graph import evenly_chosen
from mlnb.plotting.style import GREY, INK, disable_mathtext, measuring_text, message_figure, new_figure
from mlnb.plotting.summaries import community_label

WIDTH, MAX_HEIGHT, TOP, MARGIN, LEGEND_ROW = 9.0, 6.0, 0.42, 0.15, 0.19  # inches
MAX_TIES, MAX_LABELS, MAX_IN_LEGEND, MAX_LAYERS_IN_LEGEND = 15_000, 60, 12, 15
LEGEND_KEY = 40  # points for an entry's mark and the gaps around it
MARKERS = "oDs^v"
ROOMY = 17  # points between nodes, from which on they get their names


def map_figure(cover: Cover, positions: Any, title: str) -> Figure:
    found = map_of(cover)
    if not found.graph.placed:
        return message_figure(title, "The network has no nodes.")
    layout = (None if positions is None else found.given_layout(positions)) or found.layout
    extent, handles = np.ptp(layout.frame, axis=0), _legend(found, cover)
    scale = min((WIDTH - 2 * MARGIN) / extent[0], MAX_HEIGHT / extent[1], 0.6 / layout.spacing)  # inches a unit
    widest = max((_text_width(str(x.get_label()), FontProperties(size=8)) for x in handles), default=0)
    columns = int(np.clip(72 * WIDTH // (widest + LEGEND_KEY), 1, 5))
    notes = "; ".join(_notes(found, layout))
    notes = notes[:1].upper() + notes[1:]
    below = LEGEND_ROW * (-(-len(handles) // columns) + bool(notes)) + 0.2
    height = scale * extent[1] + 0.4
    figure = new_figure(title, WIDTH, TOP + height + below, layout=None)
    axes = figure.add_axes((0, below / (TOP + height + below), 1, height / (TOP + height + below)))
    (x, y), half = layout.frame.mean(axis=0), np.array([WIDTH, height]) / scale / 2
    axes.set(xlim=(x - half[0], x + half[0]), ylim=(y - half[1], y + half[1]))
    axes.set_axis_off()
    _draw_regions(axes, found, layout)
    _draw_ties(axes, found, layout, 72 * scale)
    _draw_nodes(axes, found, layout, 72 * scale * layout.spacing)
    _Labeller(axes, 72 * scale).write_all(found, layout, names_of(cover))
    look: dict[str, Any] = {"frameon": False, "fontsize": 8, "title_fontsize": 8, "labelcolor": INK}
    if handles:
        figure.legend(handles=handles, loc="lower center", ncols=columns, title=notes or None, **look)
    return disable_mathtext(figure)


def _draw_regions(axes: Axes, found: CommunityMap, layout: Layout) -> None:
    paints = [*found.colours, GREY]
    lines = [(line, paint) for own, paint in zip(layout.regions[0].outlines, paints, strict=True) for line in own]
    fills, edges = ([to_rgba(paint, alpha) for _, paint in lines] for alpha in (0.13, 0.55))
    axes.add_collection(PolyCollection([x for x, _ in lines], facecolors=fills, edgecolors=edges, linewidths=0.7))


def _draw_ties(axes: Axes, found: CommunityMap, layout: Layout, scale: float) -> None:
    """Each layer bends its ties differently, so that those of the same two nodes all show. Many ties are fainter,
    and so are those between communities, which would hide them.
    """
    drawn = [(number, ties) for number, ties in enumerate(found.graph.ties) if ties.is_drawn and ties.is_used]
    share = MAX_TIES / max(sum(len(ties.ends) for _, ties in drawn), 1)
    pairs = [evenly_chosen(ties.ends, int(share * len(ties.ends)) + 1) for _, ties in drawn]
    ends = [layout.points[own] for own in pairs]
    ink = scale * sum(np.nansum(np.hypot(*(own[:, 1] - own[:, 0]).T)) for own in ends)
    alpha, steps = float(np.clip(75 / max(ink, 1) ** 0.5 * 1.2, 0.05, 0.6)), np.linspace(0, 1, 9)[None, :, None]
    for at, ((number, _), own) in enumerate(zip(drawn, ends, strict=True)):
        along = (own[:, 1] - own[:, 0])[:, None]
        bend = 0.3 * (at + 0.5) / len(drawn) - 0.15
        curves = own[:, :1] + steps * along + 2 * bend * steps * (1 - steps) * along[..., ::-1] * [1, -1]
        paint, dashes = layer_style(number)
        is_inside = np.ptp(found.homes[pairs[at]], axis=1) == 0
        paints = np.where(is_inside[:, None], to_rgba(paint, alpha), to_rgba(paint, alpha * (0.25 + alpha / 2)))
        lines = LineCollection(list(curves), colors=paints, linewidths=0.4 + alpha / 2)
        lines.set(linestyle=(0, dashes) if dashes else "solid", rasterized=len(own) > 2000, zorder=2)
        axes.add_collection(lines)


def _draw_nodes(axes: Axes, found: CommunityMap, layout: Layout, spacing: float) -> None:
    placed = found.graph.placed
    paints = np.array([to_rgb(paint) for paint in [*found.colours, GREY]])[found.homes]
    types, is_shared = found.graph.type_numbers[:placed], found.levels[0].members.sum(axis=0) > 1
    widths = min(spacing, 7 + spacing / 5) * (0.42 + 0.5 * found.prominence[:placed]) * np.sqrt(found.areas)
    widths = np.maximum(widths * np.where(types > 0, 0.7, 1), 0.8)
    for number in range(len(found.graph.types)):
        own = types == number
        look: dict[str, Any] = {"edgecolors": INK, "linewidths": is_shared[own] * np.minimum(widths[own] / 6, 1)}
        look |= {"marker": MARKERS[number % len(MARKERS)], "zorder": 3, "rasterized": placed > 5000}
        axes.scatter(layout.points[own, 0], layout.points[own, 1], s=widths[own] ** 2, c=paints[own], **look)


def _legend(found: CommunityMap, cover: Cover) -> list[Line2D]:
    def mark(label: str, paint: str, marker: str = "o", **look: Any) -> Line2D:
        return Line2D([], [], linestyle="none", marker=marker, color=paint, label=label, **look)

    shown, graph = range(min(len(cover), MAX_IN_LEGEND)), found.graph
    handles = [mark(f"{community_label(cover, i, 34)} ({cover.sizes[i]:,})", found.colours[i]) for i in shown]
    if (found.homes < 0).any():
        handles.append(mark(UNASSIGNED.lower(), GREY))
    if (found.levels[0].members.sum(axis=0) > 1).any():
        handles.append(mark("in several communities", "white", markeredgecolor=INK))
    if len(graph.types) > 1:
        kinds = enumerate(graph.types)
        handles += [mark(shorten(kind, 30), INK, MARKERS[at % len(MARKERS)], markersize=4) for at, kind in kinds]
    drawn = [(number, ties) for number, ties in enumerate(graph.ties) if ties.is_drawn and ties.is_used]
    for number, ties in drawn[:MAX_LAYERS_IN_LEGEND]:
        paint, dashes = layer_style(number)
        handles.append(Line2D([], [], color=paint, dashes=dashes, label=shorten_middle(ties.name, 36)))
    return handles


def _notes(found: CommunityMap, layout: Layout) -> Iterator[str]:
    graph = found.graph
    drawn = [ties for ties in graph.ties if ties.is_drawn and ties.is_used]
    if len(found.cover) > MAX_IN_LEGEND:
        yield f"The first {MAX_IN_LEGEND} of {len(found.cover):,} communities are listed"
    if not layout.is_given and (covered := np.count_nonzero(layout.regions[0].anchors[:, 2] == 0)):
        yield f"communities that lie wholly in others' regions: {covered:,}"
    if len(drawn) > MAX_LAYERS_IN_LEGEND:
        yield f"{MAX_LAYERS_IN_LEGEND} of {len(drawn):,} layers are listed"
    if graph.placed < graph.total:
        yield f"a sample of {graph.placed:,} of the {graph.total:,} nodes is drawn"
    if (count := min(sum(len(ties.ends) for ties in drawn), MAX_TIES)) < (total := sum(x.total for x in drawn)):
        yield f"a sample of {count:,} of the {total:,} ties is drawn"
    is_inside = ((layout.points >= layout.frame[0]) & (layout.points <= layout.frame[1])).all(axis=1)
    if layout.is_given and not is_inside.all():
        yield f"outside the frame or without a place: {counted(int((~is_inside).sum()), 'node')}"


class _Labeller:
    """Writes each name at the first of its spots that is free, and leaves it out if none is."""

    def __init__(self, axes: Axes, scale: float) -> None:
        self._axes, self._scale = axes, scale  # points a unit
        self._frame = np.column_stack([axes.get_xlim(), axes.get_ylim()])
        self._taken = np.empty((0, 4))

    def write_all(self, found: CommunityMap, layout: Layout, names: list[str]) -> None:
        anchors, is_roomy = layout.regions[0].anchors, self._scale * layout.spacing >= ROOMY
        order = np.argsort(-np.append(found.cover.sizes, (found.homes < 0).sum()), kind="stable")
        has_place = np.isfinite(anchors[:, 2]) if layout.is_given else anchors[:, 2] > 0
        for community in order[has_place[order]][:MAX_LABELS].tolist():
            (x, y, radius), name = anchors[community], [*names, UNASSIGNED][community]
            if self._scale * radius < 9 and len(self._taken) >= MAX_IN_LEGEND:
                continue
            size = float(np.clip(6 + self._scale * radius / 16, 7, 10.5))
            outwards = 1 if y >= layout.frame[:, 1].mean() else -1
            shifts = [outwards, -outwards, 0] if is_roomy and not layout.is_given else [0, 0.4, -0.4, 1, -1]
            spots = [(x, y + shift * (radius + is_roomy * 12 / self._scale)) for shift in shifts]
            self._write([shorten(part, 34) for part in name.split(JOINT, 1)], spots, size, is_bold=True)
        if is_roomy or layout.is_given:
            graph = found.graph
            labels = [graph.cover.store.nodes[kind].names[at] for kind in graph.types for at in graph.kept[kind]]
            for node in np.argsort(-found.prominence[: graph.placed], kind="stable")[
                : 150 if is_roomy else 15
            ].tolist():
                x, y = layout.points[node]
                spots = [(x, y + shift / self._scale) for shift in (-9, 9)]
                self._write([shorten(labels[node], 22)], spots, 6.5, is_bold=False)

    def _write(self, lines: list[str], spots: list[tuple[float, float]], size: float, *, is_bold: bool) -> None:
        fonts = [FontProperties(size=size, weight="bold" if is_bold else "normal"), FontProperties(size=0.85 * size)]
        width = max(_text_width(line, font) for line, font in zip(lines, fonts, strict=False))
        half = np.array([width + 4, 1.25 * size * len(lines) + 1]) / 2 / self._scale
        for spot in spots:
            if not ((spot >= self._frame[0]) & (spot <= self._frame[1])).all():
                continue
            centre: Floats = np.clip(spot, self._frame[0] + half, self._frame[1] - half)
            if (np.abs(self._taken[:, :2] - centre) >= self._taken[:, 2:] + half).any(axis=1).all():
                self._taken = np.vstack([self._taken, [*centre, *half]])
                look: dict[str, Any] = {"ha": "center", "va": "center", "color": INK, "zorder": 5}
                look["path_effects"] = [withStroke(linewidth=3.5 if is_bold else 2, foreground="white", alpha=0.9)]
                for row, (line, font) in enumerate(zip(lines, fonts, strict=False)):
                    lift = 1.25 * size * ((len(lines) - 1) / 2 - row) / self._scale
                    self._axes.text(centre[0], centre[1] + lift, line, fontproperties=font, **look)
                return


def _text_width(text: str, font: FontProperties) -> float:
    with measuring_text():
        return TextToPath().get_text_width_height_descent(text, font, ismath=False)[0]
