"""Where a table starts, and whether its first row is a header."""

import re
from collections import Counter
from itertools import pairwise

import pandas as pd

from mlnb.io.draft import Options
from mlnb.io.tables import names
from mlnb.io.tables.profiles import Profile
from mlnb.io.tables.values import NOT_AVAILABLE, is_number

COMMENT = re.compile(r"[#%]+(\s|$)|%%|//")
MAX_TITLE_ROWS, MIN_ROWS_TO_COMPARE = 30, 8


def first_row(head: list[list[str]], numbers: pd.Index, options: Options) -> tuple[int, bool]:
    """Where the table starts, and whether that row is a header by its words."""
    filled = [sum(map(bool, row)) for row in head]
    is_comment = [bool(COMMENT.match(row[0])) for row in head]
    data = [count for count, skipped in zip(filled, is_comment, strict=True) if not skipped] or [0]
    width = max(Counter(data).items(), key=lambda item: (item[1], item[0]))[0]
    for at, row in enumerate(head[:MAX_TITLE_ROWS] if options.header is not False else []):
        if not is_comment[at] and _names_the_ends(row, width, options):
            return at, True
    for at in range(min(len(head), MAX_TITLE_ROWS)):
        stands_apart = at + 1 < len(head) and numbers[at + 1] > numbers[at] + 1
        is_title = filled[at] < width and (filled[at] == 1 or stands_apart or _is_titled(head[at + 1 : at + 4], width))
        if not is_comment[at] and not is_title:
            return at, False
    return next((at for at, skipped in enumerate(is_comment) if not skipped), 0), False


def _names_the_ends(row: list[str], width: int, options: Options) -> bool:
    """Whether it has two usual names of ends, or all the columns that the user named."""
    named = (options.source, options.target, options.id, *(options.links or ()))
    given, keys = {names.key(x) for x in named if isinstance(x, str)}, set(map(names.key, row))
    has_given = bool(given) and given <= keys and sum(map(bool, row)) >= min(width, 2)
    return has_given or any(set(pair) <= keys for pair in names.ENDS)


def _is_titled(rows: list[list[str]], width: int) -> bool:
    return any(sum(map(names.is_known, row)) >= 2 and sum(map(bool, row)) >= width for row in rows)


def is_header(first: list[str], rest: list[list[str]]) -> tuple[bool, bool]:
    """Whether the first row is a header, and whether that is sure."""
    words = [cell for cell in first if cell]
    if _heads_matrix(first, rest):
        return True, True
    columns = [Profile([row[at] for row in rest]) for at in range(len(first))]
    if all(is_number(cell) or cell.lower() in NOT_AVAILABLE for cell in words):
        return _is_numbering(first, columns)
    are_usual = sum(map(names.is_known, words)) >= max(len(words) - 1, 2)
    if set(words) & {cell for row in rest if row != first for cell in row}:
        return are_usual or names.key(first[0]) == "id", True
    if any(_is_title_of(cell, column) for cell, column in zip(first, columns, strict=True)):
        return True, True
    if any(map(is_number, words)):
        return are_usual, True
    if _sound_like_titles(words, columns[0].cells):
        return True, True
    return _stands_out(first, columns), False


def _heads_matrix(first: list[str], rest: list[list[str]]) -> bool:
    """Whether it labels the columns of a block of numbers or ticks, whose rows have labels too."""
    labels = [names.key(row[0]) for row in rest]
    if len(rest) < 2 or len(first) < 3 or is_number(first[0]) or len(set(labels)) < len(labels):
        return False
    if not Profile([cell for row in rest[:20] for cell in row[1:200]]).holds_values:
        return False
    titles = set(map(names.key, first[1:] if first[-1] else first[:-1])) - {""}
    # A bare symmetric matrix with a gap on its diagonal repeats its first column too.
    top = Profile(list(filter(None, first[1:])))
    if top.is_numeric and (
        top.kind == "decimal" or not top.is_unique or (first[0] == rest[0][1] and not top.is_rising)
    ):
        return False
    has_corner = not first[0] or (names.is_known(first[0]) and names.key(first[0]) not in labels)
    return 2 * len(titles.intersection(labels)) > max(min(len(titles), len(labels)), 2) or (
        has_corner and all(first[1:])
    )


def _is_title_of(cell: str, column: Profile) -> bool:
    """Whether it is a word above numbers, dates, or yes and no."""
    own = Profile([cell])
    is_typed = column.is_numeric or column.kind == "date" or (column.kind == "flag" and len(column.values) > 1)
    return is_typed and own.kind in ("word", "text") and not own.is_numeric


def _stands_out(first: list[str], columns: list[Profile]) -> bool:
    """Whether every cell is written unlike all those below it, as gene and partner are above TP53 and MDM2."""
    pairs = [(cell, column) for cell, column in zip(first, columns, strict=True) if cell]
    are_apart = all(len(x.values) > 1 and names.form(cell) not in set(map(names.form, x.values)) for cell, x in pairs)
    return len(columns[0].cells) >= MIN_ROWS_TO_COMPARE and are_apart


def _is_numbering(first: list[str], columns: list[Profile]) -> tuple[bool, bool]:
    """As `is_header`, for a row of numbers: pandas numbers the columns of a table that has no names for them."""
    numbers = [cell for cell in first if cell]
    if numbers != list(map(str, range(len(numbers)))) or not columns[0].cells:
        return False, True
    is_titles = not first[0] or not columns[0].is_numeric
    return is_titles, is_titles or bool({"0", "1"} & (columns[0].values | columns[1 % len(first)].values))


def _sound_like_titles(words: list[str], below: list[str]) -> bool:
    stems = [names.key(a)[:-1] for a, b in pairwise(words) if names.are_paired(a, b)]
    are_paired = any(stem and not any(names.key(cell).startswith(stem) for cell in below) for stem in stems)
    are_described = len(words) > 1 and all(any(map(names.is_known, names.words(cell))) for cell in words)
    are_described &= not any(set(names.words(words[0])) & set(names.words(cell)) for cell in below)
    return (
        are_paired
        or are_described
        or any(map(names.is_known, words))
        or names.named_ends(words) is not None
        or len(words) > 5
    )
