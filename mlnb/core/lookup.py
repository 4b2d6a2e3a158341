"""Finding nodes of any type by id or by name."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from mlnb.core.errors import InputError, did_you_mean
from mlnb.core.matrices import Ints
from mlnb.core.store import Store

MAX_SUGGESTED_AMONG = 20_000


def find_nodes(store: Store, wanted: Iterable[Any], node_types: Sequence[str]) -> dict[str, Ints]:
    """By type, the positions of all nodes with one of these ids. What is no id is tried as a name."""
    found: dict[str, list[int]] = {kind: [] for kind in node_types}
    for node in wanted:
        known = [(kind, store.nodes[kind].positions) for kind in node_types if isinstance(node, Hashable)]
        places = [(kind, positions[node]) for kind, positions in known if node in positions]
        places = places or [(kind, at) for kind in node_types for at in _by_name(store, kind).get(str(node), [])]
        if not places:
            names = [name for kind in node_types for name in _by_name(store, kind)][:MAX_SUGGESTED_AMONG]
            raise InputError(f"There is no node with the id or name {node!r:.80}.{did_you_mean(node, names)}")
        for kind, at in places:
            found[kind].append(at)
    return {kind: np.unique(positions) for kind, positions in found.items() if positions}


def _by_name(store: Store, node_type: str) -> dict[str, list[int]]:
    def gather() -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for at, name in enumerate(store.nodes[node_type].names):
            positions.setdefault(name, []).append(at)
        return positions

    return store.memo.get(("positions by name", node_type), gather)
