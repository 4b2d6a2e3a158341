"""Writing GraphML and GEXF line by line. networkx builds the whole document first, at kilobytes an edge."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import IO, Any
from xml.sax.saxutils import escape

import pandas as pd

from mlnb.core.batches import reported
from mlnb.io.formats.flat import LAYER_DIRECTION, FlatNetwork, rows_of, write_lines, xml_text
from mlnb.io.formats.graph_xml_layers import layers_comment

# networkx's GEXF reader and writer give these a meaning of their own.
RESERVED = ("pid", "start", "end", "viz", "parents", "spells", "slices", "key", "type", "networkx_key")
ENTITIES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#09;"}
TYPES = {"integer": "long", "floating": "double", "mixed-integer-float": "double", "boolean": "boolean"}
GRAPHML, GEXF = "http://graphml.graphdrawing.org/xmlns", "http://www.gexf.net/1.2draft"
SCHEMA = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation='
Values = dict[str, str]  # of a node's or an edge's attributes, escaped
Node = tuple[str, Values]
Edge = tuple[str, str, float, Values]
Types = dict[str, dict[str, str]]  # for "node" and "edge": each attribute's type


def write_graph_xml(
    file: IO[bytes], flat: FlatNetwork, extra: pd.DataFrame | None, *, is_gexf: bool, looks: Sequence[Any] = ()
) -> None:
    """`extra` has further attributes for each node, such as its community, and `looks` its colour and place."""
    taken = [*RESERVED, *(() if extra is None else extra)]
    table = flat.nodes.rename(columns=lambda name: f"{name}_" if name in taken else name)
    names = [name for own in flat.store.nodes.values() for name in own.names]
    if "label" not in table and names != list(table.index):
        table = table.assign(label=names)  # what Gephi shows
    table = table if extra is None else pd.concat([table, extra.set_axis(table.index)], axis=1)
    columns = {xml_text(name): column for name, column in table.items() if column.notna().any()}
    kinds = {name: TYPES.get(pd.api.types.infer_dtype(column), "string") for name, column in columns.items()}
    about = ["layer", *["layer_text"] * any(x.text is not None for x in flat.store.layers.values())]
    types = {"node": kinds, "edge": dict.fromkeys([*about, *[LAYER_DIRECTION] * bool(flat.directed)], "string")}
    nodes, direction = _nodes(table.index, columns, kinds), "directed" if flat.directed else "undirected"
    if is_gexf:
        lines = _gexf(nodes, _edges(flat), types, direction, looks)
    else:
        lines = _graphml(nodes, _edges(flat), types, direction)
    write_lines(file, chain(["<?xml version='1.0' encoding='utf-8'?>"], lines))
    file.write(layers_comment(flat.store))


def _nodes(keys: pd.Index, columns: Mapping[str, pd.Series], types: Mapping[str, str]) -> Iterator[Node]:
    for key, *row in reported(zip(keys, *columns.values(), strict=True), len(keys), "Writing the nodes"):
        cells = zip(columns, row, strict=True)
        yield _escaped(key), {name: _written(x, types[name]) for name, x in cells if pd.isna(x) is not True}


def _edges(flat: FlatNetwork) -> Iterator[Edge]:
    """A layer's text is on its first edge only."""
    escaped, about = cache(_escaped), dict[str, Values]()
    for source, target, layer, weight in rows_of(flat.graph_ties()):
        if (values := about.get(layer)) is None:
            is_undirected = flat.directed and layer not in flat.directed
            about[layer] = {"layer": _escaped(layer), **({LAYER_DIRECTION: "undirected"} if is_undirected else {})}
            text = flat.store.layers[layer].text if layer in flat.store.layers else None
            values = about[layer] | ({} if text is None else {"layer_text": _escaped(text)})
        yield escaped(source), escaped(target), weight, values


def _graphml(nodes: Iterable[Node], edges: Iterable[Edge], types: Types, direction: str) -> Iterator[str]:
    types = {**types, "edge": {"weight": "double", "label": "string", **types["edge"]}}
    ids = _ids(types)

    def data(domain: str, values: Values) -> str:
        return "".join([f'<data key="d{ids[domain, name]}">{value}</data>' for name, value in values.items()])

    yield f'<graphml xmlns="{GRAPHML}" {SCHEMA}"{GRAPHML} {GRAPHML}/1.0/graphml.xsd">'
    for (domain, name), number in ids.items():
        yield f'  <key id="d{number}" for="{domain}" attr.name="{_escaped(name)}" attr.type="{types[domain][name]}" />'
    yield f'  <graph edgedefault="{direction}">'
    yield from (f'    <node id="{key}">{data("node", values)}</node>' for key, values in nodes)
    for number, (source, target, weight, values) in enumerate(edges):
        # Gephi keeps parallel edges apart by their kind, which it takes from the label where there is none.
        content = data("edge", {"weight": repr(weight), "label": values["layer"], **values})
        yield f'    <edge source="{source}" target="{target}" id="{number}">{content}</edge>'
    yield "  </graph>\n</graphml>"


def _gexf(
    nodes: Iterable[Node], edges: Iterable[Edge], types: Types, direction: str, looks: Sequence[Any]
) -> Iterator[str]:
    # With networkx_key, networkx gives each edge its number as its key.
    own = {name: kind for name, kind in types["node"].items() if name != "label"}
    types = {"node": own, "edge": {**types["edge"], "networkx_key": "long"}}
    ids = _ids(types)

    def data(domain: str, values: Values) -> str:
        cells = "".join([f'<attvalue for="{ids[domain, name]}" value="{value}" />' for name, value in values.items()])
        return cells and f"<attvalues>{cells}</attvalues>"

    yield f'<gexf xmlns:viz="{GEXF}/viz" xmlns="{GEXF}" {SCHEMA}"{GEXF} {GEXF}/gexf.xsd" version="1.2">'
    yield f'  <meta><creator>mlnb</creator></meta>\n  <graph defaultedgetype="{direction}" mode="static" name="">'
    for domain in filter(types.get, types):
        yield f'    <attributes mode="static" class="{domain}">'
        for name, kind in types[domain].items():
            yield f'      <attribute id="{ids[domain, name]}" title="{_escaped(name)}" type="{kind}" />'
        yield "    </attributes>"
    yield "    <nodes>"
    for at, (key, values) in enumerate(nodes):
        label, look = values.pop("label", key), _viz(looks[at]) if looks else ""
        yield f'      <node id="{key}" label="{label}">{data("node", values)}{look}</node>'
    yield "    </nodes>\n    <edges>"
    for number, (source, target, weight, values) in enumerate(edges):
        head = f'source="{source}" target="{target}" id="{number}" label="{values["layer"]}" weight="{weight!r}"'
        yield f"      <edge {head}>{data('edge', {**values, 'networkx_key': str(number)})}</edge>"
    yield "    </edges>\n  </graph>\n</gexf>"


def _viz(look: Mapping[str, Any]) -> str:
    parts = {tag: values if isinstance(values, dict) else {"value": values} for tag, values in look.items()}
    written = {tag: " ".join(f'{name}="{x}"' for name, x in values.items()) for tag, values in parts.items()}
    return "".join(f"<viz:{tag} {values} />" for tag, values in written.items())


def _ids(types: Types) -> dict[tuple[str, str], int]:
    return {key: at for at, key in enumerate((domain, name) for domain, own in types.items() for name in own)}


def _written(value: Any, kind: str) -> str:
    if kind == "double":
        return repr(float(value)).replace("inf", "INF")
    return str(int(value)) if kind == "long" else str(bool(value)).lower() if kind == "boolean" else _escaped(value)


def _escaped(value: Any) -> str:
    return escape(xml_text(value), ENTITIES)
