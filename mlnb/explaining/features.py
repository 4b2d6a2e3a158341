"""What a node can have: words, linked nodes, attribute values, groups and neighbours."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement
from operator import methodcaller
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.cells import LIST_TYPES, cell_items, split_text
from mlnb.core.layers import EdgeLayer, GroupLayer
from mlnb.core.matrices import Bools, Ints, Matrix, from_entries, from_rows, indicator, pattern
from mlnb.core.nodes import NodeTable
from mlnb.core.store import Store
from mlnb.core.wording import value_text
from mlnb.text.columns import evident_texts, texts_of
from mlnb.text.words import words_and_phrases

RANGE_STEPS, MAX_NUMBERED_CATEGORIES = 10, 12
MAX_CODE_LENGTH = 3
ORDERED_KINDS = "iufmM"
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?Z?)?")
YES_OR_NO = ("true", "false", "yes", "no", "unknown", "other", "none", "high", "medium", "low")


@dataclass(frozen=True, eq=False)
class Features:
    """The features of one source, such as a text or a linked type."""

    kind: str  # word, link, attribute, range, group or neighbour
    source: str
    matrix: Matrix  # nodes by features; for ranges, nodes by steps
    labels: Sequence[str]
    is_known: Bools  # false for a node without a text or a value, which says nothing either way
    spans: Matrix | None = None  # for ranges, steps by features

    def counted(self, groups: Matrix) -> Matrix:
        """Groups by features: how many of a group's nodes have each."""
        counts = groups @ self.matrix
        return Matrix(counts if self.spans is None else counts @ self.spans)

    def held_by(self, nodes: Ints) -> Matrix:
        return self.matrix[nodes] if self.spans is None else Matrix(self.matrix[nodes] @ self.spans)


def own_features(store: Store, node_type: str) -> list[Features]:
    """Those that do not depend on the method: links, attributes and groups."""

    def find() -> list[Features]:
        table, texts = store.nodes[node_type], text_columns(store, node_type)
        found = [_links(store, node_type, other) for other in sorted(store.linked_types(node_type))]
        for name in sorted(table.attributes, key=str):
            if name not in texts and name != table.label_column:
                found += _attribute(str(name), table.attributes[name])
        for name in sorted(store.layers_over(node_type, store.layers)):
            if isinstance(layer := store.layers[name], GroupLayer):
                groups = indicator(layer.labels, len(layer.group_names))
                found.append(Features("group", name, groups, layer.group_names, layer.labels >= 0))
        return found

    return store.memo.get(("features", node_type), find)


def text_columns(store: Store, node_type: str) -> list[Hashable]:
    return store.memo.get(("text columns", node_type), lambda: evident_texts(store.nodes[node_type]))


def word_features(store: Store, node_type: str, columns: Sequence[Hashable]) -> Features:
    def find() -> Features:
        texts = texts_of(store.nodes[node_type], columns, joint=". ")
        found, has_text = words_and_phrases(texts), np.array(list(map(bool, texts)), dtype=bool)
        return Features("word", ", ".join(map(str, columns)), found.vectors, found.words, has_text)

    return store.memo.get(("word features", node_type, *columns), find)


def neighbour_features(store: Store, node_type: str, layers: Sequence[str]) -> list[Features]:
    """A node has the feature "Ada" if it is tied to Ada in any of the layers."""
    used = [store.layers[name] for name in store.layers_over(node_type, layers)]
    matrices, table = [layer.matrix for layer in used if isinstance(layer, EdgeLayer)], store.nodes[node_type]
    if not matrices:
        return []
    ties = pattern(sum(matrices[1:], matrices[0]))
    return [Features("neighbour", node_type, ties, node_labels(store, node_type), np.ones(len(table), dtype=bool))]


def node_labels(store: Store, node_type: str) -> list[str]:
    """The nodes' names. A bare number does not say what it is, so it gets its type in front."""
    names = store.nodes[node_type].names
    return store.memo.get(("labels", node_type), lambda: [f"{node_type} {x}" if x.isdigit() else x for x in names])


def in_own_type(column: pd.Series) -> pd.Series:
    """Numbers and dates often come as objects, as from a database, and dates as texts, as from a CSV file."""
    column = column.infer_objects()
    kind = pd.api.types.infer_dtype(column)
    if kind == "decimal":
        return pd.to_numeric(column, errors="coerce")
    if kind == "date" or (kind == "string" and all(map(ISO_DATE.fullmatch, column.dropna()))):
        with suppress(ValueError):
            return pd.to_datetime(column, format="ISO8601")
    return column


def _links(store: Store, node_type: str, other: str) -> Features:
    table: NodeTable = store.nodes[node_type]
    links = pattern(store.link_matrix(node_type, other))
    return Features("link", other, links, node_labels(store, other), np.ones(len(table), dtype=bool))


def _attribute(name: str, column: pd.Series) -> Iterator[Features]:
    column = in_own_type(column)
    if column.dtype.kind in ORDERED_KINDS:
        column = column.where(np.isfinite(column.astype(float))) if column.dtype.kind == "f" else column
        if (distinct := column.nunique()) > 2:
            yield _ranges(name, column)
        if distinct > MAX_NUMBERED_CATEGORIES:
            return
    yield _values(name, column)


def _values(name: str, column: pd.Series) -> Features:
    """A cell may list several values, as a list or as a text such as "Drama|War"."""
    codes, distinct = pd.factorize(np.fromiter(map(_comparable, column.tolist()), dtype=object))
    numbers: dict[str, int] = {}
    rows = [np.array([numbers.setdefault(item, len(numbers)) for item in _items(x)], dtype=int) for x in distinct]
    matrix = Matrix(indicator(codes, len(rows)) @ from_rows(rows, len(numbers)))
    labels = [value if _speaks_for_itself(value) else f"{name} {value}" for value in numbers]
    return Features("attribute", name, matrix, labels, np.diff(matrix.indptr) > 0)


def _comparable(cell: Any) -> Hashable:
    """Records and lists of lists, as JSON has them, are no values."""
    if isinstance(cell, LIST_TYPES):
        return tuple(value_text(x) for x in cell_items(cell) if isinstance(x, Hashable))
    return cell if isinstance(cell, Hashable) else None


def _items(cell: Any) -> list[str]:
    if isinstance(cell, str):
        return split_text(cell, "|" if "|" in cell else ";")
    return list(cell) if isinstance(cell, tuple) else [value_text(cell)]


def _speaks_for_itself(value: str) -> bool:
    return sum(map(str.isalpha, value)) > MAX_CODE_LENGTH and value.casefold() not in YES_OR_NO


def _ranges(name: str, column: pd.Series) -> Features:
    """The values are cut into steps of about equal size. A feature is any run of steps."""
    shares = column.rank(method="min").to_numpy(dtype=float, na_value=np.nan) - 1
    is_known = ~np.isnan(shares)
    steps = np.full(len(column), -1)
    is_few = column.nunique() <= MAX_NUMBERED_CATEGORIES
    cut = shares[is_known] if is_few else shares[is_known] * RANGE_STEPS // is_known.sum()
    steps[is_known] = np.unique(cut, return_inverse=True)[1]
    bounds = column[is_known].groupby(steps[is_known]).agg(["min", "max"])
    bounds = bounds.map(_writer(pd.concat([bounds["min"], bounds["max"].tail(1)]).drop_duplicates()))
    runs = list(combinations_with_replacement(range(len(bounds)), 2))
    labels = [" to ".join(dict.fromkeys([f"{bounds['min'][low]}", f"{bounds['max'][high]}"])) for low, high in runs]
    entries = np.array([(step, at) for at, (low, high) in enumerate(runs) for step in range(low, high + 1)])
    spans = from_entries(entries[:, 0], entries[:, 1], 1, (len(bounds), len(runs)))
    return Features("range", name, indicator(steps), [f"{name} {label}" for label in labels], is_known, spans)


def _writer(marks: pd.Series) -> Callable[[Any], str]:
    """The shortest way to write a column's values in which these marks all differ."""
    writers: list[Callable[[Any], str]]
    if marks.dtype.kind == "M":
        writers = [methodcaller("strftime", f"%Y-%m-%d{time}") for time in ("", " %H:%M", " %H:%M:%S")]
    elif marks.dtype.kind == "m":
        writers = [lambda x: str(x.round("s")).removeprefix("0 days ").removesuffix(" 00:00:00")]
    else:
        writers = [partial(value_text, digits=digits) for digits in range(4, 16)]
    return next((write for write in writers if len(set(map(write, marks))) == len(marks)), value_text)
