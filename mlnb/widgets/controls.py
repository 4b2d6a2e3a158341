"""The controls of a panel, each with a label and a line of explanation."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from mlnb.algorithms.detectors import has_resolution
from mlnb.core.errors import check_choice, check_int, check_number
from mlnb.core.wording import shorten_middle
from mlnb.plotting import markup

DETECTOR_HELP = {
    "leiden": "Modularity; fast, and its communities are connected.",
    "louvain": "Modularity, by python-louvain as in the papers; slow.",
    "multilevel": "Louvain again, by igraph; fast.",
    "infomap": "Follows random walks; finds smaller communities.",
    "label_propagation": "Nodes adopt their neighbours' label; fast and rough.",
    "licod": "Nodes gather round leaders; ignores weights.",
    "components": "Whatever is connected is one community.",
}


@dataclass(frozen=True)
class Control:
    """`widget` has a ``value``. `help` is one line, or one for each value."""

    name: str
    label: str
    widget: Any
    help: str | Mapping[Any, str]
    condition: tuple[Any, tuple[Any, ...]] | None = None

    def shown_if(self, other: Any, *values: Any) -> "Control":
        """The control, hidden unless another widget has one of these values."""
        return replace(self, condition=(other, values))

    def labelled(self) -> widgets.Widget:
        tight = {"margin": "0 2px"}
        label, note = widgets.HTML(markup.block(markup.strong(self.label)), layout=tight), widgets.HTML(layout=tight)

        def explain(_: object = None) -> None:
            value = self.widget.value
            if isinstance(self.help, str):
                line = self.help
            else:
                line = self.help[value] if isinstance(value, str) else "As you gave it."
            note.value = markup.block(Markup('<div style="font-size:11px">{}</div>').format(markup.faint(line)))

        explain()
        self.widget.observe(explain, "value")
        self.widget.layout.width = "auto"
        box = widgets.VBox([label, self.widget, note], layout={"margin": "0 0 8px"}).add_class(f"mlnb-{self.name}")
        if self.condition is not None:
            other, wanted = self.condition
            widgets.dlink((other, "value"), (box.layout, "display"), lambda value: None if value in wanted else "none")
        return box


def labelled_row(name: str, label: str, widget: Any) -> widgets.Widget:
    """A widget with its label on the same line, for forms with many."""
    widget.layout.width, widget.layout.flex, widget.layout.min_width = "auto", "1 1 0", "0"
    text = widgets.HTML(markup.block(shorten_middle(label, 14)), layout={"flex": "0 0 88px"})
    return widgets.HBox([text, widget], layout={"align_items": "center"}).add_class(
        f"mlnb-{re.sub(r'[^a-zA-Z_-]', '-', name)}"
    )


def dropdown(name: str, label: str, helps: Mapping[str, str], value: Any, *, own: bool = False) -> Control:
    """A dropdown of the keys of `helps`. With `own`, a function or dict given as `value` is offered too."""
    options: list[tuple[str, Any]] = [(key, key) for key in helps]
    if own and (callable(value) or isinstance(value, Mapping)):
        options.append(("your own", value))
    else:
        check_choice(name, value, helps)
    return Control(name, label, widgets.Dropdown(options=options, value=value), helps)


def int_input(name: str, label: str, help: str, value: int, *, minimum: int) -> Control:
    value = check_int(name, value, minimum=minimum)
    return Control(name, label, widgets.BoundedIntText(value, min=minimum, max=max(value, 10**9)), help)


def fraction_slider(name: str, label: str, help: str, value: Any, *, minimum: float = 0) -> Control:
    """A slider up to 1."""
    value = check_number(name, value, 0, 1)
    slider = widgets.FloatSlider(value, min=min(minimum, value), max=1, step=0.01, continuous_update=False)
    return Control(name, label, slider, help)


def stepped_slider(name: str, label: str, help: str, value: float, stops: Sequence[float]) -> Control:
    """A slider over some numbers, and `value`."""
    value = check_number(name, value, 0)
    options = [(f"{stop:g}", stop) for stop in sorted({value, *stops})]
    return Control(name, label, widgets.SelectionSlider(options=options, value=value, continuous_update=False), help)


def resolution_slider(value: float) -> Control:
    help = "Higher values give smaller communities."
    return stepped_slider("resolution", "Resolution", help, value, (0.25, 0.5, 0.7, 1, 1.4, 2, 3, 5, 10))


def detector_controls(label: str, detector: Any, resolution: float) -> list[Control]:
    """A choice of detector, and a resolution that is shown for those that have one."""
    choice = dropdown("detector", label, DETECTOR_HELP, detector, own=True)
    having = [value for _, value in choice.widget.options if _shows_resolution(value)]
    return [choice, resolution_slider(resolution).shown_if(choice.widget, *having)]


def with_usable_resolution(values: dict[str, Any]) -> dict[str, Any]:
    """The values of a panel with `detector_controls`. A hidden slider has no say."""
    return values if _shows_resolution(values["detector"]) else {**values, "resolution": 1}


def _shows_resolution(detector: Any) -> bool:
    return any(map(has_resolution, detector.values() if isinstance(detector, Mapping) else [detector]))
