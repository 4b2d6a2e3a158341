"""Write docs/api from the docstrings. What these pages list is mlnb's public API."""

import functools
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import docstring_parser

import mlnb
from mlnb.app.catalogue import catalogue
from mlnb.app.workbench.bench import Workbench
from mlnb.core.report import ReadReport
from mlnb.evaluation.comparing import Comparison
from mlnb.evaluation.sweeping import Sweep
from mlnb.model.explorer import Explorer
from mlnb.plotting.interactive import NetworkView
from mlnb.widgets.frame import Panel

FOLDER = Path(__file__).parents[1] / "docs/api"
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
WIDTH, BAR = 76, r"\|"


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


def page_text(page: str) -> str:
    parts = [f"# API: {page}", "<!-- Written by `make docs` from the docstrings; edit those. -->"]
    parts.append(" · ".join(f"**{name}**" if name == page else f"[{name}]({name}.md)" for name in PAGES))
    for name, thing, is_called in entries(page):
        parts.append(f"{'###' if '.' in name and not name.startswith('mlnb.') else '##'} {name}")
        parts += [_call(name, thing)] if is_called else []
        parts += _sections(thing)
    return "\n\n".join(parts) + "\n"


def _members(thing: Any) -> dict[str, Any]:
    """The methods and properties of a class, with those of its bases in mlnb that have no entry of their own."""
    listed, found = [item for items in PAGES.values() for item in items] + [mlnb.Communities], {}
    for base in reversed(thing.__mro__) if inspect.isclass(thing) else ():
        if base.__module__.startswith("mlnb") and (base is thing or base not in listed):
            kinds = (property, functools.cached_property, classmethod)
            found |= {name: x for name, x in vars(base).items() if inspect.isfunction(x) or isinstance(x, kinds)}
    return {name: getattr(thing, name) for name in sorted(found)}


def _call(name: str, thing: Any) -> str:
    start = name if name.startswith("mlnb.") or inspect.ismethod(thing) else f".{name.partition('.')[2]}"
    lines = [f"{start}("]
    for piece in re.split(r"(?<=,) (?=[*/a-z_]+[=,)])", str(inspect.Signature(parameters(thing)))[1:]):
        if len(lines[-1]) + len(piece) > WIDTH:
            lines.append("   ")
        lines[-1] += " " * (not lines[-1].endswith("(")) + piece
    return "```text\n" + "\n".join(lines) + "\n```"


def _sections(thing: Any) -> Iterator[str]:
    text, _, examples = inspect.getdoc(thing).partition("\nExamples\n--------\n")
    parsed = docstring_parser.parse(text, docstring_parser.Style.NUMPYDOC)
    yield _markdown((parsed.description or "").strip())
    for kind in ("param", "attribute"):
        rows = [
            f"| `{one.arg_name}` | {' '.join(_markdown(one.description).split()).replace('|', BAR)} |"
            for one in parsed.params
            if one.args[0] == kind
        ]
        if rows:
            yield "\n".join([f"| {'Parameter' if kind == 'param' else 'Attribute'} | |", "|---|---|", *rows])
    yield from (f"Reference: {one.description}" for one in parsed.meta if one.args == ["references"])
    if examples:
        yield f"```pycon\n{examples}\n```"


def _markdown(text: str) -> str:
    return text.replace("``", "`").replace("<NA>", "`<NA>`")


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    for page in PAGES:
        (FOLDER / f"{page}.md").write_text(page_text(page), encoding="utf-8")


if __name__ == "__main__":
    main()
