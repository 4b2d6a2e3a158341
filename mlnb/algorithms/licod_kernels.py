"""LICOD's inner loops. A ranking is a row of leader groups, best first, padded with -1."""

from typing import Any

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints


@kernel
def _move_best_first(candidates: Ints, count: int, scores: Floats, most: int) -> int:
    """Put the `most` best of the first `count` candidates in front, the lower number of equals first."""
    kept = min(count, most)
    for place in range(kept):
        best = place
        for other in range(place + 1, count):
            a, b = candidates[other], candidates[best]
            if scores[a] > scores[b] or (scores[a] == scores[b] and a < b):
                best = other
        candidates[place], candidates[best] = candidates[best], candidates[place]
    return kept


@kernel
def spread(indptr: Ints, indices: Ints, groups: Ints, hops: Ints, paths: Floats, group_count: int) -> None:
    """Breadth-first search from all leaders at once, in which a node keeps only its nearest groups.

    On entry each leader has its group, 0 hops and 1 path in column 0. On return each node has its nearest
    groups with the hops and the number of shortest paths to them. Among equally near groups, more paths win.
    """
    size, most = groups.shape
    held, queued = np.zeros(size, np.int32), np.zeros(size, np.int32)
    frontier, reached = np.zeros(size, np.int32), np.zeros(size, np.int32)
    candidates, tally = np.zeros(group_count, np.int32), np.zeros(group_count)
    width = level = 0
    for node in range(size):
        if groups[node, 0] >= 0:
            held[node], frontier[width] = 1, node
            width += 1
    while width:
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
                for slot in range(held[other]):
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
def vote(indptr: Ints, indices: Ints, rankings: Ints, stale: Any, group_count: int, kemeny: bool) -> int:
    """One round: each stale node in turn replaces its ranking by the merger of its voters'. Returns how many changed.

    The matrix lists each node's voters, itself included. A node is stale if one of them changed since its last turn.
    """
    size, most = rankings.shape
    candidates, points = np.zeros(group_count, np.int32), np.zeros(group_count)
    places, ahead = np.zeros(group_count, np.int32), np.zeros((most, most), np.int32)
    listed, changed = np.zeros(most, np.int32), 0
    for node in range(size):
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
            # A voter prefers a to b if it lists a, and does not list b before it.
            for place in range(kept):
                places[candidates[place]], listed[place] = place + 1, 0
                for other in range(kept):
                    ahead[place, other] = 0
            for edge in range(indptr[node], indptr[node + 1]):
                ballot = rankings[indices[edge]]
                for slot in range(most):
                    if ballot[slot] >= 0 and places[ballot[slot]]:
                        listed[places[ballot[slot]] - 1] += 1
                        for earlier in range(slot):
                            if places[ballot[earlier]]:
                                ahead[places[ballot[earlier]] - 1, places[ballot[slot]] - 1] += 1
            for place in range(1, kept):
                for below in range(place, 0, -1):
                    a, b = places[candidates[below]] - 1, places[candidates[below - 1]] - 1
                    if listed[a] - ahead[b, a] <= listed[b] - ahead[a, b]:
                        break
                    candidates[below], candidates[below - 1] = candidates[below - 1], candidates[below]
            for place in range(kept):
                places[candidates[place]] = 0
        differs = False
        for place in range(kept):
            differs |= rankings[node, place] != candidates[place]
            rankings[node, place] = candidates[place]
        if differs:
            changed += 1
            for edge in range(indptr[node], indptr[node + 1]):
                stale[indices[edge]] = True
    return changed
