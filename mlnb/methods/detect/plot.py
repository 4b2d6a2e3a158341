"""How sure `detect` is, and of what."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mlnb.core.wording import counted, shorten, shorten_middle
from mlnb.methods.detect.algorithm.assessed import AssessedCover
from mlnb.methods.detect.algorithm.cover import NestedCover
from mlnb.plotting import markup
from mlnb.plotting.style import BLUE, GREY, INK, VERMILION, add_legend, despine, disable_mathtext, new_figure
from mlnb.plotting.summaries import community_label, result_html

MAX_ROWS, MAX_DOTS = 12, 150


def detect_html(cover: AssessedCover, notes: list[str]) -> str:
    about = [
        markup.paragraph(
            markup.strong(f"Mean confidence {cover.mean_confidence():.2f}."), markup.faint(cover.account())
        )
    ]
    if isinstance(cover, NestedCover) and len(levels := cover.solution.levels) > 1:
        counts = ", ".join(f"{count:,}" for count in levels)
        about.append(markup.paragraph(markup.strong("Levels:"), f"{counts} communities, from coarse to fine."))
    return result_html(cover, notes, *about)


def _grouped_nodes(cover: AssessedCover) -> pd.DataFrame:
    """Without the nodes that only joined afterwards. A hub such as a genre is bound to be doubtful."""
    table = cover.confidence_table().query("community >= 0")
    return table[table["node_type"].isin(cover.whole.grouped)] if isinstance(cover, NestedCover) else table


def confidence_figure(cover: AssessedCover) -> Figure:
    shown = range(min(len(cover), MAX_ROWS))
    trust = cover.trust().sort_values(ascending=False, kind="stable")[:MAX_ROWS]
    part = f"the first {len(shown)} of " if len(shown) < len(cover) else ""
    title = f"Confidence in {part}{counted(len(cover), 'community', 'communities')}"
    figure = new_figure(title, 7.2, 2.2 + 0.3 * len(shown) + 0.22 * len(trust), layout="constrained")
    upper, lower = figure.subplots(2, height_ratios=[0.3 * len(shown) + 0.2, 0.22 * len(trust) + 0.2])
    by_community, rng = _grouped_nodes(cover).groupby("community")["confidence"], np.random.default_rng(0)
    for community in shown:
        values = by_community.get_group(community).dropna().sort_values()
        dots = values.iloc[:: len(values) // MAX_DOTS + 1]
        upper.plot(dots, community + rng.uniform(-0.25, 0.25, len(dots)), "o", color=BLUE, markersize=3, alpha=0.6)
        upper.plot(values.mean(), community, "|", color=VERMILION, markersize=14, markeredgewidth=2)
    labels = [f"{shorten(community_label(cover, i, 40), 40)} ({cover.sizes[i]:,})" for i in shown]
    upper.set_yticks(shown, labels, fontsize=8.5)
    upper.set(xlim=(0, 1.02), ylim=(len(shown) - 0.5, -0.5), xlabel="confidence: how firmly a member belongs")
    lower.barh(range(len(trust)), trust, color=GREY, height=0.7)
    lower.set_yticks(range(len(trust)), [shorten_middle(name, 36) for name in trust.index], fontsize=8.5, color=INK)
    lower.set(xlim=(0, 1.02), ylim=(len(trust) - 0.5, -0.5), xlabel="weight given to each source")
    for axes in (upper, lower):
        despine(axes)
    dot = Line2D([], [], linestyle="", marker="o", color=BLUE, markersize=4, label="a member")
    mean = Line2D([], [], linestyle="", marker="|", color=VERMILION, markersize=10, mew=2, label="their mean")
    add_legend(figure, [dot, mean])
    return disable_mathtext(figure)
