"""The import panel's controls for the arguments of `read` that are not about one column."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import ipywidgets as widgets
import traitlets

from mlnb.io.times.timing import NUMBER_FORMATS, ORDERS
from mlnb.widgets.controls import labelled_row
from mlnb.widgets.messages import ControlName

DETECTED = "found by mlnb"
MARKS = {"": DETECTED, ",": "comma", ";": "semicolon", "|": "bar", " ": "spaces"}
ENCODINGS = {
    "utf-8": "Unicode",
    "cp1252": "Windows, Western",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp1253": "Windows, Greek",
    "cp1254": "Windows, Turkish",
    "cp1255": "Windows, Hebrew",
    "cp1256": "Windows, Arabic",
    "cp1257": "Windows, Baltic",
    "mac_roman": "Old Mac",
    "cp932": "Japanese",
    "gb18030": "Chinese",
}
# For each argument, a label and either the words for its values, with "" for none given, or the hint of a text box.
FIELDS: dict[str, tuple[str, Mapping[Any, str] | str]] = {
    "time": ("Layers are periods", {"": "no", "auto": "yes, by the times in the file"}),
    "every": ("Length of a period", "such as 1 hour, month or 10 windows"),
    "time_format": ("Times are written as", {"": DETECTED} | {name: name for name in (*ORDERS, *NUMBER_FORMATS)}),
    "time_zone": ("Time zone", "such as Europe/Paris"),
    "header": ("First row", {"": DETECTED, True: "names the columns", False: "is data"}),
    "delimiter": ("Between the cells", MARKS | {"\t": "tab"}),
    "sep": ("Between a cell's items", MARKS | {"/": "slash"}),
    "encoding": ("Alphabet (encoding)", {"": DETECTED} | {key: f"{x} ({key})" for key, x in ENCODINGS.items()}),
    "decimal": ("Decimal mark", {"": DETECTED, ".": "point", ",": "comma"}),
    "sheet": ("Only this sheet", "all that are visible"),
    "directions": (
        "Direction of ties",
        {
            "": "as usual",
            "max": "ignore it; the stronger way counts",
            "sum": "ignore it; both ways add up",
            "mutual": "keep only ties that go both ways",
            "keep": "keep it",
        },
    ),
    "repeats": ("Repeated ties", {"": "as usual", "max": "the strongest counts", "sum": "they add up"}),
    "between_layers": ("Ties across layers", {"": "as usual", "drop": "leave them out", "keep": "give them a layer"}),
    "negative": ("Negative ties", {"": "as usual", "layer": "give them a layer", "drop": "leave them out"}),
    "ids": ("Ids such as 007", {"": DETECTED, "text": "are always text"}),
}
LAYOUT = ("header", "delimiter", "encoding", "sheet")  # these change what the table's columns are
OF_TIME = ("every", "time_format", "time_zone")


class ReadOptions:
    """`on_change` gets the name of the argument. `rows` has each control with its label, for the panel to place."""

    def __init__(self, on_change: Callable[[str], None]) -> None:
        self.fields: dict[str, Any] = {name: _field(values) for name, (_, values) in FIELDS.items()}
        self.rows = {name: labelled_row(name, label, self.fields[name]) for name, (label, _) in FIELDS.items()}
        self.names = {name: ControlName(label, self.fields[name]) for name, (label, _) in FIELDS.items()}
        self._is_filling = False
        for name, widget in self.fields.items():
            widget.observe(lambda _, name=name: None if self._is_filling else on_change(name), "value")

    def chosen(self) -> dict[str, Any]:
        values = {name: x.value.strip() if isinstance(x, widgets.Text) else x.value for name, x in self.fields.items()}
        return {name: value for name, value in values.items() if value != ""}

    def fill(self, chosen: Mapping[str, Any]) -> None:
        self._is_filling = True
        for name, widget in self.fields.items():
            with suppress(traitlets.TraitError):  # a later release may offer other choices
                widget.value = chosen.get(name, "")
        self._is_filling = False


def _field(values: Mapping[Any, str] | str) -> widgets.Widget:
    if isinstance(values, str):
        return widgets.Text(placeholder=values, continuous_update=False)
    return widgets.Dropdown(options=[(label, value) for value, label in values.items()])
