"""The question and the button that lead from a network to its map."""

from collections.abc import Callable

import ipywidgets as widgets

from mlnb.app.outcome import count_of
from mlnb.core.store import Store
from mlnb.plotting import markup
from mlnb.widgets.layout import button, show_if


class NextStep(widgets.HBox):
    """`on_choice` is called when the user picks a node type, and `on_show` when they ask for the map."""

    def __init__(self, on_choice: Callable[[], None], on_show: Callable[[], None]) -> None:
        self._question = widgets.HTML(markup.block("What do you want to group?"))
        self._types, self._is_filling = widgets.Dropdown(layout={"width": "220px"}).add_class("mlnb-group"), False
        self._types.observe(lambda _: None if self._is_filling else on_choice(), "value")
        self._show = button("Show the map", on_show, is_main=True)
        layout = {"flex_flow": "row wrap", "align_items": "center", "display": "none", "margin": "0 0 8px"}
        super().__init__([self._question, self._types, self._show], layout=layout)

    @property
    def node_type(self) -> str | None:
        return self._types.value or None

    def offer(self, store: Store, node_type: str | None) -> None:
        """Without `node_type`, the choice may be left to the method."""
        self._is_filling, is_open = True, node_type not in store.nodes
        own = [(count_of(store, kind), kind) for kind in store.nodes]
        self._types.options = [*[("whatever suits best", "")] * is_open, *own]
        self._types.value, self._is_filling = "" if is_open else node_type, False
        show_if(len(own) > 1, self._question, self._types)
        show_if(True, self)
