"""The workbench: from data to an overview, to methods, to their comparison."""

import inspect
import pkgutil
from typing import Any

import ipywidgets as widgets
from pandas.api.types import infer_dtype

from mlnb.app.catalogue import catalogue
from mlnb.app.importing.panel import ImportPanel
from mlnb.app.kept_results import ComparisonView, KeptResults
from mlnb.core.errors import InputError, error_text
from mlnb.datasets import samples
from mlnb.model.base import store_of
from mlnb.model.communities import Communities, cover_of
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.plotting.heat_maps import overlap_figure
from mlnb.plotting.summaries import figure_html
from mlnb.widgets.controls import labelled_row
from mlnb.widgets.frame import Panel, finished_result

TABS = ("Data", "Overview", "Methods", "Results", "Compare")
NO_TRUTH, GIVEN_TRUTH = "(none)", "(as you gave them)"
NO_NETWORK = "Choose a sample or a file under Data first."


class Workbench(widgets.VBox):
    """What `explore` returns.

    Attributes
    ----------
    network : MultilayerNetwork or None
        The one that is being explored.
    panel : Panel or None
        That of the chosen method, once the Methods tab has been opened.
    """

    def __init__(self, net: MultilayerNetwork | None, truth: Any) -> None:
        self.network: MultilayerNetwork | None = None
        self.panel: Panel | None = None
        self._panels: dict[str, Panel] = {}
        self._given_truth, self._is_filling, self._is_compared = truth, False, False
        self._kept_results, self._comparison = KeptResults(self._forget_comparison), ComparisonView()
        pages = [self._data_page(), self._overview_page(), self._methods_page(), self._kept_results, self._comparison]
        self._tabs = widgets.Tab(pages, titles=TABS)
        self._tabs.observe(lambda _: self._on_tab(), "selected_index")
        super().__init__([self._tabs])
        self.add_class("mlnb-workbench")
        if net is not None:
            self._use(net)

    @property
    def results(self) -> dict[str, Communities]:
        """The kept results by name, as `compare` takes them."""
        return dict(self._kept_results.results)

    def keep(self, result: Communities, name: str = "") -> str:
        """Add a result made elsewhere, or loaded from a file. Returns its name, which gets a number if it is taken."""
        if not isinstance(result, Communities):
            raise InputError(f"Only a result can be kept, not {result!r:.60}.")
        return self._kept_results.keep(result, str(name))

    def __repr__(self) -> str:
        return "<Workbench>"

    def _data_page(self) -> widgets.Widget:
        rows = []
        for name, about in samples.catalog()["about"].items():
            button = widgets.Button(description=name, layout={"flex": "0 0 90px"})
            button.on_click(lambda _, name=name: self._use(samples.load(name)))
            rows.append(widgets.HBox([button, widgets.HTML(markup.block(about))], layout={"align_items": "center"}))
        self._importer = ImportPanel()
        self._take = widgets.Button(description="Explore this network", button_style="primary", disabled=True)
        self._take.layout.width = "250px"
        self._take.on_click(lambda _: self._use(self._importer.network))
        self._importer.observe(lambda _: setattr(self._take, "disabled", False), "network")
        heading = widgets.HTML(markup.block(markup.strong("Open a sample")))
        return widgets.VBox([heading, widgets.VBox(rows, layout={"margin": "0 0 12px"}), self._importer, self._take])

    def _overview_page(self) -> widgets.Widget:
        self._overview, self._figures = widgets.HTML(markup.block(NO_NETWORK)), widgets.HTML()
        self._truth = widgets.Dropdown(options=[NO_TRUTH])
        self._truth.observe(lambda _: self._on_truth(), "value")
        chooser = labelled_row("truth", "True groups", self._truth)
        chooser.layout.max_width = "340px"
        return widgets.VBox([self._overview, chooser, self._figures])

    def _methods_page(self) -> widgets.Widget:
        self._advice, self._holder, self._kept = widgets.HTML(markup.block(NO_NETWORK)), widgets.VBox(), widgets.HTML()
        self._method = widgets.Dropdown(layout={"width": "180px"}).add_class("mlnb-choose")
        self._method.observe(lambda _: self._open_panel(), "value")
        self._name = widgets.Text(placeholder="a name for this result", layout={"width": "200px"})
        self._keep = widgets.Button(description="Keep", button_style="primary", layout={"width": "80px"})
        self._keep.on_click(lambda _: self._keep_shown())
        self._bar = widgets.HBox([self._method, self._name, self._keep, self._kept], layout={"display": "none"})
        return widgets.VBox([self._advice, self._bar, self._holder])

    def _use(self, net: MultilayerNetwork) -> None:
        """Kept results stay, as they hold their own networks."""
        store, is_first = store_of(net), self.network is None
        self.network, obstacles = net.copy(), [(entry, entry.obstacle(store)) for entry in catalogue()]
        self._entries = {entry.name: entry for entry, why in obstacles if not why}
        self._is_filling = True
        given = [GIVEN_TRUTH] * (is_first and self._given_truth is not None)
        groupings = [name for x in store.nodes.values() for name in x.attributes if _may_be_groups(name, x.attributes)]
        self._truth.options, self._truth.index = [*given, NO_TRUTH, *dict.fromkeys(groupings)], 0
        self._method.options = list(self._entries)
        self._method.index = 0 if self._method.options else None
        self._is_filling, self._bar.layout.display = False, None if self._method.options else "none"
        rows = [(markup.strong(name), entry.use_when) for name, entry in self._entries.items()]
        rows += [(markup.faint(x.name), markup.faint(f"Does not apply. {why}")) for x, why in obstacles if why]
        self._advice.value = markup.block(markup.table(["method", "use it when"], rows))
        next_step = markup.paragraph("To find its communities, open Methods.")
        self._overview.value = net._repr_html_() + markup.block(next_step)
        figures = [net.plot() if len(store.nodes) > 1 else None, overlap_figure(store)]
        self._figures.value = "".join(figure_html(figure) for figure in figures if figure is not None)
        self._tabs.selected_index = TABS.index("Overview")
        self._on_truth()

    def _chosen_truth(self) -> Any:
        return {NO_TRUTH: None, GIVEN_TRUTH: self._given_truth}.get(self._truth.value, self._truth.value)

    def _on_truth(self) -> None:
        if not self._is_filling:
            for panel in self._panels.values():
                panel.cancel()
            self._panels, self.panel, self._holder.children = {}, None, []
            self._forget_comparison()
            self._open_panel()

    def _on_tab(self) -> None:
        self._open_panel()
        if TABS[self._tabs.selected_index] == "Compare" and not self._is_compared:
            self._is_compared = True
            own = {name: x for name, x in self.results.items() if self.network is None or _is_about(x, self.network)}
            self._comparison.show(own, self._chosen_truth(), [name for name in self.results if name not in own])

    def _forget_comparison(self) -> None:
        self._is_compared = False
        if TABS[self._tabs.selected_index] == "Compare":
            self._on_tab()

    def _open_panel(self) -> None:
        name = self._method.value
        if self._is_filling or name is None or TABS[self._tabs.selected_index] != "Methods":
            return
        if name not in self._panels:
            self.panel, self._holder.children = None, [widgets.HTML(markup.block(f"Starting {name}…"))]
            try:
                panel = pkgutil.resolve_name(self._entries[name].panel)
                scored = {"truth": self._chosen_truth()} if "truth" in inspect.signature(panel).parameters else {}
                self._panels[name] = panel(self.network, **scored)
            except Exception as error:
                self._holder.children = [widgets.HTML(markup.alert(error_text(error)))]
                return
        self.panel, self._holder.children, self._kept.value = self._panels[name], [self._panels[name]], ""

    def _keep_shown(self) -> None:
        result = None if self.panel is None else finished_result(self.panel)
        if result is None:
            self._kept.value = markup.block("There is no finished result to keep.")
        else:
            name, self._name.value = self.keep(result, self._name.value), ""
            self._kept.value = markup.block(f"Kept as {name}.")


def _is_about(result: Communities, net: MultilayerNetwork) -> bool:
    tables, cover = store_of(net).nodes, cover_of(result)
    own = {kind: cover.store.nodes[kind].positions for kind in cover.members}
    return all(kind in tables and own[kind].keys() <= tables[kind].positions.keys() for kind in own)


def _may_be_groups(name: Any, attributes: Any) -> bool:
    is_discrete = infer_dtype(attributes[name]) in ("string", "integer", "boolean", "categorical")
    return isinstance(name, str) and is_discrete and 1 < attributes[name].nunique() <= len(attributes) / 2


def explore(net: MultilayerNetwork | None = None, *, truth: Any = None) -> Workbench:
    """Open the workbench: an overview, the methods that suit the network, and their results side by side.

    Results can be kept, named, compared, searched for a node and downloaded; ``.results`` gives them to Python.

    Parameters
    ----------
    net
        Without one, it starts at the samples and the import panel.
    truth
        Known groups to score against, as in `Communities.scores`. An attribute can also be chosen by clicking.
    """
    return Workbench(net, truth)
