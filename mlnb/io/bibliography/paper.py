"""One record of a bibliography, whatever its format was."""

import html
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

DOI = re.compile(r"10\.\d{4,9}/[^\s,\]]+")
# What databases write where they have nothing.
PLACEHOLDER = re.compile(r"(?i)\[(no [\w ]+ (available|found|listed)|anonymous)\]|nan|none|null|n/a")
MARKUP = re.compile(r"(?i)</?(?:i|b|em|sub|sup|inf|scp|p|italic|bold|(?:jats|mml):\w+)(?: [^<>]{0,200})?>")
WORD = re.compile(r"[\w+#]+")
ACCENTS = re.compile("[\u0300-\u036f]")


@dataclass(frozen=True)
class Author:
    name: str
    id: str = ""  # in the database, which tells namesakes apart


@dataclass(eq=False)
class Paper:
    place: str  # its file and line
    id: str = ""
    title: str = ""
    abstract: str = ""
    year: str = ""
    venue: str = ""
    doi: str = ""
    volume: str = ""
    page: str = ""
    cited_by: str = ""
    authors: list[Author] = field(default_factory=list)
    keywords: list[str] = field(default_factory=list)
    references: list[str] = field(default_factory=list)
    others: dict[str, str] = field(default_factory=dict)  # further columns of a table

    def __post_init__(self) -> None:
        self.id = tidy(self.id).removeprefix("https://openalex.org/")
        self.title, self.abstract, self.venue = map(tidy, (self.title, self.abstract, self.venue))
        self.year = _first(r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)", self.year)
        self.volume, self.page = _first(r"\w+", self.volume), _first(r"\w+", self.page)
        self.doi, self.cited_by = doi_in(self.doi), _first(r"\d{1,9}", self.cited_by)
        self.keywords, self.references = _tidy_all(self.keywords), _tidy_all(self.references)


def tidy(text: str) -> str:
    """On one line, without the HTML that publishers leave in, and empty if it only says that there is nothing."""
    text = html.unescape(text) if "&" in text and ";" in text else text
    text = " ".join((MARKUP.sub("", text) if "<" in text else text).split())
    return "" if PLACEHOLDER.fullmatch(text) else text


def folded(text: str) -> str:
    """Without case, accents and punctuation, in which databases differ. C++ and C# stay apart from C."""
    text = text if text.isascii() else ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return " ".join(WORD.findall(text.casefold()))


def doi_in(text: str) -> str:
    found = DOI.search(text)
    return found[0].rstrip(".;").lower() if found else ""


def split_keywords(cells: Iterable[str]) -> list[str]:
    """Commas separate keywords only where nothing else does, as in BibTeX."""
    cells = list(cells)
    mark = next((mark for mark in ";|" if any(mark in cell for cell in cells)), ",")
    return cells if mark == "," and len(cells) > 1 else [word for cell in cells for word in cell.split(mark)]


def _first(pattern: str, text: str) -> str:
    found = re.search(pattern, text)
    return found[0] if found else ""


def _tidy_all(texts: list[str]) -> list[str]:
    return [text for text in map(tidy, texts) if text]
