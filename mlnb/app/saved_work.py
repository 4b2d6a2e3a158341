"""All that a workbench holds, as plain data, and the way to and from its file."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

import pandas as pd

from mlnb.app.catalogue import catalogue
from mlnb.app.recipes import Recipe, Step
from mlnb.core.errors import InputError
from mlnb.io.archive.codec import Encoder, State
from mlnb.io.archive.saving import network_state, read_archive, restored_network, write_state
from mlnb.model.base import store_of
from mlnb.model.communities import Communities, restore_result, saved_state
from mlnb.model.network import MultilayerNetwork, data_of, network_of


@dataclass(frozen=True)
class Run:
    """A result with the recipe of its network. That of a panel has the controls' values, and may have no result yet."""

    recipe: Recipe
    result: Communities | None
    values: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Work:
    """The names of its fields are part of the file format."""

    source: str = ""  # the fingerprint of the file that `explore` was given
    recipe: Recipe | None = None
    extended: Sequence[Recipe] = ()  # with the layers that were built for some methods
    importing: State | None = None  # the choices in the import panel, if the network came from there
    node_type: str | None = None
    given_truth: Any = None
    truth: str | None = None  # as chosen under Overview
    tab: str = "Data"
    method: str | None = None
    panels: Mapping[str, Run] = field(default_factory=dict)
    kept: Mapping[str, Run] = field(default_factory=dict)
    uncompared: Sequence[str] = ()


def write_work(path: Any, work: Work) -> None:
    shared, truth = _Shared(), work.given_truth
    state = {part.name: getattr(work, part.name) for part in fields(work)} | {
        "recipe": work.recipe and shared.recipe(work.recipe),
        "extended": list(map(shared.recipe, work.extended)),
        "panels": {name: shared.run(run) for name, run in work.panels.items()},
        "kept": {name: shared.run(run) for name, run in work.kept.items()},
        "given_truth": shared.truth(truth),
    }
    networks = [network_state(data_of(net)) for net in shared.networks]
    write_state(path, {"networks": networks, "results": shared.results, "workbench": state})


def read_saved(path: Any) -> MultilayerNetwork | Communities | Work:
    """Whichever of the three the file holds."""
    return read_archive(path, _restored)


class _Shared:
    """Numbers the networks and results, so that each is written once however many parts refer to it."""

    def __init__(self) -> None:
        self.networks: list[MultilayerNetwork] = []
        self.results: list[State] = []
        self._numbers: dict[int, int] = {}

    def recipe(self, recipe: Recipe) -> State:
        steps = list(map(asdict, recipe.steps))
        return {"network": self._network(recipe.network), "start": recipe.start, "files": recipe.files, "steps": steps}

    def run(self, run: Run) -> State:
        # A control that holds the user's own function starts afresh.
        values = {name: value for name, value in run.values.items() if _can_be_saved(value)}
        result = None if run.result is None else self._result(run.result)
        return {"recipe": self.recipe(run.recipe), "result": result, "values": values}

    def truth(self, truth: Any) -> State:
        if isinstance(truth, Communities):
            return {"result": self._result(truth)}
        labels = _with_dicts(truth)
        return {"labels": labels if _can_be_saved(labels) else None}

    def _network(self, net: MultilayerNetwork) -> int:
        if (key := id(store_of(net))) not in self._numbers:
            self._numbers[key] = len(self.networks)
            self.networks.append(net)
        return self._numbers[key]

    def _result(self, result: Communities) -> int:
        if id(result) not in self._numbers:
            self._numbers[id(result)] = len(self.results)
            self.results.append({"network": self._network(result.network), "result": saved_state(result)})
        return self._numbers[id(result)]


def _with_dicts(truth: Any) -> Any:
    if isinstance(truth, pd.Series):
        return truth.to_dict()
    return {key: _with_dicts(labels) for key, labels in truth.items()} if isinstance(truth, Mapping) else truth


def _can_be_saved(value: Any) -> bool:
    try:
        Encoder()(value)
    except InputError:
        return False
    return True


def _restored(state: State) -> MultilayerNetwork | Communities | Work:
    classes = [kind for method in catalogue() for kind in method.results]
    if "workbench" not in state:
        net = network_of(restored_network(state["network"]))
        return net if state["result"] is None else restore_result(net, state["result"], classes)
    networks = [network_of(restored_network(saved)) for saved in state["networks"]]
    results = [restore_result(networks[saved["network"]], saved["result"], classes) for saved in state["results"]]

    def recipe(saved: State) -> Recipe:
        steps = tuple(Step(**step) for step in saved["steps"])
        return Recipe(networks[saved["network"]], saved["start"], saved["files"], steps)

    def run(saved: State) -> Run:
        return Run(
            recipe(saved["recipe"]), None if saved["result"] is None else results[saved["result"]], saved["values"]
        )

    own = state["workbench"]
    truth = own["given_truth"]
    restored = {
        "recipe": own["recipe"] and recipe(own["recipe"]),
        "extended": list(map(recipe, own["extended"])),
        "panels": {name: run(saved) for name, saved in own["panels"].items()},
        "kept": {name: run(saved) for name, saved in own["kept"].items()},
        "given_truth": results[truth["result"]] if "result" in truth else truth["labels"],
    }
    return Work(**own | restored)
