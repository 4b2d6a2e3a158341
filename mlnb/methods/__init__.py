"""One folder a method. Each has an `entry.py`, whose `ENTRY` tells the rest of mlnb about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from mlnb.core.store import Store
from mlnb.model.communities import Communities


@dataclass(frozen=True, kw_only=True)
class Entry:
    name: str  # in the workbench
    finds: str = ""  # a few plain words that stand before the name there
    position: int = 100  # in the workbench and on the API pages
    use_when: str  # one sentence of advice
    obstacle: Callable[[Store], str | None]  # why it does not suit a network, or None if it does
    examples: Callable[[Store], list[partial[Any]]]  # calls that run on a network that it suits
    public: Sequence[Any]  # its functions, and the classes that they return
    results: Sequence[type[Communities]] = ()  # its own classes that `load` can meet
    panel: str  # as "module:Class", so that `import mlnb` need not load ipywidgets
    takes_node_type: bool = False  # whether its panel's `node_type` is what the user wants to group
    exports_panel: bool = True  # whether `mlnb.panels` has it
