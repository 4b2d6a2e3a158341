"""What each column of a table of edges or links means."""

from itertools import combinations

import numpy as np

from mlnb.core.errors import InputError
from mlnb.io.draft import Draft, Options
from mlnb.io.tables import names
from mlnb.io.tables.table import Table

Roles = dict[str, str]  # the column of each role
DE_DOMENICO = ["layer", "source", "target", "weight"]
MUXVIZ = ["source", "layer", "target", "target_layer", "weight"]
INFOMAP = ["layer", "source", "target_layer", "target", "weight"]
KNOWN_LAYOUTS = {
    4: {
        "De Domenico's data sets": DE_DOMENICO,
        "muxViz's extended list": MUXVIZ[:4],
        "an edge table": ["source", "target", "layer", "weight"],
        "a weighted one with its layer last": ["source", "target", "weight", "layer"],
    },
    5: {"muxViz's extended list": MUXVIZ, "Infomap's": INFOMAP},
}
ENOUGH_OVERLAP = 0.2
TICKS = {"0", "1", "0.0", "1.0", "true", "false", ""}
DIRECTIONS = {"directed", "undirected", "mixed", "true", "false", ""}


def edge_roles(table: Table, draft: Draft, bare: dict[int, list[str]] | None = None) -> Roles | None:
    """None if its rows are no edges. `bare` gives the roles by number of columns, where the format settles them."""
    options, roles = draft.options, _given_columns(table, draft.options)
    ends = names.named_ends(table.columns) if table.has_header else None
    if "source" not in roles and "target" not in roles and ends:
        roles |= {"source": ends[0], "target": ends[1]}
    elif len(table.columns) < 2 or (not {"source", "target"} & set(roles) and (options.links is not None)):
        return None
    for role in ("layer", "weight"):
        if (wanted := getattr(options, role)) not in ("auto", None):
            roles[role] = table.column(wanted, role)

    if table.has_header:
        roles = _by_names(table, roles)
    elif not {"source", "target"} <= set(roles):
        order = (bare or {}).get(len(table.columns)) or _by_content(table)
        roles = {role: x for role, x in zip(order, table.columns, strict=True) if x not in roles.values()} | roles
    if not {"source", "target"} <= set(roles) and not _guess_ends(table, roles, draft):
        return None
    ignored = ["layer", "target_layer"] * (options.layer is None) + ["weight"] * (options.weight is None)
    return {role: column for role, column in roles.items() if role not in ignored}


def _given_columns(table: Table, options: Options) -> Roles:
    """The ends that the user names, and the layers' text if this table has it."""
    wanted = {"source": options.source, "target": options.target}
    if options.text is not None and table.find(names.key(options.text)):
        wanted["layer_text"] = options.text
    return {role: table.column(name, role) for role, name in wanted.items() if name is not None}


def _by_names(table: Table, given: Roles) -> Roles:
    roles = dict(given)
    direction = table.find("type", "direction", "directed")
    if direction and {cell.lower() for cell in table.sample[direction]} <= DIRECTIONS:  # as Gephi writes it
        roles["direction"] = direction
    has_ends = {"source", "target"} <= set(given)
    for role, keys in [*names.ROLES.items(), *(names.SECOND_BEST.items() if has_ends else ())]:
        found = (table.find(key) for key in keys)
        column = next((x for x in found if x is not None and x not in roles.values()), None)
        is_fit = role != "weight" or keys is names.ROLES[role] or (column and table.is_numeric(column))
        if role not in roles and column is not None and is_fit:
            roles[role] = column
    return roles


def _by_content(table: Table) -> list[str]:
    """The roles of columns without names, if only one layout fits."""
    count = len(table.columns)
    if count == 2:
        return ["source", "target"]
    if count <= 5 and (order := _of_five_columns(table) if count == 5 else _of_three_or_four_columns(table)):
        return order
    layouts = "; ".join(f"{order} for {name}" for name, order in KNOWN_LAYOUTS.get(count, {}).items())
    example = layouts or f"such as {['source', 'target', *[''] * (count - 2)]}, where '' is a column to skip"
    fault = f"has {count} columns and no header, so it can be read in several ways"
    raise InputError(f"{table.name} {fault}. Pass columns=: {example}.")


def _of_three_or_four_columns(table: Table) -> list[str] | None:
    columns, count = table.columns, len(table.columns)
    numeric = [column for column in columns if table.is_numeric(column)]
    words = [column for column in columns if column not in numeric]
    if count == 3 and columns[2] in numeric and (columns[0] in numeric or columns[1] not in numeric):
        return ["source", "target", "weight"]
    # The two ends share ids, and the layers' names are none of them.
    pairs = [pair for pair in combinations(columns, 2) if set(pair) <= set(words) and table.overlap(*pair)]
    if len(words) == 1 and (count == 3 or words[0] in (columns[0], columns[2], columns[3])):
        pairs = [tuple(numeric[:2])]  # type: ignore[list-item]
    rest = [column for column in columns if len(pairs) == 1 and column not in pairs[0]]
    if sorted(column in numeric for column in rest) == [False, True][: count - 2]:
        found = dict(zip(pairs[0], ["source", "target"], strict=True))
        return [found.get(column, "weight" if column in numeric else "layer") for column in columns]
    if count == 3 and pairs == [tuple(columns[1:])]:
        return ["layer", "source", "target"]
    return ["source", "target", "layer"] if count == 3 else None


def _of_five_columns(table: Table) -> list[str] | None:
    """Most edges stay in their layer, so two columns are nearly equal."""
    cells = [np.array(column, object) for column in table.sample.values()]
    if table.is_numeric(table.columns[4]):
        same = [np.mean(np.equal(cells[at], cells[at + 2])) for at in (0, 1)]
        if min(same) < 0.1 and max(same) > 0.9:
            return INFOMAP if same[0] > same[1] else MUXVIZ
    return None


def _guess_ends(table: Table, roles: Roles, draft: Draft) -> bool:
    """Fill in the ends from the first free columns, if those look like ends."""
    free = [column for column in table.columns if column not in roles.values()]
    if len(free) > 2 and free[0] == "column 1":  # row numbers, as pandas and R save them
        free = free[1:]
    missing = [end for end in ("source", "target") if end not in roles]
    if len(missing) == 2 and len(free) >= 2:
        free = _likely_ends(table, free, draft)
    if len(free) < len(missing):
        return False
    roles |= dict(zip(missing, free, strict=False))
    roles |= _by_names(table, roles)
    return True


def _likely_ends(table: Table, free: list[str], draft: Draft) -> list[str]:
    """Two of the free columns, or none if the rows are records."""
    twins = next((pair for pair in combinations(free, 2) if names.are_twins(*pair)), None)
    first, second = twins or free[:2]
    if _are_flags_of_records(table, free, first, second):
        return []
    # Such as actor1, actor2 and actor3, or score1 and score2 after a name: those belong to a record.
    if twins and any(names.key(x) in (names.key(first)[:-1] + "3", "name", "title") for x in free):
        return []
    if twins != tuple(free[:2]):
        if draft.options.id is not None or not _hold_ends(table, first, second, are_alone=len(free) == 2):
            return []
        if len(free) > 2:
            guess = f"{first!r} and {second!r} are taken as the ends"
            draft.doubt(f"{table.name}: {guess}. If not, pass source= and target=.")
    return [first, second]


def _are_flags_of_records(table: Table, free: list[str], first: str, second: str) -> bool:
    """Whether both columns hold only ticks. Without a column of words beside them, the table is refused."""
    ticked = [column for column in free if {cell.lower() for cell in table.sample[column]} <= TICKS]
    are_flags = len(table.cells) > 2 and first in ticked and second in ticked
    if are_flags and all(column in ticked or table.is_numeric(column) for column in free):
        raise InputError(
            f"{table.name} looks like a matrix. Give it the same ids in its header and its first column, "
            "or read it with pandas and pass it to add_layer or add_links."
        )
    return are_flags


def _hold_ends(table: Table, first: str, second: str, *, are_alone: bool) -> bool:
    are_alike = table.overlap(first, second) >= ENOUGH_OVERLAP
    has_id = any(names.key(x) in names.IDS for x in (first, second)) and not (are_alike and are_alone)
    has_lists = any(";" in cell or "|" in cell or cell[:1] == "[" for cell in table.sample[second])
    is_pair = are_alone and not has_lists and (table.is_numeric(first) or not table.is_numeric(second))
    return not has_id and (is_pair or are_alike)
