"""From the `encoder` argument to a vector for each text."""

import hashlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats
from mlnb.core.memo import Memo
from mlnb.core.wording import counted, listing
from mlnb.methods.mimetic.algorithm.cliques import Cliques
from mlnb.text.bert import Bert
from mlnb.text.tuning.record import texts_hash
from mlnb.text.vectors import Vectors, cosine_histogram, normalised
from mlnb.text.words import WordVectors, tfidf

UNREADABLE = "mostly characters that the model does not know; a multilingual model or encoder='tfidf' may do better"


@dataclass(frozen=True, eq=False)
class Encoding:
    vectors: Vectors
    spread: Floats
    notes: list[str]
    memo: Memo
    spread_before_tuning: Floats | None = None


def tfidf_encoding(cliques: Cliques) -> Encoding:
    """Like the other encodings, it is kept with the cliques."""
    texts = cliques.needed_texts()
    return cliques.memo.get("tfidf", lambda: _encoding(word_vectors(cliques).vectors, texts, "no words"))


def bert_encoding(cliques: Cliques, bert: Bert) -> Encoding:
    texts = cliques.needed_texts()
    tuning = bert.tuning and bert.tuning_on(texts_hash(texts), cliques.fingerprint)  # older records have the second
    found = cliques.memo.get(bert.fingerprint, lambda: _encoding(bert.encode(texts), texts, UNREADABLE))
    return replace(found, spread_before_tuning=np.array(tuning.spread_before) if tuning else None)


def given_encoding(cliques: Cliques, given: Any) -> Encoding:
    vectors = _given_vectors(given, cliques.source_ids)[cliques.source_order]
    parts = [vectors.indptr, vectors.indices, vectors.data] if sparse.issparse(vectors) else [vectors]
    key = (vectors.shape, *(hashlib.sha256(np.ascontiguousarray(part).data).digest() for part in parts))
    return cliques.memo.get(key, lambda: Encoding(vectors, cosine_histogram(vectors), [], Memo()))


def word_vectors(cliques: Cliques) -> WordVectors:
    return cliques.memo.get("words", lambda: tfidf(cliques.texts or []))


def _encoding(vectors: Vectors, texts: list[str], fault: str) -> Encoding:
    silent = [texts[at] for at in np.flatnonzero(abs(vectors).sum(axis=1) == 0)]
    unread, notes = [text for text in silent if text], []
    if empty := len(silent) - len(unread):
        notes.append(f"Empty, and so like no other: {counted(empty, 'text')}.")
    if unread:
        notes.append(f"Taken as empty: {counted(len(unread), 'text')}, such as {listing(unread[:1])}, with {fault}.")
    return Encoding(vectors, cosine_histogram(vectors), notes, Memo())


def _given_vectors(given: Any, ids: pd.Index) -> Vectors:
    if isinstance(given, pd.DataFrame):
        rows = given.index.get_indexer_for(ids)
        if len(rows) == len(ids) and (rows >= 0).all():
            given = given.iloc[rows]
        elif not given.index.equals(pd.RangeIndex(len(ids))):
            raise InputError("encoder: the DataFrame's index must have each layer's id once.")
    try:
        vectors = sparse.csr_array(given, dtype=float) if sparse.issparse(given) else np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        vectors = np.empty(0)
    if vectors.ndim != 2:
        raise InputError(
            f"encoder must be 'bert', 'tfidf', None, a BertEncoder or a matrix with a row a layer, not {given!r:.60}. "
            "A model's folder goes in model=."
        )
    if vectors.shape[0] != len(ids):
        raise InputError(f"encoder has {counted(vectors.shape[0], 'vector')}, but there are {len(ids):,} layers.")
    if not np.isfinite(vectors.data if sparse.issparse(vectors) else vectors).all():
        raise InputError("encoder: the vectors hold a value that is missing or infinite. Use zeros for no text.")
    return normalised(vectors)
