"""Tables with a row an edge or link, once the roles of their columns are known."""

import re
from dataclasses import replace
from operator import eq
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.limits import check_limit
from mlnb.core.matrices import Floats
from mlnb.core.wording import listing
from mlnb.io.draft import DIRECTED, UNDIRECTED, UNSAID, DeclaredLayer, Draft, Ties, bare_nodes
from mlnb.io.tables import names
from mlnb.io.tables.profiles import Profile
from mlnb.io.tables.relation_columns import existence_column, is_amount, open_columns, relation_columns, spare_columns
from mlnb.io.tables.several_targets import with_one_target_a_row
from mlnb.io.tables.shapes import Roles
from mlnb.io.tables.signs import add_signed
from mlnb.io.tables.table import Table
from mlnb.io.tables.time_columns import timed, with_time
from mlnb.io.tables.values import MINUS, PLUS, as_signs, as_weights, factorize_cells, texts

TIE_ROLES = ("source", "target", "layer", "target_layer", "source_type", "target_type")
DIRECTION_WORDS = {
    **dict.fromkeys(["directed", "true", "1"], DIRECTED),
    **dict.fromkeys(["undirected", "mutual", "false", "0"], UNDIRECTED),
}
MIN_APART, MAX_LAYERS = 20, 50


def add_edge_list(table: Table, roles: Roles, draft: Draft, layer: str | None = None) -> None:
    """As `add_edges`, for a table that may also list pairs without a tie, or several targets in a row."""
    if "target 2" in roles and "weight" not in roles and draft.options.weight == "auto":
        draft = replace(draft, options=replace(draft.options, weight=None))  # other numbers describe the source
    table, roles = with_one_target_a_row(table, roles, draft)
    roles = with_time(table, roles, draft)
    if relations := relation_columns(table, roles, draft):
        roles = {role: x for role, x in roles.items() if role != "weight" and x not in relations}
    elif exists := existence_column(table, roles, draft):
        roles = {**roles, "presence": exists}
    if len(relations) < 2:
        return add_edges(table, {**roles, "presence": relations[0]} if relations else roles, draft, layer)
    _describe(table, {**roles, **{f"layer {x}": x for x in relations}}, roles, draft)
    ties = _ties(table, roles, draft, layer)
    ends = ties.cells[np.asarray(ties.cells["source"] != "") & np.asarray(ties.cells["target"] != "")]
    for end in ("source", "target"):  # someone who is in no relation is still a node
        draft.nodes.append(bare_nodes(factorize_cells(ends[end])[1], table.place, ties.defaults[f"{end}_type"]))
    for column in relations:
        weights = _present(table, column, draft)
        cells, name = ties.cells[weights != 0], column if layer is None else f"{column} ({layer})"
        if "layer" in cells:
            cells = cells.assign(**{x: [f"{name} ({own})" for own in texts(cells[x])] for x in cells if "layer" in x})
        else:
            draft.layers.setdefault(name, DeclaredLayer())
        directed = np.broadcast_to(ties.directed, len(weights))[weights != 0]
        add_signed(Ties(cells, weights[weights != 0], table.place, {**ties.defaults, "layer": name}, directed), draft)


def add_edges(table: Table, roles: Roles, draft: Draft, layer: str | None = None) -> None:
    roles = _with_spare_weight(table, _with_sign(table, roles, draft), draft)
    _describe(table, roles, roles, draft)
    ties = _ties(table, roles, draft, layer)
    name = str(ties.defaults["layer"])
    if "layer_text" in roles:
        named = texts(ties.cells["layer"]) if "layer" in roles else [name] * len(ties.cells)
        for key, text in dict.fromkeys(zip(named, texts(table.cells[roles["layer_text"]]), strict=True)):
            declared = draft.layers.setdefault(key, DeclaredLayer()) if key else DeclaredLayer()
            declared.text = declared.text or text or None
    elif "layer" not in roles:
        draft.layers.setdefault(name, DeclaredLayer())
    ties = replace(ties, weights=_weights(table, roles, draft))
    add_signed(_with_stated_nodes(table, ties, draft), draft)


def _ties(table: Table, roles: Roles, draft: Draft, layer: str | None) -> Ties:
    """Without their weights."""
    cells = pd.DataFrame({role: table.cells[x] for role, x in roles.items() if role in TIE_ROLES}, copy=False)
    directed: Any = UNDIRECTED if table.is_undirected or (table.stated and table.stated.is_symmetric) else UNSAID
    if "direction" in roles:
        codes, words = factorize_cells(table.cells[roles["direction"]])
        directed = np.array([DIRECTION_WORDS.get(word.lower(), UNSAID) for word in words], np.int8)[codes]
    layer = layer or re.sub(r"(?i)(?<=.)[ _.-]edge(s|[ _]?list)$", "", table.stem)
    left, right = _end_types(table, roles, draft)
    ties = Ties(cells, None, table.place, {"layer": layer, "source_type": left, "target_type": right}, directed)
    return timed(ties, table, roles)


def _weights(table: Table, roles: Roles, draft: Draft) -> Floats | None:
    weights = None
    if "weight" in roles:
        weights = as_weights(table.cells[roles["weight"]], table.place, draft, table.delimiter)
    if "presence" in roles:
        present = _present(table, roles["presence"], draft)
        weights = present if weights is None else np.where(present == 0, 0, weights)
    if "sign" in roles:
        signs = as_signs(table.cells[roles["sign"]])
        weights = (
            signs if weights is None else np.where(signs <= 0, signs * np.abs(np.nan_to_num(weights, nan=1)), weights)
        )
    return weights


def _present(table: Table, column: str, draft: Draft) -> Floats:
    """The weights in a column where a blank means no tie."""
    return np.nan_to_num(as_weights(table.cells[column], table.place, draft, table.delimiter))


def _with_sign(table: Table, roles: Roles, draft: Draft) -> Roles:
    for column in open_columns(table, roles, draft) if draft.options.weight is not None else ():
        values = {cell.lower() for cell in table.profiles[column].values}
        is_spelled = values & PLUS and values & MINUS and values <= PLUS | MINUS | {"neutral", "0"}
        is_spelled = is_spelled or (values - {"0"} == {"1", "-1"} and names.has_word(column, names.SIGNED_WORDS))
        is_named = names.has_word(column, names.SIGN_WORDS) and any(
            cell in MINUS or cell[0] in MINUS for cell in values
        )
        if is_spelled or is_named:
            return {**roles, "sign": column}
    return roles


def _with_spare_weight(table: Table, roles: Roles, draft: Draft) -> Roles:
    """A lone column of amounts is the weight. Several are pointed out."""
    if {"weight", "presence"} & set(roles) or draft.options.weight != "auto":
        return roles
    if not table.has_header and draft.options.source is None:  # the reading has dealt with every column
        return roles
    spare = open_columns(table, roles, draft)
    amounts = [x for x in spare if is_amount(table, x) and table.profiles[x].absent_share < 1]
    if len(amounts) == 1 and not _may_be_weight(amounts[0], table.profiles[amounts[0]]):
        cure = f"Pass weight={amounts[0]!r} for a positive and a negative layer, or weight=None."
        draft.doubt(f"{table.name}: {amounts[0]!r} has negative values, and is not taken as the weight. {cure}")
        return roles
    if len(amounts) == 1:
        cure = f"Pass weight={amounts[0]!r} or weight=None to settle it."
        draft.doubt(f"{table.name}: {amounts[0]!r} is taken as the weight. {cure}")
        return {**roles, "weight": amounts[0]}
    if amounts:
        cure = f"Pass weight={amounts[0]!r}, or weight={amounts[:5]!r} for a layer each, or weight=None."
        draft.doubt(f"{table.name}: none of {listing(amounts)} is taken as the weight. {cure}")
    return roles


def _may_be_weight(column: str, own: Profile) -> bool:
    """A scale from -5 to 5 has a sign. A duration of -1 is rather a code for none."""
    low, high = own.span
    return low >= 0 or max(-low, high) <= min(10, -4 * low) or names.has_word(column, names.SIGNED_WORDS)


def _describe(table: Table, used: Roles, roles: Roles, draft: Draft) -> None:
    """Say what became of each column, and point out one that could be the layer."""
    if unused := spare_columns(table, used):
        draft.say(f"{table.name}: not used are {listing(unused)}.")
    shown = ", ".join(f"{role} from {x!r}" for role, x in roles.items() if role != "direction" and x == x.strip())
    if shown and not (table.stated and table.stated.has_lone_nodes):
        draft.say(f"{table.name}: a row is a tie, with {shown}.")
    if table.doubt:
        draft.doubt(table.doubt)
    if not {"layer", "time"} & set(roles) and draft.options.layer == "auto" and draft.options.columns is None:
        for column in open_columns(table, used, draft):
            own = table.profiles[column]
            is_few = 1 < len(own.values) <= min(MAX_LAYERS, len(table.cells) / 2)
            if is_few and ((table.has_header and not own.is_numeric) or names.is_time(column) or own.is_year):
                cure = f"Pass layer={column!r} to split them, or layer=None."
                return draft.doubt(f"{table.name}: {column!r} does not split the rows into layers. {cure}")
    if not table.has_header and "layer" in roles and not table.overlap(roles["source"], roles["target"]):
        draft.doubt(f"{table.name}: {roles['layer']} is taken as the layer. If it is not, pass columns=.")


def _with_stated_nodes(table: Table, ties: Ties, draft: Draft) -> Ties:
    """Add the nodes that the format declares, which may have no ties."""
    stated = table.stated
    if stated and stated.has_lone_nodes:
        draft.nodes.append(
            bare_nodes(factorize_cells(ties.cells["source"])[1], table.place, ties.defaults["source_type"])
        )
        kept = np.asarray(ties.cells["target"] != "")
        return replace(ties, cells=ties.cells[kept], weights=None if ties.weights is None else ties.weights[kept])
    if stated and stated.sizes:
        kinds = [ties.defaults[f"{end}_type"] for end in ("source", "target")]
        used = [table.distinct(column) for column in table.columns[:2]] or [set(), set()]
        sides = zip(kinds, used, stated.sizes, strict=True)
        for kind, ids, size in sides if stated.node_types else [(kinds[0], used[0] | used[1], stated.sizes[0])]:
            if len(ids) < size and all(x.isdecimal() and len(x) < 19 and 0 < int(x) <= size for x in ids):
                check_limit("unlisted_nodes", size - len(ids), f"{table.name} declares {{}} nodes without a tie")
                draft.nodes.append(bare_nodes(list(map(str, range(1, size + 1))), table.place, kind))
    return ties


def _sign_of_two_types(table: Table, source: str, target: str) -> str:
    if not table.overlap(source, target):
        return "no id is at both ends"
    a, b = table.profiles[source], table.profiles[target]
    # Users and films that are each numbered from 1 meet as self-loops by chance.
    if any(map(eq, a.cells, b.cells)) and min(a.span[1], b.span[1]) < 0.75 * max(a.span[1], b.span[1]):
        return f"the numbers at one end go up to {a.span[1]:,.0f}, and at the other to {b.span[1]:,.0f}"
    return ""


def _end_types(table: Table, roles: Roles, draft: Draft) -> tuple[str | None, str | None]:
    """Columns such as author and paper hold two node types."""
    source, target = roles["source"], roles["target"]
    if table.stated and table.stated.node_types:
        return draft.options.two_types(*table.stated.node_types)
    if draft.options.node_type is not None or "source_type" in roles or source != source.strip():
        return draft.options.end_types
    is_generic = not table.has_header or names.named_ends([source, target]) or names.are_paired(source, target)
    if is_generic or "layer" in roles:
        is_telling = len(table.profiles[source].values) >= MIN_APART or (table.stated and table.stated.has_lone_nodes)
        if is_telling and (sign := _sign_of_two_types(table, source, target)):
            cure = "If they are two kinds of node, pass a pair such as node_type=('author', 'paper'); else one name."
            draft.doubt(f"{table.name}: {sign}. {cure}")
        return None, None
    left, right = map(names.type_name, (source, target))
    is_numeric = table.profiles[source].is_numeric
    if table.overlap(source, target) and not (is_numeric and names.is_known(source) and names.is_known(target)):
        if is_numeric:
            cure = f"If they are two, pass node_type={(left, right)!r}; else one name."
            draft.doubt(f"{table.name}: {source!r} and {target!r} are taken as ids of one node type. {cure}")
        return None, None
    if left == right:
        return None, None
    cure = f"Pass node_type={(left, right)!r} to confirm, or one name."
    draft.doubt(f"{table.name}: its rows link two node types. {cure}")
    return left, right
