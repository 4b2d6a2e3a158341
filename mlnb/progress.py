"""How a method tells whoever runs it where it is, without knowing who that is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(activity: str, done: float) -> None:
    """Say what comes next and what share of the work is done. The listener may raise to stop the run."""
    listener = _listener.get()
    if listener is not None:
        listener(activity, done)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
