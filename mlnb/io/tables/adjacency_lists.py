"""Adjacency lists: each row names a node, and then its neighbours."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd

from mlnb.io.draft import Options, Place
from mlnb.io.tables import names
from mlnb.io.tables.header import COMMENT
from mlnb.io.tables.profiles import Profile
from mlnb.io.tables.shapes import ADJACENCY_LIST, Candidate, points
from mlnb.io.tables.table import Statement, Table
from mlnb.io.tables.values import NOT_AVAILABLE

Row = tuple[int, list[str]]  # its number, and its cells that are not empty
STATEMENT = Statement("adjacency list", ("source", "target"), has_lone_nodes=True)
MAX_COLUMNS, MAX_TITLE_ROWS = 50, 8


def is_wanted(options: Options) -> bool:
    """Whether the arguments leave room for an adjacency list."""
    names_columns = any(x is not None for x in (options.source, options.target, options.columns, options.links))
    return options.shape in (None, ADJACENCY_LIST) and not names_columns and options.id is None


def filled_rows(rows: Iterable[tuple[int, Iterable[str]]]) -> list[Row]:
    trimmed = ((number, [cell for cell in map(str.strip, cells) if cell]) for number, cells in rows)
    return [(number, cells) for number, cells in trimmed if cells and not COMMENT.match(cells[0])]


def without_header(rows: list[Row], options: Options) -> list[Row]:
    return rows[_start(rows, options) :]


def _start(rows: list[Row], options: Options) -> int:
    """The first row of data. A title stands apart, a header has usual words, and neither has ids that occur below."""
    if options.header is not None:
        return int(options.header)
    start = 0
    for at, ((number, cells), (following, _)) in enumerate(pairwise(rows[:MAX_TITLE_ROWS])):
        is_usual = any(names.is_known(x) or names.has_word(x, names.REFERENCE_WORDS) for x in cells)
        is_title = following > number + 1 and " " in cells[0] and len(cells) < 3
        if (is_usual or is_title) and not any(set(cells) & set(below) for _, below in rows[at + 1 :]):
            start = at + 1
    return start


def look_ragged(head: list[Row], options: Options) -> bool:
    """Whether the first rows differ in length as those of no table do, and each starts with another id."""
    start = _start(head, options)
    rows = [cells for _, cells in head[start:]]
    lengths = set(map(len, rows))
    # A title for every column makes it a table with gaps, in which the columns may be different relations.
    is_titled = any(len(cells) >= max(lengths, default=0) for _, cells in head[:start])
    if len(lengths) < 2 or max(lengths) < 3 or is_titled or len({cells[0] for cells in rows}) < len(rows):
        return False
    are_sets = sum(len(set(cells[1:])) == len(cells) - 1 for cells in rows) >= 0.9 * len(rows)
    every = Profile([cell for cells in rows for cell in cells])
    # Edges of which some have a weight are rows of two and three numbers too.
    return are_sets and every.kind in ("whole", "word") and not (lengths == {2, 3} and _third_is_no_id(rows))


def are_values(head: list[Row]) -> bool:
    """Whether the rows repeat their cells, as those of a matrix do. Both go by the ending .adj."""
    return 2 * sum(len(set(cells[1:])) < len(cells) - 1 for _, cells in head) > len(head)


def name_each_other(rows: list[Row]) -> bool:
    """Whether many of the neighbours have rows of their own, in every place of a row."""
    heads = {cells[0] for _, cells in rows}
    places = [{x for _, cells in rows for x in cells[part]} for part in (slice(1, 2), slice(2, None))]
    return all(len(found & heads) >= 0.3 * len(found) for found in places)


def pairs_table(rows: list[Row], name: str, stem: str, place: Place) -> Table:
    """The lists as a table with a row a tie."""
    lists = [cells[1:] or [""] for _, cells in rows]
    lengths = list(map(len, lists))
    columns = {
        "source": np.repeat(np.array([cells[0] for _, cells in rows], dtype=object), lengths),
        "target": [cell for cells in lists for cell in cells],
    }
    cells = pd.DataFrame(columns, index=np.repeat([number for number, _ in rows], lengths), dtype=object)
    return Table(name, stem, cells, place, stated=STATEMENT)


def as_pairs(table: Table) -> Table:
    rows = filled_rows(zip(table.cells.index, table.cells.to_numpy(dtype=object).tolist(), strict=True))
    gaps = NOT_AVAILABLE - {cells[0].lower() for _, cells in rows}
    rows = [(number, [cell for cell in cells if cell.lower() not in gaps]) for number, cells in rows]
    return pairs_table(rows, table.name, table.stem, table.place)


def list_readings(table: Table) -> list[Candidate]:
    """For a table that kept its columns: one whose rows are equally long, or a sheet."""
    if len(table.columns) < 3 or not len(table.cells) or table.has_header:
        return []
    heads, *others = (table.profiles[column] for column in table.columns[:MAX_COLUMNS])
    if any(own.kind not in ("whole", "word", "flag", "empty") for own in (heads, *others)):
        return []
    rows = filled_rows(enumerate(zip(*(own.cells[:500] for own in (heads, *others)), strict=True)))
    are_sets = sum(len(set(cells)) == len(cells) for _, cells in rows) >= 0.95 * len(rows)
    if not (heads.is_unique and are_sets):
        return []
    ids = table.distinct(table.columns[0])
    shares = [len(own.counts.keys() & ids) / len(own.counts) for own in others if own.counts]
    # Small numbers are among the ids by chance, but neighbours also spread over all of them.
    is_ragged = len({len(cells) for _, cells in rows}) > 2
    are_spread = all(len(own.counts) >= min(own.counts.total(), len(ids)) / 3 for own in others)
    are_ids = min(shares, default=0) >= 0.6 and (are_spread or is_ragged or not heads.is_numeric)
    clues = [
        (4, are_ids),
        (6, are_ids and not heads.is_numeric),
        (7, are_ids and len(others) > 2 and len(rows) > 9),
        (7, are_ids and is_ragged),
    ]
    description = "an adjacency list, with a node and its neighbours in each row"
    return [Candidate(description, {"shape": ADJACENCY_LIST}, ADJACENCY_LIST, points(clues))]


def _third_is_no_id(rows: list[list[str]]) -> bool:
    return any(cells[2][0].isdigit() for cells in rows if len(cells) == 3) and not _is_mutual(rows)


def _is_mutual(rows: list[list[str]]) -> bool:
    pairs = {(cells[0], other) for cells in rows for other in cells[1:]}
    return all((b, a) in pairs for a, b in pairs)
