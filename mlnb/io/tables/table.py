"""A table of text cells, and finding where its header is."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, dropwhile
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, unknown
from mlnb.core.wording import counted
from mlnb.io.draft import Draft, Options, Place
from mlnb.io.tables import names
from mlnb.io.tables.values import NOT_AVAILABLE, is_number

HEAD_ROWS, MAX_TITLE_ROWS, SAMPLE_ROWS = 300, 30, 5000
COMMENT = re.compile(r"[#%]+(\s|$)|%%|//")
MAX_FOOTER_ROWS = 4
FOOTER = re.compile(r"(?i)(data )?(sources?|notes?|total|quelle|fuente|exported|updated) ?:(\s|$)")
TAKEN_AS_DATA = "is taken as data. If it is a header, pass header=True."


@dataclass(frozen=True, eq=False)
class Table:
    name: str  # for messages
    stem: str  # the name of its file or sheet, which may name a layer
    cells: pd.DataFrame  # untrimmed text, indexed by row number
    place: Place
    has_header: bool = True
    delimiter: str | None = None
    doubt: str = ""  # about the header

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    @cached_property
    def sample(self) -> dict[str, list[str]]:
        """The trimmed cells of the first rows."""
        return {name: list(map(str.strip, cells)) for name, cells in self.cells.head(SAMPLE_ROWS).items()}

    def column(self, wanted: Any, role: str) -> str:
        """The column that the user names, in any case and padding, or numbers from 0."""
        if isinstance(wanted, int) and 0 <= wanted < len(self.columns):
            return self.columns[wanted]
        found = wanted if isinstance(wanted, str) and wanted in self.columns else self.find(names.key(wanted))
        if found is None:
            raise InputError(f"{self.name}: {unknown(f'{role} column', wanted, self.columns)}")
        return found

    def find(self, *keys: str) -> str | None:
        by_key = {names.key(name): name for name in reversed(self.columns)}
        return next((by_key[key] for key in keys if key in by_key), None)

    def is_numeric(self, column: str) -> bool:
        return _is_numeric(self.sample[column])

    def overlap(self, first: str, second: str) -> float:
        """The share of the poorer column's distinct values that the other has too."""
        a, b = (set(self.sample[column]) - {""} for column in (first, second))
        if not a & b and len(self.cells) > SAMPLE_ROWS:
            a, b = ({cell.strip() for cell in self.cells[column].unique()} - {""} for column in (first, second))
        return len(a & b) / max(min(len(a), len(b)), 1)


def table_from_grid(
    grid: pd.DataFrame, name: str, stem: str, place: Place, draft: Draft, delimiter: str | None = None
) -> Table:
    """A table from all the rows of a file or sheet: without blank rows, comments and titles, and with its header."""
    grid = _without_blanks(grid)
    if grid.empty:
        return Table(name, stem, pd.DataFrame(), place, has_header=False)
    head = [[cell.strip() for cell in row] for row in grid.head(HEAD_ROWS).to_numpy().tolist()]
    start, is_named = _first_row(head, grid.index, draft)
    first, rest = head[start], head[start + 1 :]
    has_header, is_sure = draft.options.header, True
    if has_header is None:
        has_header, is_sure = (True, True) if is_named else _is_header(first, rest)
    shown = ", ".join(filter(None, first))
    doubt = "" if is_sure else f"{place(grid.index[start])}: {shown!r:.60} {TAKEN_AS_DATA}"
    if start:
        draft.say(f"{name}: {counted(start, 'line')} of title or comment skipped.")

    cells = grid.iloc[start + has_header :]
    if has_header and delimiter in (" ", "\t") and rest and not first[-1] and all(row[-1] for row in rest):
        first = ["", *first[:-1]]  # R's write.table gives its row names no heading
    if has_header and delimiter is not None:
        _check_width(cells, int(np.flatnonzero(first)[-1]) + 1, place, delimiter)
    cells, titles = _used_columns(cells, first if has_header else None)
    cells = _without_footer(_without_comments(cells, titles if has_header else None, name, draft), place, draft)
    if (given := draft.options.columns) is not None:
        if len(given) != len(titles):
            raise InputError(f"{name} has {counted(len(titles), 'column')}, but columns= names {len(given)}.")
        titles, has_header = [str(title or "") for title in given], True
    return Table(name, stem, cells.set_axis(distinct_titles(titles), axis=1), place, has_header, delimiter, doubt)


def distinct_titles(titles: Sequence[str]) -> list[str]:
    seen, distinct = Counter[str](), []
    for number, title in enumerate(titles, start=1):
        title = " ".join(title.split()) or f"column {number}"
        seen[title] += 1
        distinct.append(title if seen[title] == 1 else f"{title} ({seen[title]})")
    return distinct


def _without_blanks(grid: pd.DataFrame) -> pd.DataFrame:
    # Only few rows get past the first column, whose leading spaces are gone already.
    blank = np.flatnonzero(grid.iloc[:, 0] == "") if grid.shape[1] else np.arange(len(grid))
    blank = blank[np.array([not "".join(row).strip() for row in grid.iloc[blank].to_numpy().tolist()], dtype=bool)]
    return grid.drop(grid.index[blank]) if len(blank) else grid


def _used_columns(cells: pd.DataFrame, header: list[str] | None) -> tuple[pd.DataFrame, list[str]]:
    """The columns that have a title or some content, and their titles."""
    titles = header or [""] * cells.shape[1]
    is_used = [bool(title) or _has_content(cells.iloc[:, at]) for at, title in enumerate(titles)]
    return cells if all(is_used) else cells.loc[:, is_used], list(compress(titles, is_used))


def _first_row(head: list[list[str]], numbers: pd.Index, draft: Draft) -> tuple[int, bool]:
    """Where the table starts, and whether that row is a header by its words."""
    filled = [sum(map(bool, row)) for row in head]
    is_comment = [bool(COMMENT.match(row[0])) for row in head]
    data = [count for count, skipped in zip(filled, is_comment, strict=True) if not skipped] or [0]
    width = max(Counter(data).items(), key=lambda item: (item[1], item[0]))[0]
    for at, row in enumerate(head[:MAX_TITLE_ROWS] if draft.options.header is not False else []):
        if not is_comment[at] and _names_the_ends(row, width, draft.options):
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


def _is_header(first: list[str], rest: list[list[str]]) -> tuple[bool, bool]:
    """Whether the first row is a header, and whether that is sure."""
    words = [cell for cell in first if cell]
    columns = [[row[at] for row in rest] for at in range(len(first))]
    if len(rest) > 1 and [row[0] for row in rest] == first[1 : len(rest) + 1] and not is_number(first[0]):
        return True, True  # a matrix
    if all(map(is_number, words)):
        return _is_numbering(first, columns)
    are_usual = sum(map(names.is_known, words)) >= max(len(words) - 1, 2)
    if set(words) & {cell for row in rest if row != first for cell in row}:
        return are_usual, True
    over_numbers = [cell for cell, column in zip(first, columns, strict=True) if _is_numeric(column)]
    if any(not is_number(cell) and cell.lower() not in NOT_AVAILABLE for cell in over_numbers):
        return True, True
    if any(map(is_number, words)):
        return are_usual, True
    is_header = _sound_like_titles(words, columns[0])
    return is_header, is_header


def _is_numbering(first: list[str], columns: list[list[str]]) -> tuple[bool, bool]:
    """As `_is_header`, for a row of numbers: pandas numbers the columns of a table that has no names for them."""
    numbers = [cell for cell in first if cell]
    if numbers != list(map(str, range(len(numbers)))) or not columns[0]:
        return False, True
    is_header = not first[0] or not _is_numeric(columns[0])
    return is_header, is_header or bool({"0", "1"} & {*columns[0], *columns[1 % len(first)]})


def _sound_like_titles(words: list[str], below: list[str]) -> bool:
    stem = names.key(words[0])[:-1]
    twins = len(words) > 1 and names.are_twins(*words[:2]) and not any(names.key(x).startswith(stem) for x in below)
    return twins or any(map(names.is_known, words)) or names.named_ends(words) is not None or len(words) > 5


def _is_numeric(cells: Sequence[str]) -> bool:
    present = [cell for cell in cells if cell.lower() not in NOT_AVAILABLE]
    # A stray word among numbers is a fault to report, and must not change what the column means.
    return sum(map(is_number, present)) > 0.75 * len(present)


def _has_content(column: pd.Series) -> bool:
    return any(cell.strip() for cell in column.head(HEAD_ROWS)) or any(cell.strip() for cell in column.unique())


def _check_width(cells: pd.DataFrame, width: int, place: Place, delimiter: str) -> None:
    for at in range(width, cells.shape[1]):
        for row, cell in cells.iloc[:, at][cells.iloc[:, at] != ""].items():
            if cell.strip() and not COMMENT.match(cells.at[row, 0]) and not COMMENT.match(cell):
                raise InputError(
                    f"{place(row)}: there are more cells than the header's {width}, up to {cell!r:.40}. "
                    f"Put quotes round a cell that holds a {delimiter!r}, or give the column a name."
                )


def _without_footer(cells: pd.DataFrame, place: Place, draft: Draft) -> pd.DataFrame:
    """Without the last rows from one such as "Source:, our survey" on, unless they could hold this table's ids."""
    last = [cell.strip() for cell in cells.iloc[1:].iloc[-MAX_FOOTER_ROWS:, 0]] if cells.shape[1] > 1 else []
    footer = list(dropwhile(lambda cell: not FOOTER.match(cell), last))
    if not footer:
        return cells
    body = cells.iloc[: -len(footer)]
    ids = {cell.strip() for at in (0, 1) for cell in body.iloc[:, at].unique()}
    if ids & set(footer) - {""} or any(FOOTER.match(cell) or cell.endswith(":") for cell in ids):
        return cells
    where = place(cells.index[len(body)])
    draft.doubt(f"{where}: from {footer[0]!r:.40} on, taken as a footer and left out. If it is data, put it first.")
    return body


def _without_comments(cells: pd.DataFrame, header: list[str] | None, name: str, draft: Draft) -> pd.DataFrame:
    """Without rows that are only a comment, and the header's repeats where files were joined."""
    if cells.shape[1] < 2:
        return cells
    first, second = cells.iloc[:, 0], cells.iloc[:, 1]
    rows = cells[np.asarray(second == "") | np.asarray(first == header[0] if header else False)]
    texts = zip(rows.index, rows.to_numpy().tolist(), strict=True)
    dropped = [number for number, row in texts if [cell.strip() for cell in row] == header or _is_only_comment(row)]
    if dropped:
        draft.say(f"{name}: {counted(len(dropped), 'further line')} of comment or repeated header skipped.")
    return cells.drop(dropped) if dropped else cells


def _is_only_comment(row: list[str]) -> bool:
    return row[0][:1] in ("#", "%") and not "".join(row[1:]).strip()
