"""The look that all panels share."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from mlnb.plotting import markup

# Tabs wrap instead of cutting their titles, and a long name is cut short instead of overflowing its menu.
STYLE = Markup(
    """<style>
.mlnb-widgets .lm-TabBar, .mlnb-widgets .lm-TabBar-content {flex-wrap:wrap; height:auto; flex-shrink:0}
.mlnb-widgets.mlnb-widgets .jupyter-widgets > .lm-TabBar .lm-TabBar-tab {flex:0 0 auto; min-width:0; padding:0 12px}
.mlnb-widgets select {min-width:0; max-width:100%; width:100%; text-overflow:ellipsis; overflow:hidden}
.mlnb-widgets .widget-dropdown {min-width:0; max-width:calc(100% - 4px)}
.mlnb-widgets .widget-html-content {min-width:0; overflow-wrap:anywhere}
.mlnb-widgets .widget-html-content table {overflow-wrap:normal}
.mlnb-widgets .mlnb-more {margin:2px 2px 8px}
.mlnb-widgets .mlnb-more > * > .jupyter-widget-Collapse-contents {padding:6px 4px}
.mlnb-widgets.mlnb-widgets .widget-tab-contents {padding:10px}
.mlnb-widgets .widget-radio-box label {height:auto; line-height:1.5; white-space:normal}
</style>"""
)


def heading(title: str) -> widgets.Widget:
    """It carries the style, for a widget that has the class mlnb-widgets."""
    return widgets.HTML(str(STYLE) + (markup.block(markup.strong(title)) if title else ""))


def side_by_side(controls: Sequence[Any], results: Sequence[Any]) -> widgets.Widget:
    """In a narrow window the results come first."""
    left = widgets.VBox(controls, layout={"flex": "0 0 230px", "min_width": "0", "margin": "0 10px 0 0"})
    right = widgets.VBox(results, layout={"flex": "1 1 400px", "min_width": "0"})
    return widgets.HBox([left, right], layout={"flex_flow": "row wrap-reverse", "align_items": "flex-end"})


def button(label: str, action: Any, *, is_main: bool = False, tooltip: str = "") -> widgets.Button:
    """As wide as its label."""
    look = {"button_style": "primary" * is_main, "layout": {"width": "auto", "flex": "0 0 auto"}}
    made = widgets.Button(description=label, tooltip=tooltip, **look)
    made.on_click(lambda _: action())
    return made


def row(*parts: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(parts, layout={"flex_flow": "row wrap", "align_items": "center"})


def show_if(condition: object, *parts: widgets.Widget) -> None:
    for part in parts:
        part.layout.display = None if condition else "none"
