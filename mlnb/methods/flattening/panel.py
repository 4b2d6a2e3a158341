"""The differential flattening panel."""

from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.methods.flattening.algorithm.constraints import read_bounds, read_chains, read_floor
from mlnb.methods.flattening.constraint_list import ConstraintList
from mlnb.methods.flattening.method import flatten, is_optimised
from mlnb.methods.flattening.plot import comparison_figure, method_name
from mlnb.methods.flattening.result import Flattening
from mlnb.model.communities import cover_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.plotting.summaries import figure_html, scores_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, detector_controls, dropdown, int_input, seed_input, with_usable_resolution
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import layer_checkboxes

METHOD_HELP = {
    "onnela": ("Strong triangles (Onnela)", "Weighs the layers so that all three ties of a triangle are strong."),
    "barrat": (
        "Ties in triangles (Barrat)",
        "Favours the layers whose ties lie in triangles. It often gives nearly all the weight to one layer.",
    ),
    "even": ("All alike (even)", "Simply adds the layers up."),
    "single": ("Best layer alone (single)", "Uses only the layer that is richest in strong triangles."),
}
CONSTRAINTS_HELP = "Make a layer count at least (≥) or at most (≤) as much as another, or as a share from 0 to 1."
FLOOR_HELP = "No layer's share falls below this. Raise it if one layer takes nearly all the weight."
FLOORS = (1e-9, 1e-6, 1e-4, 0.001, 0.01, 0.02, 0.05, 0.1)
TRIALS_HELP = "How many ways to weigh the layers are tried with your own objective, at most."
VERSUS_NOTE = "Your result is on the left. On the right, the same layers were simply added up (even)."
ALREADY_EVEN = "The layers were simply added up. Choose another way to weigh them, and this tab compares the two."


class FlatteningPanel(Panel):
    """Run `flatten` by clicking, and compare its communities with those of simply adding the layers up.

    Parameters
    ----------
    net
        The network.
    layers, method, order, bounds, floor, max_trials, detector, resolution, seed
        As in `flatten`. They set where the controls start.
    truth
        Known groups for the "Vs even" tab to compare with, as in `Communities.scores`.

    See Also
    --------
    flatten : The function that the panel runs.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.FlatteningPanel(mlnb.datasets.load("aucs"), ["lunch", "work"])
    >>> panel.controls["method"].value = "even"
    >>> panel.result.coefficients.tolist()
    [0.5, 0.5]
    """

    @arguments_of(flatten, without=["coefficients"])
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        ticks, self._truth = layer_checkboxes(net, start["layers"]), truth
        order, bounds = start.pop("order"), start.pop("bounds")
        constraints = ConstraintList(read_chains(order, ticks.widget.value), read_bounds(bounds, ticks.widget.value))
        constraints.offer(ticks.widget.value)
        ticks.widget.observe(lambda change: constraints.offer(change["new"]), "value")
        method = dropdown("method", "How to weigh the layers", METHOD_HELP, start["method"], own=True)
        optimised = [value for _, value in method.widget.options if is_optimised(value)]
        limits = Control("constraints", "Your own limits", constraints, CONSTRAINTS_HELP)
        trials = int_input("max_trials", "Most trials", TRIALS_HELP, start["max_trials"], minimum=1)
        controls = [
            ticks,
            method,
            limits.shown_if(method.widget, *optimised),
            *detector_controls("How to find the communities", start["detector"], start["resolution"]),
            _floor_control(start["floor"]).shown_if(method.widget, *optimised).rarely_used(),
            trials.shown_if(method.widget, *filter(callable, optimised)).rarely_used(),
            seed_input(start["seed"]),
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
        even = self._call(layers=result.layers, method="even", seed=result.params["seed"], **same)
        results = {method_name(result.params): result, "even": even}
        figure = comparison_figure({name: cover_of(one) for name, one in results.items()})
        scores = {name: one.scores(self._truth).drop("clustering") for name, one in results.items()}
        note = markup.block(markup.paragraph(markup.faint(VERSUS_NOTE if len(results) > 1 else ALREADY_EVEN)))
        return note + figure_html(figure) + scores_html(scores)


def _floor_control(floor: float | str) -> Control:
    floor = read_floor(floor)
    numbers = sorted({*FLOORS, *([] if floor == "auto" else [floor])})
    decimals = [(f"{number:.15f}".rstrip("0").rstrip("."), number) for number in numbers]
    menu = widgets.Dropdown(options=[("choose it for me", "auto"), *decimals], value=floor)
    return Control("floor", "Least share of a layer (floor)", menu, FLOOR_HELP)
