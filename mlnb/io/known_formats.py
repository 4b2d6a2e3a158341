"""The formats that `read` knows, and how a file's format is recognised. A new format is one more row of `FORMATS`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mlnb.core.errors import InputError
from mlnb.io.bibliography import bibtex, exported_tables, openalex, pubmed_xml, tagged
from mlnb.io.bibliography.paper import Paper
from mlnb.io.draft import Draft
from mlnb.io.files import File, is_open_document, is_workbook
from mlnb.io.formats import gml, graph_xml, json_records, matlab, mpx, ods, pajek, parquet, sif, ucinet, workbook, xls
from mlnb.io.reader_options import describes_columns
from mlnb.io.tables.decoding import text_of
from mlnb.io.tables.delimited import delimited_table
from mlnb.io.tables.table import Table


@dataclass(frozen=True)
class Format:
    """A format holds tables, whose columns still need roles, or a whole network, or the records of a bibliography."""

    title: str
    suffixes: tuple[str, ...]
    fits_bytes: Callable[[File], bool] | None = None  # for binary formats, whose readers get no text
    fits_text: Callable[[str], bool] | None = None
    tables: Callable[[File, str, Draft], list[Table]] | None = None
    network: Callable[[File, str, Draft], str | None] | None = None  # may return a more exact title
    papers: Callable[[File, str, Draft], list[Paper]] | None = None
    trusts_suffix: bool = False  # whether the ending decides when the content fits no format
    is_fallback: bool = False  # in a folder or a zip, read only if no file of another format holds ties


def _text_table(file: File, text: str, draft: Draft) -> list[Table]:
    return [delimited_table(file, text, draft)]


_fallback = partial(Format, is_fallback=True)
TEXT_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".edges", ".edgelist", ".el", ".dat", ".mtx")
# By the value of format=. The first that fits a file is taken.
FORMATS = {
    "table": Format("text table", TEXT_TABLE_SUFFIXES, tables=_text_table),
    "xlsx": Format("Excel workbook", (".xlsx", ".xlsm"), fits_bytes=is_workbook, tables=workbook.workbook_tables),
    "xls": _fallback("Excel workbook", (".xls",), fits_bytes=xls.is_xls, tables=xls.xls_tables),
    "ods": _fallback("OpenDocument spreadsheet", (".ods",), fits_bytes=is_open_document, tables=ods.ods_tables),
    "parquet": _fallback("Parquet", (".parquet", ".pq"), fits_bytes=parquet.is_parquet, tables=parquet.parquet_tables),
    "mat": _fallback("MATLAB", (".mat",), fits_bytes=matlab.is_mat, network=matlab.read_mat),
    "pubmed-xml": Format("PubMed XML", (), fits_text=pubmed_xml.is_pubmed_xml, papers=pubmed_xml.read_pubmed_xml),
    "graphml": Format(
        "GraphML", (".graphml",), fits_text=graph_xml.is_xml, network=graph_xml.read_graph_xml, trusts_suffix=True
    ),
    "gexf": Format("GEXF", (".gexf",), network=graph_xml.read_graph_xml, trusts_suffix=True),
    "mpx": Format("multinet .mpx", (".mpx",), fits_text=mpx.is_mpx, network=mpx.read_mpx, trusts_suffix=True),
    "pajek": Format("Pajek or Infomap", (".net", ".paj"), fits_text=pajek.is_pajek, network=pajek.read_pajek),
    "gml": _fallback("GML", (".gml",), fits_text=gml.is_gml, network=gml.read_gml),
    "dl": _fallback("UCINET DL", (".dl",), fits_text=ucinet.is_dl, network=ucinet.read_dl),
    "sif": _fallback("SIF", (".sif",), tables=sif.sif_tables, trusts_suffix=True),
    "openalex": Format("OpenAlex JSON", (), fits_text=openalex.is_openalex, papers=openalex.read_openalex),
    "json": Format(
        "JSON records",
        (".json", ".jsonl", ".ndjson"),
        fits_text=json_records.is_json,
        tables=json_records.json_tables,
        trusts_suffix=True,
    ),
    "pubmed": _fallback("PubMed", (".nbib", ".medline"), fits_text=tagged.is_pubmed, papers=tagged.read_pubmed),
    "wos": _fallback("Web of Science", (".ciw", ".isi"), fits_text=tagged.is_wos, papers=tagged.read_wos),
    "wos-table": Format("text table", (), fits_text=exported_tables.is_wos_table, tables=exported_tables.wos_tables),
    "ris": _fallback("RIS", (".ris",), fits_text=tagged.is_ris, papers=tagged.read_ris, trusts_suffix=True),
    "bibtex": _fallback(
        "BibTeX", (".bib", ".bibtex"), fits_text=bibtex.is_bibtex, papers=bibtex.read_bibtex, trusts_suffix=True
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
    if re.match(r"(?i)\s*nodedef>", text[:1000]):
        raise InputError(f"{file.name} is GDF, which mlnb does not read. Export it as GraphML or CSV.")
    by_content = (format for format in FORMATS.values() if format.fits_text and format.fits_text(text))
    if describes_columns(draft.options):  # then OpenAlex's works are records like any others
        by_content = (format for format in by_content if format is not FORMATS["openalex"])
    by_suffix = (format for format in FORMATS.values() if format.trusts_suffix and file.suffix in format.suffixes)
    return next(by_content, None) or next(by_suffix, FORMATS["table"]), text
