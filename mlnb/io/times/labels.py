"""A column of times that are words, such as "wave 2", "March" or "2019/20"."""

import re

import numpy as np

from mlnb.core.wording import listing
from mlnb.io.times.column import TimeColumn, Times
from mlnb.io.times.date_text import MONTH_OF, WEEKDAY_OF, plain
from mlnb.io.times.dates import MEND
from mlnb.io.times.numeric import YEARS
from mlnb.io.times.timing import Timing

DIGITS = re.compile(r"[0-9]{1,18}")
SEASONS = ("winter", "spring", "summer", "autumn|fall")
MAX_UNORDERED = 50


def read_labels(column: TimeColumn, timing: Timing) -> Times:
    """Each is a period. Their numbers give the order, or else the rows do."""
    cells = column.cells
    keys, is_sure = _sort_keys(cells)
    if timing.period is not None or timing.format is not None or (not is_sure and len(cells) > MAX_UNORDERED):
        cure = " For a layer for each value, leave every= out." if timing.period and len(cells) <= MAX_UNORDERED else ""
        raise column.error(0, f"is neither a date nor a number. {MEND}{cure}")
    order = sorted(range(len(cells)), key=keys.__getitem__)
    labels = tuple(cells[at] for at in order)
    if not is_sure:
        cure = "If that is wrong, number the periods."
        column.doubt(f"{column.name!r} holds no dates, so its values are taken in the order {listing(labels)}. {cure}")
    return Times("label", np.argsort(order), labels=labels)


def _sort_keys(cells: list[str]) -> tuple[list[list[int]], bool]:
    """And whether they leave no doubt about the order."""
    words = [plain(cell).rstrip(".") for cell in cells]
    for number_of in (MONTH_OF, WEEKDAY_OF):
        if all(word in number_of for word in words):  # though a school year starts in autumn
            return [[number_of[word]] for word in words], False
    keys = [list(map(int, DIGITS.findall(cell))) for cell in cells]
    if not all(keys):
        return [[] for _ in cells], False
    has_one_form = len({DIGITS.sub("", word).replace(" ", "") for word in words}) == 1
    # In "term 2, 2019" the year counts first.
    keys = [sorted(key, key=lambda x: not YEARS[0] <= x <= YEARS[1]) for key in keys]
    seasons = [[at for at, season in enumerate(SEASONS) if re.search(season, word)] for word in words]
    return [key + season for key, season in zip(keys, seasons, strict=True)], has_one_form
