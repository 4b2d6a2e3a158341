"""How sure `detect` is, and of what."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mlnb.core.wording import counted, shorten, shorten_middle
from mlnb.methods.detect.result import Consensus
from mlnb.plotting import markup
from mlnb.plotting.style import BLUE, GREY, INK, VERMILION, add_legend, despine, disable_mathtext, new_figure
from mlnb.plotting.summaries import community_label, result_html

MAX_ROWS, MAX_DOTS, MAX_DOUBTFUL = 12, 150, 15


def consensus_html(result: Consensus) -> str:
    mean = result.confidence["confidence"].mean()
    return result_html(
        result, markup.paragraph(markup.strong(f"Mean confidence {mean:.2f}."), markup.faint(result.account))
    )


def doubtful_html(result: Consensus) -> str:
    nodes = result.confidence.nsmallest(MAX_DOUBTFUL, "confidence")
    columns = ["name", *["node_type"] * (len(result._members) > 1), "community", "confidence"]
    return markup.block(
        markup.paragraph("The nodes on which the runs agree least:"), markup.frame_table(nodes[columns])
    )


def confidence_figure(result: Consensus) -> Figure:
    shown, trust = (
        range(min(len(result), MAX_ROWS)),
        result.trust.sort_values(ascending=False, kind="stable")[:MAX_ROWS],
    )
    part = f"the first {len(shown)} of " if len(shown) < len(result) else ""
    title = f"Confidence in {part}{counted(len(result), 'community', 'communities')}"
    figure = new_figure(title, 7.2, 2.2 + 0.3 * len(shown) + 0.22 * len(trust), layout="constrained")
    upper, lower = figure.subplots(2, height_ratios=[0.3 * len(shown) + 0.2, 0.22 * len(trust) + 0.2])
    by_community, rng = result.confidence.groupby("community")["confidence"], np.random.default_rng(0)
    for community in shown:
        values = by_community.get_group(community).dropna().sort_values()
        dots = values.iloc[:: len(values) // MAX_DOTS + 1]
        upper.plot(dots, community + rng.uniform(-0.25, 0.25, len(dots)), "o", color=BLUE, markersize=3, alpha=0.6)
        upper.plot(values.mean(), community, "|", color=VERMILION, markersize=14, markeredgewidth=2)
    labels = [f"{shorten(community_label(result, i, 40), 40)} ({result._sizes[i]:,})" for i in shown]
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
