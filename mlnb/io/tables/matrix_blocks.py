"""Finding the part of a table that is a matrix, and the node of each of its rows and columns."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mlnb.io.tables import names
from mlnb.io.tables.profiles import Profile
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import texts

TOTAL = re.compile(
    r"(row|col|column|grand)?(totals?|sums?|all|margin|summe|gesamt|somme|suma|totale|totaal)|(in|out)?degree"
)
NUMBERING = re.compile(r"(?i)(?:v|x|var|col|column ?|unnamed: )?(\d{1,9})")
ATTRIBUTE_WORDS = "age sex gender male female grade class group year id"
CORNER = 40  # the rows and columns that are looked at to score a matrix
WIDEST_EDGE_LIST = 5


@dataclass(frozen=True)
class Block:
    """The part of a table that is a matrix, with a node's id for each of its rows and columns."""

    cells: pd.DataFrame
    row_ids: list[str]
    column_ids: list[str]
    label: str | None = None  # the column of row ids
    is_matched: bool = False  # whether the titles name the rows
    attributes: list[str] = field(default_factory=list)
    respelled: dict[str, str] = field(default_factory=dict)  # titles that are matched to a row by their place alone


def square_block(table: Table) -> Block | None:
    """By titles that name the rows, or else by position if there are as many columns of values as rows."""
    columns, size = table.columns, len(table.cells)
    if table.has_header and (block := _matched_block(table, 0) or _matched_block(table, 1)):
        return block
    if len(columns) == size and not table.has_header and _has_numbered_sides(table):
        ids = texts(table.cells.iloc[1:, 0])
        block = Block(table.cells.iloc[1:, 1:], ids, ids, columns[0])
    elif len(columns) == size:
        ids = _titles_as_ids(columns) if table.has_header else list(map(str, range(size)))
        block = Block(table.cells, ids, ids)
    elif len(columns) == size + 1 and table.profiles[columns[0]].is_unique:
        ids = texts(table.cells[columns[0]])
        if table.has_header and not is_numbering(columns[1:]):
            if not table.profiles[columns[0]].is_row_number:
                return None
            ids = columns[1:]
        block = Block(table.cells.iloc[:, 1:], ids, ids, columns[0])
    elif (
        len(columns) == size - 1 > 2
        and not table.has_header
        and len(set(ids := texts(table.cells.iloc[0]))) == size - 1
    ):
        block = Block(table.cells.iloc[1:], ids, ids)  # its header is numbers too
    else:
        return None
    return block if corner_of(block).holds_values else None


def _matched_block(table: Table, at: int) -> Block | None:
    """With the row ids in the column `at`. R respells titles: Ana Roy as Ana.Roy, and 101 as X101."""
    label, titles = table.columns[at], table.columns[at + 1 :]
    if (
        len(titles) < 2
        or len(table.cells) > 4 * len(titles)
        or not table.profiles[titles[len(titles) // 2]].holds_values
    ):
        return None
    ids = texts(table.cells[label])
    spellings = {f"x{names.key(x)}": x for x in ids} | {names.key(x.removesuffix(".0")): x for x in ids}
    exact = set(ids)
    matched = {x: x if x in exact else spellings.get(names.key(x.removesuffix(".0"))) for x in titles}
    found = [title for title in titles if matched[title]]
    is_whole = len(found) == len(exact) == len(titles)
    respelled = {x: row for x, row in _respelled(titles, ids, matched).items() if table.profiles[x].holds_values}
    # Rows and columns that are both numbered from 1 are the same nodes only if there are equally many.
    are_numbers = sum(bool(NUMBERING.fullmatch(x)) for x in found) > len(found) / 2
    margins = sum(bool(TOTAL.fullmatch(names.key(x))) for x in ids if x not in matched.values())
    is_uneven = are_numbers and (len(found) + margins != len(exact) or _has_more_numbers(titles, found))
    if len(found) < 2 or len(exact) < 0.9 * len(ids) or 2 * len(found) <= min(len(exact), len(titles)) or is_uneven:
        return None
    matched |= respelled
    found += respelled
    kept = titles if is_whole else _node_columns(table, titles, found, ids)
    others = [x for x in table.columns if x not in {label, "column 1", *kept}] if len(kept) < len(titles) + at else []
    block = Block(table.cells[kept], ids, [matched[x] or x for x in kept], label, True, others, respelled)
    return block if corner_of(block).holds_values else None


def _respelled(titles: list[str], ids: list[str], matched: dict[str, str | None]) -> dict[str, str]:
    """If the other columns follow the order of the rows, a title that fits no row is a slip of the pen."""
    pairs = list(zip(titles, ids, strict=False))
    if abs(len(titles) - len(ids)) > 1 or any(matched[title] not in (None, row) for title, row in pairs):
        return {}
    slips = [(title, row) for title, row in pairs if matched[title] is None]
    return {title: row for title, row in slips if not (TOTAL.fullmatch(names.key(title)) or row.endswith(":"))}


def _has_more_numbers(titles: list[str], found: list[str]) -> bool:
    return sum(bool(NUMBERING.fullmatch(title)) for title in titles) > len(found)


def _node_columns(table: Table, titles: list[str], found: list[str], ids: list[str]) -> list[str]:
    """Those `found` among the rows, totals, and those of nodes without a row, whose titles look like the others."""
    forms, matched = set(map(names.form, [*ids, *found])), set(found)
    highest = max(np.nan_to_num(table.profiles[title].span[1], nan=1) for title in found[:CORNER])

    def is_node(title: str) -> bool:
        own = table.profiles[title]
        is_alike = own.holds_values and (own.absent_share > 0 or own.span[1] <= highest)
        return is_alike and names.form(title) in forms and not names.has_word(title, ATTRIBUTE_WORDS)

    return [title for title in titles if title in matched or TOTAL.fullmatch(names.key(title)) or is_node(title)]


def _has_numbered_sides(table: Table) -> bool:
    """Whether the first row and column of a square of numbers are its ids, with 0 in the corner."""
    side = table.profiles[table.columns[0]]
    if len(side.cells) < 4 or not (side.is_unique and side.is_rising) or texts(table.cells.iloc[0]) != side.cells:
        return False
    return corner_of(Block(table.cells.iloc[1:, 1:], [], [])).absent_share > 0.4


def two_mode_block(table: Table, *, is_sample: bool = False) -> Block | None:
    """With `is_sample` it has the ids of only some rows, which is quicker and enough for scoring."""
    first, second = (table.profiles[column] for column in table.columns[:2])
    if first.is_row_number and second.is_unique and not second.holds_values:
        skipped = 2
    else:
        skipped = int(first.is_unique and (table.has_header or not first.holds_values))
    cells, label = table.cells.iloc[:, skipped:], table.columns[skipped - 1] if skipped else None
    notes = _describing_columns(table, list(cells.columns), label) if label and table.has_header else []
    cells = cells.drop(columns=notes) if notes else cells
    if cells.shape[1] < 2 or not all(table.profiles[column].holds_values for column in cells.columns[:CORNER]):
        return None
    if label is None:
        rows = list(map(str, range(len(first.cells) if is_sample else len(cells))))
    else:
        rows = table.profiles[label].cells if is_sample else texts(table.cells[label])
    titles = list(cells.columns) if table.has_header else list(map(str, range(cells.shape[1])))
    return Block(cells, rows, titles, label, attributes=notes)


def _describing_columns(table: Table, titles: list[str], label: str) -> list[str]:
    """The few columns of an incidence matrix that are attributes of its rows, such as age or a remark."""
    ends = [*titles[: CORNER // 2], *titles[CORNER // 2 :][-CORNER // 2 :]]
    ticked = [x for x in ends if table.profiles[x].kind in ("flag", "empty") or TOTAL.fullmatch(names.key(x))]
    if len(ticked) >= 4 and 2 * len(ticked) > len(ends):
        others = {x: table.profiles[x] for x in ends if x not in ticked}
        notes = [x for x, own in others.items() if not own.is_numeric or own.absent_share < 0.25]
    else:
        notes = [x for x in ends if label == "column 1" and not table.profiles[x].holds_values]
    # Lists, texts and columns that name other nodes make it a table of records or of edges.
    are_plain = all(table.profiles[x].kind not in ("list", "text") and not names.is_known(x) for x in notes)
    is_named = not table.profiles[label].is_row_number or len(ticked) > WIDEST_EDGE_LIST
    return notes if are_plain and is_named and 2 * len(notes) < len(ends) else []


def corner_of(block: Block) -> Profile:
    return Profile([cell.strip() for cell in block.cells.iloc[:CORNER, :CORNER].to_numpy(dtype=object).ravel()])


def is_numbering(titles: list[str]) -> bool:
    """Such as R's V1, V2 and V3, or pandas' 0, 1 and 2."""
    numbers = [int(found[1]) if (found := NUMBERING.fullmatch(title)) else -2 for title in titles]
    return numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _titles_as_ids(titles: list[str]) -> list[str]:
    return [re.sub(r"\D", "", title) for title in titles] if is_numbering(titles) else titles
