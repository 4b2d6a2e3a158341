"""A widget that adds layers and links to a network with its builders."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
from pandas.api.types import is_numeric_dtype

from mlnb.app.recipes import Recipe, Step
from mlnb.core.wording import plural, shorten_middle
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.widgets.arguments import defaults_of
from mlnb.widgets.controls import labelled_row, set_options
from mlnb.widgets.layout import button, row, show_if

# For each builder's method: its label, the argument that it builds from, and the argument and label of its number.
BUILDERS = {
    "add_shared_layer": ("have things in common", "shared", "at_least", "Least in common"),
    "add_group_layer": ("have the same value", "by", "", ""),
    "add_text_layer": ("have similar texts", "by", "nearest", "Ties for each"),
    "add_correlation_layer": ("have a similar mix of things", "profile", "at_least", "Least correlation"),
    "add_links_through": ("lead to a third kind of thing", "through", "at_least", "Least in common"),
}
LABELS = {
    "node_type": "Join",
    "builder": "that",
    "by": "namely",
    "number": "Least in common",
    "name": "Name of the layer",
}
HINT = "A layer is one kind of tie between things of one kind, such as films that share an actor."


class BuilderList(widgets.VBox):
    """`on_change` gets the steps that are wanted now, and `show` the recipe with those that were taken."""

    def __init__(self, on_change: Callable[[Sequence[Step]], None]) -> None:
        self._on_change, self._recipe = on_change, Recipe(MultilayerNetwork())
        self.fields = {
            "node_type": widgets.Dropdown(),
            "builder": widgets.Dropdown(options=[(label, method) for method, (label, *_) in BUILDERS.items()]),
            "by": widgets.Dropdown(),
            "number": widgets.FloatText(1),
            "name": widgets.Text(placeholder="optional"),
        }
        self._add = button("Add", lambda: self._on_change([*self._recipe.steps, self._step()]))
        self._taken = widgets.VBox()
        self._rows = {name: labelled_row(f"build-{name}", label, self.fields[name]) for name, label in LABELS.items()}
        super().__init__([widgets.HTML(markup.block(HINT)), *self._rows.values(), row(self._add), self._taken])
        self.fields["builder"].observe(self._on_builder, "value")
        self.fields["node_type"].observe(lambda _: self._offer(), "value")
        self._offer()

    def show(self, recipe: Recipe) -> None:
        self._recipe = recipe
        set_options(self.fields["node_type"], [(plural(kind), kind) for kind in recipe.network.node_types])
        self._offer()
        self._taken.children = [self._row(step) for step in recipe.steps]
        self.fields["name"].value = ""

    def _row(self, step: Step) -> widgets.Widget:
        remove = button("Remove", lambda: self._on_change([other for other in self._recipe.steps if other is not step]))
        return widgets.HBox([remove, widgets.HTML(markup.block(self._recipe.outcome(step)))])

    def _on_builder(self, _: object) -> None:
        method = self.fields["builder"].value
        argument, label = BUILDERS[method][2:]
        self.fields["number"].value = defaults_of(getattr(MultilayerNetwork, method)).get(argument, 1)
        self._rows["number"].children[0].value = markup.block(label)
        show_if(label, self._rows["number"])
        show_if(method != "add_links_through", self._rows["name"])
        self._offer()

    def _offer(self) -> None:
        method, kind = self.fields["builder"].value, self.fields["node_type"].value
        store = store_of(self._recipe.network)
        options: list[tuple[str, Any]] = []
        if kind in store.nodes and method == "add_links_through":
            pairs = [(far, via) for via in store.linked_types(kind) for far in store.linked_types(via) if far != kind]
            options = [(f"{plural(far)}, by way of {plural(near)}", (far, near)) for far, near in pairs]
        elif kind in store.nodes and BUILDERS[method][1] != "by":
            options = [(plural(other), other) for other in store.linked_types(kind)]
        elif kind in store.nodes:
            columns = store.nodes[kind].attributes.items()
            usable = [name for name, column in columns if method == "add_group_layer" or not is_numeric_dtype(column)]
            options = [(shorten_middle(str(name), 60), name) for name in usable]
        set_options(self.fields["by"], options)
        self._add.disabled, self._add.description = not options, "Add" if options else "Nothing to build this from"

    def _step(self) -> Step:
        kind, method, by, number, name = (widget.value for widget in self.fields.values())
        _, source, argument, _ = BUILDERS[method]
        options = {argument: int(number) if number % 1 == 0 else number} if argument else {}
        if method == "add_links_through":
            return Step(method, (kind, by[0]), {source: by[1], **options})
        return Step(method, (name.strip() or f"{kind} by {by}",), {"node_type": kind, source: by, **options})
