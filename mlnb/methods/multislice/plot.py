"""The alluvial figure, and the summary."""

from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from mlnb.core.matrices import Ints, from_entries
from mlnb.core.wording import counted, shorten_middle
from mlnb.methods.multislice.algorithm.cover import SlicedCover
from mlnb.methods.multislice.algorithm.events import events_of
from mlnb.plotting import markup
from mlnb.plotting.flows import RIBBON_STEPS, ribbon_curve
from mlnb.plotting.maps.colours import COMMUNITY_COLOURS
from mlnb.plotting.maps.community_map import shown_colours
from mlnb.plotting.style import GREY, INK, despine, disable_mathtext, new_figure
from mlnb.plotting.summaries import community_label, name_list, result_html

MAX_COLUMNS, MAX_TICKS, MAX_EVENTS = 120, 30, 300
MIN_NAMED_SHARE = 0.7
BAR, GAP = 0.16, 0.012


def multislice_html(cover: SlicedCover, notes: list[str], *, is_estimated: bool) -> str:
    slices, names = cover.slices, cover.store.nodes[cover.node_type].names
    sentences = [
        f"Each node has a community in each of the {counted(len(slices.names), 'layer')} in which it has a tie."
    ]
    if not np.isnan(cover.omega):
        sentences.append(f"Changing costs omega = {cover.omega:g}{', as estimated from the data' * is_estimated}.")
    flexibility = pd.Series(cover.flexibility).dropna()
    about = [markup.paragraph(*sentences)]
    if len(movers := flexibility[flexibility > 0]):
        # One change in two layers says less than five in ten.
        most = (movers * (cover.counts.sum(axis=0)[movers.index] - 1)).nlargest(5).index
        moved = markup.strong(f"{len(movers):,} of the {len(flexibility):,} nodes in several layers change community.")
        about.append(markup.paragraph(moved, "Most often:", name_list([names[node] for node in most])))
    else:
        about.append(markup.paragraph(markup.strong("No node changes community.")))
    return result_html(cover, notes, *about)


def events_html(cover: SlicedCover) -> str:
    if not cover.slices.is_ordered:
        return markup.block(markup.paragraph("Events need an order of time. Choose the ordered coupling."))
    events = events_of(cover.slices, cover.size)
    shown, rows = events.nlargest(MAX_EVENTS, "size").sort_index(), []
    for layer, event, community, others, size in shown.itertuples(index=False):
        told = {"birth": "begins", "death": "is gone", "merge": "takes in", "split": "splits off"}[event]
        parts = markup.names(community_label(cover, other, 48) for other in others)
        rows.append((layer, community_label(cover, community, 48), size, told, parts))
    if not rows:
        return markup.block(markup.paragraph("No community begins, ends, merges or splits."))
    part = [markup.paragraph(f"The {len(shown)} largest of {len(events):,} events.")] * (len(shown) < len(events))
    return markup.block(*part, markup.scrolling(markup.table(["layer", "community", "size", "event", ""], rows), 560))


def alluvial_figure(cover: SlicedCover) -> Figure:
    slices = cover.slices
    is_filled = np.bincount(slices.layers, minlength=len(slices.names)) > 0
    every = np.flatnonzero(is_filled | np.append(False, is_filled[:-1]))  # one gap stands for a run of empty layers
    columns = every[np.unique(np.linspace(0, len(every) - 1, MAX_COLUMNS).round().astype(int))]
    named: Ints = np.sort(np.argsort(-np.bincount(slices.labels), kind="stable")[: len(COMMUNITY_COLOURS)])
    named, paints = _stacking_order(cover, named), shown_colours(cover, named.tolist())
    shows_rest = np.isin(slices.labels, named).mean() >= MIN_NAMED_SHARE  # or grey would dwarf all else
    bands = np.full(len(cover) + 1, len(named) if shows_rest else -1)  # places in the stack; the last is for the absent
    bands[named], bands[-1] = np.arange(len(named)), -1
    rows = [bands[slices.labels_in(slices.names[layer], cover.size)] for layer in columns]
    title = "Communities over time" if slices.is_ordered else "Communities from layer to layer"
    part = f" ({len(columns)} of the {len(slices.names):,} layers)" * (len(columns) < len(every))
    figure = new_figure(title + part, 9.5, 6.4, layout="constrained")
    upper, *lower = figure.subplots(
        1 + slices.is_ordered, sharex=True, squeeze=False, height_ratios=[5, 1][: 1 + slices.is_ordered]
    )[:, 0]
    _draw_flows(upper, rows, [*(paints[community] for community in named.tolist()), GREY])
    for axes in lower:
        axes.bar(np.arange(len(columns)), cover.change_by_layer().iloc[columns].fillna(0), 0.6, color=INK, alpha=0.7)
        axes.set_ylabel("nodes that\nchanged", fontsize=9)
        axes.set_ylim(0, max(axes.get_ylim()[1], 0.1))
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        despine(axes)
    _name_layers(figure.axes[-1], [slices.names[x] if is_filled[x] else "no ties" for x in columns])
    handles = [Patch(color=paint, label=community_label(cover, community, 38)) for community, paint in paints.items()]
    if rest := len(cover) - len(named):
        label = counted(rest, "smaller community", "smaller communities") + " (not shown)" * (not shows_rest)
        handles.append(Patch(color=GREY if shows_rest else "none", label=label))
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=8.5, labelcolor=INK)
    return disable_mathtext(figure)


def _stacking_order(cover: SlicedCover, named: Ints) -> Ints:
    """Communities that exchange many nodes lie next to each other, so that few ribbons cross."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    if len(named) < 3:
        return named
    later, earlier = (cover.slices.labels[states] for states in cover.slices.steps())
    flows = from_entries(later, earlier, 1, (len(cover), len(cover)))[named][:, named].toarray()
    distances = 1 / (1 + (flows + flows.T)[np.triu_indices(len(named), 1)])
    return named[leaves_list(linkage(distances, "average", optimal_ordering=True))]


def _draw_flows(axes: Axes, rows: list[Ints], paints: list[str]) -> None:
    """`rows` has, for each column, every node's band or -1."""
    count = len(paints)
    sizes = np.array([np.bincount(row[row >= 0], minlength=count) for row in rows])
    spaced = sizes + GAP * sizes.sum(axis=1).max() * (sizes > 0)
    bottoms = spaced.cumsum(axis=1) - spaced
    for band, paint in enumerate(paints):
        axes.bar(np.arange(len(rows)), sizes[:, band], BAR, bottoms[:, band], color=paint, linewidth=0)
    shapes, colours = [], []
    # Ribbons pass over empty layers.
    for left, right in pairwise(np.flatnonzero(sizes.any(axis=1)).tolist()):
        both = (rows[left] >= 0) & (rows[right] >= 0)
        flows = np.bincount(rows[left][both] * count + rows[right][both], minlength=count**2).reshape(count, count)
        starts, stops = (
            bottoms[left][:, None] + flows.cumsum(axis=1) - flows,
            bottoms[right] + flows.cumsum(axis=0) - flows,
        )
        x = left + BAR / 2 + (right - left - BAR) * RIBBON_STEPS
        for old, new in np.argwhere(flows):
            y = ribbon_curve(starts[old, new], stops[old, new])
            shapes.append(np.column_stack([np.append(x, x[::-1]), np.append(y, y[::-1] + flows[old, new])]))
            colours.append(to_rgba(paints[old], 0.55 if right == left + 1 else 0.2))
    axes.add_collection(PolyCollection(shapes, facecolors=colours, linewidths=0))
    axes.set(ylabel="nodes that have a tie in the layer", xlim=(-0.4, len(rows) - 0.6))
    despine(axes)


def _name_layers(axes: Axes, names: list[str]) -> None:
    ticks = range(0, len(names), -(-len(names) // MAX_TICKS))
    labels = [shorten_middle(names[at], 24) for at in ticks]
    is_crowded = sum(len(label) + 2 for label in labels) > 100
    axes.set_xticks(ticks, labels, fontsize=8.5, rotation=40 * is_crowded, ha="right" if is_crowded else "center")
