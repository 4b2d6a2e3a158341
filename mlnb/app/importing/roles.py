"""What the user says about a table's rows and columns, and the arguments of `read` that say the same."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mlnb.core.wording import plural
from mlnb.io.draft import Options
from mlnb.io.tables import names
from mlnb.io.tables.record_columns import NAME_WORDS, id_column, record_reading
from mlnb.io.tables.shapes import EDGE_LIST, RECORDS, Candidate
from mlnb.io.tables.table import Table
from mlnb.io.tables.time_columns import likely_times

TIES, THINGS, MATRIX, UNUSED = "ties", "things", "matrix", ""
_TIMES = {"time": "When it happened", "clock": "Time of day"}
LABELS = {
    TIES: {
        "source": "From",
        "target": "To",
        "layer": "Kind of tie (layer)",
        "weight": "Strength (weight)",
        "relation": "A layer of its own",
        **_TIMES,
        "layer_text": "Text about the layer",
        UNUSED: "Not used",
    },
    THINGS: {
        "id": "Id of the row",
        "label": "Name of the row",
        "link": "Links to other things",
        "reference": "Names other rows",
        "text": "Text to compare",
        **_TIMES,
        UNUSED: "Extra information",
    },
    MATRIX: {},
}
# Only a column's title or place can give it one of these roles.
FOUND_LABELS = {
    "target_layer": "Layer of “To”",
    "source_type": "Kind of “From”",
    "target_type": "Kind of “To”",
    "direction": "Direction",
}
ENDS, TYPED, SHARED = ("source", "target"), ("source", "target", "link"), ("link", "reference", "relation", UNUSED)


@dataclass(frozen=True)
class Roles:
    """The names of its fields are part of the workbench's file format."""

    rows: str
    columns: Mapping[str, str] = field(default_factory=dict)  # the role of each that has one
    types: Mapping[str, str] = field(default_factory=dict)  # the node type that a column holds, if it has been named
    row_type: str = ""
    column_type: str = ""  # of a matrix

    def having(self, role: str) -> list[str]:
        return [column for column, own in self.columns.items() if own == role]

    def with_role(self, column: str, role: str) -> "Roles":
        """The column that had it loses it, unless several can share it. The two ends change places."""
        former = self.columns.get(column, UNUSED)
        displaced = former if {former, role} == set(ENDS) else UNUSED
        columns = {x: displaced if own == role and role not in SHARED else own for x, own in self.columns.items()}
        types = {x: kind for x, kind in self.types.items() if x != column}
        types |= {column: names.type_name(column)} if role == "link" else {}
        return replace(self, columns={x: own for x, own in (columns | {column: role}).items() if own}, types=types)


class RoleMap:
    """Leads from the `found` roles, and any changes to them, to arguments.

    Unless the user `is_sure` of the reading, `read` is left to find what is unchanged by itself, since other files
    of a folder may call their columns otherwise.
    """

    def __init__(self, table: Table, reading: Candidate | None, is_sure: bool) -> None:
        self.table, self._reading, self._is_sure = table, reading, is_sure
        self._arguments = dict(reading.arguments) if reading else {}
        self._rows = {EDGE_LIST: TIES, RECORDS: THINGS}.get(reading.shape if reading else EDGE_LIST, MATRIX)
        self.found = self.found_as(self._rows)

    def found_as(self, rows: str) -> Roles:
        """The likeliest roles if the rows are of that kind."""
        if rows == THINGS:
            return _record_roles(self.table, self._record_arguments())
        roles = self._reading.roles if self._reading and rows == self._rows == TIES else {}
        return Roles(rows, {column: role.partition(" ")[0] for role, column in roles.items()})

    def suggested(self) -> Roles:
        """As found, and with what `read` does only when asked: periods for timed ties, and a fitting word for a row."""
        found, table = self.found, self.table
        if found.rows == THINGS:
            return replace(found, row_type=_row_word(table, found))
        ends = [column for end in ENDS for column in found.having(end)[:1]]
        if len(ends) < 2 or found.having("layer") or not table.overlap(*ends):
            return found
        times = likely_times(table, [column for column in table.columns if column not in found.columns])
        times = [column for column in times if len(table.profiles[column].counts) > 1]
        return found.with_role(times[0], "time") if times else found

    def arguments(self, roles: Roles) -> dict[str, Any]:
        own = {TIES: self._of_ties, THINGS: self._of_records, MATRIX: self._of_matrix}[roles.rows](roles)
        time = [*roles.having("time"), *roles.having("clock")]
        return own | ({"time": time if len(time) > 1 else time[0]} if time else {})

    def _record_arguments(self) -> Mapping[str, Any]:
        return self._arguments if self._rows == THINGS else record_reading(self.table, Options()).arguments

    def _of_matrix(self, roles: Roles) -> dict[str, Any]:
        return (self._arguments if self._is_sure else {}) | _node_types(roles.row_type, roles.column_type)

    def _of_ties(self, roles: Roles) -> dict[str, Any]:
        types = _node_types(*(next((roles.types.get(x, "") for x in roles.having(end)), "") for end in ENDS))
        if (texts := roles.having("layer_text")) and texts != self.found.having("layer_text"):
            types["text"] = texts[0]
        named = [*ENDS, "layer", "weight", "relation"]
        if self._rows == TIES and all(roles.having(role) == self.found.having(role) for role in named):
            return (self._arguments if self._is_sure else {}) | types
        chosen: dict[str, Any] = {role: next(iter(roles.having(role)), None) for role in named[:4]}
        if len(targets := roles.having("target")) > 1:
            chosen["target"] = next(iter(names.series(targets)), targets[0])
        chosen["weight"] = roles.having("relation") or chosen["weight"]
        return chosen | types | ({} if self._rows == TIES else {"shape": EDGE_LIST})

    def _of_records(self, roles: Roles) -> dict[str, Any]:
        table, found = self.table, self._record_arguments()
        kinds = {column: roles.types.get(column) or names.type_name(column) for column in roles.having("link")}
        links = _by_series(table, kinds | dict.fromkeys(roles.having("reference"), roles.row_type or table.stem))
        chosen = {role: column for role in ("id", "label", "text") for column in roles.having(role)}
        if "text" not in chosen and "text" in found and found["text"] == chosen.get("label"):
            chosen["text"] = found["text"]
        unasked = {"id": id_column(table, Options(links={})), "label": table.find(*NAME_WORDS)}
        chosen = {role: column for role, column in chosen.items() if column != unasked.get(role)}
        marks = {name: mark for name, mark in found.get("sep", {}).items() if name in links}
        extra = {"sep": marks, "shape": None if self._rows == THINGS else RECORDS}
        wanted = {"node_type": roles.row_type, **chosen, "links": links, **extra}
        return {name: value for name, value in wanted.items() if value or name == "links"}


def _record_roles(table: Table, found: Mapping[str, Any]) -> Roles:
    kinds = {column: kind for name, kind in found.get("links", {}).items() for column in table.series(name, "links")[1]}
    single = {
        "text": found.get("text") or table.find("text"),
        "label": found.get("label") or table.find(*NAME_WORDS),
        "id": found.get("id") or id_column(table, Options(links={})),
    }
    columns = {column: role for role, column in single.items() if column}
    columns |= {column: "reference" if kind == table.stem else "link" for column, kind in kinds.items()}
    return Roles(THINGS, columns, {column: kind for column, kind in kinds.items() if kind != table.stem})


def _by_series(table: Table, kinds: dict[str, str]) -> dict[str, str]:
    """Columns such as friend1 and friend2 make one layer, if they all have one role."""
    stems: dict[str, str] = {}
    for stem, members in names.series(table.columns).items():
        if len({kinds.get(column) for column in members}) == 1 and table.series(stem, "links")[1] == members:
            stems |= dict.fromkeys(members, stem)
    return {stems.get(column, column): kind for column, kind in kinds.items()}


def _node_types(left: str, right: str) -> dict[str, Any]:
    if not right or left == right:
        return {"node_type": left} if left else {}
    return {"node_type": (left or "node", right)}


def _row_word(table: Table, roles: Roles) -> str:
    """Nothing if the file's name will do, as films does and export_2024 does not."""
    if plural(table.stem) == table.stem:
        return ""
    for column in roles.having("id"):
        if (word := names.type_name(column)).isalpha() and word not in (*names.IDS, *NAME_WORDS, *roles.types.values()):
            return word
    return "row"
