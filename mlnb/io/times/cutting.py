"""Where the periods start, and what they are called."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mlnb.core.errors import InputError
from mlnb.core.limits import check_limit
from mlnb.core.matrices import Floats, Ints
from mlnb.core.wording import value_text
from mlnb.io.times.column import TimeColumn, Times
from mlnb.io.times.timing import DAY, LENGTHS, MONTHS, SECOND, Period, unit_length

FEW_PERIODS, MAX_OWN_PERIODS = 40, 200
USUAL_UNITS = ("second", "minute", "hour", "day", "week", "month", "year")
NAME_UNITS = [("D", DAY), ("m", 60 * SECOND), ("s", SECOND), ("ms", SECOND // 1000)]
A_MONDAY = 4 * DAY  # 5 January 1970
Cut = tuple[Ints, list[str]]  # the period of each value, and the names of all periods


def cut(times: Times, period: Period | None, column: TimeColumn) -> Cut:
    """A period includes its start, and not its end."""
    if times.kind == "label":
        return times.values, list(times.labels)
    period = period or _usual_period(times, column)
    if period.unit == "window":
        _check_count(period.count, times, period, column)
    starts, names = (_of_numbers if times.kind == "number" else _of_moments)(times, period, column)
    return np.searchsorted(starts, times.values, side="right") - 1, names


def _usual_period(times: Times, column: TimeColumn) -> Period:
    """The unit that the times are given in, or else a round period that makes few layers."""
    values, extent = times.values, float(np.ptp(times.values))
    if times.kind == "number":
        if times.unit == "year" or not extent or (extent < MAX_OWN_PERIODS and not (values % 1).any()):
            return Period(1, None)
        power = 10.0 ** math.floor(math.log10(extent / FEW_PERIODS))
        period = Period(next(x * power for x in (1, 2, 5, 10) if extent / (x * power) <= FEW_PERIODS), None)
    else:
        own = _own_unit(times)
        if own == "year" or (own and extent < unit_length(own) * (FEW_PERIODS if own == "day" else MAX_OWN_PERIODS)):
            return Period(1, own)
        units = [
            x for x in USUAL_UNITS if (times.kind == "date" or x in LENGTHS) and not unit_length(x) < unit_length(own)
        ]
        period = Period(1, next((unit for unit in units if extent < FEW_PERIODS * unit_length(unit)), units[-1]))
    every = repr(str(period)) if period.unit else value_text(period.count)
    column.doubt(
        f"The times are cut into periods of every={every}. For another length, pass every='10 windows' or the like."
    )
    return period


def _own_unit(times: Times) -> str | None:
    """Dates that are all the first of a month stand for months."""
    if times.kind != "date" or (times.values % DAY).any():
        return None
    months = _months(times.values)
    if times.unit not in (None, "day") or (_start_of(months) != times.values).any():
        return times.unit or "day"
    return "month" if (months % 12).any() else "year"


def _of_numbers(times: Times, period: Period, column: TimeColumn) -> tuple[Floats, list[str]]:
    low, high = float(times.values.min()), float(times.values.max())
    are_whole, are_years = not (times.values % 1).any(), times.unit == "year" and low >= 100
    if period.unit == "window":
        starts = _windows(low, high, int(are_whole), period, column)
        end = high + 1
    else:
        span = _span(times, period, column)
        if are_whole and span < 1:
            raise InputError(
                f"{column.name!r} holds whole {times.unit or 'number'}s, so {period} is too short a period."
            )
        # Years and rounds are counted from the first, so that no period is cut short at the start.
        is_counted = (are_years and period.unit != "decade") or (are_whole and low == 1)
        first = math.floor(low) if is_counted else math.floor(round(low / span, 9)) * span
        count = _check_count(round((high - first) / span, 9) // 1 + 1, times, period, column)
        # Rounded, so that 3 times 0.1 is not above 0.3.
        bounds = np.round(first + span * np.arange(count + 1), 9 - min(math.floor(math.log10(span)), 0))
        starts, end = bounds[:-1], bounds[-1]
        are_whole = are_whole or (are_years and span % 1 == 0)
    word = "" if are_years else f"{column.name if len(column.name) <= 12 else times.unit or 'time'} "
    names = _ranges(np.ceil(starts), math.ceil(end)) if are_whole else _short_numbers(starts)
    return np.append(min(starts[0], low), starts[1:]), [word + name for name in names]


def _span(times: Times, period: Period, column: TimeColumn) -> float:
    """The period in the unit of the numbers."""
    if period.unit is None:
        return period.count
    if times.unit is not None and (times.unit in MONTHS) == (period.unit in MONTHS):
        return round(period.length / unit_length(times.unit), 9)
    held = f"{times.unit}s" if times.unit else "plain numbers"
    cure = "Pass a number, such as every=5, or say what the numbers are, as in time_format='unix' or 'days'."
    raise InputError(f"{column.name!r} holds {held}, which cannot be cut into periods of {period}. {cure}")


def _of_moments(times: Times, period: Period, column: TimeColumn) -> tuple[Ints, list[str]]:
    low, high = int(times.values.min()), int(times.values.max())
    if period.unit == "window":
        step = DAY if _own_unit(times) else 0 if high - low >= period.count else 1
        starts = low + np.ceil(_windows(0, high - low, step, period, column)).astype(np.int64)
        return starts, _moment_names(starts, times.kind, are_exact=False)
    if period.unit is None and times.tick is None:
        cure = f"Write '{period} days' or '{period} windows', for example."
        raise InputError(f"{column.name!r} holds dates or hours, so every={period} needs a unit. {cure}")
    length = max(round(period.length if period.unit else period.count * (times.tick or 1)), 1)
    if length < unit_length(times.unit):
        raise InputError(f"{column.name!r} holds whole {times.unit}s, so {period} is too short a period.")
    if period.unit in MONTHS:
        return _of_months(times, period, column)
    first = low // length * length if times.kind == "clock" else low // DAY * DAY
    if times.kind == "date" and period.unit == "week":
        first -= (first - A_MONDAY) % LENGTHS["week"]
    first += (low - first) // length * length
    count = _check_count((high - first) // length + 1, times, period, column)
    starts = first + min(length, high - first + 1) * np.arange(count)
    if times.kind == "clock" and length == LENGTHS["week"]:
        return starts, [f"week {start // length + 1}" for start in starts.tolist()]
    return starts, _moment_names(starts, times.kind, are_exact=True, has_hours=length % DAY > 0)


def _of_months(times: Times, period: Period, column: TimeColumn) -> tuple[Ints, list[str]]:
    if times.kind != "date":
        raise InputError(f"{column.name!r} holds no dates, so it has no {period.unit}s. Pass days, as in every='30D'.")
    span = int(period.count * MONTHS[str(period.unit)])
    low, high = _months(np.array([times.values.min(), times.values.max()])).tolist()
    # Quarters and halves follow the calendar, and so do decades. Several years start with the first.
    first = low - low % (120 if period.unit == "decade" else span if 12 % span == 0 else 1 if span % 12 else 12)
    months = first + span * np.arange(_check_count((high - first) // span + 1, times, period, column))
    years = months // 12 + 1970
    if span % 12 == 0:
        names = _ranges(years, int(years[-1]) + span // 12)
    elif span == 3:
        names = [f"{year}-Q{month % 12 // 3 + 1}" for year, month in zip(years, months, strict=True)]
    else:
        names = np.datetime_as_string(months.astype("datetime64[M]")).tolist()
    return _start_of(months), names


def _windows(low: float, high: float, step: int, period: Period, column: TimeColumn) -> Floats:
    """The starts of equal windows. With a `step`, times are whole steps, and the last one lasts a step too."""
    count = int(period.count)
    most = int(high - low) // step + 1 if step else count if high > low else 1
    if count > most:
        raise InputError(f"The times in {column.name!r} can fill no more than {Period(most, 'window')}, not {count:,}.")
    starts = low + (high - low + step) * np.arange(count) / count
    return np.ceil(starts / step) * step if step else starts


def _check_count(count: float, times: Times, period: Period, column: TimeColumn) -> int:
    ends = [column.cells[at] for at in (times.values.argmin(), times.values.argmax())]
    what = f"{column.name!r} runs from {ends[0]:.40} to {ends[1]:.40}, so every={str(period)!r} makes {{}} layers"
    check_limit("periods", count, what, "Pass a longer period, or every='20 windows', or mend a time that is far off.")
    return int(count)


def _months(moments: Ints) -> Ints:
    return moments.astype("datetime64[us]").astype("datetime64[M]").astype(np.int64)


def _start_of(months: Ints) -> Ints:
    return months.astype("datetime64[M]").astype("datetime64[us]").astype(np.int64)


def _ranges(starts: NDArray[Any], end: int) -> list[str]:
    firsts = list(map(int, starts))
    pairs = zip(firsts, [x - 1 for x in [*firsts[1:], end]], strict=True)
    return [f"{a}" if a >= b else f"{a}-{b}" if firsts[0] >= 0 else f"{a} to {b}" for a, b in pairs]


def _short_numbers(starts: Floats) -> list[str]:
    tried = ([value_text(x + 0.0, digits) for x in starts.tolist()] for digits in (6, 10, 17))
    return next((names for names in tried if len(set(names)) == len(names)), [f"#{x + 1}" for x in range(len(starts))])


def _moment_names(starts: Ints, kind: str, *, are_exact: bool, has_hours: bool = False) -> list[str]:
    """The starts, down to the coarsest unit that tells them apart, or that writes them in full if they `are_exact`."""
    fitting = (
        unit
        for unit, length in NAME_UNITS[int(has_hours) :]
        if (not (starts % length).any() if are_exact else np.diff(starts // length).all())
    )
    unit: Any = next(fitting, "us")
    texts = [x.replace("T", " ") for x in np.datetime_as_string(starts.astype("datetime64[us]"), unit).tolist()]
    if kind == "date":
        return texts
    days, hours = (starts // DAY + 1).tolist(), [text.partition(" ")[2] for text in texts]
    return (
        hours
        if unit != "D" and set(days) == {1}
        else [f"day {x} {y}".strip() for x, y in zip(days, hours, strict=True)]
    )
