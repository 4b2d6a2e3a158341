"""The formats that `read` knows, and how a file's format is recognised. A new format is one more row of `FORMATS`."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from mlnb.core.errors import InputError
from mlnb.io.draft import Draft
from mlnb.io.files import File, is_workbook
from mlnb.io.formats import graph_xml, json_records, mpx, pajek, workbook
from mlnb.io.tables.decoding import text_of
from mlnb.io.tables.delimited import delimited_table
from mlnb.io.tables.table import Table


@dataclass(frozen=True)
class Format:
    """A format holds either tables, whose columns still need roles, or a whole network."""

    title: str
    suffixes: tuple[str, ...]
    fits_bytes: Callable[[File], bool] | None = None  # for binary formats, whose readers get no text
    fits_text: Callable[[str], bool] | None = None
    tables: Callable[[File, str, Draft], list[Table]] | None = None
    network: Callable[[File, str, Draft], str | None] | None = None  # may return a more exact title
    trusts_suffix: bool = False  # whether the ending decides when the content fits no format
    is_fallback: bool = False  # in a folder or a zip, read only if no file of another format holds ties


TEXT_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".edges", ".edgelist", ".el", ".dat", ".mtx")
# By the value of format=. The first that fits a file is taken.
FORMATS = {
    "table": Format(
        "text table", TEXT_TABLE_SUFFIXES, tables=lambda file, text, draft: [delimited_table(file, text, draft)]
    ),
    "xlsx": Format("Excel workbook", (".xlsx", ".xlsm"), fits_bytes=is_workbook, tables=workbook.workbook_tables),
    "graphml": Format(
        "GraphML", (".graphml",), fits_text=graph_xml.is_xml, network=graph_xml.read_graph_xml, trusts_suffix=True
    ),
    "gexf": Format("GEXF", (".gexf",), network=graph_xml.read_graph_xml, trusts_suffix=True),
    "mpx": Format("multinet .mpx", (".mpx",), fits_text=mpx.is_mpx, network=mpx.read_mpx, trusts_suffix=True),
    "pajek": Format("Pajek or Infomap", (".net", ".paj"), fits_text=pajek.is_pajek, network=pajek.read_pajek),
    "json": Format(
        "JSON records",
        (".json", ".jsonl", ".ndjson"),
        fits_text=json_records.is_json,
        tables=json_records.json_tables,
        trusts_suffix=True,
    ),
}
SUFFIXES = (*(suffix for format in FORMATS.values() for suffix in format.suffixes), ".xml")
FALLBACK_SUFFIXES = tuple(suffix for format in FORMATS.values() if format.is_fallback for suffix in format.suffixes)
NETWORK_SUFFIXES = tuple(suffix for format in FORMATS.values() if not format.tables for suffix in format.suffixes)


def format_and_text(file: File, wanted: str | None, draft: Draft) -> tuple[Format, str]:
    """The file's format, which is `wanted` unless the file is binary, and its text if it has any."""
    for format in FORMATS.values():
        if format.fits_bytes and format.fits_bytes(file):
            return format, ""
    text = text_of(file, draft)
    if wanted in FORMATS and not FORMATS[wanted].fits_bytes:
        return FORMATS[wanted], text
    if other := re.match(r"(?i)\s*(?:(?:Creator .*\s+)?graph\s*\[|nodedef>|dl[\s,]+n\s*=)", text[:1000]):
        raise InputError(f"{file.name} is GML, GDF or DL ({other[0].strip()!r:.30}). Export it as GraphML or CSV.")
    by_content = (format for format in FORMATS.values() if format.fits_text and format.fits_text(text))
    by_suffix = (format for format in FORMATS.values() if format.trusts_suffix and file.suffix in format.suffixes)
    return next(by_content, None) or next(by_suffix, FORMATS["table"]), text
