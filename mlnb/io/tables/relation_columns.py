"""Columns of an edge list that say whether a pair is tied, one for each relation."""

from itertools import combinations

from mlnb.core.errors import InputError
from mlnb.core.wording import listing
from mlnb.io.draft import Draft
from mlnb.io.tables import names
from mlnb.io.tables.shapes import Roles
from mlnb.io.tables.table import Table

MAX_PAIRED = 30


def spare_columns(table: Table, roles: Roles) -> list[str]:
    return [column for column in table.columns if column not in roles.values()]


def open_columns(table: Table, roles: Roles, draft: Draft) -> list[str]:
    """The spare columns that may still be given a role. An empty name in columns= asks to skip one."""
    titles = draft.options.columns
    skipped = [x for x, title in zip(table.columns, titles or (), strict=False) if not title]
    return [] if table.stated else [column for column in spare_columns(table, roles) if column not in skipped]


def is_amount(table: Table, column: str) -> bool:
    own = table.profiles[column]
    is_other = names.is_time(column) or names.is_code(column) or (own.kind == "flag" and _is_quality(column))
    return own.is_numeric and not (is_other or own.is_clock)


def relation_columns(table: Table, roles: Roles, draft: Draft) -> list[str]:
    """Those that the user lists, or else those that look the part, with a warning."""
    options = draft.options
    for role in ("weight", "layer"):
        if isinstance(wanted := getattr(options, role), list | tuple):
            if not wanted:
                raise InputError(f"{role} must name at least one column, or be None.")
            found = list(dict.fromkeys(table.column(name, role) for name in wanted))
            if ends := [column for column in found if column in (roles["source"], roles["target"])]:
                raise InputError(f"{table.name}: {role}= names {ends[0]!r}, which holds an end of the ties.")
            return found
    if options.weight != "auto" or "weight" in roles or not table.has_header:
        return []
    found = _guessed(table, open_columns(table, roles, draft))
    if len(found) > 1 and options.layer is not None:
        guess = (
            f"each of {listing(found)} is taken as a layer, with the pairs that have neither 0, no nor a blank there"
        )
        draft.doubt(f"{table.name}: {guess}. Pass weight={found!r} to confirm, or weight=None to keep every row.")
    elif len(found) == 1:
        guess = f"{found[0]!r} is taken to say whether a pair is tied, so rows with 0, no or a blank there are no edges"
        draft.doubt(f"{table.name}: {guess}. Pass weight={found!r} to confirm, or weight=None to keep every row.")
    return found if len(found) == 1 or options.layer is not None else []


def existence_column(table: Table, roles: Roles, draft: Draft) -> str | None:
    """In a table that has weights, a column such as `tie` or `exists` that says which rows count."""
    for column in open_columns(table, roles, draft) if draft.options.weight is not None else ():
        if _is_existence(column) and _is_flag(table, column):
            draft.doubt(f"{table.name}: rows with 0, no or a blank in {column!r} are no edges.")
            return column
    return None


def _guessed(table: Table, spare: list[str]) -> list[str]:
    profiles = table.profiles
    flags = [column for column in spare if _is_flag(table, column)]
    amounts = [column for column in spare if column not in flags and is_amount(table, column)]
    says_so = [x for x in flags if names.has_word(x, names.EXISTENCE_WORDS)]
    if len(says_so) == 1 and _is_existence(says_so[0]):
        return says_so if profiles[says_so[0]].absent_share else []
    # A column for a relation has gaps, as not every pair has it. A distance has none, and a score comes in two.
    paired = {x for pair in combinations(amounts[:MAX_PAIRED], 2) if names.are_paired(*pair) for x in pair}
    sparse = [x for x in amounts if profiles[x].absent_share >= 0.15 and (x not in paired or names.series(paired))]
    found = [x for x in spare if x in flags or (x in sparse and len(sparse) == len(amounts))]
    if not any(profiles[column].absent_share for column in found):
        return []
    is_named = says_so or any(names.has_word(column, names.REFERENCE_WORDS) for column in flags)
    if len(found) == 1:
        return flags if is_named or (not amounts and len(spare) <= 3) else []
    return found if is_named or 2 * len(found) >= len(spare) else []


def _is_flag(table: Table, column: str) -> bool:
    own = table.profiles[column]
    is_other = _is_quality(column) or (own.is_numeric and (names.is_code(column) or names.is_time(column)))
    return own.is_yes_or_no and not is_other


def _is_existence(column: str) -> bool:
    """Such as tie or is_connected. A name such as advice_tie is that of one relation."""
    return set(names.words(column)) <= {"is", "has", *names.EXISTENCE_WORDS.split()}


def _is_quality(column: str) -> bool:
    return names.has_word(column, names.QUALITY_WORDS)
