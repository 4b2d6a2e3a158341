"""How many edges two layers share, without writing out groups."""

from itertools import combinations_with_replacement

import numpy as np
import pandas as pd

from mlnb.core.layers import GroupLayer, Layer
from mlnb.core.matrices import by_label, pattern
from mlnb.core.store import Store


def layer_overlap(store: Store, layers: list[str]) -> pd.DataFrame:
    """The Jaccard index of each two layers' edges; NaN for layers over different node types, or both empty."""
    values = np.full((len(layers), len(layers)), np.nan)
    for (i, a), (j, b) in combinations_with_replacement(enumerate(store.layers[name] for name in layers), 2):
        if a.node_type == b.node_type and (total := a.edge_count + b.edge_count):
            common = a.edge_count if i == j else _common_edges(a, b)
            values[i, j] = values[j, i] = common / (total - common)
    return pd.DataFrame(values, index=pd.Index(layers, name="layer"), columns=layers)


def _common_edges(first: Layer, second: Layer) -> float:
    for groups, other in [(first, second), (second, first)]:
        if isinstance(groups, GroupLayer):
            return other.degrees_inside(by_label(groups.labels)).sum() / 2
    return pattern(first.adjacency()).multiply(second.adjacency()).nnz / 2
