"""Layers that are named by years or dates, put in order of time."""

import re
from collections.abc import Iterable
from dataclasses import replace

from mlnb.core.errors import InputError
from mlnb.core.store import Store
from mlnb.io.tables import names
from mlnb.io.times.column import TimeColumn
from mlnb.io.times.date_text import parse_day, split_clock
from mlnb.io.times.numeric import YEARS
from mlnb.io.times.periods import Note, read_times
from mlnb.io.times.timing import Timing

SIGN = re.compile(r" \((positive|negative)\)$")


def in_time_order(store: Store, column: object, say: Note, doubt: Note) -> Store:
    """If the layers come from a `column` with a name such as wave, plain numbers count as times too."""
    periods = list(dict.fromkeys(SIGN.sub("", name) for name in store.layers))
    is_named = isinstance(column, str) and names.is_time(column)
    if len(periods) < 2 or not (_are_dates(periods) or (is_named and all(re.search(r"\d", x) for x in periods))):
        return store
    try:
        times = read_times(
            TimeColumn("layer", periods, lambda _: "", lambda _: None, lambda _: None), Timing(None, None, None)
        )
    except InputError as error:
        if error.readings:
            cure = "For the order of time, pass their column as time=, with time_format='day first' or 'month first'."
            doubt(f"The layers stay in the order of the rows, as their dates could have day or month first. {cure}")
        return store
    rank = dict(zip(periods, times.values.tolist(), strict=True))
    ordered = sorted(store.layers, key=lambda name: rank[SIGN.sub("", name)])
    if ordered == list(store.layers) or times.is_missing is not None:
        return store
    say("The layers are put in order of time.")
    return replace(store, layers={name: store.layers[name] for name in ordered})


def _are_dates(layers: Iterable[str]) -> bool:
    days = (parse_day(split_clock(name.removesuffix(".0"))[0]) for name in layers)
    return all(day is not None and YEARS[0] <= day.year <= YEARS[1] for day in days)
