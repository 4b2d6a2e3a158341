"""Tables that are adjacency or incidence matrices."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats
from mlnb.core.wording import counted, listing
from mlnb.io.draft import UNDIRECTED, UNSAID, DeclaredLayer, Draft, Nodes, Options, Ties, bare_nodes
from mlnb.io.tables import names
from mlnb.io.tables.node_tables import attributes_of
from mlnb.io.tables.profiles import Profile
from mlnb.io.tables.shapes import INCIDENCE, MATRIX, Candidate, points
from mlnb.io.tables.signs import add_signed
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import as_weights, texts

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


def matrix_readings(table: Table, options: Options) -> list[Candidate]:
    found = []
    if len(table.cells) < 2 or len(table.columns) < 2:
        return []
    wants_two_types = len(set(options.end_types)) > 1 and options.shape is None
    if (block := _square_block(table)) and not (wants_two_types and _is_numbering(block.column_ids)):
        description = f"an adjacency matrix of {counted(len(block.column_ids), 'node')}"
        is_bare = block.label is None and not table.has_header
        description += ", numbered from 0" * (is_bare and block.row_ids[0] == "0")
        found.append(Candidate(description, {"shape": MATRIX}, MATRIX, _square_score(table, block), is_guess=is_bare))
    if (block := _two_mode_block(table, is_sample=True)) and (options.shape or not any(x.score > 10 for x in found)):
        description = "an incidence matrix, whose rows and columns are two kinds of node"
        score = _two_mode_score(table, block)
        score += 6 * (wants_two_types and score > 0)
        found.append(Candidate(description, {"shape": INCIDENCE}, INCIDENCE, score, is_guess=not wants_two_types))
    return found


def add_matrix(table: Table, shape: str, draft: Draft, layer: str | None = None) -> None:
    block = _square_block(table) if shape == MATRIX else _two_mode_block(table)
    assert block is not None
    index = np.repeat(block.cells.index, block.cells.shape[1])
    cells = pd.Series(block.cells.to_numpy(dtype=object).ravel(), index=index, dtype=object)
    values = as_weights(cells, table.place, draft, table.delimiter).reshape(block.cells.shape)
    values = np.nan_to_num(values)
    rows, columns = _without_totals(values, block, table.name, draft)
    values, sources = values[np.ix_(rows, columns)], np.array(block.row_ids, dtype=object)[rows]
    targets, lines = np.array(block.column_ids, dtype=object)[columns], block.cells.index[rows]
    _check_distinct(sources, lines, table)
    for title, row in list(block.respelled.items())[:1]:
        slips = f"{counted(len(block.respelled), 'title')} unlike its row's id, such as {title!r:.40} for {row!r:.40}"
        draft.doubt(f"{table.name} has {slips}. Each column is taken to be the node of the row in the same place.")

    options, layer = draft.options, layer or table.stem
    left = right = options.end_types[0]
    if shape == INCIDENCE:
        is_named = (
            table.has_header and block.label not in (None, "column 1") and names.key(block.label) not in names.IDS
        )
        left, right = options.two_types(names.type_name(str(block.label)) if is_named else "row", "column")
        draft.say(f"{table.name}: its rows are nodes of type {left!r}, and its columns of type {right!r}.")
    else:
        draft.layers.setdefault(layer, DeclaredLayer())
    attributes = attributes_of(table, block.attributes, draft).loc[lines]
    draft.nodes.append(Nodes(sources.tolist(), attributes, table.place, left))
    draft.nodes.append(bare_nodes(targets.tolist(), table.place, right))
    # A symmetric matrix has each edge once, unless the user says how to merge its two halves.
    is_aligned = shape == MATRIX and np.array_equal(sources, targets)
    is_symmetric = is_aligned and options.directions in (None, "keep") and np.array_equal(values, values.T)
    values = np.triu(values) if is_symmetric else values
    at, to = np.nonzero(values > 0 if options.weight is None else values)
    ends = pd.DataFrame({"source": sources[at], "target": targets[to]}, index=lines[at], dtype=object)
    defaults = {"layer": layer, "source_type": left, "target_type": right}
    weights = None if options.weight is None else values[at, to]
    add_signed(Ties(ends, weights, table.place, defaults, UNDIRECTED if is_symmetric else UNSAID), draft)


def _square_block(table: Table) -> Block | None:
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
        if table.has_header and not _is_numbering(columns[1:]):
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
    return block if _corner(block).holds_values else None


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
    return block if _corner(block).holds_values else None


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
    return _corner(Block(table.cells.iloc[1:, 1:], [], [])).absent_share > 0.4


def _two_mode_block(table: Table, *, is_sample: bool = False) -> Block | None:
    """With `is_sample` it has the ids of only some rows, which is quicker and enough for scoring."""
    first, second = (table.profiles[column] for column in table.columns[:2])
    if first.is_row_number and second.is_unique and not second.holds_values:
        skipped = 2
    else:
        skipped = int(first.is_unique and (table.has_header or not first.holds_values))
    cells, label = table.cells.iloc[:, skipped:], table.columns[skipped - 1] if skipped else None
    # With a title over the ids, columns of words make it a table of records instead.
    may_have_notes = label == "column 1" and table.has_header and not first.is_numeric
    notes = [x for x in cells.columns[:CORNER] if may_have_notes and not table.profiles[x].holds_values]
    notes *= 3 * len(notes) <= cells.shape[1]
    cells = cells.drop(columns=notes) if notes else cells
    if cells.shape[1] < 2 or not all(table.profiles[column].holds_values for column in cells.columns[:CORNER]):
        return None
    if label is None:
        rows = list(map(str, range(len(first.cells) if is_sample else len(cells))))
    else:
        rows = table.profiles[label].cells if is_sample else texts(table.cells[label])
    titles = list(cells.columns) if table.has_header else list(map(str, range(cells.shape[1])))
    return Block(cells, rows, titles, label, attributes=notes)


def _square_score(table: Table, block: Block) -> float:
    if block.is_matched:
        return 30
    corner = _corner(block)
    size = min(len(block.row_ids), CORNER)
    cells = np.array([cell.replace(",", ".") for cell in corner.cells], dtype=object).reshape(size, size)
    diagonal = Profile(cells.diagonal().tolist())
    is_hollow = diagonal.absent_share == 1
    # Similarities and correlations are greatest between a node and itself.
    is_similarity = len(diagonal.values) == 1 and diagonal.span[1] >= corner.span[1] and len(corner.values) > 1
    is_mirrored = bool((cells == cells.T).all())
    clues = [
        (7, is_mirrored and (is_hollow or is_similarity)),
        (3, is_mirrored and size > 3),
        (4 if size > 3 else 2, is_hollow or (is_similarity and corner.kind == "decimal")),
        (4, corner.kind == "flag"),
        (5, size > WIDEST_EDGE_LIST),
        (3, table.has_header and block.label is not None and _is_numbering(table.columns[1:])),
        (-20, size < 3),
    ]
    return points(clues)


def _two_mode_score(table: Table, block: Block) -> float:
    corner, width = _corner(block), block.cells.shape[1]
    inner = Profile([cell.strip() for cell in block.cells.iloc[:-1, :-1].iloc[:CORNER, :CORNER].to_numpy().ravel()])
    has_totals = bool(TOTAL.fullmatch(names.key(block.column_ids[-1])) or TOTAL.fullmatch(names.key(block.row_ids[-1])))
    is_ticked = (inner if has_totals else corner).kind == "flag"
    is_narrow = width <= WIDEST_EDGE_LIST and (block.label is None or table.profiles[block.label].is_numeric)
    clues = [
        (6.5, is_ticked and len(block.row_ids) > 2 - (not is_narrow)),
        (5.5, not is_ticked and corner.absent_share >= 0.25 and not is_narrow),
        (3.5, not is_ticked and block.label == "column 1" and table.has_header and not is_narrow),
        (-3, corner.span[0] < 0),
        (-3, block.label is None and not is_ticked and width <= WIDEST_EDGE_LIST),
        (-6, block.label is None and width == 2),
        (-3, len(block.row_ids) == width and _is_numbering(block.column_ids)),
    ]
    return points(clues)


def _corner(block: Block) -> Profile:
    return Profile([cell.strip() for cell in block.cells.iloc[:CORNER, :CORNER].to_numpy(dtype=object).ravel()])


def _is_numbering(titles: list[str]) -> bool:
    """Such as R's V1, V2 and V3, or pandas' 0, 1 and 2."""
    numbers = [int(found[1]) if (found := NUMBERING.fullmatch(title)) else -2 for title in titles]
    return numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _titles_as_ids(titles: list[str]) -> list[str]:
    return [re.sub(r"\D", "", title) for title in titles] if _is_numbering(titles) else titles


def _without_totals(values: Floats, block: Block, name: str, draft: Draft) -> tuple[list[int], list[int]]:
    """The rows and the columns to keep. A total is known by its numbers too, as Total may be a firm."""
    kept, dropped = [], []
    for lines, ids in [(values, block.row_ids), (values.T, block.column_ids)]:
        margins = [at for at in {0, len(ids) - 1} if _is_total(lines, at, ids[at])]
        kept.append([at for at in range(len(ids)) if at not in margins[:1]])
        dropped += [ids[at] for at in margins[:1]]
    if dropped:
        draft.doubt(f"{name}: {listing(dict.fromkeys(dropped))} holds the totals of the others, and is left out.")
    return kept[0], kept[1]


def _is_total(lines: Floats, at: int, label: str) -> bool:
    own, others = lines[at], np.delete(lines, at, axis=0)
    if len(others) < 2 or not own.any():
        return False
    if TOTAL.fullmatch(names.key(label)):
        # The corner of two totals may be empty, and a degree counts the ties without their weights.
        falls_short = own < np.minimum(others.max(axis=0), np.count_nonzero(others, axis=0))
        is_sum = np.count_nonzero(~np.isclose(own, others.sum(axis=0), rtol=0.02)) <= 1
        return bool(is_sum or not falls_short.any())
    adds_several = np.count_nonzero(np.count_nonzero(others, axis=0) > 1) > 2
    return bool(adds_several and at and np.allclose(own, others.sum(axis=0)))


def _check_distinct(ids: np.ndarray, lines: pd.Index, table: Table) -> None:
    if (again := pd.Index(ids).duplicated()).any():
        at = int(again.argmax())
        raise InputError(f"{table.place(lines[at])}: {ids[at]!r:.40} has a row already. Give each row its own id.")
