"""A widget for an order of composition that offers only steps that can be taken."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets
import traitlets

from mlnb.core.store import Store
from mlnb.methods.k_communities.algorithm.orders import (
    AnyStep,
    Join,
    Steps,
    as_order,
    bracket_of,
    layers_of,
    next_steps,
    order_text,
    parse_order,
    read_order,
)

FURTHER_STEP = "add…"
MAX_SHORT_NAME = 9  # characters that fit where two menus share a line
NO_STEP = "(remove)"
BRACKET_TIP = "First pair the layer on the right with others, and then join the two results"


class _Row(widgets.HBox):
    """The two layers of a step, and a button that puts the right one in a bracket."""

    def __init__(self, has_long_names: bool) -> None:
        wide = {"flex": "1 1 70%" if has_long_names else "1 1 0", "width": "auto", "min_width": "0"}
        self.first, self.second = widgets.Dropdown(layout=wide), widgets.Dropdown(layout=wide)
        narrow = {"flex": "0 0 28px", "padding": "0"}
        self.nest = widgets.ToggleButton(description="( )", tooltip=BRACKET_TIP, layout=narrow)
        self.bracket: OrderPicker | None = None
        super().__init__([self.first, widgets.Label("→"), self.second, self.nest])
        if has_long_names:  # each menu gets a line
            self.layout = {"flex_flow": "row wrap", "margin": "0 0 8px"}


class OrderPicker(widgets.VBox):
    """A row for each step, and an open row for one more. ``value`` is the order, as `k_communities` takes it.

    A bracket is another picker below its step. It starts from its `anchor`, the right layer of that step.
    """

    value = traitlets.Any()

    def __init__(self, store: Store, layers: Sequence[str], order: Any, anchor: str | None = None) -> None:
        super().__init__()
        self._store, self._layers, self._anchor = store, list(layers), anchor
        self._rows: list[_Row] = []
        self._filling = False
        self.value = order

    @property
    def label(self) -> str:
        """The order in words, for the panel's stored picture."""
        return order_text(parse_order(self.value))

    def fill(self, steps: Steps, anchor: str) -> None:
        self._anchor, self.value = anchor, as_order(steps)
        self._show()

    @traitlets.validate("value")
    def _checked(self, proposal: Any) -> Any:
        return as_order(read_order(self._store, proposal["value"]), paths=False)

    def _possible(self, before: Steps, *, is_join: bool = False) -> Steps:
        steps = next_steps(self._store, self._layers, before, again=is_join)
        return steps if before or self._anchor is None else [step for step in steps if self._anchor in step]

    @traitlets.observe("value")
    def _show(self, _: object = None, start: str | None = None) -> None:
        """Fill the rows from `value`. `start` is the layer that the open row starts from."""
        steps, shown = parse_order(self.value), list[Any]()
        self._filling = True
        for number in range(len(steps) + 1):
            step = steps[number] if number < len(steps) else None
            possible = [*self._possible(steps[:number], is_join=isinstance(step, Join)), *([step[:2]] if step else [])]
            if not possible:
                break
            starts = list(dict.fromkeys(x[0] for x in possible))
            left = step[0] if step else next(x for x in [start, steps[-1][1], *starts] if x in starts)
            ends: list[tuple[str, str | None]] = list(dict.fromkeys((x[1], x[1]) for x in possible if x[0] == left))
            if number:
                ends = [*ends, (NO_STEP, None)] if step else [(FURTHER_STEP, None), *ends]
            row = self._row(number)
            row.first.options, row.first.value = starts, left
            row.second.options = ends
            row.second.index = [end for _, end in ends].index(step[1] if step else None)
            row.nest.value = isinstance(step, Join)
            row.nest.layout.visibility = "visible" if number and step else "hidden"
            shown += [row, self._bracket(number, step)] if isinstance(step, Join) else [row]
        self.children = shown
        self._filling = False

    def _row(self, number: int) -> _Row:
        if number == len(self._rows):
            self._rows.append(row := _Row(max(map(len, self._layers), default=0) > MAX_SHORT_NAME))
            for control in (row.first, row.second, row.nest):
                control.observe(partial(self._on_edit, number), "value")
        return self._rows[number]

    def _bracket(self, number: int, step: Join) -> "OrderPicker":
        row = self._rows[number]
        if row.bracket is None:
            row.bracket = OrderPicker(self._store, self._layers, as_order(step.bracket), step.right)
            row.bracket.layout = {"margin": "0 0 4px 8px", "border_left": "2px solid #8888"}
            row.bracket.observe(partial(self._on_edit, number), "value")
        row.bracket.fill(step.bracket, step.right)
        return row.bracket

    def _on_edit(self, number: int, change: Any) -> None:
        if self._filling:
            return
        row, old = self._rows[number], parse_order(self.value)
        if row.second.value is None and change["owner"] is row.first:
            self._show(start=row.first.value)
            return
        steps = old[:number]
        if row.second.value is not None:
            steps.append(self._step_in(row, steps, had_bracket=any(map(bracket_of, old[number : number + 1]))))
        # Later steps stay as long as they can still be taken.
        for step in old[number + 1 :]:
            if step[:2] in self._possible(steps, is_join=isinstance(step, Join)):
                steps.append(step)
        self.value = as_order(steps)
        self._show()  # also if the edit led back to the same order

    def _step_in(self, row: _Row, before: Steps, *, had_bracket: bool) -> AnyStep:
        """The step that a row asks for, made possible."""
        left, right, is_join = row.first.value, row.second.value, bool(before) and row.nest.value
        ends = [step[1] for step in self._possible(before, is_join=is_join) if step[0] == left]
        right = right if right in ends or not ends else ends[0]
        if not is_join:
            return left, right
        bracket = parse_order(row.bracket.value) if had_bracket and row.bracket else []
        if right not in layers_of(bracket):
            onward = [step for step in next_steps(self._store, self._layers, []) if step[0] == right]
            bracket = [min(onward or [(right, left)], key=lambda x: (x[1] in layers_of(before), x[1] == left))]
        return Join(left, right, bracket)
