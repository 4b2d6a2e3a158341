"""Tables as CSV and xlsx, in which text stays text."""

import numbers
import re
from collections.abc import Mapping
from typing import IO, Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.io.tables.values import NUMBER

MAX_ROWS, MAX_COLUMNS, MAX_CHARACTERS, MAX_DIGITS = 1_048_575, 16_384, 32_767, 15
# What a spreadsheet would take for a formula. An apostrophe in front makes it text.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_csv(file: IO[bytes], table: pd.DataFrame, delimiter: str = ",") -> None:
    """With a byte-order mark, without which Excel takes UTF-8 for a code page."""
    safe = table.copy(deep=False).set_axis(range(table.shape[1]), axis=1)
    for at in safe:
        if safe[at].dtype.kind not in "iufbmM":
            codes, cells = pd.factorize(
                np.array([x if isinstance(x, str) else _plain(x) for x in safe[at]], dtype=object)
            )
            safe[at] = np.array([*map(_defused, cells), ""], dtype=object)[codes]
    header = [_defused(str(name)) for name in table.columns]
    safe.to_csv(
        file, sep=delimiter, header=header, index=False, encoding="utf-8-sig", errors="replace", lineterminator="\r\n"
    )


def write_xlsx(file: IO[bytes], sheets: Mapping[str, pd.DataFrame]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, font: Any = None) -> Any:
        if isinstance(value, bool | np.bool_):
            return bool(value)
        # Excel keeps 15 digits, and would round a longer id.
        is_long = isinstance(value, numbers.Integral) and len(str(abs(value))) > MAX_DIGITS
        if isinstance(value, numbers.Real) and not is_long and np.isfinite(float(value)):
            return value
        if (text := _plain(value)) is None:
            return None
        written = WriteOnlyCell(sheet, NOT_IN_XML.sub("\ufffd", text)[:MAX_CHARACTERS])
        written.data_type, written.quotePrefix = "s", bool(FORMULA.match(text))
        if font:
            written.font = font
        return written

    for name, table in sheets.items():
        if len(table) > MAX_ROWS or table.shape[1] > MAX_COLUMNS:
            raise InputError(f"The {name} have {len(table):,} rows, which is more than Excel holds. Write a .csv file.")
    book = Workbook(write_only=True)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for at, (title, column) in enumerate(table.head(200).items(), start=1):
            sheet.column_dimensions[get_column_letter(at)].width = (
                min(max(len(str(x)) for x in [title, *column]), 50) + 2
            )
        sheet.append([cell(sheet, str(title), Font(bold=True)) for title in table.columns])
        for row in table.itertuples(index=False, name=None):
            sheet.append([cell(sheet, value) for value in row])
    book.save(file)


def _plain(value: Any) -> str | None:
    return None if pd.isna(value) is True else str(value)


def _defused(text: str) -> str:
    return f"'{text}" if FORMULA.match(text.lstrip(" ")) and not NUMBER.fullmatch(text) else text
