"""Writing GraphML and GEXF, through networkx."""

from typing import IO, Any

import pandas as pd

from mlnb.io.formats.flat import FlatNetwork
from mlnb.io.tables.spreadsheets import NOT_IN_XML

# networkx's GEXF writer gives these a meaning of their own.
RESERVED = ("pid", "start", "end", "viz", "parents", "spells", "slices", "key", "type", "networkx_key")


def write_graph(file: IO[bytes], flat: FlatNetwork, extra: pd.DataFrame | None, *, is_gexf: bool) -> None:
    """`extra` has further attributes for each node, such as its community."""
    import networkx as nx

    nodes = flat.nodes.rename(
        columns=lambda name: (
            f"{name}_" if name in RESERVED or name in list(extra if extra is not None else ()) else name
        )
    )
    names = [name for table in flat.store.nodes.values() for name in table.names]
    if "label" not in nodes and names != list(nodes.index):
        nodes = nodes.assign(label=names)  # what Gephi shows
    nodes = nodes if extra is None else pd.concat([nodes, extra.set_axis(nodes.index)], axis=1)
    graph = nx.MultiGraph()
    columns = {_legal(name): _values(column) for name, column in nodes.items()}
    for at, key in enumerate(nodes.index):
        graph.add_node(_legal(key))
        graph.nodes[_legal(key)].update(
            {name: values[at] for name, values in columns.items() if values[at] is not None}
        )
    ties = flat.ties.assign(layer_text=flat.layer_texts(flat.ties["layer"]))
    for number, tie in enumerate(ties.itertuples(index=False)):
        # Gephi keeps parallel edges apart by their kind, which it takes from the label where there is none.
        about = {"weight": tie.weight, "layer": _legal(tie.layer), "label": _legal(tie.layer)}
        about |= {"layer_text": _legal(tie.layer_text)} if isinstance(tie.layer_text, str) else {}
        graph.add_edge(_legal(tie.source), _legal(tie.target), key=number, **about)
    if is_gexf:
        nx.write_gexf(graph, file)
    else:
        nx.write_graphml_xml(graph, file)


def _values(column: pd.Series) -> list[Any]:
    """Of one type that XML knows, or None."""
    kind = pd.api.types.infer_dtype(column)
    convert: Any = {"integer": int, "floating": float, "mixed-integer-float": float, "boolean": bool}.get(kind, _legal)
    return [None if pd.isna(value) is True else convert(value) for value in column]


def _legal(value: Any) -> str:
    return NOT_IN_XML.sub("\ufffd", str(value))
