"""How a panel takes its parameters, and their defaults, from the function that it runs."""

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from typing import Any


def defaults_of(function: Callable[..., Any]) -> dict[str, Any]:
    return {name: x.default for name, x in inspect.signature(function).parameters.items() if x.default is not x.empty}


def arguments_of(function: Callable[..., Any], *, without: Collection[str] = ()) -> Callable[..., Callable[..., None]]:
    """Gives an ``__init__(self, net, **start)`` the function's parameters, and fills `start` with their values.

    Its own further parameters are added, or replace the function's. Those in `without` are not listed, and are refused
    unless the catch-all is called ``options``, which then stays in the signature.
    """

    def decorate(init: Callable[..., None]) -> Callable[..., None]:
        own, theirs = (dict(inspect.signature(x).parameters) for x in (init, function))
        listed = {"self": own["self"], **theirs, **own}
        signature = inspect.Signature([x for name, x in listed.items() if name not in (*without, "start")])

        @wraps(init)
        def with_defaults(*positional: Any, **named: Any) -> None:
            given = signature.bind(*positional, **named)
            given.apply_defaults()
            further = given.arguments.pop("options", {})
            init(**{**defaults_of(function), **given.arguments, **further})

        with_defaults.__signature__ = signature  # type: ignore[attr-defined]
        return with_defaults

    return decorate
