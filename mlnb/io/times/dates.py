"""A column of written dates. The whole column settles what one cell leaves open, such as day or month first."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, Reading, ambiguous
from mlnb.core.matrices import Ints
from mlnb.io.times.column import TimeColumn, Times
from mlnb.io.times.date_text import LAST_SHORT_YEAR, Day, parse_day, split_clock, zone_offset
from mlnb.io.times.timing import DAY, ORDERS, Timing, unit_length

ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?", re.ASCII)
SEASON = re.compile(r"\d\d(\d\d) ?[-/–] ?(\d\d)")
EPOCH = date(1970, 1, 1).toordinal()
MEND = "Mend it, or pass a pattern such as time_format='%d.%m.%Y'."


def read_dates(column: TimeColumn, timing: Timing) -> Times | None:
    """None if most of the cells are no dates."""
    if timing.format and "%" in timing.format:
        return _by_pattern(column, timing)
    if (quick := _iso_times(column, timing)) is not None:
        return quick
    if _are_seasons(column.cells):
        return None
    texts, clocks, zones = zip(*map(split_clock, column.cells), strict=True)
    since_midnight = np.array([clock or 0 for clock in clocks], dtype=np.int64)
    if not any(texts):
        return Times("clock", since_midnight)
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    parsed = [parse_day(text, year_first=timing.format == "year first") for text in distinct]
    is_date = np.array([day is not None for day in parsed])[codes]
    if is_date.mean() < 0.5:
        return None
    if not is_date.all():
        raise column.error(int(is_date.argmin()), f"is not a date. {MEND}")
    days, firsts = [day for day in parsed if day], np.unique(codes, return_index=True)[1].tolist()
    midnights = _midnights(days, firsts, column, timing)
    _note_gaps(days, firsts, column, timing)
    unit = None if any(x is not None for x in clocks) else min((day.unit for day in days), key=unit_length)
    return Times("date", _on_one_clock(midnights[codes] + since_midnight, zones, column, timing), unit)


def local_times(utc: Ints, zone: str | None) -> Ints:
    """What the clocks of a zone showed at these moments."""
    if zone is None:
        return utc
    moments = pd.DatetimeIndex(utc.astype("datetime64[us]")).tz_localize("UTC").tz_convert(zone)
    return moments.tz_localize(None).as_unit("us").asi8


def _iso_times(column: TimeColumn, timing: Timing) -> Times | None:
    """The quick way, for the form that programs write."""
    cells = column.cells
    zone = split_clock(cells[0])[2]
    if zone_offset(zone or "Z") is None or not all(cell.endswith(zone) for cell in cells):
        return None
    bare = [cell.removesuffix(zone).rstrip() for cell in cells] if zone else cells
    if not all(map(ISO.fullmatch, bare)):
        return None
    try:
        values = np.array(bare, dtype="datetime64[us]").astype(np.int64)
    except ValueError:  # the slow way names the cell
        return None
    return Times("date", _on_one_clock(values, [zone] * len(cells), column, timing))


def _by_pattern(column: TimeColumn, timing: Timing) -> Times:
    pattern = str(timing.format)
    try:
        found = pd.to_datetime(column.cells, format=pattern, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise InputError(f"time_format={pattern!r} is no pattern for dates: {error}") from None
    if found.hasnans:
        raise column.error(int(found.isna().argmax()), f"does not fit time_format={pattern!r}.")
    values = found.as_unit("us").asi8
    if "%z" in pattern.lower():
        column.say(f"Periods follow the clock of {timing.zone or 'UTC'}.")
        values = local_times(values, timing.zone)
    return Times("date", values)


def _are_seasons(cells: list[str]) -> bool:
    """2010/11 and 2011/12 are school years, and not two months."""
    found = map(SEASON.fullmatch, cells)
    return len(cells) > 1 and all(x and (int(x[1]) + 1) % 100 == int(x[2]) for x in found)


def _midnights(days: list[Day], firsts: list[int], column: TimeColumn, timing: Timing) -> Ints:
    """`firsts` has the position of a cell with each day."""
    is_day_first = _is_day_first(
        [(at, day) for at, day in zip(firsts, days, strict=True) if day.is_open], column, timing
    )
    numbers = []
    for at, day in zip(firsts, days, strict=True):
        month, of_month = (day.day, day.month) if day.is_open and is_day_first else (day.month, day.day)
        try:
            numbers.append(date(day.year, month, of_month).toordinal() - EPOCH)
        except ValueError:
            how = f" with time_format={timing.format!r}" if timing.format and day.is_open else ""
            raise column.error(at, f"is no day of the calendar{how}. {MEND}") from None
    return np.array(numbers, dtype=np.int64) * DAY


def _is_day_first(days: list[tuple[int, Day]], column: TimeColumn, timing: Timing) -> bool:
    if timing.format in ORDERS[:2] or all(day.month == day.day for _, day in days):
        return timing.format == "day first"
    day_first = next((at for at, day in days if day.day <= 12 < day.month), None)
    month_first = next((at for at, day in days if day.month <= 12 < day.day), None)
    if day_first is not None and month_first is not None:
        other = f"{column.cells[month_first]!r:.40} ({column.place(month_first)})"
        raise column.error(day_first, f"has the day first, but {other} has the month first. Write them all one way.")
    if (proof := month_first if day_first is None else day_first) is not None:
        order = "month" if day_first is None else "day"
        column.say(f"Dates are read with the {order} first, as {column.cells[proof]!r:.40} shows.")
        return day_first is not None
    example = next(at for at, day in days if day.month != day.day)
    if re.search(r"\d\. ?\d\d?\. ?\d", column.cells[example]):
        cure = "If the month is first, pass time_format='month first'."
        column.doubt(f"Dates with dots, such as {column.cells[example]!r:.40}, are read with the day first. {cure}")
        return True
    is_yearly = timing.period is not None and timing.period.unit in ("year", "decade") and timing.period.count % 1 == 0
    if is_yearly or any(min(day.month, day.day) > 12 for _, day in days):  # the order changes nothing, or neither fits
        return True
    fault = column.error(example, "could have the day or the month first, and no other date settles it.")
    raise ambiguous(str(fault), [Reading(f"dates with the {order}", {"time_format": order}) for order in ORDERS[:2]])


def _note_gaps(days: list[Day], firsts: list[int], column: TimeColumn, timing: Timing) -> None:
    """Point out what is filled in: a century, or the day of a cell that gives only a year or a month."""
    pairs = list(zip(firsts, days, strict=True))
    for at, day in [pair for pair in pairs if pair[1].has_short_year][:1]:
        span = f"from {1901 + LAST_SHORT_YEAR} to {2000 + LAST_SHORT_YEAR}"
        note = f"Years of two digits are taken to lie {span}, so {column.cells[at]!r:.40} is in {day.year}."
        # Days differ more often than years do.
        are_few_first = len({x.month for x in days}) <= len({x.year for x in days}) > 1
        if timing.format is None and day.is_open and are_few_first and all(x.day <= 12 for x in days):
            column.doubt(f"{note} If the year is first, pass time_format='year first'.")
        else:
            column.say(note)
    at, coarsest = max(pairs, key=lambda pair: unit_length(pair[1].unit))
    is_too_coarse = timing.period is None or not timing.period.length >= unit_length(coarsest.unit)
    if is_too_coarse and any(day.unit != coarsest.unit for day in days):
        column.doubt(
            f"A time that gives only a {coarsest.unit}, such as {column.cells[at]!r:.40}, is put at its start."
        )


def _on_one_clock(values: Ints, zones: Sequence[str], column: TimeColumn, timing: Timing) -> Ints:
    """Times of one zone stay as written. Those of several are moved to UTC, unless the user names a zone."""
    codes, distinct = pd.factorize(np.array(zones, dtype=object))
    offsets = {zone: zone_offset(zone) for zone in distinct if zone}
    if not offsets:
        return values
    if timing.zone is None and len({zone if x is None else x for zone, x in offsets.items()}) == 1:
        column.say(f"Periods follow the clock as written, in the zone {next(iter(offsets))}.")
        return values
    for zone in (zone for zone, offset in offsets.items() if offset is None):
        raise column.error(zones.index(zone), f"has the unknown time zone {zone!r}. Write it as an offset: +05:30.")
    if timing.zone is None:
        cure = "For local days and hours, pass a zone such as time_zone='Europe/Paris'."
        column.doubt(f"The times are in several zones, so periods follow the clock of UTC. {cure}")
    else:
        column.say(f"Periods follow the clock of {timing.zone}.")
    moved = local_times(values - np.array([offsets.get(zone) or 0 for zone in distinct])[codes], timing.zone)
    return np.where((distinct == "")[codes], values, moved)
