"""A widget for an order of composition that offers only steps that can be taken."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets
import traitlets

from mlnb.core.store import Store
from mlnb.methods.k_communities.algorithm.orders import Steps, next_steps, read_order

FURTHER_STEP = "add…"
NO_STEP = "(remove)"


class OrderPicker(widgets.VBox):
    """A row of two dropdowns a step, and an open row for one more. ``value`` is the list of steps."""

    value = traitlets.Any()

    def __init__(self, store: Store, layers: Sequence[str], order: Any) -> None:
        super().__init__()
        self._store, self._layers = store, list(layers)
        self._rows: list[tuple[widgets.Dropdown, widgets.Dropdown]] = []
        self._boxes: list[widgets.HBox] = []
        self._filling = False
        self.value = order

    @traitlets.validate("value")
    def _checked(self, proposal: Any) -> Steps:
        return read_order(self._store, proposal["value"])

    @traitlets.observe("value")
    def _show(self, _: object = None, start: str | None = None) -> None:
        """Fill the rows from `value`. `start` is the layer that the open row starts from."""
        steps, shown = self.value, 0
        self._filling = True
        for number in range(len(steps) + 1):
            taken = steps[number : number + 1]
            possible = list(dict.fromkeys([*next_steps(self._store, self._layers, steps[:number]), *taken]))
            if not possible:
                break
            starts = list(dict.fromkeys(left for left, _ in possible))
            left = taken[0][0] if taken else next(x for x in [start, steps[-1][1], *starts] if x in starts)
            ends: list[tuple[str, str | None]] = [(end, end) for begin, end in possible if begin == left]
            if number:
                ends = [*ends, (NO_STEP, None)] if taken else [(FURTHER_STEP, None), *ends]
            first, second = self._row(number)
            first.options, first.value = starts, left
            second.options = ends
            second.index = [end for _, end in ends].index(taken[0][1] if taken else None)
            shown += 1
        self.children = self._boxes[:shown]
        self._filling = False

    def _row(self, number: int) -> tuple[widgets.Dropdown, widgets.Dropdown]:
        if number == len(self._rows):
            first, second = (widgets.Dropdown(layout={"flex": "1 1 0", "width": "auto"}) for _ in range(2))
            for dropdown in (first, second):
                dropdown.observe(partial(self._on_edit, number), "value")
            self._rows.append((first, second))
            self._boxes.append(widgets.HBox([first, widgets.Label("→"), second]))
        return self._rows[number]

    def _on_edit(self, number: int, change: Any) -> None:
        if self._filling:
            return
        first, second = self._rows[number]
        steps, left, right = self.value[:number], first.value, second.value
        if right is None and change["owner"] is first:
            self._show(start=left)
            return
        if right is not None:
            ends = [end for begin, end in next_steps(self._store, self._layers, steps) if begin == left]
            steps.append((left, right if right in ends or not ends else ends[0]))
        # Later steps stay as long as they can still be taken.
        for step in self.value[number + 1 :]:
            if step in next_steps(self._store, self._layers, steps):
                steps.append(step)
        self.value = steps
