"""Working out what the columns of a table of edges or nodes mean. A guess is always announced."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.nodes import find_column

END_COLUMNS = [("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v")]
WEIGHT_COLUMNS = ["weight", "weights", "w"]
NO_WEIGHT = re.compile(r"(?i)id|key|index|layer|.*[_ ]id")
SAVED_INDEX = re.compile(r"Unnamed: \d+")


@dataclass(frozen=True)
class Columns:
    """What the user said about the columns."""

    source: Hashable | None = None
    target: Hashable | None = None
    weight: Hashable | None = "auto"

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, pd.Series) or not isinstance(value, Hashable):
                raise InputError(f"{name} must be the name of a column or attribute, not a {type(value).__name__}.")


def check_columns(table: pd.DataFrame, where: str) -> None:
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise InputError(f"{where}: two columns are named {repeated!r}. Rename one.")


def named_ends(table: pd.DataFrame, given: Columns, types: tuple[str, ...] = ()) -> list[Hashable | None]:
    """The two columns of ids, as far as the user or their names say."""
    for column in (given.source, given.target):
        if column is not None:
            check_choice("column", column, list(table.columns))
    if given.source is not None or given.target is not None:
        return [given.source, given.target]
    by_type = [_column_of(table, node_type) for node_type in types] or [None, None]
    by_role = ([find_column(table, name) for name in names] for names in END_COLUMNS)
    return next((found for found in [by_type, *by_role] if None not in found), by_type)


def edge_columns(table: pd.DataFrame, given: Columns, where: str, types: tuple[str, ...] = ()) -> tuple[Any, Any, Any]:
    """The source, target and weight columns. The last may be None."""
    check_columns(table, where)
    ends = named_ends(table, given, types)
    rest = [name for name in table.columns if name not in ends and not SAVED_INDEX.fullmatch(str(name))]
    weight = _named_weight(table, given.weight, rest if len(rest) > ends.count(None) else [])
    rest = [name for name in rest if name != weight]
    if len(rest) < ends.count(None):
        raise InputError(f"{where}: the table needs two columns of ids, but has {list(table.columns)}.")
    guessed, by_position = None in ends, not any(isinstance(name, str) for name in table.columns)
    source, target = (rest.pop(0) if end is None else end for end in ends)

    guesses = []
    if guessed and rest and not (by_position and len(rest) == 1):
        guesses.append(f"columns {source!r} and {target!r} are taken as the ends; pass source= and target=")
    if weight == "auto":
        weight, guess = _guessed_weight(table, rest, by_position)
        guesses += guess
    if guesses:
        warn(f"{where}: {'. Also, '.join(guesses)}.")
    return source, target, weight


def _named_weight(table: pd.DataFrame, weight: Hashable | None, spare: list[Hashable]) -> Hashable | None:
    """The column that the user or its name says, or still "auto"."""
    if weight == "auto":
        return find_column(table[spare], *WEIGHT_COLUMNS) or "auto"
    if weight is not None:
        check_choice("weight column", weight, list(table.columns))
    return weight


def _guessed_weight(table: pd.DataFrame, spare: list[Hashable], by_position: bool) -> tuple[Any, list[str]]:
    """The only spare column if it can be the weight, and any guess to announce."""
    spare = [name for name in spare if not NO_WEIGHT.fullmatch(str(name).strip())]
    numeric = [name for name in spare if table[name].dtype.kind in "iuf"]
    weight = spare[0] if len(spare) == 1 and (numeric or by_position) else None
    if by_position or not numeric:
        return weight, []
    taken = "no column" if weight is None else f"column {weight!r}"
    return weight, [f"{taken} is taken as the weight; pass weight={numeric[0]!r}, say, or None"]


def as_matrix(table: pd.DataFrame, given: Columns, types: tuple[str, ...], where: str) -> pd.DataFrame | None:
    """The table if it has ids along its sides, as an adjacency matrix or a crosstab does; else None."""
    named = given.source is not None or given.target is not None
    if table.empty or named or not all(dtype.kind in "iufb" for dtype in table.dtypes):
        return None
    if (square := _as_adjacency(table)) is not None:
        return square
    if table.index.name is not None and table.columns.name is not None:
        return table
    if not types or any(named_ends(table, given, types)) or find_column(table, *WEIGHT_COLUMNS) is not None:
        return None
    if _is_ticked(table):
        return table
    if table.shape[1] < 2 or pd.api.types.infer_dtype(table.index) != "string":
        return None
    warn(f"{where}: the table is read as a matrix. If its rows are pairs, pass source= and target=.")
    return table


def _as_adjacency(table: pd.DataFrame) -> pd.DataFrame | None:
    """The table if its columns have the ids of its rows."""
    ids = {str(node): node for node in table.index} if len(table) == table.shape[1] else {}
    if len(ids) == len(table) > 1 and sorted(ids) == sorted(map(str, table.columns)):
        values = table.fillna(0).to_numpy(dtype=float)
        # Three unnamed (u, v, weight) rows are square too. A CSV file gives back the columns' ids as text.
        unnamed = len(table) <= 3 and list(table.index) == list(table.columns) == list(range(len(table)))
        if not unnamed or ((values == values.T).all() and not values.diagonal().any()):
            return table.rename(columns=lambda name: ids[str(name)])
    return None


def _is_ticked(table: pd.DataFrame) -> bool:
    has_ids = table.index.name is not None or not table.index.equals(pd.RangeIndex(len(table)))
    if (table.dtypes == "bool").all():
        return True
    return bool(has_ids and table.shape[1] > 1 and np.isin(table.fillna(0), (0, 1)).all())


def with_index_ends(table: pd.DataFrame, given: Columns, types: tuple[str, ...]) -> pd.DataFrame:
    """The table with its index as columns if the ends are there, as they are after a groupby."""
    if None in table.index.names or set(table.index.names) & set(table.columns):
        return table
    flat = table.reset_index()
    if table.index.nlevels > 1 or any(end in table.index.names for end in named_ends(flat, given, types)):
        return flat
    return table


def indexed_by_id(table: pd.DataFrame, column: Hashable | None, node_type: str, where: str) -> pd.DataFrame:
    """A node table with its ids as the index. "auto" prefers a column of ids to mere row numbers."""
    check_columns(table, where)
    if column == "auto":
        numbered = table.index.dtype.kind == "i" and table.index.name is None
        column = find_column(table, "id") or _column_of(table, node_type) if numbered else None
        if column is not None and table[column].tolist() != table.index.tolist():
            warn(f"{where}: column {column!r} is taken as the id. Pass id={column!r}, or id=None for the index.")
    elif column is not None:
        check_choice("column", column, list(table.columns))
    return table if column is None else table.set_index(column)


def _column_of(table: pd.DataFrame, node_type: str) -> Hashable | None:
    return find_column(table, *(node_type + ending for ending in ("_id", " id", "id", "", "s")))
