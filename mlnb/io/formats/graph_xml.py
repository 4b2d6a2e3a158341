"""Reading GraphML and GEXF. networkx's readers know no lines, expand entities and refuse mixed edges."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from mlnb.core.batches import batches, checked
from mlnb.core.errors import InputError
from mlnb.core.limits import check_limit
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import DIRECTION, SOURCE, TARGET, add_attributed_edges, add_attributed_nodes, line_of
from mlnb.io.formats.flat import LAYER_DIRECTION
from mlnb.io.formats.graph_xml_layers import declare_layers

TEXT_TYPES = ("string", "liststring", "anyuri", "date")
PIECE = 4_000_000  # characters between two progress reports
MAX_DEPTH, MANY_DEFAULTS = 200, 100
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
    graphs = root.own("graph")
    defaults = {tag: _defaults(file, root, tag, declared) for tag in ("node", "edge")}
    for graph in graphs:
        direction = graph.values.get("defaultedgetype" if is_gexf else "edgedefault", "undirected")
        if graph.values.get("mode") == "dynamic" and draft.options.time is None:
            draft.say(f"{file.name} is dynamic. For a layer for each period, pass time='auto', and every= if you like.")
        for node in checked(graph.all("node")):
            found = defaults["node"] | dict(_values(node, declared, is_gexf)) | {SOURCE: node.values.get("id", "")}
            nodes.append((node.line, _without_idle_label(found, node)))
        for edge in checked(graph.all("edge")):
            given = _values(edge, declared, is_gexf)
            found = defaults["edge"] | dict(given) | {SOURCE: edge.values.get("source", "")}
            found[TARGET] = edge.values.get("target", "")
            own_direction = edge.values.get("type" if is_gexf else "directed", direction)
            found[DIRECTION] = found.pop(LAYER_DIRECTION, own_direction)
            if len(graphs) > 1:
                found.setdefault("layer", graph.values.get("id", ""))
            found.pop("networkx_key", None)
            found = _without_idle_label(found, edge)
            rows = _timed_rows(found, edge, declared, draft) if is_gexf else None
            edges += [(edge.line, x) for x in rows or _over_time(found, given, edge)]
        for hyperedge in graph.all("hyperedge"):
            raise InputError(f"{line_of(file, hyperedge.line)}: mlnb does not read hyperedges.")
    numeric = {x.name for x in declared.values() if not x.is_text and x.domain != "edge"}
    add_attributed_nodes(file, nodes, draft, numeric)
    declare_layers(text, draft)
    add_attributed_edges(file, edges, draft)
    return "GEXF" if is_gexf else "GraphML"


def _defaults(file: File, root: Element, tag: str, declared: Declared) -> dict[str, str]:
    found = {x.name: x.default for x in declared.values() if x.domain in (tag, "all") and x.default is not None}
    if len(found) > MANY_DEFAULTS:
        cells = len(found) * sum(1 for _ in root.all(tag))
        check_limit("cells", cells, f"{file.name} gives its {tag}s {{}} default values")
    return found


def _values(element: Element, declared: Declared, is_gexf: bool) -> list[tuple[str, str]]:
    """The names and values of a node's or an edge's attributes. In GEXF, one may have a value for each time."""
    found: list[tuple[str, str]] = []
    if is_gexf:
        found += [(x, element.values[x]) for x in ("weight", "kind", "label") if x in element.values]
        cells = [x.values for part in element.own("attvalues") for x in part.children]
        given = [(x.get("for", x.get("id", "")), x.get("value", "")) for x in cells]
    else:
        given = [(x.values.get("key", ""), _graphml_text(x)) for x in element.own("data")]
    for key, value in given:
        attribute = declared.get((element.tag, key)) or declared.get(("all", key))
        if value.strip():
            found.append((attribute.name if attribute else key, value))
    return found


def _without_idle_label(found: dict[str, str], element: Element) -> dict[str, str]:
    """A label that only repeats the id is there for Gephi to show."""
    if "label" in found and element.values.get("id", "") in (
        found["label"],
        f"{found.get('node_type')}:{found['label']}",
    ):
        del found["label"]
    return found


def _over_time(found: dict[str, str], given: list[tuple[str, str]], edge: Element) -> list[dict[str, str]]:
    """An edge whose weight changes is listed once for each weight, so that repeats= decides."""
    if len(given) < 2 or not edge.own("attvalues"):
        return [found]
    weights = [(name, value) for name, value in given if name.lower() == "weight"]["weight" in edge.values :]
    others = {name: value for name, value in found.items() if name.lower() != "weight"}
    return [{**others, "weight": value} for _, value in weights] or [found]


def _timed_rows(found: dict[str, str], edge: Element, declared: Declared, draft: Draft) -> list[dict[str, str]]:
    """With time=, an edge of a dynamic GEXF file has a row for each of its weights, or else for each of its spells."""
    if draft.options.time is None:
        return []
    keys = {key for (domain, key), x in declared.items() if domain == "edge" and x.name.lower() == "weight"}
    weights = [x for x in edge.all("attvalue") if x.values.get("for") in {"weight", *keys}]
    for parts in (weights, list(edge.all("spell")), [edge]):
        rows = []
        for values in (part.values for part in parts):
            own = {"weight": values["value"]} if "value" in values else {}
            own |= {"end": values["end"]} if values.get("end", "") not in ("", values.get("start")) else {}
            others = {name: x for name, x in found.items() if name.lower() not in own}
            stamps = values.get("timestamp") or values.get("start") or values.get("timestamps", "").strip("<[]>")
            rows += [{"time": stamp, **others, **own} for stamp in stamps.split(",") if stamp]
        if rows:
            return rows
    return []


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
        for piece in batches(len(text := text.lstrip()), PIECE, f"Reading {file.name}"):
            parser.Parse(text[piece].encode(), False)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        place, fault = line_of(file, error.lineno + skipped), expat.ErrorString(error.code)
        raise InputError(f"{place}: this is not valid XML ({fault}). Is it cut off?") from None
    return open_elements[0].children[0]
