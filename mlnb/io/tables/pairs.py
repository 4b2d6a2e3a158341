"""Reading edges and links from rows, DataFrames, graphs and matrices into checked weight matrices."""

import sys
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.matrices import Floats, Ints, Matrix, from_entries
from mlnb.core.nodes import NodeTable, factorize, id_array
from mlnb.core.wording import counted
from mlnb.io.tables.frame_columns import Columns, as_matrix, edge_columns, with_index_ends

MERGERS = {"max": np.maximum, "sum": np.add}


@dataclass(frozen=True)
class Pairs:
    """Two columns of ids and one of weights, as given."""

    left: Any
    right: Any
    weights: Any = None
    # Ids that are nodes even if they are in no pair, such as the sides of a matrix.
    all_left: Any = ()
    all_right: Any = ()

    def checked_weights(self, where: str, *, signed: bool = False, for_negative: str = "") -> Floats:
        """Only if `signed` may they be negative. `for_negative` is what the error then advises."""
        if self.weights is None:
            return np.ones(len(self.left))
        given = pd.Series(self.weights)
        if given.dtype.kind in "mMc":
            raise InputError(f"{where}: the weights are of type {given.dtype}; they must be real numbers.")
        weights = pd.to_numeric(given, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
        bad = np.flatnonzero(~(np.isfinite(weights) & ((weights >= 0) | signed)))
        if len(bad):
            row = bad[0]
            left, right, value = (_plain(column, row) for column in (self.left, self.right, given))
            is_negative = -np.inf < weights[row] < 0
            fault = "a negative weight" if is_negative else "a weight that is not a finite number"
            fault = "a missing weight" if given.isna().iloc[row] else f"{fault}, {value!r:.40}"
            others = f" ({counted(len(bad), 'pair')} in all)" if len(bad) > 1 else ""
            cure = "Give weights of 0 or more, or pass weight=None to ignore them."
            cure = f"{cure} {for_negative}".strip() if is_negative else cure
            raise InputError(f"{where}: ({left!r}, {right!r}) has {fault}{others}. {cure}")
        if len(weights) and not weights.any():
            warn(f"{where}: every weight is 0, so there are no ties. Pass weight=None if those are no weights.")
        return weights


def is_graph(value: object) -> bool:
    # Whoever holds a graph has imported networkx, so mlnb need not.
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def read_pairs(
    source: Any, given: Columns, sides: tuple[NodeTable, NodeTable], where: str, types: tuple[str, ...] = ()
) -> Pairs:
    """Pairs from a DataFrame, a graph, a matrix or rows. A matrix without ids follows the node tables `sides`."""
    if isinstance(source, pd.DataFrame):
        if (matrix := as_matrix(source, given, types, where)) is not None:
            return _from_matrix(matrix.fillna(0).to_numpy(dtype=float), matrix.index, matrix.columns, given)
        source = with_index_ends(source, given, types)
        if not len(source) and len(source.columns) < 2:
            return Pairs(id_array([]), id_array([]))
        left, right, weight = edge_columns(source, given, where, types)
        return Pairs(source[left], source[right], None if weight is None else source[weight])
    if sparse.issparse(source) or _is_dense_matrix(source, sides):
        ids = [side.index if len(side) else pd.RangeIndex(size) for side, size in zip(sides, source.shape, strict=True)]
        needed = (len(ids[0]), len(ids[1 if types else 0]))
        if source.shape != needed:
            cure = "Call add_nodes first, with the ids in the matrix's order."
            raise InputError(f"{where}: the matrix has shape {source.shape}, but the node tables need {needed}. {cure}")
        return _from_matrix(source, ids[0], ids[1], given)
    if is_graph(source):
        source = source.edges(data=True)
    elif callable(source) and type(source).__module__.startswith("networkx"):
        source = source(data=True)  # a graph's edge view
    elif isinstance(source, str | bytes | PathLike | Mapping) or not isinstance(source, Iterable):
        expected = "(u, v) or (u, v, weight) rows, a DataFrame, a networkx graph or a matrix"
        raise InputError(f"{where}: expected {expected}, not a {type(source).__name__}.")
    return _from_rows(source, given.weight, where)


def _is_dense_matrix(source: Any, sides: tuple[NodeTable, NodeTable]) -> bool:
    if not isinstance(source, np.ndarray) or source.ndim != 2 or source.dtype.kind not in "iufb":
        return False
    return source.shape[1] > 3 or (source.shape == tuple(map(len, sides)) and bool(np.isin(source, (0, 1)).all()))


def _from_rows(rows: Iterable[Any], weight: Hashable | None, where: str) -> Pairs:
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.shape[1] in (2, 3):
        if rows.shape == (3, 3) and (rows == rows.T).all():
            warn(f"{where}: the array is read as three (u, v, weight) rows. If it is a matrix, make it sparse first.")
        return Pairs(rows[:, 0], rows[:, 1], rows[:, 2] if weight is not None and rows.shape[1] == 3 else None)
    left, right, weights = [], [], []
    attributes: set[Hashable] = set()
    attribute = "weight" if weight == "auto" else weight
    for number, row in enumerate(rows):
        cells = () if isinstance(row, str | bytes | Mapping) or not isinstance(row, Iterable) else tuple(row)
        if getattr(row, "_fields", ())[:1] == ("Index",):  # from DataFrame.itertuples
            cells = cells[1:]
        if len(cells) not in (2, 3):
            raise InputError(f"{where}: row {number} is {row!r:.80}; a row is (u, v) or (u, v, weight).")
        left.append(cells[0])
        right.append(cells[1])
        value = cells[2] if len(cells) == 3 else 1
        if isinstance(value, dict):
            attributes.update(value)
            value = value.get(attribute, 1)
        weights.append(value)
    if weight not in ("auto", None, "weight") and left:
        check_choice("edge attribute", weight, attributes)
    return Pairs(id_array(left), id_array(right), None if weight is None else id_array(weights))


def _from_matrix(matrix: Any, left: pd.Index, right: pd.Index, given: Columns) -> Pairs:
    entries = sparse.coo_array(matrix, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return Pairs(left[entries.row], right[entries.col], None if given.weight is None else entries.data, left, right)


def locate_or_add(table: NodeTable, ids: Any, isolated: Any, where: str) -> tuple[NodeTable, Ints]:
    """The table with the unseen ones of `isolated` and `ids` added, and the position of each entry of `ids`."""
    if len(isolated):
        table = table.including(factorize(isolated, where)[1])[0]
    codes, distinct = factorize(ids, where)
    table, positions = table.including(distinct)
    return table, positions[codes]


def merge_repeats(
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


def without_loops(rows: Ints, columns: Ints, weights: Floats, where: str) -> tuple[Ints, Ints, Floats]:
    apart = rows != columns
    if not apart.all():
        warn(f"{where}: {counted(np.count_nonzero(~apart), 'self-loop')} left out; the nodes are kept.")
    return rows[apart], columns[apart], weights[apart]


def undirected_matrix(rows: Ints, columns: Ints, weights: Floats, size: int, repeats: str | None, where: str) -> Matrix:
    """A symmetric matrix, in which (u, v) and (v, u) are one pair."""
    upper = merge_repeats(np.minimum(rows, columns), np.maximum(rows, columns), weights, (size, size), repeats, where)
    return Matrix(upper + upper.T)


def _plain(column: Any, row: int) -> Any:
    return pd.Series(column).iloc[row : row + 1].tolist()[0]
