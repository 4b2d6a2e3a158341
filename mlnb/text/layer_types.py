"""Which node type holds a method's many small layers. Unless the user says so, it is the one that has a text."""

from collections.abc import Hashable
from typing import Any

from mlnb.algorithms.multiplex_input import needs_multiplex
from mlnb.core.errors import InputError, check_choice
from mlnb.core.multiplex import multiplex_layers
from mlnb.core.nodes import NodeTable, find_column
from mlnb.core.store import Store
from mlnb.core.wording import listing
from mlnb.text.columns import TEXT_COLUMNS


def text_column(table: NodeTable) -> Hashable | None:
    return find_column(table.attributes, *TEXT_COLUMNS)


def member_layer_pairs(store: Store) -> list[tuple[str, str]]:
    """The (members, layers) pairs of linked node types. Those whose layers have a text come first, by their links."""
    pairs = [(members, layers) for layers in store.nodes for members in store.linked_types(layers)]
    return sorted(pairs, key=lambda x: (text_column(store.nodes[x[1]]) is None, -len(store.nodes[x[0]]), x))


def evident_pair(store: Store) -> tuple[str, str] | None:
    """The members and their layers, if just one linked type has a text."""
    pairs = [pair for pair in member_layer_pairs(store) if text_column(store.nodes[pair[1]]) is not None]
    return pairs[0] if len({kind for _, kind in pairs}) == 1 else None


def needs_multiplex_or_layer_type(store: Store) -> str | None:
    """Why a method that takes either does not suit the network, or None if it does."""
    if evident_pair(store) or not needs_multiplex(store):
        return None
    return "It needs two layers with edges over one node type, or links to a type with a title or text."


def linked_pair(
    store: Store, members: str | None, layers: Any, *, prefers_links: bool, text: Any = "auto"
) -> tuple[str, str] | None:
    """The node types of the members and of their layers, or None if a multiplex is meant.

    If `layers` is None and there are both links and layers of edges, `prefers_links` decides.
    """
    if members is not None:
        store.node_type(members)
    if isinstance(layers, str) and layers not in store.layers and (store.links or prefers_links):
        check_choice("node type or layer", layers, [*store.nodes, *store.layers])
    is_type = isinstance(layers, str) and layers in store.nodes and layers != members
    if is_type and (store.linked_types(layers) or (prefers_links and layers not in store.layers)):
        return members or _default_pair(store, None, layers, text)[0], layers
    has_links = layers is None and (store.linked_types(members) if members else member_layer_pairs(store))
    has_edges = store.layers_over(members, store.layers) if members else store.layers
    return _default_pair(store, members, None, text) if has_links and (prefers_links or not has_edges) else None


def layers_of_members(store: Store, members: str | None, layers: Any) -> list[str]:
    """The checked layers of a multiplex, by default all that are over `members`."""
    names = multiplex_layers(store, store.layers_over(members, store.layers) if members and layers is None else layers)
    if members not in (None, node_type := store.layers[names[0]].node_type):
        raise InputError(f"Layer {names[0]!r} is over {node_type!r}, not over members={members!r}.")
    return names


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
