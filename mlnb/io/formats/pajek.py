"""Pajek's networks and projects, with relations as layers, and Infomap's multilayer and bipartite extensions."""

import re
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from mlnb.core.batches import checked, reported
from mlnb.core.errors import InputError, check_choice
from mlnb.core.limits import check_limit
from mlnb.io.draft import DIRECTED, UNDIRECTED, UNSAID, DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.files import File
from mlnb.io.formats.attributed import line_of
from mlnb.io.formats.infomap_comments import Comments, read_comments
from mlnb.io.matching import Parts
from mlnb.io.reader_options import group_attribute_name, mode_names, wanted_sheets
from mlnb.io.tables.signs import add_signed
from mlnb.io.tables.table import distinct_titles
from mlnb.io.tables.values import as_attribute, as_weights, is_number

TOKEN = re.compile(r'"((?:[^"]|"(?=\S))*)"|(\S+)')
HEADING = re.compile(r"\*\s*(\w+)\s*(.*)")
COORDINATE = re.compile(r"-?(?:\d+(?:\.\d+)?|\.\d+)")
# What each cell of a row is, before its optional weight.
LAYOUTS = {
    **dict.fromkeys(["edges", "links", "arcs", "bipartite"], ("source", "target")),
    "intra": ("layer", "source", "target"),
    "inter": ("layer", "source", "target_layer"),
    **dict.fromkeys(["multilayer", "multiplex"], ("layer", "source", "target_layer", "target")),
}
LISTS = ("edgeslist", "arcslist", "matrix")
# What Pajek's project files keep beside a network. The first two have a value for each vertex.
EXTRAS = ("partition", "vector", "permutation", "cluster", "hierarchy")
DIRECTIONS = {"arcs": DIRECTED, "arcslist": DIRECTED, "edges": UNDIRECTED, "edgeslist": UNDIRECTED}
MISSING = ("9999998", "999999998")


@dataclass
class Section:
    kind: str
    rest: str  # of its heading
    line: int
    rows: list[tuple[int, str]] = field(default_factory=list)

    @property
    def numbers(self) -> list[int]:
        return [*map(int, re.findall(r"\d{1,30}", self.rest)), 0, 0]


@dataclass
class Block:
    """A network, or one of `EXTRAS`."""

    kind: str
    title: str
    sections: list[Section] = field(default_factory=list)

    @property
    def vertices(self) -> Section | None:
        return next((section for section in self.sections[:20] if section.kind == "vertices"), None)

    @property
    def size(self) -> int:
        return self.vertices.numbers[0] if self.vertices else 0


def is_pajek(text: str) -> bool:
    first = re.search(r"(?m)^[ \t]*([^#%\s].*)", text[:100_000])
    return bool(first and re.match(rf"(?i)\*\s*(vertices|network|{'|'.join([*LAYOUTS, *EXTRAS])})\b", first[1]))


def read_pajek(file: File, text: str, draft: Draft) -> None:
    blocks = _blocks(file, text)
    found = [block for block in blocks if block.kind == "network"]
    if not found:
        raise InputError(f"{file.name} holds no network. A partition or a vector alone has no ties.")
    networks = dict(zip(distinct_titles([x.title or file.stem for x in found]), found, strict=True))
    wanted = wanted_sheets(draft) if len(networks) > 1 else None
    for title in wanted or ():
        check_choice(f"network of {file.name}", title, networks)
    parts, comments, values = Parts(draft), read_comments(text), _values_by_network(blocks)
    for title in wanted or networks:
        block, part = networks[title], parts.new(title)
        part.name = block.title or None
        reader = _Reader(file, part, title, comments, is_alone=len(networks) == 1)
        for section in block.sections:
            reader.read(section)
        reader.finish(values.get(id(block), []))
    parts.merge()
    _doubt_joining(file, [networks[title] for title in wanted or networks], draft)


def _doubt_joining(file: File, networks: list[Block], draft: Draft) -> None:
    """A project may hold networks that have nothing to do with each other."""
    lists = [block.vertices for block in networks if block.vertices]
    cure = "If they are about different things, pick one with sheet=."
    if sum(section.numbers[1] > 0 for section in lists) > 1:
        draft.doubt(f"{file.name}: its two-mode networks become one set of links. {cure}")
    elif len({section.numbers[0] for section in lists}) > 1 and not all(section.rows for section in lists):
        draft.doubt(f"{file.name}: its networks differ in size, and their nodes are matched by number. {cure}")


def _blocks(file: File, text: str) -> list[Block]:
    blocks, rows = list[Block](), None
    for number, line in enumerate(checked(text.split("\n")), start=1):
        if not (line := line.strip()) or line[0] in "#%":
            continue
        if line[0] == "*" and (heading := HEADING.match(line)):
            section = Section(heading[1].lower(), heading[2], number)
            if section.kind not in ("network", "vertices", *EXTRAS, *LAYOUTS, *LISTS):
                raise InputError(f"{line_of(file, number)}: mlnb does not read the section *{heading[1]}.")
            _block_for(section, blocks).sections.append(section)
            rows = section.rows
        elif rows is None:
            raise InputError(f"{line_of(file, number)}: expected a heading such as *Vertices, not {line!r:.40}.")
        else:
            rows.append((number, line))
    return blocks


def _block_for(section: Section, blocks: list[Block]) -> Block:
    """Starts a new block where the section calls for one."""
    if section.kind in ("network", *EXTRAS):
        blocks.append(Block(section.kind, section.rest.strip('" ')))
    elif not blocks or (section.kind == "vertices" and blocks[-1].vertices):
        blocks.append(Block("network", ""))
    elif section.kind != "vertices" and blocks[-1].kind != "network":  # more ties after a partition
        if network := next((block for block in reversed(blocks) if block.kind == "network"), None):
            return network
        blocks.append(Block("network", ""))
    return blocks[-1]


def _values_by_network(blocks: list[Block]) -> dict[int, list[Block]]:
    """A partition or vector describes the last network of its size before it, or else the first after it."""
    owners = {block.size: block for block in reversed(blocks) if block.kind == "network"}
    values: dict[int, list[Block]] = {}
    for block in blocks:
        if block.kind == "network":
            owners[block.size] = block
        elif block.kind in EXTRAS[:2] and block.size in owners:
            values.setdefault(id(owners[block.size]), []).append(block)
    return values


class _Reader:
    """Reads one network."""

    def __init__(self, file: File, draft: Draft, title: str, comments: Comments, *, is_alone: bool) -> None:
        self._file, self._draft, self._place = file, draft, partial(line_of, file)
        self._title, self._comments, self._is_alone = title, comments, is_alone
        self._count = self._first_mode = self._count_line = 0
        self._second_mode: int | None = None  # its first id
        self._vertices: dict[str, tuple[int, dict[str, object]]] = {}
        self._ties: list[tuple[int, dict[str, str], int]] = []  # line, cells by role, direction

    def read(self, section: Section) -> None:
        if section.kind == "vertices":
            return self._read_vertices(section)
        if section.kind == "bipartite":
            self._second_mode = section.numbers[0]
        relation, direction = self._relation(section), DIRECTIONS.get(section.kind, UNSAID)
        lines = reported(section.rows, len(section.rows), f"Reading {self._file.name}")
        for at, (number, line) in enumerate(lines, start=1):
            cells = _cells(line)
            if section.kind == "matrix":
                entries = ((to, x) for to, x in enumerate(cells, start=self._first_mode + 1) if x.strip("0."))
                layer, rows = relation, [{"source": str(at), "target": str(to), "weight": x} for to, x in entries]
            else:
                layer = self._layer_key(cells.pop(0)[:-1]) if cells[0].endswith(":") and cells[1:] else relation
                rows = _rows(section.kind, cells, self._file, number)
            for row in rows:
                self._ties.append((number, {"layer": layer, **row}, direction))

    def finish(self, values: list[Block]) -> None:
        nodes, ties = self._comments.applied(self._nodes(values), self._tie_table(), self._draft)
        self._draft.nodes.append(nodes)
        add_signed(ties, self._draft)
        if not self._is_alone and not self._ties and self._draft.options.layer is not None:
            self._draft.layers.setdefault(self._title, DeclaredLayer())

    def _read_vertices(self, section: Section) -> None:
        (self._count, self._first_mode, *_), self._count_line = section.numbers, section.line
        self._second_mode = self._first_mode + 1 if self._first_mode else self._second_mode
        check_limit("cells", self._count, f"{self._place(section.line)} declares {{}} vertices")
        for number, line in section.rows:
            cells = [line.split()[0], line.partition('"')[2][:-1]] if self._comments.names_are_ids else _cells(line)
            has_place = len(cells) > 3 and all(COORDINATE.fullmatch(x) for x in cells[2:4])
            values = [*cells[1:2], *(map(float, cells[2:4]) if has_place else ())]
            self._vertices[cells[0]] = (number, dict(zip(["name", "x", "y"], values, strict=False)))

    def _relation(self, section: Section) -> str:
        named = re.match(r':\s*(\d+)\s*"?([^"]*)', section.rest)
        if not named:
            return self._title
        key, names = self._layer_key(named[1]), self._draft.layer_names
        names[key] = self._layer_key(named[2].strip()) if named[2].strip() else names.get(key, key)
        self._draft.layers.setdefault(key, DeclaredLayer())
        return key

    def _layer_key(self, relation: str) -> str:
        return relation if self._is_alone else f"{self._title}: {relation}"

    def _nodes(self, values: list[Block]) -> Nodes:
        vertices = self._vertices
        # Pajek numbers its vertices from 1, and need not list them. Infomap's ids are any numbers.
        if all(1 <= _number(key) <= self._count for key in {*vertices, *(row["source"] for _, row, _ in self._ties)}):
            self._file.budget.declare(self._place(self._count_line), self._count - len(vertices) - 2 * len(self._ties))
            keys = list(map(str, range(1, self._count + 1)))
        else:
            ends = (row[end] for _, row, _ in self._ties for end in ("source", "target"))
            keys, values = list(dict.fromkeys([*vertices, *(ends if self._second_mode is not None else ())])), []
        attributes = pd.DataFrame([own for _, own in vertices.values()], list(vertices)).reindex(keys)
        attributes.index = pd.Index([vertices[key][0] if key in vertices else 0 for key in keys], dtype=int)
        titles = distinct_titles([re.sub(r"(?i)\.(clu|vec)\b.*", "", x.title) or x.kind for x in values])
        columns = {group_attribute_name(x): _values(own, self._draft) for x, own in zip(titles, values, strict=True)}
        if columns := {title: cells.array for title, cells in columns.items() if len(cells) == len(keys)}:
            attributes = pd.concat([attributes, pd.DataFrame(columns, attributes.index)], axis=1)
        if self._second_mode is not None and all(_number(key) >= 0 for key in keys):
            first, second = mode_names(self._draft)
            attributes["node_type"] = [first if int(key) < self._second_mode else second for key in keys]
        return Nodes(keys, attributes, self._place)

    def _tie_table(self) -> Ties:
        ties, options, roles = self._ties, self._draft.options, ["source", "target", "layer", "target_layer", "weight"]
        cells = pd.DataFrame([row for _, row, _ in ties], [line for line, _, _ in ties], roles, object).fillna("")
        given = cells.pop("weight").replace("", "1")
        weights = None if options.weight is None else as_weights(given, self._place, self._draft)
        if options.layer is None:
            cells = cells[["source", "target"]]
        return Ties(cells, weights, self._place, {"layer": self._file.stem}, [directed for _, _, directed in ties])


def _cells(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in TOKEN.findall(line)] if '"' in line else line.split()


def _number(key: str) -> int:
    return int(key) if key.isdecimal() and len(key) < 19 else -1


def _values(block: Block, draft: Draft) -> pd.Series:
    cells = [cell for section in block.sections for _, line in section.rows for cell in line.split()]
    return as_attribute(["" if cell in MISSING else cell for cell in cells], draft)


def _rows(section: str, cells: list[str], file: File, line: int) -> list[dict[str, str]]:
    if section in LISTS:
        return [{"source": cells[0], "target": target} for target in cells[1:]]
    layout = LAYOUTS.get(section, ())
    if not layout or len(cells) < len(layout):
        parts = f"a row of *{section} has {', '.join(layout)} and a weight"
        expected = parts if layout else "expected a heading such as *Vertices"
        raise InputError(f"{line_of(file, line)}: {expected}, not {' '.join(cells)!r:.40}.")
    row = dict(zip([*layout, "weight"], cells, strict=False))
    if section in ("edges", "arcs") and len(cells) > 3 and not is_number(row["weight"]):
        del row["weight"]  # a style, such as c Blue
    return [{"target": row["source"], **row}]
