"""The message-passing panel."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.core.errors import check_number
from mlnb.methods.message_passing.method import message_passing
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import figure_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, dropdown, stepped_slider
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import all_layer_checkboxes

PENALTIES = (0, 0.1, 0.3, 0.6, 1, 1.3, 2, 3, 5, 10, 30)
DAMPINGS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98)
UNLISTED = ("bicliques", "candidates", "patience", "max_iterations", "max_bicliques", "seed")
PENALTY_HELP = "How strongly links pull linked nodes into one community. At 0 they are ignored."
DAMPING_HELP = "Raise it if a note says that the run did not settle. The run then takes longer."
SIMILARITY_HELP = {
    "jaccard": ("Shared neighbours (Jaccard)", "Two nodes are alike if they are close and have neighbours in common."),
    "hops": ("Distance alone (hops)", "Two nodes are alike if few steps lead from one to the other, as in the paper."),
}
CENTRE_HELP = "Each community forms round one central member, its exemplar."


class MessagePassingPanel(Panel):
    """Run `message_passing` by clicking, and see what the penalty M moves.

    A matrix or a dict is used as given and has no control. With those, or with your own bicliques, the layers are
    fixed.

    Parameters
    ----------
    net, layers, penalty, similarity, preference, damping, reinforce, refine
        As in `message_passing`. They set where the controls start.
    truth
        Known groups to compare with, as in `Communities.scores`.
    **options
        Further arguments, which are passed on to the method.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.MessagePassingPanel(mlnb.datasets.linked_blocks(3, 8))
    >>> panel.result.method
    'message_passing'
    """

    @arguments_of(message_passing, without=UNLISTED)
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **options: Any) -> None:
        ticks, similarity = all_layer_checkboxes(net, options["layers"]), options["similarity"]
        if isinstance(options["bicliques"], Iterator):
            options["bicliques"] = list(options["bicliques"])
        controls = [stepped_slider("penalty", "Pull of the links (M)", PENALTY_HELP, options["penalty"], PENALTIES)]
        if isinstance(similarity, str):
            controls.append(dropdown("similarity", "What makes nodes alike", SIMILARITY_HELP, similarity).rarely_used())
        if not (is_by_layer := isinstance(options["preference"], Mapping)):
            controls += _preference_controls(options["preference"])
        damping = stepped_slider("damping", "Steadiness (damping)", DAMPING_HELP, options["damping"], DAMPINGS)
        controls.append(damping.rarely_used())
        if isinstance(similarity, str) and not is_by_layer and options["bicliques"] is None:
            controls.insert(0, ticks)
        elif options["layers"] is not None:
            options["layers"] = ticks.widget.value
        tabs = [Tab("By pull", lambda result, _: figure_html(result.plot_penalties(truth=truth)))]
        call = partial(message_passing, net.copy(), **options)
        super().__init__("Message passing", call, controls, tabs)

    def _build_call(self) -> Call:
        values = self._values()
        if values.pop("auto_preference", False):
            values["preference"] = "auto"
        return partial(self._call, **values)


def _preference_controls(preference: float | str) -> list[Control]:
    is_auto = preference == "auto"
    auto = widgets.Checkbox(is_auto, description="choose it for me", indent=False)
    number = widgets.FloatText(-2 if is_auto else check_number("preference", preference, -math.inf), step=0.5)
    return [
        Control("auto_preference", "Number of communities", auto, CENTRE_HELP),
        Control(
            "preference", "Readiness to be a centre (preference)", number, "Higher values give more communities."
        ).shown_if(auto, False),
    ]
