"""The readings of a table with a header as an edge list: its names give most roles, and its values the rest."""

from dataclasses import replace
from itertools import combinations

from mlnb.core.wording import listing
from mlnb.io.draft import Options
from mlnb.io.tables import names
from mlnb.io.tables.several_targets import target_roles
from mlnb.io.tables.shapes import EDGE_LIST, Candidate, Roles, points
from mlnb.io.tables.table import Table
from mlnb.io.tables.time_columns import given_time

ENDS = ("source", "target")
DIRECTIONS = {"directed", "undirected", "mixed", "true", "false"}
SETTLED, ENOUGH_OVERLAP, MAX_COLUMNS = 20, 0.2, 12


def given_roles(table: Table, options: Options) -> Roles:
    """The columns that the user names, and the layers' text if this table has it."""
    wanted = {role: getattr(options, role) for role in ENDS}
    wanted |= {role: x for role in ("layer", "weight") if (x := getattr(options, role)) != "auto"}
    if options.text is not None and table.find(names.key(options.text)):
        wanted["layer_text"] = options.text
    wanted = {role: x for role, x in wanted.items() if not isinstance(x, list | tuple | None)}
    roles = {role: table.column(x, role) for role, x in wanted.items() if role != "target"}
    if "target" in wanted:
        is_column = not isinstance(options.target, str) or table.find(names.key(options.target))
        targets = [table.column(options.target, "target")] if is_column else table.series(options.target, "target")[1]
        roles |= target_roles(targets)
    return {role: roles[role] for role in ENDS if role in roles} | roles | given_time(table, options)


def named_readings(table: Table, given: Roles, options: Options) -> list[Candidate]:
    if not set(ENDS) & set(given) and (ends := names.named_ends(table.columns)):
        given = dict(zip(ENDS, ends, strict=True)) | given
    roles = roles_by_name(table, given)
    free = [column for column in table.columns if column not in roles.values()]
    if len(free) > 2 and free[0] == "column 1":  # row numbers, as pandas and R save them
        free = free[1:]
    if missing := [end for end in ENDS if end not in roles]:
        if len(missing) == 2:
            pairs = _Pairs(table, free)
            # id= is about records, and a pair of node types about the two ends.
            wanted = [pair for pair in pairs.all() if options.id is None or names.are_paired(*pair)]
            wish = 3 * isinstance(options.node_type, list | tuple)
            found = [_reading(table, roles, pair, pairs.score(*pair) + wish) for pair in wanted]
            # Codes and names often give the same ends twice, and then one pair is as good as the other.
            best = max(found, key=lambda reading: reading.score, default=None)
            found = [x if x is best or not _are_paired(x, best) else replace(x, score=x.score - 1) for x in found]
            return found + _repeated_nominations(table, roles, free)
        if not free:
            return []
        roles[missing[0]] = free[0]
    return [_reading(table, roles, (roles["source"], roles["target"]), SETTLED)]


def roles_by_name(table: Table, given: Roles) -> Roles:
    roles = dict(given)
    for title in filter(None, map(table.find, names.DIRECTIONS)):  # as Gephi and multinet write it
        values = {cell.lower() for cell in table.profiles[title].values}
        is_flag = names.key(title) != "type" and values <= {"0", "1"} and title not in roles.values()
        if values <= DIRECTIONS or is_flag:
            roles.setdefault("direction", title)
    has_ends = set(ENDS) <= set(given)
    for role, keys in [*names.ROLES.items(), *(names.SECOND_BEST.items() if has_ends else ())]:
        column = next((x for x in map(table.find, keys) if x is not None and x not in roles.values()), None)
        if role in roles or column is None:
            continue
        if role != "weight" or keys is names.ROLES[role] or table.profiles[column].is_numeric:
            roles[role] = column
    return roles


def _reading(table: Table, roles: Roles, pair: tuple[str, str], score: float) -> Candidate:
    ends = dict(zip(ENDS, pair, strict=True))
    description = f"an edge list with {pair[0]!r} and {pair[1]!r} as the ends"
    return Candidate(description, ends, EDGE_LIST, score, roles_by_name(table, ends | roles | ends))


def _are_paired(*readings: Candidate | None) -> bool:
    return all(x is not None and names.are_paired(x.roles["source"], x.roles["target"]) for x in readings)


def _repeated_nominations(table: Table, roles: Roles, free: list[str]) -> list[Candidate]:
    """Columns such as friend1 and friend2, where each person has several rows, one for each wave or question."""
    found: list[Candidate] = []
    for stem, members in names.series(free).items():
        before = [x for x in free[: free.index(members[0])] if not table.profiles[x].is_unique][:MAX_COLUMNS]
        for source in before if names.has_word(stem, names.REFERENCE_WORDS) else ():
            named = {x.removesuffix(".0") for column in members for x in table.profiles[column].counts}
            if 2 * len(named & table.distinct(source)) > len(named) > 2:
                own = roles_by_name(table, {"source": source} | target_roles(members) | roles)
                description = f"an edge list from {source!r} to each of {listing(members)}"
                score = 7 + 2 * len(named & table.distinct(source)) / len(named) - len(found)
                found.append(Candidate(description, {"source": source, "target": stem}, EDGE_LIST, score, own, True))
    return found


class _Pairs:
    """Scores two columns as the ends, against the 2.5 to 4 points that most tables get as records."""

    def __init__(self, table: Table, free: list[str]) -> None:
        self._table, self._profiles, self._free = table, table.profiles, free
        self._series = names.series(free)
        self._usable = free if len(free) == 2 else [x for x in free[:MAX_COLUMNS] if self._may_hold_ids(x)]
        words = [column for column in self._usable if not self._profiles[column].is_numeric]
        self._sharing = [pair for pair in combinations(words, 2) if self._share_ids(*pair)]

    def all(self) -> list[tuple[str, str]]:
        first = tuple(self._usable[:2])
        pairs = combinations(self._usable, 2)
        paired = [pair for pair in combinations(self._free[:100], 2) if names.are_paired(*pair)][:MAX_COLUMNS]
        found = [pair for pair in pairs if pair == first or pair in self._sharing]
        return list(dict.fromkeys([*found, *(pair for pair in paired if all(map(self._may_hold_ids, pair)))]))

    def score(self, source: str, target: str) -> float:
        a, b, pair = self._profiles[source], self._profiles[target], (source, target)
        is_first, is_alone, is_paired = list(pair) == self._usable[:2], len(self._free) == 2, names.are_paired(*pair)
        share_ids = self._share_ids(*pair)
        are_own_ids = any(names.key(x) in names.IDS and self._profiles[x].is_unique for x in pair)
        has_title = any(names.has_word(x, "title") for x in self._free if x not in pair)
        before = self._free[: self._free.index(source)]
        clues = [
            (1.5, is_first),
            (3.5, is_paired and (is_first or share_ids or not a.is_numeric)),
            (-1.5, a.is_unique and not (share_ids or is_alone or is_paired)),
            (3.5 if not a.is_numeric or is_first else 2, share_ids),
            (2.5, is_alone and (a.is_numeric or not b.is_numeric)),
            (2.5, is_first and not (share_ids or self._sharing) and self._is_long(*pair)),
            (-3, are_own_ids and not (share_ids and is_alone)),
            (-4.5, any(names.key(x) in ("name", "title") and self._is_key(x) for x in before)),
            (
                -6,
                any(set(pair) & set(x) and x != list(pair) for x in self._series.values()) and not self._is_bare(pair),
            ),
            (-6, "list" in (a.kind, b.kind) and not (is_paired and a.kind == b.kind)),
            (-6, a.kind == b.kind == "flag" and len(a.cells) > 2),
            (-4, a.is_row_number and len(a.values) > 8 * len(b.values) and not (is_alone or is_paired)),
            (1.5, not (a.is_numeric or a.is_unique or b.is_unique or is_paired or has_title) and share_ids),
            (-2, "decimal" in (a.kind, b.kind) and not is_alone),
        ]
        return points(clues)

    def _may_hold_ids(self, column: str) -> bool:
        own = self._profiles[column]
        is_time = own.kind == "date" or (own.is_numeric and names.is_time(column) and not self._is_paired_id(column))
        return own.kind != "empty" and not is_time

    def _is_paired_id(self, column: str) -> bool:
        """Start and end may be the ends, and not times."""
        own = self._profiles[column]
        return names.key(column) in ("start", "end") and column in self._free[:2] and not (own.is_clock or own.is_year)

    def _share_ids(self, first: str, second: str) -> bool:
        kinds = {self._profiles[column].kind for column in (first, second)}
        are_alike = self._profiles[first].is_numeric == self._profiles[second].is_numeric
        is_tiny = len(self._table.cells) <= 2
        return are_alike and (kinds != {"flag"} or is_tiny) and self._table.overlap(first, second) >= ENOUGH_OVERLAP

    def _is_key(self, column: str) -> bool:
        return len(self._profiles[column].values) > 0.8 * len(self._profiles[column].cells)

    def _is_bare(self, pair: tuple[str, str]) -> bool:
        """R calls the columns of an edge list V1, V2 and V3."""
        return tuple(map(names.key, pair)) in [("v1", "v2"), ("x1", "x2")] and len(self._free) <= 4

    def _is_long(self, first: str, second: str) -> bool:
        """Whether the rows join two kinds of things, as user, film and rating do, and no row is a thing of its own."""
        a, b = self._profiles[first], self._profiles[second]
        rest = [column for column in self._free if column not in (first, second)]
        if len(rest) > 3:
            return False
        are_named = [names.is_known(x) or names.is_code(x) for x in (first, second)]
        are_things = all(x.kind == "word" or is_named for x, is_named in zip((a, b), are_named, strict=True))
        repeat = not a.is_unique and (not b.is_unique or all(are_named) or not rest)
        is_log = any(self._profiles[column].is_clock for column in rest)
        are_pairs = len(set(zip(a.cells, b.cells, strict=True))) > 0.8 * len(a.cells) or is_log
        has_own = any(self._profiles[x].kind in ("word", "list", "text") and self._is_key(x) for x in rest)
        return are_things and repeat and are_pairs and not has_own
