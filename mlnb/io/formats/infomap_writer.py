"""Writing Infomap's multilayer .net."""

import re
from itertools import accumulate
from typing import IO

from mlnb.core.errors import warn
from mlnb.core.wording import listing
from mlnb.io.formats.flat import FlatNetwork, rows_of, write_lines
from mlnb.io.formats.infomap_comments import Comments


def write_infomap(file: IO[bytes], flat: FlatNetwork) -> None:
    """With *Intra alone, Infomap couples a node's layers by its own relax rate."""
    if flat.directed:
        warn("Infomap's format cannot say that edges are directed. Run Infomap on this file with --directed.")
    if negative := flat.store.marked_layers().get("negative"):
        warn(f"Infomap has no negative ties. Those of {listing(negative)} are written with weights below 0.")
    keys = [key for own in flat.keys.values() for key in own]
    nodes = {key: number for number, key in enumerate(keys, start=1)}
    linked = [name for pair, name in flat.link_names.items() if flat.store.links[pair].nnz]
    layers = {name: str(number) for number, name in enumerate([*flat.store.layers, *linked], start=1)}
    present = {kind: len(own) for kind, own in flat.keys.items() if own and flat.is_typed}
    types = dict(zip(accumulate(present.values()), present, strict=True))
    ties = rows_of(flat.graph_ties())
    lines = [
        *Comments(True, {number: name for name, number in layers.items()}, types, set(flat.directed)).lines(),
        f"*Vertices {len(keys)}",
        *(f'{number} "{_on_one_line(key)}"' for key, number in nodes.items()),
        "*Intra",
        "# layer node node weight",
    ]
    write_lines(file, lines)
    write_lines(file, (f"{layers[layer]} {nodes[u]} {nodes[v]} {float(weight)!r}" for u, v, layer, weight in ties))


def _on_one_line(name: str) -> str:
    return re.sub("[\0\r\n]", " ", name)
