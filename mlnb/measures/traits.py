"""What the members of a community have in common, in words."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Matrix, entry_rows, indicator, pattern, values_at
from mlnb.core.store import Store

MAX_TAGS = 40  # an attribute or a linked type with more values than this does not classify
MIN_EXCESS = 0.05
MAX_TRAITS = 2


def shared_traits(store: Store, layers: Sequence[str], node_type: str, members: Matrix) -> list[str]:
    """For each community, the group that holds all its members, or else its over-represented tags.

    A tag is a value of a categorical attribute, or a node of a small linked type such as genres. It
    counts if half the members have it and its share among them exceeds its share among all nodes.
    """
    sizes = np.diff(members.indptr)
    found: list[list[str]] = [[] for _ in sizes]
    for name in layers:
        layer = store.layers[name]
        if isinstance(layer, GroupLayer) and layer.node_type == node_type:
            held = (members @ indicator(layer.labels)).tocoo()
            whole = held.data == sizes[held.row]
            for community, group in zip(held.row[whole], held.col[whole], strict=True):
                found[community].append(layer.group_names[group])
    ungrouped = np.array([not names for names in found], dtype=bool)

    names, shares = store.memo.get(("tags", node_type), lambda: _tags(store, node_type))
    holders = Matrix(members @ pattern(shares))
    communities, tags = entry_rows(holders), holders.indices
    overall = shares.sum(axis=0) / max(shares.shape[0], 1)
    excess = values_at(members @ shares, communities, tags) / sizes[communities] - overall[tags]
    telling = ungrouped[communities] & (2 * holders.data >= sizes[communities]) & (excess >= MIN_EXCESS)
    chosen = zip(communities[telling].tolist(), -excess[telling].round(9), tags[telling], strict=True)
    for community, _, name in sorted((community, score, names[tag]) for community, score, tag in chosen):
        found[community].append(name)
    return [", ".join(names[:MAX_TRAITS]) for names in found]


def _tags(store: Store, node_type: str) -> tuple[list[str], Matrix]:
    """The tags' names, and nodes by tags. A node's shares add up to 1 for each kind of tag."""
    table = store.nodes[node_type]
    names: list[str] = []
    blocks = [Matrix((len(table), 0))]
    for other in store.linked_types(node_type):
        if len(store.nodes[other]) <= min(MAX_TAGS, len(table) // 2):
            links = store.link_matrix(node_type, other)
            totals = links.sum(axis=1)
            blocks.append(sparse.diags_array(1 / np.where(totals > 0, totals, 1)) @ links)
            # A bare number does not say what it is.
            names += [f"{other} {name}" if name.isdigit() else name for name in store.nodes[other].names]
    for attribute, column in table.attributes.items():
        if pd.api.types.infer_dtype(column) in ("string", "boolean", "categorical", "integer"):
            codes, values = pd.factorize(column)
            if attribute != table.label_column and len(values) <= min(MAX_TAGS, len(table) // 2):
                blocks.append(indicator(codes, len(values)))
                names += [f"{attribute} {value}" for value in values]
    return names, sparse.hstack(blocks, format="csr")
