"""The panel for `multislice`."""

from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.methods.multislice.method import multislice
from mlnb.methods.multislice.plot import events_html
from mlnb.methods.multislice.result import Multislice
from mlnb.model.base import store_of
from mlnb.model.communities import cover_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.plotting.summaries import scores_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, dropdown, fraction_slider, seed_input, stepped_slider
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import layer_checkboxes

COUPLING_HELP = {
    "ordered": ("As periods, in order", "Each layer is tied to the next one."),
    "categorical": ("As kinds of tie", "The layers have no order, and each is tied to all the others."),
}
METHOD_HELP = {
    "modularity": ("Dense groups (modularity)", "Seeks groups with more ties inside than chance would give."),
    "infomap": ("Small groups (Infomap)", "Seeks groups in which a random walk stays for long."),
}
OMEGA_HELP = "At 0 each layer has its own communities. The higher it is, the fewer nodes change."
RELAX_HELP = "How often the random walk moves to another layer."
OMEGAS = [0, 0.1, 0.2, 0.5, 1, 1.5, 2, 3, 5, 10, 20, 100]  # times the mean weight of an edge
RESOLUTIONS = [0.2, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 3, 5, 10]


class MultislicePanel(Panel):
    """Run `multislice` by clicking: change the coupling, and follow the communities through the layers.

    Parameters
    ----------
    net, layers, coupling, omega, resolution, weights, method, relax_rate, seed
        As in `multislice`. They set where the controls start.
    truth
        Known groups to compare with, as in `Communities.scores`.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.MultislicePanel(mlnb.datasets.drifting_groups(60, groups=3, layers=4))
    >>> panel.result.method
    'multislice'
    """

    @arguments_of(multislice)
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        ticks, self._truth = layer_checkboxes(net, start["layers"]), truth
        layers = [store_of(net).layers[name] for name in ticks.widget.value]
        unit = sum(x.strengths().sum() for x in layers) / max(sum(2 * x.edge_count for x in layers), 1)
        stops, is_auto = [float(f"{unit * omega:.2g}") for omega in OMEGAS], start["omega"] == "auto"
        auto = widgets.Checkbox(is_auto, description="choose it for me", indent=False)
        method = dropdown("method", "Method", METHOD_HELP, start["method"])
        omega = stepped_slider(
            "omega", "Cost of changing (ω)", OMEGA_HELP, stops[4] if is_auto else start["omega"], stops
        )
        omega.widget.observe(lambda _: setattr(auto, "value", False), "value")
        by_modularity = [
            Control("auto_omega", "Automatic cost", auto, "Estimates what a node should pay for changing community."),
            omega,
            stepped_slider(
                "resolution",
                "Fineness (resolution)",
                "Higher values give more and smaller communities.",
                start["resolution"],
                RESOLUTIONS,
            ),
        ]
        relax = fraction_slider("relax_rate", "Changes of layer (relax rate)", RELAX_HELP, start["relax_rate"])
        controls = [
            dropdown("coupling", "How layers relate (coupling)", COUPLING_HELP, start["coupling"]),
            *(control.shown_if(method.widget, "modularity") for control in by_modularity),
            relax.shown_if(method.widget, "infomap").rarely_used(),
            method.rarely_used(),
            seed_input(start["seed"]),
            ticks,
        ]
        tabs = [Tab("Events", lambda result, _: events_html(cover_of(result))), Tab("Scores", self._scores)]
        super().__init__("Multislice", partial(multislice, net.copy(), **start), controls, tabs)

    def _build_call(self) -> Call:
        values = self._values()
        if values.pop("auto_omega"):
            values["omega"] = "auto"
        if (weights := self._call.keywords["weights"]) is not None and hasattr(weights, "items"):
            values["weights"] = {name: x for name, x in weights.items() if name in values["layers"]}
        return partial(self._call, **values)

    def _scores(self, result: Multislice, _: object) -> str:
        by_layer = result.layer_scores(self._truth).filter(["nodes", "communities", "changed", "modularity", "nmi"])
        table = markup.scrolling(markup.frame_table(by_layer.reset_index()), 400)
        return scores_html({"multislice": result.scores(self._truth)}) + markup.block(table)
