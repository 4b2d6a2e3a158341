"""A column of times, before and after its cells are understood."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools


@dataclass(frozen=True)
class TimeColumn:
    name: str
    cells: list[str]  # distinct, trimmed and not missing
    place: Callable[[int], str]  # where the cell at this position first occurs
    say: Callable[[str], None]
    doubt: Callable[[str], None]

    def error(self, at: int, fault: str) -> InputError:
        return InputError(f"{self.place(at)}: the time {self.cells[at]!r:.60} {fault}")


@dataclass(frozen=True)
class Times:
    """A value for each cell of a column.

    A "date" is in microseconds since 1970 on the local clock, and a "clock" in microseconds since some midnight.
    A "number" counts in `unit`, if that is known. A "label" is a position in `labels`.
    """

    kind: str
    values: NDArray[Any]
    unit: str | None = None  # for dates, the finest unit that the cells give, if that is a day or more
    tick: float | None = None  # for dates that were numbers, the microseconds that 1 stands for
    labels: tuple[str, ...] = ()
    is_missing: Bools | None = None  # marks the cells that have no value
