"""A column of cells held as bytes. Millions of Python strings would take seconds to make, and gigabytes."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray, ExtensionDtype

from mlnb.core.matrices import Bools, Floats, Ints
from mlnb.core.progress import checkpoint

WORD, WORD_TYPE = 8, np.dtype("<u8")
MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, so that multiplying by it keeps different words apart
ROWS_AT_ONCE = 50_000
# A whole number of so many digits is exact as a float, and so its quotient with a power of ten is correctly rounded.
EXACT_DIGITS = 15


class PackedDtype(ExtensionDtype):
    name, type = "packed text", str

    @classmethod
    def construct_array_type(cls) -> Any:
        return PackedCells


class PackedCells(ExtensionArray):
    """`words[0]` has the first eight bytes of each cell's UTF-8, `words[1]` the next, and so on, padded with zeros.

    To pandas it is a column of texts that never changes.
    """

    dtype = PackedDtype()

    def __init__(self, words: Sequence[Ints]) -> None:
        self.words = words

    def factorized(self) -> tuple[Ints, list[str]]:
        """Each cell's place among the distinct cells, and those in order of appearance."""
        codes, distinct = pd.factorize(self.fingerprints())
        examples = np.empty(len(distinct), np.intp)
        for rows in self._runs():
            examples[codes[rows]] = np.arange(rows.start, rows.stop)
        kinds = self[examples]
        # Cells with one fingerprint and the same later words have the same first word too.
        pairs = list(zip(kinds.words[1:], self.words[1:], strict=True))
        if all((own.take(codes[rows]) == word[rows]).all() for rows in self._runs() for own, word in pairs):
            return codes, kinds.tolist()
        codes, distinct = pd.factorize(np.asarray(self))
        return codes, distinct.tolist()

    def fingerprints(self) -> Ints:
        """A number for each cell, which different cells hardly ever share."""
        mixed = self.words[0] * MIXER
        for rows in self._runs():
            for word in self.words[1:]:
                mixed[rows] = (mixed[rows] ^ (mixed[rows] >> np.uint64(29)) ^ word[rows]) * MIXER
        return mixed

    def held_of(self, marks: str) -> str:
        """Those of these ASCII characters that some cell has."""
        runs = (word[rows].tobytes() for rows in self._runs() for word in self.words)
        return "".join({mark for run in runs for mark in marks if mark.encode() in run})

    def numbers(self) -> Floats:
        """As `float` reads each cell, with a comma for a point and NaN for an empty cell. Else a ValueError."""
        numbers = np.empty(len(self))
        for rows in self._runs():
            characters = np.column_stack([word[rows] for word in self.words]).view(np.uint8)
            characters[characters == ord(",")] = ord(".")
            numbers[rows], is_read = _decimals(np.ascontiguousarray(characters.T))
            others = characters[~is_read].view(f"S{characters.shape[1]}").ravel()
            numbers[rows][~is_read] = np.where(others == b"", b"nan", others).astype(float)
        return numbers

    def tolist(self) -> list[str]:
        cells = []
        for rows in self._runs():
            ends = np.full(rows.stop - rows.start, ord("\n"), WORD_TYPE)
            padded = np.column_stack([*(word[rows] for word in self.words), ends])
            cells += padded.tobytes().translate(None, b"\0").decode().split("\n")[:-1]
        return cells

    def _runs(self) -> Iterator[slice]:
        for start in range(0, len(self), ROWS_AT_ONCE):
            checkpoint()
            yield slice(start, min(start + ROWS_AT_ONCE, len(self)))

    # The rest is what pandas asks of an array.

    def __len__(self) -> int:
        return len(self.words[0])

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, int | np.integer):
            return self[[rows]].tolist()[0]
        return type(self)([word[rows] for word in self.words])

    def __iter__(self) -> Iterator[str]:
        return iter(self.tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.tolist(), dtype=dtype or object)

    def __eq__(self, other: Any) -> Any:
        if not isinstance(other, str):
            return np.asarray(self) == np.asarray(other)
        size = WORD * len(self.words)
        wanted = other.encode().ljust(size, b"\0")
        is_equal = np.full(len(self), len(wanted) == size)
        for word, own in zip(self.words, np.frombuffer(wanted[:size], WORD_TYPE), strict=True):
            is_equal &= word == own
        return is_equal

    @property
    def nbytes(self) -> int:
        return WORD * len(self.words) * len(self)

    def isna(self) -> Bools:
        return np.zeros(len(self), bool)

    def unique(self) -> Any:
        return np.array(self.factorized()[1], dtype=object)

    def copy(self) -> Self:
        return type(self)(self.words)

    def take(self, indices: Any, *, allow_fill: bool = False, fill_value: Any = None) -> Any:
        indices = np.asarray(indices, np.intp)
        if allow_fill and (indices < 0).any():
            return pd.api.extensions.take(np.asarray(self), indices, allow_fill=True, fill_value=fill_value)
        return self[indices]

    @classmethod
    def _from_sequence(cls, scalars: Any, *, dtype: Any = None, copy: bool = False) -> Self:
        cells = np.array([cell.encode() for cell in scalars], dtype=bytes)
        count = -(-cells.itemsize // WORD)
        return cls(list(cells.astype(f"S{WORD * count}").view(WORD_TYPE).reshape(-1, count).T))

    @classmethod
    def _from_factorized(cls, values: Any, original: Any) -> Self:
        return cls._from_sequence(values)

    @classmethod
    def _concat_same_type(cls, to_concat: Sequence[Self]) -> Self:
        return cls._from_sequence([cell for part in to_concat for cell in part])


def _decimals(characters: Ints) -> tuple[Floats, Bools]:
    """The numbers such as -12.5, and which cells are of that form. `characters` has a row for each place in a cell."""
    digits = characters - np.uint8(ord("0"))
    is_digit, is_point, is_negative = digits < 10, characters == ord("."), characters[0] == ord("-")
    is_known = is_digit | is_point | (characters == 0)
    is_known[0] |= is_negative
    count = is_digit.sum(axis=0, dtype=np.int16)
    is_read = is_known.all(axis=0) & (is_point.sum(axis=0, dtype=np.int16) < 2) & (count > 0) & (count <= EXACT_DIGITS)
    whole, decimals, is_after = np.zeros(len(count)), np.zeros(len(count), np.uint8), np.zeros(len(count), bool)
    for place in np.flatnonzero(characters[: EXACT_DIGITS + 2].any(axis=1)):
        whole *= is_digit[place] * np.uint8(9) + np.uint8(1)
        whole += digits[place] * is_digit[place]
        decimals += is_after & is_digit[place]
        is_after |= is_point[place]
    whole /= np.array([float(10**power) for power in range(EXACT_DIGITS + 3)]).take(decimals)
    return np.where(is_negative, -whole, whole), is_read
