"""MIMETIC's input: nodes in layers that are cliques and have texts, from links or from a multiplex."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.algorithms.detectors import Detector, check_resolution, resolution_param
from mlnb.algorithms.layer_choice import positive_layers
from mlnb.algorithms.partitions import detected_partition
from mlnb.core.errors import InputError, check_choice, check_int
from mlnb.core.matrices import Ints, Matrix, entry_rows, from_entries, pattern, values_at, with_values
from mlnb.core.memo import Memo
from mlnb.core.multiplex import multiplex_layers
from mlnb.core.nodes import NodeTable, find_column, id_index
from mlnb.core.store import Store
from mlnb.core.wording import listing
from mlnb.text.columns import TEXT_COLUMNS, as_text


@dataclass(frozen=True, eq=False)
class Cliques:
    """Nodes, cliques and texts are in order of id, so that the order of input rows has no effect."""

    node_type: str
    layer_type: str | None  # None for a multiplex
    matrix: Matrix  # nodes by cliques
    ids: pd.Index
    names: list[str]
    # What has a text: each clique, or each layer of a multiplex. They are called sources.
    source_of: Ints
    source_ids: pd.Index  # in the order in which the user knows them
    source_order: Ints
    texts: list[str] | None
    params: dict[str, Any]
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


def member_layer_pairs(store: Store) -> list[tuple[str, str]]:
    """The (members, layers) pairs of linked node types. Those whose layers have a text come first, by their links."""
    pairs = [(members, layers) for layers in store.nodes for members in store.linked_types(layers)]
    return sorted(pairs, key=lambda x: (text_column(store.nodes[x[1]]) is None, -len(store.nodes[x[0]]), x))


def text_column(table: NodeTable) -> Hashable | None:
    return find_column(table.attributes, *TEXT_COLUMNS)


def cliques_of(
    store: Store, members: str | None, layers: Any, text: Any, detector: Detector, seed: int, resolution: float = 1
) -> Cliques:
    seed = check_int("seed", seed, minimum=0)
    if isinstance(text, pd.Series) or not isinstance(text, Hashable):
        given = type(text).__name__
        raise InputError(f"text must be an attribute's name, not a {given}. Add the texts with add_nodes.")
    if members is not None:
        store.node_type(members)
    if isinstance(layers, str) and layers not in store.layers:
        check_choice("node type or layer", layers, [*store.nodes, *store.layers])
    if pair := _linked_pair(store, members, layers, text):
        return _linked(store, *pair, text)
    if text != "auto":
        raise InputError("text names an attribute of a linked node type. A multiplex's layers have their own texts.")
    names = multiplex_layers(store, store.layers_over(members, store.layers) if members and layers is None else layers)
    if members not in (None, node_type := store.layers[names[0]].node_type):
        raise InputError(f"Layer {names[0]!r} is over {node_type!r}, not over members={members!r}.")
    names, options = positive_layers(store, names), (detector, seed, check_resolution(resolution, detector))
    return store.memo.get(("cliques", *names, *options), lambda: _from_multiplex(store, names, *options))


def _linked_pair(store: Store, members: str | None, layers: Any, text: Any) -> tuple[str, str] | None:
    """The node types of the members and of their layers, or None if a multiplex is meant."""
    is_type = isinstance(layers, str) and layers in store.nodes and layers != members
    if is_type and (layers not in store.layers or store.linked_types(layers)):
        return members or _default_pair(store, None, layers, text)[0], layers
    has_links = layers is None and (store.linked_types(members) if members else member_layer_pairs(store))
    return _default_pair(store, members, None, text) if has_links else None


def _default_pair(store: Store, members: str | None, layers: str | None, text: Any) -> tuple[str, str]:
    pairs = [pair for pair in member_layer_pairs(store) if members in (None, pair[0]) and layers in (None, pair[1])]
    if not pairs:
        raise InputError(f"Nodes of type {layers!r} have no links, so no members. Add them with add_links.")
    tables = {kind: store.nodes[kind] for _, kind in pairs}
    having = [kind for kind, table in tables.items() if text in list(table.attributes)]
    if text == "auto":
        having = [kind for kind, table in tables.items() if text_column(table) is not None]
    if len(kinds := having or list(tables)) > 1:
        raise InputError(f"Which node type holds the layers? Pass layers= one of {listing(kinds)}.")
    return next(pair for pair in pairs if pair[1] == kinds[0])


def _linked(store: Store, members: str, layers: str, text: Any) -> Cliques:
    links, nodes, table = store.link_matrix(members, layers), store.nodes[members], store.nodes[layers]
    if not links.nnz:
        raise InputError(f"There are no links between {members!r} and {layers!r}. Add them with add_links.")
    column = text_column(table) if text == "auto" else text
    if column is not None:
        check_choice(f"attribute of {layers!r}", column, list(table.attributes))

    def read() -> Cliques:
        order, cells = table.by_id, table.names if column is None else table.attributes[column].tolist()
        texts = None if text == "auto" and column is None else [as_text(cells[layer]) for layer in order]
        return Cliques(
            node_type=members,
            layer_type=layers,
            matrix=pattern(links[nodes.by_id][:, order].sorted_indices()),
            ids=table.index[order],
            names=[table.names[layer] for layer in order],
            source_of=np.arange(len(table)),
            source_ids=table.index,
            source_order=order,
            texts=texts,
            params={"members": members, "layers": layers, **({} if texts is None else {"text": column})},
        )

    return store.memo.get(("cliques", members, layers, column, text is None), read)


def _from_multiplex(store: Store, names: list[str], detector: Detector, seed: int, resolution: float) -> Cliques:
    node_type, ordered = store.layers[names[0]].node_type, sorted(names)
    partitions = [detected_partition(store, name, detector, seed, resolution) for name in ordered]
    kept = [np.flatnonzero(partition.sizes > 1) for partition in partitions]
    ids = [(name, number) for name, numbers in zip(ordered, kept, strict=True) for number in numbers.tolist()]
    if not ids:
        raise InputError(f"There are no edges in {listing(names)}, so no communities to find.")
    stacked = sparse.vstack([found.members[rows] for found, rows in zip(partitions, kept, strict=True)], format="csr")
    textless = [name for name in names if not store.layers[name].text]
    return Cliques(
        node_type=node_type,
        layer_type=None,
        matrix=Matrix(stacked.T)[store.nodes[node_type].by_id].sorted_indices(),
        ids=id_index(ids),
        names=[f"{name} #{number}" for name, number in ids],
        source_of=np.repeat(np.arange(len(ordered)), list(map(len, kept))),
        source_ids=pd.Index(names),
        source_order=np.array([names.index(name) for name in ordered]),
        texts=[as_text(store.layers[name].text or name) for name in ordered],
        params={"layers": names, "detector": detector, **resolution_param(resolution), "seed": seed},
        notes=[f"For want of a text, the name stands in for {listing(textless)}."] if textless else [],
    )
