"""How a method tells whoever runs it where it is, without knowing who that is."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

BAR_DELAY = 2  # seconds
T = TypeVar("T")
Listener = Callable[[str, float], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(activity: str, done: float) -> None:
    """Say what comes next and what share of the work is done. The listener may raise to stop the run."""
    listener = _listener.get()
    if listener is not None:
        listener(activity, done)


def tracked(items: Sequence[T], activity: str) -> Iterator[T]:
    """Report on each item in turn. With no listener, a loop that takes a while shows a bar."""
    if _listener.get() is None:
        from tqdm.auto import tqdm

        # tqdm's notebook bar overlooks its own variable.
        with tqdm(items, activity, delay=BAR_DELAY, leave=False, disable=bool(os.environ.get("TQDM_DISABLE"))) as bar:
            yield from bar
    else:
        for number, item in enumerate(items):
            report(activity, number / len(items))
            yield item


def muted() -> AbstractContextManager[None]:
    """For the inner runs of a loop that reports on its own."""
    return listening(lambda activity, done: None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
