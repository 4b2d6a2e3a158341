"""How a method tells whoever runs it where it is, and is stopped by them, without knowing who that is."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from mlnb.core.progress_bar import ProgressBar

P = ParamSpec("P")
T = TypeVar("T")
Listener = Callable[[str, float], None]
_watcher: ContextVar[tuple[Listener, Callable[[], None]] | None] = ContextVar("watcher", default=None)


def report(activity: str, done: float) -> None:
    """Say what comes next and what share of the work is done. The listener may raise to stop the run."""
    if watcher := _watcher.get():
        watcher[0](activity, done)


def checkpoint() -> None:
    """A place where the run can be stopped, for inner loops that do not know how far the whole work has come."""
    if watcher := _watcher.get():
        watcher[1]()


def tracked(items: Sequence[T], activity: str) -> Iterator[T]:
    """Report on each item in turn."""
    for number, item in enumerate(items):
        report(activity, number / len(items))
        yield item


def muted() -> AbstractContextManager[None]:
    """For the inner runs of a loop that reports on its own. They can still be stopped."""
    check = watcher[1] if (watcher := _watcher.get()) else lambda: None
    return listening(lambda activity, done: check(), check)


@contextmanager
def listening(listener: Listener, check: Callable[[], None] = lambda: None) -> Iterator[None]:
    """`listener` gets each report, and `check` is called at each checkpoint. Either may raise to stop the run."""
    token = _watcher.set((listener, check))
    try:
        yield
    finally:
        _watcher.reset(token)


def with_progress_bar(function: Callable[P, T]) -> Callable[P, T]:
    """For a public function that can take long: if nobody listens, as in a plain cell, its reports go to a bar."""

    @wraps(function)
    def run(*arguments: P.args, **options: P.kwargs) -> T:
        if _watcher.get():
            return function(*arguments, **options)
        with closing(ProgressBar()) as bar, listening(bar.update, bar.refresh):
            return function(*arguments, **options)

    return run
