"""The public API: it is documented, and whatever was released stays."""

import inspect
import json
from pathlib import Path

import pytest

import mlnb
from scripts import api_docs

# By name, each parameter's name, kind and default. Entries are added, and never changed or removed.
RELEASED = json.loads((Path(__file__).parent / "released_api.json").read_text(encoding="utf-8"))
PUBLIC = {name: (thing, called) for page in api_docs.PAGES for name, thing, called in api_docs.entries(page)}


def described(name):
    thing, is_called = PUBLIC[name]
    return [f"{one.kind.name.lower()} {one}" for one in api_docs.parameters(thing)] if is_called else []


def breaks(released, now):
    """Why a call that fitted the released parameters may not fit, or mean the same with, those of now."""
    before, after = ([one for one in side if one.startswith("positional")] for side in (released, now))
    needed = [one for one in now if one not in released and "=" not in one and not one.startswith("var_")]
    return [one for one in released if one not in now] + needed + ["order"] * (after[: len(before)] != before)


def test_every_released_call_still_fits():
    assert sorted(set(RELEASED) - set(PUBLIC)) == []
    assert {name: found for name, then in RELEASED.items() if (found := breaks(then, described(name)))} == {}


def test_a_break_is_noticed():
    a, b, option = "positional_or_keyword a", "positional_or_keyword b=1", "keyword_only k=2"
    assert not breaks([a], [a, b, option])
    for changed in ([a, b], [b, a, option], [a, b, "keyword_only k=3"], [a, b, option, "keyword_only new"]):
        assert breaks([a, b, option], changed)


def test_whatever_is_public_is_recorded_as_released():
    assert {name: described(name) for name in PUBLIC if RELEASED.get(name) != described(name)} == {}


def test_every_exported_name_and_every_class_that_one_returns_is_on_a_page():
    modules = [mlnb, mlnb.datasets, mlnb.panels]
    exported = {f"{module.__name__}.{name}" for module in modules for name in module.__all__}
    assert exported - set(PUBLIC) == {"mlnb.datasets", "mlnb.panels"}
    assert all(dir(module) == sorted(module.__all__) for module in modules)
    things = [thing for thing, _ in PUBLIC.values()]
    returned = {thing.__annotations__["return"] for thing in things if inspect.isfunction(thing)}
    ours = [kind for kind in returned if inspect.isclass(kind) and kind.__module__.startswith("mlnb")]
    assert len(ours) > 10
    assert [kind for kind in ours if kind not in things] == []


@pytest.mark.parametrize("page", api_docs.PAGES)
def test_the_api_pages_follow_the_docstrings(page):
    assert (api_docs.FOLDER / f"{page}.md").read_text(encoding="utf-8") == api_docs.page_text(page), "run make docs"
