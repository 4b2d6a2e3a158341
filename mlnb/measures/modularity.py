"""Newman's modularity across layers and links."""

from collections.abc import Sequence

import numpy as np

from mlnb.core.matrices import Floats, Ints, by_label, entry_rows, pattern
from mlnb.core.memberships import Labels
from mlnb.core.multiplex import Multiplex
from mlnb.core.store import Store


def merged_modularity(store: Store, layers: Sequence[str], labels: Labels) -> float:
    """Modularity on one graph of the layers' edges and the links among the labelled node types.

    Every node needs a label. The graph is never built, so groups stay groups. NaN without edges.
    """
    count = max(int(of_type.max(initial=-1)) for of_type in labels.values()) + 1
    volumes, inside = np.zeros(count), 0.0
    for name in layers:
        layer = store.layers[name]
        of_type = labels[layer.node_type]
        volumes += np.bincount(of_type, layer.strengths(), count)
        inside += layer.degrees_inside(by_label(of_type), weighted=True).sum()
    for (left, right), links in store.links_among(labels).items():
        lefts, rights = labels[left][entry_rows(links)], labels[right][links.indices]
        volumes += np.bincount(lefts, links.data, count) + np.bincount(rights, links.data, count)
        inside += 2 * links.data[lefts == rights].sum()
    total = volumes.sum()
    return float(inside / total - ((volumes / total) ** 2).sum()) if total else float("nan")


def layer_modularities(multiplex: Multiplex, labels: Ints) -> Floats:
    """Each layer's modularity without its weights, if none is empty."""
    lefts, rights, weights = labels[multiplex.u], labels[multiplex.v], pattern(multiplex.weights)
    totals = weights.sum(axis=0)
    volumes = multiplex.volumes(labels, weights)
    return ((lefts == rights) @ weights) / totals - volumes.power(2).sum(axis=0) / (2 * totals) ** 2


def multislice_modularity(store: Store, layers: Sequence[str], labels: Labels) -> float:
    """Mucha's modularity when each node has one label in all layers, and its copies are all coupled by 1."""
    (node_type,) = store.types_of(layers)
    own = {node_type: labels[node_type]}
    volumes = {name: store.layers[name].strengths().sum() for name in layers}
    within = sum(volume * merged_modularity(store, [name], own) for name, volume in volumes.items() if volume)
    coupling = len(own[node_type]) * len(layers) * (len(layers) - 1)
    return float((within + coupling) / (sum(volumes.values()) + coupling))
