"""What people call their columns."""

import re
from collections import defaultdict
from collections.abc import Iterable

ENDS = [
    ("source", "target"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("from", "to"),
    ("fromid", "toid"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("fromactor", "toactor"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
    ("head", "tail"),
    ("von", "nach"),
    ("quelle", "ziel"),
    ("source", "cible"),
    ("origen", "destino"),
]
# These also serve as ids, so they make no row a header by themselves.
SHORT_ENDS = [("u", "v"), ("i", "j")]
# These mark two ends too, as in home_team and away_team, but only where the values agree.
OPPOSITES = [
    *ENDS,
    *[("subject", "object"), ("start", "end"), ("parent", "child"), ("home", "away"), ("winner", "loser")],
    *[
        ("citing", "cited"),
        ("cited", "citing"),
        ("follower", "followee"),
        ("follower", "followed"),
        ("caller", "callee"),
    ],
    *[("exporter", "importer"), ("nominator", "nominee"), ("bait", "prey"), ("left", "right"), ("first", "second")],
    *[("1", "2"), ("a", "b"), ("i", "j")],
]
LAYER_IN_OTHER_LANGUAGES = ("ebene", "couche", "capa")
SOURCE_LAYER = ("sourcelayer", "fromlayer", "layer1", "layerfrom")
ROLES = {
    "layer": ("layer", "layers", "layerid", "layername", *SOURCE_LAYER, *LAYER_IN_OTHER_LANGUAGES),
    "target_layer": ("targetlayer", "tolayer", "layer2", "layerto"),
    "weight": ("weight", "weights", "edgeweight", "w", "gewicht", "poids", "peso"),
    "source_type": ("sourcetype",),
    "target_type": ("targettype",),
    "layer_text": ("layertext",),
}
# Taken for a role if no column has its proper name.
SECOND_BEST = {
    "layer": (
        *("relation", "relationship", "relationtype", "edgetype", "tietype", "predicate"),
        *("type", "kind", "network"),
    ),
    "weight": ("value", "strength", "count", "frequency"),
}
SIGNS = ("sign", "signs", "edgesign", "polarity", "valence")
DIRECTIONS = ("type", "direction", "directed", "dir", "isdirected")
IDS = ("nodeid", "index", "id", "node", "key", "name", "label", "nodelabel")
NOUNS = "actor author cast character director film genre group item member movie paper person product title user year"
ROLE_WORDS = {word for roles in (ROLES, SECOND_BEST) for words in roles.values() for word in words} - {"w"}
WORDS = frozenset({"vertex", "layerlabel", "nodetype", "subject", "object"}).union(
    *ENDS, ROLE_WORDS, IDS, NOUNS.split()
)

# The sets below are matched against the single words of a name, so that friend does not pass for end.
TIME_WORDS = "time timestamp datetime date year month week day wave round period season step since start end t ts when"
CODE_WORDS = "id eid pmid doi isbn uuid key index code no nr layer"
# A column of yes and no with such a word says whether the tie exists.
EXISTENCE_WORDS = "tie tied edge link linked exists exist present connected connection adjacent"
# One with such a word only describes a tie that exists.
QUALITY_WORDS = (
    "mutual reciprocal reciprocated reciprocity same directed undirected dir self loop male female sex gender"
)
# A column with such a word names other rows of its table.
REFERENCE_WORDS = (
    "friend nomination nominee nom choice alter neighbor neighbour contact partner advice advisor adviser mentor "
    "boss manager supervisor reports parent father mother spouse cites reference reply follows knows likes"
)
# One with such a word names things that several records can share.
SHARED_WORDS = (
    "actor affiliation artist author brand cast category categories club committee company companies composer "
    "conference country countries creator developer director editor genre ingredient institution inventor journal "
    "keyword member organisation organization participant producer publisher skill sponsor star studio tag topic "
    "hashtag venue writer"
)
SIGN_WORDS = "sign polarity valence"
SIGNED_WORDS = "rating score sentiment trust vote correlation corr cor liking affect esteem tone"
TEXT_WORDS = "text abstract description overview plot synopsis summary content body bio"
PUNCTUATION = re.compile(r"[\W_]+")
COUNTER = re.compile(
    r"(?i)[\s_.#(-]*\d+(?:st|nd|rd|th)?\)?(?!.*\d)|^(?:first|second|third|fourth|fifth)(?![a-z])|[ _][a-f]$"
)


def key(name: object) -> str:
    """A name without case, spaces and punctuation."""
    return PUNCTUATION.sub("", str(name).casefold()) or str(name).strip()


def is_known(name: str) -> bool:
    """Whether it is a usual name of a column, such as Weight, authors or paper_id."""
    word = key(name)
    return word in WORDS or word.removesuffix("s") in WORDS or word.removesuffix("id") in WORDS


def words(name: str) -> list[str]:
    """The words and numbers of a name such as homeTeam_2, in lower case."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def has_word(name: str, wanted: str) -> bool:
    """Whether one of its words, or that word without a plural s, is among the `wanted`."""
    return any({word, word.removesuffix("s")} & set(wanted.split()) for word in words(name))


def is_time(name: str) -> bool:
    last = "".join(words(name)[-1:])
    is_joined = re.fullmatch(r"(start|end|unix|birth|pub|release)(time|date|year)|.*timestamp|createdat", key(name))
    return last in TIME_WORDS.split() or bool(is_joined)


def is_code(name: str) -> bool:
    """Whether it is a name for numbers that identify something, such as edge_id, userid or pandas' Unnamed: 0."""
    is_joined = re.fullmatch(r".{3,}(?<!val)(?<!pa)id|column1|unnamed0", key(name))
    return "".join(words(name)[-1:]) in CODE_WORDS.split() or bool(is_joined)


def are_twins(first: str, second: str) -> bool:
    """Such as person1 and person2, Gene A and Gene B, or R's V1 and V2."""
    a, b = key(first), key(second)
    return (len(a) > 2 or a in ("v1", "x1")) and a[:-1] == b[:-1] and (a[-1], b[-1]) in [("1", "2"), ("a", "b")]


def are_paired(first: str, second: str) -> bool:
    """Whether they are twins, or differ only in a pair of opposite words, as Source Node ID and Target Node ID do."""
    a, b = words(first), words(second)
    differing = [pair for pair in zip(a, b, strict=False) if pair[0] != pair[1]]
    are_opposite = len(a) == len(b) and len(differing) == 1 and differing[0] in OPPOSITES
    return are_twins(first, second) or (are_opposite and a[0] != "column" and not a[0].isdecimal())


def series(names: Iterable[str]) -> dict[str, list[str]]:
    """Names that differ only in a number, such as friend1 and friend2, by what they have in common."""
    found = defaultdict[str, list[str]](list)
    for name in names:
        stem, numbers = COUNTER.subn("", name, count=1)
        stem = stem.strip(" _.-")
        if stem and stem != "column" and (numbers or stem not in found):
            found[stem].append(name)
    return {stem: members for stem, members in found.items() if len(members) > 1}


def form(text: str) -> tuple[bool, ...]:
    """How it is written. The ids of one table tend to be alike in this, and unlike the titles of its columns."""
    return any(map(str.isdigit, text)), text.islower(), text.isupper(), " " in text


def type_name(column: str) -> str:
    """The node type that a column holds: paper for Paper_ID."""
    return re.sub(r"(?i)[ _.]id$", "", column).strip().lower() or column


def named_ends(names: list[str]) -> tuple[str, str] | None:
    by_key = {key(name): name for name in reversed(names)}
    for source, target in [*ENDS, *SHORT_ENDS]:
        if source in by_key and target in by_key:
            return by_key[source], by_key[target]
    return None
