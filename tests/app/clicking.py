"""What a user does to the import panel and the workbench, without a browser."""

import html
import re

import ipywidgets as widgets

from mlnb.app.workbench.bench import TABS


def shown(widget):
    """It and all that is inside it, apart from hidden parts and closed tabs."""
    if widget.layout.display != "none":
        yield widget
        inside = getattr(widget, "children", ())
        for child in [inside[widget.selected_index or 0]] if isinstance(widget, widgets.Tab) else inside:
            yield from shown(child)


def text_of(widget, *, as_html=False):
    page = " ".join(part.value for part in shown(widget) if isinstance(part, widgets.HTML))
    return page if as_html else html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.DOTALL))


def press(widget, label):
    next(x for x in shown(widget) if isinstance(x, widgets.Button) and x.description == label).click()


def upload(panel, files):
    zone, contents = panel._picker._zone, [text.encode() for text in files.values()]
    zone._answer(None, {"upload": "a", "files": list(zip(files, map(len, contents), strict=True))}, [])
    for number, content in enumerate(contents):
        for piece in (content[:5], content[5:]):
            zone._answer(None, {"upload": "a", "number": number}, [memoryview(piece)])
    zone._answer(None, {"upload": "a", "isDone": True}, [])
    panel._activity.wait()


def set_role(panel, column, **change):
    panel._activity.wait()
    view = panel._columns._cards._view
    number = [card["name"] for card in view["columns"]].index(column)
    panel._columns._on_card(None, {"table": view["number"], "column": number, **change}, [])
    panel._activity.wait()


def go_to(bench, tab):
    bench._importer.wait()
    bench._tabs.selected_index = TABS.index(tab)
    for page in (bench._importer, bench._overview, bench._kept, bench._comparison):
        page._activity.wait()


def choose(bench, method):
    go_to(bench, "Methods")
    bench._methods.method.value = method
    if bench.panel is None and "Build these layers" in [getattr(x, "description", "") for x in shown(bench)]:
        press(bench, "Build these layers")
        bench._methods._activity.wait()
    return bench.panel and bench.panel.result


def keep(bench, method, name=""):
    choose(bench, method)
    bench._methods._name.value = name
    press(bench, "Keep this result")


def compared(bench, tab):
    go_to(bench, "Compare")
    tabs = bench._comparison._tabs
    tabs.selected_index = tabs.titles.index(tab)
    bench._comparison._activity.wait()
    return text_of(bench._comparison, as_html=True)


def needs(bench):
    """What the menu says that each method lacks."""
    go_to(bench, "Methods")
    return {name: label.partition(" – ")[2] for label, name in bench._methods.method.options}
