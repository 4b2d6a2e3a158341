"""Lists of authors, and which spellings are one person."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from mlnb.io.bibliography.paper import Author, folded, tidy

SUFFIX = re.compile(r"(?:[JS]n?r|II|III|IV|2nd|3rd|4th)\.?")
NOBODY = re.compile(r"(?i)et\.? al\.?|(and )?others|anon(ymous|\.)?|\W*")
WITH_ID = re.compile(r"(.*) \((\d{5,})\)")  # as Scopus writes full names
MAX_INITIALS = 3
MAX_TEAM = 50  # in a larger one, a shared co-author says little
Name = tuple[str, tuple[str, ...]]  # the family name and the given names, folded


def as_authors(names: Iterable[str], ids: Iterable[str] = ()) -> list[Author]:
    """The ids count only if there is one for each name."""
    names, ids = [tidy(name) for name in names], [tidy(key).rpartition("/")[2] for key in ids]
    authors = []
    for name, key in zip(names, ids if len(ids) == len(names) else [""] * len(names), strict=True):
        if found := WITH_ID.fullmatch(name):
            name, key = found[1], found[2]
        if not NOBODY.fullmatch(name):
            authors.append(Author(name.strip(" ,"), key))
    return authors


def split_names(cell: str) -> list[str]:
    """The names in a cell. "Roy, A.B., Lee, C." has two, as have "Roy A., Lee C." and "Roy, Ana; Lee, Cy"."""
    cell = tidy(cell)
    for mark in ("|", ";"):
        if mark in cell:
            return [name for part in cell.removesuffix(mark).split(mark) for name in _people_before_a_group(part)]
    return [name for part in cell.split(" and ") for name in _split_at_commas(part)]


def author_nodes(teams: list[list[Author]]) -> dict[Author, str]:
    """The id of each author's node, which is the fullest spelling of that person's name. A team wrote one paper."""
    counts = Counter(author for team in teams for author in team)
    parsed = {author: parse_name(author.name) for author in counts}
    in_full = _full_names([[parsed[author] for author in team] for team in teams if len(team) <= MAX_TEAM])
    ids_of = defaultdict[Name, set[str]](set)
    for author, name in parsed.items():
        ids_of[in_full.get(name, name)] |= {author.id} - {""}

    def person(author: Author) -> str | Name:
        name = in_full.get(parsed[author], parsed[author])
        return author.id or (next(iter(ids_of[name])) if len(ids_of[name]) == 1 else name)

    spellings = defaultdict(list)
    for author in counts:
        spellings[person(author)].append(author)
    best = {
        key: max(own, key=lambda author: (len("".join(parsed[author][1])), counts[author])).name
        for key, own in spellings.items()
    }
    namesakes = Counter(best.values())
    return {
        author: f"{best[key]} ({key})" if namesakes[best[key]] > 1 and isinstance(key, str) else best[key]
        for key, own in spellings.items()
        for author in own
    }


def parse_name(name: str) -> Name:
    """Reads "Roy, Ana B.", "Roy AB" and "Ana B. Roy"."""
    parts = [part.strip() for part in name.split(",") if part.strip()] or [""]
    suffixes = [word for part in parts for word in part.split()[part is parts[0] :] if SUFFIX.fullmatch(word)]
    words = [[word for word in part.split() if word not in suffixes] for part in parts]
    family, given = words[0], [word for part in words[1:] for word in part]
    if not given:
        family, given = _family_and_given(family)
    # In a name that is all capitals, ANA is more likely a name than three initials.
    most = 2 if name.isupper() else MAX_INITIALS + 1
    letters = [" ".join(word) if word.isupper() and len(word) <= most else word for word in given]
    return folded(" ".join(family + suffixes)), tuple(folded(" ".join(letters)).split())


def _full_names(teams: list[list[Name]]) -> dict[Name, Name]:
    """For a name with only initials, the one full name that fits it and shares a co-author with it."""
    coauthors = defaultdict[Name, set[Name]](set)
    for team in teams:
        short = set(map(_with_initials, team))
        for name in team:
            coauthors[name] |= short
    fitting = defaultdict(list)
    for name, own in coauthors.items():
        initials = _with_initials(name)
        if name != initials and (own & coauthors.get(initials, set())) - {initials}:
            fitting[initials].append(name)
    return {initials: names[0] for initials, names in fitting.items() if len(names) == 1}


def _family_and_given(words: list[str]) -> tuple[list[str], list[str]]:
    end = len(words)
    while end > 1 and _are_initials(words[end - 1]):
        end -= 1
    if end < len(words):
        return words[:end], words[end:]
    start = next((at for at, word in enumerate(words) if word.islower()), len(words) - 1)  # van, de
    return words[start:], words[:start]


def _with_initials(name: Name) -> Name:
    return name[0], tuple(word[0] for word in name[1])


def _are_initials(text: str) -> bool:
    runs = re.findall(r"[^\W\d]+", text)
    return text.isupper() and all(len(run) <= (1 if len(runs) > 1 else MAX_INITIALS) for run in runs)


def _split_at_commas(text: str) -> list[str]:
    names: list[str] = []
    for piece in filter(None, map(str.strip, text.split(","))):
        if names and (SUFFIX.fullmatch(piece) or _are_initials(piece) or _is_bare_family_name(names[-1])):
            names[-1] += f", {piece}"
        else:
            names.append(piece)
    return names


def _people_before_a_group(text: str) -> list[str]:
    """PubMed writes "Roy AB, Lee C; Moss Study Group"."""
    names = _split_at_commas(text)
    return names if len(names) > 1 and all(_are_initials(name.split()[-1]) for name in names) else [text]


def _is_bare_family_name(text: str) -> bool:
    """Such as "Roy" or "van Dam", so that the given names must follow."""
    return "," not in text and all(word.islower() for word in text.split()[:-1])
