"""The workbench's Data tab: the user's own file, the samples and earlier work."""

from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import datetime
from functools import partial
from pathlib import Path

import ipywidgets as widgets

from mlnb.app.importing.file_picker import Paths
from mlnb.app.importing.panel import ImportChoices, ImportPanel
from mlnb.app.importing.roles import RoleMap, Roles
from mlnb.app.recipes import Recipe, Step, fingerprints
from mlnb.app.saved_work import Run, Work
from mlnb.app.workbench.next_step import NextStep
from mlnb.core.wording import as_call, as_code, shorten_middle
from mlnb.datasets import samples
from mlnb.io.archive.codec import State
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting import markup
from mlnb.widgets.layout import button

MAX_EARLIER = 5
CHANGED = (
    "The file that this network was read from has changed or moved. The workbench has its own copy of the network."
)


class Importer(ImportPanel):
    """The import panel with a way on. `on_data` gets each new network, and `on_saved` a file that mlnb has saved."""

    _title = ""

    def __init__(
        self,
        on_data: Callable[[Recipe, str | None], None],
        on_show: Callable[[], None],
        on_saved: Callable[[str], None],
    ) -> None:
        super().__init__()
        self._on_data, self._on_saved = on_data, on_saved
        self._wanted_type: str | None = None

        def show() -> None:
            self._activity.wait()
            self._pass_on()
            on_show()

        self._question = NextStep(self._pass_on, show)
        self._next_step.children = [self._question]
        self.remove_class("mlnb-panel")

    def choose(self, path: Paths) -> None:
        self._choose(path)

    def wait(self) -> None:
        self._activity.wait()

    def state(self) -> State | None:
        choices = self._choices()
        return None if choices is None else asdict(choices)

    def reopen(self, state: State, recipe: Recipe, node_type: str | None) -> None:
        if not recipe.can_run_again():
            self._cautions.value = markup.caution(CHANGED)
            return
        roles, steps = state["roles"] and Roles(**state["roles"]), [Step(**step) for step in state["steps"]]
        self._wanted_type = node_type
        self._open(replace(ImportChoices(**state), roles=roles, steps=steps))

    def _choose(self, path: Paths) -> None:
        if isinstance(path, str) and path.lower().endswith(".mlnb"):
            return self._on_saved(path)
        self._wanted_type = None
        super()._choose(path)

    def _first_roles(self, role_map: RoleMap) -> Roles:
        return role_map.suggested()

    def _accept(self, made: tuple[Recipe, Recipe, list[str]], doubts: list[str]) -> None:
        super()._accept(made, doubts)
        store = store_of(self._recipe.network)
        self._question.offer(store, self._wanted_type if self._wanted_type in store.nodes else next(iter(store.nodes)))
        self._pass_on()

    def _pass_on(self) -> None:
        self._wanted_type = self._question.node_type
        self._on_data(self._recipe, self._wanted_type)


def work_on(saved: MultilayerNetwork | Communities, path: str) -> Work:
    """The start from a saved network, or from a saved result, which is kept."""
    code = as_call("mlnb.load", [as_code(path)], {})
    if isinstance(saved, MultilayerNetwork):
        return Work(recipe=Recipe(saved, code, fingerprints(path)), tab="Overview")
    recipe = Recipe(saved.network, f"{code}.network", fingerprints(path))
    return Work(recipe=recipe, kept={saved.method: Run(recipe, saved)}, tab="Results")


def sample_list(on_sample: Callable[[Recipe], None]) -> widgets.Widget:
    def choose(name: str) -> None:
        on_sample(Recipe(samples.load(name), as_call("mlnb.datasets.load", [as_code(name)], {})))

    rows = [_row(name, partial(choose, name), about) for name, about in samples.catalog()["about"].items()]
    return _section("Or try a sample", rows)


def earlier_work_list(files: list[Path], on_file: Callable[[str], None]) -> widgets.Widget:
    rows = []
    for file in files[:MAX_EARLIER]:
        about = (
            f"{shorten_middle(file.name, 60)}, saved {datetime.fromtimestamp(file.stat().st_mtime):%d %B %Y at %H:%M}"
        )
        rows.append(_row("Continue", partial(on_file, str(file.absolute())), about))
    return _section("Your earlier work", rows) if rows else widgets.VBox()


def _row(label: str, action: Callable[[], None], about: str) -> widgets.Widget:
    made = button(label, action)
    made.layout.flex = "0 0 90px"
    return widgets.HBox([made, widgets.HTML(markup.block(about))], layout={"align_items": "center"})


def _section(title: str, rows: list[widgets.Widget]) -> widgets.Widget:
    return widgets.VBox([widgets.HTML(markup.block(markup.strong(title))), *rows], layout={"margin": "8px 0"})
