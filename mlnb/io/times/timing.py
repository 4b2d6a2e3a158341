"""What the user said about time: the length of a period, how times are written, and the time zone."""

import math
import numbers
import re
import zoneinfo
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, did_you_mean

SECOND = 1_000_000  # times are held in microseconds
DAY = 86_400 * SECOND
LENGTHS = {"millisecond": SECOND // 1000, "second": SECOND, "minute": 60 * SECOND, "hour": 3600 * SECOND}
LENGTHS |= {"day": DAY, "week": 7 * DAY}
MONTHS = {"month": 1, "quarter": 3, "year": 12, "decade": 120}
SPELLINGS = {
    "millisecond": "ms msec",
    "second": "s sec",
    "minute": "min t",
    "hour": "h hr hourly",
    "day": "d daily",
    "week": "w wk weekly",
    "month": "mo mon me monthly",
    "quarter": "q qs qe quarterly",
    "year": "y yr a ys ye yearly annual annually",
    "decade": "",
    "window": "slice layer period bin",
}
UNITS = {word + s: unit for s in ("s", "") for unit, others in SPELLINGS.items() for word in [unit, *others.split()]}
UNITS |= {"M": "month", "MS": "month"}  # as in pandas, where ms is a millisecond
ORDERS = ("day first", "month first", "year first")
NUMBER_FORMATS = ("unix", "excel", "number", *(f"{unit}s" for unit in [*LENGTHS, "month", "year"]))
EXAMPLES = "such as '1h', '1D', '1W', 'month', '5 years' or '10 windows', or a number for times that are numbers"


@dataclass(frozen=True)
class Period:
    count: float
    unit: str | None  # None is the unit that the times are in

    @property
    def length(self) -> float:
        """In microseconds, with a month of average length. NaN for windows and plain numbers."""
        return self.count * unit_length(self.unit)

    def __str__(self) -> str:
        return f"{self.count:,.10g} {self.unit or ''}{'s' * bool(self.unit and self.count != 1)}".strip()


@dataclass(frozen=True)
class Timing:
    period: Period | None
    format: str | None
    zone: str | None
    decimal: str | None = None

    @property
    def is_given(self) -> bool:
        return any((self.period, self.format, self.zone))


def unit_length(unit: str | None) -> float:
    return MONTHS[unit] * 30.4375 * DAY if unit in MONTHS else LENGTHS.get(unit or "", math.nan)


def checked_timing(every: Any, time_format: Any, time_zone: Any, decimal: str | None = None) -> Timing:
    formats = (*ORDERS, *NUMBER_FORMATS)
    if time_format is not None and not (
        isinstance(time_format, str) and (time_format in formats or "%" in time_format)
    ):
        choices = f"a pattern such as '%d.%m.%Y', or one of {', '.join(map(repr, formats))}"
        raise InputError(f"time_format must be {choices}; got {time_format!r:.60}.{did_you_mean(time_format, formats)}")
    if time_zone is not None:
        try:
            time_zone = zoneinfo.ZoneInfo(str(time_zone)).key
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(f"Unknown time_zone {time_zone!r:.60}. Give a name such as 'Europe/Paris'.") from None
    return Timing(None if every is None else _period(every), time_format, time_zone, decimal)


def _period(every: Any) -> Period:
    period = None
    if isinstance(every, timedelta | np.timedelta64):
        length = pd.Timedelta(every).total_seconds() * SECOND
        unit = next((unit for unit in ("day", "hour", "minute") if length % LENGTHS[unit] == 0), "second")
        period = Period(length / LENGTHS[unit], unit)
    elif isinstance(every, numbers.Real) and not isinstance(every, bool):
        period = Period(float(every), None)
    elif isinstance(every, str):
        period = _written_period(every)
    if period is None or not 0 < period.count < 1e20 or period.length < 1 or period.length > 10_000 * 366 * DAY:
        raise InputError(f"every must be a period above 0, {EXAMPLES}; got {every!r:.60}.")
    if period.count % 1 and (period.unit == "window" or period.count * MONTHS.get(period.unit or "", 0) % 1):
        raise InputError(
            f"every={every!r} must be a whole number of {'months' if period.unit in MONTHS else 'windows'}."
        )
    return period


def _written_period(text: str) -> Period | None:
    found = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)?[ -]*([A-Za-z]*)\s*", text)
    if not found or not any(found.groups()):
        return None
    count, word = found[1] or "1", found[2]
    if word == "m":
        raise InputError(f"every={text!r} could be minutes or months. Write '{count} min' or '{count} months'.")
    unit = UNITS.get(word) or UNITS.get(word.lower())
    return Period(float(count), unit) if unit or not word else None
