"""Where everything lies on a result's map, and in which colour."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mlnb.algorithms.detectors import detect_labels
from mlnb.algorithms.leiden import contracted, edges_inside, renumbered
from mlnb.algorithms.nested_layout import nested_layout
from mlnb.core.matrices import Floats, Ints, Matrix, by_label, entry_rows, masked
from mlnb.explaining.names import overlaps
from mlnb.measures.cover import Cover
from mlnb.plotting.coordinates import framed, given_points
from mlnb.plotting.maps.colours import COMMUNITY_COLOURS, colour_numbers
from mlnb.plotting.maps.graph import MapGraph
from mlnb.plotting.maps.regions import Regions, regions_of

UNASSIGNED = "In no community"
MAX_FINER_LEVELS, MIN_LEVEL_GROWTH, MAX_FINER_GROUPS, MIN_FINER_SIZE = 3, 2, 2000, 4
MAX_UNGROUPED, MAX_UNSPLIT, MAX_DUST = 40, 120, 4
# Nodes in no community lie closer together, so that they never take most of the map.
UNASSIGNED_AREA, UNASSIGNED_SHARE = 0.6, 0.12
MIN_MATCH = 0.2


@dataclass(frozen=True)
class Level:
    """The result's own communities, or a finer answer that nests in them."""

    cover: Cover
    members: Matrix  # communities by placed nodes
    homes: Ints  # for each placed node, the community in whose region it lies; -1 for none


@dataclass(frozen=True)
class Layout:
    name: str
    points: Floats  # NaN for a node without a place
    regions: list[Regions]  # for each level; the first has a last row for the nodes in no community
    frame: Floats  # the corners of what to show at first
    spacing: float  # the usual distance between neighbouring points
    is_given: bool


class CommunityMap:
    """With `earlier`, a map of the same network, matching communities keep their colours and roughly their places."""

    def __init__(self, cover: Cover, earlier: "CommunityMap | None" = None) -> None:
        self.cover, self.graph = cover, MapGraph(cover)
        others = cover.other_levels()
        self.levels = [self._level(one) for one in [cover, *_finer(cover, others)]]
        self.homes = self.levels[0].homes
        self.areas = np.ones(self.graph.placed)
        if 0 < (strays := np.count_nonzero(self.homes < 0)) < len(self.homes):
            self.areas[self.homes < 0] = min(
                UNASSIGNED_AREA, max(UNASSIGNED_SHARE * (len(self.homes) - strays), 30) / strays
            )
        coarser = [self._level(one).homes for one in others if 2 < len(one) <= len(cover) / 3][-1:]
        self.layout = self._layout("communities", self._points(coarser, earlier), is_given=False)
        kept = {} if earlier is None else _matched_colours(cover, earlier)
        self.colour_numbers = colour_numbers(self.layout.regions[0].anchors[:-1], kept)

    @cached_property
    def colours(self) -> list[str]:
        return [COMMUNITY_COLOURS[number] for number in self.colour_numbers.tolist()]

    @cached_property
    def prominence(self) -> Floats:
        """From 0 to 1, for the size of a node's mark and the order in which nodes get their names."""
        degrees, types = np.log1p(self.graph.degrees), self.graph.type_numbers
        highest = np.full(len(self.graph.kept), 1e-9)
        np.maximum.at(highest, types, degrees)
        return (degrees / highest[types]) ** 2

    def given_layout(self, positions: Any) -> Layout | None:
        """At the user's coordinates. With None, at those that the nodes' attributes evidently hold, if any."""
        found = given_points({kind: self.cover.store.nodes[kind] for kind in self.graph.types}, positions)
        if found is None:
            return None
        name, by_type = found
        axes = [self.graph.gathered({kind: x[:, axis] for kind, x in by_type.items()}, np.nan) for axis in (0, 1)]
        return self._layout(name, np.column_stack(axes), is_given=True)

    def _level(self, cover: Cover) -> Level:
        """A node of several communities lies in the smallest, so that those inside larger ones have a region too."""
        members = self.graph.memberships(cover.members)
        if cover.slices is not None:
            return Level(cover, members, self.graph.gathered(cover.main_labels, -1))
        order = np.lexsort((-entry_rows(members), -cover.sizes[entry_rows(members)]))
        homes = np.full(self.graph.placed, -1)
        homes[members.indices[order]] = entry_rows(members)[order]
        return Level(cover, members, homes)

    def _points(self, coarser: list[Ints], earlier: "CommunityMap | None") -> Floats:
        if not self.graph.placed:
            return np.zeros((0, 2))
        graph = self.graph.attraction()
        nested = [renumbered(self.homes + 1)]
        for level in self.levels[1:]:
            nested.append(_within(nested[-1], level.homes))
        if np.bincount(nested[-1]).max() > MAX_UNSPLIT and (inner := edges_inside(graph, nested[-1])).nnz:
            parts = _clusters(inner)
            nested.append(_within(nested[-1], np.where(self.homes < 0, -1, parts)))
        above = []
        if nested[0].max() >= MAX_UNGROUPED or (coarser and not graph.nnz):
            firsts = np.unique(nested[0], return_index=True)[1]
            related = coarser[0][firsts] + 1 if coarser else _clusters(contracted(graph, nested[0])) + 1
            above = [renumbered(related[nested[0]])]
        return nested_layout(graph, [*above, *nested], len(above), self.areas, self._earlier_points(earlier))

    def _earlier_points(self, earlier: "CommunityMap | None") -> Floats | None:
        if earlier is None or not all(kind in earlier.graph.types for kind in self.graph.types):
            return None
        if any(earlier.cover.store.nodes[kind] is not self.cover.store.nodes[kind] for kind in self.graph.types):
            return None
        return np.vstack([earlier.layout.points, [0, 0]])[self.graph.gathered(earlier.graph.numbers, -1)]

    def _layout(self, name: str, points: Floats, *, is_given: bool) -> Layout:
        regions = []
        for depth, level in enumerate(self.levels):
            count = len(level.cover)
            homes = by_label(np.where(level.homes < 0, count, level.homes), count + 1)
            members = Matrix(level.members, copy=True)
            members.resize(homes.shape)
            margin = None if is_given else 0.5 if depth else 0.75
            regions.append(regions_of(points, homes[:-1] if depth else homes, members, margin))
        if is_given:
            shown = points[framed(np.arange(len(points)), points)]
            spacing = np.ptp(shown, axis=0).max() / len(shown) ** 0.5 / 2 or 1.0
        else:
            shown, spacing = np.vstack([np.zeros((1, 2)), *(x for own in regions[0].outlines for x in own)]), 1.0
        frame = np.array([shown.min(axis=0) - spacing / 2, shown.max(axis=0) + spacing / 2])
        return Layout(name, points, regions, frame, spacing, is_given)


def map_of(cover: Cover, earlier: CommunityMap | None = None) -> CommunityMap:
    """The map that this result was last shown with, so that figures and exports look like the explorer."""
    held: list[CommunityMap] = cover.memo.get("map", list)
    if not held or (earlier is not None and earlier is not held[0]):
        held[:] = [CommunityMap(cover, earlier)]
    return held[0]


def shown_colours(cover: Cover, communities: list[int]) -> dict[int, str]:
    """A different colour for each of a dozen communities at most: the map's, if it was drawn and they differ there."""
    held: list[CommunityMap] = cover.memo.get("map", list)
    colours = [held[0].colours[community] for community in communities] if held else []
    return dict(zip(communities, colours if len(set(colours)) == len(communities) else COMMUNITY_COLOURS, strict=False))


def _finer(cover: Cover, others: list[Cover]) -> list[Cover]:
    """Levels that differ enough from each other, and whose communities are large enough to have something in common."""
    chosen, size = [cover], sum(matrix.nnz for matrix in cover.subjects.values())
    for other in others:
        if (
            MIN_LEVEL_GROWTH * len(chosen[-1])
            <= len(other)
            <= min(MAX_FINER_GROUPS, size / MIN_FINER_SIZE, 2 * size**0.5)
        ):
            chosen.append(other)
    return chosen[1 : MAX_FINER_LEVELS + 1]


def _within(outer: Ints, inner: Ints) -> Ints:
    """Labels for the parts into which `inner` cuts the groups of `outer`."""
    return np.unique(outer * (inner.max() + 2) + inner + 1, return_inverse=True)[1]


def _clusters(graph: Matrix) -> Ints:
    """Groups with many ties inside, which should lie together. Tiny ones get -1."""
    labels = detect_labels(masked(graph, entry_rows(graph) != graph.indices), "leiden", 0)
    return np.where(np.bincount(labels)[labels] <= MAX_DUST, -1, labels)


def _matched_colours(cover: Cover, earlier: CommunityMap) -> dict[int, int]:
    """The most alike pairs come first, and each earlier community passes its colour on once."""
    alike, kept, used = overlaps(cover, earlier.cover).tocoo(), {}, set()
    for at in np.argsort(-alike.data, kind="stable")[: np.count_nonzero(alike.data >= MIN_MATCH)].tolist():
        new, old = int(alike.row[at]), int(alike.col[at])
        if new not in kept and old not in used:
            kept[new] = int(earlier.colour_numbers[old])
            used.add(old)
    return kept
