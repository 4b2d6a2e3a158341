"""Newman's modularity across layers and links."""

from collections.abc import Sequence

import numpy as np

from mlnb.measures.membership import Labels
from mlnb.network.matrices import Matrix, entry_rows, indicator
from mlnb.network.store import Store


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
        inside += layer.degrees_inside(Matrix(indicator(of_type).T), weighted=True).sum()
    for (left, right), links in store.links_among(labels).items():
        lefts, rights = labels[left][entry_rows(links)], labels[right][links.indices]
        volumes += np.bincount(lefts, links.data, count) + np.bincount(rights, links.data, count)
        inside += 2 * links.data[lefts == rights].sum()
    total = volumes.sum()
    return float(inside / total - ((volumes / total) ** 2).sum()) if total else float("nan")
