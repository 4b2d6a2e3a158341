"""The answer as plain arrays, and what can be read from it at once."""

from dataclasses import dataclass, replace

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints, Matrix, from_entries


@dataclass(frozen=True, eq=False)
class Solution:
    """Nested communities. Arrays by node type have a row a node, in the node table's order."""

    grouped: list[str]  # the node type that was grouped; then one for each further part that no link reaches
    finest: dict[str, Ints]  # each node's group at the finest level; -1 for a stray
    merges: Ints  # a row a merge, finest first: the group that stays, and the higher-numbered one that joins it
    depths: Ints  # for each merge: 0 above the chosen communities, 1 just inside one, 2 inside a part of one, ...
    votes: dict[str, Ints]  # for each node, the finest groups in which short walks from it end
    chosen: int
    levels: list[int]
    weights: dict[str, float]
    agreement: float  # the mean NMI between the communities of resamples
    observed: float  # the share of hidden ties that fall inside communities; NaN if nothing can be hidden
    randomised: float  # the same share if their ends are drawn at random, with the same degrees
    z_score: float
    is_significant: bool | None  # None if there are no ties or words to hide

    @property
    def node_type(self) -> str:
        return self.grouped[0]

    @property
    def max_communities(self) -> int:
        return len(self.merges) + 1


def cut(solution: Solution, k: int | None = None) -> dict[str, Ints]:
    """By node type, each node's community among `k`, numbered by falling size; -1 for a stray."""
    return _labelled(solution, _communities(solution, k))


def inside(solution: Solution, community: int, k: int) -> Solution:
    """The part of the hierarchy inside one community among `k`. The nodes outside it count as strays.

    Its chosen level is the first split. A group of the finest level has no parts, and comes back whole.
    """
    is_kept = _communities(solution, k) == community
    numbers = np.append(np.where(is_kept, np.cumsum(is_kept) - 1, -1), -1).astype(np.int32)
    made = np.flatnonzero(is_kept[solution.merges[: solution.max_communities - k, 0]])
    depths, most = solution.depths[made], solution.max_communities
    chosen = 1 + int(np.count_nonzero(depths == depths.min(initial=most)))
    finer = [1 + int(np.count_nonzero(made >= most - level)) for level in solution.levels]
    return replace(
        solution,
        finest={kind: numbers[groups] for kind, groups in solution.finest.items()},
        merges=numbers[solution.merges[made]],
        depths=depths,
        votes={kind: numbers[groups] for kind, groups in solution.votes.items()},
        chosen=chosen,
        levels=sorted({chosen, *(count for count in finer if count > 1)}),
    )


def confidence(solution: Solution, k: int | None = None) -> dict[str, Floats]:
    """By node type, how firmly each node belongs to its community among `k`, from 0 to 1; 0 for a stray.

    Of the short walks from a node that end in its community or in the strongest rival, it is the share of the former.
    """
    communities, found = np.append(_communities(solution, k), -1).astype(np.int32), {}
    for kind, finest in solution.finest.items():
        own, votes = communities[finest], np.sort(communities[solution.votes[kind]], axis=1)
        run, rival = np.zeros(len(own)), np.zeros(len(own))
        for place in range(votes.shape[1]):
            run = 1 + run * (votes[:, place] == votes[:, place - 1] if place else 0)
            rival = np.maximum(rival, run * (votes[:, place] != own))
        inside = (votes == own[:, None]).sum(axis=1)
        found[kind] = np.where(own >= 0, inside / np.maximum(inside + rival, 1), 0)
    return found


def vote_shares(solution: Solution, node_type: str, k: int) -> Matrix:
    """Nodes by communities: the share of a node's short walks that end in each."""
    votes = np.append(_communities(solution, k), -1)[solution.votes[node_type]]
    rows, columns = np.nonzero(votes >= 0)
    return from_entries(rows, votes[rows, columns], 1 / votes.shape[1], (len(votes), k))


def merged(size: int, merges: Ints) -> Ints:
    """For each of `size` groups, the lowest-numbered group that these merges join it with."""
    roots = np.arange(size)
    roots[merges[:, 1]] = merges[:, 0]
    while (roots[roots] != roots).any():
        roots = roots[roots]
    return roots


def _communities(solution: Solution, k: int | None) -> Ints:
    """The community of each finest group."""
    count, most = solution.chosen if k is None else k, solution.max_communities
    if not 1 <= count <= most:
        raise InputError(f"This result offers from 1 to {most:,} communities, not {count:,}.")
    return _by_size(solution, merged(most, solution.merges[: most - count]))


def _by_size(solution: Solution, roots: Ints) -> Ints:
    members = np.bincount(np.concatenate(list(solution.finest.values())) + 1, minlength=len(roots) + 1)[1:]
    sizes = np.bincount(roots + 1, members, len(roots) + 1)[1:]
    return np.where(roots >= 0, np.argsort(np.argsort(-sizes, kind="stable"))[roots], -1)


def _labelled(solution: Solution, communities: Ints) -> dict[str, Ints]:
    with_strays = np.append(communities, -1)
    return {kind: with_strays[finest] for kind, finest in solution.finest.items()}
