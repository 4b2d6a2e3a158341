"""mux-LICOD's leaders and votes."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from mlnb.methods.licod.result import Licod
from mlnb.views.sketch import STYLES, handle, sketch_of
from mlnb.views.style import GREY, INK, key, literal, new_figure
from mlnb.wording import counted


def votes_figure(result: Licod) -> Figure:
    election, sketch = result._election, sketch_of(result, result.layers)
    drawn = sketch.table.id_rank[sketch.nodes]
    neighbours, leaders = election.neighbours[drawn][:, drawn], election.leader_groups[drawn] >= 0
    # A group has the colour of the community that it ends up with; one that loses all its voters is grey.
    community_of = np.full(election.leader_groups.max() + 2, STYLES)
    community_of[election.favourites[-1]] = result._community_of
    before = np.where(election.favourites[0][drawn] >= 0, community_of[election.favourites[0][drawn]], sketch.labels)

    found = counted(np.count_nonzero(election.leader_groups >= 0), "leader")
    title = f"mux-LICOD: {found} in {counted(election.leader_groups.max() + 1, 'group')}, delta {election.delta:.3g}"
    figure = new_figure(title, 7.6, 3.4 + 3.7 * sketch.aspect, layout="constrained")
    grid = figure.add_gridspec(2, 2, height_ratios=[3.7 * sketch.aspect, 1.2])
    for place, labels, heading in [
        (0, before, "Nearest leaders, before the votes"),
        (1, sketch.labels, "After the votes"),
    ]:
        axes = figure.add_subplot(grid[0, place])
        sketch.draw(axes, neighbours, labels=labels, size=0.8)
        sketch.mark(axes, leaders, labels)
        axes.set_title(heading, fontsize=9.5, color=INK)
    sketch.name(figure.axes[0], np.flatnonzero(leaders).tolist(), 20, apart=1.2)
    moved = sketch.points[election.favourites[0][drawn] != election.favourites[-1][drawn]]
    axes.scatter(
        moved[:, 0],
        moved[:, 1],
        s=np.clip(6000 / len(drawn), 22, 110),
        facecolors="none",
        edgecolors=INK,
        linewidths=0.7,
        zorder=4,
    )

    votes, axes = result.votes, figure.add_subplot(grid[1, :])
    axes.plot(
        votes["rankings_changed"], color=GREY, marker="s", linestyle="--", markersize=4, label="changed their ranking"
    )
    axes.plot(votes["first_choices_changed"], color=INK, marker="o", markersize=4, label="changed their first choice")
    axes.set(xlabel="round of votes", ylabel="nodes")
    axes.legend(frameon=False, fontsize=8.5)
    axes.spines[["top", "right"]].set_visible(False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(nbins="auto", integer=True))
    symbols = [
        Line2D([], [], linestyle="none", marker=marker, markersize=9, color=INK, fillstyle="none", label=text)
        for marker, text in [("*", "leader"), ("o", "moved by the votes")]
    ]
    lost = [handle(STYLES, "outvoted group")] if (before >= STYLES).any() and sketch.labels.max() < STYLES else []
    key(
        figure,
        [*sketch.legend(), *lost, *symbols],
        title="; ".join(filter(None, ["Lines join neighbours", sketch.note])),
    )
    return literal(figure)
