"""Tables with a row an edge or link."""

import re
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.wording import listing
from mlnb.io.draft import DeclaredLayer, Draft, Ties
from mlnb.io.tables import names
from mlnb.io.tables.column_roles import Roles
from mlnb.io.tables.table import Table
from mlnb.io.tables.values import as_weights, texts

MIN_APART = 20


def add_edges(table: Table, roles: Roles, draft: Draft, layer: str | None = None) -> None:
    roles = _with_spare_weight(table, roles, draft)
    _doubt_layer(table, roles, draft)
    if unused := _spare_columns(table, roles):
        draft.say(f"{table.name}: not used are {listing(unused)}.")
    used = ", ".join(f"{role} from {x!r}" for role, x in roles.items() if role != "direction" and x == x.strip())
    if used:
        draft.say(f"{table.name}: a row is a tie, with {used}.")
    if table.doubt:
        draft.doubt(table.doubt)
    cells = pd.DataFrame({role: table.cells[column] for role, column in roles.items()}, copy=False)
    weights = as_weights(cells.pop("weight"), table.place, draft, table.delimiter) if "weight" in roles else None
    directed: Any = False
    if "direction" in roles:
        directed = np.isin([x.lower() for x in texts(cells.pop("direction"))], ["directed", "true"])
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


def _spare_columns(table: Table, roles: Roles) -> list[str]:
    return [column for column in table.columns if column not in roles.values()]


def _with_spare_weight(table: Table, roles: Roles, draft: Draft) -> Roles:
    """A lone column of amounts is the weight. Several are pointed out."""
    spare = _spare_columns(table, roles)
    numeric = [x for x in spare if table.is_numeric(x) and not names.NO_AMOUNT.fullmatch(names.key(x))]
    if not numeric or "weight" in roles or draft.options.weight != "auto":
        return roles
    is_lone = len(numeric) == 1 and not any(cell.startswith("-") for cell in table.sample[numeric[0]])
    taken = f"{numeric[0]!r} is" if is_lone else f"none of {listing(numeric)} is"
    draft.doubt(f"{table.name}: {taken} taken as the weight. Pass weight={numeric[0]!r} or weight=None to settle it.")
    return {**roles, "weight": numeric[0]} if is_lone else roles


def _doubt_layer(table: Table, roles: Roles, draft: Draft) -> None:
    """Point out a column that could be the layer, and a layer that was only guessed."""
    options, words = draft.options, [x for x in _spare_columns(table, roles) if not table.is_numeric(x)]
    kinds = [x for x in words if 1 < len(set(table.sample[x])) <= min(50, len(table.cells) / 2)]
    if kinds and "layer" not in roles and options.layer == "auto":
        draft.doubt(f"{table.name}: all rows are one layer. Pass layer={kinds[0]!r} to split them, or layer=None.")
    if table.has_header:
        return
    if len(table.columns) == 3 and roles.get("weight") == table.columns[2] and options.weight == "auto":
        first, _, last = (set(cells) for cells in table.sample.values())
        if 3 * len(first) <= len(last) and table.overlap(*table.columns[1:]) > 0.5:
            draft.doubt(f"{table.name}: column 3 is taken as the weight. If column 1 is the layer, pass columns=.")
    if "layer" in roles and not table.overlap(roles["source"], roles["target"]):
        draft.doubt(f"{table.name}: {roles['layer']} is taken as the layer. If it is not, pass columns=.")


def _end_types(table: Table, roles: Roles, draft: Draft) -> tuple[str | None, str | None]:
    """Columns such as author and paper hold two node types."""
    source, target = roles["source"], roles["target"]
    is_generic = not table.has_header or names.named_ends([source, target]) or names.are_twins(source, target)
    if draft.options.node_type is not None or "source_type" in roles or source != source.strip():
        return draft.options.end_types
    if is_generic or "layer" in roles:
        if len(set(table.sample[source])) >= MIN_APART and not table.overlap(source, target):
            cure = "If they are two kinds of node, pass a pair such as node_type=('author', 'paper'); else one name."
            draft.doubt(f"{table.name}: no id is at both ends. {cure}")
        return None, None
    are_named_numbers = table.is_numeric(source) and names.is_known(source) and names.is_known(target)
    if table.overlap(source, target) and not are_named_numbers:
        if table.is_numeric(source):
            cure = f"If they are two, pass node_type={(type_name(source), type_name(target))!r}; else one name."
            draft.doubt(f"{table.name}: {source!r} and {target!r} are taken as ids of one node type. {cure}")
        return None, None
    left, right = map(type_name, (source, target))
    if left == right:
        return None, None
    cure = f"Pass node_type={(left, right)!r} to confirm, or one name."
    draft.doubt(f"{table.name}: its rows link two node types. {cure}")
    return left, right


def type_name(column: str) -> str:
    return re.sub(r"(?i)[ _.]id$", "", column).strip().lower() or column
