"""PubMed's XML, as its E-utilities and its yearly files give it."""

import io
import re
from typing import Any

from mlnb.core.errors import InputError
from mlnb.io.bibliography.authors import as_authors
from mlnb.io.bibliography.paper import Paper
from mlnb.io.draft import Draft
from mlnb.io.files import File


def is_pubmed_xml(text: str) -> bool:
    return bool(re.match(r"\s*<", text[:100])) and "<PubmedArticle" in text[:2000]


def read_pubmed_xml(file: File, text: str, _: Draft) -> list[Paper]:
    from defusedxml import ElementTree

    papers: list[Paper] = []
    try:
        for _event, element in ElementTree.iterparse(io.StringIO(text.lstrip())):
            if element.tag in ("PubmedArticle", "PubmedBookArticle"):
                papers.append(_paper(f"{file.name}, record {len(papers) + 1:,}", element))
                element.clear()
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{file.name} is not valid XML ({error!s:.120}). Is it cut off?") from None
    return papers


def _paper(place: str, article: Any) -> Paper:
    names = [
        ", ".join(filter(None, [_first(x, "LastName"), _first(x, "ForeName", "Initials"), _first(x, "Suffix")]))
        or _first(x, "CollectiveName")
        for x in article.iterfind(".//AuthorList/Author")
    ]
    references = [
        _first(x, ".//ArticleId[@IdType='pubmed']", ".//ArticleId[@IdType='doi']", "Citation")
        for x in article.iterfind(".//Reference")
    ]
    return Paper(
        place,
        id=_first(article, "*/PMID"),
        title=_first(article, ".//ArticleTitle", ".//BookTitle"),
        abstract=" ".join(_all(article, ".//Abstract/AbstractText")),
        year=_first(article, ".//PubDate/Year", ".//PubDate/MedlineDate"),
        venue=_first(article, ".//Journal/Title"),
        doi=_first(article, "*/ArticleIdList/ArticleId[@IdType='doi']", ".//ELocationID[@EIdType='doi']"),
        volume=_first(article, ".//JournalIssue/Volume"),
        page=_first(article, ".//MedlinePgn"),
        authors=as_authors(names),
        keywords=_all(article, ".//Keyword") + _all(article, ".//DescriptorName"),
        references=references,
    )


def _all(element: Any, path: str) -> list[str]:
    return ["".join(found.itertext()).strip() for found in element.iterfind(path)]


def _first(element: Any, *paths: str) -> str:
    return next((text for path in paths for text in _all(element, path) if text), "")
