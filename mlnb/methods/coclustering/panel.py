"""The workbench's panel for `spectral_coclustering`."""

from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.core.wording import shorten_middle
from mlnb.methods.coclustering.method import chosen_pair, linked_pairs, spectral_coclustering
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import scores_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, dropdown, int_input, seed_input
from mlnb.widgets.frame import Panel, Tab

PARTS_HELP = {
    "all": ("Group them all", "Every linked node is grouped. Many small, separate parts spoil the answer."),
    "largest": ("Only the largest", "Only the largest set of nodes that links connect is grouped."),
}


class CoclusteringPanel(Panel):
    @arguments_of(spectral_coclustering)
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        pairs = [(shorten_middle(" – ".join(pair), 30), pair) for pair in linked_pairs(store_of(net))]
        chooser = widgets.Dropdown(options=pairs, value=chosen_pair(store_of(net), start["between"]))
        count = 2 if start["k"] == "auto" else start["k"]
        controls = [
            Control("between", "Links", chooser, "Only these links are used, and no layer."),
            int_input("k", "Number of communities (k)", "Each has nodes of both types.", count, minimum=1),
            dropdown("parts", "Separate parts", PARTS_HELP, start["parts"]),
            seed_input(start["seed"]),
        ]
        scores = Tab("Scores", lambda result, _: scores_html({"co-clustering": result.scores(truth)}))
        super().__init__(
            "Spectral co-clustering", partial(spectral_coclustering, net.copy(), **start), controls, [scores]
        )
