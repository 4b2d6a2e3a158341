"""Periods from the columns of a DataFrame."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.matrices import Ints
from mlnb.core.wording import counted
from mlnb.io.times.periods import Periods, periods_of
from mlnb.io.times.timing import Timing


def time_columns(frame: pd.DataFrame, time: Any, kind: str = "time column") -> list[Hashable]:
    columns = time if isinstance(time, list) and time else [time]
    for column in columns:
        check_choice(kind, column, list(frame.columns))
    return columns


def split_off_times(edges: pd.DataFrame, time: Any, timing: Timing) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The table without the columns of the time, and those. The time may also be the index."""
    if time is None:
        if timing.is_given:
            raise InputError("Name the column that says when with time=.")
        return edges, None
    if isinstance(time, str) and time not in edges and time in edges.index.names:
        edges = edges.reset_index(time)
    columns = time_columns(edges, time)
    return edges.drop(columns=columns), edges[columns]


def frame_periods(times: pd.DataFrame, timing: Timing, place: Callable[[int], str]) -> Periods:
    """Several columns are joined, as a date and a time of day. Guesses become warnings, as there is no report."""
    name, first = " and ".join(map(str, times.columns)), times.iloc[:, 0]
    if times.shape[1] > 1:
        parts = [
            np.array(cells, dtype=object)[codes] for codes, cells in (_as_text(x, timing) for _, x in times.items())
        ]
        first = pd.Series([" ".join(row) if all(row) else "" for row in zip(*parts, strict=True)], dtype=object)
    if isinstance(first.dtype, pd.CategoricalDtype) and first.cat.ordered and timing.period is None:
        codes = first.cat.codes.to_numpy(np.int64)
        periods = Periods(list(map(str, first.cat.categories)), codes, np.where(codes < 0, np.nan, codes))
    else:
        if first.dtype.kind == "m":
            first, timing = first.dt.total_seconds(), Timing(timing.period, "seconds", None)
        periods = periods_of(name, *_as_text(first, timing), timing, place, lambda _: None, warn)
    if (is_missing := periods.of_row < 0).any():
        how_many = counted(int(is_missing.sum()), "row")
        warn(f"{place(int(is_missing.argmax()))}: the time is missing ({how_many} in all). Such rows are in no period.")
    return periods


def _as_text(column: pd.Series, timing: Timing) -> tuple[Ints, list[str]]:
    """Each row's position among the distinct cells. The last of those is empty."""
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = (column.dt.tz_convert(timing.zone) if timing.zone else column).dt.tz_localize(None)
    if isinstance(column.dtype, pd.PeriodDtype) and column.dtype.name.startswith("period[W"):
        column = column.dt.start_time  # a week is written as two dates
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:
        raise InputError(f"{column.name!r} must hold one time in each row, and not lists.") from None
    if column.dtype.kind == "M":
        moments = distinct.to_numpy().astype("datetime64[us]")
        are_days = (moments == moments.astype("datetime64[D]")).all()
        cells = np.datetime_as_string(moments, "D" if are_days else "us").tolist()
    else:
        cells = [str(x).removesuffix(".0") if isinstance(x, float) else str(x).strip() for x in distinct.tolist()]
    return np.where(codes < 0, len(cells), codes), [*cells, ""]
