"""From cells of text to ids, weights and attributes."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from itertools import filterfalse, islice
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints
from mlnb.core.progress import checkpoint
from mlnb.io.draft import Draft, Place
from mlnb.io.tables.packed import PackedCells

# Only those that would be written the same way again: 007, +7 and 1e5 stay text.
WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")
WHOLE_AS_FLOAT = re.compile(rf"(?:{WHOLE.pattern})(?:\.0)?")
# numpy.savetxt writes 7 as 7.000000000000000000e+00, and R writes 100000 as 1e+05.
EXPONENTIAL = re.compile(r"-?[0-9]\.[0-9]{6,}e\+(?:0[0-9]|1[0-4])|[1-9]e\+0[5-9]")
NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
LOOKS_NUMERIC = re.compile(r"[-+]?[.,]*[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?")
GROUPED = {mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}(?:\{mark}[0-9]{{3}})+") for mark in ",."}
SPACING = re.compile("(?<=[0-9])[ '\u00a0\u202f\u2019](?=[0-9]{3})")
NOT_AVAILABLE = frozenset({"", "na", "n/a", "nan", "null", "none", "#n/a", "-", "?"})
YES = frozenset({"true", "t", "yes", "y", "x", "ja", "oui", "wahr", "vrai", "\N{CHECK MARK}", "\N{HEAVY CHECK MARK}"})
NO = frozenset({"false", "f", "no", "n", "nein", "non", "falsch", "faux", "."})
PLUS, MINUS = frozenset({"+", "pos", "positive"}), frozenset({"-", "\N{MINUS SIGN}", "neg", "negative"})
TICKS = dict.fromkeys(YES, "1") | dict.fromkeys(NO, "0")
NO_ONE = re.compile(r"(?i)(?:0|-\d+|9{2,}|\.)(?:\.0)?|nobody|no one")  # what surveys write where no one was named
FEW_ODD_IDS = 2
CELLS_AT_ONCE, FIRST_CELLS = 1_000_000, 1000


def factorize_cells(column: Any) -> tuple[Ints, list[str]]:
    """Each cell's place among the distinct cells, which are trimmed, and so may still repeat."""
    codes, distinct = distinct_cells(column)
    return codes, list(map(str.strip, distinct))


def distinct_cells(column: Any) -> tuple[Ints, list[str]]:
    """Each cell's place among the distinct cells, and those as they are written, in order of appearance."""
    checkpoint()
    cells = getattr(column, "array", None)
    if isinstance(cells, PackedCells):
        return cells.factorized()
    if isinstance(cells, pd.Categorical):
        used = in_order_of_appearance(cells.codes, len(cells.categories))
        places = np.zeros(len(cells.categories), np.int32)
        places[used] = np.arange(len(used))
        return places[cells.codes], cells.categories[used].tolist()
    cells = np.asarray(column, dtype=object)
    if len(cells) <= CELLS_AT_ONCE:
        codes, distinct = pd.factorize(cells)
        return codes, distinct.tolist()
    codes, known = np.empty(len(cells), np.int32), dict[str, int]()
    for start in range(0, len(cells), CELLS_AT_ONCE):  # pandas holds the interpreter's lock
        own, texts = distinct_cells(cells[start : start + CELLS_AT_ONCE])
        codes[start : start + len(own)] = np.array([known.setdefault(text, len(known)) for text in texts])[own]
    return codes, list(known)


def in_order_of_appearance(codes: Ints, count: int) -> Ints:
    """The distinct ones of these numbers below `count`. Unlike `pd.unique`, it needs no hash table for the repeats."""
    is_new, found, step = np.ones(count, bool), [codes[:0]], max(count // 8, 10_000)
    for start in range(0, len(codes), step):
        run = codes[start : start + step]
        found.append(pd.unique(run[is_new.take(run)]))
        is_new[found[-1]] = False
    return np.concatenate(found)


def texts(column: Any) -> list[str]:
    codes, distinct = factorize_cells(column)
    return np.array(distinct, dtype=object)[codes].tolist()


def as_ids(names: Sequence[str], draft: Draft) -> Sequence[Hashable]:
    """Whole numbers if all are. One gap makes pandas write a column of them as 1.0, 2.0."""
    if draft.options.ids == "text":
        return names
    others = list(islice(filterfalse(WHOLE_AS_FLOAT.fullmatch, names), FEW_ODD_IDS + 1))
    if others and all(map(EXPONENTIAL.fullmatch, others)):
        spelled = [repr(float(name)) if EXPONENTIAL.fullmatch(name) else name for name in names]
        if all(map(WHOLE_AS_FLOAT.fullmatch, spelled)):
            names, others = spelled, []
    if len(others) <= min(FEW_ODD_IDS, len(names) // 4) and others:
        draft.doubt(f"All ids are text, as {others[0]!r:.40} is no plain number. Mend it, or pass ids='text'.")
    return names if others else [int(name.removesuffix(".0")) for name in names]


def as_weights(column: pd.Series, place: Place, draft: Draft, delimiter: str | None = None) -> Floats:
    """NaN for an empty cell, and 1 and 0 for words such as yes and no."""
    cells, codes, first = column.array, None, column.iloc[:FIRST_CELLS].tolist()
    if isinstance(cells, pd.Categorical):
        codes, cells = distinct_cells(column)

    def refuse(at: int, fault: str) -> InputError:
        row = column.index[at if codes is None else np.argmax(codes == at)]
        return InputError(f"{place(row)}: the weight {cells[at].strip()!r:.40} {fault}")

    numbers = _plain_numbers(cells, first, draft.options.decimal, delimiter)
    if numbers is None:
        codes, cells = distinct_cells(column)
        first = cells[:FIRST_CELLS]
        spelled = [TICKS.get(cell.strip().lower()) or _unspaced(cell) for cell in cells]
        mark = draft.options.decimal or _decimal_mark(spelled, delimiter)
        if mark is None:
            at = next(at for at, cell in enumerate(spelled) if "," in cell or "." in cell)
            raise refuse(at, "could have thousands or decimals. Pass decimal='.' or decimal=','.") from None
        numbers = np.array([_number(cell, mark) for cell in spelled])
    if any("," in cell for cell in first):
        example = next(at for at, cell in enumerate(cells[:FIRST_CELLS]) if "," in cell)
        draft.say(f"A weight such as {cells[example].strip()!r:.30} is read as {numbers[example]:g}.")
    if (is_bad := np.isinf(numbers)).any():
        raise refuse(int(is_bad.argmax()), "is not a number. Mend it, or pass weight=None to ignore weights.")
    return numbers if codes is None else numbers[codes]


def as_signs(column: pd.Series) -> Floats:
    """1, -1 or 0 for cells such as +, -2 and neutral, and NaN for those that have no sign."""
    codes, cells = factorize_cells(column)
    known = dict.fromkeys(PLUS, 1.0) | dict.fromkeys(MINUS, -1.0) | {"neutral": 0.0}
    signs = np.array([known.get(x.lower(), _number(_unspaced(x).replace(",", "."), ".")) for x in cells], dtype=float)
    return np.where(np.isinf(signs), np.nan, np.sign(signs))[codes]


def as_attribute(column: Any, draft: Draft, delimiter: str | None = None) -> pd.Series:
    """Numbers or booleans if every cell that is not missing is one; else text, in which NA is a word like any other."""
    codes, cells = factorize_cells(column)
    values = _typed(cells, draft.options.decimal, delimiter).take(codes).reset_index(drop=True)
    is_needlessly_nullable = str(values.dtype) in ("Int64", "boolean") and not values.hasnans
    return values.astype(values.dtype.numpy_dtype) if is_needlessly_nullable else values


def as_text_attribute(column: Any) -> pd.Series:
    return pd.Series([cell or None for cell in texts(column)])


def _typed(cells: list[str], decimal: str | None, delimiter: str | None) -> pd.Series:
    present = [cell for cell in cells if cell.lower() not in NOT_AVAILABLE]
    if present and all(cell.lower() in ("true", "false") for cell in present):
        return pd.Series([{"true": True, "false": False}.get(cell.lower()) for cell in cells], dtype="boolean")
    if present and all(map(WHOLE.fullmatch, present)):
        return pd.Series([int(cell) if WHOLE.fullmatch(cell) else None for cell in cells], dtype="Int64")
    if present and all(_is_measure(_unspaced(cell)) for cell in present):
        spelled = [_unspaced(cell) for cell in cells]
        mark = decimal or _decimal_mark(spelled, delimiter)
        if mark and not np.isinf(numbers := np.array([_number(cell, mark) for cell in spelled])).any():
            return pd.Series(numbers)
    return pd.Series([cell or None for cell in cells])


def is_number(cell: str) -> bool:
    return bool(LOOKS_NUMERIC.fullmatch(_unspaced(cell)))


def _plain_numbers(cells: Any, first: list[str], decimal: str | None, delimiter: str | None) -> Floats | None:
    """The quick way, for cells that are all bare numbers, or empty, with one kind of decimal mark."""
    cells = cells if isinstance(cells, PackedCells) else np.asarray(cells, dtype=object)
    joined = cells.held_of(".,_") if isinstance(cells, PackedCells) else "".join(cells)
    marks = {mark for mark in ".," if mark in joined}
    if "_" in joined or len(marks) > 1 or marks == {"," if decimal == "." else "." if decimal == "," else None}:
        return None
    is_clear = decimal or not marks or (marks == {"."} and delimiter != ";")
    if not is_clear and _decimal_mark(first, delimiter) != "".join(marks):
        return None
    if isinstance(cells, PackedCells):
        with suppress(ValueError):
            return cells.numbers()
    numbers = np.empty(len(cells))
    try:
        for start in range(0, len(cells), CELLS_AT_ONCE):
            checkpoint()
            run = np.asarray(cells[start : start + CELLS_AT_ONCE])
            run = np.array([cell.replace(",", ".") for cell in run], dtype=object) if marks == {","} else run
            numbers[start : start + len(run)] = (run if all(run) else np.where(run == "", "nan", run)).astype(float)
    except ValueError:
        return None
    return numbers


def _is_measure(cell: str) -> bool:
    """A number, and not a code such as 007 or one too long for a float."""
    return bool(LOOKS_NUMERIC.fullmatch(cell)) and not re.match(r"[-+]?0[0-9]|\+|-?[0-9]{16}", cell)


def _unspaced(cell: str) -> str:
    return SPACING.sub("", cell.strip()).replace("\N{MINUS SIGN}", "-")


def _decimal_mark(cells: Sequence[str], delimiter: str | None) -> str | None:
    """By the first cell that can be read only one way; None if only such as 1,234 are there."""
    grouping = set()
    for cell in cells:
        mark = max(",.", key=cell.rfind)
        if mark in cell and LOOKS_NUMERIC.fullmatch(cell):
            if cell.count(mark) > 1:
                return "," if mark == "." else "."
            if not GROUPED[mark].fullmatch(cell):
                return mark
            grouping.add(mark)
    # Semicolons are what spreadsheets write where the comma is the decimal mark.
    if delimiter == ";":
        return "," if "," in grouping else None if grouping else "."
    return None if "," in grouping and delimiter != "," else "."


def _number(cell: str, mark: str) -> float:
    """NaN if missing, infinite if not a number."""
    if cell.lower() in NOT_AVAILABLE:
        return np.nan
    whole, has_mark, fraction = cell.partition(mark)
    other = "," if mark == "." else "."
    if other in whole and not GROUPED[other].fullmatch(whole):
        return np.inf
    plain = whole.replace(other, "") + "." * bool(has_mark) + fraction
    return float(plain) if NUMBER.fullmatch(plain) else np.inf
