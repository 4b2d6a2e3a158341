"""Adjacency lists in JSON, such as {"Ana": ["Ben", "Cy"]}, turned into lists of edges and nodes."""

from typing import Any

from mlnb.io.tables import names
from mlnb.io.tables.values import NOT_AVAILABLE, is_number

Record = dict[str, Any]
NEIGHBOUR_KEYS = ("id", "target", "to", "node", "name", "neighbor", "neighbour")


def from_adjacency(value: Any) -> dict[str, list[Record]] | None:
    """Its edges, and its nodes if the edges do not say all about them. None if it is no adjacency list."""
    if isinstance(value, dict) and isinstance(value.get("adjacency"), list) and isinstance(value.get("nodes"), list):
        return _from_networkx(value)
    if _is_by_position(value):
        value = {str(at): row for at, row in enumerate(value)}
    elif not isinstance(value, dict) or not value or names.named_ends(list(value)[:50]):
        return None
    layers: dict[str | None, Any] = {None: value}
    if (edges := _edges(value)) is None:
        layers = dict(value)
        by_layer = {name: _edges(own, is_inner=True) for name, own in layers.items()}
        if not any(by_layer.values()) or any(own is None and layers[name] for name, own in by_layer.items()):
            return None
        edges = [{**edge, "layer": name} for name, own in by_layer.items() for edge in own or ()]
    used = dict.fromkeys(edge[end] for edge in edges for end in ("source", "target"))
    listed = dict.fromkeys(node for own in layers.values() for node in own or ())
    return {"edges": edges} | ({"nodes": [{"id": x} for x in listed | used]} if listed.keys() - used.keys() else {})


def _from_networkx(value: Record) -> dict[str, list[Record]] | None:
    """As adjacency_data writes it."""
    edges = []
    for node, row in zip(value["nodes"], value["adjacency"], strict=False):
        neighbours = _neighbours(row)
        if neighbours is None or not isinstance(node, dict):
            return None
        edges += [{**x, "source": node.get("id")} for x in neighbours]
    return {"edges": edges, "nodes": value["nodes"]}


def _is_by_position(value: Any) -> bool:
    """Whether row i lists the neighbours of node i. Rows that are equally long are a table."""
    if not isinstance(value, list) or not all(isinstance(row, list) for row in value):
        return False
    lengths, positions = set(map(len, value)), set(map(str, range(len(value))))
    is_ragged = len(lengths) > 1 and lengths != {2, 3}
    return is_ragged and all(isinstance(x, str) and x in positions for row in value for x in row)


def _edges(value: Any, *, is_inner: bool = False) -> list[Record] | None:
    """None unless the neighbours are nodes too, which tells them from the cells of a table."""
    rows = {}
    for node, row in value.items() if isinstance(value, dict) else ():
        if (own := _neighbours(row)) is None:
            return None
        rows[node] = own
    targets = {edge["target"] for own in rows.values() for edge in own}
    if not targets:
        return None
    shared, lengths = len(targets & rows.keys()), set(map(len, rows.values()))
    are_plain_lists = all(isinstance(row, list) and all(isinstance(x, str) for x in row) for row in value.values())
    if len(lengths) > 1 or len(rows) == 1 or is_inner:
        fits = shared > 0 or (are_plain_lists and (is_inner or len(rows) > 1))
    else:  # it could be a table by columns, which pandas may have numbered like its rows
        fits = 2 * shared >= len(targets) or (2 * shared >= len(rows) and not all(map(str.isdecimal, rows)))
    return (
        [{**x, "source": node} for node, own in rows.items() for x in own if x.get("weight") not in ("0", "0.0")]
        if fits
        else None
    )


def _neighbours(row: Any) -> list[Record] | None:
    items = row.items() if isinstance(row, dict) else row if isinstance(row, list) else [] if row is None else None
    found = []
    for item in items or ():
        if (neighbour := _neighbour(item)) is None:
            return None
        found.append(neighbour)
    return None if items is None else found


def _neighbour(item: Any) -> Record | None:
    """From a name; from a name with a weight or with attributes; or from a record."""
    if isinstance(item, str):
        return {"target": item}
    if isinstance(item, dict):
        key = next((key for key in NEIGHBOUR_KEYS if isinstance(item.get(key), str)), None)
        is_edge = names.named_ends(list(item)[:50])
        return None if key is None or is_edge else {x: item[x] for x in item if x != key} | {"target": item[key]}
    if not isinstance(item, list | tuple) or len(item) != 2 or not isinstance(item[0], str):
        return None
    target, about = item
    if isinstance(about, dict):
        return {**about, "target": target}
    if isinstance(about, bool | None):
        return {"target": target, "weight": "1" if about else "0"}
    is_weight = isinstance(about, str) and (is_number(about) or (about and about.lower() in NOT_AVAILABLE))
    return {"target": target, "weight": about} if is_weight else None
