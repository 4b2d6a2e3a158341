"""Reading and writing Excel's .xlsx workbooks."""

import io
import numbers
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import IO, Any

import numpy as np
import pandas as pd

from mlnb.core.batches import reported
from mlnb.core.errors import InputError
from mlnb.io.draft import Draft
from mlnb.io.files import DAMAGE, File, damaged
from mlnb.io.formats.flat import xml_text
from mlnb.io.formats.sheets import Row, Sheet, cell_text, sheet_tables
from mlnb.io.parsed_files import parsed_once
from mlnb.io.tables.delimited import FORMULA
from mlnb.io.tables.table import Table

MAX_ROWS, MAX_COLUMNS, MAX_CHARACTERS, MAX_DIGITS = 1_048_575, 16_384, 32_767, 15


def workbook_tables(file: File, _: str, draft: Draft) -> list[Table]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it skips
            book = parsed_once((file.name, "book"), file.data, lambda: _opened(file))
            sheets = {x.title: Sheet(x.sheet_state == "visible", partial(_rows, x)) for x in book.worksheets}
            return sheet_tables(file, sheets, draft)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise damaged(file.name, error) from None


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
        with closing(sheet):  # or one that is stopped complains when it is collected
            for row in reported(table.itertuples(index=False, name=None), len(table), f"Writing the {name}", 1000):
                sheet.append([cell(sheet, value) for value in row])
    with tempfile.TemporaryFile() as whole:  # as `file` is closed if the work is stopped, which openpyxl cannot take
        book.save(whole)
        whole.seek(0)
        shutil.copyfileobj(whole, file)


def _check_fits(sheets: Mapping[str, pd.DataFrame]) -> None:
    for name, table in sheets.items():
        if len(table) > MAX_ROWS or table.shape[1] > MAX_COLUMNS:
            raise InputError(f"The {name} have {len(table):,} rows, which is more than Excel holds. Write a .csv file.")


def _is_exact_in_excel(value: Any) -> bool:
    """Whether it is a number that Excel holds. It keeps 15 digits, and would round a longer id."""
    is_long = isinstance(value, numbers.Integral) and len(str(abs(value))) > MAX_DIGITS
    return isinstance(value, numbers.Real) and not is_long and bool(np.isfinite(float(value)))


def _opened(file: File) -> Any:
    import openpyxl

    _check_parts(file)
    # With defusedxml installed, openpyxl refuses XML entities.
    return openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)


def _check_parts(file: File) -> None:
    """openpyxl would unpack a part to any size, whatever the part declares."""
    archive = file.archive()
    try:
        for part in archive.infolist():
            archive.read(part)
    except (*DAMAGE, ValueError) as error:
        raise damaged(file.name, error) from None


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state a wrong size
    for number, row in enumerate(sheet.iter_rows(), start=1):
        yield number, [cell_text(x.value, x.number_format or "" if x.data_type == "n" else "") for x in row]
