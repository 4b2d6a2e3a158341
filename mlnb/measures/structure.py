"""How well communities fit the edges. Apart from modularity, these measures count edges and ignore weights."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.layers import EdgeLayer, GroupLayer, Layer
from mlnb.core.matrices import Bools, Floats, Matrix, entry_rows, row_of
from mlnb.core.memberships import Members
from mlnb.core.multiplex import has_too_many_group_edges, multiplex_layers, multiplex_of
from mlnb.core.store import Store
from mlnb.core.triangles import triangles_on_edges
from mlnb.measures.cover import Cover
from mlnb.measures.modularity import merged_modularity, multislice_modularity

MEASURES = ["conductance", "cut_ratio", "triangle_participation", "density"]
SIMILAR = 0.5  # the mux-LICOD paper's threshold


def overall_structure(cover: Cover) -> dict[str, float]:
    """For a multiplex the means on the union of its layers; otherwise the means over the layers."""
    if not _is_multiplex(cover.store, cover.layers):
        return structure_by_layer(cover)[MEASURES].mean().to_dict()
    table = structure_by_community(cover.store, cover.layers, cover.members)
    multislice = multislice_modularity(cover.store, cover.layers, cover.labels)
    return {"multislice_modularity": multislice, "redundancy": table["redundancy"].mean(), **_means(table)}


def structure_by_layer(cover: Cover) -> pd.DataFrame:
    store, layers = cover.store, cover.layers
    graphs = {name: store.layers[name] for name in layers}
    if _is_multiplex(store, layers):
        multiplex = multiplex_of(store, sorted(layers))
        graphs["(union)"] = _as_layer(store, layers, multiplex.union)
        graphs["(similar)"] = _as_layer(store, layers, multiplex.graph(multiplex.similarities >= SIMILAR))
    rows = {}
    for name, layer in graphs.items():
        kind = layer.node_type
        modularity = merged_modularity(store.with_layer(name, layer), [name], {kind: cover.labels[kind]})
        rows[name] = {"modularity": modularity, **_means(_in_layer(layer, cover.members[kind]))}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("layer")


def structure_by_community(store: Store, layers: Sequence[str], members: Members) -> pd.DataFrame:
    held = members[store.layers[multiplex_layers(store, layers)[0]].node_type]
    if len(layers) == 1:
        return _in_layer(store.layers[layers[0]], held)
    multiplex = multiplex_of(store, sorted(layers))
    union = _as_layer(store, layers, multiplex.union)
    repeated = _as_layer(store, layers, multiplex.graph(multiplex.layer_counts * (multiplex.layer_counts > 1)))
    edges, repeats = (_by_community(held, x.degrees_inside(held, weighted=True)) for x in (union, repeated))
    return _in_layer(union, held).assign(redundancy=pd.Series(repeats) / (len(layers) * pd.Series(edges)))


def _is_multiplex(store: Store, layers: Sequence[str]) -> bool:
    return len(layers) > 1 and len(store.types_of(layers)) == 1 and not has_too_many_group_edges(store, layers)


def _as_layer(store: Store, layers: Sequence[str], graph: Matrix) -> Layer:
    node_type = store.layers[layers[0]].node_type
    return EdgeLayer(node_type, None, graph).take(store.nodes[node_type].id_rank)


def _in_layer(layer: Layer, members: Matrix) -> pd.DataFrame:
    """A measure whose denominator is 0 is NaN."""
    degrees = layer.degrees_inside(members)
    sizes = pd.Series(np.diff(members.indptr), dtype=float)
    inside, volumes = pd.Series(_by_community(members, degrees)), members @ layer.degrees()
    in_triangle = degrees >= 2 if isinstance(layer, GroupLayer) else _in_triangle(layer.adjacency(), members)
    columns = {
        "size": sizes.astype(int),
        "conductance": (volumes - inside) / volumes,
        "cut_ratio": (volumes - inside) / (sizes * (members.shape[1] - sizes)),
        "triangle_participation": _by_community(members, in_triangle) / sizes,
        "density": inside / (sizes * (sizes - 1)),
    }
    return pd.DataFrame(columns).rename_axis("community")


def _in_triangle(adjacency: Matrix, members: Matrix) -> Bools:
    """For each membership, whether the node is in a triangle inside that community."""
    # One graph holds a copy of every community, with a node for each membership.
    communities = entry_rows(members)
    if members.sum(axis=0).max(initial=0) <= 1:
        upper = sparse.triu(adjacency[members.indices][:, members.indices], format="coo")
    else:
        rows = (row_of(members, community) for community in range(members.shape[0]))
        upper = sparse.triu(sparse.block_diag([adjacency[row][:, row] for row in rows]), format="coo")
    inside = communities[upper.row] == communities[upper.col]
    u, v = upper.row[inside], upper.col[inside]
    closed = triangles_on_edges(members.nnz, u, v) > 0
    return np.bincount(np.concatenate([u[closed], v[closed]]), minlength=members.nnz) > 0


def _by_community(members: Matrix, values: Floats | Bools) -> Floats:
    return np.bincount(entry_rows(members), values, members.shape[0]).astype(float)


def _means(table: pd.DataFrame) -> dict[str, float]:
    """Over the communities of two or more nodes, as single nodes would swamp the rest."""
    return table.loc[table["size"] > 1, MEASURES].mean().to_dict()
