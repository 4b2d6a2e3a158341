"""A column of times that are numbers: years, Unix times, Excel's days, or a count of seconds or rounds."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from mlnb.core.matrices import Floats
from mlnb.io.draft import Draft, Options
from mlnb.io.tables import names
from mlnb.io.tables.values import NUMBER, as_attribute, is_number
from mlnb.io.times.column import TimeColumn, Times
from mlnb.io.times.date_text import parse_day
from mlnb.io.times.dates import local_times, read_dates
from mlnb.io.times.timing import DAY, LENGTHS, NUMBER_FORMATS, SECOND, UNITS, Timing

YEARS = (1500, 2100)
UNIX = (3e8, 5e9)  # seconds, from 1979 to 2128
UNIX_TICKS = {"seconds": SECOND, "milliseconds": SECOND / 1e3, "microseconds": 1, "nanoseconds": 1e-3}
EXCEL, EXCEL_1970 = (15_000, 65_000), 25_569  # days, from 1941 to 2077
FIRST_DATE, LAST_DATE = -719_162 * DAY, 2_932_896 * DAY  # the years 1 and 9999
NO_TIME = (0, -1, 9999)  # what stands for a gap among years or Unix times
YEAR_WORDS, DATE_WORDS = "yr py jahr année annee año ano anno jaar", "date datetime datum fecha data serial"
PACKED_DATE = re.compile(r"(1[5-9]\d\d|20\d\d)(0[1-9]|1[0-2])(?:(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?)?(?:\.0)?")
MONTH_DOT_YEAR = re.compile(r"(0?[1-9]|1[0-2])\.(19|20)\d\d")
MANY_PERIODS = 5000


def read_numbers(column: TimeColumn, timing: Timing) -> Times | None:
    """None if the cells are not numbers."""
    is_open = timing.format is None
    if not (is_open or timing.format in NUMBER_FORMATS) or (
        is_open and all(map(MONTH_DOT_YEAR.fullmatch, column.cells))
    ):
        return None
    values = _numbers(column, timing)
    if values is None:
        return None
    if is_open and all(map(PACKED_DATE.fullmatch, column.cells)):
        return _packed_dates(column, timing)
    is_gap = np.isin(values, NO_TIME)
    rest = values[~is_gap]
    if is_open and is_gap.any() and len(rest) > is_gap.sum() and (_are_years(rest) or rest.min() >= UNIX[0]):
        column.doubt(
            f"In {column.name!r}, {column.cells[int(is_gap.argmax())]} is taken to mean that there is no time."
        )
        return replace(_understood(np.where(is_gap, rest[0], values), column, timing), is_missing=is_gap)
    return _understood(values, column, timing)


def _numbers(column: TimeColumn, timing: Timing) -> Floats | None:
    cells, first = column.cells, column.cells[:50]
    if timing.format is None and 2 * sum(map(is_number, first)) < len(first):
        return None
    try:
        values = np.array(cells, dtype=object).astype(float)
    except ValueError:  # a decimal comma, marks between thousands, or no number
        typed = as_attribute(cells, Draft(Options(decimal=timing.decimal)))
        is_numeric = pd.api.types.is_numeric_dtype(typed)
        if not is_numeric and timing.format is None and any(parse_day(x) for x in cells if not NUMBER.fullmatch(x)):
            return None
        values = (typed if is_numeric else pd.to_numeric(typed, errors="coerce")).to_numpy(float, na_value=np.nan)
    if not (is_fine := np.abs(values) < 1e20).all():
        raise column.error(int(is_fine.argmin()), "is not a number. Mend it, or leave the cell empty.")
    return values


def _packed_dates(column: TimeColumn, timing: Timing) -> Times | None:
    """Such as 202401 and 20240131."""
    parts = [found.groups() for found in map(PACKED_DATE.fullmatch, column.cells) if found]
    cells = [f"{year}{month}{day}{clock or ''}" if day else f"{year}-{month}" for year, month, day, clock in parts]
    note = f"Numbers such as {column.cells[0]} are read as a year, a month and so on."
    column.say(f"{note} If they are not, pass time_format='number'.")
    return read_dates(replace(column, cells=cells), timing)


def _understood(values: Floats, column: TimeColumn, timing: Timing) -> Times:
    format = timing.format or _likely_format(values, column, timing)
    if format == "unix":
        size = float(np.median(np.abs(values)))
        unit, tick = next((x for x in UNIX_TICKS.items() if size * x[1] < UNIX[1] * SECOND * 20), ("nanoseconds", 1e-3))
        cure = "" if timing.zone else " For local days and hours, pass a zone such as time_zone='Europe/Paris'."
        column.say(f"{column.name!r} is read as Unix time in {unit}, on the clock of {timing.zone or 'UTC'}.{cure}")
        return Times("date", local_times(_checked(values * tick, column), timing.zone), tick=tick)
    if format == "excel":
        # A fraction of a day is seldom exact, and 08:00 must not become 07:59:59.9.
        moments = _checked(np.round((values - EXCEL_1970) * (DAY / SECOND)) * SECOND, column)
        if timing.format is None:
            example = f"{column.cells[0]} is {moments[0].astype('datetime64[us]').astype('datetime64[D]')}"
            cure = "Pass time_format='excel' to confirm, or time_format='seconds' or 'number'."
            column.doubt(f"{column.name!r} is taken to hold Excel's dates, so {example}. {cure}")
        return Times("date", moments, None if (values % 1).any() else "day", tick=DAY)
    counted_in = UNITS.get(format)
    if counted_in in ("second", "millisecond") and (timing.period is None or timing.period.unit in LENGTHS):
        return Times("clock", _checked(values * LENGTHS[counted_in], column))
    return Times("number", values, counted_in)


def _likely_format(values: Floats, column: TimeColumn, timing: Timing) -> str:
    size, period = float(np.median(values)), timing.period
    if any(UNIX[0] <= size * tick / SECOND <= UNIX[1] for tick in UNIX_TICKS.values()):
        return "unix"
    unit = _named_unit(column.name)
    if unit in (None, "day") and _are_excel_days(values, column.name, timing):
        return "excel"
    if unit is not None:
        return f"{unit}s"
    if _are_years(values) or (period and period.unit in ("year", "decade") and 100 <= size <= YEARS[1]):
        column.say(f"{column.name!r} is read as years.")
        return "years"
    if period is not None and period.unit in LENGTHS:
        cure = "Pass time_format='seconds' to confirm, or another unit such as 'milliseconds' or 'days'."
        column.doubt(f"{column.name!r} is taken to count seconds, with 0 at the start of day 1. {cure}")
        return "seconds"
    return "number"


def _named_unit(name: str) -> str | None:
    """The unit that a name such as week or time_ms states."""
    if names.has_word(name, YEAR_WORDS) or names.key(name).endswith("year"):
        return "year"
    words = names.words(name)
    # A lone letter, as t or d, says too little, but the s of "time (s)" is a unit.
    units = [UNITS.get(x) for x in words if len(x) > 2 or x == "ms" or (x in ("s", "h") and x != words[0])]
    return next((unit for unit in units if f"{unit}s" in NUMBER_FORMATS), None)


def _are_years(values: Floats) -> bool:
    return bool(YEARS[0] <= values.min() and values.max() <= YEARS[1] and not (values % 1).any())


def _are_excel_days(values: Floats, name: str, timing: Timing) -> bool:
    """Seconds since midnight lie in the same range, so the column's name or the period must speak for days."""
    if not EXCEL[0] <= values.min() <= values.max() <= EXCEL[1]:
        return False
    length = timing.period.length if timing.period else np.nan
    has_hours = bool((values % 1).any() and np.ptp(values) * DAY < MANY_PERIODS * length)
    return names.has_word(name, DATE_WORDS) or length >= DAY or has_hours


def _checked(moments: Floats, column: TimeColumn) -> np.ndarray:
    if not (is_fine := (moments >= FIRST_DATE) & (moments <= LAST_DATE)).all():
        raise column.error(int(is_fine.argmin()), "lies outside the calendar. Mend it, or pass time_format='number'.")
    return np.round(moments).astype(np.int64)
