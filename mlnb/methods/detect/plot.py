"""How sure `detect` is, and of what."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mlnb.core.wording import counted, shorten, shorten_middle
from mlnb.methods.detect.algorithm.cover import ConsensusCover
from mlnb.plotting import markup
from mlnb.plotting.style import BLUE, GREY, INK, VERMILION, add_legend, despine, disable_mathtext, new_figure
from mlnb.plotting.summaries import community_label, result_html

MAX_ROWS, MAX_DOTS, MAX_DOUBTFUL = 12, 150, 15


def consensus_html(cover: ConsensusCover, notes: list[str]) -> str:
    mean = cover.confidence()["confidence"].mean()
    return result_html(
        cover, notes, markup.paragraph(markup.strong(f"Mean confidence {mean:.2f}."), markup.faint(cover.account()))
    )


def doubtful_html(cover: ConsensusCover) -> str:
    nodes = cover.confidence().nsmallest(MAX_DOUBTFUL, "confidence")
    columns = ["name", *["node_type"] * (len(cover.members) > 1), "community", "confidence"]
    return markup.block(
        markup.paragraph("The nodes on which the runs agree least:"), markup.frame_table(nodes[columns])
    )


def confidence_figure(cover: ConsensusCover) -> Figure:
    shown, trust = (
        range(min(len(cover), MAX_ROWS)),
        cover.trust().sort_values(ascending=False, kind="stable")[:MAX_ROWS],
    )
    part = f"the first {len(shown)} of " if len(shown) < len(cover) else ""
    title = f"Confidence in {part}{counted(len(cover), 'community', 'communities')}"
    figure = new_figure(title, 7.2, 2.2 + 0.3 * len(shown) + 0.22 * len(trust), layout="constrained")
    upper, lower = figure.subplots(2, height_ratios=[0.3 * len(shown) + 0.2, 0.22 * len(trust) + 0.2])
    by_community, rng = cover.confidence().groupby("community")["confidence"], np.random.default_rng(0)
    for community in shown:
        values = by_community.get_group(community).dropna().sort_values()
        dots = values.iloc[:: len(values) // MAX_DOTS + 1]
        upper.plot(dots, community + rng.uniform(-0.25, 0.25, len(dots)), "o", color=BLUE, markersize=3, alpha=0.6)
        upper.plot(values.mean(), community, "|", color=VERMILION, markersize=14, markeredgewidth=2)
    labels = [f"{shorten(community_label(cover, i, 40), 40)} ({cover.sizes[i]:,})" for i in shown]
    upper.set_yticks(shown, labels, fontsize=8.5)
    upper.set(xlim=(0, 1.02), ylim=(len(shown) - 0.5, -0.5), xlabel="confidence: agreement across runs")
    lower.barh(range(len(trust)), trust, color=GREY, height=0.7)
    lower.set_yticks(range(len(trust)), [shorten_middle(name, 36) for name in trust.index], fontsize=8.5, color=INK)
    lower.set(xlim=(0, 1.02), ylim=(len(trust) - 0.5, -0.5), xlabel="weight given to each layer")
    for axes in (upper, lower):
        despine(axes)
    dot = Line2D([], [], linestyle="", marker="o", color=BLUE, markersize=4, label="a member")
    add_legend(
        figure,
        [
            dot,
            Line2D(
                [], [], linestyle="", marker="|", color=VERMILION, markersize=10, markeredgewidth=2, label="their mean"
            ),
        ],
    )
    return disable_mathtext(figure)
