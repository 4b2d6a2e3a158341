"""Parquet tables. arro3 reads them, because installing pyarrow would change how pandas stores every text."""

import io
import json
import re
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.batches import checked
from mlnb.core.errors import InputError
from mlnb.io.draft import Draft
from mlnb.io.files import File, damaged
from mlnb.io.formats.json_records import as_text
from mlnb.io.parsed_files import parsed_once
from mlnb.io.tables.table import Table, distinct_titles

UNNAMED_INDEX = "__index_level_0__"
BATCH_ROWS = 8192


def is_parquet(file: File) -> bool:
    return file.data.startswith(b"PAR1") and (b"\0" in file.data[:2000] or file.data.endswith(b"PAR1"))


def parquet_tables(file: File, _: str, draft: Draft) -> list[Table]:
    if not file.data.endswith(b"PAR1"):
        raise damaged(file.name, EOFError("its end is missing"))
    try:
        columns = dict(parsed_once((file.name, "columns"), file.data, lambda: _columns(file)))
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in arro3's Rust is no Exception
        raise damaged(file.name, error) from None
    index = columns.pop(UNNAMED_INDEX, None)
    if index is not None and not all(cell.isdecimal() for cell in index):  # names, and not the numbers of rows
        columns = {"": index, **columns}
    titles = list(columns) if draft.options.columns is None else [str(x or "") for x in draft.options.columns]
    if len(titles) != len(columns):
        raise InputError(f"{file.name} has {len(columns):,} columns, but columns= names {len(titles)}.")
    cells = pd.DataFrame(dict(zip(distinct_titles(titles), columns.values(), strict=True)), dtype=object)
    cells.index += 1
    return [Table(file.name, _stem(file), cells, lambda row: f"{file.name}, row {row:,}", delimiter=",")]


def _stem(file: File) -> str:
    """Spark and Dask save one table as a folder of parts, which are then one layer."""
    if re.match(r"part[-.]\d", file.stem):
        return PurePath(file.path or file.name).parent.stem or "part"
    return file.stem.removesuffix(".snappy")


def _columns(file: File) -> dict[str, Any]:
    from arro3.io import read_parquet

    reader, batches = read_parquet(io.BytesIO(file.data), batch_size=BATCH_ROWS), []
    schema = reader.schema
    for batch in checked(reader, 1):
        # A few bytes can stand for millions of equal cells, so each cell counts too.
        file.budget.unpack(file.name, max(batch.nbytes, 8 * batch.num_rows * batch.num_columns))
        batches.append(batch)
    columns = {
        name: np.concatenate([np.empty(0, object), *(_cells(batch.column(at)) for batch in checked(batches, 1))])
        for at, name in enumerate(schema.names)
    }
    # pandas stores its index last, though it is the first column to whoever saved the table.
    index = json.loads(schema.metadata.get(b"pandas", "{}")).get("index_columns", [])
    return {name: columns[name] for name in index if isinstance(name, str) and name in columns} | columns


def _cells(array: Any) -> np.ndarray:
    from arro3.core import DataType

    is_plain = not (DataType.is_nested(array.type) or DataType.is_null(array.type))
    values = (array.cast(DataType.string()) if is_plain else array).to_pylist()
    if is_plain and DataType.is_floating(array.type):
        values = [None if value == "NaN" else value for value in values]
    if DataType.is_timestamp(array.type):  # as a spreadsheet's dates are written
        values = [value and value.replace("T", " ").removesuffix(" 00:00:00") for value in values]
    spelled = {value: as_text(value) for value in set(values)} if is_plain else None
    return np.array(list(map(spelled.__getitem__ if spelled else as_text, values)), dtype=object)
