"""Timing, peak memory and reporting."""

import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path
from typing import Any

from mlnb.core.progress import listening


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    started = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - started


def longest_wait(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    """The function's value, and the longest that Cancel would have waited, in seconds of processor time."""
    times = [time.process_time()]

    def note(*_: Any) -> None:
        times.append(time.process_time())

    with listening(note, note):
        value = function(*arguments, **options)
    note()
    return value, max(later - earlier for earlier, later in pairwise(times))


def isolated(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The function's value in a fresh process, and that process's peak memory in MB (NaN except on Linux)."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *arguments).result()


def use_workers() -> None:
    """Inside `isolated`, let the libraries run in worker processes as in a kernel. Their memory is not counted."""
    multiprocessing.process._parent_process = None


def show(what: str, figure: str, target: str = "") -> None:
    print(f"{what:<68} {figure:<28} {target and 'target: ' + target}".rstrip(), flush=True)


def _with_peak(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    value, status = function(*arguments), Path("/proc/self/status")
    # Not getrusage, whose peak is inherited from the parent process.
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return value, int(peak[1]) / 1024 if peak else float("nan")
