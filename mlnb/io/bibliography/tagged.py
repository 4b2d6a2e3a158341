"""Exports in which a tag starts each field: RIS, Web of Science's plain text and PubMed's own format."""

import re
from collections import defaultdict
from collections.abc import Iterator

from mlnb.core.errors import InputError
from mlnb.io.bibliography import exported_tables
from mlnb.io.bibliography.authors import as_authors
from mlnb.io.bibliography.paper import Paper, split_keywords
from mlnb.io.bibliography.references import split_references
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import line_of, with_plain_spaces

RIS_LINE = re.compile(r" *([A-Z][A-Z0-9])(?:\s{1,3}[-–](?:\s+|$)|  -)(.*)")
WOS_LINE = re.compile(r"([A-Z][A-Z0-9])(?:[ \t]+|$)(.*)")
PUBMED_LINE = re.compile(r"([A-Z]{2,4}) {0,2}[-–](?: |$)(.*)")
HEAD = 5000


class Record:
    """Each tag's fields, and each field's lines."""

    def __init__(self, place: str) -> None:
        self.place = place
        self.fields = defaultdict[str, list[list[str]]](list)

    def all(self, *tags: str) -> list[str]:
        """The fields of the first of these tags that the record has."""
        found = ([text for lines in self.fields[tag] if (text := " ".join(lines).strip())] for tag in tags)
        return next(filter(None, found), [])

    def first(self, *tags: str) -> str:
        return next(iter(self.all(*tags)), "")

    def lines(self, *tags: str) -> list[str]:
        """For tags that have one item a line."""
        return next(filter(None, ([x for lines in self.fields[tag] for x in lines if x] for tag in tags)), [])


def is_ris(text: str) -> bool:
    return bool(re.search(r"(?m)^ *TY[ \t\xa0]{1,3}-[ \t\xa0]*\w.*\s+[A-Z][A-Z0-9][ \t\xa0]{1,3}-", text[:HEAD]))


def is_wos(text: str) -> bool:
    return bool(re.match(r"\s*(FN .*\s+VR \d|(null)?PT \w{1,2} *\n+(AU|AF|TI|AN|CA|GP|BE|BA|UT) )", text[:HEAD]))


def is_pubmed(text: str) -> bool:
    return bool(re.match(r"\s*PMID- *\d+", text[:HEAD]))


def read_ris(file: File, text: str, draft: Draft) -> list[Paper]:
    return [_ris_paper(record) for record in _records(file, text, RIS_LINE, "TY", draft)]


def read_wos(file: File, text: str, draft: Draft) -> list[Paper]:
    if exported_tables.is_wos_table(text):
        table = exported_tables.wos_tables(file, text, draft)[0]
        return exported_tables.papers_of(table, draft)
    return [_wos_paper(record) for record in _records(file, text.replace("nullPT ", "PT "), WOS_LINE, "PT", draft)]


def read_pubmed(file: File, text: str, draft: Draft) -> list[Paper]:
    return [_pubmed_paper(record) for record in _records(file, text, PUBMED_LINE, "PMID", draft)]


def mesh_term(heading: str) -> str:
    """Without the star of a major topic, and without qualifiers such as /genetics."""
    return heading.split("/")[0].strip("* ")


def _records(file: File, text: str, tagged: re.Pattern[str], opening: str, draft: Draft) -> Iterator[Record]:
    """A line without a tag continues the field above it. PubMed's records have no closing tag."""
    record, lines, count = None, list[str](), 0
    for number, line in enumerate(with_plain_spaces(text).split("\n"), start=1):
        found = tagged.match(line)
        tag = found[1] if found else None
        if record and tag in (opening, "ER"):
            yield record
            record = None
        # A record that lacks its opening tag still starts at its author or title.
        if tag == opening or (record is None and count and tag in ("AU", "A1", "TI", "T1")):
            record, count = Record(line_of(file, number)), count + 1
        if record and found:
            record.fields[found[1]].append(lines := [found[2].strip()])
        elif record and line.strip():
            lines.append(line.strip())
    if not count:
        raise InputError(f"{file.name} has no record, which would start with the tag {opening}.")
    if record:
        if tagged is not PUBMED_LINE:
            draft.doubt(f"{record.place}: the last record has no closing ER. The file may be cut off.")
        yield record


def _ris_paper(record: Record) -> Paper:
    notes = record.all("N1")
    # Scopus and Web of Science put their references and counts among the notes.
    listed = [note.partition("References:")[2] for note in notes if re.search(r"(^|; )References:", note)]
    count = re.search(r"(?i)(?:cited by(?: \(since \d+\))?|times cited[\w ]*) ?:\s*(\d+)", " ".join(notes))
    scopus_id = re.search(r"2-s2\.0-\d+", record.first("UR"))
    names = record.lines("AU", "A1") or record.lines("ED", "A2")
    return Paper(
        record.place,
        id=scopus_id[0] if scopus_id else record.first("AN", "ID"),
        title=record.first("TI", "T1", "CT", "BT"),
        abstract=" ".join(record.all("AB", "N2")),
        year=record.first("PY", "Y1", "DA"),
        venue=record.first("JF", "T2", "JO", "JA", "J2", "J1", *["BT"] * bool(record.all("TI", "T1"))),
        doi=record.first("DO", "DI") or " ".join(x for x in record.all("M3") + record.all("UR") if "doi" in x.lower()),
        volume=record.first("VL"),
        page=record.first("SP"),
        cited_by=count[1] if count else "",
        authors=as_authors(name for line in names for name in line.split(";")),
        keywords=[word.lstrip("*") for word in split_keywords(record.lines("KW"))],
        references=record.lines("CR") or [x for note in listed for x in split_references(note)],
    )


def _wos_paper(record: Record) -> Paper:
    return Paper(
        record.place,
        id=record.first("UT"),
        title=record.first("TI"),
        abstract=record.first("AB"),
        year=record.first("PY", "EA"),
        venue=record.first("SO"),
        doi=record.first("DI"),
        volume=record.first("VL"),
        page=record.first("BP"),
        cited_by=record.first("TC"),
        authors=as_authors(record.lines("AF", "AU", "CA", "GP")),
        keywords=[word for tag in ("DE", "ID") for word in record.first(tag).split(";")],
        references=record.lines("CR"),
    )


def _pubmed_paper(record: Record) -> Paper:
    return Paper(
        record.place,
        id=record.first("PMID"),
        title=record.first("TI", "BTI"),
        abstract=" ".join(record.all("AB", "OAB")),
        year=record.first("DP"),
        venue=record.first("JT", "TA"),
        doi=next((x for x in record.all("LID") + record.all("AID") if "[doi]" in x), ""),
        volume=record.first("VI"),
        page=record.first("PG"),
        authors=as_authors(record.all("FAU", "AU") + record.all("CN")),
        keywords=[*(word.lstrip("*") for word in record.all("OT")), *map(mesh_term, record.all("MH"))],
    )
