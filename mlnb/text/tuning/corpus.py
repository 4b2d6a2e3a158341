"""What fine-tuning learns from: distinct texts, and the ties between them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.cliques import community_cliques
from mlnb.core.cells import one_or_several
from mlnb.core.errors import InputError, check_choice
from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Ints, Matrix, best_in_rows, entry_rows, from_entries, indicator, masked, pattern
from mlnb.core.store import Store
from mlnb.core.wording import counted, listing
from mlnb.text.columns import as_text, evident_texts, texts_of
from mlnb.text.layer_types import layers_of_members, text_column

PARTNERS = 10  # that a text gets from one group, or from one layer
MIN_TEXTS = 6


@dataclass(frozen=True)
class Corpus:
    texts: list[str]
    ties: Matrix  # symmetric
    params: dict[str, Any]  # the arguments that choose it again

    def take(self, kept: Ints) -> "Corpus":
        return Corpus([self.texts[at] for at in kept], self.ties[kept][:, kept], self.params)

    def sample(self, count: int, rng: np.random.Generator) -> "Corpus":
        """Random texts, each with its two strongest partners, as a plain sample of a large network has few ties."""
        if count >= len(self.texts):
            return self
        order = rng.permutation(len(self.texts))
        partners = best_in_rows(self.ties, 2)[order]
        turns = np.concatenate([np.arange(len(order)), entry_rows(partners)])
        met = np.concatenate([order, partners.indices])[np.argsort(turns, kind="stable")]
        return self.take(np.sort(pd.unique(met)[:count]))


def corpus_of(store: Store, node_type: Any, layers: Any, members: Any, text: Any, seed: int) -> Corpus:
    """The texts are those of a node type. In a multiplex whose nodes have none, they are those of the layers."""
    if isinstance(text, pd.Series | pd.DataFrame):
        raise InputError(f"text must be an attribute's name, not a {type(text).__name__}. Add it with add_nodes.")
    rng = np.random.default_rng(seed)
    if node_type is None and isinstance(layers, str) and layers in store.nodes and layers != members:
        is_also_layer = layers in store.layers and not store.linked_types(layers)
        node_type, layers = (None, layers) if is_also_layer else (layers, [] if members else None)
    names = None if layers is None else one_or_several(layers)
    if node_type is None and (node_type := _type_with_texts(store, names, members, text)) is None:
        return _of_layer_texts(store, layers_of_members(store, members, names), seed, rng)
    table = store.nodes[store.node_type(node_type)]
    columns = _text_columns(store, node_type, text)
    cells = [as_text(name) for name in table.names] if columns is None else texts_of(table, columns)
    if not any(cells):
        raise InputError(f"Every text of {node_type!r} is empty. Name another attribute with text=.")
    linked = store.linked_types(node_type) if members is None else one_or_several(members)
    names = _layers_over(store, node_type, names)
    texts, holders = _distinct(cells, table.by_id)
    parts = [
        _sharing(Matrix(holders @ store.link_matrix(node_type, x)[:, store.nodes[x].by_id]), rng)
        for x in sorted(linked)
    ]
    parts += [_of_layer(store, name, holders, rng) for name in sorted(names)]
    chosen = columns[0] if columns is not None and len(columns) == 1 else columns
    params = {"layers": names, "node_type": node_type, "members": linked, "text": chosen}
    return Corpus(texts, _summed(parts, len(texts)), params)


def _type_with_texts(store: Store, layers: list[str] | None, members: Any, text: Any) -> str | None:
    if layers:
        kinds = store.types_of(store.layer_names(layers))
    elif isinstance(members, str) and store.linked_types(store.node_type(members)):
        kinds = store.linked_types(members)
    else:
        kinds = list(store.nodes)
    having = [kind for kind in kinds if text_column(store.nodes[kind]) is not None]
    having = having or [kind for kind in kinds if evident_texts(store.nodes[kind])]
    if isinstance(text, str) and text == "auto":
        own = [store.layers[name].text for name in layers or store.layers]
        are_described = len(own) >= MIN_TEXTS and all(own)
        if (are_described or not having) and (layers or not store.links):
            return None
    elif text is not None:
        having = [
            kind for kind in kinds if one_or_several(text)[:1] in ([x] for x in store.nodes[kind].attributes)
        ] or having
    if len(found := having or kinds) > 1:
        raise InputError(f"Whose texts are to be trained on? Pass node_type= one of {listing(found)}.")
    return found[0] if found else None


def _text_columns(store: Store, node_type: str, text: Any) -> list[Hashable] | None:
    table = store.nodes[node_type]
    if text is None:
        return None
    if isinstance(text, str) and text == "auto":
        if not (found := [column] if (column := text_column(table)) is not None else evident_texts(table)):
            cure = "Name one with text=, or pass text=None to use their names."
            raise InputError(f"Nodes of type {node_type!r} have no attribute that looks like a text. {cure}")
        return found
    for name in one_or_several(text):
        check_choice(f"attribute of {node_type!r}", name, list(table.attributes))
    return one_or_several(text)


def _layers_over(store: Store, node_type: str, asked: list[str] | None) -> list[str]:
    names = store.layers_over(node_type, store.layers) if asked is None else asked and store.layer_names(asked)
    if others := [name for name in names if store.layers[name].node_type != node_type]:
        raise InputError(f"Layer {others[0]!r} is not over {node_type!r}, whose texts are to be trained on.")
    return [name for name in names if not store.layers[name].is_negative]


def _distinct(cells: Sequence[str], order: Ints) -> tuple[list[str], Matrix]:
    """The texts, and who has each. Copies count as one, or a held-out text could be trained on after all."""
    codes = np.empty(len(cells), int)
    codes[order], texts = pd.factorize(np.array([cells[at] or None for at in order], dtype=object))
    return texts.tolist(), Matrix(indicator(codes, len(texts)).T)


def _of_layer_texts(store: Store, names: list[str], seed: int, rng: np.random.Generator) -> Corpus:
    """Two layers are tied by the nodes that are in a community of both."""
    if len(names) < MIN_TEXTS:
        raise InputError(
            f"Too little to train on: the nodes have no text, and there {'is' if len(names) == 1 else 'are'} only "
            f"{counted(len(names), 'layer')} to take texts from. Name the nodes' attribute with text=."
        )
    cliques, ordered = community_cliques(store, names, "leiden", seed, 1), sorted(names)
    texts, holders = _distinct([as_text(store.layers[name].text or name) for name in ordered], np.arange(len(names)))
    layer_of = indicator(pd.Index(ordered).get_indexer([name for name, _ in cliques.ids]), len(names))
    ties = _sharing(Matrix(holders @ (cliques.matrix @ layer_of).T), rng)
    return Corpus(texts, _summed([ties], len(texts)), {"layers": names})


def _of_layer(store: Store, name: str, holders: Matrix, rng: np.random.Generator) -> Matrix:
    if isinstance(layer := store.layers[name], GroupLayer):
        return _sharing(Matrix(holders @ indicator(layer.labels)), rng)
    ties = Matrix(holders @ layer.adjacency() @ holders.T).sorted_indices()
    ties = best_in_rows(masked(ties, entry_rows(ties) != ties.indices), PARTNERS)
    return Matrix(ties / (ties.data.mean() if ties.nnz else 1))


def _sharing(holdings: Matrix, rng: np.random.Generator) -> Matrix:
    """Ties between the rows that hold a column, such as the papers of one author.

    The rows are seated in a random ring and tied to those near them, which is all the others in a small group. So a
    large group, such as a genre, costs no more than its size. It also says less, and weighs less.
    """
    groups, count = pattern(Matrix(holdings.T).sorted_indices()), holdings.shape[0]
    group = entry_rows(groups)
    seated = groups.indices[np.lexsort((rng.random(groups.nnz), group))]
    size, first = np.diff(groups.indptr)[group], groups.indptr[group]
    weight = np.log1p(count / size) / np.log1p(count) / np.clip(size - 1, 1, PARTNERS)
    ties = Matrix((count, count))
    for step in range(1, PARTNERS // 2 + 1):
        at = np.flatnonzero(2 * step <= size)
        others = seated[first[at] + (at - first[at] + step) % size[at]]
        # Two who sit opposite each other meet twice.
        ties = ties + from_entries(seated[at], others, weight[at] * np.where(2 * step == size[at], 1, 2), ties.shape)
    return ties


def _summed(parts: list[Matrix], count: int) -> Matrix:
    total = sum(parts, Matrix((count, count)))
    return Matrix((total + total.T) / 2).sorted_indices()
