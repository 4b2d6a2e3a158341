"""A tree of communities around a given partition: splits below it, and merges above it."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mlnb.algorithms.leiden import contracted, edges_inside, louvain, renumbered
from mlnb.core.matrices import Floats, Ints, Matrix, masked
from mlnb.core.progress import report
from mlnb.methods.detect.algorithm.solution import merged

# A part with more nodes is split again, which gives groups of about the size that Infomap finds.
MAX_FINEST_SIZE = 16
LEVEL_RATIO = 3
MIN_SHARE_OF_MEAN = 0.15
MAX_DENSE_COMMUNITIES = 300


@dataclass(frozen=True)
class Hierarchy:
    finest: Ints
    merges: Ints
    depths: Ints
    resolutions: Floats  # for each merge, the resolution of modularity above which its two sides part

    def groups(self, count: int) -> Ints:
        """For each finest group, its community among `count`."""
        size = len(self.merges) + 1
        return renumbered(merged(size, self.merges[: size - count]))


@dataclass(frozen=True)
class _Merge:
    kept: int
    joined: int
    depth: int
    resolution: float
    earlier: tuple[int, int]  # the merges that made its two sides; -1 for a finest group


def build_hierarchy(
    graph: Matrix, labels: Ints, min_groups: int, rng: np.random.Generator, enemies: Matrix | None = None
) -> Hierarchy:
    """One of its cuts is `labels`, and its finest level has at least `min_groups` groups.

    Communities with the negative ties of `enemies` between them merge last.
    """
    hostility = None if enemies is None else contracted(enemies, labels)
    # With each community's nodes side by side in memory, a large graph is split faster.
    order = np.argsort(labels, kind="stable")
    graph, labels = graph[order][:, order], labels[order]
    partitions, inner = [np.zeros(len(labels), dtype=int), labels], graph
    while True:
        report("Splitting the communities", 0.85)
        outer = partitions[-1]
        inner = edges_inside(inner, outer)
        parts = louvain(inner, rng, inside=outer)
        is_split = np.diff(inner.indptr) > 0
        if len(partitions) > 2:
            is_split &= np.bincount(outer)[outer] > MAX_FINEST_SIZE
        parts = _with_neighbours(np.where(is_split, parts, -1), outer)
        if parts.max() == outer.max():
            break
        partitions.append(parts)
    if partitions[-1].max() + 1 < min_groups:
        partitions.append(_dealt(partitions[-1], max(min_groups, MAX_FINEST_SIZE)))

    report("Ordering the levels", 0.9)
    finest, strengths = partitions[-1], graph.sum(axis=1)
    merges: list[_Merge] = []
    tops = [-1] * (int(finest.max()) + 1)
    for depth in reversed(range(len(partitions) - 1)):
        parts, outer = partitions[depth + 1], partitions[depth]
        parents, firsts = np.zeros(parts.max() + 1, dtype=int), np.full(parts.max() + 1, len(finest))
        parents[parts] = outer
        np.minimum.at(firsts, parts, finest)
        between = contracted(edges_inside(graph, outer), parts)
        if depth == 0 and hostility is not None:
            between = _less(between, hostility)
        volumes = np.bincount(parts, strengths) / np.sqrt(max(strengths.sum(), 1e-300))
        for a, b, resolution in _merge_siblings(between, parents, volumes):
            kept, joined = sorted((int(firsts[a]), int(firsts[b])))
            merges.append(_Merge(kept, joined, depth, max(resolution, 0), (tops[kept], tops[joined])))
            firsts[a], tops[kept] = kept, len(merges) - 1
    merges = _in_order(merges)
    return Hierarchy(
        finest[np.argsort(order)],
        np.array([(merge.kept, merge.joined) for merge in merges], dtype=int).reshape(-1, 2),
        np.array([merge.depth for merge in merges], dtype=int),
        np.array([merge.resolution for merge in merges]),
    )


def recut(graph: Matrix, labels: Ints, k: int, rng: np.random.Generator, enemies: Matrix | None = None) -> Ints:
    """Exactly k communities, by merging or splitting the given ones."""
    hierarchy = build_hierarchy(graph, labels, k, rng, enemies)
    return hierarchy.groups(k)[hierarchy.finest]


def recommended_levels(hierarchy: Hierarchy, chosen: int) -> list[int]:
    """The chosen count, the finest, and between them and 2 the longest-lasting count in each step of about 3 times."""
    most = len(hierarchy.merges) + 1
    opening = np.log(np.maximum.accumulate(hierarchy.resolutions[::-1]) + 1e-3)
    lasting = np.concatenate([[0, 0], np.diff(opening), [0]])  # by the number of communities
    levels = {chosen, most}
    for ratio in (1 / LEVEL_RATIO, LEVEL_RATIO):
        count = chosen
        while 1.3 <= count * ratio <= most / 1.5:
            low, high = max(int(np.ceil(count * ratio / 1.5)), 2), int(np.ceil(count * ratio * 1.3))
            count = low + int(lasting[low : high + 1].argmax())
            levels.add(count)
    return sorted(levels)


def _less(between: Matrix, hostility: Matrix) -> Matrix:
    """Among a few communities every pair gets an entry, so that strangers can merge before enemies do."""
    net = Matrix(between - hostility)
    return Matrix(net.toarray() + 1e-12) if net.shape[0] <= MAX_DENSE_COMMUNITIES else masked(net, net.data > 0)


def _with_neighbours(parts: Ints, outer: Ints) -> Ints:
    """The parts without gaps in their numbers. Nodes of part -1 join the largest part of their outer group."""
    sizes = np.bincount(parts + 1)[parts + 1] * (parts >= 0)
    order = np.lexsort((parts, sizes, outer))
    largest = parts[order[np.cumsum(np.bincount(outer)) - 1]]
    largest = np.where(largest >= 0, largest, len(parts) + np.arange(len(largest)))
    return renumbered(np.where(parts >= 0, parts, largest[outer]))


def _dealt(labels: Ints, hands: int) -> Ints:
    """Each group's members dealt out in turn into so many parts. It splits what has no structure, such as a clique."""
    order = np.argsort(labels, kind="stable")
    turns = np.argsort(order) - np.searchsorted(labels[order], labels)
    return np.unique(labels * hands + turns % hands, return_inverse=True)[1]


def _merge_siblings(between: Matrix, parents: Ints, volumes: Floats) -> Iterator[tuple[int, int, float]]:
    """Join the parts of each parent two at a time. Gives the part that stays, the one that joins, and their linkage."""
    masses = np.maximum(volumes, 1e-9).tolist()
    for family in np.split(np.argsort(parents, kind="stable"), np.cumsum(np.bincount(parents))[:-1]):
        if len(family) > 1:
            ties = {}
            for part in family.tolist():
                span = slice(between.indptr[part], between.indptr[part + 1])
                ties[part] = dict(zip(between.indices[span].tolist(), between.data[span].tolist(), strict=True))
                ties[part].pop(part, None)
            yield from _average_linkage(ties, masses)


def _average_linkage(ties: dict[int, dict[int, float]], masses: list[float]) -> Iterator[tuple[int, int, float]]:
    """The pair with most weight over the product of its masses merges first, as in the Paris algorithm.

    A group far lighter than the mean goes before that, or loosely tied scraps would use up the coarse levels.
    A group without a tie joins the lightest other.
    """

    def best_pair(a: int) -> tuple[float, int, int]:
        return min((-weight / (masses[a] * masses[b]), a, b) for b, weight in ties[a].items())

    def lightest() -> int:
        while by_mass[0][1] not in ties or by_mass[0][0] != masses[by_mass[0][1]]:
            heapq.heappop(by_mass)
        return by_mass[0][1]

    total, by_mass = sum(masses[part] for part in ties), sorted((masses[part], part) for part in ties)
    latest = {part: best_pair(part) for part in ties if ties[part]}
    pairs = sorted(latest.values())

    def renew(part: int) -> None:
        if ties.get(part):
            latest[part] = best_pair(part)
            heapq.heappush(pairs, latest[part])

    while len(ties) > 1:
        # A merge never raises a third group's best linkage, so an entry needs checking only when it comes up.
        while pairs and not (ties.get(a := pairs[0][1]) and pairs[0] is latest[a] and best_pair(a) == pairs[0]):
            if heapq.heappop(pairs) is latest[a]:
                renew(a)
        if pairs and masses[lightest()] >= MIN_SHARE_OF_MEAN * total / len(ties):
            _, a, b = pairs[0]
        else:
            b = lightest()
            heapq.heappop(by_mass)
            a = best_pair(b)[2] if ties[b] else lightest()
        yield a, b, ties[a].pop(b, 0) / (masses[a] * masses[b])
        masses[a] += masses[b]
        _hand_over_ties(ties, b, a)
        heapq.heappush(by_mass, (masses[a], a))
        renew(a)


def _hand_over_ties(ties: dict[int, dict[int, float]], leaving: int, staying: int) -> None:
    for other, weight in ties.pop(leaving).items():
        if other != staying:
            del ties[other][leaving]
            ties[staying][other] = ties[other][staying] = ties[staying].get(other, 0) + weight


def _in_order(merges: list[_Merge]) -> list[_Merge]:
    """Finest first. From the top, the given partition is reached first; then the loosest community is split next."""

    def entry(at: int) -> tuple[bool, float, int]:
        return merges[at].depth > 0, merges[at].resolution if merges[at].depth else 0, -at

    waiting, undone = [entry(len(merges) - 1)] if merges else [], []
    while waiting:
        undone.append(merges[-heapq.heappop(waiting)[2]])
        for at in undone[-1].earlier:
            if at >= 0:
                heapq.heappush(waiting, entry(at))
    return undone[::-1]
