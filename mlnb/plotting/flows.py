"""An alluvial figure: who moves from the communities of one result to those of the next."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from mlnb.core.wording import shorten, shorten_middle
from mlnb.measures.cover import Cover
from mlnb.plotting.style import GREY, INK, PALETTE, add_legend, colour, disable_mathtext, new_figure
from mlnb.plotting.summaries import community_label

MAX_BLOCKS, MAX_NAMED = 12, 80
OTHERS, NONE = 10**9, 10**9 + 1
BAR, GAP = 0.05, 0.02
RIBBON_STEPS = np.linspace(0, 1, 24)


def flow_figure(labels: pd.DataFrame, covers: Mapping[str, Cover], names: Sequence[str]) -> Figure:
    """`labels` has a row a node and a column a result, with -1 for no community; `names` are the nodes'."""
    blocks = np.column_stack([_blocks(labels[name].to_numpy()) for name in labels])
    first, steps = covers[labels.columns[0]], blocks.shape[1]
    ranks = np.searchsorted(np.unique(blocks[:, 0]), blocks[:, 0])
    paints = np.where(blocks[:, 0] < OTHERS, ranks, len(PALETTE)).clip(0, len(PALETTE))
    figure = new_figure("Who moves between the results' communities", max(7.4, 1.9 * steps), 5.6)
    axes = figure.add_subplot(xlim=(-0.14, steps - 0.86), ylim=(1.01, -0.01), yticks=[])
    axes.set_xticks(range(steps), [shorten_middle(name, 22) for name in labels], fontsize=9.5)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)

    # A block stands at the mean height of its members in the column before, which keeps ribbons from crossing.
    tops: list[pd.Series] = []
    heights = blocks[:, 0].astype(float)
    unit = (1 - GAP * (max(len(np.unique(column)) for column in blocks.T) - 1)) / len(blocks)
    for step, column in enumerate(blocks.T):
        groups = pd.Series(heights).groupby(column)
        order = groups.mean().where(lambda x: x.index < OTHERS, np.inf).sort_values(kind="stable").index
        sizes = groups.size()[order] * unit
        tops.append((sizes + GAP).cumsum() - sizes - GAP)
        heights = (tops[-1] + sizes / 2)[column].to_numpy()
        for block, top in tops[-1].items():
            paint = INK if block < OTHERS else GREY
            axes.add_patch(Rectangle((step - BAR / 2, top), BAR, sizes[block], color=paint, lw=0))
            text, is_last = {OTHERS: "others", NONE: "none"}.get(block, f"#{block}"), step == steps - 1
            x, side = step + (BAR if is_last else -BAR) * 0.7, "left" if is_last else "right"
            axes.text(x, top + sizes[block] / 2, text, ha=side, va="center", fontsize=8)
    for step in range(steps - 1):
        _draw_ribbons(axes, step, blocks, paints, tops, unit, names if len(names) <= MAX_NAMED else None)

    shown = [community_label(first, int(x), 26) for x in np.unique(blocks[:, 0])[: len(PALETTE)] if x < OTHERS]
    handles = [Patch(color=colour(at), alpha=0.6, label=label) for at, label in enumerate(shown)]
    handles += [Patch(color=GREY, alpha=0.6, label="the rest")] * bool((paints == len(PALETTE)).any())
    source = shorten_middle(labels.columns[0], 30)
    add_legend(figure, handles, f"Colours are the communities of {source}; {len(blocks):,} nodes")
    return disable_mathtext(figure)


def ribbon_curve(start: float, stop: float) -> np.ndarray:
    return start + (stop - start) * RIBBON_STEPS**2 * (3 - 2 * RIBBON_STEPS)


def _blocks(labels: np.ndarray) -> np.ndarray:
    largest = pd.Series(labels[labels >= 0]).value_counts().sort_index().nlargest(MAX_BLOCKS).index
    return np.where(labels < 0, NONE, np.where(np.isin(labels, largest), labels, OTHERS))


def _draw_ribbons(
    axes: Axes,
    step: int,
    blocks: np.ndarray,
    paints: np.ndarray,
    tops: list[pd.Series],
    unit: float,
    names: Sequence[str] | None,
) -> None:
    """With `names`, a node that leaves its fellows alone is named on its ribbon."""
    ends = {side: tops[step + at][blocks[:, step + at]].to_numpy() for at, side in enumerate(["left", "right"])}
    nodes = pd.DataFrame({**ends, "paint": paints, "node": np.arange(len(paints))})
    flows = nodes.groupby(["left", "right", "paint"])["node"].agg(["size", "first"]).reset_index()
    width, along = flows["size"] * unit, RIBBON_STEPS
    starts, stops = (flows[side] + width.groupby(flows[side]).cumsum() - width for side in ("left", "right"))
    crowds = flows.groupby("left")["size"].transform("sum")
    for flow, start, stop, wide, crowd in zip(flows.itertuples(), starts, stops, width, crowds, strict=True):
        y = ribbon_curve(start, stop)
        paint = colour(flow.paint) if flow.paint < len(PALETTE) else GREY
        axes.fill_between(step + BAR / 2 + (1 - BAR) * along, y, y + wide, color=paint, alpha=0.55, linewidth=0)
        if names is not None and flow.size == 1 and crowd > 2:
            spot = 1 + 4 * (flow.Index % 3)  # neighbouring ribbons are too thin for names side by side
            axes.text(step + along[spot], y[spot] + wide / 2, shorten(names[flow.first], 16), fontsize=7, va="center")
