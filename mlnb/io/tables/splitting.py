"""Cutting a large text without quotes into columns. Unlike with pandas, only distinct cells become Python strings."""

import numpy as np
import pandas as pd

from mlnb.core.matrices import Ints

WORD, LONGEST_CELL = 8, 64  # bytes
MASKS = np.array([2 ** (8 * length) - 1 for length in range(WORD + 1)], dtype="<u8")


def split_columns(text: str, delimiter: str) -> pd.DataFrame | None:
    """A row a line, numbered from 1. None unless the cells are short and most lines have equally many."""
    data = (text + "\n" * (not text.endswith("\n")) + "\0" * (LONGEST_CELL + WORD)).encode()
    if len(data) >= 2**31:
        return None
    characters = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((characters == ord(delimiter)) | (characters == ord("\n"))).astype(np.int32)
    lasts = np.flatnonzero(characters[ends] == ord("\n"))
    widths, lengths = np.diff(lasts, prepend=-1), np.diff(ends, prepend=np.int32(-1)) - 1
    if lengths.max() > LONGEST_CELL or widths.max() * len(widths) > 2 * len(ends):
        return None
    words, columns = np.ndarray(len(data) - WORD + 1, "<u8", data, strides=1), {}
    for at in range(widths.max()):
        cells = np.minimum(lasts - widths + 1 + at, lasts)
        own = np.where(at < widths, lengths[cells], 0)
        columns[at] = _column(words, ends[cells] - own, own)
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(widths) + 1), copy=False)


def unquoted(text: str, delimiter: str) -> str:
    """The text without its quotes, if each pair only wraps a cell that needs none, as R writes them; else as it is."""
    characters = np.frombuffer(f"\n{text}\n".encode(), np.uint8)
    is_edge = (characters == ord(delimiter)) | (characters == ord("\n"))
    marks = np.flatnonzero(is_edge | (characters == ord('"')))
    quotes = np.flatnonzero(~is_edge[marks])
    opening, closing = quotes[::2], quotes[1::2]
    are_pairs = len(opening) == len(closing) and (closing == opening + 1).all()
    are_needless = are_pairs and is_edge[marks[opening] - 1].all() and is_edge[marks[closing] + 1].all()
    return text.replace('"', "") if are_needless else text


def _column(words: Ints, starts: Ints, lengths: Ints) -> pd.Series:
    """Cells are told apart eight bytes at a time, as numbers."""
    parts = [words[starts + at] & MASKS[(lengths - at).clip(0, WORD)] for at in range(0, lengths.max() or 1, WORD)]
    index = pd.RangeIndex(1, len(starts) + 1)
    if _seldom_repeat(parts):
        return pd.Series(_decoded(parts, slice(None)), index, object)
    codes, distinct = pd.factorize(parts[0])
    for part in parts[1:]:
        more, kinds = pd.factorize(part)
        codes, distinct = pd.factorize(codes * len(kinds) + more)
    examples = np.empty(len(distinct), int)
    examples[codes] = np.arange(len(codes))
    kinds = pd.CategoricalDtype(pd.Index(_decoded(parts, examples), dtype=object))
    return pd.Series(pd.Categorical.from_codes(codes, dtype=kinds, validate=False), index)


def _seldom_repeat(parts: list[Ints]) -> bool:
    sample = sum(part[:20_000] * np.uint64(2 * at + 1) for at, part in enumerate(parts))
    return len(pd.unique(sample)) > 0.998 * len(parts[0][:20_000])


def _decoded(parts: list[Ints], rows: slice | Ints) -> list[str]:
    padded = np.column_stack([*(part[rows] for part in parts), np.full(len(parts[0][rows]), ord("\n"), "<u8")])
    return padded.tobytes().translate(None, b"\0").decode().split("\n")[:-1]
