"""A widget that adds layers and links to a network with its builders."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
from pandas.api.types import is_numeric_dtype

from mlnb.core.wording import as_call, as_code, shorten_middle
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.widgets.arguments import defaults_of
from mlnb.widgets.controls import Control, labelled_row

BUILDER_HELP = {
    "shared": "Joins nodes that are linked to the same others.",
    "same value": "Joins all nodes with one value of an attribute.",
    "similar text": "Joins each node to those with the nearest texts.",
    "correlation": "Joins nodes whose links are in like proportions.",
    "links through": "Links two types that share nodes of a third.",
}
# Each builder's method, the argument that it builds from, and the argument and label of its number.
BUILDERS = {
    "shared": ("add_shared_layer", "shared", "at_least", "At least"),
    "same value": ("add_group_layer", "by", "", ""),
    "similar text": ("add_text_layer", "by", "nearest", "Nearest"),
    "correlation": ("add_correlation_layer", "profile", "at_least", "Least r"),
    "links through": ("add_links_through", "through", "at_least", "At least"),
}


@dataclass(frozen=True)
class Step:
    method: str
    arguments: tuple[str, ...]
    options: dict[str, Any]

    def apply(self, net: MultilayerNetwork) -> MultilayerNetwork:
        return getattr(net.copy(), self.method)(*self.arguments, **self.options)

    def code(self) -> str:
        return as_call(f"net.{self.method}", list(map(as_code, self.arguments)), self.options)


class BuilderList(widgets.VBox):
    """`on_change` gets the steps that are wanted now, and `show` those that were taken."""

    def __init__(self, on_change: Callable[[list[Step]], None]) -> None:
        self._on_change, self._net, self._steps = on_change, MultilayerNetwork(), list[Step]()
        self.fields = {
            "builder": widgets.Dropdown(options=list(BUILDER_HELP)),
            "node_type": widgets.Dropdown(),
            "by": widgets.Dropdown(),
            "number": widgets.FloatText(1),
            "name": widgets.Text(placeholder="optional"),
        }
        self._add = widgets.Button(description="Add", layout={"width": "auto"})
        self._add.on_click(lambda _: self._on_change([*self._steps, self._step()]))
        self._taken, labels = widgets.VBox(), {"node_type": "Nodes", "by": "By", "number": "At least", "name": "Name"}
        self._rows = {name: labelled_row(f"build-{name}", label, self.fields[name]) for name, label in labels.items()}
        heading = Control("builder", "Build a layer", self.fields["builder"], BUILDER_HELP).labelled()
        super().__init__([heading, *self._rows.values(), self._add, self._taken])
        self.fields["builder"].observe(self._on_builder, "value")
        self.fields["node_type"].observe(lambda _: self._offer(), "value")

    def show(self, net: MultilayerNetwork, steps: list[Step]) -> None:
        self._net, self._steps = net, steps
        _set_options(self.fields["node_type"], [(kind, kind) for kind in net.node_types])
        self._offer()
        self._taken.children = [self._row(step) for step in steps]
        self.fields["name"].value = ""

    def _row(self, step: Step) -> widgets.Widget:
        remove = widgets.Button(description="×", tooltip="Remove", layout={"flex": "0 0 32px"})
        remove.on_click(lambda _: self._on_change([other for other in self._steps if other is not step]))
        return widgets.HBox([remove, widgets.HTML(markup.block(shorten_middle(" – ".join(step.arguments), 28)))])

    def _on_builder(self, _: object) -> None:
        builder = self.fields["builder"].value
        method, _, argument, label = BUILDERS[builder]
        self.fields["number"].value = defaults_of(getattr(MultilayerNetwork, method)).get(argument, 1)
        self._rows["number"].children[0].value = markup.block(label)
        self._rows["number"].layout.display = None if label else "none"
        self._rows["name"].layout.display = "none" if builder == "links through" else None
        self._offer()

    def _offer(self) -> None:
        builder, kind, store = self.fields["builder"].value, self.fields["node_type"].value, store_of(self._net)
        options: list[tuple[str, Any]] = []
        if kind in store.nodes and builder == "links through":
            pairs = [(far, via) for via in store.linked_types(kind) for far in store.linked_types(via) if far != kind]
            options = [(f"{far}, through {near}", (far, near)) for far, near in pairs]
        elif kind in store.nodes and builder in ("shared", "correlation"):
            options = [(other, other) for other in store.linked_types(kind)]
        elif kind in store.nodes:
            columns = store.nodes[kind].attributes.items()
            options = [(str(name), name) for name, x in columns if builder == "same value" or not is_numeric_dtype(x)]
        _set_options(self.fields["by"], options)
        self._add.disabled, self._add.description = not options, "Add" if options else "Nothing to build this from"

    def _step(self) -> Step:
        builder, kind, by, number, name = (widget.value for widget in self.fields.values())
        method, source, argument, _ = BUILDERS[builder]
        options = {argument: int(number) if number % 1 == 0 else number} if argument else {}
        if builder == "links through":
            return Step(method, (kind, by[0]), {source: by[1], **options})
        return Step(method, (name.strip() or f"{kind} by {by}",), {"node_type": kind, source: by, **options})


def _set_options(dropdown: Any, options: list[tuple[str, Any]]) -> None:
    before, dropdown.options = dropdown.value, options
    values = [value for _, value in options]
    dropdown.value = before if before in values else next(iter(values), None)
