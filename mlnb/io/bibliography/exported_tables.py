"""Bibliographies that are tables, such as Scopus's CSV. They are known by their columns."""

import re
from dataclasses import replace
from functools import partial

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.wording import listing
from mlnb.io.bibliography.authors import as_authors, split_names
from mlnb.io.bibliography.paper import Author, Paper, tidy
from mlnb.io.bibliography.references import split_references
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import line_of
from mlnb.io.tables import names
from mlnb.io.tables.table import Table, distinct_titles
from mlnb.io.tables.values import texts

# Columns that only an export has, as `names.key` spells them. A person's own table of papers stays a record table.
SIGNATURES = {
    "Web of Science table": "ut utuniquewosid keywordsplus af so",
    "OpenAlex CSV": "authorshipsauthordisplayname authorshipsrawauthorname authorids workid",
    "Lens CSV": "lensid",
    "Dimensions table": "dimensionsurl publicationid",
    "IEEE Xplore CSV": "ieeeterms",
    "Zotero CSV": "manualtags",
    "PubMed CSV": "journalbook nihmsid",
    "Scopus CSV": "eid authorsid authorfullnames sourcetitle authorkeywords indexkeywords",
}
# The columns that may hold each field, the best first.
FIELDS = {
    "id": "eid ut utuniquewosid lensid publicationid workid id key pmid",
    "title": "title ti articletitle documenttitle displayname titles",
    "abstract": "abstract ab abstractnote",
    "year": "year py publicationyear pubyear",
    "venue": "sourcetitle so publicationtitle journalbook primarylocationsourcedisplayname "
    "primarylocationdisplayname hostvenuedisplayname sourcetitleanthologytitle journal",
    "doi": "doi di",
    "volume": "volume vl",
    "page": "pagestart bp startpage",
    "cited_by": "citedby tc timescitedwoscore timescited citedbycount citingworkscount articlecitationcount",
}
AUTHORS = "authorfullnames af authors au author authorshipsauthordisplayname authorshipsrawauthorname authornames"
AUTHOR_IDS = "authorsid authorshipsauthorid authorids"
KEYWORDS = (
    "authorkeywords de indexkeywords indexedkeywords keywordsplus keywords keywordsdisplayname ieeeterms meshterms "
    "manualtags automatictags"
)
REFERENCES = "references cr citedreferences referencedworks"
# These write "Roy, Ana" for one author, and put semicolons between several.
NEVER_COMMAS = ("Web of Science table", "Zotero CSV", "Dimensions table", "OpenAlex CSV")
MAX_ATTRIBUTE_LENGTH = 60


def export_name(table: Table) -> str | None:
    """Whose export it is, if anyone's."""
    return _export_with(_with_header(table).columns)


def is_export_header(line: str) -> bool:
    return _export_with(re.split("[,;\t]", line)) is not None


def papers_of(table: Table, draft: Draft) -> list[Paper]:
    export, table = export_name(table), _with_header(table)
    columns = {field: column for field, keys in FIELDS.items() if (column := table.find(*keys.split()))}
    authors, author_ids, keywords, references = (_all(table, x) for x in (AUTHORS, AUTHOR_IDS, KEYWORDS, REFERENCES))
    if table.find("ti") and (plus := table.find("id")):  # among Web of Science's tags, ID is Keywords Plus
        keywords.append(plus)
        columns = {field: column for field, column in columns.items() if column != plus}
    cells = {column: texts(own) for column, own in table.cells.items()}
    used = {*columns.values(), *authors, *author_ids, *keywords, *references}
    others = [column for column, own in cells.items() if column not in used and any(own)]
    if long := [column for column in others if max(map(len, cells[column])) > MAX_ATTRIBUTE_LENGTH]:
        draft.say(f"{table.name}: not used are {listing(long)}.")
    others = [column for column in others if column not in long]
    papers = []
    for at, row in enumerate(table.cells.index):
        lists, ids = ([cells[x][at] for x in own if cells[x][at]] for own in (authors, author_ids))
        papers.append(
            Paper(
                f"{table.name}, row {row:,}",
                **{field: cells[column][at] for field, column in columns.items()},
                authors=_authors(lists, ids, export in NEVER_COMMAS),
                keywords=[word for column in keywords for word in re.split("[;|]", tidy(cells[column][at]))],
                references=[x for column in references for x in split_references(tidy(cells[column][at]))],
                others={column: cells[column][at] for column in others},
            )
        )
    return [paper for paper in papers if paper.title or paper.doi or paper.id]  # and not a row of totals


def is_wos_table(text: str) -> bool:
    tags = text[:2000].lstrip().partition("\n")[0].split("\t")
    return {"AU", "TI"} <= set(tags) and bool({"UT", "AF", "SO"} & set(tags))


def wos_tables(file: File, text: str, _: Draft) -> list[Table]:
    """Web of Science puts no quotes round cells, so one that opens a title must not swallow the next rows."""
    lines = {number: line.split("\t") for number, line in enumerate(text.split("\n"), start=1) if line.strip()}
    header = next(iter(lines.values()))
    rows = {number: cells for number, cells in lines.items() if cells != header}
    width = max(at for at, tag in enumerate(header, start=1) if tag.strip())
    for number, cells in rows.items():
        if any(cell.strip() for cell in cells[width:]):
            raise InputError(f"{line_of(file, number)}: there are more cells than the header's {width}.")
    grid = [[*map(_unquoted, cells[:width]), *[""] * (width - len(cells))] for cells in rows.values()]
    frame = pd.DataFrame(grid, list(rows), distinct_titles(header[:width]), object)
    return [Table(file.name, file.stem, frame, partial(line_of, file), delimiter="\t")]


def _export_with(columns: list[str]) -> str | None:
    keys = set(map(names.key, columns))
    if keys.isdisjoint(FIELDS["title"].split()) or keys.isdisjoint(AUTHORS.split()):
        return None
    return next((name for name, own in SIGNATURES.items() if keys.intersection(own.split())), None)


def _unquoted(cell: str) -> str:
    """Without the quotes that a spreadsheet adds when it saves the file again."""
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in cell[1:-1].replace('""', "")
    return cell[1:-1].replace('""', '"') if is_quoted else cell


def _with_header(table: Table) -> Table:
    """An export's header may have been taken for data, as some of its words also occur in the cells."""
    if not table.has_header:
        for at, row in enumerate(table.cells.head(3).to_numpy().tolist()):
            if _export_with(titles := distinct_titles(row)):
                return replace(table, cells=table.cells.iloc[at + 1 :].set_axis(titles, axis=1), has_header=True)
    return table


def _all(table: Table, keys: str) -> list[str]:
    by_key = {names.key(column): column for column in reversed(table.columns)}
    return [by_key[key] for key in keys.split() if key in by_key]


def _authors(lists: list[str], ids: list[str], never_commas: bool) -> list[Author]:
    """`lists` are a row's cells of authors, the fullest first."""
    cell = lists[0] if lists else ""
    keys = re.split("[;|]", ids[0].removesuffix(";")) if ids else []
    is_one = len(keys) == 1 and keys[0].isdecimal()
    by_marks = never_commas or is_one or re.search(r" \(\d{5,}\)$", cell)
    return as_authors(re.split("[;|]", tidy(cell).removesuffix(";")) if by_marks else split_names(cell), keys)
