"""The error and the warning for bad input, and the checks that raise them."""

import difflib
import inspect
import math
import numbers
import warnings
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mlnb.core.wording import as_code, listing

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@dataclass(frozen=True)
class Reading:
    """One way to read a table: what it would hold, and the arguments of `read` that ask for that."""

    description: str
    arguments: Mapping[str, Any]

    @property
    def code(self) -> str:
        return ", ".join(f"{name}={as_code(value)}" for name, value in self.arguments.items())


class InputError(ValueError):
    """Input that mlnb cannot use. The message names the cause and the cure.

    Attributes
    ----------
    readings : tuple
        If `read` refused a table that can be read in several ways, those ways, the likeliest first. Each has a
        ``description`` and ``arguments``: ``mlnb.read(path, **error.readings[0].arguments)``.
    """

    readings: tuple[Reading, ...] = ()


def ambiguous(fault: str, readings: Iterable[Reading]) -> InputError:
    """The error that lists the readings as arguments to copy, and carries them as data."""
    readings = tuple(readings)
    lines = [f"  {reading.code}  # {reading.description}" for reading in readings]
    error = InputError("\n".join([f"{fault} Pass one of these:", *lines]))
    error.readings = readings
    return error


class InputWarning(UserWarning):
    """Input that mlnb used, but had to interpret or trim. The message says how."""


def warn(message: str) -> None:
    """Issue an `InputWarning` that points at the caller's line, however deep in mlnb it arises."""
    if (collected := _collected.get()) is not None:
        return collected.append(message)
    package = Path(__file__).parents[1]
    frame, level = inspect.currentframe(), 1
    while frame is not None and Path(frame.f_code.co_filename).is_relative_to(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather this thread's `InputWarning` messages instead of issuing them, for a panel to show."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def error_text(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def unknown(kind: str, name: object, known: Iterable[Any]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one that is."""
    known = list(known)
    choices = f" Choose from {listing(known, most=15)}." if known else " There is none yet."
    return InputError(f"Unknown {kind} {name!r}.{did_you_mean(name, known)}{choices}")


def did_you_mean(name: object, known: Iterable[Any]) -> str:
    by_spelling = {str(option).casefold(): option for option in known}
    nearest = difflib.get_close_matches(str(name).casefold(), by_spelling, n=1)
    return f" Did you mean {by_spelling[nearest[0]]!r}?" if nearest else ""


def check_choice(kind: str, name: object, known: Collection[Any]) -> None:
    if not isinstance(name, Hashable) or name not in known:
        raise unknown(kind, name, known)


def check_int(name: str, value: Any, *, minimum: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def check_number(name: str, value: Any, minimum: float, maximum: float = math.inf) -> float:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
    if not is_number or not minimum <= float(value) <= maximum:
        span = f" of at least {minimum:g}" if minimum > -math.inf else ""
        span = f" from {minimum:g} to {maximum:g}" if maximum < math.inf else span
        raise InputError(f"{name} must be a number{span}, not {value!r:.60}.")
    return float(value)


def check_name(kind: str, name: object) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"The name of a {kind} must be a text that is not empty; got {name!r:.60}.")
    return str(name)
