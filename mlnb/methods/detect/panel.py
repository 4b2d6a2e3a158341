"""The panel for `detect`."""

from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.core.nodes import NodeTable
from mlnb.core.store import Store
from mlnb.core.wording import shorten_middle
from mlnb.methods.detect.inputs import choose_sources
from mlnb.methods.detect.level_picker import LevelPicker
from mlnb.methods.detect.method import detect
from mlnb.methods.detect.result import NestedCommunities
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.encoder import BertEncoder
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.summaries import scores_html
from mlnb.text.columns import evident_texts
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import Control, seed_input
from mlnb.widgets.frame import Call, Tab
from mlnb.widgets.language_model import LanguageModelPanel, encoder_control
from mlnb.widgets.layer_checkboxes import LayerCheckboxes, all_layer_checkboxes

SOURCE_LABELS = {
    "layers": ("Layers", "Each ticked source gets a weight, which the Figure tab shows."),
    "links": ("Links", "Nodes that are linked to the same others are alike."),
    "text": ("Texts", "Nodes with similar texts are alike."),
    "attributes": ("Attributes", "Leave out any that you want to compare the communities with."),
}


class DetectPanel(LanguageModelPanel):
    """Run `detect` by clicking: tick the sources, slide to coarser or finer communities, and explore the map.

    Parameters
    ----------
    net, layers, k, node_type, text, attributes, features, encoder, links, method, seed
        As in `detect`. They set where the controls start.
    truth
        Known groups to compare with, as in `Communities.scores`.

    Examples
    --------
    >>> import mlnb
    >>> panel = mlnb.panels.DetectPanel(mlnb.datasets.load("aucs"))
    >>> panel.result.method
    'detect'
    """

    @arguments_of(detect)
    def __init__(self, net: MultilayerNetwork, *, truth: Any = None, **start: Any) -> None:
        store, self._levels = store_of(net), LevelPicker(start["k"])
        self._last_run: tuple[dict[str, Any], Any] | None = None
        start |= {name: list(x) for name, x in start.items() if isinstance(x, Iterator)}
        tabs = [Tab("Scores", lambda result, _: scores_html({"detect": result.scores(truth)}))]
        if start["method"] == "consensus":
            controls = [all_layer_checkboxes(net, start["layers"])] if store.layers_with_edges() else []
        else:
            count = Control(
                "k", "Number of communities", self._levels, "The buttons are the numbers that suit the data best."
            )
            controls = [count, *_source_controls(store, start, truth)]
        controls.append(seed_input(start["seed"]))
        self._first_values = {control.name: control.widget.value for control in controls}
        call = partial(detect, net.copy(), **start)
        super().__init__("Detect", call, controls, tabs, given=start["encoder"], opens_on_map=True)

    def _build_call(self) -> Call:
        values = self._values()
        count = values.pop("k", None)
        changed = {name: None if x == "" else x for name, x in values.items() if x != self._first_values[name]}
        if changed.keys() & {"layers", "node_type"} and "links" in values:  # they would change the default links
            changed["links"] = values["links"]
        if "encoder" in changed:
            changed["encoder"] = self._encoder_named(changed["encoder"])
        return partial(self._answer, changed, count)

    def _corpus(self) -> dict[str, Any]:
        """The ticked sources of the first node type that has a ticked text."""
        values, store = self._values(), store_of(self._call.args[0])
        texts = {kind: [x for x in values["text"] if x in table.attributes] for kind, table in store.nodes.items()}
        kind = max(texts, key=lambda kind: (bool(texts[kind]), kind == values.get("node_type")))
        return {
            "node_type": kind,
            "text": texts[kind] or "auto",
            "layers": store.layers_over(kind, values.get("layers", [])),
            "members": [a if b == kind else b for a, b in values.get("links", []) if kind in (a, b)],
            "model": self._given if isinstance(self._given, BertEncoder) else None,
        }

    def _answer(self, changed: dict[str, Any], count: int | None) -> Communities:
        """Another number of communities is read from the last run, which is why it comes at once."""
        changed = changed | {"k": None} if count is None and self._call.keywords["k"] is not None else changed
        if self._last_run is None or self._last_run[0] != changed:
            self._last_run = changed, self._call(**changed)
        result = self._last_run[1]
        if count is None or count == len(result):
            return result
        return result.at(count) if count <= result.levels[-1] else self._call(**changed | {"k": count})

    def _accept(self, result: Communities) -> None:
        super()._accept(result)
        if isinstance(result, NestedCommunities):
            with self._worker.publishing():
                self._levels.show(len(result), result.levels)


def _source_controls(store: Store, start: dict[str, Any], truth: Any) -> list[Control]:
    """Only for the kinds of source that the network has."""
    used = choose_sources(
        store, start["layers"], start["links"], start["node_type"], start["text"], start["attributes"]
    )
    texts = [name for table in store.nodes.values() for name in evident_texts(table)]
    plain = [name for table in store.nodes.values() for name in _usable_attributes(table) if name not in texts]
    offered: dict[str, list[Any]] = {
        "layers": store.layers_with_edges(),
        "links": [pair for pair, links in store.links.items() if links.nnz],
        "text": texts,
        "attributes": [name for name in plain if not (isinstance(truth, str) and name == truth)],
    }
    controls = []
    if len(store.nodes) > 1:
        options = [("(the likeliest type)", ""), *((shorten_middle(kind, 26), kind) for kind in store.nodes)]
        chooser = widgets.Dropdown(options=options, value=start["node_type"] or "")
        controls.append(Control("node_type", "What to group", chooser, "The other types join these communities."))
    for name, (label, help) in SOURCE_LABELS.items():
        if options := list(dict.fromkeys([*offered[name], *used[name]])):
            controls.append(Control(name, label, LayerCheckboxes(options, used[name], needs_one=False), help))
        if name == "text" and options and isinstance(start["encoder"], str | BertEncoder):
            controls.append(encoder_control(start["encoder"], {}))
    return controls


def _usable_attributes(table: NodeTable) -> list[Hashable]:
    """Numbers, and categories that several nodes share."""
    return [
        name
        for name, column in table.attributes.items()
        if column.dtype.kind in "iufmM" or 1 < column.dropna().map(str).nunique() <= column.count() / 2
    ]
