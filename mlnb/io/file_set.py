"""What each of a set of files is, and the order in which to read them."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from mlnb.core.errors import InputError
from mlnb.core.progress import report
from mlnb.core.wording import listing
from mlnb.io.draft import Draft, Options
from mlnb.io.files import File
from mlnb.io.formats import side_files
from mlnb.io.known_formats import FORMATS, NETWORK_SUFFIXES, SUFFIXES, format_and_text
from mlnb.io.network_files import NetworkFiles
from mlnb.io.relevant_files import relevant_files
from mlnb.io.tables import names, node_tables
from mlnb.io.tables.bare_columns import DE_DOMENICO, MUXVIZ
from mlnb.io.tables.choosing import Layouts, add_table, has_winner, readings_of
from mlnb.io.tables.decoding import text_of
from mlnb.io.tables.delimited import delimited_table
from mlnb.io.tables.shapes import EDGE_LIST, INCIDENCE, RECORDS, Candidate
from mlnb.io.tables.table import Table

OTHER_SUFFIXES = tuple(suffix for suffix in SUFFIXES if suffix not in NETWORK_SUFFIXES)
ENDINGS = (*SUFFIXES, ".zip", ".gz", ".mlnb")  # of the files that can be explored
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
        self._networks = NetworkFiles(draft)
        self._origins: dict[Table, str] = {}  # the file, or the pair of files, that a table belongs to

    def read(self, files: list[File], nodes: list[File] | None) -> None:
        """With `nodes` given, even empty, no other table of nodes is looked for."""
        files = self._relevant(files)
        beside = files[0].beside() if len(files) == 1 else []
        configs = [file for file in files if self._is_config(file, len(files) == 1)]
        if len(configs) > 1:
            raise InputError(f"There are several muxViz configs: {listing(file.name for file in configs)}. Choose one.")
        if configs:
            self._read_config(configs[0], [*files, *beside], nodes is None)
        else:
            for file in files:
                self._read_file(file, is_alone=len(files) == 1)
            for file in self._companions(files[0], beside):
                self._read_file(file, is_alone=False)
        if nodes != []:
            self._read_self_contained()
        if nodes is not None:
            self._node_tables = [table for file in nodes for table in self._side_tables(file)]
        self._read_tables()
        self._draft.report.format = " and ".join(dict.fromkeys(self._formats))

    def first_table(self, files: list[File]) -> Table | None:
        files = self._relevant(files)
        if not any(self._is_config(file, len(files) == 1) for file in files):
            file = min(files, key=lambda file: file_role(file.stem)[1] != "edges")
            format, text = format_and_text(file, self._format, self._draft)
            tables = format.tables(file, text, self._draft) if format.tables else []
            tables = [table for table in tables if table.columns and not self._claimed(file, table)]
            return min(tables, key=lambda table: file_role(table.stem)[1] != "edges", default=None)
        return None

    def _relevant(self, files: list[File]) -> list[File]:
        return relevant_files(files, self._draft, lambda file: file_role(file.stem)[1] == "edges")

    def _companions(self, file: File, beside: list[File]) -> list[File]:
        """The lists of nodes and layers that lie beside a file of edges, which has been read."""
        topic, part = file_role(file.stem)
        if part != "edges" or not self._tables_wanted(file):
            return []
        sides = [(other, *file_role(other.stem)) for other in beside if other.suffix in OTHER_SUFFIXES]
        sides.sort(key=lambda side: (side[1] != topic, side[0].suffix == file.suffix))
        chosen = {kind: x for x, about, kind in sides if about in (topic, file.stem.casefold()) and kind != "edges"}
        for kind, has_own in [("nodes", self._node_tables), ("layers", self._draft.layer_names)]:
            if has_own and kind in chosen:
                self._draft.say(f"{chosen.pop(kind).name} is not read, as {file.name} lists its own {kind}.")
        return list(chosen.values())

    def _tables_wanted(self, file: File) -> bool:
        may_be_tables = self._format is None or (self._format in FORMATS and FORMATS[self._format].tables is not None)
        return may_be_tables and file.suffix not in NETWORK_SUFFIXES

    def _is_config(self, file: File, is_alone: bool) -> bool:
        if self._format == "muxviz" and is_alone:
            return True
        may_be = "config" in file.stem.casefold() or (file.suffix == ".txt" and len(file.data) < 100_000)
        if not may_be or self._format not in (None, "muxviz"):
            return False
        return bool(side_files.config_rows(text_of(file, Draft(self._draft.options))))

    def _read_file(self, file: File, is_alone: bool) -> None:
        report(f"Reading {file.name}", 0)
        part = "edges" if is_alone else file_role(file.stem)[1]
        if part == "gprops":
            self._formats.append("Netzschleuder CSV")
            return side_files.read_properties(text_of(file, self._draft), self._draft)
        if part != "edges" and self._tables_wanted(file):
            tables = self._side_tables(file)
            self._origins |= dict.fromkeys(tables, _pair_name(file))
            return self._sort(tables, part)
        format, text = format_and_text(file, self._format, self._draft)
        if text:
            file.release()
        if format.tables is None:
            return self._formats.append(self._networks.add(file, format, text))
        tables = format.tables(file, text, self._draft)
        self._origins |= dict.fromkeys(tables, str(file.path or file.name) if len(tables) > 1 else _pair_name(file))
        for table in tables:
            export = self._claimed(file, table)
            self._formats.append(export or format.title)
            if not export:
                self._sort([table], file_role(table.stem)[1] if len(tables) > 1 else "edges")

    def _claimed(self, file: File, table: Table) -> str | None:
        return None if self._format == "table" else self._networks.claim(file, table)

    def _read_self_contained(self) -> None:
        """Where several files bring their own tables of nodes, each may number the nodes in its own way."""
        origins = [self._origins.get(table) for table in self._tables]
        described = {self._origins.get(table) for table in self._node_tables}
        complete = [origin for origin in dict.fromkeys(origins) if origin is not None and origin in described]
        if len(complete) + len(self._networks.parts) < 2:
            return
        whole, tables, lists = self._draft, self._tables, self._node_tables
        for origin in complete:
            self._draft = self._networks.parts.new(PurePosixPath(origin).name)
            self._tables = [table for table in tables if self._origins.get(table) == origin]
            for table in [*(x for x in lists if self._origins.get(x) == origin), *self._add_tables()]:
                _add_numbered_nodes(table, self._draft)
        self._draft = whole
        self._tables = [table for table in tables if self._origins.get(table) not in complete]
        self._node_tables = [table for table in lists if self._origins.get(table) not in complete]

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
        format, text = format_and_text(file, None, draft)
        spaced = side_files.spaced_table(file, text)
        if format.tables is None:
            raise InputError(f"{file.name} should be a table of nodes or layers, but it is {format.title}.")
        return [spaced] if spaced else format.tables(file, text, draft)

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
            if table.columns:
                readings = readings_of(table, self._draft.options, bare)
                add_table(replace(table, doubt=""), readings, self._draft, None if is_extended else label)
            layouts += [side_files.named_file(layout, config, line, others)] if layout and wants_nodes else []
        self._node_tables = [table for file in dict.fromkeys(layouts) for table in self._side_tables(file)]

    def _read_tables(self) -> None:
        for table in [*self._node_tables, *self._add_tables(self._networks)]:
            node_tables.add_node_table(table, self._draft)

    def _add_tables(self, networks: NetworkFiles | None = None) -> list[Table]:
        """Add the tables of ties and records, and join `networks` to them. Returns those that only describe nodes."""
        draft, others, describing = self._draft, dict[Table, list[Candidate]](), []
        for table in self._tables:
            readings = self._readings(table)
            if self._holds_ties(table, readings):
                self._add(table, readings)
            else:
                others[table] = readings
        if networks is not None:
            networks.finish()
        for table, readings in others.items():
            has_no_edge_table = len(others) == len(self._tables)
            if draft.options.links is not None or not draft.ties or (has_no_edge_table and table.has_header):
                self._add(table, readings)
            elif node_tables.describes_nodes(table, draft):
                describing.append(table)
            elif table.columns:
                draft.doubt(f"{table.name} is left out, as it holds neither ties nor their nodes.")
        return describing

    def _add(self, table: Table, readings: list[Candidate]) -> None:
        if table.stated:
            self._formats = [name.replace("text table", table.stated.format) for name in self._formats]
        add_table(table, readings, self._draft)

    def _readings(self, table: Table) -> list[Candidate]:
        options = self._draft.options
        wanted = [names.key(x) for x in (options.source, options.target) if isinstance(x, str)]
        if wanted and not table.find(*wanted) and any(other.find(wanted[0]) for other in self._tables):
            # The ends that the user named are in another table.
            return readings_of(table, Options(id=options.id, links=options.links, shape=RECORDS))
        return readings_of(table, options, self._of_four_columns(table))

    def _holds_ties(self, table: Table, readings: list[Candidate]) -> bool:
        """Beside an edge list, what could be links or an incidence matrix may only describe its nodes."""
        if not readings or readings[0].shape == RECORDS:
            return False
        if table.has_header and not has_winner(table, readings) and any(x.shape == RECORDS for x in readings[:2]):
            return False
        best, others = readings[0], [other for other in self._tables if other is not table]
        if self._draft.options.shape or best.shape not in (EDGE_LIST, INCIDENCE):
            return True
        return not node_tables.only_describes(table, best.roles, others)

    def _of_four_columns(self, table: Table) -> Layouts:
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


def _pair_name(file: File) -> str:
    """What work_edges.csv and work_nodes.csv have in common."""
    return str(PurePosixPath(file.path or file.name).parent / file_role(file.stem)[0])


def _add_numbered_nodes(table: Table, draft: Draft) -> None:
    """Here id= may name the column by which files are matched, while the edges use another."""
    try:
        node_tables.add_node_table(table, draft)
    except InputError:
        if draft.options.id is None:
            raise
        node_tables.add_node_table(table, replace(draft, options=replace(draft.options, id=None)))
