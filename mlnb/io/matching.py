"""Joining networks that each number their own nodes, such as one Pajek file for each layer."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.wording import counted, listing
from mlnb.io.draft import Draft, Nodes, Ties
from mlnb.io.tables import names
from mlnb.io.tables.values import factorize_cells, texts

NAME_COLUMNS = ("name", "label", "sharedname", "id", "title")
POSITION = re.compile(r"[nv]?([0-9]{1,9})(?:\.0)?")


class Parts:
    """Each part is read into a draft of its own. `merge` decides whether ids or names say which nodes are the same."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._parts: list[tuple[str, Draft]] = []

    def __len__(self) -> int:
        return len(self._parts)

    def new(self, title: str) -> Draft:
        self._parts.append((title, replace(self._draft, ties=[], nodes=[], name=None, credit=None)))
        return self._parts[-1][1]

    def merge(self) -> None:
        """Move the parts into the draft. Ties that it has already count as one more part."""
        draft = self._draft
        if self._parts and len(self._parts) + bool(draft.ties) > 1:
            _match([*self._parts, *([("the other tables", draft)] if draft.ties else [])], draft)
        draft.ties[:0] = [ties for _, part in self._parts for ties in part.ties]
        draft.nodes[:0] = [nodes for _, part in self._parts for nodes in part.nodes]
        if len(titles := {part.name for _, part in self._parts} - {None}) == 1:
            draft.name = draft.name or titles.pop()
        draft.credit = draft.credit or next((part.credit for _, part in self._parts if part.credit), None)
        self._parts = []


@dataclass(frozen=True)
class _Roster:
    """A part's nodes."""

    title: str
    part: Draft
    name_of: dict[str, str]  # by id; empty for a node without a name
    type_of: dict[str, str]

    @property
    def has_names(self) -> bool:
        return any(self.name_of.values())

    @property
    def is_numbered(self) -> bool:
        """Whether the ids only count the nodes, from 0 or 1."""
        numbers = [int(found[1]) if (found := POSITION.fullmatch(key)) else -1 for key in self.name_of]
        return bool(numbers) and min(numbers) >= 0 and max(numbers) <= len(numbers)


def _match(parts: list[tuple[str, Draft]], draft: Draft) -> None:
    column = _name_column([part for _, part in parts], draft)
    rosters = [_roster(title, part, column) for title, part in parts] if column else []
    named = [roster for roster in rosters if roster.has_names]
    bare = [roster for roster in rosters if not roster.has_names and roster.name_of]
    all_ids = {key for roster in named for key in roster.name_of}
    all_names = {name for roster in named for name in roster.name_of.values()}
    use_names = [x for x in bare if len(all_names & x.name_of.keys()) > len(all_ids & x.name_of.keys())]
    is_asked = draft.options.id is not None and bool(named)
    if not (is_asked or use_names or _ids_disagree(named, draft)):
        return
    for roster in bare:
        if roster not in use_names and all_ids & roster.name_of.keys():
            raise InputError(
                f"The nodes of {listing(x.title for x in named)} must be matched by name, but those of "
                f"{roster.title} have only numbers. Give them names too, or read it on its own."
            )
    draft.say(f"The nodes of {listing(x.title for x in named)} are matched by name, and their names are the ids.")
    for roster in named:
        _rename(roster, draft)


def _name_column(parts: list[Draft], draft: Draft) -> list[str]:
    """The attributes that may name a node, the likeliest first."""
    frames = [nodes.attributes for part in parts for nodes in part.nodes if len(nodes.names)]
    given = [names.key(x) for x in (draft.options.id, draft.options.label) if isinstance(x, str)]
    present = {names.key(column) for frame in frames for column in frame}
    if usual := [key for key in (*given, *NAME_COLUMNS) if key in present]:
        return usual
    distinct = [[names.key(x) for x, cells in frame.items() if _are_distinct_words(cells)] for frame in frames]
    return [key for key in distinct[0] if all(key in keys for keys in distinct)] if len(distinct) > 1 else []


def _are_distinct_words(cells: pd.Series) -> bool:
    return pd.api.types.infer_dtype(cells) == "string" and not cells.hasnans and cells.is_unique


def _roster(title: str, part: Draft, columns: list[str]) -> _Roster:
    name_of, type_of = dict[str, str](), dict[str, str]()
    for nodes in part.nodes:
        by_key = {names.key(column): cells for column, cells in nodes.attributes.items() if cells.notna().any()}
        cells = next((by_key[key] for key in columns if key in by_key), None)
        found = [""] * len(nodes.names) if cells is None else _as_names(cells)
        name_of |= {key: name or name_of.get(key, "") for key, name in zip(nodes.names, found, strict=True)}
        if "node_type" in nodes.attributes:
            type_of |= zip(nodes.names, _as_names(nodes.attributes["node_type"]), strict=True)
    for ties in part.ties:
        for end in ("source", "target"):
            name_of |= {key: "" for key in factorize_cells(ties.cells[end])[1] if key not in name_of}
    name_of.pop("", None)
    return _Roster(title, part, name_of, type_of)


def _as_names(cells: pd.Series) -> list[str]:
    values = cells.astype(object).where(cells.notna(), "").tolist()
    return [str(int(x) if isinstance(x, float) and x.is_integer() else x).strip() for x in values]


def _ids_disagree(rosters: list[_Roster], draft: Draft) -> bool:
    """Whether the parts give their ids to different nodes. Lasting ids may have a few changed names, or namesakes."""
    name_of, ids_of = dict[str, str](), dict[str, set[str]]()
    agreed, moved, changed = 0, 0, []
    for roster in rosters:
        pairs = [(key, name) for key, name in roster.name_of.items() if name]
        agreed += sum(name_of.get(key) == name for key, name in pairs)
        moved += sum(key not in ids_of.get(name, {key}) for key, name in pairs)
        changed += [(key, name_of[key], name) for key, name in pairs if name_of.get(key, name) != name]
        for key, name in pairs:
            name_of[key] = name
            ids_of.setdefault(name, set()).add(key)
    if (changed or moved) and (max(moved, len(changed)) > agreed or all(roster.is_numbered for roster in rosters)):
        return True
    for key, before, after in changed[:1]:
        draft.doubt(
            f"Nodes are matched by id, though the files differ on the names of {counted(len(changed), 'node')}: "
            f"{key!r} is {before!r:.40} and {after!r:.40}. To match them by name, pass that column as id=."
        )
    return False


def _rename(roster: _Roster, draft: Draft) -> None:
    part, type_of = roster.part, roster.type_of
    counts = Counter((type_of.get(key), name) for key, name in roster.name_of.items())
    unclear = [key for key, name in roster.name_of.items() if not name or counts[type_of.get(key), name] > 1]
    new_ids = roster.name_of | {key: f"{roster.name_of[key]} ({roster.title} {key})".lstrip() for key in unclear}
    if unclear:
        draft.doubt(
            f"{roster.title}: nodes with no name, or with the name of another, cannot be matched and stay apart. "
            f"That is {counted(len(unclear), 'node')}, such as {new_ids[unclear[0]]!r:.80}."
        )
    part.nodes[:] = [_renamed_nodes(nodes, new_ids) for nodes in part.nodes]
    part.ties[:] = [_renamed_ties(ties, new_ids, type_of) for ties in part.ties]


def _renamed_nodes(nodes: Nodes, new_ids: dict[str, str]) -> Nodes:
    return replace(nodes, names=[new_ids.get(key, key) for key in nodes.names])


def _renamed_ties(ties: Ties, new_ids: dict[str, str], type_of: dict[str, str]) -> Ties:
    columns = {}
    for end in ("source", "target"):
        keys = texts(ties.cells[end])
        columns[end] = np.array([new_ids.get(key, key) for key in keys], dtype=object)
        if type_of and f"{end}_type" not in ties.cells:  # nodes of two types may have one name
            columns[f"{end}_type"] = np.array([type_of.get(key, "") for key in keys], dtype=object)
    return replace(ties, cells=ties.cells.assign(**columns))
