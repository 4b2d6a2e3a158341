"""Reading GraphML and GEXF. networkx's readers know no lines, expand entities and refuse mixed edges."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from mlnb.core.errors import InputError
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import DIRECTION, SOURCE, TARGET, add_attributed_edges, add_attributed_nodes, line_of

TEXT_TYPES = ("string", "liststring", "anyuri", "date")
MAX_DEPTH = 200
Records = list[tuple[int, dict[str, str]]]
Declared = dict[tuple[str, str], "Attribute"]  # by domain and id


@dataclass(slots=True)
class Element:
    tag: str
    line: int
    values: dict[str, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, tag: str) -> Iterator["Element"]:
        """Those below it, at any depth."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.all(tag)

    def own(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]


@dataclass(frozen=True)
class Attribute:
    name: str
    domain: str
    is_text: bool
    default: str | None


def is_xml(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|graphml|gexf|html)", text[:1000], re.IGNORECASE))


def read_graph_xml(file: File, text: str, draft: Draft) -> str:
    """Returns the format's name."""
    root = _parsed(file, text)
    if root.tag not in ("graphml", "gexf"):
        raise InputError(f"{file.name} is XML with <{root.tag}> at its root, and so neither GraphML nor GEXF.")
    is_gexf, nodes, edges = root.tag == "gexf", Records(), Records()
    declared = _gexf_attributes(root) if is_gexf else _graphml_attributes(root)
    for graph in root.own("graph"):
        default = graph.values.get("defaultedgetype" if is_gexf else "edgedefault", "undirected")
        for node in graph.all("node"):
            nodes.append((node.line, {**_values(node, declared, is_gexf), SOURCE: node.values.get("id", "")}))
        for edge in graph.all("edge"):
            ends = {SOURCE: edge.values.get("source", ""), TARGET: edge.values.get("target", "")}
            found = _values(edge, declared, is_gexf) | ends
            found[DIRECTION] = edge.values.get("type" if is_gexf else "directed", default)
            if len(root.own("graph")) > 1:
                found.setdefault("layer", graph.values.get("id", ""))
            found.pop("networkx_key", None)
            edges.append((edge.line, found))
        for hyperedge in graph.all("hyperedge"):
            raise InputError(f"{line_of(file, hyperedge.line)}: mlnb does not read hyperedges.")
    numeric = {x.name for x in declared.values() if not x.is_text and x.domain != "edge"}
    add_attributed_nodes(file, nodes, draft, numeric)
    add_attributed_edges(file, edges, draft)
    return "GEXF" if is_gexf else "GraphML"


def _values(element: Element, declared: Declared, is_gexf: bool) -> dict[str, str]:
    """The attributes of a node or an edge, by name."""
    own = [x for x in declared.values() if x.domain in (element.tag, "all")]
    found = {x.name: x.default for x in own if x.default is not None}
    if is_gexf:
        found |= {x: element.values[x] for x in ("weight", "kind", "label") if x in element.values}
        cells = [x.values for part in element.own("attvalues") for x in part.children]
        given = [(x.get("for", x.get("id", "")), x.get("value", "")) for x in cells]
    else:
        given = [(x.values.get("key", ""), _graphml_text(x)) for x in element.own("data")]
    for key, value in given:
        attribute = declared.get((element.tag, key)) or declared.get(("all", key))
        if value.strip():
            found[attribute.name if attribute else key] = value
    # A label that only repeats the id is there for Gephi to show.
    if element.values.get("id", "") in (found.get("label"), f"{found.get('node_type')}:{found.get('label')}"):
        del found["label"]
    return found


def _graphml_text(data: Element) -> str:
    return data.text.strip() or "".join(label.text for label in data.all("NodeLabel"))


def _graphml_attributes(root: Element) -> Declared:
    found = {}
    for key in root.own("key"):
        domain, key_id = key.values.get("for", "all"), key.values.get("id", "")
        name = key.values.get("attr.name") or ("label" if "yfiles.type" in key.values else key_id)
        found[domain, key_id] = _attribute(key, name, domain, "attr.type")
    return found


def _gexf_attributes(root: Element) -> Declared:
    found = {}
    for group in root.all("attributes"):
        for key in group.own("attribute"):
            domain, key_id = group.values.get("class", "node"), key.values.get("id", "")
            found[domain, key_id] = _attribute(key, key.values.get("title") or key_id, domain, "type")
    return found


def _attribute(element: Element, name: str, domain: str, type_key: str) -> Attribute:
    default = next((x.text for x in element.own("default")), None)
    return Attribute(name.strip(), domain, element.values.get(type_key, "string").lower() in TEXT_TYPES, default)


def _parsed(file: File, text: str) -> Element:
    parser, skipped = expat.ParserCreate("utf-8"), text[: len(text) - len(text.lstrip())].count("\n")
    open_elements = [Element("", 0, {})]

    def start(tag: str, values: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], parser.CurrentLineNumber + skipped, values)
        open_elements[-1].children.append(element)
        open_elements.append(element)
        if len(open_elements) > MAX_DEPTH:
            raise InputError(f"{line_of(file, element.line)}: the elements are nested too deeply.")

    def add_text(piece: str) -> None:
        if not open_elements[-1].children:
            open_elements[-1].text += piece

    def refuse(*_: object) -> None:
        place = line_of(file, parser.CurrentLineNumber + skipped)
        raise InputError(f"{place}: the file declares an XML entity, which mlnb does not expand. Remove its DOCTYPE.")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_elements.pop()
    parser.CharacterDataHandler, parser.EntityDeclHandler, parser.SkippedEntityHandler = add_text, refuse, refuse
    try:
        parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        place, fault = line_of(file, error.lineno + skipped), expat.ErrorString(error.code)
        raise InputError(f"{place}: this is not valid XML ({fault}). Is it cut off?") from None
    return open_elements[0].children[0]
