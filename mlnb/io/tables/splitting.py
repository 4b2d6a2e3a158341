"""Cutting a large text into columns, piece by piece. Unlike with pandas, no cell becomes a Python string yet."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mlnb.core.matrices import Ints
from mlnb.core.progress import report
from mlnb.core.threads import thread_map
from mlnb.io.tables.decoding import pieces
from mlnb.io.tables.packed import WORD, WORD_TYPE, PackedCells

PIECE, MIN_PIECE_ROWS = 1_000_000, 4000  # characters, and rows, as each column of each piece takes a few calls
LONGEST_CELL = 256  # bytes
MAX_PADDING = 4  # times the size of the text
MASKS = np.array([2 ** (8 * length) - 1 for length in range(WORD + 1)], WORD_TYPE)
NEWLINE, SPACE, QUOTE = b'\n "'


@dataclass(frozen=True)
class _Piece:
    rows: int
    cells: int
    columns: list[list[Ints]]  # as in `PackedCells`


def split_columns(text: str, delimiter: str, activity: str = "Reading") -> pd.DataFrame | None:
    """A row a line, numbered from 1, with the cells that the csv module gives.

    None unless the cells are short, most lines have equally many, and all quotes are as CSV wants them, on one line.
    """
    rows = text.count("\n") + (not text.endswith("\n"))
    size = max(PIECE, MIN_PIECE_ROWS * len(text) // rows)
    columns, done, cells = list[list[Ints]](), 0, 0
    for piece in thread_map(lambda part: _split(part, ord(delimiter)), pieces(text, size)):
        if piece is None:
            return None
        report(activity, done / rows)
        columns += [[] for _ in piece.columns[len(columns) :]]
        for words, own in zip(columns, piece.columns, strict=False):
            if len(own) > len(words) and rows * sum(map(len, columns)) > (MAX_PADDING / WORD + 1) * len(text):
                return None
            words += [np.zeros(rows, WORD_TYPE) for _ in own[len(words) :]]
            for word, part in zip(words, own, strict=False):
                word[done : done + piece.rows] = part
        done, cells = done + piece.rows, cells + piece.cells
    if not columns or len(columns) * rows > 2 * cells:
        return None
    # Each column's bytes are let go as soon as it is done, and only two are worked on at once, to bound the memory.
    packed = (PackedCells(columns.pop(0)) for _ in range(len(columns)))
    grid = dict(enumerate(thread_map(_compact, packed, most=2)))
    return pd.DataFrame(grid, index=pd.RangeIndex(1, rows + 1), copy=False)


def _split(text: str, delimiter: int) -> _Piece | None:
    data = text.encode() + (b"\n" * (not text.endswith("\n")) + bytes(LONGEST_CELL + WORD))
    characters = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((characters == delimiter) | (characters == NEWLINE))
    if has_quotes := b'"' in data:
        quotes = np.flatnonzero(characters == QUOTE)
        is_quoted = np.logical_xor.accumulate(characters == QUOTE)[ends]
        if (characters[ends[is_quoted]] == NEWLINE).any():
            return None
        ends = ends[~is_quoted]
    starts, lasts = np.append(0, ends[:-1] + 1), np.flatnonzero(characters.take(ends) == NEWLINE)
    if b" " in data and not _skip_spaces(characters, starts, delimiter):
        return None
    if has_quotes:
        if (inner := _inside_quotes(characters, quotes, starts, ends)) is None:
            return None
        characters, starts, ends = inner  # type: ignore[assignment]
    widths, lengths = np.diff(lasts, prepend=-1), ends - starts
    if lengths.max() > LONGEST_CELL or (width := widths.max()) * len(widths) > 2 * len(ends):
        return None
    words, columns = np.ndarray(len(characters) - WORD + 1, WORD_TYPE, characters, strides=1), []
    for at in range(width):
        if width * len(widths) == len(ends):
            first, own = starts[at::width].copy(), lengths[at::width].copy()
        else:
            cells = np.minimum(lasts - widths + 1 + at, lasts)
            first, own = starts[cells], np.where(at < widths, lengths[cells], 0)
        offsets = range(0, own.max() or 1, WORD)
        columns.append([words[offset:][first] & MASKS.take(own - offset, mode="clip") for offset in offsets])
    return _Piece(len(widths), len(ends), columns)


def _skip_spaces(characters: Ints, starts: Ints, delimiter: int) -> bool:
    """Move the starts of cells past their spaces. False for runs of spaces that separate, and for very long ones."""
    spaced = np.flatnonzero(characters.take(starts) == SPACE)
    for _ in range(1 if delimiter == SPACE else LONGEST_CELL):
        if not len(spaced):
            return True
        starts[spaced] += 1
        spaced = spaced[characters[starts[spaced]] == SPACE]
    return False


def _inside_quotes(characters: Ints, quotes: Ints, starts: Ints, ends: Ints) -> tuple[Ints, Ints, Ints] | None:
    """The text, starts and ends of the cells without their quotes. None unless each wraps a cell or is doubled."""
    opening, closing, is_wrapped = quotes[::2], quotes[1::2], characters.take(starts) == QUOTE
    is_doubled = closing[:-1] + 1 == opening[1:]
    firsts, lasts = opening[np.append(True, ~is_doubled)], closing[np.append(~is_doubled, True)]
    if not (np.array_equal(firsts, starts[is_wrapped]) and np.array_equal(lasts + 1, ends[is_wrapped])):
        return None
    starts, ends, spare = starts + is_wrapped, ends - is_wrapped, closing[:-1][is_doubled]
    if len(spare):
        return np.delete(characters, spare), starts - spare.searchsorted(starts), ends - spare.searchsorted(ends)
    return characters, starts, ends


def _compact(cells: PackedCells) -> PackedCells | pd.Categorical:
    """Cells that repeat, as ids and layers do, become numbers in a list of the distinct ones."""
    sample = cells[:20_000].fingerprints()
    if len(pd.unique(sample)) > 0.998 * len(sample):
        return cells
    codes, distinct = cells.factorized()
    return pd.Categorical.from_codes(codes, dtype=pd.CategoricalDtype(pd.Index(distinct, dtype=object)), validate=False)
