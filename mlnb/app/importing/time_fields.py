"""A widget that asks for a layer for each period."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets

from mlnb.core.wording import shorten_middle
from mlnb.io.times.timing import NUMBER_FORMATS, ORDERS
from mlnb.widgets.controls import labelled_row

LABELS = {"time": "Time", "every": "Period", "time_format": "Times are", "time_zone": "Time zone"}
MAX_COLUMNS = 40


class TimeFields(widgets.VBox):
    """`arguments` gives those of `read`. A format that is no table has no `columns`, but may still have times."""

    def __init__(self, columns: Sequence[str], on_change: Callable[[], None]) -> None:
        named = [(shorten_middle(name, 40), name) for name in columns[:MAX_COLUMNS]]
        formats = [(name, name) for name in (*ORDERS, *NUMBER_FORMATS)]
        self.fields: dict[str, Any] = {
            "time": widgets.Dropdown(options=[("(none)", ""), ("(detect)", "auto"), *named]),
            "every": widgets.Text(placeholder="1h, 1D, month, 10 windows", continuous_update=False),
            "time_format": widgets.Dropdown(options=[("(detect)", ""), *formats]),
            "time_zone": widgets.Text(placeholder="e.g. Europe/Paris", continuous_update=False),
        }
        super().__init__([labelled_row(name, label, self.fields[name]) for name, label in LABELS.items()])
        for row in self.children[1:]:
            widgets.dlink((self.fields["time"], "value"), (row.layout, "display"), lambda now: None if now else "none")
        for widget in self.fields.values():
            widget.observe(lambda _: on_change(), "value")

    def arguments(self) -> dict[str, Any]:
        values = {name: widget.value.strip() for name, widget in self.fields.items()}
        return {name: value for name, value in values.items() if value and values["time"]}
