"""Pajek's .net with its relations as layers, and Infomap's multilayer extension of it."""

import re
from functools import partial

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.limits import check_limit
from mlnb.io.draft import DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.files import File
from mlnb.io.formats.attributed import line_of
from mlnb.io.tables.values import as_weights, is_number

TOKEN = re.compile(r'"((?:[^"]|"(?=\S))*)"|(\S+)')
HEADING = re.compile(r"\*\s*(\w+)\s*(.*)")
# What each cell of a row is, before its optional weight.
LAYOUTS = {
    **dict.fromkeys(["edges", "links", "arcs"], ("source", "target")),
    "intra": ("layer", "source", "target"),
    "inter": ("layer", "source", "target_layer"),
    **dict.fromkeys(["multilayer", "multiplex"], ("layer", "source", "target_layer", "target")),
}
LISTS = ("edgeslist", "arcslist", "matrix")
# What Pajek's project files keep beside a network.
EXTRAS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def is_pajek(text: str) -> bool:
    first = re.search(r"(?m)^[ \t]*([^#%\s].*)", text[:100_000])
    return bool(first and re.match(rf"(?i)\*\s*(vertices|network|{'|'.join(LAYOUTS)})\b", first[1]))


def read_pajek(file: File, text: str, draft: Draft) -> None:
    reader = _Reader(file, draft)
    for number, line in enumerate(text.split("\n"), start=1):
        if (line := line.strip()) and line[0] not in "#%":
            reader.read_line(number, line)
    draft.nodes.append(reader.nodes())
    draft.ties.append(reader.ties())


class _Reader:
    def __init__(self, file: File, draft: Draft) -> None:
        self._file, self._draft, self._place = file, draft, partial(line_of, file)
        self._section, self._relation = "", file.stem
        self._count = self._first_mode = self._matrix_row = 0
        self._vertices: dict[str, tuple[int, dict[str, object]]] = {}
        self._ties: list[tuple[int, dict[str, str], bool]] = []  # line, cells by role, whether directed

    def read_line(self, number: int, line: str) -> None:
        cells = [quoted or bare for quoted, bare in TOKEN.findall(line)] if '"' in line else line.split()
        if line[0] == "*" and (heading := HEADING.match(line)):
            self._start_section(number, heading[1], heading[2])
        elif self._section == "vertices":
            has_place = len(cells) > 3 and all(re.fullmatch(r"-?\d*\.?\d+", x) for x in cells[2:4])
            values = [*cells[1:2], *(map(float, cells[2:4]) if has_place else ())]
            self._vertices[cells[0]] = (number, dict(zip(["name", "x", "y"], values, strict=False)))
        elif self._section == "matrix":
            self._read_matrix_row(number, cells)
        elif self._section != "extra":
            layer = cells.pop(0)[:-1] if cells[0].endswith(":") else self._relation
            for row in _rows(self._section, cells, self._file, number):
                self._ties.append((number, {"layer": layer, **row}, self._section.startswith("arcs")))

    def _start_section(self, number: int, title: str, rest: str) -> None:
        name, draft, self._matrix_row = title.lower(), self._draft, 0
        self._section = "extra" if name in EXTRAS or (name, self._section) == ("vertices", "extra") else name
        if self._section == "vertices":
            self._count, self._first_mode, *_ = (*map(int, re.findall(r"\d{1,30}", rest)), 0, 0)
            check_limit("cells", self._count, f"{self._place(number)} declares {{}} vertices")
        elif self._section == "network":
            if self._vertices or self._ties:
                raise InputError(f"{self._place(number)}: a second network starts here. Save each to its own file.")
            draft.name = self._relation = rest.strip('" ') or self._file.stem
        elif self._section not in (*LAYOUTS, *LISTS, "extra"):
            raise InputError(f"{self._place(number)}: mlnb does not read the section *{title}.")
        elif named := re.match(r':\s*(\d+)\s*"?([^"]*)', rest):
            self._relation = relation = named[1]
            draft.layer_names[relation] = named[2].strip() or draft.layer_names.get(relation, relation)
            draft.layers.setdefault(relation, DeclaredLayer())
        else:
            self._relation = draft.name or self._file.stem

    def _read_matrix_row(self, number: int, cells: list[str]) -> None:
        self._matrix_row += 1
        for column, cell in enumerate(cells, start=self._first_mode + 1):
            if cell.strip("0."):
                row = {"source": str(self._matrix_row), "target": str(column), "layer": self._relation, "weight": cell}
                self._ties.append((number, row, False))

    def nodes(self) -> Nodes:
        vertices, types = self._vertices, self._draft.options.end_types
        # Pajek numbers its vertices from 1, and need not list them. Infomap's ids are any numbers.
        used = [*vertices, *(row["source"] for _, row, _ in self._ties)]
        if all(key.isdecimal() and 1 <= int(key) <= self._count for key in used):
            vertices = {key: vertices.get(key, (0, {})) for key in map(str, range(1, self._count + 1))}
        attributes = pd.DataFrame([values for _, values in vertices.values()], [line for line, _ in vertices.values()])
        if self._first_mode and all(key.isdecimal() for key in vertices):
            first, second = types if len(set(types)) > 1 else ("mode 1", "mode 2")
            attributes["node_type"] = [first if int(key) <= self._first_mode else second for key in vertices]
        return Nodes(list(vertices), attributes, self._place)

    def ties(self) -> Ties:
        ties, options, roles = self._ties, self._draft.options, ["source", "target", "layer", "target_layer", "weight"]
        cells = pd.DataFrame([row for _, row, _ in ties], [line for line, _, _ in ties], roles, object).fillna("")
        given = cells.pop("weight").replace("", "1")
        weights = None if options.weight is None else as_weights(given, self._place, self._draft)
        if options.layer is None:
            cells = cells[["source", "target"]]
        return Ties(cells, weights, self._place, {"layer": self._file.stem}, [directed for _, _, directed in ties])


def _rows(section: str, cells: list[str], file: File, line: int) -> list[dict[str, str]]:
    if section in LISTS:
        return [{"source": cells[0], "target": target} for target in cells[1:]]
    layout = LAYOUTS.get(section, ())
    if not layout or len(cells) < len(layout):
        parts = f"a row of *{section} has {', '.join(layout)} and a weight"
        expected = parts if layout else "expected a heading such as *Vertices"
        raise InputError(f"{line_of(file, line)}: {expected}, not {' '.join(cells)!r:.40}.")
    row = dict(zip([*layout, "weight"], cells, strict=False))
    if section in ("edges", "arcs") and not is_number(row.get("weight", "")) and len(cells) > 3:
        del row["weight"]  # a style, such as c Blue
    return [{"target": row["source"], **row}]
