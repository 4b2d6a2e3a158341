"""A sweep's scores against its parameters."""

import numbers
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mlnb.core.wording import as_code, counted, shorten
from mlnb.plotting.style import GREY, PALETTE, add_legend, colour, despine, disable_mathtext, message_figure, new_figure

MARKERS = "os^Dv<>"


def sweep_figure(table: pd.DataFrame, method: str, parameters: Sequence[str], measures: Sequence[str]) -> Figure:
    """The first parameter runs along the axis, and each setting of the others is a line through the seeds' means."""
    runs, along = table[table["error"].isna()], parameters[0] if parameters else "seed"
    failed = f", {len(table) - len(runs):,} failed" if len(runs) < len(table) else ""
    title = f"{method} by {along}: {counted(len(runs), 'run')}{failed}"
    if runs.empty:
        return message_figure(title, "No run has finished without an error.")
    figure = new_figure(title, max(2.7 * len(measures), 5), 3.4)
    values = runs[along] if along in runs else pd.Series(0, runs.index)
    is_numeric = all(isinstance(x, numbers.Real) and not isinstance(x, bool) for x in values)
    xs, ticks = (values.to_numpy(float), None) if is_numeric else pd.factorize(values.map(_written))
    lines = [", ".join(f"{name} = {_written(row[name])}" for name in parameters[1:]) for _, row in runs.iterrows()]
    handles = {}
    for axes, measure in zip(figure.subplots(1, len(measures), squeeze=False)[0], measures, strict=True):
        points = pd.DataFrame({"x": xs, "y": runs[measure].to_numpy(float), "line": lines})
        for number, (line, own) in enumerate(points.groupby("line", sort=False)):
            style = {"color": colour(number), "marker": MARKERS[(number + number // len(PALETTE)) % len(MARKERS)]}
            axes.plot(own["x"], own["y"], ".", color=colour(number), alpha=0.35)
            means = own.groupby("x")["y"].mean()
            label, dashes = shorten(line, 48) or "mean", "-" if is_numeric else ":"
            (handles[line],) = axes.plot(means, markersize=4.5, linestyle=dashes, label=label, **style)
        axes.set(xlabel=along, ylabel=measure.replace("_", " "))
        despine(axes)
        if ticks is not None:
            axes.set_xticks(range(len(ticks)), [shorten(x, 18) for x in ticks], rotation=30, ha="right", fontsize=8.5)
        elif xs.min() > 0 and xs.max() / xs.min() >= 16 and np.median(np.unique(xs)) < xs.max() / 4:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
    add_legend(figure, [*handles.values(), Line2D([], [], linestyle="", marker=".", color=GREY, label="one run")])
    return disable_mathtext(figure)


def _written(value: object) -> str:
    return value if isinstance(value, str) else as_code(value)
