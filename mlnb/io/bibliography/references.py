"""Cited references: which are the same work, and which are papers of the bibliography itself."""

import re
from collections import defaultdict
from functools import lru_cache

from mlnb.io.bibliography.authors import parse_name
from mlnb.io.bibliography.paper import Paper, doi_in, folded

FIELD_END = re.compile(r"[,()]")
# Web of Science writes "Roy A, 2004, J MOSS, V69, P12, DOI 10.1/x".
VOLUME_AND_PAGE = re.compile(r"([^,]+), (\d{4}), .*, V(\w+), [Pp](\w+)")
MAX_NAME_WORDS, MIN_TITLE_LENGTH = 6, 12


def split_references(cell: str) -> list[str]:
    """Semicolons also stand between one reference's authors, and inside some DOIs and titles."""
    references, authors = list[str](), list[str]()
    for piece in filter(None, map(str.strip, re.split(r";(?!2-[\w#]\b)|\|(?=https?:)", cell))):
        if len(piece.split()) <= MAX_NAME_WORDS and piece.count(",") < 2 and not re.search(r"[\d/]", piece):
            authors.append(piece)
        else:
            references.append("; ".join([*authors, piece]))
            authors = []
    return references + authors


class References:
    def __init__(self, papers: list[Paper]) -> None:
        self._by_key: dict[str, Paper] = {}
        self._by_title_start = defaultdict[str, list[Paper]](list)
        self._found: dict[str, tuple[str, Paper | None]] = {}
        self._spellings: dict[str | Paper, str] = {}
        self._folded = lru_cache(maxsize=50_000)(folded)  # names, journals and years come again and again
        for paper in papers:
            place = _place_key(paper.authors[0].name, paper.year, paper.volume, paper.page) if paper.authors else ""
            self._by_key |= {key: paper for key in (place, folded(paper.id), paper.doi) if key}
            if len(paper.title) >= MIN_TITLE_LENGTH and paper.authors:
                self._by_title_start[folded(FIELD_END.split(paper.title)[0])].append(paper)

    def find(self, reference: str) -> tuple[str, Paper | None]:
        """The id of its node, which is the first spelling of that work; and the paper that it is, if any."""
        if reference not in self._found:
            text = reference.removeprefix("https://openalex.org/")
            doi, plain, parts = doi_in(text), folded(text), VOLUME_AND_PAGE.match(text)
            keys = [key for key in (doi, _place_key(*parts.groups()) if parts else "", plain) if key]
            paper = next((self._by_key[key] for key in keys if key in self._by_key), None)
            paper = paper or self._by_title(text, plain)
            if paper and doi and paper.doi not in ("", doi):
                paper = None
            node = self._spellings.setdefault(paper or doi or plain, text)
            self._found[reference] = self._spellings.setdefault(plain, node), paper
        return self._found[reference]

    def _by_title(self, text: str, plain: str) -> Paper | None:
        """Scopus gives titles but seldom DOIs. The first author and the year must fit too."""
        for part in FIELD_END.split(text):
            for paper in self._by_title_start.get(self._folded(part), ()):
                wanted = (folded(paper.title), parse_name(paper.authors[0].name)[0], paper.year)
                if all(words in plain for words in wanted):
                    return paper
        return None


def _place_key(author: str, year: str, volume: str, page: str) -> str:
    return f"{parse_name(author)[0]}|{year}|{volume}|{page}".lower() if year and volume and page else ""
