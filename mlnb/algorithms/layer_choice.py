"""What a method does about the direction and the sign that it cannot use, and how it says so."""

from collections.abc import Iterable, Sequence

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
