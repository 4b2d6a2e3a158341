"""Short, distinct names for communities, made from what sets them apart."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Matrix, entry_rows
from mlnb.core.nodes import LATITUDES, LONGITUDES
from mlnb.core.wording import shorten
from mlnb.explaining.features import node_labels, text_columns
from mlnb.explaining.findings import Finding, findings_of
from mlnb.measures.cover import Cover, join_by_type

JOINT = " · "
MAX_PART, MAX_NAME = 26, 50
# A range makes a dull name, and a neighbour says who is at the centre but not what about.
APPEAL = {"range": 0.5, "group": 0.7, "neighbour": 0.01}
NUMBERED_APPEAL = 0.3  # of a linked node that has a number for a name
LAST_REMARK = re.compile(r"(?<=\S) \([^()]*\)$")
PATH_STEP = re.compile(r"(?<=\w\w)(?:[./]|::| [>/] )(?=[^\W\d])")
COORDINATES = (*LONGITUDES, *LATITUDES, "x", "y")  # say nothing to a reader
MIN_TOPIC_SHARE, MIN_SECOND_STRENGTH, MIN_SECOND_WORD_STRENGTH = 0.08, 0.55, 0.25
MAX_IN_COMMON = 4
MIN_KEPT_SHARE = 0.8


def names_of(cover: Cover) -> list[str]:
    """The user's own names, and made ones for the other communities."""
    made = cover.memo.get("names", lambda: _made_names(cover))
    if not cover.own_names:
        return made
    taken = {name.casefold() for name in cover.own_names.values()}
    return [cover.own_names.get(i) or _numbered(name, i, taken) for i, name in enumerate(made)]


def in_common(cover: Cover, community: int) -> str:
    """The traits that most members share, then what else sets them apart."""
    texts = {kind: found[community] for kind, found in cover.traits.items()}
    for kind, text in texts.items() if cover.given_names is None and cover.keywords is None else []:
        said = text.split(", ") if text else []
        for found in findings_of(cover).leading[community]:
            is_own = found.node_type == kind or (found.node_type not in texts and kind == next(iter(texts)))
            is_new = not any(
                found.feature in (item, f"{found.source} {item}") or item.endswith(f" {found.feature}") for item in said
            )
            if is_own and is_new and found.kind not in ("neighbour", "group") and len(said) < MAX_IN_COMMON:
                said.append(found.feature)
        texts[kind] = ", ".join(said)
    return _joined(cover, texts)


def in_common_column(cover: Cover, community: int) -> str:
    """For `summary`. Programs compare its tags with texts of their own, so only a blank cell gets more."""
    tags = {kind: found[community] for kind, found in cover.traits.items()}
    if not cover.has_fixed_tags or not any(tags.values()):
        return in_common(cover, community)
    return _joined(cover, tags)


def _joined(cover: Cover, by_type: Mapping[str, str]) -> str:
    return "".join(by_type.values()) if cover.types_apart else join_by_type(by_type)


def checked_names(cover: Cover, names: Any) -> dict[int, str]:
    """The user's own names after a call of `rename`."""
    if isinstance(names, list | tuple) and len(names) == len(cover):
        names = dict(enumerate(names))
    if not hasattr(names, "items"):
        raise InputError(f"Give new names by number, such as {{0: 'XML'}}, or a list of all {len(cover):,}.")
    own, numbers = dict(cover.own_names), {name: i for i, name in enumerate(names_of(cover))}
    for community, name in names.items():
        number = cover.checked(numbers.get(community, community))
        if name is None:
            own.pop(number, None)
        elif isinstance(name, str) and shorten(name, len(name)):
            own[number] = shorten(name, len(name))
        else:
            raise InputError(f"The name of community {number} must be a text that is not empty, not {name!r:.60}.")
    holders: dict[str, int] = {}
    for number, name in own.items():
        if (first := holders.setdefault(name.casefold(), number)) != number:
            raise InputError(f"Communities {first} and {number} cannot both be called {name!r}.")
    return dict(sorted(own.items()))


def overlaps(cover: Cover, other: Cover) -> Matrix:
    """The Jaccard index of each community of `cover` with each of `other`, which is of the same network."""
    shared = Matrix((len(cover), len(other)))
    for kind in cover.members.keys() & other.members.keys():
        if cover.store.nodes[kind] is other.store.nodes[kind]:
            shared += cover.members[kind] @ other.members[kind].T
    shared.data /= cover.sizes[entry_rows(shared)] + other.sizes[shared.indices] - shared.data
    return shared


def inherited_names(cover: Cover, earlier: Cover) -> Mapping[int, str]:
    """The user's names for an earlier result, on the communities that are still nearly the same."""
    if not earlier.own_names or not len(cover):
        return {}
    alike = overlaps(earlier, cover)
    rows = {name: alike[[number]].toarray().ravel() for number, name in earlier.own_names.items()}
    return {int(np.argmax(row)): name for name, row in rows.items() if row.max() >= MIN_KEPT_SHARE}


def _made_names(cover: Cover) -> list[str]:
    names: list[str] = []
    taken: set[str] = set()
    for community in range(len(cover)):
        choices = list(_choices(cover, community))
        free = next((name for name in choices if name.casefold() not in taken), choices[0])
        names.append(_numbered(free, community, taken))
    return names


def _numbered(name: str, community: int, taken: set[str]) -> str:
    """The name, with the community's number if it is taken. It is taken from now on."""
    while name.casefold() in taken:
        name = f"{name} ({community})"
    taken.add(name.casefold())
    return name


def _choices(cover: Cover, community: int) -> Iterator[str]:
    """Names from the best to the last resort: what the community is about, then who stands for it."""
    if cover.given_names is not None and (given := shorten(cover.given_names[community], 2 * MAX_NAME)):
        yield given
        return
    members = _prominent(cover, community)
    if cover.sizes[community] <= 1:
        yield shorten(members[0], MAX_NAME) if members and members[0].strip() else "no name"
        return
    found = [one for one in findings_of(cover).leading[community] if _suits_a_name(cover, one)]
    found.sort(key=lambda one: -one.strength * _appeal(one))
    keywords = cover.keywords[community][:2] if cover.keywords else []
    topic = [] if keywords else _topic(found)
    said = keywords or [_added(topic[0], one) if at else one.feature for at, one in enumerate(topic)]
    about = ", ".join(dict.fromkeys(map(_brief, said)))
    used = {(one.kind, one.source) for one in topic}
    others = [one.feature for one in found if (one.kind, one.source) not in used and _may_follow(one, topic, keywords)]
    room = max(MAX_NAME - len(about) - len(JOINT), 16) if about else MAX_NAME - 7
    # A title of which half would be cut off gives way to a person's name.
    others = sorted([*others[:3], *members], key=lambda text: len(text) > 1.5 * room)
    marked = [node_labels(cover.store, kind)[node] for kind, node in cover.marked_nodes(community)[:1]]
    for who in dict.fromkeys([*marked, *others]):
        who = shorten(who, room)
        if who.casefold() not in about.casefold():
            yield f"{about}{JOINT}{who}" if about else f"around {who}"
    yield about or (f"around {shorten(members[0], room)}" if members[0].strip() else "no name")


def _suits_a_name(cover: Cover, one: Finding) -> bool:
    """Not a coordinate, nor one paper that some members wrote, nor one period of a long-lived community."""
    if cover.slices is not None and (one.kind == "layer" or _is_numbered(one)):
        return False
    is_document = one.kind == "link" and text_columns(cover.store, one.source) and len(one.feature.split()) > 2
    return not is_document and one.source.casefold() not in COORDINATES


def _is_numbered(one: Finding) -> bool:
    return one.kind == "link" and one.feature.removeprefix(f"{one.source} ").isdigit()


def _appeal(one: Finding) -> float:
    return NUMBERED_APPEAL if _is_numbered(one) else APPEAL.get(one.kind, 1)


def _brief(text: str) -> str:
    """A long text loses a remark in brackets. A path such as "Science/Biology/Birds" loses its start, not its end."""
    if len(text) > MAX_PART:
        text = LAST_REMARK.sub("", text)
    if len(text) > MAX_PART and len(steps := list(PATH_STEP.finditer(text))) > 1:
        ends = [text[step.end() :] for step in steps]
        text = next((end for end in ends if len(end) <= MAX_PART), ends[-1])
    return shorten(text, MAX_PART)


def _topic(found: list[Finding]) -> list[Finding]:
    """The best finding, and the next of its source if that is nearly as strong."""
    telling = [one for one in found if one.kind != "neighbour"]
    telling = [one for one in telling if one.inside >= MIN_TOPIC_SHARE] or telling[:1]
    if not telling:
        return []
    first = telling[0]
    least = first.strength * (MIN_SECOND_WORD_STRENGTH if first.kind == "word" else MIN_SECOND_STRENGTH)
    alike = [x for x in telling[1:] if x.kind == first.kind and (x.source == first.source or x.kind == "layer")]
    if first.kind == "word":
        # A lone word says less than the phrase in which it often stands, as "object" does beside "object oriented".
        phrases = (x for x in alike if first.feature in x.feature.split() and x.holders >= first.holders / 3)
        first = next(phrases, first)
    room = MAX_PART + 6 - len(first.feature)
    return [first, *[x for x in alike if x.strength >= least and 0 < len(_added(first, x)) <= room][:1]]


def _added(first: Finding, second: Finding) -> str:
    """After "xml" comes "documents", not "xml documents"; and after "group G1" comes "G5"."""
    if second.kind == "word":
        return " ".join(word for word in second.feature.split() if word not in first.feature.split())
    return second.feature.removeprefix(f"{second.source} ")


def _may_follow(one: Finding, topic: list[Finding], keywords: list[str]) -> bool:
    """After a topic comes something of another sort, and a dull one only if it is the stronger of the two."""
    if any(one.feature == f"{one.source} {first.feature}" for first in topic):
        return False
    if one.kind in ("word", "layer") and (keywords or any(first.kind == one.kind for first in topic)):
        return False
    is_dull = one.kind in ("range", "group", "layer") or _is_numbered(one)
    return not is_dull or one.strength >= max((first.strength for first in topic), default=0)


def _prominent(cover: Cover, community: int, most: int = 3) -> list[str]:
    labels = {kind: node_labels(cover.store, kind) for kind in cover.members}
    kinds = sorted(cover.members, key=lambda kind: kind not in cover.subjects)
    return [labels[kind][node] for kind in kinds for node in cover.ranked(kind, community)[:most].tolist()]
