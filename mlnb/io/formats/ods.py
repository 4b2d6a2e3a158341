"""OpenDocument spreadsheets. One cell can stand for millions of equal ones, which libraries write out unchecked."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from mlnb.core.batches import checked
from mlnb.core.errors import InputError
from mlnb.core.limits import check_limit
from mlnb.io.draft import Draft
from mlnb.io.files import DAMAGE, File, damaged
from mlnb.io.formats.sheets import Row, Sheet, cell_text, sheet_tables
from mlnb.io.parsed_files import parsed_once
from mlnb.io.tables.table import Table

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table", "text")
)
MAX_SPACES = 100
Runs = list[tuple[int, list[tuple[int, str]]]]  # rows and their cells, each with how often it repeats


def ods_tables(file: File, _: str, draft: Draft) -> list[Table]:
    return sheet_tables(file, parsed_once((file.name, "sheets"), file.data, lambda: _opened(file)), draft)


def _opened(file: File) -> dict[str, Sheet]:
    from defusedxml import ElementTree

    archive = file.archive()
    try:
        sheets = _sheets(file, ElementTree.iterparse(io.BytesIO(archive.read("content.xml"))))
    except (*DAMAGE, ElementTree.ParseError, ValueError, LookupError) as error:
        raise damaged(file.name, error) from None
    if not sheets:
        raise InputError(f"{file.name} is an OpenDocument file without a table. Save the data as .ods or .csv.")
    return sheets


def _sheets(file: File, events: Any) -> dict[str, Sheet]:
    sheets, hidden_styles, runs = dict[str, Sheet](), set(), Runs()
    for _, element in checked(events):
        if element.tag == f"{STYLE}style" and any(x.get(f"{TABLE}display") == "false" for x in element):
            hidden_styles.add(element.get(f"{STYLE}name"))
        elif element.tag == f"{TABLE}table-row":
            cells = [(_repeats(cell, "columns"), _text(cell)) for cell in element if cell.tag.endswith("table-cell")]
            while cells and not cells[-1][1]:
                cells.pop()
            runs.append((_repeats(element, "rows"), cells))
            element.clear()
        elif element.tag == f"{TABLE}table":
            is_visible = element.get(f"{TABLE}style-name") not in hidden_styles
            sheets[element.get(f"{TABLE}name", "Sheet")] = Sheet(is_visible, partial(_rows, file, runs))
            runs = Runs()
    return sheets


def _rows(file: File, runs: Runs) -> Iterator[Row]:
    size = sum(times * sum(count for count, _ in cells) for times, cells in runs)
    check_limit("cells", size, f"{file.name} has a sheet of {{}} cells")
    file.budget.unpack(file.name, 8 * size)
    number = 1
    for times, cells in runs:
        row = [text for count, text in cells for _ in range(count)]
        yield from ((at, list(row)) for at in range(number, number + times * bool(row)))
        number += times


def _repeats(element: Any, what: str) -> int:
    return max(int(element.get(f"{TABLE}number-{what}-repeated", "1")[:12]), 1)


def _text(cell: Any) -> str:
    shown = "\n".join(_paragraph(child) for child in cell if child.tag == f"{TEXT}p")
    kind = cell.get(f"{OFFICE}value-type")
    if kind in ("float", "percentage", "currency") and (value := cell.get(f"{OFFICE}value")):
        # The number 7 that is shown as 007 is an id.
        is_padded = re.fullmatch("0[0-9]+", shown) and float(shown) == float(value)
        return shown if is_padded else cell_text(float(value))
    if kind == "date":
        return cell.get(f"{OFFICE}date-value", shown).replace("T", " ").removesuffix(" 00:00:00")
    if kind == "boolean":
        return str(cell.get(f"{OFFICE}boolean-value", "").lower() == "true")
    return cell_text(shown or cell.get(f"{OFFICE}string-value", ""))


def _paragraph(element: Any) -> str:
    if element.tag == f"{TEXT}s":
        return " " * min(int(element.get(f"{TEXT}c", "1")[:9]), MAX_SPACES)
    own = {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_paragraph(child) + (child.tail or "") for child in element)
