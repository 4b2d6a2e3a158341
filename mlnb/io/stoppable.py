"""Reading and writing on another thread, so that Cancel and an interrupt need not wait for a parser or a disk."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, TypeVar

from mlnb.core.atomic import atomic_write
from mlnb.core.errors import collected_warnings, warn
from mlnb.core.threads import interruptibly

T = TypeVar("T")


def stoppably(work: Callable[[], T]) -> T:
    """As `interruptibly`. Warnings are issued afterwards and from here, so that they point at the user's line."""
    with collected_warnings() as messages:
        outcome = interruptibly(work)
    for message in messages:
        warn(message)
    return outcome


def write_whole(write: Callable[..., None], *paths: Any) -> None:
    """`write` gets an open file for each path. If it fails or is stopped, any earlier files are untouched."""

    def work() -> None:
        write(*files)
        for file in files:
            file.flush()
            os.fsync(file.fileno())

    with ExitStack() as stack:
        files = [stack.enter_context(atomic_write(path)) for path in paths]
        stoppably(work)
