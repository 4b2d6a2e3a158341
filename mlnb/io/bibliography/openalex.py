"""OpenAlex's works as JSON: answers of its API, a list of works, or a work a line."""

import re
from typing import Any

from mlnb.io.bibliography.authors import as_authors
from mlnb.io.bibliography.paper import Paper
from mlnb.io.draft import Draft
from mlnb.io.files import File
from mlnb.io.formats.json_records import json_values


def is_openalex(text: str) -> bool:
    head = text[:50_000]
    return bool(re.match(r"\s*[\[{]", head) and re.search(r'"authorships"\s*:\s*\[', head)) and (
        "openalex.org" in head or '"display_name"' in head
    )


def read_openalex(file: File, text: str, _: Draft) -> list[Paper]:
    pages = [page for value in json_values(file, text) for page in (value if isinstance(value, list) else [value])]
    works = [work for page in pages for work in _items(page, "results") or _items(page, "works") or _as_list(page)]
    return [_paper(f"{file.name}, record {number:,}", work) for number, work in enumerate(works, start=1)]


def _paper(place: str, work: Any) -> Paper:
    people = _items(work, "authorships")
    names = [_text(x, "author", "display_name") or _text(x, "raw_author_name") for x in people]
    return Paper(
        place,
        id=_text(work, "id"),
        title=_text(work, "title") or _text(work, "display_name"),
        abstract=_text(work, "abstract") or _abstract(_get(work, "abstract_inverted_index")),
        year=_text(work, "publication_year") or _text(work, "publication_date"),
        venue=_text(work, "primary_location", "source", "display_name") or _text(work, "host_venue", "display_name"),
        doi=_text(work, "doi"),
        volume=_text(work, "biblio", "volume"),
        page=_text(work, "biblio", "first_page"),
        cited_by=_text(work, "cited_by_count"),
        authors=as_authors(names, [_text(x, "author", "id") for x in people]),
        keywords=[
            _text(x, "display_name") or _text(x, "keyword") or _text(x)
            for x in _items(work, "keywords") or _items(work, "concepts")
        ],
        references=[_text(x) for x in _items(work, "referenced_works")],
    )


def _abstract(index: Any) -> str:
    """OpenAlex gives each word with its positions."""
    words = index if isinstance(index, dict) else {}
    places = ((re.match(r"\d{1,9}", _text(at)), word) for word in words for at in _items(words, word))
    return _text(" ".join(word for _, word in sorted((int(at[0]), word) for at, word in places if at)))


def _get(value: Any, *path: str) -> Any:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(value: Any, *path: str) -> str:
    found = _get(value, *path)
    return found.encode(errors="replace").decode() if isinstance(found, str) else ""


def _items(value: Any, key: str) -> list[Any]:
    found = _get(value, key)
    return found if isinstance(found, list) else []


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
