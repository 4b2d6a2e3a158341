"""mux-LICOD's leaders and votes."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mlnb.methods.licod.result import Licod
from mlnb.views import markup
from mlnb.views.sketch import STYLES, handle, sketch_of, symbol
from mlnb.views.style import GREY, INK, key, literal, new_figure, unbox
from mlnb.views.summaries import result_html
from mlnb.wording import counted


def licod_html(result: Licod) -> str:
    return result_html(result, markup.paragraph(f"{_leaders(result)}; {counted(len(result.votes), 'round')} of votes."))


def votes_figure(result: Licod) -> Figure:
    election, sketch = result._election, sketch_of(result, result.layers)
    drawn = sketch.table.id_rank[sketch.nodes]
    neighbours, leaders = election.neighbours[drawn][:, drawn], election.leader_groups[drawn] >= 0
    # A group has the colour of the community that it ends up with; one that loses all its voters is grey.
    community_of = np.full(election.leader_groups.max() + 2, STYLES)
    community_of[election.favourites[-1]] = result._community_of
    before = np.where(election.favourites[0][drawn] >= 0, community_of[election.favourites[0][drawn]], sketch.labels)

    title = f"mux-LICOD: {_leaders(result)}"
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
    sketch.ring(axes, election.favourites[0][drawn] != election.favourites[-1][drawn])

    votes, axes = result.votes, figure.add_subplot(grid[1, :])
    axes.plot(
        votes["rankings_changed"], color=GREY, marker="s", linestyle="--", markersize=4, label="changed their ranking"
    )
    axes.plot(votes["first_choices_changed"], color=INK, marker="o", markersize=4, label="changed their first choice")
    axes.set(xlabel="round of votes", ylabel="nodes")
    axes.legend(frameon=False, fontsize=8.5)
    unbox(axes)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(nbins="auto", integer=True))
    symbols = [symbol("*", "leader"), symbol("o", "moved by the votes")]
    lost = [handle(STYLES, "outvoted group")] if (before >= STYLES).any() and sketch.labels.max() < STYLES else []
    key(
        figure,
        [*sketch.legend(), *lost, *symbols],
        title="; ".join(filter(None, ["Lines join neighbours", sketch.note])),
    )
    return literal(figure)


def _leaders(result: Licod) -> str:
    groups = result._election.leader_groups
    found = f"{counted(np.count_nonzero(groups >= 0), 'leader')} in {counted(groups.max() + 1, 'group')}"
    return f"{found} at delta {result.params['delta']:.3g}"
