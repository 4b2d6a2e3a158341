"""Which columns of a table hold the time of a row."""

import re
from dataclasses import replace

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.wording import as_code, listing
from mlnb.io.draft import Draft, Options, Ties
from mlnb.io.tables import names
from mlnb.io.tables.shapes import Roles
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import NOT_AVAILABLE, texts

OTHER_TIME_WORDS = "onset datum fecha jahr année año zeit hour minute quarter semester timestep snapshot"
END_WORDS = "end stop until terminus finish"
NO_MOMENT_WORDS = f"birth born dob duration travel response {END_WORDS}"
PERSON_WORDS = (
    "author inventor actor cast star member participant attendee person people user student pupil player director "
    "editor artist writer developer sponsor employee name"
)
MIN_RISING = 10


def given_time(table: Table, options: Options) -> Roles:
    """The columns that the user names, as far as this table has them."""
    wanted = options.time if isinstance(options.time, list) else [] if options.time is None else [options.time]
    has = [x for x in wanted if (0 <= x < len(table.columns) if isinstance(x, int) else table.find(names.key(x)))]
    return _time_roles([table.column(x, "time") for x in has])


def with_time(table: Table, roles: Roles, draft: Draft) -> Roles:
    """The roles with those of the time, if the user asks for one. Otherwise the report points out such a column."""
    wanted = draft.options.time
    others = {role: x for role, x in roles.items() if not _is_time_role(role)}
    spare = [column for column in table.columns if column not in others.values()]
    if wanted is None:
        for column in [x for x in likely_times(table, spare) if len(table.profiles[x].counts) > 1][:1]:
            draft.say(f"{table.name}: {column!r} looks like a time. {_advice(table, column)}")
        return roles
    is_open = wanted == "auto" or (isinstance(wanted, str) and not table.has_header and names.is_time(wanted))
    if is_open and not given_time(table, draft.options):
        columns = _detected(table, spare, draft)
    else:
        columns = [table.column(x, "time") for x in (wanted if isinstance(wanted, list) else [wanted])]
    for column in (x for x in columns if x in (roles.get("source"), roles.get("target"))):
        raise InputError(f"{table.name}: time= names {column!r}, which holds an end of the ties.")
    for end in [x for x in spare if x not in columns and names.has_word(x, END_WORDS) and _is_timelike(table, x)][:1]:
        draft.doubt(f"{table.name}: a tie counts only in the period of its {columns[0]!r}, and {end!r} is not used.")
    return {role: x for role, x in others.items() if x not in columns or role == "weight"} | _time_roles(columns)


def timed(ties: Ties, table: Table, roles: Roles) -> Ties:
    """The ties with the times of their rows, if there are any. Several columns are joined, as a day and an hour."""
    columns = [column for role, column in roles.items() if _is_time_role(role)]
    if not columns:
        return ties
    cells = table.cells[columns[0]]
    if len(columns) > 1:
        rows = zip(*(texts(table.cells[column]) for column in columns), strict=True)
        joined = [
            "" if row[0].lower() in NOT_AVAILABLE else " ".join(x.removesuffix(".0") for x in row) for row in rows
        ]
        cells = pd.Series(joined, table.cells.index, object)
    if not cells.index.equals(ties.cells.index):  # a record has several links
        cells = cells.loc[ties.cells.index]
    name = " and ".join(columns) if table.has_header else "time"
    return replace(ties, cells=ties.cells.assign(time=cells), defaults={**ties.defaults, "time": name})


def timed_records(ties: list[Ties], table: Table, node_type: str, draft: Draft) -> list[Ties]:
    """Each tie has the time of the record that lists it. Where people are listed, they alone make the layers."""
    roles = with_time(table, {}, draft) if ties else {}
    people = {kind for x in ties if (kind := str(x.defaults["target_type"])) != node_type and is_person(kind)}
    return [
        timed(replace(x, defaults={**x.defaults, "record_type": node_type}), table, roles)
        if not people or x.defaults["target_type"] != node_type
        else x
        for x in ties
    ]


def likely_times(table: Table, columns: list[str]) -> list[str]:
    """Those that evidently say when a row happened, the likeliest first."""
    found = [x for x in columns[:50] if not names.has_word(x, NO_MOMENT_WORDS) and _is_timelike(table, x)]
    return sorted(found, key=lambda x: (not table.profiles[x].is_clock, not _is_named(x), _is_time_of_day(table, x)))


def is_person(node_type: str) -> bool:
    """Whether such nodes are the ones to join when they share a paper, a film or a meeting."""
    return names.has_word(node_type, PERSON_WORDS)


def _detected(table: Table, spare: list[str], draft: Draft) -> list[str]:
    found = likely_times(table, spare)
    if not found:
        raise InputError(f"{table.name}: no column looks like a time. Name one of {listing(table.columns)} with time=.")
    columns = [found[0], *[x for x in found[1:] if _is_time_of_day(table, x)][:1]]
    if rivals := [column for column in found if column not in columns]:
        draft.doubt(f"{table.name}: {found[0]!r} is taken as the time, and not {listing(rivals)}. time= settles it.")
    return columns


def _is_named(column: str) -> bool:
    return names.is_time(column) or names.has_word(column, f"time date year {OTHER_TIME_WORDS}")


def _is_timelike(table: Table, column: str) -> bool:
    own = table.profiles[column]
    if _is_named(column):
        return bool(own.counts) and all(re.search(r"\d", cell) for cell in list(own.counts)[:3])
    if table.has_header:  # an id or an amount may be as large as a Unix time
        return own.kind == "date" or (names.has_word(column, "created sent posted published at") and own.is_clock)
    return own.is_clock or own.is_year or (own.is_rising and not own.is_row_number and len(own.counts) >= MIN_RISING)


def _is_time_of_day(table: Table, column: str) -> bool:
    return bool(re.match(r"\d\d?:\d\d", next(iter(table.profiles[column].counts))))


def _advice(table: Table, column: str) -> str:
    own, time = table.profiles[column], as_code(column if table.has_header else table.columns.index(column))
    if own.is_year or (not own.is_clock and own.kind != "decimal" and own.span[1] - own.span[0] < 50):
        return f"Pass time={time} for a layer for each of its values, in order."
    every = "a period such as every='1D'" if own.is_clock else "every='10 windows' or another period"
    return f"For a layer for each period, pass time={time} and {every}."


def _time_roles(columns: list[str]) -> Roles:
    return {"time" + f" {at + 1}" * bool(at): column for at, column in enumerate(columns)}


def _is_time_role(role: str) -> bool:
    return role.partition(" ")[0] == "time"
