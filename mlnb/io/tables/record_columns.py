"""What the columns of a table of records hold: the id, the name, a text, and the nodes that a row is linked to."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from mlnb.io.draft import Options
from mlnb.io.tables import names
from mlnb.io.tables.profiles import Profile
from mlnb.io.tables.shapes import RECORDS, Candidate, points
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import NO_ONE

NAME_WORDS = ("name", "label", "title")
MEASURE_WORDS = "score rank grade test exam q question item rating point age v x value"
DETAIL_WORDS = "url link image count number type gender"  # as in author_url, which names no author
PLACE_WORDS = "affiliation institution company companies publisher venue journal address"  # their names hold commas
MAX_COLUMNS, MIN_NAMES = 200, 10


def record_type(table: Table, options: Options) -> str:
    return options.end_types[0] or table.stem


def record_reading(table: Table, options: Options) -> Candidate:
    """Its arguments have only what the user left open."""
    own_type, profiles = record_type(table, options), table.profiles
    column = id_column(table, options)
    found: dict[str, Any] = {"id": column} if column != id_column(table, replace(options, links={})) else {}
    if options.links is not None:
        return Candidate("a table of records", found, RECORDS, 0)
    others = [name for name in table.columns[:MAX_COLUMNS] if name != column]
    references = _references(table, column, others)
    taken = {name for members in references.values() for name in members}
    links, separators = _shared_things(table, [name for name in others if name not in taken])
    ids = _plain_ids(table, column) if column else set()
    separators |= {name: _reference_mark(profiles[members[0]], ids) for name, members in references.items()}
    links = {name: f"{kind} (linked)" if kind == own_type else kind for name, kind in links.items()}
    links = dict.fromkeys(references, own_type) | links
    free = [name for name in others if name not in links and name not in taken]
    found |= {role: x for role, x in _name_and_text(table, free).items() if x and getattr(options, role) is None}
    found["links"] = links
    marks = {name: mark for name, mark in separators.items() if mark != "auto"}
    if marks and options.sep == "auto":
        found["sep"] = marks
    clues = [
        (2.5, True),
        (1, column is not None and (names.key(column) in names.IDS or names.key(column) == "title")),
        (0.5, any(profiles[name].kind in ("list", "text") for name in others)),
        (8, len(taken) > 1),
    ]
    how = "that name each other" if references else "that list other nodes" if links else "without links"
    description = f"a table of records {how}"
    return Candidate(description, found, RECORDS, points(clues), is_guess=True)


def id_column(table: Table, options: Options) -> str | None:
    if options.id is not None:
        return table.column(options.id, "id")
    own, first = names.key(record_type(table, options)).removesuffix("s"), table.columns[0]
    columns = [*filter(None, [table.find("id", own + "id", own)])]
    is_first_fit = table.profiles[first].kind != "list"
    columns += [first] * is_first_fit
    # With links= the rows' numbers are the ids if the first column repeats, and programs may count on that.
    if options.links is None or not is_first_fit:
        later = table.columns[1:MAX_COLUMNS]
        columns += [x for x in later if names.is_code(x)] + [x for x in later if names.key(x) in NAME_WORDS]
    unique = [x for x in columns if _is_key(table, x)]
    if options.links is not None:
        return next(iter(unique), None)
    # The ids are what other columns name, be there row numbers or the time of an answer before them.
    early = [x for x in table.columns[:4] if table.profiles[x].kind == "word" and _is_key(table, x)]
    for column in dict.fromkeys([*unique[:1], *early]) if set(early) - set(unique[:1]) else ():
        if _references(table, column, [x for x in table.columns[:MAX_COLUMNS] if x not in (column, *early, *unique)]):
            return column
    return next(iter(unique), None)


def _is_key(table: Table, column: str) -> bool:
    return table.profiles[column].is_unique and len(table.distinct(column)) == len(table.cells)


def _references(table: Table, column: str | None, others: list[str]) -> dict[str, list[str]]:
    """The columns that name other rows. Numbered ones such as friend1 and friend2 go together, under their stem."""
    if column is None:
        return {}
    ids, series = _plain_ids(table, column), names.series(others)
    grouped = {name for members in series.values() for name in members}
    groups = series | {name: [name] for name in others if name not in grouped}
    own = table.profiles[column]
    return {
        stem: members
        for stem, members in groups.items()
        if _name_rows(stem, [table.profiles[name] for name in members], own, ids)
    }


def _plain_ids(table: Table, column: str) -> set[str]:
    """One gap makes pandas write a column of whole numbers as 1.0 and 2.0."""
    return {name.removesuffix(".0") for name in table.distinct(column)}


def _name_rows(stem: str, columns: list[Profile], own: Profile, ids: set[str]) -> bool:
    mark = _reference_mark(columns[0], ids) if len(columns) == 1 else None
    is_list = mark == " " or (mark is not None and columns[0].separator is not None)
    if mark == " ":
        values = {item for cell in columns[0].counts for item in cell.split()}
    else:
        cells = (
            (item for cell in columns[0].items for item in cell) if is_list else (x for y in columns for x in y.counts)
        )
        values = {cell.removesuffix(".0") for cell in cells}
    values -= {value for value in values - ids if NO_ONE.fullmatch(value)}
    is_named = names.has_word(stem, names.REFERENCE_WORDS)
    if len(values) < (1 if is_named else 2) or len(values & ids) < (0.5 if is_named else 0.7) * len(values):
        return False
    filled = (
        [cell.removesuffix(".0") for cell in row] for row in zip(own.cells, *(x.cells for x in columns), strict=True)
    )
    rows = [[cell for cell in row if cell in ids] for row in filled]
    repeating = sum(len(set(row)) < len(row) for row in rows) / len(rows)
    if not own.is_numeric or is_named:
        return repeating < 0.5
    # Ages, scores and the ends of numbered edges also lie among ids that count from 1.
    is_spread = len(values) >= len(own.values) / 2 and max(x.span[1] for x in columns) >= 0.8 * own.span[1]
    is_series = len(columns) > 2 or (len(columns) == 2 and columns[0].absent_share < columns[1].absent_share)
    is_measure = names.has_word(stem, MEASURE_WORDS)
    is_list = is_list and columns[0].kind != "decimal"
    return (is_list or (is_series and is_spread)) and repeating < 0.02 and not is_measure


def _reference_mark(own: Profile, ids: set[str]) -> str | None:
    """The value of sep= for a column that may name other rows, whose ids can hold commas or spaces themselves."""
    unknown = list(own.counts.keys() - ids)
    if own.separator is not None and len(unknown) > len(own.counts) / 4:
        return "," if own.separator == "," else "auto"
    if sum(" " in cell and ids.issuperset(cell.split()) for cell in unknown) > len(unknown) / 2:
        return " "
    return None if any(set(cell) & set(",;|\n") for cell in own.values) else "auto"


def _shared_things(table: Table, columns: list[str]) -> tuple[dict[str, str], dict[str, str | None]]:
    """The node type and the separator of each column, or series of columns, that names what rows can share."""
    profiles, links, separators = table.profiles, {}, {}
    series = names.series(name for name in columns if profiles[name].kind in ("word", "empty"))
    stems = {name: stem for stem, members in series.items() for name in members}
    for name in columns:
        own, stem = profiles[name], stems.get(name, name)
        is_named = names.has_word(stem, names.SHARED_WORDS) and not names.has_word(stem, DETAIL_WORDS)
        if name in stems:
            is_link = stem not in links and _are_shared([profiles[x] for x in series[stem]], is_named)
        elif own.kind == "list" or _is_named_list(name, own, is_named):
            is_link = not names.has_word(name, f"{names.TEXT_WORDS} title") or own.separator in ("|", "[")
            is_link &= own.separator != "," or names.key(name) not in NAME_WORDS
        else:
            is_link = own.kind == "word" and names.key(name) not in NAME_WORDS and _are_shared([own], is_named)
        if is_link:
            links[stem] = names.type_name(stem if own.kind == "list" else re.sub(r"(?i)[ _]name$", "", stem))
            is_list = own.kind == "list" or _is_named_list(name, own, is_named)
            separators[stem] = _mark(own) if is_list or name in stems else _mark_of_names(own, is_named)
    return links, separators


def _is_named_list(name: str, own: Profile, is_named: bool) -> bool:
    """Under a title such as cast or genres a few commas are enough, unless they turn names round, as in Lee, Ann."""
    if not is_named or own.separator != "," or own.is_numeric:
        return False
    several = [cell for cell in own.items if len(cell) > 1]
    are_full_names = sum(all(" " in item for item in cell) for cell in several) > len(several) / 2
    is_plural = name.lower().endswith(("s", "cast"))
    is_turned = all(len(cell) == 2 for cell in own.items) and names.has_word(
        name, "author director actor writer editor"
    )
    return bool(several) and (are_full_names or (is_plural and not is_turned)) and not names.has_word(name, PLACE_WORDS)


def _are_shared(columns: Iterable[Profile], is_named: bool) -> bool:
    """Whether names recur. Without a telling title they must be many and long, unlike the values of sex or grade."""
    cells = [cell for own in columns for cell in own.cells if cell in own.counts]
    distinct = set(cells)
    if is_named:
        return 1 < len(distinct) < len(cells)
    are_names = sum(" " in cell and cell[0].isupper() for cell in distinct) > 0.7 * len(distinct)
    return are_names and MIN_NAMES <= len(distinct) < 0.9 * len(cells)


def _mark(own: Profile) -> str | None:
    """The value of sep= for a column, which is "auto" where that finds the same without a warning."""
    if own.separator == ",":
        return "," if own.kind != "word" or any(len(cell) > 1 for cell in own.items) else None
    return "auto" if own.separator or not any(set(cell) & set(",;|\n") for cell in own.values) else None


def _mark_of_names(own: Profile, is_named: bool) -> str | None:
    """A column of single names may have a few cells with two, such as a pair of directors."""
    marks = {mark for mark in ",;|\n" if any(mark in cell for cell in own.values)}
    return "auto" if not marks else "|" if "|" in marks else ";" if ";" in marks and is_named else None


def _name_and_text(table: Table, columns: list[str]) -> dict[str, str | None]:
    """A column called name, label or title names the nodes without being asked to, and so does one called text."""
    profiles = table.profiles
    words = [x for x in columns if profiles[x].kind in ("word", "text", "list")]
    varied = [x for x in words if len(profiles[x].counts) > 0.6 * profiles[x].counts.total()]
    named = [x for x in varied if names.has_word(x, "name")]
    titled = [x for x in varied if names.has_word(x, "title")] or named * (len(named) == 1)
    prose = [x for x in varied if names.has_word(x, names.TEXT_WORDS) and profiles[x].mean_words > 1]
    prose = prose or [x for x in varied if profiles[x].kind == "text"]
    return {
        "label": None if table.find(*NAME_WORDS) else next(iter(titled), None),
        "text": None if table.find("text") else max(prose, key=lambda x: profiles[x].mean_words, default=None),
    }
