"""Worker processes, for library calls that hold the interpreter's lock and would freeze the whole kernel.

Stopping such a call means ending its process. Python's own pools do not serve: they run the user's script again in
each worker, import all of mlnb there, and leave a busy worker running when the kernel is killed.
"""

import atexit
import multiprocessing
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from mlnb.core.threads import cores, interruptibly

T = TypeVar("T")
PATIENCE = 0.03  # seconds that a call waits for a busy worker, so that quick calls share one
MAX_KEPT_BYTES = 10_000_000  # a worker that was sent more is not kept, as it would hold on to its memory
# A busy worker cannot notice that the kernel has gone. This small process can, since its input closes then.
_GUARD = "import os, sys; sys.stdin.read(); os.kill(int(sys.argv[1]), 9)"
_LOST = (EOFError, OSError, ValueError, pickle.UnpicklingError)


def in_worker(function: Callable[..., T], *arguments: Any) -> T:
    """Call a function of mlnb in a worker process. Its module should import little, as a new worker loads it.

    Where no process can be started, and in the workers of a sweep, it is called here instead.
    """
    worker = _pool.take() if multiprocessing.parent_process() is None else None
    if worker is None:
        return function(*arguments)
    is_kept = False
    try:
        request = pickle.dumps((function, arguments))
        value, error = worker.answer(request)
        is_kept = len(request) <= MAX_KEPT_BYTES
    finally:
        _pool.release(worker, is_kept)
    if error is not None:
        raise error
    return value


class _Worker:
    def __init__(self) -> None:
        self._process = _start("-P", str(Path(__file__).with_name("worker_main.py")), stdout=subprocess.PIPE)
        self._guard: Any = None

    def prepare(self) -> None:
        self._guard = _start("-I", "-S", "-c", _GUARD, str(self._process.pid), stdout=subprocess.DEVNULL)
        # The working folder comes last, so that a user's infomap.py does not hide the package.
        folders = sorted(map(os.path.abspath, sys.path), key=lambda folder: folder == os.getcwd())
        self.answer(pickle.dumps(folders))

    def answer(self, request: bytes) -> tuple[Any, BaseException | None]:
        try:
            return interruptibly(partial(self._exchange, request))
        except _LOST:
            cause = "most likely because the machine ran out of memory"
            raise ChildProcessError(f"The process that did the work ended without an answer, {cause}.") from None

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        for process in filter(None, [self._guard, self._process]):
            process.kill()
            process.wait()
            for pipe in filter(None, [process.stdin, process.stdout]):
                with suppress(OSError):
                    pipe.close()

    def disown(self) -> None:
        """In a forked copy of the kernel, whose end of the pipe would keep the guard waiting."""
        if self._guard is not None:
            self._guard.stdin.close()

    def _exchange(self, request: bytes) -> Any:
        self._process.stdin.write(request)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)


class _Pool:
    def __init__(self) -> None:
        self.workers: set[_Worker] = set()
        self._idle: queue.LifoQueue[_Worker] = queue.LifoQueue()
        self._turn = threading.Lock()
        # Inside another program, such as QGIS, the executable is that program.
        self._can_start = Path(sys.executable or "").name.lower().startswith("python")

    def take(self) -> _Worker | None:
        with self._turn:
            with suppress(queue.Empty):
                while not (worker := self._idle.get(timeout=PATIENCE if self.workers else 0)).is_alive():
                    self.release(worker, is_kept=False)
                return worker
            with suppress(OSError):
                return self._new_worker() if self._can_start else None
            self._can_start = bool(self.workers)
            return None

    def release(self, worker: _Worker, is_kept: bool) -> None:
        if is_kept and self._idle.qsize() < cores():
            self._idle.put(worker)
        else:
            self.workers.discard(worker)
            worker.stop()

    def _new_worker(self) -> _Worker:
        self.workers.add(worker := _Worker())
        try:
            worker.prepare()
        except BaseException:
            self.release(worker, is_kept=False)
            raise
        return worker


def _start(*arguments: str, stdout: int) -> Any:
    """In a session of its own, as Jupyter sends an interrupt to the kernel's whole group, whichever cell it is for."""
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _stop_all() -> None:
    for worker in list(_pool.workers):
        worker.stop()


def _after_fork() -> None:
    global _pool
    for worker in _pool.workers:
        worker.disown()
    _inherited.append(_pool)  # if they were collected, their pipes would be flushed
    _pool = _Pool()


_pool, _inherited = _Pool(), list[_Pool]()
atexit.register(_stop_all)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
