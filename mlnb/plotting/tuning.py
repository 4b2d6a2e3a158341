"""The verdict and the loss curve of a fine-tuning, and the spread of the texts' similarities."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mlnb.core.matrices import Floats
from mlnb.plotting import markup, style
from mlnb.plotting.style import BLUE, GREY, ORANGE, VERMILION
from mlnb.text.tuning.record import Step, Tuning, loss_table
from mlnb.text.tuning.verdict import Verdict
from mlnb.text.vectors import COSINE_BINS

OBJECTIVE_NAMES = {"contrastive": "contrastive", "masked_lm": "masked-LM"}
Spread = Sequence[float] | Floats


def verdict_html(verdict: Verdict) -> str:
    outcome, _, figures = str(verdict).partition(". ")
    return markup.block(markup.paragraph(markup.strong(outcome.rstrip(".") + "."), figures))


def tuning_figure(tuning: Tuning) -> Figure:
    history = loss_table(tuning.history)
    held_out, name = history["held_out"].dropna(), OBJECTIVE_NAMES[tuning.objective]
    kept = held_out.index[-1] if tuning.best_step is None else tuning.best_step
    title = f"Fine-tuning, {name}: held-out loss from {held_out.iloc[0]:.2f} to {held_out[kept]:.2f}"
    figure = style.new_figure(title, 7.6, 3.3)
    losses, spreads = figure.subplots(1, 2)
    _draw_losses(losses, history)
    losses.plot(kept, held_out[kept], "o", color="black", fillstyle="none", markersize=10, label="kept")
    _draw_spreads(spreads, tuning.spread_after, tuning.spread_before)
    style.add_legend(figure, [handle for axes in (losses, spreads) for handle in axes.get_legend_handles_labels()[0]])
    return style.disable_mathtext(figure)


def loss_figure(history: Sequence[Step]) -> Figure:
    """Of a training that is still going on. It fits among a panel's controls."""
    figure = style.new_figure("The error so far", 2.4, 2.4)
    _draw_losses(axes := figure.add_subplot(), loss_table(history))
    axes.legend(frameon=False, fontsize=8)
    return figure


def _draw_losses(axes: Axes, history: pd.DataFrame) -> None:
    axes.plot(history["training"], color=GREY, linewidth=0.8, label="training batch")
    axes.plot(history["held_out"].dropna(), color=VERMILION, marker="o", markersize=4, label="held-out texts")
    axes.set(xlabel="step", ylabel="loss")
    axes.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=True))
    style.despine(axes)


def similarity_figure(kept: Floats, spread: Spread | None, before: Spread | None) -> Figure:
    """`kept` are the cosines that passed the cut-off, and the others histograms of all cosines."""
    title = "How similar the layers' texts are"
    if spread is None and not len(kept):
        return style.message_figure(title, "No similarities were used.")
    figure = style.new_figure(title, 7.6, 3.1)
    axes = figure.add_subplot()
    if spread is not None:
        _draw_spreads(axes, spread, before)
    if len(kept):
        shares, label = np.histogram(kept, COSINE_BINS)[0] / len(kept), f"pairs that are used ({len(kept):,})"
        _draw_shares(axes, shares, color=ORANGE, linewidth=1.6, hatch="///", label=label)
    style.add_legend(figure, axes.get_legend_handles_labels()[0])
    return style.disable_mathtext(figure)


def _draw_spreads(axes: Axes, spread: Spread, before: Spread | None) -> None:
    label = "any two texts" if before is None else "after tuning"
    _draw_shares(axes, spread, fill=True, facecolor=style.tint(BLUE, 0.35), edgecolor=BLUE, linewidth=1.2, label=label)
    if before is not None:
        _draw_shares(axes, before, color="black", linestyle="--", linewidth=1.2, label="before tuning")


def _draw_shares(axes: Axes, shares: Spread, **look: object) -> None:
    left = min([*COSINE_BINS[np.flatnonzero(shares)[:1]], axes.get_xlim()[0], -0.1])
    axes.stairs(shares, COSINE_BINS, **look)  # type: ignore[arg-type]
    axes.set(xlabel="cosine similarity", ylabel="share of pairs", xlim=(left, 1.01))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.despine(axes)
