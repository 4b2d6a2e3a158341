"""From an adjacency or an incidence matrix to ties."""

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats
from mlnb.core.wording import counted, listing
from mlnb.io.draft import UNDIRECTED, UNSAID, DeclaredLayer, Draft, Nodes, Ties, bare_nodes
from mlnb.io.tables import names
from mlnb.io.tables.matrix_blocks import TOTAL, Block, square_block, two_mode_block
from mlnb.io.tables.node_tables import attributes_of
from mlnb.io.tables.shapes import INCIDENCE, MATRIX
from mlnb.io.tables.signs import add_signed
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import as_weights


def add_matrix(table: Table, shape: str, draft: Draft, layer: str | None = None) -> None:
    block = square_block(table) if shape == MATRIX else two_mode_block(table)
    assert block is not None
    values = _values(block, table, draft)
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
    is_aligned = shape == MATRIX and len(sources) > 0 and np.array_equal(sources, targets)
    is_symmetric = is_aligned and options.directions in (None, "keep") and np.array_equal(values, values.T)
    values = np.triu(values) if is_symmetric else values
    if is_aligned and options.self_loops is None and values[0, 0] and (values.diagonal() == values[0, 0]).all():
        draft.say(f"{table.name}: the diagonal, which is {values[0, 0]:g} throughout, is left out.")
        np.fill_diagonal(values, 0)
    at, to = np.nonzero(values > 0 if options.weight is None else values)
    ends = pd.DataFrame({"source": sources[at], "target": targets[to]}, index=lines[at], dtype=object)
    defaults = {"layer": layer, "source_type": left, "target_type": right}
    weights = None if options.weight is None else values[at, to]
    add_signed(Ties(ends, weights, table.place, defaults, UNDIRECTED if is_symmetric else UNSAID), draft)


def _values(block: Block, table: Table, draft: Draft) -> Floats:
    """0 where there is no tie. Most cells say just that, and need no closer look."""
    cells, values = block.cells.to_numpy(dtype=object), np.zeros(block.cells.shape)
    filled = np.nonzero(cells != "0")
    others = pd.Series(cells[filled], index=block.cells.index[filled[0]], dtype=object)
    values[filled] = np.nan_to_num(as_weights(others, table.place, draft, table.delimiter))
    return values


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
