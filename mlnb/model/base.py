"""Putting nodes, layers and links into a network, and reading them back."""

import copy
import dataclasses
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError, check_name, warn
from mlnb.core.nodes import NodeTable, factorize, id_index
from mlnb.core.report import ReadReport
from mlnb.core.store import DEFAULT_TYPE, Store
from mlnb.core.wording import listing
from mlnb.io.tables import pairs as reading
from mlnb.io.tables.frame_columns import Columns, indexed_by_id
from mlnb.model.layer_options import options_for, split_off_signs

Network = TypeVar("Network", bound="NetworkCore")


class NetworkCore:
    """The part of `MultilayerNetwork` on which its builders and conversions stand."""

    def __init__(self, *, name: str | None = None, credit: str | None = None) -> None:
        self.name = name
        self.credit = credit
        self.report: ReadReport | None = None
        self._store = Store()

    @property
    def node_types(self) -> list[str]:
        """The names of the node types."""
        return list(self._store.nodes)

    @property
    def layers(self) -> list[str]:
        """The names of the layers."""
        return list(self._store.layers)

    @property
    def link_types(self) -> list[tuple[str, str]]:
        """The pairs of node types that have links."""
        return list(self._store.links)

    def linked_layers(self, layer: str) -> list[str]:
        """The other layers over the same node type as `layer`, or over a type linked to it.

        Parameters
        ----------
        layer
            The layer's name.

        Returns
        -------
        list of str
            Their names.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.datasets.load("aucs")
        >>> net.linked_layers("work")
        ['coauthor', 'facebook', 'leisure', 'lunch']
        """
        return self._store.linked_layers(layer)

    def add_nodes(
        self, node_type: str, nodes: Any, *, id: Hashable | None = "auto", label: Hashable | None = None
    ) -> Self:
        """Add nodes, or set attributes of nodes that are there already.

        Parameters
        ----------
        node_type
            A new or an existing type, such as ``"paper"``.
        nodes
            Ids, or a DataFrame indexed by id whose columns become attributes.
        id
            The column of ids, or None for the index. By default the index, unless that only numbers the rows
            and a column is called id or after the type.
        label
            The attribute that names a node in summaries and figures. By default a column called
            name, label or title, else the id.

        Returns
        -------
        MultilayerNetwork
            This network, so that calls can be chained.

        Examples
        --------
        >>> import mlnb
        >>> import pandas as pd
        >>> people = pd.DataFrame({"age": [34, 51]}, index=["Ana", "Ben"])
        >>> mlnb.MultilayerNetwork().add_nodes("person", people).nodes()["age"].to_dict()
        {'Ana': 34, 'Ben': 51}
        """
        self._store = with_nodes(self._store, node_type, nodes, id, label)
        return self

    def add_layer(
        self,
        name: str,
        edges: Any,
        *,
        node_type: str | None = None,
        text: str | None = None,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = "auto",
        repeats: str | None = None,
        replace: bool = False,
        directed: bool = False,
        negative: bool | str = False,
    ) -> Self:
        """Add a weighted layer over one node type. Unseen ids become nodes.

        Parameters
        ----------
        name
            The layer's name.
        edges
            ``(u, v)`` or ``(u, v, weight)`` rows; a DataFrame with source and target columns, or with
            the ids in its first two; a networkx graph; or a matrix, with ids or in the order of `nodes`.
            Self-loops are left out with a warning, and a weight of 0 is no edge.
        node_type
            By default ``"node"``.
        text
            What the layer is about.
        source, target
            The columns of a DataFrame that hold the two ends.
        weight
            The column or edge attribute that holds the weights, or None to ignore them. By default the
            one called weight, else a table's only other column if it holds numbers.
        repeats
            How a pair that comes more than once, either way round, is merged: ``"max"`` or ``"sum"``.
            By default the greatest weight is kept, with a warning if the weights differ.
        replace
            Allow a layer of this name to be replaced.
        directed
            Keep each edge's direction, from source to target or from row to column. Only a pair that comes again
            the same way is then a repeat. An undirected graph stays undirected.
        negative
            True makes this a negative layer, whose ties push nodes apart. For signed weights, or a column called sign,
            ``"layer"`` makes the two layers ``name (positive)`` and ``name (negative)``, and ``"drop"`` leaves the
            negative ties out. By default a negative weight is an error.

        Returns
        -------
        MultilayerNetwork
            This network, so that calls can be chained.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> net.layers
        ['friends']
        """
        name = self._free_name(name, replace)
        store, where = self._store, f"Layer {name!r}"
        chosen, node_type = node_type, check_name("node type", DEFAULT_TYPE if node_type is None else node_type)
        options = options_for(edges, repeats, directed, negative)
        edges, signs = split_off_signs(edges, weight) if options.reads_signs else (edges, None)
        if reading.is_graph(edges):
            store = with_nodes(store, node_type, graph_nodes(edges.nodes(data=True)))
        table = store.nodes.get(node_type, NodeTable())
        given = reading.read_pairs(edges, Columns(source, target, weight), (table, table), where)
        table, rows = reading.locate_or_add(table, given.left, given.all_left, where)
        table, columns = reading.locate_or_add(table, given.right, given.all_right, where)
        if chosen is None and len(known := self._store.nodes) == 1 and node_type not in known:
            ((other, others),) = known.items()
            if _overlap(table.ids, others):
                warn(f"{where}: its ids make a new node type {node_type!r}. Did you mean node_type={other!r}?")
        layers = options.layers(
            name, node_type, text, len(table), (rows, columns, options.weights(given, signs, where))
        )
        store = store.with_nodes(node_type, table)
        if name not in layers:  # the two halves take its place
            store = dataclasses.replace(store, layers={x: old for x, old in store.layers.items() if x != name})
        for title, layer in layers.items():
            store = store.with_layer(self._free_name(title, replace), layer)
        self._store = store
        return self

    def mark_negative(self, layer: str, *, negative: bool = True) -> Self:
        """Say that a layer's ties, such as dislikes, push nodes apart. ``negative=False`` takes that back.

        Parameters
        ----------
        layer
            The layer's name.
        negative
            Whether its ties are negative.

        Returns
        -------
        MultilayerNetwork
            This network, so that calls can be chained.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> net = net.add_layer("quarrels", [("Ana", "Cy")]).mark_negative("quarrels")
        >>> net.summary()["negative"].to_dict()
        {'friends': False, 'quarrels': True}
        """
        if not isinstance(negative, bool | np.bool_):
            raise InputError(f"negative must be True or False, not {negative!r:.60}.")
        marked = dataclasses.replace(self._store.layer(layer), is_negative=bool(negative))
        self._store = self._store.with_layer(layer, marked)
        return self

    def add_links(
        self,
        left: str,
        right: str,
        pairs: Any,
        *,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = "auto",
        repeats: str | None = None,
    ) -> Self:
        """Link nodes of type `left` to nodes of type `right`. Unseen ids become nodes.

        Columns that are named after the two types may come in any order. A second call adds to the links, and a pair
        that is linked already keeps the greater weight.

        Parameters
        ----------
        left
            One node type.
        right
            The other node type.
        pairs
            Rows of ``(left id, right id)``, with or without a weight; or a DataFrame; or a matrix of `left` by `right`
            nodes.
        source
            The column with the first end of each tie. By default it is recognised.
        target
            The column with the second end.
        weight
            The column with the weights, as in `add_layer`.
        repeats
            What to do with a pair that is given twice, as in `add_layer`.

        Returns
        -------
        MultilayerNetwork
            This network, so that calls can be chained.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_links("author", "paper", [("Ana", 1), ("Ben", 1), ("Ben", 2)])
        >>> len(net.links("author", "paper"))
        3
        """
        store, where = self._store, f"Links between {left!r} and {right!r}"
        lefts, rights = (store.nodes.get(check_name("node type", end), NodeTable()) for end in (left, right))
        if reading.is_graph(pairs):
            raise InputError(f"{where}: a graph does not say which end is which. Pass rows, or use from_networkx.")
        given = reading.read_pairs(pairs, Columns(source, target, weight), (lefts, rights), where, (left, right))
        before = lefts, rights
        lefts, rows = reading.locate_or_add(lefts, given.left, given.all_left, where)
        rights, columns = reading.locate_or_add(rights, given.right, given.all_right, where)
        first_ids = [[table.ids[at] for at in ends[:100]] for table, ends in [(lefts, rows), (rights, columns)]]
        if _seem_swapped(before, first_ids):
            warn(f"{where}: the pairs look the wrong way round; each must be ({left} id, {right} id).")
        shape = (len(lefts), len(rights))
        matrix = reading.merge_repeats(rows, columns, given.checked_weights(where), shape, repeats, where)
        self._store = store.with_nodes(left, lefts).with_nodes(right, rights).with_links(left, right, matrix)
        return self

    def nodes(self, node_type: str | None = None) -> pd.DataFrame:
        """The nodes of a type, indexed by id, with their attributes. With one type, it need not be named.

        Parameters
        ----------
        node_type
            The node type. It may be left out if there is only one.

        Returns
        -------
        DataFrame
            A row for each node.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.datasets.load("aucs")
        >>> net.nodes().columns.tolist()
        ['group', 'role', 'several_groups']
        """
        node_type = self._store.node_type(node_type)
        return self._store.nodes[node_type].frame()

    def edges(self, layer: str) -> pd.DataFrame:
        """A layer's edges, each once: source, target, weight. Groups are written out pair by pair.

        In a directed layer each direction is an edge. The weights are above 0, in a negative layer too.

        Parameters
        ----------
        layer
            The layer's name.

        Returns
        -------
        DataFrame
            A row for each edge.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> net.edges("friends")
          source target  weight
        0    Ana    Ben     1.0
        1    Ben     Cy     1.0
        """
        found = self._store.layer(layer)
        table = self._store.nodes[found.node_type]
        return pair_frame(found.ties(), table, table)

    def links(self, left: str, right: str) -> pd.DataFrame:
        """The links between two node types: source (a `left` id), target (a `right` id), weight.

        Parameters
        ----------
        left
            One node type.
        right
            The other node type.

        Returns
        -------
        DataFrame
            A row for each link.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_links("author", "paper", [("Ana", 1), ("Ben", 1), ("Ben", 2)])
        >>> net.links("author", "paper")
          source  target  weight
        0    Ana       1     1.0
        1    Ben       1     1.0
        2    Ben       2     1.0
        """
        store = self._store
        return pair_frame(store.link_matrix(left, right), store.nodes[left], store.nodes[right])

    def _free_name(self, name: str, replace: bool) -> str:
        name = check_name("layer", name)
        if name in self._store.layers and not replace:
            raise InputError(f"There is a layer {name!r} already. Choose another name, or pass replace=True.")
        return name


def with_nodes(
    store: Store, node_type: str, nodes: Any, id: Hashable | None = None, label: Hashable | None = None
) -> Store:
    where = f"Nodes of type {check_name('node type', node_type)!r}"
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise InputError(f"{where}: expected ids or a DataFrame indexed by id, not {nodes!r:.60}.")
    if isinstance(nodes, pd.DataFrame):
        nodes = indexed_by_id(nodes, id, node_type, where)
        label = None if label == nodes.index.name and label not in nodes else label
    codes, ids = factorize(nodes.index if isinstance(nodes, pd.DataFrame) else nodes, where)
    table, positions = store.nodes.get(node_type, NodeTable()).including(ids)
    if isinstance(nodes, pd.DataFrame):
        if len(ids) < len(codes):
            repeated = [ids[code] for code in np.flatnonzero(np.bincount(codes) > 1)]
            raise InputError(f"{where}: ids must be unique, but several rows have {listing(repeated)}.")
        table = table.with_attributes(positions, nodes)
    return store.with_nodes(node_type, table if label is None else table.labelled(label))


def _overlap(ids: list[Hashable], table: NodeTable) -> bool:
    """Whether most of the ids are in the table."""
    return 2 * sum(node in table.positions for node in ids) > len(ids)


def _seem_swapped(tables: tuple[NodeTable, NodeTable], ends: list[list[Hashable]]) -> bool:
    """Whether neither end's ids are known to its own type, and both are known to the other as far as it has nodes."""
    crossed = [_overlap(ids, table) for ids, table in zip(ends, tables[::-1], strict=True) if len(table)]
    # Whole numbers often serve as ids of several types.
    telling = len(crossed) == 2 or not any(isinstance(node, int) for ids in ends for node in ids)
    return telling and bool(crossed) and all(crossed) and not any(map(_overlap, ends, tables))


def graph_nodes(nodes: Iterable[tuple[Hashable, Mapping[str, Any]]]) -> pd.DataFrame:
    """A node table from networkx's (id, attributes) pairs."""
    by_id = dict(nodes)
    return pd.DataFrame(list(by_id.values()), index=id_index(list(by_id)))


def pair_frame(matrix: Any, left: NodeTable, right: NodeTable) -> pd.DataFrame:
    entries = sparse.coo_array(matrix)
    sources, targets = left.index[entries.row], right.index[entries.col]
    return pd.DataFrame({"source": sources, "target": targets, "weight": entries.data.copy()})


def store_of(net: object) -> Store:
    """What the network holds now."""
    if not isinstance(net, NetworkCore):
        raise InputError(
            f"Expected a MultilayerNetwork, not a {type(net).__name__}. Make one with "
            "MultilayerNetwork.from_table, from_pandas or from_networkx, or with datasets.load."
        )
    return net._store  # noqa: SLF001


def with_store(net: Network, store: Store) -> Network:
    """A copy of the network that holds something else."""
    changed = copy.copy(net)
    changed._store = store  # noqa: SLF001
    return changed
