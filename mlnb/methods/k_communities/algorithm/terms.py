"""The paper's terms in plain words, for everything that shows them."""

from collections.abc import Iterable, Sequence

from mlnb.methods.k_communities.algorithm.composition import CONSISTENT, INCONSISTENT, MISSING

FAULTS = {MISSING: "found no partner (missing)", INCONSISTENT: "chose another partner (inconsistent)"}
ALL_PAIRED = "every step paired these groups"


def faults(step_titles: Sequence[str], outcomes: Iterable[int]) -> list[str]:
    """What keeps an element from being total."""
    return [f"{title} {FAULTS[x]}" for title, x in zip(step_titles, outcomes, strict=True) if x != CONSISTENT]
