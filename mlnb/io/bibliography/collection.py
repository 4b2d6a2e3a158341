"""The papers of one or more exports, and the network that they make."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import fields
from functools import partial

import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.wording import counted
from mlnb.io.bibliography.authors import author_nodes, parse_name
from mlnb.io.bibliography.paper import Paper, folded
from mlnb.io.bibliography.references import References
from mlnb.io.draft import DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.tables.table import Table
from mlnb.io.tables.time_columns import timed_records
from mlnb.io.tables.values import as_attribute, as_text_attribute

CITATIONS = "citations"
ATTRIBUTES = ("title", "abstract", "text", "year", "doi", "cited_by")
DATABASE_ID = re.compile(r"WOS:|2-s2\.0-")  # how the ids of Web of Science and Scopus start
MIN_DISTINCTIVE_TITLE = 30
Pairs = Iterable[tuple[int, str]]  # a paper's position, and what it is tied to


class Bibliography:
    """A paper that several exports have is kept once, with all that they say about it."""

    def __init__(self) -> None:
        self._papers: list[Paper] = []
        self._seen = defaultdict[tuple[str, ...], list[tuple[int, Paper]]](list)  # each with its file's number
        self._files = self._repeats = 0

    def add(self, papers: list[Paper], name: str) -> None:
        papers = [paper for paper in papers if paper.title or paper.authors or paper.doi]
        if not papers:
            raise InputError(f"{name} holds no record with a title or an author.")
        self._files += 1
        for paper in papers:
            keys = _keys(paper)
            earlier = (x for key in keys for file, x in self._seen[key] if _is_same(paper, x, file == self._files))
            if kept := next(earlier, None):
                _fill_gaps(kept, paper)
                self._repeats += 1
            else:
                self._papers.append(paper)
            for key in keys:
                # A few are enough, and keep a thousand editorials from being compared in pairs.
                self._seen[key] = [*self._seen[key][-5:], (self._files, kept or paper)]

    def add_to(self, draft: Draft) -> None:
        papers = self._papers
        if not papers:
            return
        ids = _paper_ids(papers)
        draft.nodes.append(Nodes(ids, _attributes(papers, draft), lambda at: papers[at].place, "paper"))
        start = len(draft.ties)
        add = partial(_add_ties, draft, papers, ids)
        people = author_nodes([paper.authors for paper in papers])
        add("author", ((at, people[author]) for at, paper in enumerate(papers) for author in paper.authors))
        add("keyword", _spelled_alike([(at, word) for at, paper in enumerate(papers) for word in paper.keywords]))
        add("venue", _spelled_alike([(at, paper.venue) for at, paper in enumerate(papers) if paper.venue]))
        index, position = References(papers), {paper: at for at, paper in enumerate(papers)}
        cited = [(at, *index.find(text)) for at, paper in enumerate(papers) for text in paper.references]
        add("reference", ((at, node) for at, node, _ in cited))
        inside = (sorted((at, position[paper])) for at, _, paper in cited if paper)
        if citations := [(first, ids[second]) for first, second in inside if first != second]:
            draft.layers[CITATIONS] = DeclaredLayer("One cites the other")
            add("paper", citations)
        years = pd.DataFrame({"year": [paper.year for paper in papers]}, dtype=object)
        table = Table("The bibliography", "", years, lambda at: papers[at].place)
        draft.ties[start:] = timed_records(draft.ties[start:], table, "paper", draft)
        self._report(draft, len({author.name for author in people}) - len(set(people.values())))

    def _report(self, draft: Draft, joined_spellings: int) -> None:
        papers = self._papers
        parts = {"authors": "authors", "abstract": "an abstract", "keywords": "keywords", "references": "references"}
        have = ", ".join(f"{sum(bool(getattr(x, name)) for x in papers):,} with {what}" for name, what in parts.items())
        draft.say(f"A record is a paper. Of {counted(len(papers), 'paper')}, there are {have}.")
        if self._repeats:
            draft.say(f"{counted(self._repeats, 'record')} joined with an earlier record of the same paper.")
        if joined_spellings > 0:
            draft.say(f"{counted(joined_spellings, 'name')} taken as another spelling of an author's name.")


def _keys(paper: Paper) -> list[tuple[str, ...]]:
    """What another record of the same paper would share with it."""
    title = folded(paper.title)
    first = parse_name(paper.authors[0].name)[0] if paper.authors else ""
    keys = [("doi", paper.doi), ("id", title, paper.id)]
    if first or len(title) >= MIN_DISTINCTIVE_TITLE:
        keys.append(("title", paper.year, first, title))
    return [key for key in keys if key[-1]]


def _is_same(paper: Paper, other: Paper, in_one_file: bool) -> bool:
    """In one export, several abstracts may share a DOI, and one author's editorials a title."""
    if paper.doi and other.doi and paper.doi != other.doi:
        return False
    mine, theirs = DATABASE_ID.match(paper.id), DATABASE_ID.match(other.id)
    if mine and theirs and mine[0] == theirs[0] and paper.id != other.id:
        return False
    same = [(x.id, x.title, x.volume, x.page) for x in (paper, other)]
    return not in_one_file or same[0] == same[1] or (bool(paper.doi and other.doi) and same[0][1] == same[1][1])


def _fill_gaps(kept: Paper, other: Paper) -> None:
    for field in fields(Paper):
        setattr(kept, field.name, getattr(kept, field.name) or getattr(other, field.name))
    kept.keywords = list(dict.fromkeys(kept.keywords + other.keywords))


def _paper_ids(papers: list[Paper]) -> list[str]:
    ids, taken, counts = list[str](), set[str](), Counter[str]()
    for number, paper in enumerate(papers, start=1):
        wanted = key = paper.id or paper.doi or paper.title or f"paper {number}"
        while key in taken:
            counts[wanted] += 1
            key = f"{wanted} ({counts[wanted] + 1})"
        taken.add(key)
        ids.append(key)
    return ids


def _attributes(papers: list[Paper], draft: Draft) -> pd.DataFrame:
    cells = {name: [getattr(paper, name, "") for paper in papers] for name in ATTRIBUTES}
    if any(cells["abstract"]):
        cells["text"] = [". ".join(filter(None, [paper.title.rstrip("."), paper.abstract])) for paper in papers]
    for name in dict.fromkeys(name for paper in papers for name in paper.others):
        cells.setdefault(name, [paper.others.get(name, "") for paper in papers])
    are_text = set(ATTRIBUTES) - {"year", "cited_by"}
    columns = {x: as_text_attribute(own) if x in are_text else as_attribute(own, draft) for x, own in cells.items()}
    return pd.DataFrame({name: own for name, own in columns.items() if any(cells[name])}, pd.RangeIndex(len(papers)))


def _spelled_alike(pairs: list[tuple[int, str]]) -> Pairs:
    """With the commonest spelling for words that differ only in case or punctuation. Capitals alone come last."""
    counts, best = Counter(word for _, word in pairs), dict[str, str]()
    ranked = sorted(counts, key=lambda word: (word.isupper() and len(word) > 5, -counts[word]))
    spelling = {word: best.setdefault(folded(word) or word, word) for word in ranked}
    return ((at, spelling[word]) for at, word in pairs)


def _add_ties(draft: Draft, papers: list[Paper], ids: list[str], kind: str, pairs: Pairs) -> None:
    if distinct := list(dict.fromkeys(pairs)):
        rows = [at for at, _ in distinct]
        ends = {"source": [ids[at] for at in rows], "target": [other for _, other in distinct]}
        defaults = {"source_type": "paper", "target_type": kind, "layer": CITATIONS if kind == "paper" else None}
        draft.ties.append(Ties(pd.DataFrame(ends, rows, dtype=object), None, lambda at: papers[at].place, defaults))
