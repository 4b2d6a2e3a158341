"""GML. networkx's reader refuses the repeated edges and accented letters that published files have."""

import html
import re
from collections.abc import Iterator
from typing import Any

from mlnb.core.batches import checked
from mlnb.core.errors import InputError, check_choice
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import DIRECTION, SOURCE, TARGET, add_attributed_edges, add_attributed_nodes, line_of
from mlnb.io.tables.values import is_number

# GML has no escapes, but some programs write \" inside a text.
TOKEN = re.compile(r'"(?:[^"\\]++|\\"(?![ \t]*[\n\]])|\\)*+"|[\[\]\n]|#.*|[^\s\[\]"]+|"')
START = re.compile(r'(?i)(?:\s*+(?:#.*+|\w++[ \t]++(?:"[^"]*+"|[\d.]++)))*+\s*+graph\s*+\[')
ENTITY = re.compile(r"&#?\w{1,10};")
MAX_DEPTH = 100
Entry = tuple[str, Any, int]  # a key, its value or list of entries, and its line
Records = list[tuple[int, dict[str, str]]]


class Quoted(str):
    """A value in quotes, which is text even if it has only digits."""


def is_gml(text: str) -> bool:
    return bool(START.match(text[:10_000]))


def read_gml(file: File, text: str, draft: Draft) -> None:
    graphs = [value for key, value, _ in _parsed(file, text) if key.lower() == "graph" and isinstance(value, list)]
    if not graphs:
        raise InputError(f"{file.name} is not GML, as it has no graph [ ... ].")
    if len(graphs) > 1:
        raise InputError(f"{file.name} holds {len(graphs)} graphs. Save each to its own file.")
    about = {key.lower(): value for key, value, _ in graphs[0] if isinstance(value, str)}
    nodes, edges = _records(graphs[0], "node"), _records(graphs[0], "edge")
    ids = _node_ids(file, nodes, draft)
    for line, edge in checked(edges):
        for role, end in [(SOURCE, "source"), (TARGET, "target")]:
            if (key := edge.pop(end, "")) not in ids:
                raise InputError(f"{line_of(file, line)}: the {end} of this edge, {key!r:.40}, is the id of no node.")
            edge[role] = ids[key]
        edge[DIRECTION] = str(edge.pop("directed", about.get("directed")) == "1")
        edge.pop("id", None)
        # networkx numbers parallel edges with a key, unless the user named them.
        if isinstance(key := edge.pop("key", ""), Quoted) and about.get("multigraph") == "1":
            edge.setdefault("layer", key)
    quoted = {name for _, node in nodes for name, value in node.items() if isinstance(value, Quoted)}
    add_attributed_nodes(file, nodes, draft, {name for _, node in nodes for name in node} - quoted)
    values = [edge["value"] for _, edge in edges if "value" in edge]
    is_weight = values and all(map(is_number, values)) and not any("weight" in edge for _, edge in edges)
    add_attributed_edges(
        file, edges, draft, {"weight": "value"} if is_weight and draft.options.weight == "auto" else {}
    )


def _node_ids(file: File, nodes: Records, draft: Draft) -> dict[str, str]:
    """By the file's own ids, which only count the nodes. As in networkx, the labels replace them if they can."""
    own = dict[str, dict[str, str]]()
    for line, node in nodes:
        if node.get("id", "") in own or not node.get("id"):
            raise InputError(f"{line_of(file, line)}: this node needs an id that no other has.")
        own[node["id"]] = node
    wanted = draft.options.id
    if wanted is not None and nodes:
        check_choice("id attribute", wanted, {name for node in own.values() for name in node})
    options = ["label", "name", "id"] if wanted is None else [wanted]
    chosen = next((x for x in options if len({node.get(x, "") for node in own.values()} - {""}) == len(own)), None)
    if chosen is None:
        raise InputError(f"{file.name}: {wanted!r} cannot be the id, as some nodes lack it or share a value.")
    draft.say(f"{file.name}: a node's id is its {chosen!r}.")
    for node in own.values():
        node[SOURCE] = node[chosen] if chosen in (draft.options.label, draft.options.text) else node.pop(chosen)
        node.pop("id", None)
    return {key: node[SOURCE] for key, node in own.items()}


def _records(graph: list[Entry], kind: str) -> Records:
    return [
        (line, _flat(value)) for key, value, line in checked(graph) if key.lower() == kind and isinstance(value, list)
    ]


def _flat(entries: list[Entry]) -> dict[str, str]:
    """Of what is there for drawing, only the place and the label are kept."""
    found, repeated = dict[str, str](), dict[str, list[str]]()
    for key, value, _ in entries:
        if isinstance(value, list):
            inner = _flat(value)
            if key == "LabelGraphics":
                found = {"label": inner.get("text", "")} | found
            elif key == "graphics":
                found |= {name: inner[name] for name in "xy" if name in inner}
            else:
                found |= {f"{key}.{name}": x for name, x in inner.items()}
        elif value != "_networkx_list_start":
            repeated.setdefault(key, []).append(value)
    return found | {key: own[0] if len(own) == 1 else Quoted("|".join(own)) for key, own in repeated.items()}


def _parsed(file: File, text: str) -> list[Entry]:
    open_lists: list[list[Entry]] = [[]]
    key, line = None, 1
    for token, line in _tokens(file, text):
        if key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and token[0] not in '[]"':
            key = token
        elif key is None or token == "]":
            raise InputError(f"{line_of(file, line)}: expected {'a value' if key else 'a key'}, not {token!r:.40}.")
        else:
            value: Any = [] if token == "[" else _value(token)
            open_lists[-1].append((key, value, line))
            key = None
            if token == "[":
                open_lists.append(value)
            if len(open_lists) > MAX_DEPTH:
                raise InputError(f"{line_of(file, line)}: the lists are nested too deeply.")
    if len(open_lists) > 1:
        raise InputError(f"{line_of(file, line)}: the file ends before its last ]. Is it cut off?")
    return open_lists[0]


def _tokens(file: File, text: str) -> Iterator[tuple[str, int]]:
    line = 1
    for found in checked(TOKEN.finditer(text)):
        token = found[0]
        if token == '"':
            raise InputError(f"{line_of(file, line)}: a quote opens a text and is not closed.")
        if token[0] not in "#\n":
            yield token, line
        line += token.count("\n")


def _value(token: str) -> str:
    if token[0] != '"':
        return token
    return Quoted(ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1].replace('\\"', '"')).strip())
