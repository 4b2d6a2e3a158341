"""What the values of a column say about it, whatever its name."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from mlnb.core.cells import has_initials, likely_separator, split_text, written_list
from mlnb.core.matrices import Floats
from mlnb.io.tables.values import NOT_AVAILABLE, TICKS, is_number

MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = re.compile(
    rf"(?i)(?:\d{{4}}[-/]\d\d?(?:[-/]\d\d?)?|\d\d?([-/.])\d\d?\1\d\d(?:\d\d)?"
    rf"|(?:\d\d?[ -])?{MONTH}[ -](?:\d\d?, )?\d{{2,4}})"
    r"(?:[T ]\d\d?:\d\d.*)?|\d\d?:\d\d(?::\d\d)?"
)
MARKS = re.compile(r"[,;|\n]")
NUMBER_LIST = re.compile(r"\d+(?:, \d+)+|\d+(?:,\d{1,2}|,\d{4,}){2,}|-?\d+\.\d+(?:, ?[-\d.]+){2,}")
# Seconds since 1970 from 1985 to 2065, or thousandths of them and so on; and dates written as 20240131.
CLOCKS = [*((5e8 * 1000**power, 3e9 * 1000**power) for power in range(4)), (19000101, 21001231)]
YEARS = (1800, 2100)
MIN_TEXT_WORDS, MAX_ITEM_LENGTH, MAX_ITEM_WORDS, LIST_SAMPLE = 8, 60, 4, 500


class Profile:
    """Each property is worked out when it is first asked for, and then kept."""

    def __init__(self, cells: list[str]) -> None:
        self.cells = cells

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each value occurs, without those that mean a gap."""
        return Counter({cell: n for cell, n in Counter(self.cells).items() if cell.lower() not in NOT_AVAILABLE})

    @cached_property
    def kind(self) -> str:
        """One of empty, flag (yes or no), whole, decimal, date, list, text (whole sentences) and word."""
        if not self.counts:
            return "empty"
        if len(self.counts) < 20 and all(
            cell.lower() in TICKS or self._number_of.get(cell) in (0, 1) for cell in self.counts
        ):
            return "flag"
        if self.is_numeric:
            return "whole" if all(number % 1 == 0 for number in self._number_of.values()) else "decimal"
        if sum(bool(DATE.fullmatch(cell)) for cell in self._first[:50]) > 0.9 * len(self._first[:50]):
            return "date"
        if self.separator not in (None, ",") or (self.separator and self._has_comma_lists):
            return "list"
        return "text" if self.mean_words >= MIN_TEXT_WORDS else "word"

    @cached_property
    def is_numeric(self) -> bool:
        if len(self.counts) > 50 and not any(map(is_number, self._first[:50])):
            return False
        # A stray word among numbers is a fault to report, and must not change what the column means.
        is_mostly = sum(self.counts[cell] for cell in self._number_of) > 0.75 * self.counts.total()
        return is_mostly and not any("," in cell and NUMBER_LIST.fullmatch(cell) for cell in self._first)

    @property
    def is_yes_or_no(self) -> bool:
        """As the kind flag, but a lone letter may as well be a name, as in the clubs x and y, or F for female."""
        if self.kind != "flag":
            return False
        spelled = {cell.lower() for cell in self.counts}
        is_tick = spelled == {"x"} and self.absent_share > 0
        return is_tick or spelled in ({"y", "n"}, {"t", "f"}) or not all(len(x) == 1 and x.isalpha() for x in spelled)

    @property
    def holds_values(self) -> bool:
        """Whether it could be a column of a matrix."""
        return self.is_numeric or self.kind in ("flag", "empty")

    @cached_property
    def numbers(self) -> Floats:
        """Those of its cells that are numbers, in order."""
        return np.array([self._number_of[cell] for cell in self.cells if cell in self._number_of], dtype=float)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The least and the greatest number, which are NaN in a column of words."""
        has_numbers = (self.is_numeric or self.kind == "flag") and self._number_of
        return (min(self._number_of.values()), max(self._number_of.values())) if has_numbers else (np.nan, np.nan)

    @cached_property
    def absent_share(self) -> float:
        """The share of cells that are empty, zero or a no."""
        present = (n for x, n in self.counts.items() if self._number_of.get(x) != 0 and TICKS.get(x.lower()) != "0")
        return 1 - sum(present) / max(len(self.cells), 1)

    @property
    def is_unique(self) -> bool:
        return len(self.values) == len(self.cells)

    @cached_property
    def is_rising(self) -> bool:
        """Whether its numbers never fall, and are not all equal."""
        return self.is_numeric and len(self.counts) > 1 and bool((np.diff(self.numbers) >= 0).all())

    @property
    def is_row_number(self) -> bool:
        return self.is_unique and self.is_rising and self.span[0] in (0, 1)

    @property
    def is_clock(self) -> bool:
        """Whether it holds dates, or numbers such as computers write for a time."""
        low, high = self.span
        is_stamp = high < 3 * low and any(first <= low and high <= last for first, last in CLOCKS)
        return self.kind == "date" or (self.is_numeric and is_stamp and (low > 5e8 or self._has_months))

    @property
    def is_year(self) -> bool:
        return self.kind == "whole" and YEARS[0] <= self.span[0] and self.span[1] <= YEARS[1]

    @cached_property
    def mean_words(self) -> float:
        return sum(cell.count(" ") + 1 for cell in self._first) / max(len(self._first), 1)

    @cached_property
    def separator(self) -> str | None:
        """The mark that cuts enough cells into short items, or "[" for lists as Python writes them."""
        cells = [cell for cell in self.cells[:LIST_SAMPLE] if cell]
        if 5 * sum(cell[0] == "[" and isinstance(written_list(cell), list) for cell in cells[:50]) > len(cells[:50]):
            return "["
        if not MARKS.search("".join(cells)):
            return None
        mark, _ = likely_separator(cells, initials=self._has_initials)
        if mark is None:
            return None
        listed = [cell for cell in cells if mark in cell]
        items = [item for cell in listed for item in cell.split(mark)]
        if mark == ",":
            return mark if sum(len(item.split()) for item in items) <= MAX_ITEM_WORDS * len(items) else None
        needed = max(len(cells) / 20, 1) if mark == "|" else max(len(cells) / 5, min(len(cells), 2))
        return mark if len(listed) >= needed and sum(map(len, items)) < MAX_ITEM_LENGTH * len(items) else None

    @cached_property
    def items(self) -> list[list[str]]:
        """The first cells that are not empty, each cut at the separator."""
        cells = [cell for cell in self.cells[:LIST_SAMPLE] if cell in self.counts]
        if self.separator == "[":
            return [list(map(str, x)) if isinstance(x := written_list(cell), list) else [cell] for cell in cells]
        return [split_text(cell, self.separator, initials=self._has_initials) for cell in cells]

    @cached_property
    def _has_comma_lists(self) -> bool:
        """Lists differ in length and share items. "Lee, Ann" and "Paris, France" always have two parts."""
        lengths = Counter(map(len, self.items))
        if sum(n for length, n in lengths.items() if length > 1) < lengths.total() / 5:
            return False
        cells = set(map(tuple, self.items))
        leading, following = ({item for cell in cells for item in cell[part]} for part in (slice(1), slice(1, None)))
        # An item of a list can stand anywhere in it, but a first name or a country stays behind.
        changes_place = len(leading & following) >= max(1, len(leading) / 20)
        return changes_place or self._has_initials

    @cached_property
    def _has_initials(self) -> bool:
        return has_initials(self.cells[:LIST_SAMPLE])

    @property
    def _has_months(self) -> bool:
        month, day = np.divmod(self.numbers % 10_000, 100)
        return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())

    @cached_property
    def _first(self) -> list[str]:
        return list(self.counts)[:LIST_SAMPLE]

    @cached_property
    def _number_of(self) -> dict[str, float]:
        return {cell: _roughly(cell) for cell in self.counts if cell.isdecimal() or is_number(cell)}


class Profiles(Mapping[str, Profile]):
    """The profile of each column of a table, made on first use."""

    def __init__(self, cells: pd.DataFrame) -> None:
        self._cells, self._made = cells, dict[str, Profile]()

    def __getitem__(self, column: str) -> Profile:
        if column not in self._made:
            self._made[column] = Profile(list(map(str.strip, self._cells[column].tolist())))
        return self._made[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells.columns)

    def __len__(self) -> int:
        return self._cells.shape[1]


def _roughly(cell: str) -> float:
    """The number, without settling whether a mark in it stands for thousands or for decimals."""
    try:
        number = float(cell)
    except ValueError:
        whole, _, fraction = (
            re.sub(r"[^-\d.,]", "", cell.replace("\N{MINUS SIGN}", "-")).replace(",", ".").rpartition(".")
        )
        digits = f"{whole.replace('.', '')}.{fraction}" if whole else fraction
        number = float(digits) if re.fullmatch(r"-?\d+\.?\d*", digits) else 0.5
    return max(min(number, 1e100), -1e100)
