"""igraph's graphs to and from networkx's, which the other conversions work with."""

import sys
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from mlnb.core.errors import InputError, check_choice

if TYPE_CHECKING:
    import igraph
    import networkx as nx

ID = "node_id"
# Where ids may be, the likeliest first. igraph's own from_networkx keeps them in _nx_name.
ID_ATTRIBUTES = (ID, "_nx_name", "name", "label", "id")


def is_igraph(value: object) -> bool:
    # Whoever holds a graph has imported igraph, so mlnb need not.
    return "igraph" in sys.modules and isinstance(value, sys.modules["igraph"].Graph)


def as_igraph(graph: "nx.Graph") -> "igraph.Graph":
    import igraph

    nodes, edges = list(graph.nodes(data=True)), list(graph.edges(data=True))
    position = {key: at for at, (key, _) in enumerate(nodes)}
    vertex_attributes = _columns([data for _, data in nodes])
    if ID in vertex_attributes:
        raise InputError(f"The attribute {ID!r} would be overwritten. Rename it first.")
    return igraph.Graph(
        len(nodes),
        [(position[u], position[v]) for u, v, _ in edges],
        directed=graph.is_directed(),
        graph_attrs=dict(graph.graph),
        vertex_attrs={"name": [_as_name(key) for key in position], **vertex_attributes, ID: list(position)},
        edge_attrs={"weight": [], **_columns([data for *_, data in edges])},
    )


def as_networkx(graph: "igraph.Graph", id: str | None, type_attribute: str, *, is_one_of_many: bool) -> "nx.MultiGraph":
    import networkx as nx

    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    if type_attribute not in columns and {type(x) for x in columns.get("type", ())} == {bool} and not is_one_of_many:
        columns[type_attribute] = [f"mode {1 + x}" for x in columns.pop("type")]  # as igraph marks two modes
    ids = _take_ids(columns, graph.vcount(), id, is_one_of_many)
    about = {name: graph[name] for name in ("layers", "layer_options") if name in graph.attributes()}
    converted = nx.MultiDiGraph(**about) if graph.is_directed() else nx.MultiGraph(**about)
    converted.add_nodes_from(zip(ids, _records(columns, len(ids)), strict=True))
    records = _records({name: graph.es[name] for name in graph.es.attributes()}, graph.ecount())
    converted.add_edges_from((ids[u], ids[v], x) for (u, v), x in zip(graph.get_edgelist(), records, strict=True))
    return converted


def _take_ids(columns: dict[str, list[Any]], size: int, wanted: str | None, is_one_of_many: bool) -> list[Hashable]:
    if wanted is not None:
        check_choice("vertex attribute", wanted, columns)
    present = [name for name in ([wanted] if wanted else ID_ATTRIBUTES) if name in columns]
    for name in present:
        if len({x for x in columns[name] if isinstance(x, Hashable) and _is_given(x)}) == size:
            ids = columns.pop(name)
            if columns.get("name") == list(map(_as_name, ids)):
                del columns["name"]
            return ids
    # Graphs that have names may number the same nodes differently.
    if wanted or (present and is_one_of_many):
        raise InputError(
            f"{present[0]!r} cannot be the id, as some vertices lack it or share a value. Pass another id=."
        )
    return list(range(size))


def _as_name(key: Hashable) -> str:
    """igraph finds a vertex by its name, which must be text."""
    return ":".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _columns(records: list[dict[Any, Any]]) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for record in records for name in record)
    return {str(name): [record.get(name) for record in records] for name in names}


def _records(columns: dict[str, list[Any]], size: int) -> list[dict[str, Any]]:
    return [{name: values[at] for name, values in columns.items() if _is_given(values[at])} for at in range(size)]


def _is_given(value: Any) -> bool:
    """igraph fills the gaps in an attribute with None, and its readers with NaN."""
    return value is not None and not (isinstance(value, float) and value != value)
