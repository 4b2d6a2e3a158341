"""The panel for `detect`."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from mlnb.methods.detect.method import detect
from mlnb.methods.detect.plot import doubtful_html
from mlnb.model.network import MultilayerNetwork, store_of
from mlnb.plotting.summaries import scores_html
from mlnb.widgets.controls import int_input
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import all_layer_checkboxes


class DetectPanel(Panel):
    """Run `detect` by clicking, and see which nodes it is unsure of.

    The arguments are those of `detect`, and set where the controls start. `truth` is as in `Communities.scores`.
    """

    def __init__(
        self, net: MultilayerNetwork, layers: Iterable[str] | None = None, *, seed: int = 0, truth: Any = None
    ) -> None:
        self._net, has_layers = net.copy(), any(layer.edge_count for layer in store_of(net).layers.values())
        controls = [all_layer_checkboxes(net, layers)] if has_layers else []
        # With its layers as they start, it also takes the node types that have only links.
        self._all = list(controls[0].widget.value) if controls and layers is None else None
        controls.append(int_input("seed", "Seed", "Another draw; little should change.", seed, minimum=0))
        tabs = [
            Tab("Doubtful", lambda result, _: doubtful_html(result)),
            Tab("Scores", lambda result, _: scores_html({"detect": result}, truth)),
        ]
        super().__init__("Detect", controls, tabs, whole_view=True)

    def _build_call(self) -> Call:
        values = self._values()
        return partial(
            detect, self._net, None if values.get("layers") == self._all else values["layers"], seed=values["seed"]
        )
