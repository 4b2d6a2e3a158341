"""A widget that adds and removes constraints on the layers' coefficients."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import ipywidgets as widgets
import traitlets

from mlnb.core.wording import shorten_middle
from mlnb.methods.flattening.algorithm.constraints import Bounds, Chains
from mlnb.plotting import markup

AT_LEAST, AT_MOST, NUMBER = "≥", "≤", "a number"


class Rule(NamedTuple):
    layer: str
    relation: str
    other: str | float


def _rule_text(rule: Rule) -> str:
    other = shorten_middle(rule.other, 14) if isinstance(rule.other, str) else f"{rule.other:g}"
    return f"{shorten_middle(rule.layer, 14)} {rule.relation} {other}"


class ConstraintList(widgets.VBox):
    """The constraints, each with a button that removes it, above a form that adds one. ``value`` lists `Rule`s."""

    value = traitlets.Any(())

    def __init__(self, chains: Chains, bounds: Bounds) -> None:
        wide, narrow = {"flex": "1 1 0", "width": "auto", "min_width": "0"}, {"width": "52px"}
        self._layer, self._other = widgets.Dropdown(layout=wide), widgets.Dropdown(layout=wide)
        self._relation = widgets.Dropdown(options=[AT_LEAST, AT_MOST], layout=narrow)
        self._number = widgets.BoundedFloatText(0.2, min=0, max=1, step=0.05, layout={"width": "64px"})
        self._add = widgets.Button(description="Add", layout=narrow)
        self._rows = widgets.VBox()
        form = [widgets.HBox([self._layer, self._relation]), widgets.HBox([self._other, self._number, self._add])]
        super().__init__([self._rows, *form])
        self._layer.observe(self._offer_others, "value")
        self._other.observe(self._show_number, "index")
        self._add.on_click(self._on_add)
        rules = [Rule(lesser, AT_MOST, greater) for chain in chains for lesser, greater in pairwise(chain)]
        for name, limits in bounds.items():
            sides = zip((AT_LEAST, AT_MOST), limits, strict=True)
            rules += [Rule(name, relation, limit) for relation, limit in sides if limit is not None]
        self.value = tuple(rules)

    @property
    def label(self) -> str:
        """The constraints in force, for the panel's stored picture."""
        return ", ".join(map(_rule_text, filter(self._applies, self.value))) or "none"

    def offer(self, layers: Sequence[str]) -> None:
        """Offer these layers. Constraints on others stay listed, but rest until their layers are back."""
        chosen = self._layer.value
        self._layer.options = list(layers)
        self._layer.value = chosen if chosen in layers else layers[0]
        self._offer_others()
        self._show()

    def arguments(self) -> dict[str, Any]:
        """The constraints in force, as `flatten` takes them."""
        chains: Chains = []
        bounds: Bounds = {}
        for layer, relation, other in filter(self._applies, self.value):
            if isinstance(other, str):
                chains.append([layer, other] if relation == AT_MOST else [other, layer])
            else:
                lower, upper = bounds.get(layer, (None, None))
                bounds[layer] = (other, upper) if relation == AT_LEAST else (lower, other)
        return {"order": chains, "bounds": bounds}

    def _applies(self, rule: Rule) -> bool:
        return all(name in self._layer.options for name in (rule.layer, rule.other) if isinstance(name, str))

    def _offer_others(self, _: object = None) -> None:
        others = [(name, name) for name in self._layer.options if name != self._layer.value]
        self._other.options = [*others, (NUMBER, 0)]
        self._other.index = 0
        self._show_number()

    def _show_number(self, _: object = None) -> None:
        self._number.layout.display = "none" if isinstance(self._other.value, str) else None

    def _on_add(self, _: object) -> None:
        is_bound = not isinstance(self._other.value, str)
        rule = Rule(self._layer.value, self._relation.value, self._number.value if is_bound else self._other.value)
        # A new bound takes the place of an old one on the same side.
        replaced = [old for old in self.value if is_bound and old[:2] == rule[:2] and not isinstance(old.other, str)]
        self.value = (*(old for old in self.value if old not in (rule, *replaced)), rule)

    def _remove(self, rule: Rule, _: object) -> None:
        self.value = tuple(other for other in self.value if other != rule)

    @traitlets.observe("value")
    def _show(self, _: object = None) -> None:
        rows = []
        for rule in self.value:
            text = _rule_text(rule)
            unused = markup.faint(f"{text} (unused: a layer is not ticked)")
            label = widgets.HTML(markup.block(text if self._applies(rule) else unused))
            button = widgets.Button(description="×", tooltip="Remove", layout={"width": "34px", "flex": "none"})
            button.on_click(partial(self._remove, rule))
            rows.append(widgets.HBox([button, label], layout={"align_items": "center"}))
        self._rows.children = rows
