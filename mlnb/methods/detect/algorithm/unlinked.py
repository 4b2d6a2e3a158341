"""Node types that no link joins to the grouped one get communities of their own, in the same answer."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mlnb.algorithms.embedding.content import Content
from mlnb.algorithms.embedding.sources import default_node_type, shortest_paths
from mlnb.core.errors import InputError
from mlnb.core.matrices import Ints
from mlnb.core.store import Store
from mlnb.methods.detect.algorithm.multiscale import find_communities
from mlnb.methods.detect.algorithm.solution import Solution


def with_unlinked_types(first: Solution, store: Store, contents: Sequence[Content], seed: int) -> Solution:
    pairs = [(kind, other) for kind in store.nodes for other in store.linked_types(kind)]
    parts, kind, left = [first], first.node_type, dict(store.nodes)
    while left := {name: table for name, table in left.items() if name not in shortest_paths(kind, pairs)}:
        layers = {name: layer for name, layer in store.layers.items() if layer.node_type in left}
        kind = default_node_type(Store(left, layers, store.links_among(left)), list(layers), contents)
        with suppress(InputError):  # nothing relates its nodes, so they stay unassigned
            parts.append(
                find_communities(store, list(store.layers), list(store.links), kind, contents, k=None, seed=seed)
            )
    return _side_by_side(parts) if len(parts) > 1 else first


def _side_by_side(parts: Sequence[Solution]) -> Solution:
    """The parts go finer and coarser in step, and are joined last. The doubts are those about the weakest part."""
    offsets = np.cumsum([0, *(part.max_communities for part in parts)]).tolist()
    finest, votes = dict(parts[0].finest), dict(parts[0].votes)
    for part, offset in zip(parts[1:], offsets[1:], strict=False):
        for kind in (kind for kind, groups in part.finest.items() if (groups >= 0).any()):
            finest[kind], votes[kind] = _shifted(part.finest[kind], offset), _shifted(part.votes[kind], offset)
    # A merge's turn runs from 0 to 1 below its part's chosen level, and from 1 to 2 above it.
    turns = np.concatenate([_turns(part) for part in parts])
    order, joins = np.argsort(turns, kind="stable"), [(0, offset) for offset in offsets[1:-1]]
    merges = np.vstack([part.merges + offset for part, offset in zip(parts, offsets, strict=False)])
    chosen, largest = sum(part.chosen for part in parts), max(parts, key=lambda part: part.max_communities)
    finer = [_turns(largest)[largest.max_communities - level] for level in largest.levels if level > largest.chosen]
    return replace(
        min(parts, key=lambda part: part.z_score if part.is_significant is not None else np.inf),
        grouped=[part.node_type for part in parts],
        finest=finest,
        votes=votes,
        merges=np.vstack([merges[order], joins]),
        depths=np.append(np.concatenate([part.depths for part in parts])[order], [0] * len(joins)),
        chosen=chosen,
        levels=sorted({len(parts), chosen, offsets[-1], *(offsets[-1] - int((turns < x).sum()) for x in finer)}),
        weights={name: max(part.weights[name] for part in parts) for name in parts[0].weights},
        agreement=min(part.agreement for part in parts),
    )


def _turns(part: Solution) -> np.ndarray:
    below, above = part.max_communities - part.chosen, part.chosen - 1
    return np.concatenate([np.arange(below) / max(below, 1), 1 + np.arange(above) / max(above, 1)])


def _shifted(groups: Ints, offset: int) -> Ints:
    return np.where(groups >= 0, groups + offset, -1)
