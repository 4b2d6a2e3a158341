"""Networks in other programs' formats, chosen by the file's ending."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.atomic import as_path, atomic_write
from mlnb.core.errors import InputError
from mlnb.core.store import Store
from mlnb.io.formats.flat import FlatNetwork
from mlnb.io.formats.graph_xml_writer import write_graph_xml
from mlnb.io.formats.infomap_writer import infomap_text
from mlnb.io.formats.mpx import mpx_text
from mlnb.io.formats.workbook import write_xlsx
from mlnb.io.tables.delimited import write_csv

DELIMITERS = {".csv": ",", ".tsv": "\t"}
GRAPHS = (".graphml", ".gexf")


def write_network(store: Store, path: Any) -> list[Path]:
    target, ending = checked_target(path, [*DELIMITERS, ".xlsx", ".mpx", ".net", *GRAPHS])
    flat = FlatNetwork(store, prefixed=ending in (".mpx", ".net", *GRAPHS))
    if ending in DELIMITERS:
        beside = target.with_stem(f"{target.stem}_nodes")
        with atomic_write(target) as edges, atomic_write(beside) as nodes:
            write_csv(edges, _edge_table(flat), DELIMITERS[ending])
            write_csv(nodes, flat.nodes.reset_index(names="id"), DELIMITERS[ending])
        return [target, beside]
    with atomic_write(target) as file:
        if ending == ".xlsx":
            write_xlsx(file, {"edges": _edge_table(flat), "nodes": flat.nodes.reset_index(names="id")})
        elif ending == ".mpx":
            file.write(mpx_text(flat).encode("ascii"))
        elif ending == ".net":
            file.write(infomap_text(flat).encode(errors="replace"))
        else:
            write_graph_xml(file, flat, None, is_gexf=ending == ".gexf")
    return [target]


def checked_target(path: Any, endings: Sequence[str]) -> tuple[Path, str]:
    target = as_path(path)
    if target.suffix.lower() not in endings:
        raise InputError(f"The name {target.name!r} must end in {', '.join(endings)}. For mlnb's own format, use save.")
    return target, target.suffix.lower()


def _edge_table(flat: FlatNetwork) -> pd.DataFrame:
    """A layer without edges has a row without ends."""
    table, layers = flat.ties, flat.store.layers
    if empty := [(name, layer.node_type, layer.node_type) for name, layer in layers.items() if not layer.edge_count]:
        order = {name: at for at, name in enumerate([*layers, *flat.link_names.values()])}
        endless = pd.DataFrame(empty, columns=["layer", "source_type", "target_type"])
        table = pd.concat([table, endless], ignore_index=True)
        table = table.sort_values("layer", key=lambda names: names.map(order), kind="stable")
    if any(layer.text for layer in layers.values()):
        table = table.assign(layer_text=flat.layer_texts(table["layer"]))
    if flat.directed:  # as Gephi has it
        table = table.assign(type=np.where(table["layer"].isin(flat.directed), "Directed", "Undirected"))
    return table if len(flat.store.nodes) > 1 else table.drop(columns=["source_type", "target_type"])
