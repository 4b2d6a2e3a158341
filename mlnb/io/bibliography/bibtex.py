"""BibTeX and BibLaTeX. bibtexparser splits the entries, and pylatexenc turns LaTeX into plain text."""

import logging
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from mlnb.core.errors import InputError
from mlnb.core.wording import counted
from mlnb.io.bibliography.authors import SUFFIX, as_authors, split_names
from mlnb.io.bibliography.paper import Paper, split_keywords
from mlnb.io.bibliography.references import split_references
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.attributed import line_of, with_plain_spaces

ENTRY_START = re.compile(r"(?mi)^[ \t]*@(?:string\s*[{(]|[a-z]+[ \t]*[{(][^=\n]*,\s*[\w-]+\s*=)")
# A piece of a value that is joined with #: a text in quotes or flat braces, or the name of a string.
PIECE = re.compile(r'\s*(?:"([^"]*)"|\{([^{}]*)\}|([^\s#"{}]+))\s*(?:#|$)')
# Words with a command in them. The letter that an accent such as \c is for may follow a space.
COMMAND_WORDS = re.compile(r"(?<!\S)[^\s\\]*+\\\S*+(?:\s++[^\s\\]*+\\\S*+|(?<=\\[a-zA-Z])\s++\S++)*")
# A line that starts with % is a comment, unless it ends a field, as an abstract's last line may.
COMMENT = re.compile(r"(?m)^[ \t]*%(?:[% \t]*+[\w-]+[ \t]*=.*|.*@.*|(?!.*\}[ ,]*+$).*)")
MAX_VALUE_LENGTH = 10_000


def is_bibtex(text: str) -> bool:
    """An entry must come before any row of a table, as a table's cell may hold one."""
    found = ENTRY_START.search(text[:100_000])
    before = [line for line in text[: found.start()].split("\n") if not line.startswith("%")] if found else []
    return found is not None and not any('"' in line or "\t" in line for line in before)


def read_bibtex(file: File, text: str, draft: Draft) -> list[Paper]:
    from bibtexparser import model
    from bibtexparser.splitter import Splitter

    for library in ("bibtexparser", "pylatexenc"):  # they would print what is reported below
        if not logging.getLogger(library).handlers:
            logging.getLogger(library).addHandler(logging.NullHandler())
    strings, entries, broken = dict[str, str](), list[Any](), list[Any]()
    for found in Splitter(COMMENT.sub("", with_plain_spaces(text))).split().blocks:
        block = _despite_repeats(found)
        if isinstance(block, model.String):
            strings[block.key.lower()] = _value(block.value, strings)[:MAX_VALUE_LENGTH]
        elif isinstance(block, model.Entry):
            entries.append(block)
        elif isinstance(block, model.ParsingFailedBlock):
            broken.append(block)
    if broken:
        fault = (
            f"{line_of(file, broken[0].start_line + 1)}: this entry is not valid BibTeX. Check its braces and commas."
        )
        if not entries or draft.options.incomplete == "error":
            raise InputError(fault)
        draft.doubt(f"{fault} {counted(len(broken), 'such entry', 'such entries')} left out.")
    fields = [{x.key.lower().replace("_", "-"): _value(x.value, strings) for x in entry.fields} for entry in entries]
    parents = {entry.key.lower(): own for entry, own in zip(entries, fields, strict=True)}
    return [
        _paper(line_of(file, entry.start_line + 1), entry.key, _inherited(own, parents))
        for entry, own in zip(entries, fields, strict=True)
        if entry.entry_type != "proceedings" or "author" in own or len(entries) == 1
    ]


def _despite_repeats(block: Any) -> Any:
    """Databases give two entries one key, or one entry a field twice."""
    while inner := getattr(block, "ignore_error_block", None):
        block = inner
    return block


def _value(raw: str, strings: dict[str, str]) -> str:
    pieces, end = [], 0
    while end < len(raw) and (found := PIECE.match(raw, end)):
        pieces.append(strings.get(found[3].lower(), found[3]) if found[3] else found[1] or found[2] or "")
        end = found.end()
    if end == len(raw) and len(pieces) < 20:
        return "".join(pieces)
    return raw[1:-1] if raw[:1] + raw[-1:] in ("{}", '""') else raw


def _inherited(own: dict[str, str], parents: dict[str, dict[str, str]]) -> dict[str, str]:
    parent = parents.get(own["crossref"].lower(), {}) if "crossref" in own else {}
    return {"booktitle": parent.get("booktitle") or parent.get("title", ""), "year": parent.get("year", "")} | own


def _paper(place: str, key: str, fields: dict[str, str]) -> Paper:
    from bibtexparser.middlewares.names import split_multiple_persons_names

    def first(*wanted: str) -> str:
        return _plain(next(filter(None, map(fields.get, wanted)), ""))

    people = split_multiple_persons_names(fields.get("author") or fields.get("editor", ""))
    count = re.search(r"(?i)cited by:? *(\d+)", fields.get("note", ""))
    keywords = [first(name) for name in ("author-keywords", "keywords", "keyword", "keywords-plus")]
    by_line = [_plain(line).removesuffix(".") for line in fields.get("cited-references", "").split("\n")]
    return Paper(
        place,
        id=key,
        title=first("title"),
        abstract=first("abstract"),
        year=first("year", "date"),
        venue=first("journal", "journaltitle", "booktitle"),
        doi=re.sub(r"[\\{}]", "", fields.get("doi", "")),
        volume=first("volume"),
        page=first("pages"),
        cited_by=count[1] if count else first("times-cited"),
        authors=as_authors(name for person in people for name in _names(person)),
        keywords=[word for cell in keywords for word in split_keywords([cell])],
        references=by_line + split_references(first("references")),
    )


def _names(person: str) -> list[str]:
    """BibTeX wants "and" between authors, but people also type commas or semicolons."""
    parts = [part.strip() for part in person.split(",")]
    is_list = ";" in person or (len(parts) > 2 and not any(map(SUFFIX.fullmatch, parts)))
    return split_names(_plain(person)) if is_list and not person.startswith("{") else [_plain(person)]


def _plain(latex: str) -> str:
    """pylatexenc is slow, so it sees only the words that have a command in them."""
    text = COMMAND_WORDS.sub(_decoded, latex) if "\\" in latex else latex
    return re.sub(r"[{}]", "", text).replace("~", " ").replace("---", "\N{EM DASH}").replace("--", "–")


def _decoded(found: re.Match[str]) -> str:
    return _decoded_words(found[0]) if len(found[0]) < 500 else found[0]


@lru_cache(maxsize=10_000)
def _decoded_words(latex: str) -> str:
    # Exports leave % and & bare, which LaTeX would take for a comment and a column.
    safe = re.sub(r"(?<!\\)([%&])", r"\\\1", latex)
    safe = "{" * (safe.count("}") - safe.count("{")) + safe + "}" * (safe.count("{") - safe.count("}"))
    try:
        text = _converter().latex_to_text(safe)
    except Exception:  # it raises whatever a malformed command leads to
        return latex
    # An accent on \i is meant for a plain i.
    return unicodedata.normalize("NFC", re.sub("\N{LATIN SMALL LETTER DOTLESS I}(?=[\u0300-\u036f])", "i", text))


@cache
def _converter() -> Any:
    from pylatexenc.latex2text import LatexNodes2Text

    return LatexNodes2Text(math_mode="text")
