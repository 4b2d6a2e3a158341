"""Tables with a row an edge or link, and adjacency matrices: what each column means."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.wording import listing
from mlnb.io.draft import DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.tables import names
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import as_weights, texts

Roles = dict[str, str]  # the column of each role
DE_DOMENICO = ["layer", "source", "target", "weight"]
MUXVIZ = ["source", "layer", "target", "target_layer", "weight"]
INFOMAP = ["layer", "source", "target_layer", "target", "weight"]
READINGS = {
    4: {
        "De Domenico's data sets": DE_DOMENICO,
        "muxViz's extended list": MUXVIZ[:4],
        "an edge table": ["source", "target", "layer", "weight"],
        "a weighted one with its layer last": ["source", "target", "weight", "layer"],
    },
    5: {"muxViz's extended list": MUXVIZ, "Infomap's": INFOMAP},
}
ENOUGH_OVERLAP, MIN_APART = 0.2, 20
TICKS = {"0", "1", "0.0", "1.0", "true", "false", ""}
DIRECTIONS = {"directed", "undirected", "mixed", "true", "false", ""}


def edge_roles(table: Table, draft: Draft, bare: dict[int, list[str]] | None = None) -> Roles | None:
    """None if its rows are no edges. `bare` gives the roles by number of columns, where the format settles them."""
    options, roles = draft.options, {}
    for role, wanted in [("source", options.source), ("target", options.target), ("layer_text", options.text)]:
        if wanted is not None and (role != "layer_text" or table.find(names.key(wanted))):
            roles[role] = table.column(wanted, role)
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


def add_edges(table: Table, roles: Roles, draft: Draft, layer: str | None = None) -> None:
    roles = _with_spare_columns(table, roles, draft)
    used = ", ".join(f"{role} from {x!r}" for role, x in roles.items() if role != "direction" and x == x.strip())
    if used:
        draft.say(f"{table.name}: a row is a tie, with {used}.")
    if table.doubt:
        draft.doubt(table.doubt)
    cells = pd.DataFrame({role: table.cells[column] for role, column in roles.items()}, copy=False)
    weights = as_weights(cells.pop("weight"), table.place, draft, table.delimiter) if "weight" in roles else None
    directed = (
        np.isin([x.lower() for x in texts(cells.pop("direction"))], ["directed", "true"])
        if "direction" in roles
        else False
    )
    layer = layer or re.sub(r"(?i)(?<=.)[ _.-]edge(s|[ _]?list)$", "", table.stem)
    if "layer_text" in roles:
        named = texts(cells["layer"]) if "layer" in roles else [layer] * len(cells)
        for name, text in dict.fromkeys(zip(named, texts(cells.pop("layer_text")), strict=True)):
            declared = draft.layers.setdefault(name, DeclaredLayer()) if name else DeclaredLayer()
            declared.text = declared.text or text or None
    elif "layer" not in roles:
        draft.layers.setdefault(layer, DeclaredLayer())
    left, right = _end_types(table, roles, draft)
    defaults = {"layer": layer, "source_type": left, "target_type": right}
    draft.ties.append(Ties(cells, weights, table.place, defaults, directed))


def is_matrix(table: Table) -> bool:
    """Whether the header repeats the first column."""
    if not table.has_header or len(table.columns) != len(table.cells) + 1 or len(table.cells) < 2:
        return False
    return sorted(texts(table.cells.iloc[:, 0])) == sorted(table.columns[1:]) and any(
        map(table.is_numeric, table.columns[1:])
    )


def labelled_if_matrix(table: Table, draft: Draft) -> Table:
    """A square of bare numbers that mirrors itself round a diagonal of zeros, with numbers for its rows and columns."""
    size = len(table.cells)
    if table.has_header or size < 3 or size != len(table.columns):
        return table
    cells = np.char.strip(table.cells.to_numpy().astype(str))
    if (cells != cells.T).any() or any(cell.strip("0.,") for cell in cells.diagonal()):
        return table
    draft.doubt(f"{table.name}: taken as a matrix, with nodes numbered from 0. If its rows are ties, pass columns=.")
    ids = list(map(str, range(size)))
    return replace(table, cells=table.cells.set_axis(ids, axis=1).assign(node=ids)[["node", *ids]], has_header=True)


def add_matrix(table: Table, draft: Draft, layer: str | None = None) -> None:
    draft.say(f"{table.name}: an adjacency matrix.")
    body, size = table.cells.iloc[:, 1:], len(table.cells)
    cells = pd.Series(body.to_numpy().ravel(), index=np.repeat(body.index, size), dtype=object)
    weights = as_weights(cells, table.place, draft, table.delimiter)
    rows, columns = np.divmod(np.flatnonzero(weights > 0), size)
    sources, kept = table.cells.iloc[:, 0], weights[weights > 0]
    ends = pd.DataFrame({"source": sources.iloc[rows], "target": np.array(body.columns, dtype=object)[columns]})
    draft.layers.setdefault(layer or table.stem, DeclaredLayer())
    draft.nodes.append(Nodes(texts(sources), pd.DataFrame(index=body.index), table.place))
    draft.ties.append(
        Ties(ends, None if draft.options.weight is None else kept, table.place, {"layer": layer or table.stem})
    )


def _with_spare_columns(table: Table, roles: Roles, draft: Draft) -> Roles:
    """A lone column of amounts is the weight. Others that could be weights or layers are pointed out."""
    options, rest = draft.options, [column for column in table.columns if column not in roles.values()]
    numeric = [x for x in rest if table.is_numeric(x) and not names.NO_AMOUNT.fullmatch(names.key(x))]
    if numeric and "weight" not in roles and options.weight == "auto":
        is_lone = len(numeric) == 1 and not any(cell.startswith("-") for cell in table.sample[numeric[0]])
        taken = f"{numeric[0]!r} is" if is_lone else f"none of {listing(numeric)} is"
        draft.doubt(
            f"{table.name}: {taken} taken as the weight. Pass weight={numeric[0]!r} or weight=None to settle it."
        )
        roles = {**roles, "weight": numeric[0]} if is_lone else roles
    rest = [column for column in rest if column not in roles.values()]
    kinds = [
        x for x in rest if not table.is_numeric(x) and 1 < len(set(table.sample[x])) <= min(50, len(table.cells) / 2)
    ]
    if kinds and "layer" not in roles and options.layer == "auto":
        draft.doubt(f"{table.name}: all rows are one layer. Pass layer={kinds[0]!r} to split them, or layer=None.")
    if (
        not table.has_header
        and len(table.columns) == 3
        and roles.get("weight") == table.columns[2]
        and options.weight == "auto"
    ):
        first, _, last = (set(cells) for cells in table.sample.values())
        if 3 * len(first) <= len(last) and table.overlap(*table.columns[1:]) > 0.5:
            draft.doubt(f"{table.name}: column 3 is taken as the weight. If column 1 is the layer, pass columns=.")
    if not table.has_header and "layer" in roles and not table.overlap(roles["source"], roles["target"]):
        draft.doubt(f"{table.name}: {roles['layer']} is taken as the layer. If it is not, pass columns=.")
    if rest:
        draft.say(f"{table.name}: not used are {listing(rest)}.")
    return roles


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
    """The roles of columns without names, if only one reading fits."""
    columns, count = table.columns, len(table.columns)
    numeric = [column for column in columns if table.is_numeric(column)]
    words = [column for column in columns if column not in numeric]
    if count == 2:
        return ["source", "target"]
    if count == 3 and columns[2] in numeric and (columns[0] in numeric or columns[1] not in numeric):
        return ["source", "target", "weight"]
    if count in (3, 4):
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
        if count == 3:
            return ["source", "target", "layer"]
    if count == 5 and columns[4] in numeric:
        same = [np.mean(np.equal(*(np.array(table.sample[columns[x]], object) for x in (at, at + 2)))) for at in (0, 1)]
        if min(same) < 0.1 and max(same) > 0.9:
            return INFOMAP if same[0] > same[1] else MUXVIZ
    readings = "; ".join(f"{order} for {name}" for name, order in READINGS.get(count, {}).items())
    example = readings or f"such as {['source', 'target', *[''] * (count - 2)]}, where '' is a column to skip"
    raise InputError(
        f"{table.name} has {count} columns and no header, so it can be read in several ways. Pass columns=: {example}."
    )


def _guess_ends(table: Table, roles: Roles, draft: Draft) -> bool:
    """Fill in the ends from the first free columns, if those look like ends."""
    free = [column for column in table.columns if column not in roles.values()]
    if len(free) > 2 and free[0] == "column 1":  # row numbers, as pandas and R save them
        free = free[1:]
    missing = [end for end in ("source", "target") if end not in roles]
    if len(free) < len(missing):
        return False
    if len(missing) == 2:
        twins = next((pair for pair in combinations(free, 2) if names.are_twins(*pair)), None)
        first, second = twins or free[:2]
        ticked = [column for column in free if {cell.lower() for cell in table.sample[column]} <= TICKS]
        if len(table.cells) > 2 and first in ticked and second in ticked:
            if any(column not in ticked and not table.is_numeric(column) for column in free):
                return False  # records that start with two flags
            raise InputError(
                f"{table.name} looks like a matrix. Give it the same ids in its header and its first column, "
                "or read it with pandas and pass it to add_layer or add_links."
            )
        # Such as actor1, actor2 and actor3, or score1 and score2 after a name: those belong to a record.
        if twins and any(names.key(x) in (names.key(first)[:-1] + "3", "name", "title") for x in free):
            return False
        twins = twins if twins == tuple(free[:2]) else None
        are_alike = table.overlap(first, second) >= ENOUGH_OVERLAP
        has_id = any(names.key(x) in names.IDS for x in (first, second)) and not (are_alike and len(free) == 2)
        has_lists = any(";" in cell or "|" in cell or cell[:1] == "[" for cell in table.sample[second])
        is_pair = len(free) == 2 and not has_lists and (table.is_numeric(first) or not table.is_numeric(second))
        if not twins and (has_id or draft.options.id is not None or not (is_pair or are_alike)):
            return False
        if not twins and len(free) > 2:
            draft.doubt(
                f"{table.name}: {first!r} and {second!r} are taken as the ends. If not, pass source= and target=."
            )
        free = [first, second]
    roles |= dict(zip(missing, free, strict=False))
    roles |= _by_names(table, roles)
    return True


def _end_types(table: Table, roles: Roles, draft: Draft) -> tuple[str | None, str | None]:
    """Columns such as author and paper hold two node types."""
    source, target = roles["source"], roles["target"]
    is_generic = not table.has_header or names.named_ends([source, target]) or names.are_twins(source, target)
    if draft.options.node_type is not None or "source_type" in roles or source != source.strip():
        return draft.options.end_types
    if is_generic or "layer" in roles:
        if len(set(table.sample[source])) >= MIN_APART and not table.overlap(source, target):
            draft.doubt(
                f"{table.name}: no id is at both ends. If they are two kinds of node, pass a pair such as "
                "node_type=('author', 'paper'); else one name."
            )
        return None, None
    if table.overlap(source, target) and not (
        table.is_numeric(source) and names.is_known(source) and names.is_known(target)
    ):
        if table.is_numeric(source):
            draft.doubt(
                f"{table.name}: {source!r} and {target!r} are taken as ids of one node type. If they are two, pass "
                f"node_type={(type_name(source), type_name(target))!r}; else one name."
            )
        return None, None
    left, right = map(type_name, (source, target))
    if left == right:
        return None, None
    draft.doubt(
        f"{table.name}: its rows link two node types. Pass node_type={(left, right)!r} to confirm, or one name."
    )
    return left, right


def type_name(column: str) -> str:
    return re.sub(r"(?i)[ _.]id$", "", column).strip().lower() or column
