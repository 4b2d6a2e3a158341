"""One step of a composition as a heat map."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from mlnb.core.wording import shorten_middle
from mlnb.measures.cover import Cover
from mlnb.plotting.style import INK, VERMILION, add_legend, disable_mathtext, message_figure, new_figure
from mlnb.plotting.summaries import community_label

MAX_PER_SIDE = 12


def step_figure(pairs: pd.DataFrame, left: Cover, right: Cover) -> Figure:
    (left_layer,), (right_layer,) = left.layers, right.layers
    title = f"Weights between the communities of {shorten_middle(left_layer, 16)} and {shorten_middle(right_layer, 16)}"
    if pairs.empty:
        return message_figure(title, "No link joins the communities that took part.")
    pairs = pairs.sort_values(["paired", "weight"], ascending=False, kind="stable")
    lefts, rights = (sorted(pairs[side].unique()[:MAX_PER_SIDE].tolist()) for side in ("left", "right"))
    shown = pairs[pairs["left"].isin(lefts) & pairs["right"].isin(rights)]
    grid = shown.pivot(index="left", columns="right", values="weight").reindex(index=lefts, columns=rights)

    figure = new_figure(title, 8, 2.7 + 0.32 * len(lefts))
    axes = figure.add_subplot()
    heaviest = shown["weight"].max() or 1
    image = axes.imshow(grid.to_numpy(), cmap="Blues", vmin=0, vmax=heaviest, aspect="auto")
    for pair in shown.itertuples():
        x, y = rights.index(pair.right), lefts.index(pair.left)
        ink = "white" if pair.weight > 0.6 * heaviest else INK
        axes.text(x, y, f"{pair.links:,}", ha="center", va="center", fontsize=8, color=ink)
        if pair.paired:
            axes.add_patch(Rectangle((x - 0.47, y - 0.45), 0.94, 0.9, fill=False, ec=VERMILION, linewidth=2))
    for axis, side, cover, numbers in [(axes.yaxis, "left", left, lefts), (axes.xaxis, "right", right, rights)]:
        labels = [community_label(cover, number, 26) for number in numbers]
        slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if side == "right" else {}
        axis.set_ticks(range(len(numbers)), labels, fontsize=8.5, **slant)
        axis.set_label_text(f"{shorten_middle(cover.layers[0], 20)} ({len(numbers)} of {pairs[side].nunique():,})")
    figure.colorbar(image, label="weight")
    add_legend(figure, [Patch(fill=False, ec=VERMILION, linewidth=2, label="chosen pair; the numbers count links")])
    return disable_mathtext(figure)
