"""LICOD's inner loops. A ranking is a row of leader groups, best first, padded with -1."""

from typing import Any

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints


@kernel
def _move_best_first(candidates: Ints, count: int, scores: Floats, most: int) -> int:
    """Put the `most` best of the first `count` candidates in front, the lower number of equals first."""
    kept = min(count, most)
    if kept > 32:  # picking them one by one would take the square of their number
        by_number = np.sort(candidates[:count])
        for place, best in enumerate(np.argsort(-scores[by_number], kind="mergesort")):
            candidates[place] = by_number[best]
        return kept
    for place in range(kept):
        best = place
        for other in range(place + 1, count):
            a, b = candidates[other], candidates[best]
            if scores[a] > scores[b] or (scores[a] == scores[b] and a < b):
                best = other
        candidates[place], candidates[best] = candidates[best], candidates[place]
    return kept


@kernel
def spread(
    indptr: Ints, indices: Ints, groups: Ints, hops: Ints, paths: Floats, group_count: int, level: int, budget: int
) -> int:
    """Breadth-first search from all leaders at once, in which a node keeps only its nearest groups.

    At level 0 each leader has its group, 0 hops and 1 path in column 0. In the end each node has its nearest
    groups with the hops and the number of shortest paths to them. Among equally near groups, more paths win.
    Returns the level to go on from if the `budget` of work ran out, and 0 at the end.
    """
    size, most = groups.shape
    held, queued = np.zeros(size, np.int32), np.zeros(size, np.int32)
    frontier, reached = np.zeros(size, np.int32), np.zeros(size, np.int32)
    candidates, tally = np.zeros(group_count, np.int32), np.zeros(group_count)
    width = 0
    for node in range(size):
        while held[node] < most and groups[node, held[node]] >= 0:
            held[node] += 1
        if held[node] and hops[node, held[node] - 1] == level:
            frontier[width] = node
            width += 1
    while width and budget > 0:
        level += 1
        reached_count = 0
        for i in range(width):
            for edge in range(indptr[frontier[i]], indptr[frontier[i] + 1]):
                node = indices[edge]
                if queued[node] != level and held[node] < most:
                    queued[node], reached[reached_count] = level, node
                    reached_count += 1
        width = 0
        for i in range(reached_count):
            node, count = reached[i], 0
            for slot in range(held[node]):
                tally[groups[node, slot]] = -np.inf
            for edge in range(indptr[node], indptr[node + 1]):
                other = indices[edge]
                budget -= held[other]
                for slot in range(held[other] - 1, -1, -1):
                    if hops[other, slot] < level - 1:
                        break
                    if hops[other, slot] == level - 1:
                        group = groups[other, slot]
                        if tally[group] == 0:
                            candidates[count] = group
                            count += 1
                        tally[group] += paths[other, slot]
            for slot in range(held[node]):
                tally[groups[node, slot]] = 0
            for place in range(_move_best_first(candidates, count, tally, most - held[node])):
                slot, group = held[node], candidates[place]
                groups[node, slot], hops[node, slot], paths[node, slot] = group, level, min(tally[group], 1e12)
                held[node] += 1
            for place in range(count):
                tally[candidates[place]] = 0
            if count:
                frontier[width] = node
                width += 1
    return level if width else 0


@kernel
def rank_rows(indptr: Ints, indices: Ints, values: Floats, rankings: Ints, group_count: int) -> None:
    """Fill `rankings` with the highest-valued columns of each row of a sparse matrix."""
    candidates, scores = np.zeros(group_count, np.int32), np.zeros(group_count)
    for node in range(len(rankings)):
        count = 0
        for entry in range(indptr[node], indptr[node + 1]):
            candidates[count], scores[indices[entry]] = indices[entry], values[entry]
            count += 1
        for place in range(_move_best_first(candidates, count, scores, rankings.shape[1])):
            rankings[node, place] = candidates[place]


@kernel
def vote(
    indptr: Ints, indices: Ints, rankings: Ints, stale: Any, group_count: int, kemeny: bool, start: int, stop: int
) -> int:
    """Each stale node of a range in turn replaces its ranking by the merger of its voters'. Returns how many changed.

    The matrix lists each node's voters, itself included. A node is stale if one of them changed since its last turn.
    """
    most, changed = rankings.shape[1], 0
    candidates, points = np.zeros(group_count, np.int32), np.zeros(group_count)
    rows = np.zeros(group_count, np.int32)  # for a kept group, one more than its row in `places`
    places = np.empty((most, np.diff(indptr[start : stop + 1]).max()), np.int32)  # by kept group and voter
    for node in range(start, stop):
        if not stale[node]:
            continue
        stale[node], count = False, 0
        for edge in range(indptr[node], indptr[node + 1]):
            for slot in range(most):
                group = rankings[indices[edge], slot]
                if group >= 0:
                    if points[group] == 0:
                        candidates[count] = group
                        count += 1
                    # Borda's points. The node's own are a little higher, which settles ties its way.
                    points[group] += (most - slot) * (1 + 0.5 / most if indices[edge] == node else 1)
        kept = _move_best_first(candidates, count, points, most)
        for place in range(count):
            points[candidates[place]] = 0
        if kemeny:
            voters = indptr[node + 1] - indptr[node]
            for place in range(kept):
                rows[candidates[place]] = place + 1
                for voter in range(voters):
                    places[place, voter] = most  # a group that a voter does not list comes after those that it does
            for voter in range(voters):
                for slot in range(most):
                    group = rankings[indices[indptr[node] + voter], slot]
                    if group >= 0 and rows[group]:
                        places[rows[group] - 1, voter] = slot
            for place in range(1, kept):
                for below in range(place, 0, -1):
                    a, b, lead = rows[candidates[below]] - 1, rows[candidates[below - 1]] - 1, 0
                    for voter in range(voters):
                        lead += np.sign(places[b, voter] - places[a, voter])
                    if lead <= 0:
                        break
                    candidates[below], candidates[below - 1] = candidates[below - 1], candidates[below]
            for place in range(kept):
                rows[candidates[place]] = 0
        differs = False
        for place in range(kept):
            differs |= rankings[node, place] != candidates[place]
            rankings[node, place] = candidates[place]
        if differs:
            changed += 1
            for edge in range(indptr[node], indptr[node + 1]):
                stale[indices[edge]] = True
    return changed
