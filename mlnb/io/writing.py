"""Networks in other programs' formats, chosen by the file's ending."""

from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from mlnb.core.atomic import as_path
from mlnb.core.errors import InputError
from mlnb.core.progress import report, with_progress_bar
from mlnb.core.store import Store
from mlnb.io.formats.flat import FlatNetwork
from mlnb.io.formats.graph_xml_writer import write_graph_xml
from mlnb.io.formats.infomap_writer import write_infomap
from mlnb.io.formats.mpx import write_mpx
from mlnb.io.formats.workbook import write_xlsx
from mlnb.io.stoppable import write_whole
from mlnb.io.tables.delimited import write_csv

DELIMITERS = {".csv": ",", ".tsv": "\t"}
GRAPHS = (".graphml", ".gexf")


@with_progress_bar
def write_network(store: Store, path: Any) -> list[Path]:
    target, ending = checked_target(path, [*DELIMITERS, ".xlsx", ".mpx", ".net", *GRAPHS])
    paths = [target, target.with_stem(f"{target.stem}_nodes")] if ending in DELIMITERS else [target]

    def write(file: IO[bytes], *beside: IO[bytes]) -> None:
        report("Listing the edges", 0)
        flat = FlatNetwork(store, prefixed=ending in (".mpx", ".net", *GRAPHS))
        if ending in DELIMITERS:
            write_csv(file, _edge_table(flat), DELIMITERS[ending])
            write_csv(beside[0], flat.nodes.reset_index(names="id"), DELIMITERS[ending])
        elif ending == ".xlsx":
            write_xlsx(file, {"edges": _edge_table(flat), "nodes": flat.nodes.reset_index(names="id")})
        elif ending in GRAPHS:
            write_graph_xml(file, flat, None, is_gexf=ending == ".gexf")
        else:
            (write_mpx if ending == ".mpx" else write_infomap)(file, flat)

    write_whole(write, *paths)
    return paths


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
