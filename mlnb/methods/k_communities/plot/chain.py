"""The chain of paired communities: a column a layer, a box a community, a line a match."""

import textwrap
from dataclasses import dataclass, field
from itertools import count
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from mlnb.core.wording import shorten, shorten_middle
from mlnb.explaining.names import names_of
from mlnb.methods.k_communities.algorithm.composition import CONSISTENT, INCONSISTENT, NONE
from mlnb.methods.k_communities.algorithm.cover import ElementCover
from mlnb.methods.k_communities.algorithm.orders import as_read, order_text
from mlnb.methods.k_communities.plot.html import NOTHING_PAIRED
from mlnb.plotting.style import BLUE, GREY, INK, VERMILION, add_text, disable_mathtext, message_figure, new_canvas, tint

LINES: dict[str, dict[str, Any]] = {
    "total": {"color": BLUE, "linewidth": 3, "label": "paired at every step (total element)"},
    "partial": {"color": GREY, "linewidth": 1.3, "label": "paired here, but not at every step (partial element)"},
    "inconsistent": {
        "color": VERMILION,
        "linewidth": 1.5,
        "linestyle": (0, (3, 2)),
        "label": "paired with another group instead (inconsistent)",
    },
    "missing": {"color": INK, "linestyle": "none", "marker": "x", "markersize": 6, "label": "no partner (missing)"},
}
# In inches.
TOP, BOTTOM, MARGIN, ROW, BOX_HEIGHT, MIN_WIDTH = 0.85, 0.55, 0.06, 0.86, 0.79, 7.4
NARROW, WIDE, WIDEST, GAP, CLOSING_GAP = 0.95, 1.58, 3.0, 0.45, 0.75
CHARACTERS_AN_INCH, BOLD_CHARACTERS_AN_INCH = 16, 13.5
MAX_RIVALS = 2


@dataclass
class _Column:
    layer: str
    repeated: bool  # its members are named further left
    rows: dict[int, int] = field(default_factory=dict)  # by community
    x: float = 0
    width: float = 0

    def y(self, community: int) -> float:
        return TOP + ROW * self.rows[community] + BOX_HEIGHT / 2


@dataclass(frozen=True)
class _Match:
    step: int
    start: int  # one of the two is NONE for a missing match
    end: int
    links: int = 0


def chain_figure(cover: ElementCover, max_elements: int) -> Figure:
    # The joining step is left out, as the title has no room for it and the columns show it.
    title = f"k-communities of {shorten(order_text(cover.order, brief=True), 58)}"
    if not len(cover):
        return message_figure(title, NOTHING_PAIRED)
    shown = _chosen(cover, max_elements)
    columns, spans = _columns(cover)
    first_holder: dict[tuple[str, int], int] = {}
    for row, element in enumerate(shown):
        for column in columns:
            if (community := int(cover.tuples.communities[column.layer][element])) != NONE:
                column.rows.setdefault(community, row)
                first_holder.setdefault((column.layer, community), element)
    matches = _matches(cover, shown, spans)
    for match in matches:
        for column, community in zip(spans[match.step], (match.start, match.end), strict=True):
            if community != NONE and community not in column.rows:
                column.rows[community] = next(row for row in count() if row not in column.rows.values())

    width = _place(columns)
    height = TOP + BOTTOM + ROW * (1 + max(row for column in columns for row in column.rows.values()))
    figure, axes = new_canvas(title, width, height)
    total = int(cover.total.sum())
    note = f"{total:,} total and {len(cover) - total:,} partial elements"
    note += f", {len(shown)} of them shown" if len(shown) < len(cover) else ""
    add_text(axes, width / 2, 0.42, f"{note}. Numbers on lines count links.", ha="center", fontsize=9)
    held = cover.tuples.communities
    in_total = {(layer, int(held[layer][i])) for layer in held for i in shown if cover.total[i]}
    for column in columns:
        _draw_column(axes, cover, column, first_holder, in_total)
    _draw_matches(axes, matches, spans)
    handles = [Line2D([], [], **style) for style in LINES.values()]
    figure.legend(handles=handles, loc="lower center", ncols=2, frameon=False, fontsize=8.5, labelcolor=INK)
    return disable_mathtext(figure)


def _chosen(cover: ElementCover, most: int) -> list[int]:
    """The first elements, with up to half the places kept for total ones."""
    totals = np.flatnonzero(cover.total)[: (most + 1) // 2].tolist()
    return sorted(list(dict.fromkeys([*totals, *range(min(most, len(cover)))]))[:most])


def _columns(cover: ElementCover) -> tuple[list[_Column], list[tuple[_Column, _Column]]]:
    """The columns, and the two that each step spans. A layer is repeated so that those are neighbours."""
    numbers = as_read(cover.order)
    steps = [(cover.steps[number].left, cover.steps[number].right) for number in numbers]
    if len(steps) > 1 and steps[0][1] not in steps[1]:
        steps[0] = steps[0][::-1]
    columns: list[_Column] = []
    spans = []
    for left, right in steps:
        seen = {column.layer for column in columns}
        start, end = (right, left) if right in seen and left not in seen else (left, right)
        if not columns or columns[-1].layer != start:
            columns.append(_Column(start, start in seen))
        columns.append(_Column(end, end in seen))
        spans.append((columns[-2], columns[-1]))
    return columns, [spans[place] for place in np.argsort(numbers)]


def _matches(cover: ElementCover, shown: list[int], spans: list[tuple[_Column, _Column]]) -> dict[_Match, str]:
    """The lines to draw, each with its key in `LINES`."""
    tuples, matches = cover.tuples, {}
    for number, (step, (start, end)) in enumerate(zip(cover.steps, spans, strict=True)):
        chosen = step.pairs[step.pairs["paired"]].sort_values("weight", ascending=False, kind="stable")
        for element in sorted(shown, key=lambda element: cover.total[element]):  # total ones overwrite
            source, target = (int(tuples.communities[column.layer][element]) for column in (start, end))
            outcome = tuples.outcomes[number][element]
            if outcome == CONSISTENT:
                links = step.pairs["links"].iloc[tuples.pairs[number][element]]
                matches[_Match(number, source, target, int(links))] = "total" if cover.total[element] else "partial"
            elif outcome == INCONSISTENT:
                rivals = chosen[chosen["left"] == source]
                # Only a join leaves an element behind whose right community was paired, and not its left one.
                rivals = rivals if len(rivals) else chosen[chosen["right"] == target]
                for pair in rivals.head(MAX_RIVALS).itertuples():
                    matches.setdefault(_Match(number, pair.left, pair.right, pair.links), "inconsistent")
            elif source != NONE:
                matches[_Match(number, source, NONE)] = "missing"
            elif target != NONE and cover.joins[number]:
                matches[_Match(number, NONE, target)] = "missing"
    return matches


def _place(columns: list[_Column]) -> float:
    """Set the columns' positions, and return the figure's width."""
    named = sum(not column.repeated for column in columns)
    # Lines cross most on their way to a repeated column.
    gaps = np.array([CLOSING_GAP if column.repeated else GAP for column in columns[1:]])
    room = MIN_WIDTH - 2 * MARGIN - gaps.sum() - NARROW * (len(columns) - named)
    wide = float(np.clip(room / named, WIDE, WIDEST))
    gaps += max(room - wide * named, 0) / len(gaps)
    x = 0.0
    for column, gap in zip(columns, [MARGIN, *gaps], strict=True):
        column.x, column.width = x + gap, NARROW if column.repeated else wide
        x = column.x + column.width
    return x + MARGIN


def _draw_column(
    axes: Axes,
    cover: ElementCover,
    column: _Column,
    first_holder: dict[tuple[str, int], int],
    in_total: set[tuple[str, int]],
) -> None:
    partition, room = cover.partitions[column.layer], int(column.width * CHARACTERS_AN_INCH)
    (kind,) = partition.members
    heading = shorten_middle(column.layer, int(column.width * 11))
    add_text(axes, column.x + column.width / 2, TOP - 0.1, heading, ha="center", fontsize=10, fontweight="bold")
    for community in column.rows:
        top, key = column.y(community) - BOX_HEIGHT / 2, (column.layer, community)
        edge = BLUE if key in in_total else GREY
        axes.add_artist(Rectangle((column.x, top), column.width, BOX_HEIGHT, fc=tint(edge, 0.12), ec=edge))
        size, common = partition.sizes[community], names_of(partition)[community]
        if column.repeated:
            heading, lines = f"#{community}", textwrap.wrap(common, room, max_lines=3, placeholder="…")
        else:
            heading = _fitted(f"#{community} {common}", column.width * BOLD_CHARACTERS_AN_INCH)
            if key in first_holder:
                names = cover.part_names(first_holder[key], column.layer)
            else:
                names = partition.member_names(kind, community, 3)
            lines = [_fitted(name, room) for name in names]
            lines += [f"and {size - len(names):,} more"] if size > len(names) else []
        add_text(axes, column.x + 0.05, top + 0.15, heading, fontsize=8, fontweight="bold")
        add_text(axes, column.x + 0.05, top + 0.21, "\n".join(lines), va="top", fontsize=8, color=INK, linespacing=1.15)


def _fitted(text: str, room: float) -> str:
    """The text cut to the room of that many letters of ordinary prose. Capitals and East Asian letters are wider."""
    text = shorten(text, int(room))
    widths = [1.9 if east_asian_width(x) in "WF" else 1.6 if x in "MW" else 1.25 if x.isupper() else 0.95 for x in text]
    return shorten(text, int(np.searchsorted(np.cumsum(widths), room + 0.5, side="right")))


def _draw_matches(axes: Axes, matches: dict[_Match, str], spans: list[tuple[_Column, _Column]]) -> None:
    along = np.linspace(0, 1, 17)
    eased = along**2 * (3 - 2 * along)
    label_style = {"ha": "center", "va": "center", "fontsize": 7.5}
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
    labels_at: list[tuple[int, float]] = []
    for match, kind in sorted(matches.items(), key=lambda item: -item[0].links):
        start, end = spans[match.step]
        x = start.x + start.width
        if kind == "missing":
            spot = (end.x - 0.1, end.y(match.end)) if match.start == NONE else (x + 0.1, start.y(match.start))
            axes.add_artist(Line2D([spot[0]], [spot[1] + 0.2], **LINES[kind]))
            continue
        y = start.y(match.start)
        drop = end.y(match.end) - y
        axes.add_artist(Line2D(x + (end.x - x) * along, y + drop * eased, solid_capstyle="butt", **LINES[kind]))
        # Each label takes the first spot on its line that no heavier match has taken.
        for point in (8, 7, 9, 6, 10, 5, 11):
            label_y = y + drop * eased[point] - (0.1 if drop == 0 else 0)
            if all(step != match.step or abs(label_y - taken) > 0.13 for step, taken in labels_at):
                labels_at.append((match.step, label_y))
                ink = INK if kind == "partial" else LINES[kind]["color"]
                label_x = x + (end.x - x) * along[point]
                add_text(axes, label_x, label_y, f"{match.links:,}", ink, bbox=backing, **label_style)
                break
