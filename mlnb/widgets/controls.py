"""The controls of a panel, each with a label and a line of explanation."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from mlnb.algorithms.detectors import has_resolution
from mlnb.core.errors import check_choice, check_int, check_number
from mlnb.core.wording import shorten, value_text
from mlnb.plotting import markup

# For each value of an argument: a line of help, or a label in plain words and a line of help.
Options = Mapping[str, str | tuple[str, str]]
DETECTOR_HELP: Options = {
    "leiden": ("Dense groups (Leiden)", "Finds groups with more ties inside than chance would give. It is fast."),
    "louvain": ("Dense groups (Louvain)", "The older and slower relative of Leiden, which the papers use."),
    "multilevel": ("Dense groups (fast Louvain)", "The Louvain method again, in igraph's faster version."),
    "infomap": ("Small groups (Infomap)", "Finds groups in which a random walk stays for long. They tend to be small."),
    "label_propagation": ("Majority vote (label propagation)", "Each node joins most of its neighbours. It is rough."),
    "licod": ("Around leaders (LICOD)", "Nodes gather around well-connected leaders. Weights are ignored."),
    "components": ("Connected parts", "Whatever is connected, however loosely, is one community."),
}


@dataclass(frozen=True)
class Control:
    """`widget` has a ``value``. `help` is one line, or one for each value."""

    name: str
    label: str
    widget: Any
    help: str | Mapping[Any, str]
    condition: tuple[Any, tuple[Any, ...]] | None = None
    is_rare: bool = False

    def rarely_used(self) -> "Control":
        """The control, folded away under "More"."""
        return replace(self, is_rare=True)

    def setting(self) -> str | None:
        """Its value as the user sees it, or None while it is hidden."""
        if self.condition is not None and self.condition[0].value not in self.condition[1]:
            return None
        value = getattr(self.widget, "label", None) or self.widget.value
        if isinstance(value, list | tuple):
            return shorten(", ".join(map(option_label, value)), 200) or "none"
        if isinstance(value, bool | None):
            return {True: "yes", False: "no", None: "chosen by mlnb"}[value]
        return shorten(value_text(value, 4), 200)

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


def option_label(option: Any) -> str:
    return " – ".join(map(str, option)) if isinstance(option, tuple) else str(option)


def folded(title: str, parts: Sequence[widgets.Widget]) -> widgets.Widget:
    return widgets.Accordion([widgets.VBox(parts)], titles=[title]).add_class("mlnb-more")


def set_options(dropdown: Any, options: Sequence[tuple[str, Any]]) -> None:
    """The choice stays if it is still on offer."""
    before, dropdown.options = dropdown.value, options
    values = [value for _, value in options]
    dropdown.value = before if before in values else next(iter(values), None)


def labelled_row(name: str, label: str, widget: Any) -> widgets.Widget:
    """A widget with its label on the same line, for forms with many."""
    widget.layout.width, widget.layout.flex, widget.layout.min_width = "auto", "1 1 0", "0"
    text = widgets.HTML(markup.block(label), layout={"flex": "0 0 150px"})
    return widgets.HBox([text, widget], layout={"align_items": "center", "max_width": "460px"}).add_class(
        f"mlnb-{re.sub(r'[^a-zA-Z_-]', '-', name)}"
    )


def dropdown(name: str, label: str, helps: Options, value: Any, *, own: bool = False) -> Control:
    """A dropdown of the keys of `helps`. With `own`, a function or dict given as `value` is offered too."""
    words = {key: (key, help) if isinstance(help, str) else help for key, help in helps.items()}
    options: list[tuple[str, Any]] = [(label, key) for key, (label, _) in words.items()]
    if own and (callable(value) or isinstance(value, Mapping)):
        options.append(("your own", value))
    else:
        check_choice(name, value, helps)
    return Control(name, label, widgets.Dropdown(options=options, value=value), {key: x[1] for key, x in words.items()})


def int_input(name: str, label: str, help: str, value: int, *, minimum: int) -> Control:
    value = check_int(name, value, minimum=minimum)
    return Control(name, label, widgets.BoundedIntText(value, min=minimum, max=max(value, 10**9)), help)


def seed_input(value: int) -> Control:
    help = "Another number makes other random choices. A result that you can trust hardly changes."
    return int_input("seed", "Random draw (seed)", help, value, minimum=0).rarely_used()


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
    help = "Higher values give more and smaller communities."
    return stepped_slider("resolution", "Fineness (resolution)", help, value, (0.25, 0.5, 0.7, 1, 1.4, 2, 3, 5, 10))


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
