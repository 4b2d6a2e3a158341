"""Small pieces of English and Python shared by messages, summaries and figures."""

import datetime
import functools
import keyword
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

IRREGULAR_PLURALS = {
    "person": "people",
    "people": "people",
    "child": "children",
    "staff": "staff",
    "cast": "cast members",
}
_UNDRAWABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def listing(items: Iterable[Any], *, most: int = 5) -> str:
    """The first few items, quoted: ``'a', 'b' and 3 more``."""
    items = list(items)
    shown = ", ".join(f"{item!r:.80}" for item in items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def counted(count: int | np.integer[Any], noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def shorten(text: str, width: int) -> str:
    """The text on one line of at most `width` characters."""
    text = " ".join(_UNDRAWABLE.sub(" ", text).split())
    return text if len(text) <= width else text[: width - 1].rstrip() + "…"


def shorten_middle(name: str, width: int) -> str:
    """As `shorten`, but cut in the middle, as the names of layers often differ only at the end."""
    name = shorten(name, len(name) + 1)
    return name if len(name) <= width else f"{name[: width - 1 - width // 3]}…{name[-(width // 3) :]}"


def value_text(value: Any, digits: int = 10) -> str:
    """A cell as a person would write it: 1999 for 1999.0, and a day without its midnight."""
    if isinstance(value, float | np.floating):
        is_whole = float(value).is_integer() or abs(float(value)) >= 10**digits
        return f"{value:.0f}" if is_whole and abs(float(value)) < 1e15 else f"{value:.{digits}g}"
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.datetime) else str(value)


def as_code(value: Any) -> str:
    """Python source for an argument. A function is given by its name, and a matrix by a placeholder.

    An object can give its own with a ``_repr_code_`` method.
    """
    if isinstance(value, np.generic):
        return repr(value.item())
    if own_code := getattr(value, "_repr_code_", None):
        return own_code()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_code(key)}: {as_code(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_code, value)) + "]"
    if isinstance(value, functools.partial):
        return as_call("functools.partial", [as_code(part) for part in (value.func, *value.args)], value.keywords)
    if getattr(value, "ndim", 0) == 2:
        return "your_matrix"
    if callable(value):
        name = getattr(value, "__name__", "")
        return name if name.isidentifier() and not keyword.iskeyword(name) else "your_function"
    return repr(value)


def as_call(function: str, arguments: list[str], options: Mapping[str, Any]) -> str:
    named = [f"{name}={as_code(value)}" for name, value in options.items()]
    return f"{function}({', '.join(arguments + named)})"


def plural(noun: str) -> str:
    """Of a node type, whose name comes from the user's file and may be a plural already."""
    if noun.lower() in IRREGULAR_PLURALS:
        return IRREGULAR_PLURALS[noun.lower()]
    if not re.fullmatch(r"[A-Za-z ]*[a-z]", noun):
        return f"“{noun}” nodes"
    if re.search(r"(ss|us|x|ch|sh)$", noun):
        return noun + "es"
    return re.sub(r"(?<=[^aeiou])y$", "ie", noun).removesuffix("s") + "s"


def in_a_sentence(parts: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = parts
    return f"{', '.join(first)} and {last}" if first else last


def duration(seconds: float) -> str:
    """Roughly, as in "40 seconds" or "3 minutes"."""
    if seconds < 90:
        return counted(max(round(seconds if seconds < 20 else round(seconds / 5) * 5), 1), "second")
    return counted(round(seconds / 60), "minute") if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def time_left(spent: float, done: float) -> str:
    """The end of a progress report, from the seconds spent and the share of the work that is done."""
    return f", about {duration(spent * (1 - done) / done)} left" if done else ""
