"""multinet's .mpx: every dialect is read, and the one that uunet accepts is written."""

import csv
import re
from collections import defaultdict
from functools import cache
from itertools import chain
from typing import IO, Any
from urllib.parse import quote, unquote

import pandas as pd

from mlnb.core.batches import checked, reported
from mlnb.core.errors import InputError
from mlnb.io.draft import DeclaredLayer, Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import DIRECTION, SOURCE, TARGET, add_attributed_edges, add_attributed_nodes, line_of
from mlnb.io.formats.flat import FlatNetwork, rows_of, write_lines
from mlnb.io.tables.values import is_number

SECTION = re.compile(
    r"#\s*(version|type|layers|(?:actor|vertex|node|edge)\s+attributes|actors|vertices|nodes|edges)\b(.*)", re.I
)
SYNONYMS = {"nodes": "vertices", "node attributes": "vertex attributes"}
NUMERIC = ("numeric", "double", "integer")
LAYER, TARGET_LAYER = " layer", " target layer"
# uunet takes only ASCII without spaces. An actor attribute of this name says that the rest is percent-encoded.
ENCODED, MISSING = "percent_encoded", "NA"
Row = tuple[int, list[str]]


def is_mpx(text: str) -> bool:
    first = re.search(r"(?m)^[^\S\n]*(#.*)", text[:100_000])
    found = first and SECTION.fullmatch(first[1].strip(" ,\t"))
    return bool(found and found[2].strip().lower() in ("", "multiplex", "multilayer", "3.0"))


def read_mpx(file: File, text: str, draft: Draft) -> None:
    sections = _sections(file, text)
    if any(row[0] == ENCODED for _, row in sections["actor attributes"]):
        for name, rows in sections.items():
            sections[name] = [(line, ["" if cell == MISSING else unquote(cell) for cell in row]) for line, row in rows]
    kind = "".join(row[0] for _, row in sections["type"]).lower() or "multiplex"
    if kind not in ("multiplex", "multilayer"):
        place = line_of(file, sections["type"][0][0])
        raise InputError(f"{place}: the type must be multiplex or multilayer, not {kind!r}.")
    directed = _read_layers(sections["layers"], kind, draft)
    _read_actors(file, sections, draft)
    _read_edges(file, sections, kind, directed, draft)


def write_mpx(file: IO[bytes], flat: FlatNetwork) -> None:
    encoded = cache(_encoded)
    vertices = ((key, name) for name, of in _written_layers(flat).items() for kind in of for key in flat.keys[kind])
    sections = {name: (",".join(map(_encoded, row)) for row in rows) for name, rows in _first_sections(flat).items()}
    sections["VERTICES"] = (f"{encoded(key)},{encoded(layer)}" for key, layer in vertices)
    sections["EDGES"] = (f"{encoded(u)},{encoded(v)},{encoded(name)},{x}" for u, v, name, x in rows_of(flat.ties))
    for name, lines in sections.items():
        if (first := next(lines, None)) is not None:
            write_lines(file, chain([f"#{name}", first], lines, [""]))


def _sections(file: File, text: str) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = defaultdict(list)
    current = "edges"
    lines = text.split("\n")
    for number, line in enumerate(reported(lines, len(lines), f"Reading {file.name}"), start=1):
        line = line.strip()
        if heading := SECTION.match(line):
            current = " ".join(heading[1].lower().split())
            current, line = SYNONYMS.get(current, current), heading[2].strip(" ,\t")
            line = line if current in ("type", "version") else ""
        elif line.startswith("#") and "," not in line and not line.startswith("# "):
            raise InputError(f"{line_of(file, number)}: {line!r:.40} is no section of an .mpx file.")
        if line.strip(", ") and not line.startswith(("--", "# ")):
            cells = next(csv.reader([line], skipinitialspace=True)) if '"' in line else line.split(",")
            sections[current].append((number, [cell.strip() for cell in cells]))
    return sections


def _declared(file: File, rows: list[Row]) -> dict[frozenset[str], dict[str, str]]:
    """The attributes' types by name, for each layer or pair of layers; those of no layer are global."""
    declared: dict[frozenset[str], dict[str, str]] = defaultdict(dict)
    for line, row in rows:
        row = list(filter(None, row))
        if len(row) < 2:
            raise InputError(f"{line_of(file, line)}: an attribute needs a name and a type, as in team,STRING.")
        declared[frozenset(row[:-2])][row[-2]] = row[-1].lower()
    return declared


def _values(file: File, line: int, cells: list[str], names: Any) -> dict[str, str]:
    if any(cells[len(names) :]):
        spare = next(filter(None, cells[len(names) :]))
        cure = "Declare it, or check #TYPE and the quotes."
        raise InputError(f"{line_of(file, line)}: the value {spare!r:.40} has no declared attribute. {cure}")
    return dict(zip(names, cells, strict=False))


def _read_layers(rows: list[Row], kind: str, draft: Draft) -> dict[frozenset[str], str]:
    """Returns "directed" or "undirected" for the layers, and the pairs of layers, of which the file says it."""
    directed = {}
    for _, row in rows:
        flags = [cell.lower() for cell in row[1:]]
        is_pair = kind == "multilayer" and len(row) > 1 and flags[0] not in ("directed", "undirected")
        draft.layers.setdefault(row[0], DeclaredLayer())
        for direction in {"directed", "undirected"}.intersection(flags):
            directed[frozenset(row[: 1 + is_pair])] = direction
    return directed


def _read_edges(file: File, sections: dict[str, list[Row]], kind: str, directed: dict[Any, str], draft: Draft) -> None:
    declared = _declared(file, sections["edge attributes"])
    ends = [SOURCE, TARGET, LAYER] if kind == "multiplex" else [SOURCE, LAYER, TARGET, TARGET_LAYER]
    edges = []
    for line, row in checked(sections["edges"]):
        edge = dict(zip(ends, row, strict=False))
        layers = frozenset(edge[role] for role in (LAYER, TARGET_LAYER) if role in edge)
        names = [*(declared[layers] if layers else ()), *declared[frozenset()]]
        if not sections["edge attributes"] and len(row) == len(ends) + 1 and is_number(row[-1]):
            names = ["weight"]  # as people type it, though multinet wants it declared
        values = _values(file, line, row[len(ends) :], names)
        edges.append((line, {**values, **edge, DIRECTION: directed.get(layers, "")}))
    fixed = {"layer": LAYER} if kind == "multiplex" else {"layer": LAYER, "target_layer": TARGET_LAYER}
    add_attributed_edges(file, edges, draft, fixed)


def _read_actors(file: File, sections: dict[str, list[Row]], draft: Draft) -> None:
    """A vertex attribute becomes one of the actor, named after its layer too."""
    types = _declared(file, sections["actor attributes"])[frozenset()]
    local = _declared(file, sections["vertex attributes"])
    actors = [(line, {**_values(file, line, row[1:], types), SOURCE: row[0]}) for line, row in sections["actors"]]
    numeric = {name for name, kind in types.items() if kind in NUMERIC}
    actors = [(line, {name: x for name, x in values.items() if name != ENCODED}) for line, values in actors]
    add_attributed_nodes(file, actors, draft, numeric)
    vertices: dict[str, tuple[int, dict[str, str]]] = {}
    for line, (actor, *rest) in sections["vertices"]:
        layer = rest[0] if rest else ""
        own = {f"{name} ({layer})": kind for name, kind in (local[frozenset([layer])] | local[frozenset()]).items()}
        numeric |= {name for name, kind in own.items() if kind in NUMERIC}
        vertices.setdefault(actor, (line, {SOURCE: actor}))[1].update(_values(file, line, rest[1:], own))
        if layer:
            draft.layers.setdefault(layer, DeclaredLayer()).a_node = actor
    add_attributed_nodes(file, list(vertices.values()), draft, numeric)


def _written_layers(flat: FlatNetwork) -> dict[str, list[str]]:
    """Each one's node types. multinet wants every actor in a layer, so links are layers, as is a type with neither."""
    holders = {name: [layer.node_type] for name, layer in flat.store.layers.items()}
    holders |= {flat.link_names[pair]: list(pair) for pair, links in flat.store.links.items() if links.nnz}
    held = {kind for kinds in holders.values() for kind in kinds}
    return holders | {f"{kind} nodes": [kind] for kind in flat.store.nodes if kind not in held}


def _first_sections(flat: FlatNetwork) -> dict[str, list[list[Any]]]:
    nodes, holders = flat.nodes, _written_layers(flat)
    kinds = {name: "NUMERIC" if column.dtype.kind in "iuf" else "STRING" for name, column in nodes.items()}
    actors = [
        [key, *("nan" if kinds[name] == "NUMERIC" and pd.isna(x) else x for name, x in zip(nodes, row, strict=True))]
        for key, *row in checked(nodes.itertuples())
    ]
    sections: dict[str, list[list[Any]]] = {
        "TYPE": [["multiplex"]],
        "VERSION": [["3.0"]],
        "LAYERS": [[name, "DIRECTED" if name in flat.directed else "UNDIRECTED"] for name in holders],
        "ACTOR ATTRIBUTES": [[name, kind] for name, kind in kinds.items()],
        "EDGE ATTRIBUTES": [["w_", "NUMERIC"]],  # the name that glouvain looks for
        "ACTORS": actors,
    }
    if any(_encoded(x) != str(x) for rows in sections.values() for row in checked(rows) for x in row):
        sections["ACTOR ATTRIBUTES"].append([ENCODED, "STRING"])
        sections["ACTORS"] = [[*row, "yes"] for row in actors]
    return sections


def _encoded(value: Any) -> str:
    if isinstance(value, float | int) and value == value:
        return str(value)
    if pd.isna(value) is True or value == "":
        return MISSING
    quoted = quote(str(value), safe=":/+@()&!?'", errors="replace")
    return re.sub(f"^(?:{MISSING}$|--)", lambda x: f"%{ord(x[0][0]):X}{x[0][1:]}", quoted)
