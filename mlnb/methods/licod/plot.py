"""mux-LICOD's leaders and votes."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mlnb.core.wording import counted
from mlnb.methods.licod.algorithm import LicodCover
from mlnb.plotting import markup
from mlnb.plotting.drawing import STYLES, drawing_of, handle, symbol
from mlnb.plotting.style import GREY, INK, add_legend, despine, disable_mathtext, new_figure
from mlnb.plotting.summaries import result_html


def licod_html(cover: LicodCover, notes: list[str]) -> str:
    rounds = counted(len(cover.run.changes), "round")
    return result_html(cover, notes, markup.paragraph(f"It found {_leaders(cover)}. The votes took {rounds}."))


def votes_figure(cover: LicodCover) -> Figure:
    run, drawing = cover.run, drawing_of(cover, cover.layers)
    drawn = drawing.table.id_rank[drawing.nodes]
    neighbours, leaders = run.neighbours[drawn][:, drawn], run.leader_groups[drawn] >= 0
    # A group has the colour of the community that it ends up with; one that loses all its voters is grey.
    community_of = np.full(run.leader_groups.max() + 2, STYLES)
    community_of[run.favourites[-1]] = cover.community_of
    before = np.where(run.favourites[0][drawn] >= 0, community_of[run.favourites[0][drawn]], drawing.labels)

    title = f"mux-LICOD: {_leaders(cover)}"
    figure = new_figure(title, 7.6, 3.4 + 3.7 * drawing.aspect)
    grid = figure.add_gridspec(2, 2, height_ratios=[3.7 * drawing.aspect, 1.2])
    stages = {"Nearest leaders, before the votes": before, "After the votes": drawing.labels}
    for place, (heading, labels) in enumerate(stages.items()):
        axes = figure.add_subplot(grid[0, place])
        drawing.draw(axes, neighbours, labels=labels, size=0.8)
        drawing.mark(axes, leaders, labels)
        axes.set_title(heading, fontsize=9.5, color=INK)
    drawing.name(figure.axes[0], np.flatnonzero(leaders).tolist(), 20, apart=1.2)
    drawing.ring(axes, run.favourites[0][drawn] != run.favourites[-1][drawn])

    votes, axes = cover.votes(), figure.add_subplot(grid[1, :])
    rankings, first_choices = votes["rankings_changed"], votes["first_choices_changed"]
    axes.plot(rankings, color=GREY, marker="s", linestyle="--", markersize=4, label="changed their ranking")
    axes.plot(first_choices, color=INK, marker="o", markersize=4, label="changed their first choice")
    axes.set(xlabel="round of votes", ylabel="nodes")
    axes.legend(frameon=False, fontsize=8.5)
    despine(axes)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(nbins="auto", integer=True))
    symbols = [symbol("*", "leader"), symbol("o", "moved by the votes")]
    lost = [handle(STYLES, "outvoted group")] if (before >= STYLES).any() and drawing.labels.max() < STYLES else []
    add_legend(figure, [*drawing.legend(), *lost, *symbols], drawing.caption("Lines join neighbours"))
    return disable_mathtext(figure)


def _leaders(cover: LicodCover) -> str:
    groups = cover.run.leader_groups
    found = f"{counted(np.count_nonzero(groups >= 0), 'leader')} in {counted(groups.max() + 1, 'group')}"
    return f"{found}, at a least likeness (δ) of {cover.run.delta:.3g}"
