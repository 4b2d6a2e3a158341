"""The readings of an edge list without a header, scored by how well each column's values suit its role."""

from functools import cache
from itertools import combinations
from operator import eq

import numpy as np

from mlnb.io.draft import Options
from mlnb.io.tables.profiles import Profile
from mlnb.io.tables.shapes import EDGE_LIST, Candidate, Roles, points
from mlnb.io.tables.table import Table

DE_DOMENICO = ["layer", "source", "target", "weight"]
MUXVIZ = ["source", "layer", "target", "target_layer", "weight"]
# The orders of columns that people use, with points for how common each is. A dash is a column to skip.
LAYOUTS = {
    "source target": (3, "an edge list"),
    "source target weight": (3.5, "a weighted edge list"),
    "source target layer": (2, "an edge list with its layer last"),
    "source target time": (2, "an edge list with times"),
    "layer source target": (1.5, "an edge list with its layer first"),
    "time source target": (1, "a list of contacts with the time first"),
    "source layer target": (0.5, "triples of subject, relation and object"),
    "source weight target": (-1, "an edge list with its weight in the middle"),
    "weight source target": (-1, "an edge list with its weight first"),
    "- source target": (-3, "an edge list with numbered rows"),
    "layer source target weight": (3, "a multiplex edge list, as in De Domenico's data sets"),
    "source layer target target_layer": (2, "muxViz's extended edge list"),
    "source target layer weight": (2.5, "an edge list with a layer and a weight"),
    "source target weight layer": (2.5, "a weighted edge list with its layer last"),
    "source target weight time": (2.5, "a weighted edge list with times"),
    "source target time weight": (2, "an edge list with times and weights"),
    "source target layer time": (1, "an edge list with layers and times"),
    "source target time layer": (1.5, "an edge list with times and layers"),
    "time source target weight": (2, "a weighted list of contacts with the time first"),
    "time source target layer": (1.5, "a list of contacts with the time first and the layer last"),
    "layer source target time": (1.5, "an edge list with its layer first and the time last"),
    "source target layer -": (-0.5, "an edge list with a layer and a remark"),
    "source layer target weight": (0.5, "triples with a weight"),
    "source layer target time": (0.5, "triples with a time"),
    "- source target weight": (-2.5, "a weighted edge list with numbered rows"),
    "source layer target target_layer weight": (2, "muxViz's extended edge list"),
    "layer source target_layer target weight": (2, "Infomap's multilayer edge list"),
    "time source target - -": (1, "a list of contacts with the time first, as SocioPatterns publishes them"),
    "source target layer weight time": (1, "an edge list with layers, weights and times"),
    "layer source target weight time": (1, "a multiplex edge list with times"),
}
NUMBERED = ("- source target", "- source target weight")
IMPOSSIBLE, MAX_LAYERS, MAX_PLACES = -100, 50, 8


def bare_readings(table: Table, given: Roles, options: Options) -> list[Candidate]:
    """Those that agree with the roles that the user has `given`."""
    count, scorer, found = len(table.columns), _Scorer(table, options), []
    for layout, (prior, description) in LAYOUTS.items():
        order = [role.strip("-") for role in layout.split()]
        if "time" in given:  # it may stand anywhere, and the other columns are in a usual order
            order = [role for role in order if role != "time"]
            order.insert(table.columns.index(given["time"]), "time")
        roles = {role: column for role, column in zip(order, table.columns, strict=False) if role}
        if len(order) == count and given.items() <= roles.items():
            score = prior + scorer.score(roles, given) + 4.5 * (layout in NUMBERED and scorer.has_row_numbers)
            roles.pop("time", None)
            found.append(Candidate(description, {"columns": order}, EDGE_LIST, score, roles | given))
    found += _bare_pairs(table, given, scorer) if count > 3 else []
    return [reading for reading in found if reading.score > IMPOSSIBLE / 2]


def _bare_pairs(table: Table, given: Roles, scorer: "_Scorer") -> list[Candidate]:
    """Where no usual order fits, two columns that are at most one apart may still be the ends."""
    columns, found = table.columns, []
    for i, j in combinations(range(min(len(columns), MAX_PLACES)), 2):
        roles = {"source": columns[i], "target": columns[j]}
        is_free = all(
            roles.get(role, x) == x and (role in roles or x not in roles.values()) for role, x in given.items()
        )
        if j - i <= 1 + (len(columns) > 5) and is_free:
            score = scorer.score(roles, given) - 0.5 - (j - i) - i / 4 - 6 * scorer.wastes_ids((columns[i], columns[j]))
            order = [{i: "source", j: "target"}.get(at, "") for at in range(len(columns))]
            arguments = {"columns": order} if len(order) <= MAX_PLACES and not given else {"source": i, "target": j}
            description = f"an edge list in columns {i + 1} and {j + 1}"
            found.append(Candidate(description, arguments, EDGE_LIST, score, roles | given, is_guess=True))
    return found


class _Scorer:
    def __init__(self, table: Table, options: Options) -> None:
        self._table, self._profiles, self._options = table, table.profiles, options
        self._rows = len(self._profiles[table.columns[0]].cells)
        # A few small numbers look alike by chance.
        self._trust = self._rows / (self._rows + 3)
        self._ends, self._repeats = cache(self._score_ends), cache(self._count_repeats)
        self._likeness = cache(self._measure_likeness)

    @property
    def has_row_numbers(self) -> bool:
        first = self._profiles[self._table.columns[0]]
        return first.is_row_number and (self._rows > 9 or not self._profiles[self._table.columns[1]].is_numeric)

    def score(self, roles: Roles, given: Roles) -> float:
        if len(self._table.columns) == 2:
            return 0
        ends, total = (roles["source"], roles["target"]), 0.0
        for role, fit in [("weight", self._as_weight), ("layer", self._as_layer), ("time", self._as_time)]:
            total += fit(roles[role], ends) if role in roles and role not in given else 0
        if "time" in roles and "time" not in given and self._is_rather_layer(roles["time"], ends):
            is_other = "layer" in roles and 2 * self._equal(roles["layer"], roles["time"]) < self._rows
            total += 0 if is_other and len(self._profiles[roles["time"]].values) > 9 else IMPOSSIBLE
        if "target_layer" in roles:  # most edges stay in their layer
            staying = self._equal(roles["layer"], roles["target_layer"]) / self._rows
            total += 5 * self._trust * staying - 2.5
        return total + self._ends(*ends) if total > IMPOSSIBLE / 2 else total

    def wastes_ids(self, ends: tuple[str, str]) -> bool:
        """Whether another column of words has the values of these too, as in prose."""
        others = [self._profiles[x] for x in self._table.columns[:MAX_PLACES] if x not in ends]
        return any(not own.is_numeric and _found_in(self._profiles[ends[1]], own) > 0.1 for own in others)

    def _score_ends(self, source: str, target: str) -> float:
        """The two ends of edges hold the same ids, but seldom in the same row."""
        a, b = self._profiles[source], self._profiles[target]
        loops = self._equal(source, target)
        by_chance = sum(n * b.counts[value] for value, n in a.counts.items()) / self._rows
        are_odd = {a.kind, b.kind} & {"decimal", "date", "text", "empty"} or min(a.span[0], b.span[0]) < 0
        clues = [
            (-7, are_odd and (a.kind != b.kind or _found_in(a, b) < 0.2)),
            (-3, a.is_clock != b.is_clock),
            (-5, len(self._table.columns) > 3 and 10 * b.cells.count("") > self._rows),
            (-1, a.is_numeric != b.is_numeric),
            (-2.5, loops and loops >= by_chance / 3),
            (-5, loops > self._rows / 2),
            (2, by_chance >= 4 and loops <= by_chance / 10),
        ]
        return 6 * self._likeness(source, target) + points(clues)

    def _measure_likeness(self, source: str, target: str) -> float:
        """From 0 to 1, how far two columns draw on one set of ids."""
        a, b = self._profiles[source], self._profiles[target]
        if a.is_numeric and b.is_numeric:
            return self._trust * min(_within_reach(a, b), _within_reach(b, a))
        if a.is_numeric == b.is_numeric and self._table.overlap(source, target):
            return 0.7 + 0.3 * min(_found_in(a, b), _found_in(b, a))
        return 0

    def _as_weight(self, column: str, ends: tuple[str, str]) -> float:
        own = self._profiles[column]
        if not own.is_numeric:
            return 2 if own.is_yes_or_no else -3 if own.kind == "empty" else IMPOSSIBLE
        # Who says how weights are to be merged or ignored has weights.
        is_expected = self._options.weight is None or "sum" in (self._options.repeats, self._options.directions)
        is_early = self._table.columns.index(column) < self._table.columns.index(ends[1])
        clues = [(1, own.kind == "decimal"), (-6, own.is_clock), (-3.5, own.is_year), (2, is_expected)]
        clues.append((-1.25, own.kind == "whole" and own.span[0] == 0 and len(own.values) <= MAX_LAYERS))
        return points([*clues, (-3.5, own.kind != "decimal" and is_early)])

    def _as_layer(self, column: str, ends: tuple[str, str]) -> float:
        own, others = self._profiles[column], [self._profiles[end] for end in ends]
        if own.kind == "decimal" or own.is_clock or own.is_year or own.span[0] < 0:
            return IMPOSSIBLE
        if own.is_yes_or_no and not own.is_numeric:
            return -1
        is_fewest = self._is_fewest(column, ends)
        is_many = len(own.values) > MAX_LAYERS and not is_fewest
        if own.is_numeric:
            # The sources of a short, sorted edge list rise too.
            could_be_source = self._rows < 12 and self._likeness(column, ends[0]) > 0
            is_sorted = own.is_rising and is_fewest and not (could_be_source and len(self._table.columns) == 3)
            clues = [(-1.5, True), (1.25, is_sorted), (-3, is_many), (-1, not is_fewest)]
            clues.append((-1, len(self._table.columns) == 3 and column == self._table.columns[1]))
            return points(clues) + self._parts_repeats(column, ends) + self._as_group(column, ends)
        are_ids = max(_found_in(own, other) for other in others) > 0.2
        # A name before two unlike numbers is rather a node, as in user, item and rating.
        are_ends = not any(other.is_numeric for other in others) or self._likeness(*ends) > self._trust / 2
        is_few = is_fewest and 2 * len(own.values) <= self._rows
        clues = [(1, are_ends and not is_many), (2, are_ends and is_few), (-2, is_many), (-2, are_ids)]
        return points(clues) + self._as_group(column, ends)

    def _as_time(self, column: str, ends: tuple[str, str]) -> float:
        own = self._profiles[column]
        if own.is_clock or own.is_year:
            return 3 if own.is_clock else 0.5
        could_be_id = own.is_unique and own.kind == "whole" and column == self._table.columns[0]
        if not own.is_rising or self._rows < 10 or could_be_id:
            return IMPOSSIBLE
        return self._parts_repeats(column, ends) + self._as_group(column, ends)

    def _is_rather_layer(self, column: str, ends: tuple[str, str]) -> bool:
        """A few numbered steps of time are kept apart as layers."""
        own = self._profiles[column]
        is_few = len(own.values) <= (MAX_LAYERS if self._is_fewest(column, ends) else 9)
        return is_few and own.kind != "decimal" and not (own.is_clock or own.is_year)

    def _parts_repeats(self, column: str, ends: tuple[str, str]) -> float:
        """A pair comes again in another layer or at another time, but has only one weight."""
        own, repeats = self._profiles[column], self._repeats(*ends)
        by_chance = repeats * _chance_of_equal(own)
        if repeats < max(2, self._rows / 50) or self._repeats(*ends, column) > by_chance / 10:
            return 0
        return 5 * self._trust if own.is_rising or by_chance >= 5 else 1.5

    def _as_group(self, column: str, ends: tuple[str, str]) -> float:
        """Nodes have several edges in a layer. If no value meets one of the next column twice, the two are the ends."""
        if column != self._table.columns[0] or self._repeats(column, ends[0]):
            return 0
        chance = _chance_of_equal(self._profiles[column]) * _chance_of_equal(self._profiles[ends[0]])
        return -min(max(chance * self._rows * (self._rows - 1) - 3, 0), 12)

    def _is_fewest(self, column: str, ends: tuple[str, str]) -> bool:
        return all(len(self._profiles[column].values) < len(self._profiles[end].values) for end in ends)

    def _count_repeats(self, *columns: str) -> int:
        return self._rows - len(set(zip(*(self._profiles[column].cells for column in columns), strict=True)))

    def _equal(self, first: str, second: str) -> int:
        return sum(map(eq, self._profiles[first].cells, self._profiles[second].cells))


def _found_in(own: Profile, other: Profile) -> float:
    """The share of its cells whose value the other column has too."""
    return sum(n for value, n in own.counts.items() if value in other.values) / len(own.cells)


def _chance_of_equal(own: Profile) -> float:
    """That two of its cells, drawn at random, are equal."""
    return sum(n * n for n in own.counts.values()) / len(own.cells) ** 2


def _within_reach(own: Profile, other: Profile) -> float:
    """The share of its numbers that lie in or near the other column's range. A sample may hold few equal ids."""
    low, high = other.span
    margin = max((high - low) / 4, 1)
    return float(np.mean((own.numbers >= low - margin) & (own.numbers <= high + margin)))
