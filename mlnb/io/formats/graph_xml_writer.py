"""Writing GraphML and GEXF, through networkx."""

from collections.abc import Sequence
from typing import IO, Any

import pandas as pd

from mlnb.io.formats.flat import LAYER_DIRECTION, FlatNetwork, xml_text
from mlnb.io.formats.graph_xml_layers import layers_comment

# networkx's GEXF writer gives these a meaning of their own.
RESERVED = ("pid", "start", "end", "viz", "parents", "spells", "slices", "key", "type", "networkx_key")


def write_graph_xml(
    file: IO[bytes], flat: FlatNetwork, extra: pd.DataFrame | None, *, is_gexf: bool, looks: Sequence[Any] = ()
) -> None:
    """`extra` has further attributes for each node, such as its community, and `looks` its colour and place."""
    import networkx as nx

    taken = [*RESERVED, *(() if extra is None else extra)]
    nodes = flat.nodes.rename(columns=lambda name: f"{name}_" if name in taken else name)
    names = [name for table in flat.store.nodes.values() for name in table.names]
    if "label" not in nodes and names != list(nodes.index):
        nodes = nodes.assign(label=names)  # what Gephi shows
    nodes = nodes if extra is None else pd.concat([nodes, extra.set_axis(nodes.index)], axis=1)
    graph = nx.MultiDiGraph() if flat.directed else nx.MultiGraph()
    columns = {xml_text(name): _written_values(column) for name, column in nodes.items()}
    for at, key in enumerate(map(xml_text, nodes.index)):
        graph.add_node(key, **{"viz": looks[at]} if looks else {})
        graph.nodes[key].update({name: values[at] for name, values in columns.items() if values[at] is not None})
    ties = flat.graph_ties()
    ties = ties.assign(layer_text=flat.layer_texts(ties["layer"]))
    for number, tie in enumerate(ties.itertuples(index=False)):
        # Gephi keeps parallel edges apart by their kind, which it takes from the label where there is none.
        about = {"weight": tie.weight, "layer": xml_text(tie.layer), "label": xml_text(tie.layer)}
        about |= {"layer_text": xml_text(tie.layer_text)} if isinstance(tie.layer_text, str) else {}
        about |= {LAYER_DIRECTION: "undirected"} if flat.directed and tie.layer not in flat.directed else {}
        graph.add_edge(xml_text(tie.source), xml_text(tie.target), key=number, **about)
    write = nx.write_gexf if is_gexf else nx.write_graphml_xml
    write(graph, file)
    file.write(layers_comment(flat.store))


def _written_values(column: pd.Series) -> list[Any]:
    """Of one type that XML knows, or None."""
    converters: dict[str, Any] = {"integer": int, "floating": float, "mixed-integer-float": float, "boolean": bool}
    convert = converters.get(pd.api.types.infer_dtype(column), xml_text)
    return [None if pd.isna(value) is True else convert(value) for value in column]
