"""Reading groups that the user gives, as a partition to work with or a truth to score against."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.cells import LIST_TYPES, cell_items
from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.matrices import Ints, Matrix, from_entries, from_rows, pattern, row_of
from mlnb.core.nodes import NodeTable, factorize, sort_key
from mlnb.core.wording import counted, listing

GAP_WORDS = frozenset({"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "?"})


@dataclass(frozen=True)
class Groups:
    members: dict[str, Matrix]  # for each node type, groups by nodes
    names: list[str] | None = None


def read_groups(tables: Mapping[str, NodeTable], groups: Any, where: str, *, spare: bool = False) -> Groups:
    """Groups in any of the forms that users have them.

    Those are an attribute's name; labels by id (a node may have a list), ids by label, or either by node type; and
    a list of sets of ids or, as a result gives them, of sets of ids by node type; a label for each
    node in order; and a result's `to_frame()`. With `spare`, nodes that the network lacks are ignored.
    """
    groups = _as_collection(tables, groups, where)
    labelled, first = isinstance(groups, Mapping | pd.Series), next(iter(tables))
    items = list(groups.values() if isinstance(groups, Mapping) else groups)
    by_type = bool(items) and all(isinstance(item, Mapping | pd.Series) for item in items)
    if len(tables) > 1 and not by_type:
        raise InputError(f"{where}: give the labels by node type, as in {{{first!r}: labels}}.")
    if not labelled and items and all(map(pd.api.types.is_scalar, items)):
        if len(items) != len(tables[first]):
            raise InputError(
                f"{where}: expected a list or set of ids for each group, or one label for each of the "
                f"{len(tables[first]):,} nodes; got {counted(len(items), 'single value')}."
            )
        _warn_of_order(tables[first], items, where)
        groups, labelled = pd.Series(items, index=tables[first].index), True
    if labelled:
        return _from_labels(tables, groups if by_type else {first: groups}, where, spare)
    if by_type and not any(kind in item for item in items for kind in tables):
        raise InputError(f"{where}: those communities have no nodes of type {first!r}.")
    sets = {kind: [item.get(kind, ()) if by_type else item for item in items] for kind in tables}
    members = {kind: from_rows(_located(table, sets[kind], where, spare), len(table)) for kind, table in tables.items()}
    if isinstance(groups, set | frozenset):  # has no order of its own to keep
        members[first] = sort_by_size(members[first], tables[first])
    return Groups(members)


def sort_by_size(members: Matrix, table: NodeTable) -> Matrix:
    ranks = [sorted(table.id_rank[row_of(members, group)].tolist()) for group in range(members.shape[0])]
    return members[np.array(sorted(range(len(ranks)), key=lambda group: (-len(ranks[group]), ranks[group])), dtype=int)]


def _as_collection(tables: Mapping[str, NodeTable], groups: Any, where: str) -> Any:
    """An attribute's name as its labels, a result's table as its communities, and any other collection as it is."""
    if isinstance(groups, str):
        check_choice("attribute", groups, [name for table in tables.values() for name in table.attributes])
        having = {kind: table for kind, table in tables.items() if groups in table.attributes}
        return {kind: table.attributes[groups].set_axis(table.index) for kind, table in having.items()}
    if isinstance(groups, pd.DataFrame) and {"community", "node_type", "node"} <= set(groups.columns):
        communities = (rows.groupby("node_type")["node"] for _, rows in groups.groupby("community"))
        return [{kind: nodes.tolist() for kind, nodes in by_type} for by_type in communities]
    if isinstance(groups, pd.DataFrame) or not isinstance(groups, Iterable):
        raise InputError(f"{where}: expected a list of sets of ids, or a label by id; got {groups!r:.60}.")
    return groups


def _warn_of_order(table: NodeTable, labels: list[Any], where: str) -> None:
    """Labels without ids follow the table of nodes, whose order may only be that in which the edges named them."""
    given = pd.Series(labels, dtype=object)
    if given.equals(given.iloc[table.by_id].reset_index(drop=True)):
        return
    is_attribute = any(given.equals(column.astype(object)) for _, column in table.attributes.items())
    # Who gave the nodes with attributes knows their order. But ids that are numbers pass for positions in the list.
    if is_attribute or (len(table.attributes.columns) and table.index.dtype.kind != "i"):
        return
    warn(
        f"{where}: a list of labels follows the order of net.nodes(), which is not sorted by id: "
        f"{listing(table.ids, most=8)}. To be sure of who gets which label, pass dict(zip(ids, labels))."
    )


def _located(table: NodeTable, sets: list[Any], where: str, spare: bool) -> list[Ints]:
    """The positions of each set's ids. With `spare`, unknown ones are ignored, unless none at all is known."""
    if spare and all(isinstance(ids, LIST_TYPES) for ids in sets):
        known = [[node for node in ids if not isinstance(node, Hashable) or node in table.positions] for ids in sets]
        if any(known):
            _warn_of_twins(table, [node for ids in sets for node in ids], where)
            sets = known
    return [table.locate(ids, where) for ids in sets]


def _warn_of_twins(table: NodeTable, ids: list[Any], where: str) -> None:
    """An id that is ignored may only have the wrong data type."""
    ignored = {str(node): node for node in ids if isinstance(node, Hashable) and node not in table.positions}
    if twins := [node for node in (table.ids if ignored else ()) if str(node) in ignored]:
        warn(f"{where}: {ignored[str(twins[0])]!r} is no node, and is ignored. There is {twins[0]!r}, of another type.")


def _from_labels(tables: Mapping[str, NodeTable], by_type: Any, where: str, spare: bool) -> Groups:
    """Labels 0, 1, 2, ... are the groups' numbers. Any others are their names, and the largest group comes first."""
    held = {}
    for kind, labels in by_type.items():
        check_choice("node type", kind, tables)
        held[kind] = _memberships(tables[kind], labels, where, spare)
    sizes = Counter(label for _, labels in held.values() for label in labels)
    for label in [label for label in sizes if label in GAP_WORDS][:1]:
        cure = "If it means that the group is unknown, pass the labels with None in its place."
        warn(f"{where}: {label!r} counts as a group, of {counted(sizes[label], 'node')}. {cure}")
    numbered = set(sizes) == set(range(len(sizes))) and not any(isinstance(label, bool) for label in sizes)
    distinct = sorted(sizes, key=lambda label: label if numbered else (-sizes[label], sort_key(label)))
    numbers = {label: number for number, label in enumerate(distinct)}
    members = {}
    for kind, table in tables.items():
        nodes, labels = held.get(kind, ([], []))
        members[kind] = pattern(from_entries([numbers[x] for x in labels], nodes, 1, (len(numbers), len(table))))
    return Groups(members, None if numbered else [str(label) for label in distinct])


def _memberships(table: NodeTable, given: Any, where: str, spare: bool) -> tuple[list[int], list[Any]]:
    """Positions beside labels, from labels by id or from ids by label."""
    items = list(given.items())
    known = [key in table.positions for key, _ in items]
    if not isinstance(given, pd.Series) and _are_ids_by_label(table, [value for _, value in items], sum(known)):
        located = _located(table, [ids for _, ids in items], where, spare)
        found = [(node, label) for (label, _), nodes in zip(items, located, strict=True) for node in nodes.tolist()]
    else:
        if spare and any(known):
            _warn_of_twins(table, [key for key, _ in items], where)
            given = given[known] if isinstance(given, pd.Series) else dict(compress(items, known))
        found = [(node, label) for node, cell in enumerate(table.aligned(given, where)) for label in cell_items(cell)]
        factorize([label for _, label in found], where)  # refuses a label that cannot be one
    return [node for node, _ in found], [label for _, label in found]


def _are_ids_by_label(table: NodeTable, values: list[Any], known_keys: int) -> bool:
    if not values or not all(isinstance(value, LIST_TYPES) for value in values):
        return False
    values_known = all(isinstance(x, Hashable) and x in table.positions for value in values for x in value)
    # Whole numbers can be both ids and labels. Labels by id then have a key for most nodes.
    return not known_keys or (values_known and 2 * known_keys <= len(table))
