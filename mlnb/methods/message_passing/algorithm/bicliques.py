"""Bicliques: sets of nodes of two types in which every node is linked to all on the other side."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain, combinations, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.matrices import Matrix, kernel_arrays, pattern, row_of
from mlnb.core.progress import report
from mlnb.core.store import Store


class Side(NamedTuple):
    node_type: str
    nodes: tuple[int, ...]  # in order of id, by their places in that order


Biclique = tuple[Side, Side]
Pair = tuple[tuple[int, ...], tuple[int, ...]]  # rows and columns


def maximal_bicliques(links: Matrix, fewest: int = 2) -> Iterator[Pair]:
    """The (rows, columns) of each biclique with sides of at least `fewest` that no row or column can be added to.

    These are the closed sets of columns, found by Uno's prefix-preserving closure extension, which meets each once.
    """
    from mlnb.methods.message_passing.algorithm.biclique_kernels import extend

    arrays, space = kernel_arrays(links.sorted_indices()), np.zeros((2, links.shape[1]), np.int32)
    rows = np.flatnonzero(np.diff(links.indptr) >= fewest).astype(np.int32)
    stack = [(rows, -1)] if len(rows) >= fewest else []
    while stack:
        rows, last = stack.pop()
        columns, subsets, holders = extend(*arrays, rows, last, fewest, *space)
        if len(columns) >= fewest and len(rows) + len(columns) > 2:
            yield tuple(rows.tolist()), tuple(columns.tolist())
        stack += [(holders[start:stop], column) for column, start, stop in sorted(subsets.tolist(), reverse=True)]


def all_bicliques(links: Matrix) -> Iterator[Pair]:
    """The (rows, columns) of every biclique, maximal or not."""
    for rows, common in _rows_with_common_columns(links):
        for size in range(1 + (len(rows) == 1), len(common) + 1):
            yield from ((rows, columns) for columns in combinations(common, size))


# A single link is a biclique too, but no search lists it, as it can never be broken.
SEARCHES: dict[str | None, Callable[[Matrix], Iterator[Pair]]] = {
    None: maximal_bicliques,
    "maximal": partial(maximal_bicliques, fewest=1),
    "all": all_bicliques,
}


def found_bicliques(store: Store, node_types: list[str], which: str | None, most: int) -> tuple[list[Biclique], bool]:
    """The bicliques of all links among the types, and whether they were cut off at `most`."""
    link_sets = [_links_between(store, *sorted(pair)) for pair in sorted(store.links_among(node_types), key=sorted)]
    if which == "all":
        _check_all_fit([links for links, _, _ in link_sets], most)
    searches = [_as_sides(SEARCHES[which](links), *types) for links, *types in link_sets]
    found: list[Biclique] = []
    # The link sets take turns, so that each has its share if the list is cut off.
    for biclique in islice(filter(None, chain.from_iterable(zip_longest(*searches))), most + 1):
        if not len(found) % 500:
            report(f"Listing bicliques: {len(found):,}", 0.05)
        found.append(biclique)
    if len(found) > most:
        warn(f"There are over {most:,} maximal bicliques; the rest are left out. Raise max_bicliques or give your own.")
    return found[:most], len(found) > most


def given_bicliques(store: Store, node_types: list[str], given: Any) -> list[Biclique]:
    """The user's own: each a dict of ids by two node types or, with two types in all, a pair of sets of ids."""
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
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


def _links_between(store: Store, first: str, second: str) -> tuple[Matrix, str, str]:
    """The links in order of id, and the types of their rows and columns."""
    links = pattern(store.link_matrix(first, second))[store.nodes[first].by_id][:, store.nodes[second].by_id]
    # The search scans whole rows, so the side with the shorter lists of links serves as the rows.
    if (links.sum(axis=1) ** 2).sum() <= (links.sum(axis=0) ** 2).sum():
        return links, first, second
    return Matrix(links.T), second, first


def _as_sides(pairs: Iterable[Pair], row_type: str, column_type: str) -> Iterator[Biclique]:
    for rows, columns in pairs:
        one, other = Side(row_type, rows), Side(column_type, columns)
        yield (one, other) if row_type < column_type else (other, one)


def _rows_with_common_columns(links: Matrix) -> Iterator[tuple[tuple[int, ...], list[int]]]:
    """Every set of rows that have some column in common, with all such columns."""
    holders = Matrix(links.T)
    for first in range(links.shape[0]):
        stack: list[tuple[tuple[int, ...], list[int]]] = [((first,), sorted(row_of(links, first).tolist()))]
        while stack:
            rows, common = stack.pop()
            yield rows, common
            held = defaultdict(list)
            for column in common:
                for row in row_of(holders, column).tolist():
                    if row > rows[-1]:
                        held[row].append(column)
            stack += [((*rows, row), held[row]) for row in sorted(held)]


def _check_all_fit(link_sets: list[Matrix], most: int) -> None:
    """Count before listing, as a part of all the bicliques would be of no use."""
    # The subsets of each node's links are bicliques, and on most networks there are too many of those alone.
    degrees = np.concatenate([np.empty(0), *(links.sum(axis=axis) for links in link_sets for axis in (0, 1))])
    count = int((2 ** np.minimum(degrees, 100) - 1 - degrees).sum())
    for number, (rows, common) in enumerate(chain.from_iterable(map(_rows_with_common_columns, link_sets))):
        if count > most:
            break
        if not number % 5000:
            report(f"Counting bicliques: {count:,}", 0.05)
        count += (len(rows) > 1) * (2 ** len(common) - 1 - len(common))
    if count > most:
        cause = f"These links have over {most:,} bicliques, as every part of a biclique is one too."
        raise InputError(f"{cause} Use bicliques='maximal', or raise max_bicliques if the links are few.")


def biclique_ids(store: Store, biclique: Biclique) -> dict[str, list[Hashable]]:
    tables = {kind: store.nodes[kind] for kind, _ in biclique}
    return {kind: [tables[kind].ids[node] for node in tables[kind].by_id[list(nodes)]] for kind, nodes in biclique}
