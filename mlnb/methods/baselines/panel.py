"""The workbench's panel for the baselines."""

from functools import partial
from typing import Any

from mlnb.algorithms.multiplex_input import needs_multiplex
from mlnb.methods.baselines.aggregation import layer_aggregation
from mlnb.methods.baselines.ensemble import ensemble_clustering
from mlnb.methods.baselines.flow import multilayer_infomap
from mlnb.methods.baselines.modularity import multiplex_modularity
from mlnb.methods.baselines.spectral import sc_ml
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import scores_html
from mlnb.text.layer_types import evident_pair
from mlnb.widgets.arguments import defaults_of
from mlnb.widgets.controls import dropdown, resolution_slider, seed_input
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import layer_checkboxes

BASELINES: dict[str, tuple[Any, str, str]] = {
    "multiplex modularity": (
        multiplex_modularity,
        "Dense in all layers (modularity)",
        "Seeks groups with more ties inside than chance would give, in all the layers.",
    ),
    "multilayer Infomap": (
        multilayer_infomap,
        "Small groups (Infomap)",
        "Seeks groups in which a random walk through the layers stays for long.",
    ),
    "aggregation": (layer_aggregation, "Add the layers up (aggregation)", "Finds the groups of the layers' sum."),
    "ensemble": (
        ensemble_clustering,
        "Let the layers vote (ensemble)",
        "Finds each layer's groups, and joins the nodes that are often together.",
    ),
    "SC-ML": (sc_ml, "Near points (SC-ML)", "Makes each node a point in space, and groups the points that are near."),
}


class BaselinePanel(Panel):
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None) -> None:
        helps = {name: (label, line) for name, (_, label, line) in BASELINES.items()}
        pair = evident_pair(store_of(net)) if needs_multiplex(store_of(net)) else None
        # Layers that are cliques are best left whole by multiplex modularity, so it is a poor start for them.
        method = dropdown("method", "Method", helps, "aggregation" if pair else next(iter(helps)))
        having = [name for name, (function, *_) in BASELINES.items() if "resolution" in defaults_of(function)]
        controls = [
            *([] if pair else [layer_checkboxes(net, None)]),
            method,
            resolution_slider(1).shown_if(method.widget, *having),
            seed_input(defaults_of(multiplex_modularity)["seed"]),
        ]
        scores = Tab("Scores", lambda result, _: scores_html({result.method: result.scores(truth)}))
        linked: dict[str, Any] = {"members": pair[0], "layers": pair[1]} if pair else {}
        super().__init__("Baselines", partial(multiplex_modularity, net.copy(), **linked), controls, [scores])

    def _build_call(self) -> Call:
        values = self._call.keywords | self._values()
        function = BASELINES[values.pop("method")][0]
        return partial(function, *self._call.args, **{x: values[x] for x in values if x in defaults_of(function)})
