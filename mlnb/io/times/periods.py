"""From cells of text to the period of each."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints
from mlnb.core.wording import counted
from mlnb.io.tables.values import NOT_AVAILABLE
from mlnb.io.times.column import TimeColumn, Times
from mlnb.io.times.cutting import cut
from mlnb.io.times.dates import read_dates
from mlnb.io.times.labels import read_labels
from mlnb.io.times.numeric import read_numbers
from mlnb.io.times.timing import Timing

NO_TIME = NOT_AVAILABLE | {"nat", "<na>", "\\n", "n.d.", "unknown", "in press", "forthcoming", "."}
NO_TIME |= {"0000-00-00", "0000-00-00 00:00:00"}
LONG_GAP = 50
Note = Callable[[str], None]


@dataclass(frozen=True)
class Periods:
    names: list[str]  # in order of time
    of_row: Ints  # -1 for a row without a time
    times: Floats  # of each row, only to compare them


def read_times(column: TimeColumn, timing: Timing) -> Times:
    return read_numbers(column, timing) or read_dates(column, timing) or read_labels(column, timing)


def periods_of(
    name: str, codes: Ints, cells: list[str], timing: Timing, place: Callable[[int], str], say: Note, doubt: Note
) -> Periods:
    """`codes` has each row's position in `cells`, and `place` says where a row is."""
    merged, distinct = pd.factorize(np.array(cells, dtype=object))
    is_given = np.array([len(cell) > 19 or cell.lower() not in NO_TIME for cell in distinct], dtype=bool)
    if not is_given.any():
        raise InputError(f"No row has a time in {name!r}. Name another column with time=.")
    codes = np.where(is_given, np.cumsum(is_given) - 1, -1)[merged][codes]
    column = TimeColumn(name, distinct[is_given].tolist(), lambda at: place(int(np.argmax(codes == at))), say, doubt)
    times = read_times(column, timing)
    if times.is_missing is not None:
        codes = np.where(times.is_missing[codes], -1, codes)
        column = replace(
            column, cells=np.where(times.is_missing, column.cells[times.is_missing.argmin()], column.cells).tolist()
        )
    of_cell, names = cut(times, timing.period, column)
    _describe(of_cell, names, column)
    return Periods(names, np.append(of_cell, -1)[codes], np.append(times.values, np.nan)[codes])


def _describe(of_cell: Ints, names: list[str], column: TimeColumn) -> None:
    used = np.unique(of_cell)
    empty = f" No row falls in {len(names) - len(used):,} of them." if len(used) < len(names) else ""
    span = f"from {names[0]!r} to {names[-1]!r}" if len(names) > 1 else repr(names[0])
    column.say(f"{column.name!r} is cut into {counted(len(names), 'period')}, {span}.{empty}")
    gaps = np.diff(used, prepend=used[0])
    if gaps.max() > max(LONG_GAP, len(names) / 2):
        before, after = used[gaps.argmax() - 1], used[gaps.argmax()]
        # The side with fewer times is the one to doubt.
        lone = before if 2 * np.count_nonzero(of_cell <= before) < len(of_cell) else after
        at = int(np.argmax(of_cell == lone))
        fault = (
            f"is next to a gap of {gaps.max() - 1:,} empty periods. If it is wrong, mend it or leave the cell empty."
        )
        column.doubt(str(column.error(at, fault)))
