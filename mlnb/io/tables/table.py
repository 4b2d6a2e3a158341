"""A table of text cells, cut out of the rows of a file or sheet."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, dropwhile
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, unknown
from mlnb.core.wording import counted
from mlnb.io.draft import Draft, Place
from mlnb.io.tables import names
from mlnb.io.tables.header import COMMENT, first_row, is_header
from mlnb.io.tables.profiles import Profile, Profiles

HEAD_ROWS, SAMPLE_ROWS, SAMPLE_RUN = 300, 5000, 250
MAX_FOOTER_ROWS = 4
FOOTER = re.compile(r"(?i)(data )?(sources?|notes?|total|quelle|fuente|exported|updated) ?:(\s|$)")
GUESSED_HEADER = {
    False: "is taken as data. If it is a header, pass header=True.",
    True: "is taken as the header. If it is data, pass header=False.",
}


@dataclass(frozen=True)
class Statement:
    """What a format itself says about a table of ties."""

    format: str
    columns: Sequence[str]  # the role of each column
    node_types: tuple[str, str] | None = None  # if the two ends are numbered apart
    sizes: tuple[int, int] | None = None  # how many nodes each end has, numbered from 1
    has_lone_nodes: bool = False  # whether a row without a target stands for a node
    is_symmetric: bool = False  # whether a row stands for both directions


@dataclass(frozen=True, eq=False)
class Table:
    name: str  # for messages
    stem: str  # the name of its file or sheet, which may name a layer
    cells: pd.DataFrame  # untrimmed text, indexed by row number
    place: Place
    has_header: bool = True
    delimiter: str | None = None
    doubt: str = ""  # about the header
    stated: Statement | None = None
    is_undirected: bool = False  # whether its file says so

    @cached_property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    @cached_property
    def profiles(self) -> Mapping[str, Profile]:
        """Of a long table they take runs of rows from all over it, as it may be sorted."""
        if len(self.cells) <= SAMPLE_ROWS:
            return Profiles(self.cells)
        starts = np.linspace(0, len(self.cells) - SAMPLE_RUN, SAMPLE_ROWS // SAMPLE_RUN).astype(int)
        return Profiles(self.cells.iloc[(starts[:, None] + np.arange(SAMPLE_RUN)).ravel()])

    @cached_property
    def sample(self) -> dict[str, list[str]]:
        """The trimmed cells that the profiles rest on."""
        return {name: profile.cells for name, profile in self.profiles.items()}

    def column(self, wanted: Any, role: str) -> str:
        """The column that the user names, in any case and padding, or numbers from 0."""
        if isinstance(wanted, int) and 0 <= wanted < len(self.columns):
            return self.columns[wanted]
        found = wanted if isinstance(wanted, str) and wanted in self.columns else self.find(names.key(wanted))
        if found is None:
            raise InputError(f"{self.name}: {unknown(f'{role} column', wanted, self.columns)}")
        return found

    def series(self, wanted: Any, role: str) -> tuple[str, list[str]]:
        """As `column`, but friend also stands for friend1, friend2 and so on. Returns the name as spelled here too."""
        for stem, members in names.series(self.columns).items() if isinstance(wanted, str) else ():
            # A title that is repeated gets a number from its second use on.
            is_own = self.find(names.key(stem)) is not None and not any(x.endswith((")", ".1")) for x in members)
            if names.key(stem) == names.key(wanted) and not is_own:
                return stem, members
        column = self.column(wanted, role)
        return column, [column]

    def find(self, *keys: str) -> str | None:
        return next((self._by_key[key] for key in keys if key in self._by_key), None)

    def distinct(self, column: str) -> set[str]:
        """Its trimmed values in all rows."""
        if len(self.cells) <= SAMPLE_ROWS:
            return self.profiles[column].values
        if column not in self._distinct:
            self._distinct[column] = {cell.strip() for cell in self.cells[column].unique().tolist()} - {""}
        return self._distinct[column]

    def overlap(self, first: str, second: str) -> float:
        """The share of the poorer column's distinct values that the other has too."""
        a, b = self.profiles[first].values, self.profiles[second].values
        if a.isdisjoint(b):
            a, b = self.distinct(first), self.distinct(second)
        return len(a & b) / max(min(len(a), len(b)), 1)

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {names.key(name): name for name in reversed(self.columns)}

    @cached_property
    def _distinct(self) -> dict[str, set[str]]:
        return {}


def table_from_grid(
    grid: pd.DataFrame, name: str, stem: str, place: Place, draft: Draft, delimiter: str | None = None
) -> Table:
    """A table from all the rows of a file or sheet: without blank rows, comments and titles, and with its header."""
    grid = _without_blanks(grid)
    if grid.empty:
        return Table(name, stem, pd.DataFrame(), place, has_header=False)
    head = [[cell.strip() for cell in row] for row in grid.head(HEAD_ROWS).to_numpy(dtype=object).tolist()]
    start, is_named = first_row(head, grid.index, draft.options)
    first, rest = head[start], head[start + 1 :]
    has_header, is_sure = draft.options.header, True
    if has_header is None:
        has_header, is_sure = (True, True) if is_named else is_header(first, rest)
    shown = ", ".join(filter(None, first))
    doubt = "" if is_sure else f"{place(grid.index[start])}: {shown!r:.60} {GUESSED_HEADER[has_header]}"
    if start:
        draft.say(f"{name}: {counted(start, 'line')} of title or comment skipped.")

    cells = grid.iloc[start + has_header :]
    if has_header and _lacks_first_title(first, rest, delimiter):
        first = ["", *first[:-1]]
    if has_header and delimiter is not None:
        _check_width(cells, int(np.flatnonzero(first)[-1]) + 1, place, delimiter)
    cells, titles = _used_columns(cells, first if has_header else None)
    cells = _without_footer(_without_comments(cells, titles if has_header else None, name, draft), place, draft)
    if (given := draft.options.columns) is not None:
        if len(given) != len(titles):
            raise InputError(f"{name} has {counted(len(titles), 'column')}, but columns= names {len(given)}.")
        titles, has_header = [str(title or "") for title in given], True
    return Table(name, stem, cells.set_axis(distinct_titles(titles), axis=1), place, has_header, delimiter, doubt)


def stated_table(
    grid: pd.DataFrame, name: str, stem: str, place: Place, draft: Draft, delimiter: str, stated: Statement
) -> Table:
    """As `table_from_grid`, for a format without a header."""
    quiet = replace(draft, options=replace(draft.options, header=bool(draft.options.header)))
    return replace(table_from_grid(grid, name, stem, place, quiet, delimiter), stated=stated)


def distinct_titles(titles: Sequence[str]) -> list[str]:
    seen, distinct = Counter[str](), []
    for number, title in enumerate(titles, start=1):
        title = " ".join(title.split()) or f"column {number}"
        seen[title] += 1
        distinct.append(title if seen[title] == 1 else f"{title} ({seen[title]})")
    return distinct


def _lacks_first_title(header: list[str], rest: list[list[str]], delimiter: str | None) -> bool:
    """R's write.table gives its row names no title. With commas it may as well be the last title that is missing."""
    if not rest or header[-1] or not all(row[-1] for row in rest) or delimiter is None:
        return False
    labels = [names.key(row[0]) for row in rest]
    expected = [list(map(names.key, header[: len(rest)])), list(map(str, range(1, len(rest) + 1)))]
    return delimiter in " \t" or (labels in expected and len(rest) > 2)


def _without_blanks(grid: pd.DataFrame) -> pd.DataFrame:
    # Only few rows get past the first column, whose leading spaces are gone already.
    blank = np.flatnonzero(grid.iloc[:, 0] == "") if grid.shape[1] else np.arange(len(grid))
    blank = blank[
        np.array([not "".join(row).strip() for row in grid.iloc[blank].to_numpy(dtype=object).tolist()], dtype=bool)
    ]
    return grid.drop(grid.index[blank]) if len(blank) else grid


def _used_columns(cells: pd.DataFrame, header: list[str] | None) -> tuple[pd.DataFrame, list[str]]:
    """The columns that have a title or some content, and their titles."""
    titles = header or [""] * cells.shape[1]
    is_used = [bool(title) or _has_content(cells.iloc[:, at]) for at, title in enumerate(titles)]
    return cells if all(is_used) else cells.loc[:, is_used], list(compress(titles, is_used))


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
    texts = zip(rows.index, rows.to_numpy(dtype=object).tolist(), strict=True)
    dropped = [number for number, row in texts if [cell.strip() for cell in row] == header or _is_only_comment(row)]
    if dropped:
        draft.say(f"{name}: {counted(len(dropped), 'further line')} of comment or repeated header skipped.")
    return cells.drop(dropped) if dropped else cells


def _is_only_comment(row: list[str]) -> bool:
    return row[0][:1] in ("#", "%") and not "".join(row[1:]).strip()
