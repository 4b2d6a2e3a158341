"""Choosing among the readings of a table, and reading it in the chosen way."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mlnb.core.errors import InputError, ambiguous
from mlnb.io.draft import Draft, Options
from mlnb.io.tables import adjacency_lists, edge_tables, matrices, names
from mlnb.io.tables.bare_columns import bare_readings
from mlnb.io.tables.column_roles import ENDS, SETTLED, given_roles, named_readings
from mlnb.io.tables.matrix_readings import matrix_readings
from mlnb.io.tables.record_columns import record_reading
from mlnb.io.tables.records import add_records
from mlnb.io.tables.shapes import ADJACENCY_LIST, EDGE_LIST, INCIDENCE, MATRIX, RECORDS, Candidate
from mlnb.io.tables.table import Table

# In points. The best reading is taken if it leads by ENOUGH_LEAD, and without a warning if by CLEAR_LEAD.
ENOUGH_LEAD, CLEAR_LEAD = 0.5, 2
WIDE_LEAD, WIDE_SCORE = 1.5, 4
MAX_LISTED, MAX_LISTED_LAG = 6, 6
NEEDS = {
    MATRIX: "It needs a column of numbers for each row, or titles that repeat the ids of its first column",
    INCIDENCE: "It needs two or more columns of numbers or ticks, after a first column of distinct ids",
    RECORDS: "It needs a header. Pass header=True or columns=",
}
Layouts = Mapping[int, Sequence[str]]  # the roles of bare columns by their number, where a set of files settles them


def readings_of(table: Table, options: Options, layouts: Layouts | None = None) -> list[Candidate]:
    """The readings that agree with the user's arguments, the best first."""
    if not table.columns:
        return []
    given = given_roles(table, options)
    if settled := _settled(table, given, options, layouts or {}):
        return [_without_ignored(settled, options)]
    has_ends, found = bool(given.keys() & set(ENDS)), list[Candidate]()
    if len(table.columns) > 1 and options.shape in (None, EDGE_LIST):
        found = named_readings(table, given, options) if table.has_header else bare_readings(table, given, options)
    if options.links is not None and not has_ends:
        found = [reading for reading in found if reading.score >= SETTLED]
    elif not has_ends and not (options.columns and found and found[0].score >= SETTLED):
        is_long = len(table.cells) > 4 * len(table.columns)
        if "time" not in given and not (is_long and found and found[0].score >= SETTLED):
            found += matrix_readings(table, options) + adjacency_lists.list_readings(table)
    is_open = not has_ends and all(x.score < SETTLED for x in found)
    # id= may be meant for the table of nodes beside this one.
    has_id = not (found and isinstance(options.id, str)) or table.find(names.key(options.id))
    if table.has_header and len(table.cells) and is_open and has_id:
        found.append(record_reading(table, options))
    found = [_without_ignored(reading, options) for reading in found if options.shape in (None, reading.shape)]
    found.sort(key=lambda reading: -reading.score)
    # Readings that differ only in what is ignored give the same network.
    distinct = {(x.shape, frozenset(x.roles.items())): x for x in reversed(found)}
    return [reading for reading in found if reading in distinct.values()]


def listed(readings: list[Candidate]) -> list[Candidate]:
    """Those that are worth offering to the user."""
    return [x for x in readings if x.score >= readings[0].score - MAX_LISTED_LAG][:MAX_LISTED]


def has_winner(table: Table, readings: list[Candidate]) -> bool:
    if not readings:
        return False
    best, lead = readings[0], readings[0].score - readings[1].score if len(readings) > 1 else math.inf
    # Many bare columns, and of numbers above all, have no order that goes without saying.
    is_wide_and_bare = len(table.columns) > 3 and not table.has_header and best.score < SETTLED
    if is_wide_and_bare and (best.is_guess or all(table.profiles[x].is_numeric for x in table.columns[:5])):
        return lead >= WIDE_LEAD and best.score >= WIDE_SCORE
    return lead >= ENOUGH_LEAD and not (is_wide_and_bare and best.score < 1)


def add_table(table: Table, readings: list[Candidate], draft: Draft, layer: str | None = None) -> None:
    """Read it in the best of these ways, and say which that was."""
    if not readings:
        raise InputError(_no_reading(table, draft.options))
    best = readings[0]
    if not has_winner(table, readings) and not (len(readings) == 1 and draft.options.shape):
        fault = "" if table.has_header else f" has {len(table.columns):,} columns and no header, and"
        raise ambiguous(f"{table.name}{fault} can be read in several ways.", listed(readings))
    _announce(table, best, readings[1:], draft)
    if best.shape == RECORDS:
        add_records(table, best.arguments, draft)
    elif best.shape in (MATRIX, INCIDENCE):
        matrices.add_matrix(table, best.shape, draft, layer)
    elif best.shape == ADJACENCY_LIST:
        pairs = table if table.stated else adjacency_lists.as_pairs(table)
        edge_tables.add_edges(pairs, dict(zip(ENDS, pairs.columns, strict=True)), draft, layer)
    else:
        edge_tables.add_edge_list(table, dict(best.roles), draft, layer)


def _settled(table: Table, given: Mapping[str, str], options: Options, layouts: Layouts) -> Candidate | None:
    """The reading that the format or the arguments leave no doubt about."""
    is_list = table.stated is adjacency_lists.STATEMENT
    if is_list or (options.shape == ADJACENCY_LIST and not table.stated):
        return Candidate("an adjacency list", {"shape": ADJACENCY_LIST}, ADJACENCY_LIST, SETTLED)
    if table.has_header or len(table.columns) < 2:
        return None
    order = table.stated.columns if table.stated else layouts.get(len(table.columns))
    if len(table.columns) == 2 and not given and options.shape is None:
        order = ENDS
    elif set(ENDS) <= set(given) and not table.stated:
        order = ()
    if order is None or (options.shape not in (None, EDGE_LIST) and not table.stated):
        return None
    roles = {role: x for role, x in zip(order, table.columns, strict=False) if role and x not in given.values()}
    roles |= given
    return Candidate("an edge list", {}, EDGE_LIST, SETTLED, roles) if set(ENDS) <= set(roles) else None


def _without_ignored(reading: Candidate, options: Options) -> Candidate:
    ignored = ["layer", "target_layer"] * (options.layer is None) + ["weight"] * (options.weight is None)
    return replace(reading, roles={role: column for role, column in reading.roles.items() if role not in ignored})


def _announce(table: Table, best: Candidate, others: list[Candidate], draft: Draft) -> None:
    options = draft.options
    is_confirmed = options.links is not None if best.shape == RECORDS else options.shape == best.shape != EDGE_LIST
    rivals = [other for other in others if best.score - other.score < CLEAR_LEAD][:2]
    taken = f"{table.name}: taken as {best.description}."
    if not is_confirmed and (rivals or best.is_guess):
        rivals = rivals or [other for other in others if other.shape == RECORDS and best.shape == INCIDENCE]
        instead = "".join(f" If it is {rival.description}, pass {rival.code}." for rival in rivals)
        if best.shape == RECORDS and not rivals:
            instead = " If the rows are edges, pass source= and target=."
        draft.doubt(f"{taken} To confirm that, pass {best.code}.{instead}")
    elif best.shape != RECORDS and (best.shape != EDGE_LIST or (others and best.score < SETTLED)):
        draft.say(taken)


def _no_reading(table: Table, options: Options) -> str:
    if not len(table.cells):
        return f"{table.name} holds no table of ties or records: it is empty."
    if options.shape in NEEDS:
        return f"{table.name} cannot be read with shape={options.shape!r}. {NEEDS[options.shape]}."
    if len(table.columns) == 1:
        found = f"its rows have one cell, such as {table.profiles[table.columns[0]].cells[0]!r:.40}"
        return f"{table.name} holds no table of ties or records: {found}. Pass delimiter= or header=."
    cure = "Name the ends with source= and target=, or all its columns with columns=."
    return f"{table.name}: no usual order of columns fits it and the arguments. {cure}"
