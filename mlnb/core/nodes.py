"""The nodes of one type: the user's ids, their positions and their attributes."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.matrices import Ints

NAME_COLUMNS = ("name", "label", "title")
LONGITUDES, LATITUDES = ("longitude", "lon", "lng"), ("latitude", "lat")


def id_array(ids: Iterable[Any]) -> Any:
    """The ids as a one-dimensional array in which each keeps its type, be it a tuple."""
    if isinstance(ids, pd.MultiIndex):
        return ids.to_flat_index()
    if isinstance(ids, np.ndarray) and ids.dtype.kind in "mM":
        return pd.Index(ids)  # numpy would give nanoseconds as plain numbers
    if isinstance(ids, pd.Series | pd.Index) or (isinstance(ids, np.ndarray) and ids.ndim == 1):
        return ids
    return np.fromiter(ids, dtype=object)


def id_index(ids: Sequence[Hashable]) -> pd.Index:
    # pandas would turn 1 and 2.5 into two floats, and tuples into a MultiIndex.
    alike = set(map(type, ids)) in ({int}, {str})
    return pd.Index(ids) if alike else pd.Index(id_array(ids), dtype=object, tupleize_cols=False)


def factorize(ids: Iterable[Any], where: str) -> tuple[Ints, list[Hashable]]:
    """The distinct ids in order of appearance, and each entry's place among them."""
    try:
        codes, distinct = pd.factorize(id_array(ids))
    except TypeError as error:
        raise InputError(f"{where}: an id must be a text, a number or a tuple ({error}).") from None
    if (codes < 0).any():
        row = int(np.argmax(codes < 0))
        raise InputError(f"{where}: the id in row {row} (counting from 0) is missing. Fill or drop that row.")
    return codes, [_plain(node) if isinstance(node, np.generic) else node for node in distinct.tolist()]


def sort_key(node: Any) -> tuple[int, Any]:
    """An order over ids of any mix of types that is the same in every process."""
    if isinstance(node, str):
        return 1, node
    if isinstance(node, numbers.Real):
        return 0, node
    if isinstance(node, tuple):
        return 2, [sort_key(part) for part in node]
    if isinstance(node, frozenset):
        return 3, sorted(map(sort_key, node))
    return 4, repr(node)


@dataclass(frozen=True, eq=False)
class NodeTable:
    """Never changed once made. New nodes go at the end of a new table, so positions last."""

    positions: dict[Hashable, int] = field(default_factory=dict)
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)  # indexed by position
    label: Hashable | None = None

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def ids(self) -> list[Hashable]:
        return list(self.positions)

    @cached_property
    def index(self) -> pd.Index:
        return id_index(self.ids)

    @cached_property
    def by_id(self) -> Ints:
        """Positions in order of id. Methods work in this order, so the order of input rows has no effect."""
        keys = [sort_key(node) for node in self.ids]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=int)

    @cached_property
    def id_rank(self) -> Ints:
        return np.argsort(self.by_id)

    @cached_property
    def label_column(self) -> Hashable | None:
        if self.label is not None:
            return self.label
        columns = {str(column).casefold(): column for column in self.attributes}
        return next((columns[name] for name in NAME_COLUMNS if name in columns), None)

    @cached_property
    def names(self) -> list[str]:
        """What each node is called in summaries and figures."""
        if self.label_column is None:
            return [str(node) for node in self.ids]
        labels = self.attributes[self.label_column]
        rows = zip(self.ids, labels.tolist(), labels.isna().tolist(), strict=True)
        return [str(node if absent or label == "" else label) for node, label, absent in rows]

    def frame(self) -> pd.DataFrame:
        return self.attributes.copy().set_axis(self.index.copy())

    def locate(self, ids: Iterable[Hashable], where: str) -> Ints:
        """The positions of nodes that must exist."""
        if isinstance(ids, str) or not isinstance(ids, Iterable):
            raise InputError(f"{where}: expected a list or set of ids, not {ids!r:.60}.")
        found = []
        for node in ids:
            position = self.positions.get(node) if isinstance(node, Hashable) else None
            if position is None:
                twin = next((known for known in self.ids if str(known) == str(node)), None)
                hint = "" if twin is None else f" There is {twin!r}, an id of another data type."
                raise InputError(f"{where}: there is no node {node!r:.80}.{hint}")
            found.append(position)
        return np.array(found, dtype=int)

    def locate_once(self, ids: Iterable[Hashable], where: str) -> Ints:
        """As `locate`, for ids that must not repeat."""
        positions = self.locate(ids, where)
        counts = np.bincount(positions, minlength=1)
        if counts.max() > 1:
            raise InputError(f"{where}: {self.ids[counts.argmax()]!r} is given more than once.")
        return positions

    def aligned(self, values: Mapping[Any, Any] | pd.Series, where: str) -> pd.Series:
        """Values given by id, for every node in order; None where a node has none."""
        items = list(values.items())
        aligned = np.full(len(self), None, dtype=object)
        aligned[self.locate_once([node for node, _ in items], where)] = id_array(value for _, value in items)
        return pd.Series(aligned, index=self.index, dtype=object)

    def including(self, ids: Sequence[Hashable]) -> tuple["NodeTable", Ints]:
        """The table with the unseen ones of `ids` added, and the positions of `ids` in it."""
        positions = dict(self.positions)
        found = np.array([positions.setdefault(node, len(positions)) for node in ids], dtype=int)
        if len(positions) == len(self):
            return self, found
        return NodeTable(positions, _reindexed(self.attributes, len(positions)), self.label), found

    def twins_in(self, earlier: "NodeTable") -> tuple[Hashable, Hashable] | None:
        """An id of the table that this one extends, and a new one that only looks the same, such as 1 and "1"."""
        added = self.ids[len(earlier) :]
        if not earlier.ids or len(set(map(type, self.ids))) == 1:
            return None
        by_text = {str(node): node for node in earlier.ids}
        return next(((by_text[str(node)], node) for node in added if str(node) in by_text), None)

    def with_attributes(self, positions: Ints, values: pd.DataFrame) -> "NodeTable":
        """The table with `values` set for the nodes at `positions`; other nodes and columns keep theirs."""
        values = values.copy().set_axis(positions)
        attributes = self.attributes.copy()
        for name in values:
            column = values[name]
            if name in attributes:
                kept = attributes[name].drop(positions).dropna()
                column = pd.concat([kept, column]) if len(kept) else column
            attributes[name] = _reindexed(column.to_frame(), len(self)).iloc[:, 0]
        return replace(self, attributes=attributes)

    def labelled(self, column: Hashable) -> "NodeTable":
        check_choice("label column", column, list(self.attributes))
        return replace(self, label=column)

    def take(self, positions: Ints) -> "NodeTable":
        kept = {self.ids[old]: new for new, old in enumerate(positions.tolist())}
        return NodeTable(kept, self.attributes.iloc[positions].reset_index(drop=True), self.label)


def _plain(node: np.generic) -> Any:
    return pd.Index([node])[0] if node.dtype.kind in "mM" else node.item()


def _reindexed(table: pd.DataFrame, length: int) -> pd.DataFrame:
    if len(table) < length:
        # A gap would turn whole numbers into floats, and lose digits of large ones.
        whole = [name for name in table if table[name].dtype.kind in "iub"]
        table = table.astype({name: table[name].convert_dtypes().dtype for name in whole})
    return table.reindex(pd.RangeIndex(length))


def find_column(table: pd.DataFrame, *names: str) -> Hashable | None:
    """The first column with one of these names, in any case and padding."""
    columns = {str(column).strip().casefold(): column for column in reversed(table.columns)}
    return next((columns[name.casefold()] for name in names if name.casefold() in columns), None)


def concat_frames(parts: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
