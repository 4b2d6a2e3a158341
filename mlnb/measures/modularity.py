"""Newman's modularity across layers and links."""

from collections.abc import Mapping, Sequence

import numpy as np

from mlnb.core.layers import Layer
from mlnb.core.matrices import Floats, Ints, Matrix, by_label, entry_rows, pattern
from mlnb.core.memberships import Labels
from mlnb.core.multiplex import Multiplex
from mlnb.core.store import Store


def merged_modularity(store: Store, layers: Sequence[str], labels: Labels) -> float:
    """Modularity on one graph of the layers' edges and the links among the labelled node types.

    Every node needs a label. The graph is never built, so groups stay groups. NaN without edges.
    Direction counts as in Leicht and Newman (2008), and negative layers as in Gómez, Jensen and Arenas (2009).
    """
    positive, negative = ([store.layers[x] for x in layers if store.layers[x].sign == sign] for sign in (1, -1))
    quality, total = _modularity(positive, store.links_among(labels), labels)
    if negative:
        against, weight = _modularity(negative, {}, labels)
        quality = (total * quality - weight * against) / (total + weight) if weight else quality
        total += weight
    return quality if total else float("nan")


def negative_inside(store: Store, layers: Sequence[str], labels: Labels) -> float:
    """The share of the negative layers' weight that lies inside communities."""
    chosen = [store.layers[name] for name in layers]
    total = sum(x.directed_adjacency().sum() if x.is_directed else x.strengths().sum() for x in chosen)
    inside = sum(_weight_inside(layer, labels[layer.node_type]) for layer in chosen)
    return float(inside / total) if total else float("nan")


def _weight_inside(layer: Layer, labels: Ints) -> float:
    if not layer.is_directed:
        return float(layer.degrees_inside(by_label(labels), weighted=True).sum())
    arcs = layer.directed_adjacency()
    return float(arcs.data[labels[entry_rows(arcs)] == labels[arcs.indices]].sum())


def _modularity(
    layers: Sequence[Layer], link_sets: Mapping[tuple[str, str], Matrix], labels: Labels
) -> tuple[float, float]:
    """Returns the total weight too, in which an undirected edge counts both ways."""
    count = max(int(of_type.max(initial=-1)) for of_type in labels.values()) + 1
    volumes, inside = np.zeros(count), 0.0
    surplus = np.zeros(count)  # of the weight that arrives over the weight that leaves
    for layer in layers:
        of_type = labels[layer.node_type]
        if layer.is_directed:
            arcs = layer.directed_adjacency()
            volumes += np.bincount(of_type, arcs.sum(axis=1), count)
            surplus += np.bincount(of_type, arcs.sum(axis=0) - arcs.sum(axis=1), count)
        else:
            volumes += np.bincount(of_type, layer.strengths(), count)
        inside += _weight_inside(layer, of_type)
    for (left, right), links in link_sets.items():
        lefts, rights = labels[left][entry_rows(links)], labels[right][links.indices]
        volumes += np.bincount(lefts, links.data, count) + np.bincount(rights, links.data, count)
        inside += 2 * links.data[lefts == rights].sum()
    total = volumes.sum()
    if not total:
        return 0, 0
    return float(inside / total - (volumes / total * ((volumes + surplus) / total)).sum()), float(total)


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
