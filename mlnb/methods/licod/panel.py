"""The mux-LICOD panel."""

from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.core.errors import check_int
from mlnb.methods.licod.method import mux_licod
from mlnb.methods.licod.result import Licod
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.plotting.summaries import figure_html, scores_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, dropdown, fraction_slider, int_input
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import layer_checkboxes

NEIGHBOURHOOD_HELP = {
    "similarity": "Adjacent nodes with many neighbours in common.",
    "union": "Nodes adjacent in any layer.",
    "intersection": "Nodes adjacent in every layer.",
    "at_least": "Nodes adjacent in several layers.",
}
DISTANCE_HELP = {
    "closeness": "Prefers leaders that are near in many layers.",
    "entropy": "The paper's equation 6, which ignores how far they are.",
}
AGGREGATION_HELP = {"kemeny": "Adds up places, then lets majorities swap neighbours.", "borda": "Adds up places."}
JACCARD_HELP = {
    "closed": "A node counts among its own acquaintances.",
    "open": "A node is not its own acquaintance, as in the paper.",
}
DELTA_HELP = "Higher gives fewer neighbours and more groups."
NEAREST_HELP = "How many groups of leaders each node ranks. In the paper, all."
TIES_HELP = "Of two nodes that are equally spread over the layers. In the paper both lead."
MIN_LAYERS_HELP = "In how many they must be adjacent."


class LicodPanel(Panel):
    """Run `mux_licod` by clicking, and see its leaders and how the votes settle.

    The arguments are those of `mux_licod`, and set where the controls start. `truth` is as in `Communities.scores`.
    """

    @arguments_of(mux_licod)
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        ticks, delta, self._truth = layer_checkboxes(net, start["layers"]), start["delta"], truth
        is_auto = delta == "auto"
        auto = widgets.Checkbox(is_auto, description="choose it for me", indent=False)
        fixed = fraction_slider("delta", "Fixed delta", DELTA_HELP, 0.5 if is_auto else delta)
        neighbours = dropdown("neighbourhood", "Neighbours", NEIGHBOURHOOD_HELP, start["neighbourhood"])
        several = int_input("min_layers", "Layers needed", MIN_LAYERS_HELP, start["min_layers"], minimum=1)
        length = "all" if start["nearest"] is None else check_int("nearest", start["nearest"], minimum=1)
        nearest = widgets.Dropdown(options=[*sorted({4, 8, 16, 64, length} - {"all"}), "all"], value=length)
        ties = widgets.Checkbox(start["break_ties"], description="the one with more ties leads", indent=False)
        controls = [
            ticks,
            fraction_slider("sigma", "Sigma", "The share of its neighbours that a leader must match.", start["sigma"]),
            Control("auto_delta", "Delta", auto, "How alike neighbours, and leaders of a group, must be."),
            fixed.shown_if(auto, False),
            neighbours,
            several.shown_if(neighbours.widget, "at_least"),
            dropdown("distance", "Distance", DISTANCE_HELP, start["distance"]),
            dropdown("aggregation", "Votes", AGGREGATION_HELP, start["aggregation"]),
            dropdown("jaccard", "Likeness (Jaccard)", JACCARD_HELP, start["jaccard"]),
            Control("nearest", "Groups ranked", nearest, NEAREST_HELP),
            Control("break_ties", "Equal candidates", ties, TIES_HELP),
        ]
        tabs = [Tab("Layers", lambda result, _: figure_html(result.plot_layers())), Tab("Scores", self._scores)]
        super().__init__("mux-LICOD", partial(mux_licod, net.copy(), **start), controls, tabs)

    def _build_call(self) -> Call:
        values = self._values()
        if values.pop("auto_delta"):
            values["delta"] = "auto"
        if values["nearest"] == "all":
            values["nearest"] = None
        return partial(self._call, **values)

    def _scores(self, result: Licod, _: object) -> str:
        by_layer = markup.block(markup.frame_table(result.layer_scores().reset_index()))
        return scores_html({"mux-LICOD": result.scores(self._truth)}) + by_layer
