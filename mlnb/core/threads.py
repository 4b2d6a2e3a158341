"""Running work that releases the interpreter's lock, such as numpy's and numba's, on other threads.

The caller waits in short steps, so Cancel and an interrupt reach it at once. A thread that is left behind ends at its
next checkpoint.
"""

import contextvars
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, Generic, TypeVar

from mlnb.core.progress import checkpoint, listening, report

T = TypeVar("T")
U = TypeVar("U")
WAITING_STEP = 0.05  # seconds


def cores() -> int:
    """Those that this process may use. A container, as on Binder, sees far more than it is given."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # no container, or one without a quota
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        count = min(count, -(-quota // period))
    return count


def thread_map(function: Callable[[T], U], items: Iterable[T], most: int = 8) -> Iterator[U]:
    """`map` on a thread a core, up to `most`: in order, and only a few items ahead."""
    items, threads = iter(items), min(cores(), most)
    first = list(islice(items, 2))
    if threads < 2 or len(first) < 2:
        for item in chain(first, items):
            checkpoint()
            yield function(item)
        return
    team, tasks = _Team(threads), deque[_Task[U]]()
    try:
        for item in chain(first, items):
            tasks.append(_Task(partial(function, item), team))
            if len(tasks) == 2 * threads:
                yield tasks.popleft().result()
        while tasks:
            yield tasks.popleft().result()
    finally:
        team.is_dismissed = True


def interruptibly(call: Callable[[], U]) -> U:
    """Make one long call that has no checkpoint. If the run is stopped, the call ends unseen."""
    team = _Team(1)
    try:
        return _Task(call, team).result()
    finally:
        team.is_dismissed = True


class _Dismissed(BaseException):
    """Ends a thread whose answer nobody waits for."""


class _Team:
    """What the threads of one caller share."""

    def __init__(self, size: int) -> None:
        self.turns = threading.Semaphore(size)
        self.reports: deque[tuple[str, float]] = deque()
        self.is_dismissed = False

    def check(self) -> None:
        if self.is_dismissed:
            raise _Dismissed

    def listen(self, activity: str, done: float) -> None:
        self.check()
        self.reports.append((activity, done))

    def pass_on(self) -> None:
        """Listeners are only ever called on the caller's own thread."""
        while self.reports:
            report(*self.reports.popleft())
        checkpoint()


class _Task(Generic[U]):
    """On a daemon thread, as Python would wait for an executor's threads before it exits."""

    def __init__(self, call: Callable[[], U], team: _Team) -> None:
        self._team, self._ended = team, threading.Event()
        self._value: Any = None
        self._error: BaseException | None = None
        threading.Thread(target=contextvars.copy_context().run, args=(self._run, call), daemon=True).start()

    def result(self) -> U:
        while not self._ended.wait(WAITING_STEP):
            self._team.pass_on()
        self._team.pass_on()
        if self._error is not None:
            raise self._error
        return self._value

    def _run(self, call: Callable[[], U]) -> None:
        try:
            with self._team.turns, listening(self._team.listen, self._team.check):
                self._team.check()
                self._value = call()
        except BaseException as error:
            self._error = error
        finally:
            self._ended.set()
