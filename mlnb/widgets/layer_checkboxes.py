"""A widget that chooses the layers of a multiplex."""

from collections.abc import Iterable, Sequence
from typing import Any

import ipywidgets as widgets
import traitlets

from mlnb.algorithms.multiplex_input import main_layers
from mlnb.core.errors import InputError, check_choice
from mlnb.core.multiplex import multiplex_layers
from mlnb.core.store import Store
from mlnb.core.wording import shorten_middle
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.widgets.controls import Control, option_label


class LayerCheckboxes(widgets.VBox):
    """A tick box for each layer, or other option. ``value`` lists the ticked ones. If `needs_one`, the last stays."""

    value = traitlets.Any()

    def __init__(self, layers: Sequence[Any], ticked: Sequence[Any], *, needs_one: bool = True) -> None:
        self._boxes = {name: widgets.Checkbox(indent=False, layout={"width": "22px", "margin": "0"}) for name in layers}
        rows = [
            widgets.HBox(
                [box, widgets.HTML(markup.block(shorten_middle(option_label(name), 26)))],
                layout={"flex": "none", "align_items": "center"},
            )
            for name, box in self._boxes.items()
        ]
        super().__init__(rows, layout={"max_height": "220px", "overflow": "hidden auto"})
        self._filling, self._needs_one = False, needs_one
        for box in self._boxes.values():
            box.observe(self._on_tick, "value")
        self.value = ticked

    @traitlets.validate("value")
    def _checked(self, proposal: Any) -> list[str]:
        for name in proposal["value"]:
            check_choice("layer", name, self._boxes)
        return list(proposal["value"])

    @traitlets.observe("value")
    def _show(self, _: object) -> None:
        self._filling = True
        for name, box in self._boxes.items():
            box.value, box.disabled = name in self.value, self._needs_one and self.value == [name]
        self._filling = False

    def _on_tick(self, _: object) -> None:
        if not self._filling:
            self.value = [name for name, box in self._boxes.items() if box.value]


def layer_checkboxes(net: MultilayerNetwork, layers: Iterable[str] | None) -> Control:
    """Offers the layers over one node type: that of `layers`, else that with most layers, or fewest edges."""
    store = store_of(net)
    usable = _with_edges(store)
    chosen = None if layers is None else multiplex_layers(store, layers)
    over = store.layers_over(store.layers[chosen[0]].node_type, usable) if chosen else main_layers(store)
    return _control([name for name in over if name in usable], chosen)


def all_layer_checkboxes(net: MultilayerNetwork, layers: Iterable[str] | None) -> Control:
    """Offers all layers with edges."""
    store = store_of(net)
    return _control(_with_edges(store), None if layers is None else store.layer_names(layers))


def _with_edges(store: Store) -> list[str]:
    usable = store.layers_with_edges()
    if not usable:
        raise InputError("No layer of this network has an edge, so there are no communities to find.")
    return usable


def _control(offered: list[str], chosen: list[str] | None) -> Control:
    ticks = LayerCheckboxes(list(dict.fromkeys([*offered, *(chosen or [])])), chosen or offered)
    return Control("layers", "Layers", ticks, "Only ticked layers take part.")
