"""The workbench's panel for the baselines."""

from functools import partial
from typing import Any

from mlnb.methods.baselines.aggregation import layer_aggregation
from mlnb.methods.baselines.ensemble import ensemble_clustering
from mlnb.methods.baselines.joint import multilayer_infomap, multiplex_modularity
from mlnb.methods.baselines.spectral import sc_ml
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import scores_html
from mlnb.widgets.arguments import defaults_of
from mlnb.widgets.controls import dropdown, int_input, resolution_slider
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import layer_checkboxes

BASELINES: dict[str, tuple[Any, str]] = {
    "multiplex modularity": (multiplex_modularity, "One partition with the best modularity over all layers."),
    "multilayer Infomap": (multilayer_infomap, "Follows a random walk that changes layer."),
    "aggregation": (layer_aggregation, "Adds the layers up, then runs Leiden."),
    "ensemble": (ensemble_clustering, "Runs Leiden on each layer, then seeks a consensus."),
    "SC-ML": (sc_ml, "Spectral clustering on the layers' merged subspaces."),
}


class BaselinePanel(Panel):
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None) -> None:
        helps = {name: line for name, (_, line) in BASELINES.items()}
        method = dropdown("method", "Baseline", helps, next(iter(helps)))
        having = [name for name, (function, _) in BASELINES.items() if "resolution" in defaults_of(function)]
        controls = [
            layer_checkboxes(net, None),
            method,
            resolution_slider(1).shown_if(method.widget, *having),
            int_input("seed", "Seed", "Another draw.", defaults_of(multiplex_modularity)["seed"], minimum=0),
        ]
        scores = Tab("Scores", lambda result, _: scores_html({result.method: result.scores(truth)}))
        super().__init__("Baselines", partial(multiplex_modularity, net.copy()), controls, [scores])

    def _build_call(self) -> Call:
        values = self._values()
        function = BASELINES[values.pop("method")][0]
        return partial(function, *self._call.args, **{x: values[x] for x in values if x in defaults_of(function)})
