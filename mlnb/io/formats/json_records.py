"""JSON: a list of records, a record a line, or an object of such lists, as in node-link files."""

import json
import re
import unicodedata
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from mlnb.core.batches import checked, reported
from mlnb.core.errors import InputError
from mlnb.core.limits import check_limit
from mlnb.core.progress import checkpoint
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.json_adjacency import from_adjacency
from mlnb.io.parsed_files import parsed_once
from mlnb.io.reader_options import describes_columns
from mlnb.io.record_frames import frame_of
from mlnb.io.tables.table import Table, distinct_titles, table_from_grid

# Numbers stay as they are written, like the cells of any other table.
# The decoder holds the interpreter's lock except in Python code, such as the hook.
DECODER = json.JSONDecoder(
    parse_int=str, parse_float=str, parse_constant=lambda _: None, strict=False, object_hook=lambda x: _checked(x)
)
WRAPPERS = ("data", "attributes", "properties")
EDGE_LISTS = ("edges", "links", "data", "records", "rows", "items", "results")


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\[\s*[\[{\]]|\{\s*")', text[:1000]))


def json_tables(file: File, text: str, draft: Draft) -> list[Table]:
    values = parsed_once((file.name, "values"), text, lambda: json_values(file, text))
    whole = values[0] if len(values) == 1 else values
    while isinstance(whole, dict) and (inner := [whole[x] for x in ("elements", "graph") if _lists(whole.get(x))]):
        whole = inner[0]
    is_undirected = isinstance(whole, dict) and whole.get("directed") is False  # as networkx writes it
    if lists := None if describes_columns(draft.options) else from_adjacency(whole):
        draft.say(f"{file.name}: an adjacency list, which gives the neighbours of each node.")
    else:
        whole = _from_columns(whole)
        lists = _lists(whole) or {"": whole if isinstance(whole, list) else [whole]}
    tables = []
    for key, records in lists.items():
        name = f"{file.name}, {key!r}" if key else file.name
        tables.append(_table(records, name, file.stem if key.lower() in ("", *EDGE_LISTS) else key, draft))
    return [replace(table, is_undirected=True) for table in tables] if is_undirected else tables


def json_values(file: File, text: str) -> list[Any]:
    """The one value of a JSON file, or those of a file with one a line."""
    values, end = [], 0
    try:
        while (start := json.decoder.WHITESPACE.match(text, end).end()) < len(text):  # type: ignore[attr-defined]
            value, end = DECODER.raw_decode(text, start)
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(f"{file.name}, line {error.lineno:,}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError(f"{file.name} is nested too deeply to be a list of records.") from None
    return values


def _checked(record: dict[str, Any]) -> dict[str, Any]:
    checkpoint()
    return record


def _lists(value: Any) -> dict[str, list[Any]]:
    items = value.items() if isinstance(value, dict) else ()
    return {key: x for key, x in items if isinstance(x, list) and x and isinstance(x[0], dict | list)}


def _from_columns(value: Any) -> Any:
    """Records, if it is a table written column by column, as pandas and R do; else itself."""
    kinds = set(map(type, value.values())) if isinstance(value, dict) and not _lists(value) else set()
    if kinds not in ({dict}, {list}) or len(value) < 2:
        return value
    columns = {name: cells if isinstance(cells, dict) else dict(enumerate(cells)) for name, cells in value.items()}
    # Keys that are names, and not row numbers, make it records by id instead.
    if not all(str(key).isdecimal() for cells in columns.values() for key in cells):
        return [{"id": name, **fields} for name, fields in columns.items()]
    rows: dict[Any, dict[str, Any]] = {}
    for name, cells in columns.items():
        for key, cell in cells.items():
            rows.setdefault(key, {})[name] = cell
    return list(rows.values())


def _table(records: list[Any], name: str, stem: str, draft: Draft) -> Table:
    place, numbers = partial(_place, name), pd.RangeIndex(1, len(records) + 1)
    if records and all(isinstance(record, list) for record in records):
        if (cells := len(records) * max(map(len, records))) > 4 * sum(map(len, records)):
            check_limit("cells", cells, f"{name} has one long row, which makes a table of {{}} cells")
        rows = [list(map(as_text, record)) for record in checked(records)]
        return table_from_grid(pd.DataFrame(rows, index=numbers, dtype=object).fillna(""), name, stem, place, draft)
    for number, record in enumerate(records, start=1):
        if not isinstance(record, dict | None):
            example = '{"source": "a", "target": "b"}'
            raise InputError(f"{place(number)}: expected a record such as {example}, not {record!r:.40}.")
    frame = frame_of(
        [_flat(record or {}) for record in reported(records, len(records), f"Reading {name}")], numbers, name, draft
    )
    frame = frame if len(frame.columns) else pd.DataFrame()
    return Table(name, stem, frame.set_axis(distinct_titles(list(frame.columns)), axis=1), place, delimiter=",")


def _place(name: str, number: int) -> str:
    return f"{name}, record {number:,}"


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, str]:
    flat: dict[str, str] = {}
    for key, value in record.items():
        key = key.strip()
        if isinstance(value, dict) and prefix.count(".") < 5:
            flat |= _flat(value, prefix if key in WRAPPERS else f"{prefix}{key}.")
        else:
            flat[prefix + key] = as_text(value)
    return flat


def as_text(value: Any) -> str:
    """A list is written out, and split again if its column is one of links."""
    text = "" if value is None else str(value)
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode()).strip()
