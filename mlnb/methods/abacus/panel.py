"""The ABACUS panel."""

from functools import partial
from typing import Any

from mlnb.methods.abacus.method import MIN_BUDGET, abacus, abacus_pair
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import scores_html
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import detector_controls, fraction_slider, int_input, stepped_slider, with_usable_resolution
from mlnb.widgets.frame import Call, Panel, Tab
from mlnb.widgets.layer_checkboxes import layer_checkboxes

OVERLAP_HELP = "Lower it to leave out groups that are much like a stronger one."
LAYERS_HELP = "Its members must be together in at least this many layers."
BUDGET_HELP = "Raise it if a note says that the search stopped early. It is in millions of steps."


class AbacusPanel(Panel):
    """Run `abacus` by clicking, and see in which layers each group is together.

    Parameters
    ----------
    net, layers, members, min_size, min_layers, max_overlap, k, budget, detector, resolution, seed
        As in `abacus`. They set where the controls start.
    truth
        Known groups to compare with, as in `Communities.scores`.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.AbacusPanel(mlnb.datasets.load("aucs"))
    >>> panel.result.method
    'abacus'
    """

    @arguments_of(abacus)
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        store, budget = store_of(net), MIN_BUDGET if start["budget"] == "auto" else start["budget"]
        controls = [
            int_input(
                "min_size", "Smallest group", "A group needs at least this many members.", start["min_size"], minimum=1
            ),
            int_input("min_layers", "Fewest layers", LAYERS_HELP, start["min_layers"], minimum=1),
            fraction_slider("max_overlap", "Greatest overlap", OVERLAP_HELP, start["max_overlap"]),
            int_input("k", "Most groups", "The strongest are listed first.", start["k"], minimum=1),
            stepped_slider("budget", "Search effort", BUDGET_HELP, budget, (MIN_BUDGET, 500, 1000, 2000)).rarely_used(),
        ]
        if abacus_pair(store, start["members"], start["layers"]) is None:
            over_members = store.layers_over(start["members"], store.layers) or None
            detectors = detector_controls("Communities in a layer", start["detector"], start["resolution"])
            controls = [layer_checkboxes(net, start["layers"] or over_members), *controls, *detectors]
        scores = Tab("Scores", lambda result, _: scores_html({"ABACUS": result.scores(truth)}))
        super().__init__("ABACUS", partial(abacus, net.copy(), **start), controls, [scores])

    def _build_call(self) -> Call:
        values = self._values()
        return partial(self._call, **(with_usable_resolution(values) if "detector" in values else values))
