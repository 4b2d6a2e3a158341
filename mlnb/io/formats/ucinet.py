"""UCINET's DL, in which each matrix is a layer. igraph's reader takes only one matrix, and only one mode."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError, check_choice
from mlnb.io.draft import DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.files import File
from mlnb.io.formats.attributed import line_of
from mlnb.io.formats.matrix_ties import add_matrix_ties
from mlnb.io.reader_options import mode_names, wanted_sheets
from mlnb.io.tables.signs import add_signed
from mlnb.io.tables.table import distinct_titles
from mlnb.io.tables.values import NOT_AVAILABLE, NUMBER, as_weights

CELL = re.compile(r'"([^"\n]*)"|([^\s,]+)')
LABELS = re.compile(r"(?i)\b(?:(row|col|column|matrix|level)[ \t]+)?labels?[ \t]*(?:(embedded)\b[ \t]*:?|:|(?=\n))")
SETTING = re.compile(r"(?i)\b(?:(n|nr|nc|nm)[ \t]*[= ][ \t]*(\d{1,18})|(format|diagonal)[ \t]*[= ][ \t]*(\w+))")
SIDES = {None: ("row", "column"), "col": ("column",), "level": ("matrix",)}
SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
SHORT |= {f"{kind[0]}l{mode}": f"{kind}list{mode}" for kind in ("edge", "node") for mode in ("1", "2", "1b")}
MATRICES = ("fullmatrix", "upperhalf", "lowerhalf")
LISTS = ("edgelist1", "edgelist2", "nodelist1", "nodelist2", "nodelist1b", "edgelist", "nodelist")
MISSING_FROM = 1e37  # UCINET writes 1E38 for a missing value
Lines = list[tuple[int, list[str]]]


@dataclass
class Header:
    sizes: dict[str, int]  # of the rows, the columns and the matrices
    format: str
    has_diagonal: bool
    is_two_mode: bool
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)


def is_dl(text: str) -> bool:
    return bool(re.match(r"(?i)\s*dl[\s,:]+((n|nr|nc|nm)\s*[= ]\s*\d|format\s*=)", text[:1000]))


def read_dl(file: File, text: str, draft: Draft) -> None:
    start = re.search(r"(?im)\bdata[ \t]*:|^[ \t]*data[ \t]*$", text)
    if not start:
        raise InputError(f"{file.name} has no line DATA:, after which a DL file has its ties.")
    header = _header(file, text[: start.start()])
    numbered = enumerate(text[start.end() :].split("\n"), start=text.count("\n", 0, start.end()) + 1)
    lines = [(number, cells) for number, line in numbered if (cells := _cells(line))]
    mentioned = sum(len(cells) for _, cells in lines) + sum(map(len, header.labels.values()))
    file.budget.declare(file.name, header.sizes["row"] + header.sizes["column"] * header.is_two_mode - mentioned)
    if header.sizes["matrix"] > mentioned + 1:
        raise InputError(f"{file.name} declares {header.sizes['matrix']:,} matrices, but has no data for so many.")
    reader = _Reader(file, header, draft)
    (reader.read_matrices if header.format in MATRICES else reader.read_lists)(lines)


def _cells(line: str) -> list[str]:
    return [quoted.strip() or bare for quoted, bare in CELL.findall(line)]


def _header(file: File, text: str) -> Header:
    before, *parts = LABELS.split(text)
    # A setting may also follow a list of labels, on a line of its own.
    is_setting = partial(re.match, rf"(?i)\s*({SETTING.pattern[4:]})")
    later = [line for body in parts[2::3] for line in body.split("\n") if is_setting(line)]
    settings = {(x[0] or x[2]).lower(): (x[1] or x[3]).lower() for x in SETTING.findall("\n".join([before, *later]))}
    format = SHORT.get(settings.get("format", "fm"), settings.get("format", ""))
    check_choice(f"format of {file.name}", format, [*MATRICES, *LISTS])
    if "n" not in settings and not {"nr", "nc"} <= set(settings):
        raise InputError(f"{file.name} does not say how many nodes it has. A DL file needs N=, or NR= and NC=.")
    rows, columns = (int(settings.get(key, settings.get("n", ""))) for key in ("nr", "nc"))
    sizes = {"row": rows, "column": columns, "matrix": max(int(settings.get("nm", 1)), 1)}
    header = Header(sizes, format, settings.get("diagonal") not in ("absent", "no"), rows != columns or "2" in format)
    for which, embedded, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        lines = [line.strip() for line in body.split("\n") if line.strip() and not is_setting(line)]
        for side in SIDES.get(which and which.lower()) or (which.lower(),):
            if embedded:
                header.embedded.add(side)
            else:
                header.labels[side] = _labels(file, lines, side, header, is_shared=which is None)
    return header


def _labels(file: File, lines: list[str], side: str, header: Header, *, is_shared: bool) -> list[str]:
    """They are separated by spaces or commas, or stand one a line with spaces in them."""
    size, rows = header.sizes[side], header.sizes["row"]
    by_commas = [cell.strip('" ') for line in lines for cell in line.split(",") if cell.strip()]
    readings = [[cell for line in lines for cell in _cells(line)], [line.strip('",') for line in lines], by_commas]
    for labels in readings:
        if len(labels) == size:
            return labels
        if is_shared and header.is_two_mode and len(labels) == rows + header.sizes["column"]:
            return labels[:rows] if side == "row" else labels[rows:]
    raise InputError(f"{file.name} has {len(readings[0]):,} {side} labels, but its header calls for {size:,}.")


class _Reader:
    def __init__(self, file: File, header: Header, draft: Draft) -> None:
        self._file, self._header, self._draft, self._place = file, header, draft, partial(line_of, file)
        count = header.sizes["matrix"]
        unnamed = [file.stem] if count == 1 else [str(number) for number in range(1, count + 1)]
        self._layers = distinct_titles(header.labels.get("matrix", unnamed))
        self._wanted = wanted_sheets(draft) or self._layers
        for name in self._wanted if self._wanted is not self._layers else ():
            check_choice(f"matrix of {file.name}", name, self._layers)

    def read_matrices(self, lines: Lines) -> None:
        header, sizes = self._header, self._header.sizes
        cells = [(number, cell) for number, own in lines for cell in own if cell != "!"]
        across, down = ("column" in header.embedded) * sizes["column"], ("row" in header.embedded) * sizes["row"]
        body = down + self._values_in_a_matrix()
        # The columns' labels stand above each matrix, or only above the first.
        if len(cells) not in ((across + body) * sizes["matrix"], across + body * sizes["matrix"]):
            fault = f"has {len(cells):,} values, but its header calls for {(across + body) * sizes['matrix']:,}"
            raise InputError(f"{self._file.name} {fault}. Check N=, NM=, FORMAT= and the labels.")
        repeats_labels, stream, matrices = len(cells) == (across + body) * sizes["matrix"], iter(cells), []
        for at in range(sizes["matrix"]):
            if across and (repeats_labels or not at):
                self._set_labels("column", [next(stream)[1] for _ in range(across)])
            matrices.append(self._matrix(stream))
        labels = [header.labels.get(side) for side in ("row", "column")]
        if all(labels) and set(labels[0] or ()).isdisjoint(labels[1] or ()):
            header.is_two_mode = True
        rows, columns = self._add_nodes()
        self._check_kinds_of_link()
        for name, matrix in zip(self._layers, matrices, strict=True):
            if name in self._wanted:
                place, is_half = f"{self._file.name}, {name!r}", self._header.format != "fullmatrix"
                add_matrix_ties(matrix, rows, columns, self._layer(name), place, self._draft, is_half=is_half)

    def read_lists(self, lines: Lines) -> None:
        header = self._header
        groups = self._groups(lines)
        rows = [(name, *tie) for name, own in zip(self._layers, groups, strict=False) for tie in self._listed(own)]
        cells = pd.DataFrame(rows, columns=["layer", "line", "source", "target", "weight"], dtype=object)
        self._take_embedded_labels(cells)
        sides = dict(zip(("source", "target"), self._add_nodes(), strict=True))
        self._check_kinds_of_link()
        cells = cells[cells["layer"].isin(self._wanted) & (cells["target"] != "")].set_index("line")
        for (end, (_, ids)), side in zip(sides.items(), ("row", "column"), strict=True):
            cells[end] = self._ids_of(cells[end], ids, side in header.embedded)
        is_weighted = self._draft.options.weight is not None
        weights = as_weights(cells["weight"], self._place, self._draft) if is_weighted else None
        cells = cells.drop(columns=["weight", *["layer"] * (self._draft.options.layer is None)])
        defaults = {"layer": self._file.stem} | {f"{end}_type": kind for end, (kind, _) in sides.items()}
        for name in () if header.is_two_mode else self._wanted:
            self._draft.layers.setdefault(self._layer(name), DeclaredLayer())
        add_signed(Ties(cells, weights, self._place, defaults), self._draft)

    def _layer(self, name: str) -> str:
        return self._file.stem if self._draft.options.layer is None else name

    def _check_kinds_of_link(self) -> None:
        if self._header.is_two_mode and len(self._wanted) > 1:
            self._draft.doubt(
                f"{self._file.name}: its two-mode matrices become one set of links. Pick one with sheet=."
            )

    def _values_in_a_matrix(self) -> int:
        header, rows, columns = self._header, self._header.sizes["row"], self._header.sizes["column"]
        if header.format != "fullmatrix" and rows != columns:
            raise InputError(f"{self._file.name}: half a matrix needs as many rows as columns.")
        whole = rows * columns if header.format == "fullmatrix" else rows * (rows + 1) // 2
        return whole - (0 if header.has_diagonal else min(rows, columns))

    def _matrix(self, stream: Iterator[tuple[int, str]]) -> sparse.coo_array:
        header, labels, entries = self._header, [], []
        shape = header.sizes["row"], header.sizes["column"]
        for row in range(shape[0]):
            if "row" in header.embedded:
                labels.append(next(stream)[1])
            first, end = {"upperhalf": (row, shape[1]), "lowerhalf": (0, row + 1)}.get(header.format, (0, shape[1]))
            for column in range(first, end):
                if header.has_diagonal or column != row:
                    line, cell = next(stream)
                    if cell != "0":
                        entries.append((row, column, self._number(line, cell)))
        if labels:
            self._set_labels("row", labels)
        u, v, weights = np.array(entries, dtype=float).reshape(-1, 3).T
        return sparse.coo_array((weights, (u.astype(int), v.astype(int))), shape=shape)

    def _number(self, line: int, cell: str) -> float:
        if NUMBER.fullmatch(cell):
            return float(cell) if float(cell) < MISSING_FROM else 0
        if cell.lower() in NOT_AVAILABLE or cell == ".":
            return 0
        raise InputError(f"{self._place(line)}: {cell!r:.40} is not a number. If it is a label, add LABELS EMBEDDED.")

    def _set_labels(self, side: str, labels: list[str]) -> None:
        if self._header.labels.setdefault(side, labels) != labels:
            raise InputError(f"{self._file.name}: its matrices differ in their {side} labels. Give all the same.")

    def _groups(self, lines: Lines) -> list[Lines]:
        """A line with ! ends a matrix."""
        groups: list[Lines] = [[]]
        for is_end, own in groupby(lines, lambda line: line[1] == ["!"]):
            if is_end:
                groups += [[] for _ in own]
            else:
                groups[-1] += own
        if any(groups[len(self._layers) :]):
            raise InputError(f"{self._file.name} has more matrices than NM={len(self._layers)} says.")
        return groups

    def _listed(self, lines: Lines) -> Iterator[tuple[int, str, str, str]]:
        """A line, the two ends and the weight. A node that is listed alone has no target."""
        for at, (line, cells) in enumerate(lines, start=1):
            if self._header.format == "nodelist1b":  # a line for each node, which starts with its count of ties
                cells = [str(at), *cells[1:]]
            if self._header.format.startswith("node") or len(cells) == 1:
                yield from ((line, cells[0], target, "1") for target in cells[1:] or [""])
            elif len(cells) > 3:
                fault = "a row of an edge list has two ends and a weight. Put quotes round a label with spaces"
                raise InputError(f"{self._place(line)}: {fault}.")
            else:
                yield line, cells[0], cells[1], cells[2] if len(cells) > 2 else "1"

    def _take_embedded_labels(self, cells: pd.DataFrame) -> None:
        header = self._header
        for side, end in [("row", "source"), ("column", "target")]:
            if side in header.embedded:
                seen = cells[[end] if header.is_two_mode else ["source", "target"]].to_numpy().ravel().tolist()
                labels = dict[str, str]()
                for label in filter(None, [*header.labels.get(side, ()), *seen]):
                    labels.setdefault(label.casefold(), label)  # UCINET ignores case
                header.labels[side] = list(labels.values())

    def _ids_of(self, cells: pd.Series, ids: list[str], are_labels: bool) -> list[str]:
        known = {label.casefold(): label for label in ids}
        known |= {} if are_labels else {str(number): key for number, key in enumerate(ids, start=1)}
        for line, cell in cells.items():
            if cell.casefold() not in known:
                fault = f"{cell!r:.40} is no number from 1 to {len(ids):,}. If it is a label, add LABELS EMBEDDED"
                raise InputError(f"{self._place(line)}: {fault}.")
        return [known[cell.casefold()] for cell in cells]

    def _add_nodes(self) -> list[tuple[str | None, list[str]]]:
        """Returns the type and the ids of the rows, and those of the columns."""
        header, sides = self._header, []
        kinds = mode_names(self._draft) if header.is_two_mode else (None, None)
        for side, other, kind in zip(("row", "column"), ("column", "row"), kinds, strict=True):
            labels = header.labels.get(side) or (None if header.is_two_mode else header.labels.get(other))
            ids = distinct_titles(labels) if labels else [str(number) for number in range(1, header.sizes[side] + 1)]
            if labels and len(set(labels)) < len(labels):
                self._draft.doubt(f"{self._file.name}: nodes that share a label are kept apart by a number.")
            self._draft.nodes.append(Nodes(ids, pd.DataFrame(index=range(len(ids))), lambda _: self._file.name, kind))
            sides.append((kind, ids))
        return sides
