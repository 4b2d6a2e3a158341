"""Texts, attributes and the user's own matrices as content."""

import re
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.algorithms.embedding.content import Content
from mlnb.core.cells import cell_items
from mlnb.core.errors import InputError, warn
from mlnb.core.matrices import Floats, Matrix, from_entries, pattern
from mlnb.core.nodes import NodeTable
from mlnb.core.store import Store
from mlnb.core.wording import counted, listing
from mlnb.model.encoder import BertEncoder, bert_of
from mlnb.text.bert import Bert
from mlnb.text.columns import text_source_name, texts_of, word_vectors_of

MAX_CODES = 12  # whole numbers with no more distinct values than this are codes for categories


def text_content(store: Store, node_type: str, columns: Sequence[Hashable], encoder: str | BertEncoder) -> Content:
    if encoder == "tfidf":
        return Content(
            text_source_name(columns), node_type, word_vectors_of(store, node_type, columns).vectors, "words"
        )
    bert = bert_of(encoder) if isinstance(encoder, BertEncoder) else Bert.open(None)
    return Content(
        text_source_name(columns), node_type, bert.encode(texts_of(store.nodes[node_type], columns)), "vectors"
    )


def attribute_content(node_type: str, table: NodeTable, name: Hashable) -> Content:
    """Numbers and dates are amounts, in which near values are alike. Anything else is one or more categories."""
    column, label = table.attributes[name].infer_objects(), f"attribute: {name}"
    if column.dtype.kind in "iufmM":
        amounts = (column - column.min()).dt.total_seconds() if column.dtype.kind in "mM" else column
        if column.dtype.kind in "mM" or column.nunique() > MAX_CODES or (column.dropna() % 1 != 0).any():
            return Content(label, node_type, amounts.to_numpy(dtype=float, na_value=np.nan)[:, None], "numbers")
    cells = [re.split("[|;]", cell) if isinstance(cell, str) else cell for cell in column.astype(object).tolist()]
    items = [list(map(str, cell_items(cell))) for cell in cells]
    values, codes = np.unique(np.array(list(chain(*items)), dtype=object), return_inverse=True)
    rows = np.repeat(np.arange(len(items)), list(map(len, items)))
    return Content(label, node_type, pattern(from_entries(rows, codes, 1, (len(table), len(values)))), "categories")


def type_of_rows(store: Store, matrices: Mapping[str, Any]) -> str | None:
    """The node type that the first of the user's matrices is about, if only one fits."""
    for given in matrices.values():
        rows = np.shape(given)[:1] if hasattr(given, "shape") else (len(given),) if isinstance(given, list) else ()
        fits = [kind for kind, table in store.nodes.items() if rows == (len(table),)]
        if isinstance(given, pd.DataFrame):
            fits = [kind for kind, table in store.nodes.items() if _has_ids(given, table)] or fits
        return fits[0] if len(fits) == 1 else None
    return None


def matrix_content(argument: str, node_type: str, table: NodeTable, given: Any) -> Content:
    """A row of missing values means that the node has none. A gap in another row gets its column's mean."""
    if isinstance(given, pd.DataFrame | pd.Series):
        given = _by_position(argument, pd.DataFrame(given), table)
    try:
        matrix: Any = Matrix(given, dtype=float) if sparse.issparse(given) else np.array(given, dtype=float)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.ndim != 2 or not matrix.shape[1]:
        raise InputError(
            f"{argument} must be a matrix of numbers, with rows and columns, or a DataFrame by id, not {given!r:.60}."
        )
    if matrix.shape[0] != len(table):
        raise InputError(
            f"{argument} has {counted(matrix.shape[0], 'row')}, but there are {len(table):,} nodes of type "
            f"{node_type!r}. Give a row for each, in the order of net.nodes, or a DataFrame indexed by id."
        )
    if np.isinf(matrix.data if sparse.issparse(matrix) else matrix).any():
        raise InputError(f"{argument} holds an infinite value. Use NaN for one that is missing.")
    if not sparse.issparse(matrix) and (gaps := np.isnan(matrix)).any():
        means = np.nansum(matrix, axis=0) / np.maximum((~gaps).sum(axis=0), 1)
        matrix = np.where(gaps, means, matrix) * ~gaps.all(axis=1, keepdims=True)
    return Content(argument, node_type, matrix, "vectors")


def _has_ids(frame: pd.DataFrame, table: NodeTable) -> bool:
    return 2 * sum(node in table.positions for node in frame.index) > len(frame)


def _by_position(argument: str, frame: pd.DataFrame, table: NodeTable) -> Floats:
    """The rows in the order of the nodes. Plain row numbers that are not all ids mean that they are in it already."""
    if texts := [name for name, column in frame.infer_objects().items() if column.dtype.kind not in "iufb"]:
        raise InputError(f"{argument}: column {texts[0]!r} does not hold numbers. Drop it, or name it in attributes=.")
    values, is_known = (
        frame.to_numpy(dtype=float, na_value=np.nan),
        np.array([x in table.positions for x in frame.index], bool),
    )
    if frame.index.equals(pd.RangeIndex(len(table))) and not is_known.all():
        return values
    if not is_known.any():
        table.locate(frame.index[:1], argument)  # says which id is unknown, and if it only has the wrong data type
    if not is_known.all():
        warn(f"{argument}: the rows of {listing(frame.index[~is_known], most=3)} are ignored, as those are no nodes.")
    rows = np.full((len(table), frame.shape[1]), np.nan)
    rows[table.locate_once(frame.index[is_known], argument)] = values[is_known]
    return rows
