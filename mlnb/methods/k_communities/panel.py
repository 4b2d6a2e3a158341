"""The k-communities panel."""

from functools import partial
from typing import Any

from mlnb.methods.k_communities.algorithm.orders import Order, suggested_order, usable_layers
from mlnb.methods.k_communities.method import k_communities
from mlnb.methods.k_communities.order_picker import OrderPicker
from mlnb.methods.k_communities.plot.html import steps_html
from mlnb.methods.k_communities.result import KCommunities
from mlnb.methods.k_communities.tables import pairing_table, reusable_partitions
from mlnb.model.base import store_of
from mlnb.model.communities import cover_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, detector_controls, dropdown, int_input, with_usable_resolution
from mlnb.widgets.frame import Panel, Tab

PAIRING_HELP = {
    "mwm": "One partner each, for the greatest total weight.",
    "mwpm": "One partner each, for as many pairs as possible.",
    "mwrm": "As mwm, then trade up to heavier, shared partners.",
    "mwmt": "As mwm, plus partners that tie with the chosen one.",
    "local": "Each left community takes its heaviest partner.",
}
WEIGHT_HELP = {
    "edges": "Counts links, so it favours large communities.",
    "density": "Favours tight communities that are closely linked.",
    "hubs": "Favours communities whose central nodes are linked.",
}
RANKING_HELP = {
    "size": "Most members first.",
    "density": "Most closely knit first.",
    "weight": "Most strongly paired first.",
}


class KCommunitiesPanel(Panel):
    """Ask `k_communities` questions by clicking. ``panel.result`` is the answer that is showing.

    The arguments are those of `k_communities`, and set where the controls start. Without an order, the
    panel starts with a path through up to three linked layers, closed to a cycle if it can be.
    """

    @arguments_of(k_communities)
    def __init__(self, net: MultilayerNetwork, order: Order | None = None, **start: Any) -> None:
        store, start["partitions"] = store_of(net), reusable_partitions(start["partitions"])
        layers = usable_layers(store, start["partitions"])
        picker = OrderPicker(store, layers, suggested_order(store, layers) if order is None else order)
        controls = [
            Control("order", "Layers, in order", picker, "Each step pairs the communities of two linked layers."),
            dropdown("pairing", "Pairing", PAIRING_HELP, start["pairing"]),
            dropdown("weight", "Weight", WEIGHT_HELP, start["weight"], own=True),
            *detector_controls("Detector for each layer", start["detector"], start["resolution"]),
            int_input("min_size", "Smallest community", "Smaller ones take no part.", start["min_size"], minimum=1),
            dropdown("rank_by", "Rank by", RANKING_HELP, start["rank_by"]),
        ]
        tabs = [Tab("Steps", lambda result, _: steps_html(cover_of(result))), Tab("Pairings", _pairings_html)]
        super().__init__("k-communities", partial(k_communities, net.copy(), **start), controls, tabs)

    def _values(self) -> dict[str, Any]:
        return with_usable_resolution(super()._values())


def _pairings_html(result: KCommunities, _: int) -> str:
    options = {name: value for name, value in result.params.items() if name != "pairing"}
    table = pairing_table(result.network, **options)
    baseline = table.pop("baseline_modularity").iloc[0]
    note = (
        "The same order under each pairing. The first step's figures compare directly, as its graph is the same. "
        f"The baseline, Louvain on these layers and links merged into one graph, has a modularity of {baseline:.3f}."
    )
    return markup.block(markup.paragraph(note), markup.frame_table(table.reset_index()))
