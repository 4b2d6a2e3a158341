"""The differential flattening panel."""

from functools import partial
from typing import Any

from mlnb.methods.flattening.algorithm.constraints import read_bounds, read_chains
from mlnb.methods.flattening.constraint_list import ConstraintList
from mlnb.methods.flattening.method import flatten, is_optimised
from mlnb.methods.flattening.plot import comparison_figure, method_name
from mlnb.methods.flattening.result import Flattening
from mlnb.model.communities import cover_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import figure_html, scores_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, detector_controls, dropdown, with_usable_resolution
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import layer_checkboxes

METHOD_HELP = {
    "onnela": "Seeks triangles whose three sides are all heavy.",
    "barrat": "Seeks weight on triangles; may favour one layer alone.",
    "even": "All layers count alike. Constraints play no part.",
    "single": "Only the most clustered layer. Constraints play no part.",
}
CONSTRAINTS_HELP = "Hold a coefficient above or below another, or a number."


class FlatteningPanel(Panel):
    """Run `flatten` by clicking, and see its communities beside those of even flattening.

    The arguments are those of `flatten` but for `coefficients`, and set where the controls start. `truth` is as in
    `Communities.scores`.
    """

    @arguments_of(flatten, without=["coefficients"])
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        ticks, self._truth = layer_checkboxes(net, start["layers"]), truth
        order, bounds = start.pop("order"), start.pop("bounds")
        constraints = ConstraintList(read_chains(order, ticks.widget.value), read_bounds(bounds, ticks.widget.value))
        constraints.offer(ticks.widget.value)
        ticks.widget.observe(lambda change: constraints.offer(change["new"]), "value")
        controls = [
            ticks,
            dropdown("method", "Objective", METHOD_HELP, start["method"], own=True),
            Control("constraints", "Constraints", constraints, CONSTRAINTS_HELP),
            *detector_controls("Detector", start["detector"], start["resolution"]),
        ]
        tabs = [Tab("Vs even", self._versus_even), Tab("Layers", lambda result, _: figure_html(result.plot_layers()))]
        call = partial(flatten, net.copy(), **start)
        super().__init__("Differential flattening", call, controls, tabs)

    def _build_call(self) -> Call:
        values = with_usable_resolution(self._values())
        del values["constraints"]
        constraints = self.controls["constraints"].arguments() if is_optimised(values["method"]) else {}
        return partial(self._call, **values, **constraints)

    def _versus_even(self, result: Flattening, _: object) -> str:
        same = {"detector": result.params["detector"], "resolution": result.params.get("resolution", 1)}
        even = self._call(layers=result.layers, method="even", **same)
        results = {method_name(result.params): result, "even": even}
        figure = comparison_figure({name: cover_of(one) for name, one in results.items()})
        scores = {name: one.scores(self._truth).drop("clustering") for name, one in results.items()}
        return figure_html(figure) + scores_html(scores)
