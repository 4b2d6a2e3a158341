"""Splitting table cells that list several things, such as a film's cast."""

import ast
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, warn

LIST_TYPES = (list, tuple, set, frozenset, range, np.ndarray, pd.Index)
NAME_SUFFIX = re.compile(r"[JS]n?r\.?|II|III|IV")
INITIALS = re.compile(r"(?:[^\W\d_]\.[ -]?){0,3}[^\W\d_]\.|[^\W\d_](?:[. -]{1,2}[^\W\d_]){1,3}\.?")
BARE_INITIALS = re.compile(r"[A-Z]{1,3}")
LAST_AUTHOR = re.compile(r"(?<=\w\.),? (?:and|&) ")


def split_text(text: str, sep: str | None, *, initials: bool = False) -> list[str]:
    """The trimmed items of a text. With commas, "Robert Downey, Jr." is one item, and with `initials` "Roy, A.B."."""
    if sep is None or sep.strip() != ",":
        return list(filter(None, map(str.strip, [text] if sep is None else text.split(sep))))
    items: list[str] = []
    for part in (LAST_AUTHOR.sub(", ", text) if initials else text).split(sep):
        item, last = part.strip(), items[-1] if items else ""
        is_suffix = " " in last and NAME_SUFFIX.fullmatch(item)
        if is_suffix or (initials and last and "," not in last and _is_initials(item)):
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
        cells = [written_list(cell) if isinstance(cell, str) else cell for cell in cells]
    texts = [cell for cell in cells if isinstance(cell, str)]
    initials = has_initials(texts)
    if sep == "auto":
        sep, is_sure = likely_separator(texts, initials=initials)
        if sep is not None and not is_sure:
            example = next(text for text in texts if sep in text)
            cure = f"Pass sep={sep!r} to confirm, or sep={{{column.name!r}: None}} to keep its cells whole."
            warn(f"Column {column.name!r} is split at {sep!r}, as in {example!r:.60}. {cure}")
    return [split_text(cell, sep, initials=initials) if isinstance(cell, str) else cell_items(cell) for cell in cells]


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


def written_list(text: str) -> Any:
    """The list in a cell such as "['a', 'b']", which is how pandas and JSON write one. A dict gives its name."""
    if text.lstrip().startswith("["):
        try:
            value = ast.literal_eval(text.strip())
        except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            return text
        if isinstance(value, list):
            return [item.get("name", item) if isinstance(item, dict) else item for item in value]
    return text


def has_initials(texts: list[str]) -> bool:
    """Whether commas part surnames from initials. A whole column decides, as one cell may be "France, U.S."."""
    cells = [re.split("[,;|]", LAST_AUTHOR.sub(", ", text)) for text in texts[:500] if "," in text]
    followers = [part.strip() for parts in cells for part in parts[1:]]
    found = list(filter(_is_initials, followers))
    # Without full stops, a few that recur are rather words, as in "Python, R" or "Drama, TV".
    are_varied = any("." in part for part in found) or len(set(found)) > 2
    return are_varied and len(found) > 0.4 * sum(map(len, cells))


def likely_separator(texts: list[str], *, initials: bool) -> tuple[str | None, bool]:
    """The mark between the items of these cells, if they have several, and whether that is sure."""
    cells_with = {sep: sum(sep in text for text in texts) for sep in ("|", ";", "\n", ",")}
    if initials and any(cells_with[sep] for sep in "|;\n"):
        cells_with[","] = sum(any(part.count(",") > 2 for part in re.split("[|;\n]", text)) for text in texts)
    found = [sep for sep, cells in cells_with.items() if cells]
    if not found:
        return None, True
    # Commas also stand inside names, so a rarer mark wins unless it is a stray among many commas.
    sep = next(sep for sep in found if cells_with[sep] * 10 >= max(cells_with.values()))
    return sep, (sep != "," or initials) and cells_with[sep] == max(cells_with.values())


def _is_initials(part: str) -> bool:
    return bool(BARE_INITIALS.fullmatch(part) or (INITIALS.fullmatch(part) and part[0].isupper()))


def one_or_several(given: Any) -> list[Any]:
    """For an argument that takes a name or a list of them. A text is one name."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
