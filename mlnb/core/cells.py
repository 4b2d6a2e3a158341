"""Splitting table cells that list several things, such as a film's cast."""

import ast
import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, warn

LIST_TYPES = (list, tuple, set, frozenset, range, np.ndarray, pd.Index)
NAME_SUFFIX = re.compile(r"[JS]n?r\.?|II|III|IV")


def split_text(text: str, sep: str | None) -> list[str]:
    """The trimmed items of a text. With commas, "Robert Downey, Jr." stays one item."""
    on_commas = sep is not None and sep.strip() == ","
    items: list[str] = []
    for part in [text] if sep is None else text.split(sep):
        item = part.strip()
        if on_commas and items and " " in items[-1] and NAME_SUFFIX.fullmatch(item):
            items[-1] += f", {item}"
        elif item:
            items.append(item)
    return items


def split_column(column: pd.Series, sep: str | None) -> list[list[Any]]:
    """The items of each cell. `sep` is a separator, None for one item a cell, or "auto"."""
    if sep is not None and (not isinstance(sep, str) or not sep):
        raise InputError(f"sep for column {column.name!r} must be a text such as '|', or None; got {sep!r}.")
    cells = column.tolist()
    if sep is not None:
        cells = [_written_list(cell) if isinstance(cell, str) else cell for cell in cells]
    if sep == "auto":
        sep = _guess_separator([cell for cell in cells if isinstance(cell, str)], column.name)
    return [split_text(cell, sep) if isinstance(cell, str) else cell_items(cell) for cell in cells]


def cell_items(cell: Any) -> list[Any]:
    """The items of a cell that is not to be split: those of a list, else its one value, if it has any."""
    items: list[Any] = []
    for item in cell if isinstance(cell, LIST_TYPES) else [cell]:
        if isinstance(item, str):
            items += split_text(item, None)
        elif isinstance(item, float) and item.is_integer():
            items.append(int(item))  # one gap makes pandas read a column of years as floats
        elif pd.isna(item) is not True:
            items.append(item)
    return items


def _written_list(text: str) -> Any:
    """The list in a cell such as "['a', 'b']", which is how pandas and JSON write one."""
    if text.lstrip().startswith("["):
        try:
            value = ast.literal_eval(text.strip())
        except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            return text
        if isinstance(value, list):
            return value
    return text


def _guess_separator(texts: list[str], column: Hashable) -> str | None:
    cells_with = {sep: sum(sep in text for text in texts) for sep in ("|", ";", "\n", ",")}
    found = [sep for sep, cells in cells_with.items() if cells]
    if not found:
        return None
    # Commas also stand inside names, so a rarer mark wins unless it is a stray among many commas.
    sep = next(sep for sep in found if cells_with[sep] * 10 >= max(cells_with.values()))
    if sep == "," or cells_with[sep] < max(cells_with.values()):
        example = next(text for text in texts if sep in text)
        cure = f"Pass sep={sep!r} to confirm, or sep={{{column!r}: None}} to keep its cells whole."
        warn(f"Column {column!r} is split at {sep!r}, as in {example!r:.60}. {cure}")
    return sep
