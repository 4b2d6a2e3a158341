"""What each of a set of files is, and the order in which to read them."""

import re
from dataclasses import replace
from typing import Any

from mlnb.core.errors import InputError
from mlnb.core.progress import report
from mlnb.core.wording import listing
from mlnb.io.draft import Draft, Options
from mlnb.io.files import File, is_documentation, is_workbook
from mlnb.io.formats import graph_xml, mpx, pajek, side_files
from mlnb.io.formats.json_records import json_tables
from mlnb.io.formats.workbook import workbook_tables
from mlnb.io.tables import adjacency, edge_tables, names, node_tables
from mlnb.io.tables.column_roles import DE_DOMENICO, MUXVIZ, edge_roles
from mlnb.io.tables.decoding import text_of
from mlnb.io.tables.delimited import delimited_table
from mlnb.io.tables.table import Table

FORMATS = ("table", "xlsx", "json", "mpx", "pajek", "graphml", "gexf", "muxviz")
SUFFIXES = {".mpx": "mpx", ".graphml": "graphml", ".gexf": "gexf", ".json": "json", ".jsonl": "json", ".ndjson": "json"}
TEXT_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".edges", ".edgelist", ".el", ".dat", ".mtx")
OTHER_SUFFIXES = (*TEXT_TABLE_SUFFIXES, ".xlsx", ".xlsm", ".net", ".paj", ".xml")
GRAPH_SUFFIXES = (".mpx", ".graphml", ".gexf", ".net", ".paj")
SIDE = re.compile(
    r"(?i)(?:(.*?)[ _.-]*)??\[?(nodes?|vertices|layout|layers|gprops|edges|links|multiplex)(?:[ _]?list)?\]?"
)
KINDS = {"node": "nodes", "vertices": "nodes", "layout": "nodes", "links": "edges", "multiplex": "edges"}
NODE_WORDS = ("actors", "people", "attributes", "members")


def file_role(stem: str) -> tuple[str, str]:
    """What a name such as london_nodes is about, and which part it holds."""
    found = SIDE.fullmatch(stem.strip())
    if not found or (found[1] and stem[len(found[1])].isalpha() and not stem[len(found[1])].isupper()):
        return stem.casefold(), "nodes" if stem.casefold() in NODE_WORDS else "edges"
    return (found[1] or "").casefold(), KINDS.get(found[2].lower(), found[2].lower())


class FileSet:
    """Reads files into a draft. Node tables wait for the ties, which tell them which column has the ids."""

    def __init__(self, draft: Draft, format: str | None) -> None:
        self._draft, self._format = draft, format
        self._formats: list[str] = []
        self._tables: list[Table] = []
        self._node_tables: list[Table] = []

    def read(self, files: list[File], nodes: list[File] | None) -> None:
        """With `nodes` given, even empty, no other table of nodes is looked for."""
        files = self._relevant(files)
        beside = files[0].beside() if len(files) == 1 else []
        configs = [file for file in files if self._is_config(file, len(files) == 1)]
        if len(configs) > 1:
            raise InputError(f"There are several muxViz configs: {listing(file.name for file in configs)}. Read one.")
        if configs:
            self._read_config(configs[0], [*files, *beside], nodes is None)
        else:
            for file in [*files, *self._companions(files[0], beside)]:
                report(f"Reading {file.name}", 0.2)
                self._read_file(file, is_alone=len(files) == 1 and file is files[0])
        if nodes is not None:
            self._node_tables = [table for file in nodes for table in self._side_tables(file)]
        self._read_tables()
        self._draft.report.format = " and ".join(dict.fromkeys(self._formats))

    def first_table(self, files: list[File]) -> Table | None:
        files = self._relevant(files)
        if not any(self._is_config(file, len(files) == 1) for file in files):
            file = min(files, key=lambda file: file_role(file.stem)[1] != "edges")
            kind, text = _kind_and_text(file, self._format, self._draft)
            tables = self._tables_of(file, kind, text, self._draft) if kind in ("table", "xlsx", "json") else []
            return min((x for x in tables if x.columns), key=lambda x: file_role(x.stem)[1] != "edges", default=None)
        return None

    def _relevant(self, files: list[File]) -> list[File]:
        known = (*SUFFIXES, *OTHER_SUFFIXES)
        kept = files if len(files) == 1 else [x for x in files if x.suffix in known and not is_documentation(x)]
        if not kept:
            found = f"only {listing(file.name for file in files)}" if files else "no files"
            raise InputError(f"There is no edge list or network file here, {found}.")
        if skipped := [file.name for file in files if file not in kept and not is_documentation(file)]:
            self._draft.say(f"Not read, for their kind: {listing(skipped)}.")
        return kept

    def _companions(self, file: File, beside: list[File]) -> list[File]:
        topic, part = file_role(file.stem)
        if part != "edges" or not self._tables_wanted(file):
            return []
        sides = [(other, *file_role(other.stem)) for other in beside if other.suffix in (*OTHER_SUFFIXES, ".json")]
        sides.sort(key=lambda side: (side[1] != topic, side[0].suffix == file.suffix))
        chosen = {kind: x for x, about, kind in sides if about in (topic, file.stem.casefold()) and kind != "edges"}
        return list(chosen.values())

    def _tables_wanted(self, file: File) -> bool:
        return self._format in (None, "table", "json", "xlsx") and file.suffix not in GRAPH_SUFFIXES

    def _is_config(self, file: File, is_alone: bool) -> bool:
        if self._format == "muxviz" and is_alone:
            return True
        may_be = "config" in file.stem.casefold() or (file.suffix == ".txt" and len(file.data) < 100_000)
        if not may_be or self._format not in (None, "muxviz"):
            return False
        return bool(side_files.config_rows(text_of(file, Draft(self._draft.options))))

    def _read_file(self, file: File, is_alone: bool) -> None:
        part = "edges" if is_alone else file_role(file.stem)[1]
        if part == "gprops":
            self._formats.append("Netzschleuder CSV")
            return side_files.read_properties(text_of(file, self._draft), self._draft)
        if part != "edges" and self._tables_wanted(file):
            return self._sort(self._side_tables(file), part)
        kind, text = _kind_and_text(file, self._format, self._draft)
        if kind == "mpx":
            self._formats.append("multinet .mpx")
            mpx.read_mpx(file, text, self._draft)
        elif kind == "pajek":
            self._formats.append("Pajek or Infomap")
            pajek.read_pajek(file, text, self._draft)
        elif kind in ("graphml", "gexf"):
            self._formats.append(graph_xml.read_graph_xml(file, text, self._draft))
        else:
            self._formats.append({"table": "text table", "xlsx": "Excel workbook", "json": "JSON records"}[kind])
            tables = self._tables_of(file, kind, text, self._draft)
            for table in tables:
                self._sort([table], file_role(table.stem)[1] if len(tables) > 1 else "edges")

    def _sort(self, tables: list[Table], part: str) -> None:
        for table in tables:
            has_ends = table.has_header and names.named_ends(table.columns)
            if part == "edges" or has_ends:
                self._tables.append(table)
            elif table.columns and part == "layers":
                node_tables.add_layer_table(table, self._draft)
            elif table.columns:
                self._node_tables.append(table)

    def _side_tables(self, file: File) -> list[Table]:
        # What the user said about the columns is about the edges.
        options = self._draft.options
        draft = replace(self._draft, options=Options(id=options.id, encoding=options.encoding, decimal=options.decimal))
        kind, text = _kind_and_text(file, None, draft)
        spaced = side_files.spaced_table(file, text)
        return [spaced] if spaced else self._tables_of(file, kind, text, draft)

    def _tables_of(self, file: File, kind: str, text: str, draft: Draft) -> list[Table]:
        if kind == "xlsx":
            return workbook_tables(file, draft)
        return json_tables(file, text, draft) if kind == "json" else [delimited_table(file, text, draft)]

    def _read_config(self, config: File, others: list[File], wants_nodes: bool) -> None:
        rows = side_files.config_rows(text_of(config, self._draft))
        if not rows:
            raise InputError(f"{config.name} is no muxViz config, whose lines are edges file;label;layout file.")
        self._formats.append("muxViz config")
        layouts = []
        for line, (edges, label, layout) in rows:
            file = side_files.named_file(edges, config, line, others)
            is_extended = len(rows) == 1 and bool(side_files.FILE_NAME.fullmatch(label))
            if is_extended:
                self._sort(self._side_tables(side_files.named_file(label, config, line, others)), "layers")
            table = delimited_table(file, text_of(file, self._draft), self._draft)
            bare = {4: MUXVIZ[:4], 5: MUXVIZ} if is_extended else {3: ["source", "target", "weight"]}
            self._add_ties(replace(table, doubt=""), bare, None if is_extended else label)
            layouts += [side_files.named_file(layout, config, line, others)] if layout and wants_nodes else []
        self._node_tables = [table for file in dict.fromkeys(layouts) for table in self._side_tables(file)]

    def _read_tables(self) -> None:
        draft, others = self._draft, []
        for table in self._tables:
            if not self._add_ties(table, self._of_four_columns(table), None, len(self._tables) > 1):
                others.append(table)
        for table in others:
            has_no_edge_table = len(others) == len(self._tables)
            if draft.options.links is not None or not draft.ties or (has_no_edge_table and table.has_header):
                if not table.has_header or not len(table.cells):
                    raise InputError(f"{table.name} holds no table of ties or records{_hint(table)}.")
                node_tables.add_records(table, draft)
            elif node_tables.describes_nodes(table, draft):
                self._node_tables.append(table)
            elif table.columns:
                draft.doubt(f"{table.name} is left out, as it holds neither ties nor their nodes.")
        for table in self._node_tables:
            node_tables.add_node_table(table, draft)

    def _of_four_columns(self, table: Table) -> dict[int, list[str]]:
        """Their roles, where the list of layers or De Domenico's way of naming files settles them."""
        if table.has_header or len(table.columns) != 4:
            return {}
        fits = [set(cells) <= set(self._draft.layer_names) for cells in table.sample.values()]
        if fits[1] and fits[3] and not fits[0]:
            return {4: MUXVIZ[:4]}
        if (fits[0] and not fits[1]) or table.stem.lower().endswith("_multiplex"):
            self._formats = [name.replace("text table", "De Domenico's edge list") for name in self._formats]
            return {4: DE_DOMENICO}
        return {}

    def _add_ties(self, table: Table, bare: Any, layer: str | None, is_one_of_many: bool = False) -> bool:
        draft = self._draft
        if not table.columns:
            return False
        if adjacency.is_matrix(table := adjacency.labelled_if_matrix(table, draft)):
            adjacency.add_matrix(table, draft, layer)
            return True
        wanted = [names.key(x) for x in (draft.options.source, draft.options.target) if isinstance(x, str)]
        if is_one_of_many and wanted and not table.find(*wanted) and any(x.find(wanted[0]) for x in self._tables):
            return False  # the ends that the user named are in another table
        roles = edge_roles(table, draft, bare)
        if roles is None or (is_one_of_many and node_tables.only_describes(table, roles, self._tables)):
            return False
        edge_tables.add_edges(table, roles, draft, layer)
        return True


def _kind_and_text(file: File, format: str | None, draft: Draft) -> tuple[str, str]:
    if is_workbook(file):
        return "xlsx", ""
    text = text_of(file, draft)
    if format not in (None, "xlsx", "muxviz"):
        return str(format), text
    if other := re.match(r"(?i)\s*(?:(?:Creator .*\s+)?graph\s*\[|nodedef>|dl[\s,]+n\s*=)", text[:1000]):
        raise InputError(f"{file.name} is GML, GDF or DL ({other[0].strip()!r:.30}). Export it as GraphML or CSV.")
    tests = {"graphml": graph_xml.is_xml, "mpx": mpx.is_mpx, "pajek": pajek.is_pajek, "json": _is_json}
    return next((kind for kind, test in tests.items() if test(text)), SUFFIXES.get(file.suffix, "table")), text


def _is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\[\s*[\[{\]]|\{\s*")', text[:1000]))


def _hint(table: Table) -> str:
    if not len(table.cells):
        return ": it is empty"
    return f": its rows have one cell, such as {table.sample[table.columns[0]][0]!r:.40}. Pass delimiter= or header="
