"""The panel for `metafac`."""

from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.core.multiplex import explicit_layers
from mlnb.methods.metafac.method import chosen_relations, metafac
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import scores_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, dropdown, int_input, seed_input
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import LayerCheckboxes

WEIGHTS_HELP = {
    "equal": ("All the same", "Each layer and each set of links counts the same, however few ties it has."),
    "size": ("By its size", "The more ties a layer or a set of links has, the more it counts."),
}
AUTO_HELP = "mlnb can count the large communities that a quick method (Leiden) finds."


class MetaFacPanel(Panel):
    """Run `metafac` by clicking, and see which nodes belong to several communities.

    Parameters
    ----------
    net, layers, k, links, weights, seed
        As in `metafac`. They set where the controls start.
    truth
        Known groups to compare with, as in `Communities.scores`.
    **options
        Further arguments, which are passed on to the method.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.MetaFacPanel(mlnb.datasets.linked_blocks(3, 8))
    >>> panel.result.method
    'metafac'
    """

    @arguments_of(metafac, without=("start", "restarts", "max_iterations", "tolerance"))
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **options: Any) -> None:
        store, is_auto = store_of(net), options["k"] == "auto"
        names, pairs = chosen_relations(store, options["layers"], options["links"])
        usable, linked = explicit_layers(store), [pair for pair, links in store.links.items() if links.nnz]
        names = [name for name in names if name in usable] if options["layers"] is None else names
        auto = widgets.Checkbox(is_auto, description="choose it for me", indent=False)
        count = int_input(
            "k",
            "Number of communities (k)",
            "Each node has a share in each.",
            4 if is_auto else options["k"],
            minimum=1,
        )
        controls = [
            Control("auto_k", "How many communities", auto, AUTO_HELP),
            count.shown_if(auto, False),
            *_ticks("layers", "Layers", usable, names, "Only ticked layers take part."),
            *_ticks("links", "Links", linked, pairs, "Linked nodes are drawn into one community."),
            dropdown("weights", "Weight of each layer", WEIGHTS_HELP, options["weights"], own=True).rarely_used(),
            seed_input(options["seed"]),
        ]
        scores = Tab("Scores", lambda result, _: scores_html({"MetaFac": result.scores(truth)}))
        options.update(layers=names, links=pairs)
        call = partial(metafac, net.copy(), **options)
        super().__init__("MetaFac", call, controls, [scores])

    def _build_call(self) -> Call:
        values = self._values()
        if values.pop("auto_k"):
            values["k"] = "auto"
        return partial(self._call, **values)


def _ticks(name: str, label: str, offered: list[Any], ticked: list[Any], help: str) -> list[Control]:
    options = list(dict.fromkeys([*offered, *ticked]))
    return [Control(name, label, LayerCheckboxes(options, ticked, needs_one=False), help)] if options else []
