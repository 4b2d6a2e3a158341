"""Running a panel's work off the kernel's thread, where only the newest job counts."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from mlnb.core.progress import Listener, listening

PROGRESS_PAUSE = 0.3  # seconds


class Superseded(BaseException):
    """Ends a job that was cancelled or replaced. Not an Exception, so nothing takes it for a failure."""


class Worker:
    """Runs jobs one at a time. A new job, or `cancel`, stops the current one at its next checkpoint."""

    def __init__(self, on_progress: Listener) -> None:
        self._on_progress = on_progress
        self._turn = threading.Lock()
        self._changed = threading.Condition()
        self._wanted: threading.Thread | None = None
        self._progress = ("Working", 0.0)

    def submit(self, job: Callable[[], None]) -> None:
        with self._changed:
            self._wanted = threading.Thread(target=self._run, args=(job,), daemon=True)
            self._progress = ("Waiting for the last run to stop", 0.0)
            self._wanted.start()
            threading.Thread(target=self._relay_progress, args=(self._wanted,), daemon=True).start()

    def cancel(self) -> None:
        with self._changed:
            self._wanted = None
            self._changed.notify_all()

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the newest job finished, or was cancelled, in time."""
        with self._changed:
            return self._changed.wait_for(lambda: self._wanted in (None, threading.current_thread()), timeout)

    @contextmanager
    def publishing(self) -> Iterator[None]:
        """For a job to show something: ends the job if it is stale, and holds off newer ones meanwhile."""
        with self._changed:
            self._check()
            yield

    @contextmanager
    def holding(self) -> Iterator[None]:
        """For the caller to change what jobs read or show, without a job publishing in between."""
        with self._changed:
            yield

    def _run(self, job: Callable[[], None]) -> None:
        try:
            with self._turn, suppress(Superseded), listening(self._report, self._check):
                self._report("Working", 0)  # a job that was replaced while it waited ends here
                job()
        finally:
            with self._changed:
                if self._wanted is threading.current_thread():
                    self.cancel()

    def _check(self) -> None:
        if self._wanted is not threading.current_thread():
            raise Superseded

    def _report(self, activity: str, done: float) -> None:
        with self.publishing():
            self._progress = (activity, done)

    def _relay_progress(self, job: threading.Thread) -> None:
        """Pass progress on at a steady pace. Each update is a trip to the browser, so a quick job sends none."""
        with self._changed:
            while not self._changed.wait_for(lambda: self._wanted is not job, PROGRESS_PAUSE):
                self._on_progress(*self._progress)
