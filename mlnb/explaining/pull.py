"""How strongly each community pulls a node, which says why it is where it is and where else it could be."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Ints, Matrix, best_in_rows, entry_rows, indicator, masked, pattern, row_shares, values_at
from mlnb.explaining.findings import findings_held, findings_of
from mlnb.explaining.names import names_of
from mlnb.measures.cover import Cover

# A hub such as a genre reaches every community; only its main ones are followed.
MAX_REACHED = 8


def pull_of(cover: Cover, node_type: str) -> Matrix:
    """Nodes by communities: the share of a node's ties that lead to each. Every layer and linked type counts alike."""

    def find() -> Matrix:
        if (own := cover.walk_shares(node_type)) is not None:
            return own
        parts = list(_shares_by_source(cover, node_type))
        nothing = Matrix((len(cover.store.nodes[node_type]), len(cover)))
        sources = sum((has_ties for _, has_ties in parts), np.zeros(nothing.shape[0]))
        return Matrix(sparse.diags_array(1 / np.maximum(sources, 1)) @ sum((x for x, _ in parts), nothing))

    return cover.memo.get(("pull", node_type), find)


def runners_up(cover: Cover, node_type: str) -> Ints:
    """For each node, the community that pulls it most among those that it is not in; -1 if none does."""
    pull = pull_of(cover, node_type)
    others = masked(pull, values_at(cover.members[node_type], pull.indices, entry_rows(pull)) == 0)
    rows, found = entry_rows(others), np.full(pull.shape[0], -1)
    order = np.lexsort((-others.indices, others.data.round(6), rows))
    found[rows[order]] = others.indices[order]  # the last entry of a row stays
    return found


def node_explanation(cover: Cover, node_type: str, node: int) -> pd.DataFrame:
    shares = pull_of(cover, node_type)[[node]].toarray().ravel()
    is_member = cover.members[node_type][:, [node]].toarray().ravel() > 0
    order = [int(i) for i in np.lexsort((-shares.round(6), ~is_member)) if is_member[i] or shares[i] > 0]
    leading, names = findings_of(cover).leading, names_of(cover)
    held = findings_held(cover, node_type, np.full(len(order), node), np.array(order, dtype=int)).tolist()
    columns = {
        "name": [names[i] for i in order],
        "member": is_member[order],
        "pull": shares[order].astype(float),
        "shares": [
            ", ".join(x.feature for at, x in enumerate(leading[i]) if bits >> at & 1)
            for i, bits in zip(order, held, strict=True)
        ],
    }
    return pd.DataFrame(columns, index=pd.Index(order, name="community", dtype=int))


def _shares_by_source(cover: Cover, node_type: str) -> Iterator[tuple[Matrix, np.ndarray]]:
    """For each layer and linked type, the shares, and which nodes have any tie there."""
    store = cover.store
    # A node in several communities passes an equal part to each.
    belonging = {kind: row_shares(matrix.T) for kind, matrix in cover.members.items()}
    for name in store.layers_over(node_type, cover.layers):
        if isinstance(layer := store.layers[name], GroupLayer):
            yield _through_hubs(indicator(layer.labels), belonging[node_type])
        else:
            yield row_shares(layer.adjacency()) @ belonging[node_type], layer.degrees() > 0
    for other in store.linked_types(node_type):
        links = store.link_matrix(node_type, other)
        if other in cover.members and not cover.types_apart:
            yield row_shares(links) @ belonging[other], np.diff(links.indptr) > 0
        elif other in cover.members or not cover.layers:
            yield _through_hubs(pattern(links), belonging[node_type])


def _through_hubs(hubs: Matrix, belonging: Matrix) -> tuple[Matrix, np.ndarray]:
    """A step to a group or a linked node, and from there to one of its other nodes."""
    others = hubs.sum(axis=0) - 1
    steps = row_shares(hubs[:, np.flatnonzero(others > 0)]) @ sparse.diags_array(1 / others[others > 0])
    reached = best_in_rows(Matrix(hubs.T[np.flatnonzero(others > 0)] @ belonging), MAX_REACHED)
    shares = Matrix(steps @ reached - sparse.diags_array(steps.sum(axis=1)) @ belonging)
    return masked(shares, shares.data > 1e-6), np.diff(steps.indptr) > 0
