"""The workbench's Overview tab: what the network holds, and any known groups to check results against."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.app.outcome import network_sentence
from mlnb.app.workbench.next_step import NextStep
from mlnb.app.workbench.suggested_layers import groupings
from mlnb.core.errors import error_text
from mlnb.core.progress import report
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.plotting.heat_maps import overlap_figure
from mlnb.plotting.summaries import figure_html
from mlnb.widgets.activity import Activity
from mlnb.widgets.controls import labelled_row
from mlnb.widgets.layout import show_if
from mlnb.widgets.messages import network_page

NO_TRUTH, GIVEN_TRUTH = "(none)", "(as you gave them)"
NO_NETWORK = "Choose a file or a sample under Data first."
TRUTH_HELP = "If a column holds groups that you know already, each result is scored by how well it agrees with them."


class OverviewPage(widgets.VBox):
    """`on_choice` is called when the user picks a node type or known groups."""

    def __init__(self, on_choice: Callable[[], None], on_show: Callable[[], None]) -> None:
        self.given_truth: Any = None
        self._undrawn: MultilayerNetwork | None = None
        self._sentence, self._details, self._figures = widgets.HTML(NO_NETWORK), widgets.HTML(), widgets.HTML()
        self.next_step, self._activity, self._is_filling = NextStep(on_choice, on_show), Activity(), False
        self.groups = widgets.Dropdown(options=[NO_TRUTH])
        self.groups.observe(lambda _: None if self._is_filling else on_choice(), "value")
        explained = widgets.HTML(markup.block(markup.faint(TRUTH_HELP)))
        self._chooser = widgets.VBox([labelled_row("truth", "Known groups", self.groups), explained])
        show_if(False, self._chooser)
        super().__init__([self._sentence, self.next_step, self._details, self._chooser, self._activity, self._figures])

    @property
    def truth(self) -> Any:
        return {NO_TRUTH: None, GIVEN_TRUTH: self.given_truth}.get(self.groups.value, self.groups.value)

    def use(self, net: MultilayerNetwork, node_type: str | None, given_truth: Any, chosen: str | None) -> None:
        self._activity.stop()
        store, self._undrawn, self.given_truth, self._is_filling = store_of(net), net, given_truth, True
        attributes = dict.fromkeys(name for table in store.nodes.values() for name in groupings(table))
        self.groups.options = options = [*[GIVEN_TRUTH] * (given_truth is not None), NO_TRUTH, *attributes]
        self.groups.value, self._is_filling = chosen if chosen in options else options[0], False
        show_if(len(options) > 1, self._chooser)
        self.next_step.offer(store, node_type)
        self._sentence.value = markup.block(markup.lead(network_sentence(store)))
        self._details.value = self._figures.value = ""

    def draw(self) -> None:
        if (net := self._undrawn) is not None:
            self._undrawn, self._details.value = None, network_page(net, {})
            show = partial(setattr, self._figures, "value")
            self._activity.run(partial(_figures, net), show, lambda error: show(markup.alert(error_text(error))))


def _figures(net: MultilayerNetwork) -> str:
    report("Drawing the figures", 0.5)
    figures = [net.plot() if len(net.node_types) > 1 else None, overlap_figure(store_of(net))]
    return "".join(figure_html(figure) for figure in figures if figure is not None)
