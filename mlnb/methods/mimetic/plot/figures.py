"""MIMETIC's heat map: for each community, its defining layers by its members."""

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from mlnb.algorithms.patterns import FULL
from mlnb.core.matrices import Ints
from mlnb.core.wording import counted, shorten
from mlnb.methods.mimetic.algorithm.cover import Pattern, PatternCover
from mlnb.plotting.style import GREY, INK, VERMILION, add_text, disable_mathtext, message_figure, new_canvas
from mlnb.plotting.summaries import community_label

MAX_MEMBERS, MAX_LAYERS, MAX_LAYERS_ALONE = 30, 6, 20
# In inches.
WIDTH, LEFT, RIGHT, ROW, WIDEST_CELL, HEADING, TOP, FOOT = 7.8, 2.75, 0.7, 0.19, 0.5, 0.34, 0.3, 0.4
NAME_WIDTH, LETTER = 20, 0.062
SHADES, SCALE = colormaps["Blues"], Normalize(-0.1, 1.1)


def membership_figure(cover: PatternCover, communities: list[int]) -> Figure:
    title = "Memberships of the defining layers"
    if not communities:
        return message_figure(title, "No community was found.")
    most_layers = MAX_LAYERS_ALONE if len(communities) == 1 else MAX_LAYERS
    blocks = [_Block(cover, community, most_layers) for community in communities]
    height = TOP + sum(block.height for block in blocks) + FOOT
    figure, axes = new_canvas(title, WIDTH, height)
    top = TOP
    for block in blocks:
        block.draw(axes, top)
        top += block.height
    handles: list[Artist] = [Patch(color=SHADES(SCALE(value)), label=f"{value:g}") for value in (0.25, 0.5, 0.75, 1)]
    handles += [
        Line2D([], [], linestyle="", marker="o", color="white", markeredgecolor=INK, label="really in the layer"),
        Line2D([], [], linestyle="", marker="*", markersize=9, color=VERMILION, label="member by text alone"),
    ]
    figure.legend(handles=handles, loc="lower center", ncols=6, frameon=False, fontsize=8.5, columnspacing=1.2)
    return disable_mathtext(figure)


class _Block:
    def __init__(self, cover: PatternCover, community: int, most_layers: int) -> None:
        self._cover, self._community, self._found = cover, community, cover.patterns[community]
        self._members = _shown_members(self._found)
        self._layers = np.arange(min(len(self._found.layers), most_layers))
        names = cover.member_names(cover.cliques.node_type, community)
        self._names = [shorten(names[member], NAME_WIDTH) for member in self._members]
        self._slanted = max(map(len, self._names)) > 2
        below = 0.2 + self._slanted * 0.82 * LETTER * max(map(len, self._names))
        self.height = HEADING + ROW * len(self._layers) + below

    def draw(self, axes: Axes, top: float) -> None:
        found, cover = self._found, self._cover
        sizes = [(len(self._members), len(found.nodes), "member"), (len(self._layers), len(found.layers), "layer")]
        counts = ", ".join(f"{shown} of " * (shown < total) + counted(total, noun) for shown, total, noun in sizes)
        add_text(axes, 0.1, top + 0.24, community_label(cover, self._community, 52), fontsize=9.5, fontweight="bold")
        about = f"Q = {cover.qualities[self._community]:,.1f}; {counts}"
        add_text(axes, WIDTH - 0.1, top + 0.24, about, fontsize=8.5, ha="right")

        cell = min((WIDTH - LEFT - RIGHT) / len(self._members), WIDEST_CELL)
        xs, ys = LEFT + cell * np.arange(len(self._members) + 1), top + HEADING + ROW * np.arange(len(self._layers) + 1)
        values = found.values[self._members][:, self._layers].T / FULL
        axes.pcolormesh(xs, ys, values, cmap=SHADES, norm=SCALE, edgecolors="white", linewidth=0.6)
        members, layers = found.own[self._members][:, self._layers].nonzero()
        axes.plot(xs[members] + cell / 2, ys[layers] + ROW / 2, "o", color="white", markersize=3.5)
        by_text = np.flatnonzero(found.by_text[self._members])
        axes.plot(xs[by_text] + cell / 2, np.full(len(by_text), ys[0] - 0.045), "*", color=VERMILION, markersize=6)
        for layer, y in zip(self._layers, ys + ROW / 2, strict=False):
            name = shorten(cover.cliques.names[found.layers[layer]], 42)
            add_text(axes, LEFT - 0.06, y, name, fontsize=8, ha="right", va="center")
            lowest = found.values[:, layer].min() / FULL
            add_text(axes, xs[-1] + 0.05, y, f"≥ {lowest:.2f}", GREY, fontsize=8, va="center")
        slant = {"rotation": 55, "rotation_mode": "anchor", "ha": "right"} if self._slanted else {"ha": "center"}
        for name, x in zip(self._names, xs + cell / 2, strict=False):
            add_text(axes, x, ys[-1] + (0.05 if self._slanted else 0.1), name, fontsize=7.5, va="center", **slant)


def _shown_members(found: Pattern) -> Ints:
    """The strongest, with places kept for those by text alone, who come last."""
    by_text = np.flatnonzero(found.by_text)
    inside = min(len(found.nodes) - len(by_text), MAX_MEMBERS - min(len(by_text), MAX_MEMBERS // 4))
    return np.concatenate([np.arange(inside), by_text[: MAX_MEMBERS - inside]])
