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
from mlnb.widgets.controls import Control, detector_controls, dropdown, int_input, seed_input, with_usable_resolution
from mlnb.widgets.frame import Panel, Tab

PAIRING_HELP = {
    "mwm": ("One partner each (MWM)", "No community is used twice, and the pairs together are as strong as can be."),
    "mwpm": ("As many pairs as possible (MWPM)", "One partner each, but more pairs come before stronger pairs."),
    "mwrm": ("Partners may be shared (MWRM)", "Starts with one partner each, then trades a pair for a stronger one."),
    "mwmt": ("Keep equal partners too (MWMT)", "One partner each, and also any other partner that is just as strong."),
    "local": ("Each takes its favourite (local)", "Each community of a row's left layer takes its strongest partner."),
}
WEIGHT_HELP = {
    "edges": ("Many links (edges)", "Counts the links between two communities. This favours large communities."),
    "density": ("Close-knit groups (density)", "Favours small, tight communities that are closely linked."),
    "hubs": ("Linked central members (hubs)", "Favours communities whose best-connected members are linked."),
}
RANKING_HELP = {
    "size": ("Largest", "The rows of the result with most members come first."),
    "density": ("Most close-knit", "The rows whose members are most closely tied come first."),
    "weight": ("Most strongly paired", "The rows whose pairs are strongest come first."),
}
ORDER_HELP = (
    "Each row is a step, which pairs the communities of two linked layers. Press ( ) beside a later row to nest it: "
    "its right layer is then first paired with others, in the indented rows, and the two results are joined."
)
MIN_SIZE_HELP = "Communities with fewer members are not paired."
PAIRINGS_NOTE = (
    "The same steps under each way to pair. An element is a set of communities that belong together. It is total if "
    "every step paired them with each other, and partial if not. Coverage is the share of nodes in any element."
)
PAIRINGS_COLUMNS = {
    "total": "total elements",
    "partial": "partial elements",
    "first_pairs": "pairs in step 1",
    "first_weight": "their strength",
    "first_links": "their links",
}


class KCommunitiesPanel(Panel):
    """Ask `k_communities` questions by clicking. ``panel.result`` is the answer that is showing.

    Parameters
    ----------
    net
        The network.
    order
        As in `k_communities`. By default the panel starts with a path through up to three linked layers, which it
        closes to a cycle if it can.
    pairing, weight, detector, partitions, min_size, rank_by, resolution, seed
        As in `k_communities`. They set where the controls start.

    See Also
    --------
    k_communities : The function that the panel runs.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.KCommunitiesPanel(mlnb.datasets.load("aucs"), ["work", "lunch"])
    >>> panel.controls["order"].value = ["work", "lunch", "leisure"]
    >>> len(panel.result.steps)
    2
    """

    @arguments_of(k_communities)
    def __init__(self, net: MultilayerNetwork, order: Order | None = None, **start: Any) -> None:
        store, start["partitions"] = store_of(net), reusable_partitions(start["partitions"])
        layers = usable_layers(store, start["partitions"])
        picker = OrderPicker(store, layers, suggested_order(store, layers) if order is None else order)
        detector = detector_controls("How to find each layer's communities", start["detector"], start["resolution"])
        controls = [
            Control("order", "Layers to pair, in order", picker, ORDER_HELP),
            dropdown("pairing", "How to pair", PAIRING_HELP, start["pairing"]),
            dropdown("weight", "What makes a pair strong", WEIGHT_HELP, start["weight"], own=True),
            int_input("min_size", "Smallest community", MIN_SIZE_HELP, start["min_size"], minimum=1),
            *(control.rarely_used() for control in detector),
            dropdown("rank_by", "List first", RANKING_HELP, start["rank_by"]).rarely_used(),
            seed_input(start["seed"]),
        ]
        tabs = [Tab("Steps", lambda result, _: steps_html(cover_of(result))), Tab("Pairings", _pairings_html)]
        super().__init__("k-communities", partial(k_communities, net.copy(), **start), controls, tabs)

    def _values(self) -> dict[str, Any]:
        return with_usable_resolution(super()._values())


def _pairings_html(result: KCommunities, _: int) -> str:
    options = {name: value for name, value in result.params.items() if name != "pairing"}
    table = pairing_table(result.network, **options)
    baseline = table.pop("baseline_modularity").iloc[0]
    table = table.rename(index={name: label for name, (label, _) in PAIRING_HELP.items()}, columns=PAIRINGS_COLUMNS)
    comparison = (
        "Modularity is high if the communities hold more ties than chance would put there. For comparison, merging "
        f"these layers and links into one graph (the paper's baseline) gives a modularity of {baseline:.3f}."
    )
    return markup.block(
        markup.paragraph(markup.faint(PAIRINGS_NOTE)),
        markup.frame_table(table.reset_index()),
        markup.paragraph(markup.faint(comparison)),
    )
