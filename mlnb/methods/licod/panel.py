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
    "similarity": ("Tied and alike", "Two nodes are neighbours if they are tied and share enough acquaintances."),
    "union": ("Tied in any layer", "One tie in any layer makes two nodes neighbours."),
    "intersection": ("Tied in every layer", "Two nodes are neighbours only if every layer ties them."),
    "at_least": ("Tied in several layers", "Two nodes are neighbours if enough layers tie them."),
}
DISTANCE_HELP = {
    "closeness": ("The nearest (closeness)", "A node prefers leaders that are few steps away in many layers."),
    "entropy": (
        "As in the paper (entropy)",
        "This asks only whether the distances differ between layers, and not how long they are. It does worse.",
    ),
}
AGGREGATION_HELP = {
    "kemeny": ("Points, then majority (Kemeny)", "Points set the order, and a majority of neighbours can correct it."),
    "borda": ("Points alone (Borda)", "A group of leaders gets more points the higher each neighbour ranks it."),
}
JACCARD_HELP = {
    "closed": ("Counts the two nodes too", "Each node is one of its own acquaintances, so a tie adds to likeness."),
    "open": ("Counts only others", "Only shared acquaintances make two nodes alike, as in the paper."),
}
SIGMA_HELP = (
    "A leader's ties are spread over the layers at least as evenly as those of this share of its neighbours. "
    "Higher values give fewer leaders."
)
AUTO_HELP = "Nodes are alike if they share acquaintances. mlnb can try ten values or so, and keep the clearest result."
DELTA_HELP = "The share of their acquaintances that two nodes must have in common. Higher values give more groups."
NEAREST_HELP = "How many groups of leaders each node considers. In the paper it considers all, which is slower."
TIES_HELP = "For neighbours whose ties are equally well spread over the layers. In the paper both can lead."
MIN_LAYERS_HELP = "In how many layers two nodes must be tied to be neighbours."
ROUNDS_HELP = "The votes stop after this many rounds, even if they have not settled."
SCORES_NOTE = (
    "Modularity is high if the communities hold more ties than chance would put there. Conductance is the share of "
    "their ties that lead outside, so low is good. The second table scores the same communities on each layer."
)


class LicodPanel(Panel):
    """Run `mux_licod` by clicking, and see its leaders and how the votes settle.

    Parameters
    ----------
    net
        The network.
    layers, sigma, delta, neighbourhood, min_layers, distance, aggregation, nearest, max_rounds, jaccard, break_ties
        As in `mux_licod`. They set where the controls start.
    truth
        Known groups for the Scores tab to compare with, as in `Communities.scores`.

    See Also
    --------
    mux_licod : The function that the panel runs.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.LicodPanel(mlnb.datasets.load("aucs"), delta=0.5)
    >>> panel.controls["aggregation"].value = "borda"
    >>> panel.result.params["aggregation"]
    'borda'
    """

    @arguments_of(mux_licod)
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        ticks, delta, self._truth = layer_checkboxes(net, start["layers"]), start["delta"], truth
        is_auto = delta == "auto"
        auto = widgets.Checkbox(is_auto, description="choose it for me", indent=False)
        fixed = fraction_slider("delta", "Least likeness (δ)", DELTA_HELP, 0.5 if is_auto else delta)
        neighbours = dropdown("neighbourhood", "Who counts as a neighbour", NEIGHBOURHOOD_HELP, start["neighbourhood"])
        several = int_input("min_layers", "Layers needed", MIN_LAYERS_HELP, start["min_layers"], minimum=1)
        length = "all" if start["nearest"] is None else check_int("nearest", start["nearest"], minimum=1)
        nearest = widgets.Dropdown(options=[*sorted({4, 8, 16, 64, length} - {"all"}), "all"], value=length)
        ties = widgets.Checkbox(start["break_ties"], description="the one with more ties leads", indent=False)
        rare = [
            dropdown("distance", "Which leaders a node prefers", DISTANCE_HELP, start["distance"]),
            dropdown("aggregation", "How votes are counted", AGGREGATION_HELP, start["aggregation"]),
            dropdown("jaccard", "Measure of likeness (Jaccard)", JACCARD_HELP, start["jaccard"]),
            Control("nearest", "Groups that a node ranks", nearest, NEAREST_HELP),
            Control("break_ties", "Equal candidates for leader", ties, TIES_HELP),
            int_input("max_rounds", "Most rounds of votes", ROUNDS_HELP, start["max_rounds"], minimum=0),
        ]
        controls = [
            ticks,
            fraction_slider("sigma", "Bar for leaders (σ)", SIGMA_HELP, start["sigma"]),
            Control("auto_delta", "How alike nodes must be", auto, AUTO_HELP),
            fixed.shown_if(auto, False),
            neighbours,
            several.shown_if(neighbours.widget, "at_least"),
            *(control.rarely_used() for control in rare),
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
        note = markup.block(markup.paragraph(markup.faint(SCORES_NOTE)))
        return note + scores_html({"mux-LICOD": result.scores(self._truth)}) + by_layer
