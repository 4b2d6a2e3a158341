"""MIMETIC's input: nodes in layers that are cliques and have texts, from links or from a multiplex."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.cliques import CliqueLayers, community_cliques, linked_cliques
from mlnb.algorithms.detectors import Detector, check_resolution
from mlnb.core.errors import InputError, check_choice, check_int
from mlnb.core.matrices import Ints, Matrix, entry_rows, from_entries, values_at, with_values
from mlnb.core.memo import Memo
from mlnb.core.store import Store
from mlnb.core.wording import listing
from mlnb.text.columns import as_text
from mlnb.text.layer_types import layers_of_members, linked_pair, member_layer_pairs, text_column

__all__ = ["Cliques", "cliques_of", "member_layer_pairs", "text_column"]


@dataclass(frozen=True, eq=False)
class Cliques(CliqueLayers):
    """With their texts, which are in order of id too."""

    # What has a text: each clique, or each layer of a multiplex. They are called sources.
    source_of: Ints
    source_ids: pd.Index  # in the order in which the user knows them
    source_order: Ints
    texts: list[str] | None
    notes: list[str] = field(default_factory=list)
    memo: Memo = field(default_factory=Memo, init=False, repr=False)

    @cached_property
    def fingerprint(self) -> str:
        parts = [self.matrix.indptr.astype("<i8").tobytes(), self.matrix.indices.astype("<i8").tobytes()]
        return hashlib.sha256(b"".join([*parts, "\n".join(self.texts or []).encode()])).hexdigest()[:32]

    def needed_texts(self) -> list[str]:
        if self.texts is None:
            raise InputError(
                f"Nodes of type {self.layer_type!r} have no attribute that looks like a text. Name one with text=, "
                "pass text=None to use their names, or pass encoder=None to do without."
            )
        if not any(self.texts):
            cure = "Name another with text=, or pass encoder=None."
            raise InputError(f"Every text of {self.layer_type!r} is empty. {cure}")
        return self.texts

    def between_cliques(self, similar: Matrix) -> Matrix:
        """The similarities of the cliques, from those of their sources.

        In a multiplex, only counterparts resemble each other: two communities of different layers, each of which is
        the other's best match there. Otherwise all communities of a layer, having one text, would merge.
        """
        if self.layer_type is not None:
            return similar
        shared, sizes = Matrix(self.matrix.T @ self.matrix).sorted_indices(), self.matrix.sum(axis=0)
        left, right = entry_rows(shared), shared.indices
        jaccard = pd.Series(shared.data / (sizes[left] + sizes[right] - shared.data))
        best = jaccard.groupby([left, self.source_of[right]]).idxmax().to_numpy(dtype=int)
        chosen = from_entries(left[best], right[best], 1, shared.shape)
        mutual = Matrix(chosen.multiply(chosen.T))
        values = values_at(similar, self.source_of[entry_rows(mutual)], self.source_of[mutual.indices])
        between = with_values(mutual, values).astype(np.int32)
        between.eliminate_zeros()
        return between


def cliques_of(
    store: Store, members: str | None, layers: Any, text: Any, detector: Detector, seed: int, resolution: float = 1
) -> Cliques:
    seed = check_int("seed", seed, minimum=0)
    if isinstance(text, pd.Series) or not isinstance(text, Hashable):
        given = type(text).__name__
        raise InputError(f"text must be an attribute's name, not a {given}. Add the texts with add_nodes.")
    if pair := linked_pair(store, members, layers, prefers_links=True, text=text):
        return _linked(store, *pair, text)
    if text != "auto":
        raise InputError("text names an attribute of a linked node type. A multiplex's layers have their own texts.")
    names, options = layers_of_members(store, members, layers), (detector, seed, check_resolution(resolution, detector))
    return store.memo.get(
        ("cliques", *names, *options), lambda: _with_layer_texts(store, community_cliques(store, names, *options))
    )


def _linked(store: Store, members: str, layers: str, text: Any) -> Cliques:
    table = store.nodes[layers]
    column = text_column(table) if text == "auto" else text
    if column is not None:
        check_choice(f"attribute of {layers!r}", column, list(table.attributes))

    def read() -> Cliques:
        plain = linked_cliques(store, members, layers)
        order, cells = table.by_id, table.names if column is None else table.attributes[column].tolist()
        texts = None if text == "auto" and column is None else [as_text(cells[layer]) for layer in order]
        fields: dict[str, Any] = {**vars(plain), "params": plain.params | ({} if texts is None else {"text": column})}
        return Cliques(
            **fields,
            source_of=np.arange(len(table)),
            source_ids=table.index,
            source_order=order,
            texts=texts,
        )

    return store.memo.get(("cliques", members, layers, column, text is None), read)


def _with_layer_texts(store: Store, plain: CliqueLayers) -> Cliques:
    names = plain.params["layers"]
    ordered, textless = sorted(names), [name for name in names if not store.layers[name].text]
    return Cliques(
        **vars(plain),
        source_of=pd.Index(ordered).get_indexer([name for name, _ in plain.ids]),
        source_ids=pd.Index(names),
        source_order=np.array([names.index(name) for name in ordered]),
        texts=[as_text(store.layers[name].text or name) for name in ordered],
        notes=[f"For want of a text, the name stands in for {listing(textless)}."] if textless else [],
    )
