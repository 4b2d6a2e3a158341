"""The workbench's Methods tab: a choice of method, its panel, and an offer to build the layers that it lacks."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets

from mlnb.app.catalogue import catalogue
from mlnb.app.recipes import Recipe, Step
from mlnb.app.saved_work import Run
from mlnb.app.workbench.overview_page import NO_NETWORK
from mlnb.app.workbench.suggested_layers import Suggestions
from mlnb.core.errors import error_text
from mlnb.methods import Entry
from mlnb.model.base import store_of
from mlnb.model.communities import Communities, is_renamed_copy
from mlnb.plotting import markup
from mlnb.widgets.activity import Activity
from mlnb.widgets.frame import Panel, PanelState, opening_as, pass_names, state_of
from mlnb.widgets.layout import button, row, show_if
from mlnb.widgets.messages import in_panel_words

LAYER_MEANING = "A layer is one kind of tie between things of one kind."


class MethodsPage(widgets.VBox):
    """`on_keep` gets a finished run with the name that the user typed, and returns the name that it got.

    Attributes
    ----------
    extended : list of Recipe
        The network with layers that were built here. A method that suits the network as it was keeps using that.
    """

    def __init__(self, on_change: Callable[[], None], on_keep: Callable[[Run, str], str]) -> None:
        self.panel: Panel | None = None
        self.extended: list[Recipe] = []
        self._on_change, self._on_keep = on_change, on_keep
        self._entries = {entry.name: entry for entry in catalogue()}
        self._base: Recipe | None = None
        self._panels: dict[str, tuple[Panel, Recipe]] = {}
        self._unopened: dict[str, Run] = {}
        self._is_listed = self._is_filling = False
        self.method = widgets.Dropdown(layout={"width": "460px"}).add_class("mlnb-choose")
        self.method.observe(lambda _: None if self._is_filling else self.draw(), "value")
        self._name = widgets.Text(placeholder="a name for this result", layout={"width": "170px"})
        self._keep, self._kept = button("Keep this result", self._keep_shown, is_main=True), widgets.HTML()
        self._advice, self._holder, self._activity = widgets.HTML(NO_NETWORK), widgets.VBox(), Activity()
        self._bar = row(self.method, self._name, self._keep, self._kept)
        show_if(False, self._bar)
        super().__init__([self._bar, self._advice, self._activity, self._holder])

    @property
    def recipe(self) -> Recipe | None:
        """That of the panel that is showing, or else the network's own."""
        return next((recipe for panel, recipe in self._panels.values() if panel is self.panel), self._base)

    def runs(self) -> dict[str, Run]:
        states = {name: (recipe, state_of(panel)) for name, (panel, recipe) in list(self._panels.items())}
        return self._unopened | {name: Run(recipe, x.result, x.values) for name, (recipe, x) in states.items()}

    def use(
        self, base: Recipe, start: Mapping[str, Any], extended: Sequence[Recipe], runs: Mapping[str, Run], method: Any
    ) -> None:
        """`start` has the node type to group and the known groups, for the panels that take them."""
        self._activity.stop()
        earlier, self._panels, self.panel, self._holder.children = self._panels, {}, None, []
        self._base, self._start, self.extended, self._unopened = base, dict(start), list(extended), dict(runs)
        self._suggestions, self._is_listed = Suggestions(store_of(base.network), start["node_type"]), False
        self._is_filling, self.method.options = True, list(self._entries)
        self.method.value, self._is_filling = method if method in self._entries else next(iter(self._entries)), False
        for panel, _ in earlier.values():
            panel.cancel()

    def draw(self) -> None:
        if self._base is None:
            return
        if not self._is_listed:
            self._list_methods()
        entry = self._entries[self.method.value]
        self._advice.value, self._kept.value = markup.block(markup.paragraph(markup.faint(entry.use_when))), ""
        try:
            self._show(entry)
        except Exception as error:
            self._fail(error)
        show_if(self.panel, self._name, self._keep)
        self._on_change()

    def take_names(self, renamed: Communities) -> None:
        for panel, _ in list(self._panels.values()):
            pass_names(renamed, panel)
        for name, run in self._unopened.items():
            if run.result is not None and is_renamed_copy(renamed, run.result):
                self._unopened[name] = replace(run, result=renamed)

    def show_first(self) -> None:
        self._is_filling, self.method.index = True, 0
        self._is_filling = False

    def _list_methods(self) -> None:
        def label(entry: Entry) -> str:
            need = "needs more layers" if self._recipe_for(entry) is None else ""
            need = need and (need if self._suggestions.steps_for(entry.obstacle) else "needs other data")
            return (f"{entry.finds} ({entry.name})" if entry.finds else entry.name) + f" – {need}" * bool(need)

        chosen, options = self.method.value, [(label(entry), name) for name, entry in self._entries.items()]
        self._is_filling, self.method.options = True, options
        self.method.value, self._is_filling, self._is_listed = chosen, False, True
        show_if(True, self._bar)

    def _recipe_for(self, entry: Entry) -> Recipe | None:
        if entry.name in self._unopened:
            return self._unopened[entry.name].recipe
        recipes = [self._base, *self.extended]
        return next((x for x in recipes if x is not None and not entry.obstacle(store_of(x.network))), None)

    def _show(self, entry: Entry) -> None:
        assert self._base is not None
        if entry.name not in self._panels:
            self.panel = None
            if (recipe := self._recipe_for(entry)) is None:
                self._holder.children = self._offer(entry, self._base)
                return
            self._holder.children = [widgets.HTML(markup.block(f"Starting {entry.name}…"))]
            self._panels[entry.name] = self._new_panel(entry, recipe), recipe
            self._unopened.pop(entry.name, None)
        self.panel, recipe = self._panels[entry.name]
        if built := [recipe.outcome(step) for step in recipe.steps[len(self._base.steps) :]]:
            self._advice.value += markup.block("It works on what mlnb has built for it:", markup.bullets(built))
        self._holder.children = [self.panel]

    def _new_panel(self, entry: Entry, recipe: Recipe) -> Panel:
        panel, saved = pkgutil.resolve_name(entry.panel), self._unopened.get(entry.name)
        takes = {"truth": "truth" in inspect.signature(panel).parameters, "node_type": entry.takes_node_type}
        with opening_as(PanelState(saved.values, saved.result) if saved else PanelState(), self._on_change):
            return panel(recipe.network, **{name: value for name, value in self._start.items() if takes[name]})

    def _offer(self, entry: Entry, base: Recipe) -> list[widgets.Widget]:
        need = markup.paragraph(entry.obstacle(store_of(base.network)), LAYER_MEANING)
        if not (steps := self._suggestions.steps_for(entry.obstacle)):
            cure = "mlnb sees no way to build that from your data. Choose another method, or look under Data."
            return [widgets.HTML(markup.block(need, cure))]
        offer = markup.block(need, "mlnb can build these from your data:", markup.bullets(x.words() for x in steps))
        own = markup.block(markup.faint("To choose your own, open Data, and there Build layers."))
        build = button("Build these layers", partial(self._build, base, steps), is_main=True)
        return [widgets.HTML(offer), row(build, widgets.HTML(own))]

    def _build(self, base: Recipe, steps: list[Step]) -> None:
        def accept(recipe: Recipe) -> None:
            self.extended.append(recipe)
            self._is_listed = False
            self.draw()

        self._activity.run(partial(base.extended, steps), accept, self._fail)

    def _fail(self, error: Exception) -> None:
        self._holder.children = [widgets.HTML(markup.alert(in_panel_words(error_text(error), {})))]

    def _keep_shown(self) -> None:
        run = self.runs().get(self.method.value)
        if run is None or run.result is None:
            self._kept.value = markup.block("There is no finished result to keep.")
        else:
            name, self._name.value = self._on_keep(Run(run.recipe, run.result), self._name.value), ""
            self._kept.value = markup.block(f"Kept as “{name}”.")
