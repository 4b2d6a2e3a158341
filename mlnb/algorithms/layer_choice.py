"""The layers and links that a method takes, and what it says about a direction or a sign that it cannot use."""

from collections.abc import Iterable, Sequence
from typing import Any

from mlnb.core.errors import InputError
from mlnb.core.store import Store
from mlnb.core.wording import listing

WHO_USES_SIGNS = "multiplex_modularity, multislice and the default method of detect can use them."


def positive_layers(store: Store, names: Sequence[str]) -> list[str]:
    """Without the negative layers, whose ties the method would take for closeness."""
    kept = [name for name in names if not store.layers[name].is_negative]
    if names and not kept:
        raise InputError(
            f"This method needs positive ties, and those of {listing(names)} are negative. {WHO_USES_SIGNS}"
        )
    return kept


def link_pair(store: Store, pair: Any) -> tuple[str, str]:
    """Check a pair of linked node types, and put it in the order in which the store keeps their links."""
    if not isinstance(pair, tuple | list) or len(pair) != 2 or pair[0] == pair[1]:
        raise InputError(f"links must list pairs of node types, such as [('film', 'actor')]; one is {pair!r:.60}.")
    left, right = pair
    store.link_matrix(left, right)  # refuses types that are unknown or not linked
    return (left, right) if (left, right) in store.links else (right, left)


def sign_notes(store: Store, names: Iterable[str]) -> list[str]:
    negative = [name for name in names if store.layers[name].is_negative]
    return [f"Left out, as this method cannot use negative ties: {listing(negative)}. {WHO_USES_SIGNS}"] * bool(
        negative
    )


def direction_notes(store: Store, names: Iterable[str]) -> list[str]:
    directed = [name for name in names if store.layers[name].is_directed]
    return [f"Taken as undirected, as this method cannot use direction: {listing(directed)}."] * bool(directed)


def unused_notes(store: Store, names: Sequence[str]) -> list[str]:
    """For a method that uses neither."""
    return sign_notes(store, names) + direction_notes(store, (x for x in names if not store.layers[x].is_negative))
