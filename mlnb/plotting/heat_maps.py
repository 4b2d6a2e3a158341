"""Heat maps of square tables: agreement between results, and overlap between layers."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mlnb.core.store import Store
from mlnb.core.wording import shorten_middle
from mlnb.measures.overlap import layer_overlap
from mlnb.plotting.style import INK, disable_mathtext, new_figure

MAX_ANNOTATED, MAX_LAYERS = 13, 25


def square_figure(table: pd.DataFrame, title: str, meaning: str) -> Figure:
    size, names = len(table), [shorten_middle(str(name), 26) for name in table.index]
    side, margin = min(0.55 * size + 0.6, 5), 0.075 * max(map(len, names))
    figure = new_figure(title, max(side + margin + 1.5, 5.2), side + 0.6 * margin + 0.7)
    axes, values = figure.add_subplot(), table.to_numpy(dtype=float)
    image = axes.imshow(values, cmap="Blues", vmin=0, vmax=1)
    axes.set_xticks(range(size), names, rotation=40, ha="right", rotation_mode="anchor", fontsize=8.5)
    axes.set_yticks(range(size), names, fontsize=8.5)
    for (row, column), value in np.ndenumerate(values) if size <= MAX_ANNOTATED else ():
        text, colour = "–" if np.isnan(value) else f"{value:.2f}", "white" if value > 0.6 else INK
        axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=8.5 if size < 9 else 7)
    figure.colorbar(image, label=meaning, shrink=0.85)
    return disable_mathtext(figure)


def overlap_figure(store: Store) -> Figure | None:
    """Of the layers that share their node type with another, if there are any."""
    layers = [name for name, x in store.layers.items() if len(store.layers_over(x.node_type, store.layers)) > 1]
    if not layers:
        return None
    title = "Overlap between layers" + f" (the first {MAX_LAYERS})" * (len(layers) > MAX_LAYERS)
    return square_figure(layer_overlap(store, layers[:MAX_LAYERS]), title, "edges in both, of those in either")
