"""From the arguments of `detect` and `embed` to the layers, links and content that they stand for."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.embedding.content import Content
from mlnb.algorithms.layer_choice import link_pair
from mlnb.core.cells import one_or_several
from mlnb.core.errors import InputError, check_choice
from mlnb.core.store import Store
from mlnb.methods.detect.contents import attribute_content, matrix_content, text_content, type_of_rows
from mlnb.model.encoder import BertEncoder, as_argument
from mlnb.text.columns import evident_texts


@dataclass(frozen=True)
class Inputs:
    store: Store  # with the node types that take part, the grouped one first, and only the chosen layers and links
    contents: list[Content]
    texts: list[Hashable]  # the grouped type's attributes that were read as text
    params: dict[str, Any]  # the arguments that say what was used

    @property
    def node_type(self) -> str:
        return next(iter(self.store.nodes))


def read_inputs(
    store: Store, layers: Any, links: Any, node_type: Any, text: Any, attributes: Any, features: Any, encoder: Any
) -> Inputs:
    from mlnb.algorithms.embedding.sources import default_node_type

    is_named = encoder is None or isinstance(encoder, str | BertEncoder)
    matrices = {
        name: x for name, x in [("features", features), ("encoder", None if is_named else encoder)] if x is not None
    }
    grouped = type_of_rows(store, matrices) if node_type is None else store.node_type(node_type)
    part = _chosen_part(store, layers, links, grouped)
    texts = text_columns(part, text) if is_named and encoder is not None else {}
    if isinstance(encoder, str):
        check_choice("encoder", encoder, ["tfidf", "bert"])
    contents = [text_content(store, kind, columns, encoder) for kind, columns in texts.items()]
    columns = [] if attributes is None else _as_names("attributes", attributes)
    contents += [content for name in columns for content in _attribute_contents(part, grouped, name)]
    grouped = grouped or default_node_type(part, list(part.layers), contents)
    contents += [matrix_content(name, grouped, store.nodes[grouped], given) for name, given in matrices.items()]
    contents = [x if x.node_type == grouped else replace(x, name=f"{x.name} ({x.node_type})") for x in contents]

    has_part = {grouped, *part.types_of(part.layers), *chain(*part.links)}
    nodes = {kind: store.nodes[kind] for kind in [grouped, *store.nodes] if kind in has_part}
    params: dict[str, Any] = {"layers": None if layers is None else list(part.layers)}
    params |= {} if links is None else {"links": list(part.links)}
    params |= {"node_type": grouped} if len(store.nodes) > 1 else {}
    params |= {} if isinstance(text, str) and text == "auto" else {"text": _text_names(text)}
    params |= {"attributes": columns} if columns else {}
    params |= {} if isinstance(encoder, str) and encoder == "tfidf" else {"encoder": as_argument(encoder, store)}
    params |= {name: given if getattr(given, "ndim", 0) == 2 else np.asarray(given) for name, given in matrices.items()}
    contents = [content for content in contents if content.node_type in nodes]
    return Inputs(Store(nodes, part.layers, part.links), contents, texts.get(grouped, []), params)


def choose_sources(
    store: Store, layers: Any, links: Any, node_type: Any, text: Any, attributes: Any
) -> dict[str, list[Any]]:
    """What these arguments stand for, as lists of names."""
    part = _chosen_part(store, layers, links, node_type if node_type is None else store.node_type(node_type))
    texts = list(dict.fromkeys(chain(*text_columns(part, text).values())))
    columns = [] if attributes is None else _as_names("attributes", attributes)
    return {"layers": part.layers_with_edges(), "links": list(part.links), "text": texts, "attributes": columns}


def text_columns(store: Store, text: Any) -> dict[str, list[Hashable]]:
    """The attributes to read as text, for each node type that has any."""
    if isinstance(text, str) and text == "auto":
        found = {kind: evident_texts(table) for kind, table in store.nodes.items()}
    else:
        names = _text_names(text)
        for name in names:
            check_choice("attribute", name, _all_attributes(store))
        found = {kind: [name for name in names if name in table.attributes] for kind, table in store.nodes.items()}
    return {kind: columns for kind, columns in found.items() if columns}


def _text_names(text: Any) -> list[Hashable]:
    return [] if text is None or text is False else _as_names("text", text)


def _chosen_part(store: Store, layers: Any, links: Any, grouped: str | None) -> Store:
    """The chosen layers and links, and the node types that they leave in play."""
    names = list(store.layers) if layers is None else _as_names("layers", layers)
    types = set(store.types_of(names) if layers is not None and names else store.nodes)
    if grouped is not None:
        types.add(grouped)
    if links is None:
        pairs = [pair for pair, matrix in store.links_among(types).items() if matrix.nnz]
    else:
        pairs = [link_pair(store, pair) for pair in _as_names("links", links)]
    nodes = {kind: table for kind, table in store.nodes.items() if kind in {*types, *chain(*pairs)}}
    return Store(nodes, {name: store.layers[name] for name in names}, {pair: store.links[pair] for pair in pairs})


def _attribute_contents(store: Store, grouped: str | None, name: Hashable) -> list[Content]:
    """Of the grouped type if it has the attribute, else of every type that does."""
    check_choice("attribute", name, _all_attributes(store))
    having = [kind for kind, table in store.nodes.items() if name in table.attributes]
    return [
        attribute_content(kind, store.nodes[kind], name) for kind in having if grouped not in having or kind == grouped
    ]


def _all_attributes(store: Store) -> list[Hashable]:
    return list(dict.fromkeys(name for table in store.nodes.values() for name in table.attributes))


def _as_names(argument: str, given: Any) -> list[Any]:
    """One name or several, each once."""
    if isinstance(given, pd.Series | pd.DataFrame | Mapping):
        raise InputError(f"{argument} takes names, not a {type(given).__name__}. Add the values with add_nodes first.")
    names = one_or_several(given)
    return [name for at, name in enumerate(names) if name not in names[:at]]
