"""The paper's terms in plain words, for everything that shows them."""

from collections.abc import Iterable, Sequence

from mlnb.methods.k_communities.algorithm.composition import CONSISTENT, INCONSISTENT, MISSING

TERMS = {
    "element": "An element is a set of groups that belong together, at most one from each layer.",
    "total": "An element is total if every step paired its groups with each other.",
    "partial": "An element is partial if some step did not pair its groups with each other.",
    "missing": "A match is missing if the step found no partner for the element's group.",
    "inconsistent": "A match is inconsistent if the step chose a partner that does not fit the rest of the element.",
}
FAULTS = {MISSING: "found no partner (missing)", INCONSISTENT: "chose another partner (inconsistent)"}
ALL_PAIRED = "every step paired these groups"


def faults(step_titles: Sequence[str], outcomes: Iterable[int]) -> list[str]:
    """What keeps an element from being total."""
    return [f"{title} {FAULTS[x]}" for title, x in zip(step_titles, outcomes, strict=True) if x != CONSISTENT]
