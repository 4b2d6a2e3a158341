"""The readings of a table as an adjacency or an incidence matrix, with their points."""

import numpy as np

from mlnb.core.wording import counted
from mlnb.io.draft import Options
from mlnb.io.tables import names
from mlnb.io.tables.matrix_blocks import (
    CORNER,
    TOTAL,
    WIDEST_EDGE_LIST,
    Block,
    corner_of,
    is_numbering,
    square_block,
    two_mode_block,
)
from mlnb.io.tables.profiles import Profile
from mlnb.io.tables.shapes import INCIDENCE, MATRIX, Candidate, points
from mlnb.io.tables.table import Table


def matrix_readings(table: Table, options: Options) -> list[Candidate]:
    found = []
    if len(table.cells) < 2 or len(table.columns) < 2:
        return []
    wants_two_types = len(set(options.end_types)) > 1 and options.shape is None
    if (block := square_block(table)) and not (wants_two_types and is_numbering(block.column_ids)):
        description = f"an adjacency matrix of {counted(len(block.column_ids), 'node')}"
        is_bare = block.label is None and not table.has_header
        description += ", numbered from 0" * (is_bare and block.row_ids[0] == "0")
        found.append(Candidate(description, {"shape": MATRIX}, MATRIX, _square_score(table, block), is_guess=is_bare))
    if (block := two_mode_block(table, is_sample=True)) and (options.shape or not any(x.score > 10 for x in found)):
        description = "an incidence matrix, whose rows and columns are two kinds of node"
        score = _two_mode_score(table, block)
        wants_records = any(x is not None for x in (options.id, options.label, options.text))
        score += points([(6, wants_two_types and score > 0), (-6, wants_records)])
        found.append(Candidate(description, {"shape": INCIDENCE}, INCIDENCE, score, is_guess=not wants_two_types))
    return found


def _square_score(table: Table, block: Block) -> float:
    if block.is_matched:
        return 30
    corner = corner_of(block)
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
        (3, table.has_header and block.label is not None and is_numbering(table.columns[1:])),
        (-20, size < 3),
    ]
    return points(clues)


def _two_mode_score(table: Table, block: Block) -> float:
    corner, width = corner_of(block), block.cells.shape[1]
    inner = Profile([cell.strip() for cell in block.cells.iloc[:-1, :-1].iloc[:CORNER, :CORNER].to_numpy().ravel()])
    has_totals = bool(TOTAL.fullmatch(names.key(block.column_ids[-1])) or TOTAL.fullmatch(names.key(block.row_ids[-1])))
    is_ticked = (inner if has_totals else corner).kind == "flag"
    is_narrow = width <= WIDEST_EDGE_LIST and (block.label is None or table.profiles[block.label].is_numeric)
    clues = [
        (6.5, is_ticked and len(block.row_ids) > 2 - (not is_narrow)),
        (5.5, not is_ticked and corner.absent_share >= 0.25 and not is_narrow),
        (3.5, not is_ticked and block.label == "column 1" and table.has_header and not is_narrow),
        (-3, corner.span[0] < 0),
        (-6, not (is_ticked or table.has_header) and "" in corner.cells and corner.span[0] > 0),
        (-3, block.label is None and not is_ticked and width <= WIDEST_EDGE_LIST),
        (-6, block.label is None and width == 2),
        (-3, len(block.row_ids) == width and is_numbering(block.column_ids)),
    ]
    return points(clues)
