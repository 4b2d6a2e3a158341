"""The figure that any result can draw: its first communities, by size and by name."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from mlnb.core.wording import counted, shorten
from mlnb.measures.cover import Cover
from mlnb.plotting.style import add_legend, colour, despine, disable_mathtext, message_figure, new_figure
from mlnb.plotting.summaries import community_label

MAX_COMMUNITIES = 12


def size_figure(cover: Cover) -> Figure:
    title = f"Communities of {shorten(', '.join(cover.layers), 45)}"
    if not len(cover):
        return message_figure(title, "No community was found.")
    shown = np.arange(min(len(cover), MAX_COMMUNITIES))
    figure = new_figure(title, 7.5, 1.4 + 0.42 * len(shown))
    axes = figure.add_subplot()
    drawn, handles = np.zeros(len(shown)), []
    for number, (kind, matrix) in enumerate(cover.members.items()):
        sizes = np.diff(matrix.indptr)[shown]
        axes.barh(shown, sizes, left=drawn, color=colour(number), edgecolor="white")
        handles.append(Patch(color=colour(number), label=f"type {shorten(kind, 20)}"))
        drawn += sizes
    labels = []
    for community in shown.tolist():
        names = [name for kind in cover.members for name in cover.member_names(kind, community, 3 // len(handles) or 1)]
        labels.append(f"{community_label(cover, community, 48)}\n{shorten(', '.join(names), 52)}")
    axes.set_yticks(shown, labels, fontsize=8.5)
    axes.invert_yaxis()
    axes.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=True))
    axes.set_xlabel(f"members (showing {len(shown)} of {counted(len(cover), 'community', 'communities')})")
    despine(axes)
    add_legend(figure, handles)
    return disable_mathtext(figure)
