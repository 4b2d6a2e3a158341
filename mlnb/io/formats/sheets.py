"""What all spreadsheets share: a table a sheet, in which text stays text."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from mlnb.core.batches import checked
from mlnb.core.errors import check_choice
from mlnb.core.limits import check_limit
from mlnb.core.wording import listing
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.parsed_files import parsed_once
from mlnb.io.reader_options import wanted_sheets
from mlnb.io.tables.table import Table, table_from_grid

UNNAMED = re.compile(r"(?i)(Sheet|Tabelle|Feuil|Feuille|Hoja|Blad|Foglio) ?\d*|edges|links|data")
NOTES = re.compile(r"(?i)\s*(notes?|codebook|about|read ?me|info|legend|metadata)\s*")
Row = tuple[int, list[str]]  # with its number


@dataclass(frozen=True)
class Sheet:
    is_visible: bool
    rows: Callable[[], Iterable[Row]]


def sheet_tables(file: File, sheets: Mapping[str, Sheet], draft: Draft) -> list[Table]:
    """The tables of the sheets that the user names, by default the visible ones."""
    wanted, shown = wanted_sheets(draft), [name for name, sheet in sheets.items() if sheet.is_visible]
    for name in wanted or ():
        check_choice(f"sheet of {file.name}", name, sheets)
    grids = {
        name: parsed_once((file.name, "sheet", name), file.data, partial(_grid, sheets[name], file.name))
        for name in wanted or shown
    }
    if wanted is None and len(shown) < len(sheets):
        draft.say(f"{file.name}: hidden sheets are left out; name one in sheet= to read it.")
    tables, grids = [], {title: grid for title, grid in grids.items() if len(grid)} or grids
    if wanted is None and 0 < len(notes := [title for title in grids if NOTES.fullmatch(title)]) < len(grids):
        draft.say(f"{file.name}: taken for notes, and left out: {listing(notes)}.")
        grids = {title: grid for title, grid in grids.items() if title not in notes}
    unnamed = [title for title in grids if UNNAMED.fullmatch(title)]
    for title, grid in grids.items():
        name = f"{file.name}, sheet {title!r}"
        # A sheet that nobody named says less than its file.
        stem = file.stem if unnamed == [title] else title
        tables.append(table_from_grid(grid, name, stem.strip() or title, partial(_place, name), draft))
    return tables


def cell_text(value: Any, number_format: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", re.sub(r"(?:_x000D_|\r)\n?", "\n", value)).strip()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0 and abs(value) < 2**63:
        # The number 7 in the format 000 is the id 007.
        return str(int(value)).zfill(len(number_format) if re.fullmatch("0+", number_format) else 0)
    return str(value)


def _place(name: str, row: int) -> str:
    return f"{name}, row {row:,}"


def _grid(sheet: Sheet, name: str) -> pd.DataFrame:
    rows, cells, width = {}, 0, 0
    for number, values in checked(sheet.rows(), 500):
        cells += len(values) + 1
        while values and not values[-1]:
            values.pop()
        if values:
            rows[number], width = values, max(width, len(values))
        check_limit("cells", max(cells, width * len(rows)), f"{name} has a sheet of {{}} cells or more")
    return pd.DataFrame([row + [""] * (width - len(row)) for row in rows.values()], index=list(rows), dtype=object)
