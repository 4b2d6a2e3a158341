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
# What each cell of a row is, before its optional weight.
LAYOUTS = {
    "edges": ("source", "target"),
    "links": ("source", "target"),
    "arcs": ("source", "target"),
    "intra": ("layer", "source", "target"),
    "inter": ("layer", "source", "target_layer"),
    "multilayer": ("layer", "source", "target_layer", "target"),
    "multiplex": ("layer", "source", "target_layer", "target"),
}
LISTS = ("edgeslist", "arcslist", "matrix")
# What Pajek's project files keep beside a network.
EXTRAS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def is_pajek(text: str) -> bool:
    first = re.search(r"(?m)^[ \t]*([^#%\s].*)", text[:100_000])
    return bool(first and re.match(rf"(?i)\*\s*(vertices|network|{'|'.join(LAYOUTS)})\b", first[1]))


def read_pajek(file: File, text: str, draft: Draft) -> None:
    section, relation, count, first_mode, matrix_row = "", file.stem, 0, 0, 0
    vertices: dict[str, tuple[int, dict[str, object]]] = {}
    ties: list[tuple[int, dict[str, str], bool]] = []
    for number, line in enumerate(text.split("\n"), start=1):
        if not (line := line.strip()) or line[0] in "#%":
            continue
        cells = [quoted or bare for quoted, bare in TOKEN.findall(line)] if '"' in line else line.split()
        if heading := re.match(r"\*\s*(\w+)\s*(.*)", line):
            name, rest, matrix_row = heading[1].lower(), heading[2], 0
            section = "extra" if name in EXTRAS or (name, section) == ("vertices", "extra") else name
            if section == "vertices":
                count, first_mode, *_ = (*map(int, re.findall(r"\d{1,30}", rest)), 0, 0)
                check_limit("cells", count, f"{line_of(file, number)} declares {{}} vertices")
            elif section == "network":
                if vertices or ties:
                    raise InputError(
                        f"{line_of(file, number)}: a second network starts here. Save each to its own file."
                    )
                draft.name = relation = rest.strip('" ') or file.stem
            elif section not in (*LAYOUTS, *LISTS, "extra"):
                raise InputError(f"{line_of(file, number)}: mlnb does not read the section *{heading[1]}.")
            elif named := re.match(r':\s*(\d+)\s*"?([^"]*)', rest):
                relation = named[1]
                draft.layer_names[relation] = named[2].strip() or draft.layer_names.get(relation, relation)
                draft.layers.setdefault(relation, DeclaredLayer())
            else:
                relation = draft.name or file.stem
        elif section == "vertices":
            places = (
                list(map(float, cells[2:4]))
                if len(cells) > 3 and all(re.fullmatch(r"-?\d*\.?\d+", x) for x in cells[2:4])
                else []
            )
            vertices[cells[0]] = (number, dict(zip(["name", "x", "y"], [*cells[1:2], *places], strict=False)))
        elif section == "matrix":
            matrix_row += 1
            for column, cell in enumerate(cells, start=first_mode + 1):
                if cell.strip("0."):
                    ties.append(
                        (
                            number,
                            {"source": str(matrix_row), "target": str(column), "layer": relation, "weight": cell},
                            False,
                        )
                    )
        elif section != "extra":
            layer = cells.pop(0)[:-1] if cells[0].endswith(":") else relation
            for row in _rows(section, cells, file, number):
                ties.append((number, {"layer": layer, **row}, section.startswith("arcs")))

    place = partial(line_of, file)
    # Pajek numbers its vertices from 1, and need not list them. Infomap's ids are any numbers.
    if all(key.isdecimal() and 1 <= int(key) <= count for key in [*vertices, *(row["source"] for _, row, _ in ties)]):
        vertices = {key: vertices.get(key, (0, {})) for key in map(str, range(1, count + 1))}
    attributes = pd.DataFrame(
        [values for _, values in vertices.values()], index=[line for line, _ in vertices.values()]
    )
    if first_mode and all(key.isdecimal() for key in vertices):
        first, second = draft.options.end_types if len(set(draft.options.end_types)) > 1 else ("mode 1", "mode 2")
        attributes["node_type"] = [first if int(key) <= first_mode else second for key in vertices]
    draft.nodes.append(Nodes(list(vertices), attributes, place))
    cells = pd.DataFrame(
        [row for _, row, _ in ties],
        [line for line, *_ in ties],
        ["source", "target", "layer", "target_layer", "weight"],
        object,
    ).fillna("")
    given = cells.pop("weight").replace("", "1")
    weights = None if draft.options.weight is None else as_weights(given, place, draft)
    if draft.options.layer is None:
        cells = cells[["source", "target"]]
    draft.ties.append(Ties(cells, weights, place, {"layer": file.stem}, [directed for *_, directed in ties]))


def _rows(section: str, cells: list[str], file: File, line: int) -> list[dict[str, str]]:
    if section in LISTS:
        return [{"source": cells[0], "target": target} for target in cells[1:]]
    layout = LAYOUTS.get(section, ())
    if not layout or len(cells) < len(layout):
        expected = (
            f"a row of *{section} has {', '.join(layout)} and a weight"
            if layout
            else "expected a heading such as *Vertices"
        )
        raise InputError(f"{line_of(file, line)}: {expected}, not {' '.join(cells)!r:.40}.")
    row = dict(zip([*layout, "weight"], cells, strict=False))
    if section in ("edges", "arcs") and not is_number(row.get("weight", "")) and len(cells) > 3:
        del row["weight"]  # a style, such as c Blue
    return [{"target": row["source"], **row}]
