"""From the `encoder` argument to a vector for each text."""

import copy
import hashlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError, unknown
from mlnb.core.matrices import Floats
from mlnb.core.memo import Memo
from mlnb.core.wording import counted, listing
from mlnb.methods.mimetic.algorithm.cliques import Cliques
from mlnb.text.bert import BertEncoder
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


def encoding_of(cliques: Cliques, encoder: Any, model: Any) -> tuple[Encoding, dict[str, Any]]:
    """The vectors, which are kept with the cliques, and the arguments that give them."""
    params = {"encoder": encoder}
    if isinstance(encoder, str) and encoder not in ("bert", "tfidf"):
        raise InputError(f"{unknown('encoder', encoder, ['bert', 'tfidf', None])} A model's name goes in model=.")
    if isinstance(encoder, str | BertEncoder):
        texts = cliques.needed_texts()
        if encoder == "tfidf":
            return cliques.memo.get(
                "tfidf", lambda: _encoding(word_vectors(cliques).vectors, texts, "no words")
            ), params
        if isinstance(model, BertEncoder):
            raise InputError("An encoder goes in encoder=; model= takes a name or a folder.")
        bert = encoder if isinstance(encoder, BertEncoder) else BertEncoder(model)
        tuning = bert._tuning if bert._tuning and bert._tuning.data == cliques.fingerprint else None
        if bert is not encoder:
            params["model"] = bert.model
        elif bert._trained is not None and tuning is None:
            # Its own line of code would train it on the wrong network.
            params["encoder"] = copy.copy(bert)
            params["encoder"]._line_of_code = "your_encoder"
        found = cliques.memo.get(bert._fingerprint, lambda: _encoding(bert.encode(texts), texts, UNREADABLE))
        return replace(found, spread_before_tuning=np.array(tuning.spread_before) if tuning else None), params
    vectors = _given_vectors(encoder, cliques.source_ids)[cliques.source_order]
    parts = [vectors.indptr, vectors.indices, vectors.data] if sparse.issparse(vectors) else [vectors]
    key = (vectors.shape, *(hashlib.sha256(np.ascontiguousarray(part).data).digest() for part in parts))
    params = {"encoder": encoder if getattr(encoder, "ndim", 0) == 2 else np.asarray(encoder)}
    return cliques.memo.get(key, lambda: Encoding(vectors, cosine_histogram(vectors), [], Memo())), params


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
