"""A widget for the number of communities."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
import traitlets

from mlnb.core.errors import check_int

MIN_SLIDER_RANGE = 30


class LevelPicker(widgets.VBox):
    """A slider above a button for each level. ``value`` is the number that the user wants, or None to leave it open."""

    value = traitlets.Any(None, allow_none=True)

    def __init__(self, value: int | None) -> None:
        self._slider = widgets.IntSlider(min=1, max=MIN_SLIDER_RANGE, continuous_update=False, layout={"width": "auto"})
        self._buttons, self._filling = widgets.HBox(layout={"flex_flow": "row wrap"}), False
        super().__init__([self._slider, self._buttons])
        self._slider.observe(self._on_slide, "value")
        self.value = value

    @traitlets.validate("value")
    def _checked(self, proposal: Any) -> int | None:
        return None if proposal["value"] is None else check_int("k", proposal["value"], minimum=1)

    def show(self, count: int, levels: Sequence[int]) -> None:
        """Show the number of communities of the result, and offer its levels."""
        self._filling = True
        self._slider.max = max(count, min(levels[-1], max(MIN_SLIDER_RANGE, 2 * count)))
        self._slider.value, self._filling = count, False
        for button in self._buttons.children:
            button.close()
        self._buttons.children = [
            self._button(None, self.value is None),
            *(self._button(x, x == count) for x in levels),
        ]

    def _button(self, count: int | None, is_shown: bool) -> widgets.Button:
        label, style = "auto" if count is None else f"{count:,}", "info" if is_shown else ""
        button = widgets.Button(description=label, button_style=style, layout={"width": "auto", "padding": "0 8px"})
        button.on_click(lambda _: setattr(self, "value", count))
        return button

    def _on_slide(self, change: Any) -> None:
        if not self._filling:
            self.value = change["new"]
