"""The texts in a table of nodes."""

from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd

from mlnb.core.cells import LIST_TYPES
from mlnb.core.nodes import NodeTable, find_column
from mlnb.core.store import Store
from mlnb.text.words import WordVectors, tfidf

TEXT_COLUMNS = ("text", "abstract", "synopsis", "description", "summary", "plot", "title")
MIN_PROSE_WORDS, SAMPLED_CELLS = 6, 500


def as_text(cell: Any) -> str:
    if isinstance(cell, LIST_TYPES):
        return " ".join(sorted(map(as_text, cell)) if isinstance(cell, set | frozenset) else map(as_text, cell))
    # Half a surrogate pair, as a cut-off emoji leaves, is no text to a tokenizer.
    return "" if pd.isna(cell) is True else " ".join(str(cell).encode(errors="ignore").decode().split())


def evident_texts(table: NodeTable) -> list[Hashable]:
    """The attributes that are called like a text, such as title and abstract, and those that read like prose."""
    named = [find_column(table.attributes, name) for name in TEXT_COLUMNS]
    found = []
    for name, column in table.attributes.items():
        cells = column.iloc[table.by_id[:: len(table) // SAMPLED_CELLS + 1]].dropna()
        if len(cells) and pd.api.types.infer_dtype(cells) == "string":
            is_varied = 2 * cells.nunique() > len(cells)
            # A title that many share is a job title, and could be the very groups that are sought.
            if (name in named and (is_varied or name != named[-1])) or (is_varied and _is_prose(cells)):
                found.append(name)
    return found


def texts_of(table: NodeTable, columns: Sequence[Hashable], joint: str = " ") -> list[str]:
    """For each node, its texts in these attributes, one after the other."""
    parts = (map(as_text, table.attributes[name].tolist()) for name in columns)
    return [joint.join(filter(None, texts)) for texts in zip(*parts, strict=True)]


def word_vectors_of(store: Store, node_type: str, columns: Sequence[Hashable]) -> WordVectors:
    return store.memo.get(
        ("words", node_type, *columns), lambda: tfidf(texts_of(store.nodes[node_type], columns), join_plurals=True)
    )


def text_source_name(columns: Sequence[Hashable]) -> str:
    return f"text: {', '.join(map(str, columns))}"


def _is_prose(cells: pd.Series) -> bool:
    """Long enough, and no list of names such as a cast, whose items are short."""
    counts = cells.str.split().str.len()
    return counts.mean() >= MIN_PROSE_WORDS and counts.sum() >= 4 * (cells.str.count("[|;,]") + 1).sum()
