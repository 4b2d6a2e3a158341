import inspect
from functools import partial

import pytest

import mlnb
from mlnb.widgets.arguments import arguments_of
from mlnb.widgets.controls import fraction_slider
from mlnb.widgets.frame import Panel


def method(net, layers=None, *, sigma=0.5, hidden=7):
    """Stands for a method."""


class Strict:
    @arguments_of(method, without=["hidden"])
    def __init__(self, net, *, truth=None, **start):
        self.given = (net, truth, start)


class Open:
    @arguments_of(method, without=["hidden"])
    def __init__(self, net, **options):
        self.given = options


def test_a_panel_has_the_functions_parameters_and_defaults():
    assert str(inspect.signature(Strict)) == "(net, layers=None, *, sigma=0.5, truth=None)"
    assert Strict("net", ["a"], truth="group").given == ("net", "group", {"layers": ["a"], "sigma": 0.5, "hidden": 7})
    with pytest.raises(TypeError, match="hidden"):
        Strict("net", hidden=1)


def test_unlisted_options_are_passed_on():
    assert str(inspect.signature(Open)) == "(net, layers=None, *, sigma=0.5, **options)"
    assert Open("net", hidden=1).given == {"layers": None, "sigma": 0.5, "hidden": 1}


def test_the_controls_start_at_the_defaults_of_the_function(aucs, monkeypatch):
    monkeypatch.setitem(mlnb.mux_licod.__wrapped__.__kwdefaults__, "sigma", 0.6)

    class Fresh(Panel):
        @arguments_of(mlnb.mux_licod)
        def __init__(self, net, **start):
            super().__init__(
                "", partial(mlnb.mux_licod, net, **start), [fraction_slider("sigma", "", "", start["sigma"])]
            )

    assert Fresh(aucs).result.params["sigma"] == 0.6
