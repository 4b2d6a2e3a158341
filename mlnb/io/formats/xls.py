"""Excel's old binary workbooks, which xlrd reads."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from mlnb.core.errors import InputError
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.sheets import Row, Sheet, cell_text, sheet_tables
from mlnb.io.parsed_files import parsed_once
from mlnb.io.tables.table import Table

OFFICE_MAGIC = b"\xd0\xcf\x11\xe0"


def is_xls(file: File) -> bool:
    return file.data.startswith(OFFICE_MAGIC)


def xls_tables(file: File, _: str, draft: Draft) -> list[Table]:
    import xlrd

    try:
        quiet = {"logfile": io.StringIO(), "ignore_workbook_corruption": True}  # many exporters are sloppy
        opened = partial(xlrd.open_workbook, file_contents=file.data, formatting_info=True, ragged_rows=True, **quiet)
        book = parsed_once((file.name, "book"), file.data, opened)
        sheets = {sheet.name: Sheet(not sheet.visibility, partial(_rows, sheet, book)) for sheet in book.sheets()}
        return sheet_tables(file, sheets, draft)
    except InputError:
        raise
    except Exception as error:  # xlrd passes on whatever a damaged file leads to
        fault = f"is a damaged or password-protected Office file, or no workbook ({error!s:.80})"
        raise InputError(f"{file.name} {fault}. Save it as a plain .xlsx.") from None


def _rows(sheet: Any, book: Any) -> Iterator[Row]:
    for at in range(sheet.nrows):
        yield at + 1, [_text(cell, book) for cell in sheet.row(at)]


def _text(cell: Any, book: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:  # the year 9999
        return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key) if cell.ctype == xlrd.XL_CELL_NUMBER else None
    return cell_text(cell.value, style.format_str if style else "")
