"""Reading edges and links from rows, DataFrames, graphs and matrices into checked weight matrices."""

import sys
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.errors import InputError, check_choice, warn
from mlnb.network.matrices import Floats, Ints, Matrix, from_entries
from mlnb.network.nodes import NodeTable, factorize, id_array
from mlnb.wording import counted

END_COLUMNS = [("source", "target"), ("from", "to"), ("u", "v")]
WEIGHT_COLUMNS = ["weight", "weights", "w"]
MERGERS = {"max": np.maximum, "sum": np.add}


@dataclass(frozen=True)
class Pairs:
    """Two columns of ids and one of weights, as given."""

    left: Any
    right: Any
    weights: Any = None

    def checked_weights(self, where: str) -> Floats:
        if self.weights is None:
            return np.ones(len(self.left))
        given = pd.Series(self.weights)
        if given.dtype.kind in "mMc":
            raise InputError(f"{where}: the weights are of type {given.dtype}; they must be real numbers.")
        weights = pd.to_numeric(given, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
        bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
        if len(bad):
            row = bad[0]
            left, right, value = (_plain(column, row) for column in (self.left, self.right, given))
            fault = "a negative weight" if weights[row] < 0 else "a weight that is not a finite number"
            fault = "a missing weight" if given.isna().iloc[row] else f"{fault}, {value!r:.40}"
            others = f" ({counted(len(bad), 'pair')} in all)" if len(bad) > 1 else ""
            raise InputError(
                f"{where}: ({left!r}, {right!r}) has {fault}{others}. "
                "Give weights of 0 or more, or pass weight=None to ignore them."
            )
        return weights


def is_graph(value: object) -> bool:
    # Whoever holds a graph has imported networkx, so mlnb need not.
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def find_column(table: pd.DataFrame, *names: str) -> Hashable | None:
    """The first column with one of these names, in any case and padding."""
    columns = {str(column).strip().casefold(): column for column in reversed(table.columns)}
    return next((columns[name] for name in names if name in columns), None)


def check_columns(table: pd.DataFrame, where: str) -> None:
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise InputError(f"{where}: two columns are named {repeated!r}. Rename one.")


def read_pairs(source: Any, weight: Hashable | None, where: str, types: tuple[str, ...] = ()) -> Pairs:
    """Pairs from a DataFrame, a graph or rows. Columns named after `types` are the two ends."""
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, weight, where, types)
    if is_graph(source):
        attribute = "weight" if weight == "auto" else weight
        if weight not in ("auto", None) and source.number_of_edges():
            check_choice("edge attribute", weight, {name for *_, data in source.edges(data=True) for name in data})
        source = source.edges() if weight is None else source.edges(data=attribute, default=1)
    elif isinstance(source, str | bytes | PathLike | Mapping) or not isinstance(source, Iterable):
        raise InputError(
            f"{where}: expected (u, v) or (u, v, weight) rows, a DataFrame, a networkx graph or a sparse "
            f"matrix, not a {type(source).__name__}."
        )
    return _from_rows(source, weight is not None, where)


def end_columns(table: pd.DataFrame, types: tuple[str, ...] = ()) -> list[Hashable]:
    """The columns that hold the two ends: by name, else the first two that are not the weight."""
    for names in [types, *END_COLUMNS]:
        found = [find_column(table, name.casefold()) for name in names]
        if found and None not in found:
            return found
    weight = find_column(table, "weight")
    return [column for column in table.columns if column != weight][:2]


def weight_column(table: pd.DataFrame, weight: Hashable | None, ends: list[Hashable], where: str) -> Any:
    if weight != "auto":
        if weight is not None:
            check_choice("weight column", weight, list(table.columns))
        return weight
    rest = table.drop(columns=ends)
    named = find_column(rest, *WEIGHT_COLUMNS)
    if named is not None:
        return named
    numeric = [column for column in rest if rest[column].dtype.kind in "iuf"]
    if len(rest.columns) == 1 and not isinstance(rest.columns[0], str):
        return rest.columns[0]
    if len(rest.columns) == 1 and numeric:
        warn(f"{where}: column {numeric[0]!r} is taken as the weight. Pass weight={numeric[0]!r} or None.")
        return numeric[0]
    if numeric:
        warn(f"{where}: no column is taken as the weight. Pass weight={numeric[0]!r}, say, or None.")
    return None


def _from_frame(table: pd.DataFrame, weight: Hashable | None, where: str, types: tuple[str, ...]) -> Pairs:
    check_columns(table, where)
    ends = end_columns(table, types)
    if len(ends) < 2:
        if len(table):
            raise InputError(f"{where}: the table needs two columns of ids, but has {list(table.columns)}.")
        return Pairs(id_array([]), id_array([]))
    column = weight_column(table, weight, ends, where)
    return Pairs(table[ends[0]], table[ends[1]], None if column is None else table[column])


def _from_rows(rows: Iterable[Any], weighted: bool, where: str) -> Pairs:
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.shape[1] in (2, 3):
        return Pairs(rows[:, 0], rows[:, 1], rows[:, 2] if weighted and rows.shape[1] == 3 else None)
    left, right, weights = [], [], []
    for number, row in enumerate(rows):
        cells = () if isinstance(row, str | bytes | Mapping) or not isinstance(row, Iterable) else tuple(row)
        if len(cells) not in (2, 3):
            raise InputError(f"{where}: row {number} is {row!r:.80}; a row is (u, v) or (u, v, weight).")
        left.append(cells[0])
        right.append(cells[1])
        weight = cells[2] if len(cells) == 3 else 1
        weights.append(weight.get("weight", 1) if isinstance(weight, dict) else weight)
    return Pairs(id_array(left), id_array(right), id_array(weights) if weighted else None)


def read_matrix(matrix: Any, left: NodeTable, right: NodeTable, weighted: bool, where: str) -> Pairs:
    """Pairs from a sparse matrix whose rows and columns follow the node tables."""
    if matrix.shape != (len(left), len(right)):
        raise InputError(
            f"{where}: the matrix has shape {matrix.shape}, but the node tables need "
            f"{(len(left), len(right))}. Call add_nodes first, with the ids in the matrix's order."
        )
    entries = sparse.coo_array(matrix, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return Pairs(left.index[entries.row], right.index[entries.col], entries.data if weighted else None)


def placed(table: NodeTable, ids: Any, where: str) -> tuple[NodeTable, Ints]:
    """The table with unseen ids added, and the position of each entry of `ids`."""
    codes, distinct = factorize(ids, where)
    table, positions = table.including(distinct)
    return table, positions[codes]


def merged(
    rows: Ints, columns: Ints, weights: Floats, shape: tuple[int, int], repeats: str | None, where: str
) -> Matrix:
    """One entry a pair. Pairs of weight 0 are no edges."""
    if repeats is not None:
        check_choice("value of repeats", repeats, MERGERS)
    keys = rows.astype(np.int64) * shape[1] + columns
    order = np.argsort(keys, kind="stable")
    keys, weights = keys[order], weights[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    kept = MERGERS[repeats or "max"].reduceat(weights, starts)
    if repeats is None and (differing := np.count_nonzero(kept != np.minimum.reduceat(weights, starts))):
        warn(
            f"{where}: {counted(differing, 'pair')} came more than once with different weights, and the "
            "greatest is kept. Pass repeats='max' or repeats='sum'."
        )
    chosen = order[starts[kept > 0]]
    return from_entries(rows[chosen], columns[chosen], kept[kept > 0], shape)


def undirected(rows: Ints, columns: Ints, weights: Floats, size: int, repeats: str | None, where: str) -> Matrix:
    """A symmetric matrix without self-loops, in which (u, v) and (v, u) are one pair."""
    apart = rows != columns
    if not apart.all():
        warn(f"{where}: {counted(np.count_nonzero(~apart), 'self-loop')} left out; the nodes are kept.")
    low, high = np.minimum(rows, columns)[apart], np.maximum(rows, columns)[apart]
    upper = merged(low, high, weights[apart], (size, size), repeats, where)
    return Matrix(upper + upper.T)


def _plain(column: Any, row: int) -> Any:
    return pd.Series(column).iloc[row : row + 1].tolist()[0]
