"""Excel workbooks: a table a sheet, in which text stays text."""

import datetime
import io
import numbers
import re
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from typing import IO, Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.limits import check_limit
from mlnb.core.wording import listing
from mlnb.io.draft import Draft
from mlnb.io.files import DAMAGE, File, damaged
from mlnb.io.formats.flat import xml_text
from mlnb.io.tables.delimited import FORMULA
from mlnb.io.tables.table import Table, table_from_grid

UNNAMED = re.compile(r"(?i)(Sheet|Tabelle|Feuil|Hoja|Blad|Foglio) ?\d*|edges|links|data")
NOTES = re.compile(r"(?i)\s*(notes?|codebook|about|read ?me|info|legend|metadata)\s*")
MAX_ROWS, MAX_COLUMNS, MAX_CHARACTERS, MAX_DIGITS = 1_048_575, 16_384, 32_767, 15


def workbook_tables(file: File, _: str, draft: Draft) -> list[Table]:
    _check_parts(file)
    wanted = draft.options.sheet
    wanted = wanted if wanted is None or isinstance(wanted, list | tuple) else [wanted]
    grids, has_hidden = _read_sheets(file, wanted)
    if wanted is None and has_hidden:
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
        tables.append(table_from_grid(grid, name, stem.strip() or title, partial("{}, row {:,}".format, name), draft))
    return tables


def write_xlsx(file: IO[bytes], sheets: Mapping[str, pd.DataFrame]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, font: Any = None) -> Any:
        if isinstance(value, bool | np.bool_):
            return bool(value)
        if _is_exact_in_excel(value):
            return value
        if pd.isna(value) is True:
            return None
        written = WriteOnlyCell(sheet, xml_text(value)[:MAX_CHARACTERS])
        written.data_type, written.quotePrefix = "s", bool(FORMULA.match(str(value)))
        if font:
            written.font = font
        return written

    _check_fits(sheets)
    book = Workbook(write_only=True)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for at, (title, column) in enumerate(table.head(200).items(), start=1):
            longest = max(len(str(x)) for x in [title, *column])
            sheet.column_dimensions[get_column_letter(at)].width = min(longest, 50) + 2
        sheet.append([cell(sheet, str(title), Font(bold=True)) for title in table.columns])
        for row in table.itertuples(index=False, name=None):
            sheet.append([cell(sheet, value) for value in row])
    book.save(file)


def _check_fits(sheets: Mapping[str, pd.DataFrame]) -> None:
    for name, table in sheets.items():
        if len(table) > MAX_ROWS or table.shape[1] > MAX_COLUMNS:
            raise InputError(f"The {name} have {len(table):,} rows, which is more than Excel holds. Write a .csv file.")


def _is_exact_in_excel(value: Any) -> bool:
    """Whether it is a number that Excel holds. It keeps 15 digits, and would round a longer id."""
    is_long = isinstance(value, numbers.Integral) and len(str(abs(value))) > MAX_DIGITS
    return isinstance(value, numbers.Real) and not is_long and bool(np.isfinite(float(value)))


def _check_parts(file: File) -> None:
    """openpyxl would unpack a part to any size, whatever the part declares."""
    archive = file.archive()
    try:
        for part in archive.infolist():
            archive.read(part)
    except (*DAMAGE, ValueError) as error:
        raise damaged(file.name, error) from None


def _read_sheets(file: File, wanted: Sequence[str] | None) -> tuple[dict[str, pd.DataFrame], bool]:
    """The cells of the wanted sheets, by default the visible ones; and whether some are hidden."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it skips
            # With defusedxml installed, openpyxl refuses XML entities.
            book = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            for name in wanted or ():
                check_choice(f"sheet of {file.name}", name, sheets)
            shown = [name for name, sheet in sheets.items() if sheet.sheet_state == "visible"]
            return {name: _grid(sheets[name], file.name) for name in wanted or shown}, len(shown) < len(sheets)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise damaged(file.name, error) from None


def _grid(sheet: Any, name: str) -> pd.DataFrame:
    sheet.reset_dimensions()  # some programs state a wrong size
    rows, cells, width = {}, 0, 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        values = [_as_text(cell) for cell in row]
        while values and not values[-1]:
            values.pop()
        if values:
            rows[number], width = values, max(width, len(values))
        cells += len(row) + 1
        check_limit("cells", max(cells, width * len(rows)), f"{name} has a sheet of {{}} cells or more")
    return pd.DataFrame([row + [""] * (width - len(row)) for row in rows.values()], index=list(rows), dtype=object)


def _as_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", re.sub(r"(?:_x000D_|\r)\n?", "\n", value)).strip()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0 and abs(value) < 2**63:
        # The number 7 in the format 000 is the id 007.
        digits = len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0
        return str(int(value)).zfill(digits)
    return str(value)
