"""Python values as JSON and back with their types, and arrays beside it. Nothing read is ever run."""

import base64
import datetime
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePath, PurePosixPath
from typing import Any
from uuid import UUID

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError
from mlnb.core.matrices import Matrix
from mlnb.core.nodes import id_array, sort_key
from mlnb.core.wording import as_code

# By tag: the type, and the way to and from text. A subclass stands before its base.
AS_TEXT: dict[str, tuple[type, Callable[[Any], str], Callable[[str], Any]]] = {
    "float": (float, str, float),
    "bytes": (bytes, lambda value: base64.b64encode(value).decode(), base64.b64decode),
    "timedelta64": (pd.Timedelta, str, pd.Timedelta),
    "date": (datetime.date, datetime.date.isoformat, datetime.date.fromisoformat),
    "time": (datetime.time, datetime.time.isoformat, datetime.time.fromisoformat),
    "decimal": (Decimal, str, Decimal),
    "fraction": (Fraction, lambda x: f"{x.numerator}/{x.denominator}", lambda x: Fraction(*map(int, x.split("/")))),
    "complex": (complex, str, complex),
    "uuid": (UUID, str, UUID),
    "path": (PurePath, PurePath.as_posix, PurePosixPath),
}
COLLECTIONS: dict[str, type] = {"tuple": tuple, "set": set, "frozenset": frozenset}
PLAIN = (str, int, bool, type(None))
State = dict[str, Any]


@dataclass(frozen=True)
class Code:
    """Stands for an argument that cannot be saved, such as a function, and gives the code that it gave."""

    source: str

    def _repr_code_(self) -> str:
        return self.source

    __repr__ = _repr_code_


def fields_of(record: Any) -> State:
    """A dataclass as saved state. The names of its fields are then part of the file format."""
    return {field.name: getattr(record, field.name) for field in fields(record) if field.init}


def savable(value: Any) -> Any:
    """With functions and encoders replaced by their code."""
    if isinstance(value, dict):
        return {key: savable(item) for key, item in value.items()}
    return Code(as_code(value)) if callable(value) or hasattr(value, "_repr_code_") else value


class Encoder:
    def __init__(self) -> None:
        self.arrays: list[np.ndarray] = []

    def __call__(self, value: Any) -> Any:
        """Lists and plain values stay as they are; anything else becomes {tag: content}."""
        if type(value) in PLAIN or (type(value) is float and math.isfinite(value)):
            return value
        if isinstance(value, list):
            return value if all(type(item) in PLAIN for item in value) else [self(item) for item in value]
        tag, content = self._tagged(value)
        return {tag: content} if tag else content

    def _tagged(self, value: Any) -> tuple[str, Any]:
        if value is pd.NA or value is pd.NaT:
            return "missing", "NA" if value is pd.NA else "NaT"
        if isinstance(value, np.generic):
            return "", self(pd.Index([value])[0] if value.dtype.kind in "mM" else value.item())
        if isinstance(value, datetime.datetime):
            zone = getattr(value.tzinfo, "key", None) or getattr(value.tzinfo, "zone", None)
            return "timestamp" if isinstance(value, pd.Timestamp) else "datetime", [value.isoformat(), zone]
        for tag, (kind, written, _) in AS_TEXT.items():
            if isinstance(value, kind):
                return tag, written(value)
        for tag, kind in COLLECTIONS.items():
            if isinstance(value, kind):
                return tag, self(list(value) if tag == "tuple" else sorted(value, key=sort_key))  # type: ignore[call-overload]
        if sparse.issparse(value):
            matrix = Matrix(value)
            return "sparse", self([matrix.data, matrix.indices, matrix.indptr, list(map(int, matrix.shape))])
        if isinstance(value, np.ndarray):
            if value.dtype.hasobject:
                return "objects", [self(value.ravel().tolist()), list(value.shape)]
            self.arrays.append(np.asarray(value))
            return "array", len(self.arrays) - 1
        return self._tagged_container(value)

    def _tagged_container(self, value: Any) -> tuple[str, Any]:
        if isinstance(value, Mapping):
            return "dict", [[self(key), self(item)] for key, item in value.items()]
        if isinstance(value, pd.DataFrame):
            return "frame", [
                self(value.index),
                self(value.columns),
                [self._column(column) for _, column in value.items()],
            ]
        if isinstance(value, pd.RangeIndex):
            return "range", [value.start, value.stop, value.step, self(value.name)]
        if isinstance(value, pd.Index):
            return "index", [self._column(value.to_flat_index()), self(value.name)]
        if isinstance(value, pd.Interval):
            return "interval", self([value.left, value.right, value.closed])
        if isinstance(value, pd.Period):
            return "period", [value.ordinal, value.freqstr]
        if isinstance(value, datetime.timedelta):
            return "timedelta", [value.days, value.seconds, value.microseconds]
        if isinstance(value, Code):
            return "code", value.source
        raise InputError(
            f"{value!r:.60} is a {type(value).__name__}, which cannot be saved. Turn it into text or numbers."
        )

    def _column(self, column: Any) -> list[Any]:
        dtype = column.dtype
        if isinstance(dtype, pd.CategoricalDtype):
            return ["category", self([np.asarray(column.array.codes), dtype.categories, bool(dtype.ordered)])]
        if isinstance(dtype, np.dtype) and not dtype.hasobject:
            return ["numpy", self(column.to_numpy())]
        cells = column.astype(object).tolist()
        return [str(dtype), self(cells if dtype == "object" else [None if pd.isna(x) is True else x for x in cells])]


class Decoder:
    def __init__(self, array: Callable[[int], np.ndarray]) -> None:
        self._readers: dict[str, Callable[[Any], Any]] = {
            **{tag: read for tag, (_, _, read) in AS_TEXT.items()},
            **COLLECTIONS,
            "missing": {"NA": pd.NA, "NaT": pd.NaT}.__getitem__,
            "timestamp": lambda parts: _moment(*parts),
            "datetime": lambda parts: _moment(*parts).to_pydatetime(),
            "timedelta": lambda parts: datetime.timedelta(*parts),
            "interval": lambda parts: pd.Interval(*parts),
            "period": lambda parts: pd.Period(ordinal=parts[0], freq=parts[1]),
            "array": array,
            "objects": lambda parts: id_array(parts[0]).reshape(parts[1]),
            "sparse": lambda parts: _matrix(*parts),
            "dict": dict,
            "range": lambda parts: pd.RangeIndex(*parts[:3], name=parts[3]),
            "index": lambda parts: _index(_column(*parts[0]), parts[1]),
            "frame": lambda parts: _frame(*parts),
            "code": Code,
        }

    def __call__(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self(item) if isinstance(item, list | dict) else item for item in value]
        if isinstance(value, dict):
            ((tag, content),) = value.items()
            return self._readers[tag](self(content))
        return value


def _moment(text: str, zone: str | None) -> pd.Timestamp:
    return pd.Timestamp(text) if zone is None else pd.Timestamp(text).tz_convert(zone)


def _matrix(data: Any, indices: Any, indptr: Any, shape: list[int]) -> Matrix:
    matrix = Matrix((data, indices, indptr), shape=tuple(shape))
    matrix.check_format(full_check=True)  # compiled loops trust the indices
    return matrix


def _column(dtype: str, values: Any) -> pd.Series:
    if dtype == "category":
        return pd.Series(pd.Categorical.from_codes(*values))
    if dtype == "numpy":
        return pd.Series(values)
    cells = pd.Series(id_array(values), dtype=object)
    # Before pandas 3, "str" would turn a missing value into the word None.
    return cells.astype(dtype).where(cells.notna()) if dtype == "str" else cells.astype(dtype)


def _index(column: pd.Series, name: Any) -> pd.Index:
    return pd.Index(column, dtype=column.dtype, tupleize_cols=False).rename(name)


def _frame(index: pd.Index, names: pd.Index, columns: list[list[Any]]) -> pd.DataFrame:
    frame = pd.DataFrame({at: _column(*column) for at, column in enumerate(columns)}, index=pd.RangeIndex(len(index)))
    return frame.set_axis(index).set_axis(names, axis=1)
