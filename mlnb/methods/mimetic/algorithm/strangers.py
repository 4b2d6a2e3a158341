"""Noticing communities that are only layers with similar texts put side by side, and trying what finds more.

Q favours them where layers are small: a few casts without a common actor have more members than a few that overlap.
"""

from collections.abc import Callable

import numpy as np

from mlnb.algorithms.patterns import BUDGET_UNIT, FULL, Patterns
from mlnb.core.matrices import Matrix
from mlnb.core.wording import counted
from mlnb.methods.mimetic.algorithm.cover import PatternCover

MAX_JUDGED = 30
WIDER_NEAREST, MIN_GROWTH = 10, 1.25
TRIAL_BUDGET = 50 * BUDGET_UNIT
Search = Callable[[Matrix, int], Patterns]  # from memberships and a sigma, with the user's other settings


def stranger_notes(cover: PatternCover, sigma: int, search: Search, wider: Callable[[], Matrix | None]) -> list[str]:
    """If most communities are of that kind. `wider` gives the memberships with more nearest layers, if it can."""
    kind, judged = cover.cliques.layer_type, cover.found.rows[:MAX_JUDGED]
    if kind is None or not cover.similarity.similar.nnz:
        return []
    count = sum(cover.is_by_texts_only(cover.pattern_of(rows)) for rows in judged)
    if 2 * count <= len(judged):
        return []
    which = f"{count} of the {'first ' * (len(judged) < len(cover))}{counted(len(judged), 'community', 'communities')}"
    finding = (
        f"In {which}, hardly any member appears in more than one {kind} of the group. Only similar texts put those "
        "layers together, so read each as a topic, and not as a team."
    )
    advice = f"{_for_teams(cover, sigma, search)} {_for_topics(cover, sigma, search, wider)}".strip()
    return [finding, *[advice] * bool(advice)]


def _for_teams(cover: PatternCover, sigma: int, search: Search) -> str:
    from mlnb.algorithms.patterns.search import top_patterns

    plain, kind = (FULL * cover.cliques.matrix).astype(np.int32), cover.cliques.layer_type
    start = f"To find members who share more than one {kind},"
    for size in sorted({max(sigma, 2), min(max(sigma, 2), 3), 2}, reverse=True):
        found = search(plain, size)
        teams = sum(quality > FULL * len(rows) for rows, quality in zip(found.rows, found.qualities, strict=True))
        if 2 * teams > len(found.rows):
            outcome = f"That gives {counted(teams, 'such group')}."
            return f"{start} ignore the texts (encoder none) and set the smallest group (sigma) to {size}. {outcome}"
    pairs = top_patterns(plain, 2, 1, 1, TRIAL_BUDGET, min_layers=2)
    if pairs.rows:
        outcome = f"Its first group has {len(pairs.rows[0])} members."
        return f"{start} run ABACUS with a smallest group (min_size) of 2 in at least 2 layers (min_layers). {outcome}"
    return f"No two members share more than one {kind}, so no setting can find teams here." * pairs.exact


def _for_topics(cover: PatternCover, sigma: int, search: Search, wider: Callable[[], Matrix | None]) -> str:
    sizes = [] if (table := wider()) is None else list(map(len, search(table, sigma).rows))
    if not sizes or np.mean(sizes) < MIN_GROWTH * cover.sizes.mean():
        return ""
    return (
        f"For broader topics, raise the nearest layers (nearest) to {WIDER_NEAREST}. The groups then have about "
        f"{np.mean(sizes):,.0f} members instead of {cover.sizes.mean():,.0f}."
    )
