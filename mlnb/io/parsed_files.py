"""Keeping what parsing made of a file, for a caller that reads it again and again with other options."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
Steps = dict[tuple[str, ...], tuple[Any, Any]]  # by file and step: its inputs, and its outcome
_kept: ContextVar[Steps | None] = ContextVar("kept", default=None)


class ParsedFiles:
    """Within ``with parsed.reused():``, reading takes over the text and the cells that earlier readings made.

    A file's bytes are still read and compared, so a change is never missed. For each file name it holds the latest
    bytes, text and cells until it is dropped itself, so make a new one when the user picks another file.
    """

    def __init__(self) -> None:
        self._steps: Steps = {}

    @contextmanager
    def reused(self) -> Iterator[None]:
        token = _kept.set(self._steps)
        try:
            yield
        finally:
            _kept.reset(token)


def parsed_once(step: tuple[str, ...], inputs: Any, parse: Callable[[], T]) -> T:
    """What `parse` gives, which must depend on `inputs` alone, make no notes, and never be changed by the caller."""
    steps = _kept.get()
    if steps is None:
        return parse()
    known = steps.get(step)
    if known is None or known[0] != inputs:
        known = steps[step] = inputs, parse()
    return known[1]
