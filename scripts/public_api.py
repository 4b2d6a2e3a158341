"""What mlnb's public API is. The site's reference pages and the tests of docstrings and signatures read this."""

import functools
import inspect
from collections.abc import Iterator
from typing import Any

import mlnb
from mlnb.app.catalogue import catalogue
from mlnb.app.workbench.bench import Workbench
from mlnb.core.report import ReadReport
from mlnb.evaluation.comparing import Comparison
from mlnb.evaluation.sweeping import Sweep
from mlnb.model.explorer import Explorer
from mlnb.plotting.interactive import NetworkView
from mlnb.widgets.frame import Panel

OF_METHODS = [thing for entry in catalogue() for thing in entry.public]
# A text is a name in mlnb. A class is one that users are given, and never make.
PAGES: dict[str, list[Any]] = {
    "networks": ["MultilayerNetwork", "read", ReadReport, "load", "limits", "InputError", "InputWarning"],
    "methods": [*(x.__name__ for x in OF_METHODS if x.__name__ in mlnb.__all__), "given_communities"],
    "results": ["Communities", *(x for x in OF_METHODS if x.__name__ not in mlnb.__all__), Explorer, NetworkView],
    "evaluation": ["compare", Comparison, "sweep", Sweep],
    "datasets": [f"datasets.{name}" for name in mlnb.datasets.__all__],
    "panels": ["explore", Workbench, Panel, *(f"panels.{name}" for name in mlnb.panels.__all__)],
}


def entries(page: str) -> Iterator[tuple[str, Any, bool]]:
    """Each thing's name, the thing, and whether users call it; a class is followed by its members."""
    for item in PAGES[page]:
        is_named = isinstance(item, str)
        thing = functools.reduce(getattr, item.split("."), mlnb) if is_named else item
        is_made = is_named and (inspect.isfunction(thing) or "__init__" in _members(thing))
        yield f"mlnb.{item}" if is_named else item.__name__, thing, is_made and thing is not mlnb.Communities
        for name, member in _members(thing).items() if inspect.isclass(thing) else ():
            if not name.startswith("_"):
                yield f"{thing.__name__}.{name}", member, inspect.isroutine(member) and callable(member)


def parameters(thing: Any) -> list[inspect.Parameter]:
    """Without annotations, which name internal aliases."""
    found = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing).parameters.values()
    return [one.replace(annotation=one.empty) for one in found if one.name != "self"]


def _members(thing: Any) -> dict[str, Any]:
    """The methods and properties of a class, with those of its bases in mlnb that have no entry of their own."""
    listed, found = [item for items in PAGES.values() for item in items] + [mlnb.Communities], {}
    for base in reversed(thing.__mro__) if inspect.isclass(thing) else ():
        if base.__module__.startswith("mlnb") and (base is thing or base not in listed):
            kinds = (property, functools.cached_property, classmethod)
            found |= {name: x for name, x in vars(base).items() if inspect.isfunction(x) or isinstance(x, kinds)}
    return {name: getattr(thing, name) for name in sorted(found)}
