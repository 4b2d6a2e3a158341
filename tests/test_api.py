"""The public API: it is documented, and whatever was released stays."""

import inspect
import json
from pathlib import Path

import docstring_parser

import mlnb
from scripts import public_api

# By name, each parameter's name, kind and default. Entries are added, and never changed or removed.
RELEASED = json.loads((Path(__file__).parent / "released_api.json").read_text(encoding="utf-8"))
PUBLIC = {name: (thing, called) for page in public_api.PAGES for name, thing, called in public_api.entries(page)}


def described(name):
    thing, is_called = PUBLIC[name]
    return [f"{one.kind.name.lower()} {one}" for one in public_api.parameters(thing)] if is_called else []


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


def gaps(thing, is_called):
    """What its docstring lacks."""
    text = inspect.getdoc(thing) or ""
    if not is_called:
        return ["text"] * (not text)
    parsed = docstring_parser.parse(text, docstring_parser.Style.NUMPYDOC)
    listed = {
        name.strip(" *")
        for x in parsed.params
        if x.args[0] == "param" and x.description
        for name in x.arg_name.split(",")
    }
    returns = not inspect.isclass(thing) and inspect.signature(thing).return_annotation not in (None, "None")
    wrong = sorted(listed ^ {one.name for one in public_api.parameters(thing)})
    return wrong + ["Returns"] * (returns and "\nReturns\n" not in text) + ["Examples"] * (">>>" not in text)


def test_every_docstring_has_all_its_parameters_its_result_and_an_example():
    assert {name: found for name, entry in PUBLIC.items() if (found := gaps(*entry))} == {}


def test_a_gap_in_a_docstring_is_noticed():
    def function(a, b) -> int:
        """Text.

        Parameters
        ----------
        a, c
            Text.
        """

    assert gaps(function, True) == ["b", "c", "Returns", "Examples"]
