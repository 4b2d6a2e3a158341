"""What people call their columns."""

import re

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
    "layer": ("relation", "relationship", "relationtype", "edgetype", "tietype", "type", "kind", "network"),
    "weight": ("value", "strength", "count", "frequency"),
}
NO_AMOUNT = re.compile(r".*(id|key|index|layer|time|timestamp|date|year|since|start|end)|column1|unnamed0")
IDS = ("nodeid", "index", "id", "node", "key", "name", "label", "nodelabel")
NOUNS = "actor author cast character director film genre group item member movie paper person product title user year"
ROLE_WORDS = {word for roles in (ROLES, SECOND_BEST) for words in roles.values() for word in words} - {"w"}
WORDS = frozenset({"vertex", "layerlabel", "nodetype"}).union(*ENDS, ROLE_WORDS, IDS, NOUNS.split())


def key(name: object) -> str:
    """A name without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold()) or str(name).strip()


def is_known(name: str) -> bool:
    """Whether it is a usual name of a column, such as Weight, authors or paper_id."""
    word = key(name)
    return word in WORDS or word.removesuffix("s") in WORDS or word.removesuffix("id") in WORDS


def are_twins(first: str, second: str) -> bool:
    """Such as person1 and person2, Gene A and Gene B, or R's V1 and V2."""
    a, b = key(first), key(second)
    return (len(a) > 2 or a in ("v1", "x1")) and a[:-1] == b[:-1] and (a[-1], b[-1]) in [("1", "2"), ("a", "b")]


def named_ends(names: list[str]) -> tuple[str, str] | None:
    by_key = {key(name): name for name in reversed(names)}
    for source, target in [*ENDS, *SHORT_ENDS]:
        if source in by_key and target in by_key:
            return by_key[source], by_key[target]
    return None
