"""A layout in which groups, and groups within groups, are compact, and related ones lie near each other.

It works from the coarsest level down. Each group is a disc with room for its nodes. The groups inside it move towards
those that they are tied to, are spread evenly over the disc, and then push each other apart.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from mlnb.algorithms.layout import force_layout
from mlnb.algorithms.leiden import contracted
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, masked, with_values
from mlnb.core.progress import report

ASPECT = 1.7  # of the whole map, as screens are wider than high
# Discs leave gaps between them, so a group needs more room than its parts together.
ROOM_FOR_NODES, ROOM_FOR_GROUPS = 1.4, 1.22
# The parts of a community may overlap as discs. Their nodes then flow into the gaps, which makes it one region.
PART_OVERLAP = 0.85
OUTSIDE_PULL = 0.25
MAX_FORCED = 300
MAX_CRAMPED, CROWDED_SHORE = 1500, 0.55
DRIFT, FEW = 0.04, 60
WORK = 350_000  # discs times rounds


def nested_layout(
    graph: Matrix, levels: Sequence[Ints], main: int, areas: Floats, start: Floats | None = None
) -> Floats:
    """A point for each node. Nodes of area 1 lie about 1 apart.

    `levels` label the nodes from coarse to fine, without gaps, and each level nests in the one before. The groups of
    level `main` have clear space between them. With `start`, things stay near the places that they have there.
    """
    rng, size = np.random.default_rng(0), len(areas)
    levels = [np.zeros(size, dtype=int), *levels, np.arange(size)]
    main += 1
    firsts = [np.unique(labels, return_index=True)[1] for labels in levels]  # a node of each group
    radii = _radii(levels, firsts, areas, main)
    shore = 0.7 + 0.07 * radii[0][0] / len(radii[main]) ** 0.5
    if is_crowded := len(radii[main]) > MAX_CRAMPED:
        # So many groups get too few rounds to push their way out of a crowd, so they start with room for their shores.
        shore = CROWDED_SHORE
        for depth in range(main):
            needed = np.bincount(levels[depth][firsts[main]], (radii[main] + shore) ** 2)
            radii[depth] = np.sqrt(needed)
    centres: Floats = np.zeros((1, 2))
    for depth in range(1, len(levels)):
        report("Drawing the map", depth / len(levels))
        labels, own, parents = levels[depth], radii[depth], levels[depth - 1][firsts[depth]]
        between = _pulls(graph if depth == len(levels) - 1 else contracted(graph, labels), own)
        outline = np.array([ASPECT, 1]) / ASPECT**0.5 if depth == 1 else np.ones(2)
        reach = np.maximum(radii[depth - 1][parents] - 0.45 * own, 0)[:, None] * outline
        discs = _Discs(parents, own**2, centres[parents], reach)
        points: Floats
        if start is not None and depth == 1:
            points: Floats = _means(start, labels) + rng.normal(0, 0.1, (len(own), 2))
        elif start is not None:
            points = discs.spread(_means(start, labels), rng)
        elif depth == 1 and len(own) <= MAX_FORCED:
            points = discs.spread(_along_main_axis(force_layout(between)), rng)
        else:
            points = discs.ordered(between, rng)
        if depth <= main:
            # The pressure in the middle of a crowd grows with its size, and would squeeze discs into each other.
            drift = DRIFT * (np.minimum(FEW / np.bincount(parents)[parents, None], 1) if is_crowded else 1)
            centres = shores = _packed(points, own + shore, discs.centres, drift / outline**2)
        else:
            islands, is_last = levels[main][firsts[depth]], depth == len(levels) - 1
            cores = own if is_last else own * PART_OVERLAP
            centres = _pushed_apart(points, cores, shores[islands], np.maximum(radii[main][islands] - cores, 0))
    return centres - (centres.max(axis=0) + centres.min(axis=0)) / 2


class _Discs:
    """The items of one level, each with the centre and the half axes of its parent's disc."""

    def __init__(self, parents: Ints, masses: Floats, centres: Floats, reach: Floats) -> None:
        self.parents, self.masses, self.centres, self.reach = parents, masses, centres, reach
        self.columns = np.ceil(np.sqrt(np.bincount(parents)))[parents]

    def spread(self, points: Floats, rng: np.random.Generator) -> Floats:
        """The items in the same arrangement, but covering their discs evenly: cut into columns, then each column."""
        angle = rng.uniform(0, np.pi)
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        xs, ys = ((points + rng.normal(0, 1e-6, points.shape)) @ turn).T
        across = _shares_below(xs, self.parents, self.masses)
        strips = self.parents * (int(self.columns.max()) + 1) + (across * self.columns).astype(int)
        along = _shares_below(ys, np.unique(strips, return_inverse=True)[1], self.masses)
        grid = np.linspace(-1, 1, 201)
        xs = np.interp(across, 0.5 + (grid * np.sqrt(1 - grid**2) + np.arcsin(grid)) / np.pi, grid)
        return self.centres + np.column_stack([xs, (2 * along - 1) * np.sqrt(1 - xs**2)]) @ turn.T * self.reach

    def ordered(self, between: Matrix, rng: np.random.Generator) -> Floats:
        """From random places, each item moves to the middle of its neighbours again and again."""
        is_inside = self.parents[entry_rows(between)] == self.parents[between.indices]
        weights = with_values(between, between.data * np.where(is_inside, 1, OUTSIDE_PULL))
        totals = weights.sum(axis=1)[:, None]
        points = self.spread(rng.normal(size=(len(self.parents), 2)), rng)
        for _ in range(int(np.clip(300_000 / len(points), 6, 30))):
            for _ in range(2):
                points = np.where(totals > 0, (points + weights @ points / np.maximum(totals, 1e-12)) / 2, points)
            points = self.spread(points, rng)
        return points


def _radii(levels: Sequence[Ints], firsts: Sequence[Ints], areas: Floats, main: int) -> list[Floats]:
    radii: list[Floats] = [np.sqrt(areas) / 2]
    for depth in range(len(levels) - 2, -1, -1):
        parents = levels[depth][firsts[depth + 1]]
        room = ROOM_FOR_NODES if len(radii) == 1 else ROOM_FOR_GROUPS if depth < main else 1
        radii.insert(0, np.sqrt(np.bincount(parents, radii[0] ** 2) * np.where(np.bincount(parents) > 1, room, 1)))
    return radii


def _pulls(between: Matrix, radii: Floats) -> Matrix:
    """Without loops, and relative to size, or everything would be drawn to the largest group."""
    rows = entry_rows(between)
    return masked(with_values(between, between.data / (radii[rows] * radii[between.indices])), rows != between.indices)


def _means(points: Floats, labels: Ints) -> Floats:
    return np.column_stack([np.bincount(labels, axis) / np.bincount(labels) for axis in points.T])


def _along_main_axis(points: Floats) -> Floats:
    centred = points - points.mean(axis=0)
    return centred @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1]


def _shares_below(values: Floats, groups: Ints, masses: Floats) -> Floats:
    """For each item, the share of its group's mass that has a lower value, counting half of its own."""
    order, totals = np.lexsort((values, groups)), np.bincount(groups, masses)
    shares = np.empty(len(values))
    shares[order] = np.cumsum(masses[order]) - masses[order] / 2
    return (shares - (np.cumsum(totals) - totals)[groups]) / totals[groups]


def _packed(points: Floats, radii: Floats, homes: Floats, drift: Floats) -> Floats:
    """Discs drift towards their homes, less and less, while they push each other away."""
    rounds = int(np.clip(WORK / len(points), 12, 240))
    for step, pushes in enumerate(_pushes(points, radii, rounds)):
        points += pushes + (homes - points) * drift * max(1 - step / (0.7 * rounds), 0)
    return points


def _pushed_apart(points: Floats, radii: Floats, homes: Floats, reach: Floats) -> Floats:
    """Discs push each other away, but each stays within `reach` of its home."""
    for pushes in _pushes(points, radii, int(np.clip(WORK / len(points), 12, 40))):
        away = points + pushes - homes
        points[:] = homes + away * np.minimum(reach / np.maximum(np.hypot(*away.T), 1e-9), 1)[:, None]
    return points


def _pushes(points: Floats, radii: Floats, rounds: int) -> Iterator[Floats]:
    """In each round, how overlapping discs would move each other. The caller moves `points` in between."""
    for step in range(rounds):
        if step % 4 == 0:
            first, second = _close_pairs(points, radii)
            yields = radii[second] ** 2 / (radii[first] ** 2 + radii[second] ** 2)
        apart = points[first] - points[second]
        distances = np.maximum(np.hypot(*apart.T), 1e-9)
        pushes = apart.T * 0.7 * np.maximum(radii[first] + radii[second] - distances, 0) / distances
        size = len(points)
        yield np.column_stack(
            [np.bincount(first, x * yields, size) - np.bincount(second, x * (1 - yields), size) for x in pushes]
        )


def _close_pairs(points: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """The pairs of discs that touch or soon could. The few large ones are looked up one by one."""
    tree, usual = cKDTree(points), np.quantile(radii, 0.8)
    pairs, large = tree.query_pairs(2.3 * usual, output_type="ndarray"), np.flatnonzero(radii > usual)
    pairs = pairs[(radii[pairs] <= usual).all(axis=1)]
    found = tree.query_ball_point(points[large], 2.3 * radii[large])
    first, second = np.repeat(large, list(map(len, found))), np.fromiter(chain(*found), dtype=int)
    is_smaller = (radii[second] < radii[first]) | (radii[second] == radii[first]) & (second < first)
    return np.append(pairs[:, 0], first[is_smaller]), np.append(pairs[:, 1], second[is_smaller])
