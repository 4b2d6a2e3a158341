"""The panel for `detect`."""

from functools import partial
from typing import Any

from mlnb.methods.detect.method import detect
from mlnb.methods.detect.plot import doubtful_html
from mlnb.model.base import store_of
from mlnb.model.communities import cover_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import scores_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import int_input
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import all_layer_checkboxes


class DetectPanel(Panel):
    """Run `detect` by clicking, and see which nodes it is unsure of.

    The arguments are those of `detect`, and set where the controls start. `truth` is as in `Communities.scores`.
    """

    @arguments_of(detect)
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        layers, has_layers = start["layers"], store_of(net).layers_with_edges()
        controls = [all_layer_checkboxes(net, layers)] if has_layers else []
        # With its layers as they start, it also takes the node types that have only links.
        self._all = list(controls[0].widget.value) if controls and layers is None else None
        controls.append(int_input("seed", "Seed", "Another draw; little should change.", start["seed"], minimum=0))
        tabs = [
            Tab("Doubtful", lambda result, _: doubtful_html(cover_of(result))),
            Tab("Scores", lambda result, _: scores_html({"detect": result.scores(truth)})),
        ]
        super().__init__("Detect", partial(detect, net.copy()), controls, tabs, whole_view=True)

    def _build_call(self) -> Call:
        values = self._values()
        return partial(self._call, None if values.get("layers") == self._all else values["layers"], seed=values["seed"])
