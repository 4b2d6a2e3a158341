"""Bicliques: sets of nodes of two types in which every node is linked to all on the other side."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import chain, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.matrices import Matrix, pattern, row_of
from mlnb.core.progress import report
from mlnb.core.store import Store


class Side(NamedTuple):
    node_type: str
    nodes: tuple[int, ...]  # in order of id, by their places in that order


Biclique = tuple[Side, Side]


def maximal_bicliques(links: Matrix) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """The (rows, columns) of each biclique of at least 2 by 2 that no row or column can be added to.

    These are the closed sets of columns, found by Uno's prefix-preserving closure extension, which meets each once.
    """
    columns_of = [frozenset(row_of(links, row).tolist()) for row in range(links.shape[0])]
    rows = [row for row, columns in enumerate(columns_of) if len(columns) > 1]
    stack = [(rows, frozenset.intersection(*(columns_of[row] for row in rows)), -1)] if len(rows) > 1 else []
    while stack:
        rows, closed, last = stack.pop()
        if len(closed) > 1:
            yield tuple(rows), tuple(sorted(closed))
        holders = defaultdict(list)
        for row in rows:
            for column in columns_of[row] - closed:
                if column > last:
                    holders[column].append(row)
        for column in sorted(holders, reverse=True):
            if len(holders[column]) > 1:
                larger = frozenset.intersection(*(columns_of[row] for row in holders[column]))
                if min(larger - closed) == column:
                    stack.append((holders[column], larger, column))


def found_bicliques(store: Store, node_types: list[str], most: int) -> tuple[list[Biclique], bool]:
    """The maximal bicliques of all links among the types, and whether they were cut off at `most`."""
    searches = [_between(store, *sorted(pair)) for pair in sorted(store.links_among(node_types), key=sorted)]
    found: list[Biclique] = []
    # The link sets take turns, so that each has its share if the list is cut off.
    for biclique in islice(filter(None, chain.from_iterable(zip_longest(*searches))), most + 1):
        if not len(found) % 2000:
            report(f"Listing bicliques: {len(found):,}", 0.05)
        found.append(biclique)
    if len(found) > most:
        warn(f"There are over {most:,} maximal bicliques; the rest are left out. Raise max_bicliques or give your own.")
    return found[:most], len(found) > most


def given_bicliques(store: Store, node_types: list[str], given: Any) -> list[Biclique]:
    """The user's own: each a dict of ids by two node types or, with two types in all, a pair of sets of ids."""
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"bicliques must be a list, such as [{{{node_types[0]!r}: [1, 2], 'other type': [3, 4]}}].")
    found = []
    for number, sides in enumerate(given):
        where = f"Biclique {number}"
        if isinstance(sides, list | tuple) and len(sides) == len(node_types) == 2:
            sides = dict(zip(node_types, sides, strict=True))
        if not isinstance(sides, Mapping) or len(sides) != 2:
            raise InputError(f"{where} must give the ids of two node types, as a dict by type; got {sides!r:.60}.")
        read = []
        for kind in sides:
            check_choice("node type in bicliques", kind, node_types)
            table = store.nodes[kind]
            read.append(Side(kind, tuple(np.unique(table.id_rank[table.locate(sides[kind], where)]).tolist())))
            if not read[-1].nodes:
                raise InputError(f"{where} has no node of type {kind!r}.")
        found.append((min(read), max(read)))
    return found


def _between(store: Store, first: str, second: str) -> Iterator[Biclique]:
    links = pattern(store.link_matrix(first, second))[store.nodes[first].by_id][:, store.nodes[second].by_id]
    # The search scans whole rows, so the side with the shorter lists of links serves as the rows.
    if (links.sum(axis=1) ** 2).sum() <= (links.sum(axis=0) ** 2).sum():
        return ((Side(first, a), Side(second, b)) for a, b in maximal_bicliques(links))
    return ((Side(first, a), Side(second, b)) for b, a in maximal_bicliques(Matrix(links.T)))


def biclique_ids(store: Store, biclique: Biclique) -> dict[str, list[Hashable]]:
    tables = {kind: store.nodes[kind] for kind, _ in biclique}
    return {kind: [tables[kind].ids[node] for node in tables[kind].by_id[list(nodes)]] for kind, nodes in biclique}
