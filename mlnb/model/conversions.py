"""Networks to and from networkx, igraph, pandas and scipy.sparse."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.layers import Layer
from mlnb.core.matrices import Matrix, matrix_graph
from mlnb.core.nodes import find_column
from mlnb.core.store import DEFAULT_TYPE
from mlnb.io.tables.frame_columns import Columns, check_columns, edge_columns
from mlnb.io.tables.pairs import is_graph
from mlnb.io.times.frames import split_off_times
from mlnb.io.times.layer_order import in_time_order
from mlnb.io.times.timing import checked_timing
from mlnb.model.base import Network, NetworkCore, graph_nodes, store_of, with_store
from mlnb.model.igraph_graphs import as_igraph, as_networkx, is_igraph
from mlnb.model.layer_options import LayerOptions, options_for, sign_column, split_off_signs
from mlnb.model.time_layers import with_timed_edges

if TYPE_CHECKING:
    import igraph
    import networkx as nx

DEFAULT_LAYER = "layer"
FEW_LAYERS = 10  # more keys than this, if few of them repeat, are the ids of edges
MARKS = ("directed", "negative")
EDGE_COLUMNS = ["layer", "source_type", "source", "target_type", "target", "weight"]


class Conversions(NetworkCore):
    def to_networkx(self, layer: str | None = None) -> "nx.Graph":
        """One layer as a Graph of ids with their attributes, or the whole network as a MultiGraph.

        In the whole network a node has a ``node_type`` attribute and, if there are several types, is
        named ``(node_type, id)``. An edge has ``weight`` and ``layer``; a link has no ``layer``.

        A directed layer gives a DiGraph, or a MultiDiGraph in which the other edges and the links go both ways.
        The edges of a negative layer have weights below 0.

        Parameters
        ----------
        layer
            A layer's name, or None for the whole network.

        Returns
        -------
        networkx.Graph
            A new graph.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> sorted(net.to_networkx("friends").edges)
        [('Ana', 'Ben'), ('Ben', 'Cy')]
        """
        import networkx as nx

        store = self._store
        if layer is not None:
            found = store.layer(layer)
            graph = matrix_graph(self.to_scipy(layer), store.nodes[found.node_type].ids, directed=found.is_directed)
            graph.graph.update({"layer_options": _marks(found)} if _marks(found) else {})
            nx.set_node_attributes(graph, dict(self._node_records(found.node_type)))
            return graph

        def key(node_type: str, node: Hashable) -> Hashable:
            return (node_type, node) if len(store.nodes) > 1 else node

        directed = store.marked_layers().get("directed", [])
        graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
        graph.graph["layers"] = {
            name: {"node_type": x.node_type, "text": x.text, **_marks(x)} for name, x in store.layers.items()
        }
        for kind, table in store.nodes.items():
            if "node_type" in table.attributes:
                raise InputError(f"The attribute 'node_type' of {kind!r} would be overwritten. Rename it first.")
            graph.add_nodes_from((key(kind, n), {**data, "node_type": kind}) for n, data in self._node_records(kind))
        for name, left, source, right, target, weight in self.to_pandas()[EDGE_COLUMNS].itertuples(index=False):
            data = {"weight": weight, "layer": name} if left == right else {"weight": weight}
            graph.add_edge(key(left, source), key(right, target), **data)
            if directed and name not in directed:
                graph.add_edge(key(right, target), key(left, source), **data)
        return graph

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        node_type: str = DEFAULT_TYPE,
        layer_attribute: str = "layer",
        type_attribute: str = "node_type",
        weight: str | None = "weight",
        repeats: str | None = None,
        directed: bool = False,
        negative: bool | str = False,
    ) -> Self:
        """A network from networkx. A graph from `to_networkx` needs no options.

        Edges between two node types become links. If a MultiGraph's edges have no `layer_attribute` but have texts
        as keys, those name the layers.

        Parameters
        ----------
        graph
            One networkx graph, or a dict of them by layer name.
        node_type
            The type of the nodes that have no `type_attribute`.
        layer_attribute
            The edge attribute that names an edge's layer. It is optional.
        type_attribute
            The node attribute that names a node's type. It is optional.
        weight
            The edge attribute with the weights.
        repeats
            What to do with a pair that is given twice, as in `add_layer`.
        directed
            Whether the layers keep their direction, as in `add_layer`.
        negative
            Which layers hold negative ties, as in `add_layer`.

        Returns
        -------
        MultilayerNetwork
            A new network.

        Examples
        --------
        >>> import mlnb
        >>> import networkx as nx
        >>> mlnb.MultilayerNetwork.from_networkx({"club": nx.karate_club_graph()}).layers
        ['club']
        """
        graph = _without_igraph(graph, None, type_attribute)
        net, options = cls(), options_for(graph, repeats, directed, negative)
        if isinstance(graph, Mapping):
            for name, edges in graph.items():
                net.add_layer(name, edges, node_type=node_type, weight=weight, **vars(options))
            return net
        if not is_graph(graph):
            raise InputError(f"Expected a networkx graph or a dict of them, not a {type(graph).__name__}.")
        places: dict[Hashable, tuple[str, Hashable]] = {}
        records = defaultdict(list)
        for key, data in graph.nodes(data=True):
            kind = str(data.get(type_attribute, node_type))
            typed = type_attribute in data and isinstance(key, tuple) and len(key) == 2 and key[0] == kind
            places[key] = (kind, key[1] if typed else key)
            records[kind].append((places[key][1], {name: x for name, x in data.items() if name != type_attribute}))
        for kind, nodes in records.items():
            net.add_nodes(kind, graph_nodes(nodes), id=None)
        declared = graph.graph.get("layers")
        declared = declared if isinstance(declared, dict) else {}
        ties = graph.edges(data=True)
        named = zip(_layer_names(graph, layer_attribute), ties, strict=True)
        rows = [(layer, *places[u], *places[v], data.get(weight, 1)) for layer, (u, v, data) in named]
        usual = [(layer_attribute, "layer", ties), (weight or "weight", "weight", ties)]
        for name, default, found in [*usual, (type_attribute, "node_type", graph.nodes(data=True))]:
            if name != default and len(found):
                check_choice("attribute", name, {attribute for *_, data in found for attribute in data})
        return _add_edge_table(net, pd.DataFrame(rows, columns=EDGE_COLUMNS, dtype=object), options, declared)

    def to_igraph(self, layer: str | None = None) -> "igraph.Graph":
        """One layer, or the whole network, as an igraph Graph with the attributes that `to_networkx` gives.

        A vertex has its id in ``node_id``. Its ``name`` is that id as text, unless the nodes have a name of their own.

        Parameters
        ----------
        layer
            A layer's name, or None for the whole network.

        Returns
        -------
        igraph.Graph
            A new graph.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> net.to_igraph("friends").vs["name"]
        ['Ana', 'Ben', 'Cy']
        """
        return as_igraph(self.to_networkx(layer))

    @classmethod
    def from_igraph(
        cls,
        graph: Any,
        *,
        id: str | None = None,
        node_type: str = DEFAULT_TYPE,
        layer_attribute: str = "layer",
        type_attribute: str = "node_type",
        weight: str | None = "weight",
        repeats: str | None = None,
        directed: bool = False,
        negative: bool | str = False,
    ) -> Self:
        """A network from igraph. A bipartite graph's ``type`` gives two node types.

        Parameters
        ----------
        graph
            One igraph Graph, or a dict of them by layer name.
        id
            The vertex attribute that holds the ids, by which several graphs are matched. By default it is the first of
            ``node_id``, ``name``, ``label`` and ``id`` that tells all vertices apart, or else the vertex's index.
        node_type
            The type of the nodes that have no `type_attribute`.
        layer_attribute
            The edge attribute that names an edge's layer. It is optional.
        type_attribute
            The node attribute that names a node's type. It is optional.
        weight
            The edge attribute with the weights.
        repeats
            What to do with a pair that is given twice, as in `add_layer`.
        directed
            Whether the layers keep their direction, as in `add_layer`.
        negative
            Which layers hold negative ties, as in `add_layer`.

        Returns
        -------
        MultilayerNetwork
            A new network.

        Examples
        --------
        >>> import mlnb
        >>> import igraph
        >>> mlnb.MultilayerNetwork.from_igraph({"ring": igraph.Graph.Ring(5)}).layers
        ['ring']
        """
        if not is_igraph(graph) and not isinstance(graph, Mapping):
            raise InputError(
                f"Expected an igraph Graph or a dict of them, not {type(graph).__module__}.{type(graph).__name__}."
            )
        return cls.from_networkx(
            _without_igraph(graph, id, type_attribute),
            node_type=node_type,
            layer_attribute=layer_attribute,
            type_attribute=type_attribute,
            weight=weight,
            repeats=repeats,
            directed=directed,
            negative=negative,
        )

    def to_pandas(self) -> pd.DataFrame:
        """Every edge and link as a row: layer, source_type, source, target_type, target, weight.

        A link has no layer. Attributes and isolated nodes are in `nodes`. The columns ``directed`` and
        ``negative`` follow if some layer is so, and the edges of a negative layer have weights below 0.

        Returns
        -------
        DataFrame
            A row for each edge and each link.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> net.to_pandas()[["layer", "source", "target"]]
             layer source target
        0  friends    Ana    Ben
        1  friends    Ben     Cy
        """
        parts = []
        for name, layer in self._store.layers.items():
            edges = self.edges(name).assign(layer=name, source_type=layer.node_type, target_type=layer.node_type)
            parts.append(edges.assign(weight=-edges["weight"]) if layer.is_negative else edges)
        parts += [self.links(a, b).assign(layer=None, source_type=a, target_type=b) for a, b in self.link_types]
        parts = [part[EDGE_COLUMNS] for part in parts if len(part)]
        table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=EDGE_COLUMNS)
        return table.assign(**{mark: table["layer"].isin(x) for mark, x in self._store.marked_layers().items()})

    @classmethod
    def from_pandas(
        cls,
        edges: pd.DataFrame,
        *,
        nodes: pd.DataFrame | Mapping[str, pd.DataFrame] | None = None,
        source: Hashable | None = None,
        target: Hashable | None = None,
        layer: Hashable = "auto",
        node_type: str = DEFAULT_TYPE,
        weight: Hashable | None = "auto",
        repeats: str | None = None,
        directed: bool = False,
        negative: bool | str = False,
        time: Hashable | list[Hashable] | None = None,
        every: Any = None,
        time_format: str | None = None,
        time_zone: str | None = None,
    ) -> Self:
        """A network from a table with a row an edge, such as `to_pandas` gives.

        Parameters
        ----------
        edges
            Source and target columns; optionally layer, weight, source_type and target_type.
        nodes
            A DataFrame indexed by id, or one for each node type.
        source
            The column with the first end of each tie. By default it is recognised.
        target
            The column with the second end.
        layer
            The column that names the layers; by default the one called layer. None ignores that.
        node_type
            The type of all nodes, if the table has no type columns. The other options are as in `add_layer`.
        weight
            The column with the weights, as in `add_layer`.
        repeats
            What to do with a pair that is given twice, as in `add_layer`.
        directed
            Whether the layers keep their direction, as in `add_layer`.
        negative
            Which layers hold negative ties, as in `add_layer`.
        time, every, time_format, time_zone
            The column that says when, and the periods to cut it into, as in `mlnb.read`.

        Returns
        -------
        MultilayerNetwork
            A new network.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> mlnb.MultilayerNetwork.from_pandas(net.to_pandas()).layers
        ['friends']
        """
        if not isinstance(edges, pd.DataFrame):
            raise InputError(f"The edges must be a pandas DataFrame, not a {type(edges).__name__}.")
        where = "The edge table"
        check_columns(edges, where)
        timing = checked_timing(every, time_format, time_zone)
        edges, times = split_off_times(edges, time, timing)
        layer = None if times is not None and layer in times else layer
        if layer not in ("auto", None):
            check_choice("layer column", layer, list(edges.columns))
        named = {name: find_column(edges, name) for name in ["layer", "source_type", "target_type"]}
        options = LayerOptions(repeats or (None if times is None else "sum"), directed, negative)
        if options.reads_signs and (sign := sign_column(edges)) not in (None, weight):
            named["sign"] = sign
        if set(EDGE_COLUMNS) <= set(edges.columns):  # as to_pandas gives them
            named |= {mark: mark for mark in MARKS if mark in edges and edges[mark].dtype.kind == "b"}
        named["layer"] = named["layer"] if layer == "auto" else layer
        rest = edges.drop(columns=[column for column in named.values() if column is not None])
        columns = edge_columns(rest, Columns(source, target, weight), where)
        named |= dict(zip(["source", "target", "weight"], columns, strict=True))
        defaults = {"layer": None, "source_type": node_type, "target_type": node_type, "weight": 1.0}
        table = pd.DataFrame({name: defaults[name] if x is None else edges[x].array for name, x in named.items()})
        net = cls()
        for kind, records in (nodes if isinstance(nodes, Mapping) else {node_type: nodes}).items():
            if records is not None:
                net.add_nodes(kind, records)
        add = partial(_add_edge_table, options=options, declared={})
        if times is not None:
            return with_timed_edges(net, table, times, timing, layer, add)
        return with_store(net, in_time_order(store_of(add(net, table)), layer, lambda _: None, warn))

    def to_scipy(self, layer: str) -> Matrix:
        """A layer's weight matrix, in the order of `nodes`.

        It is symmetric, or goes from row to column if the layer is directed. A negative layer's weights are below 0.

        Parameters
        ----------
        layer
            The layer's name.

        Returns
        -------
        csr_array
            A sparse matrix.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> net.to_scipy("friends").shape
        (3, 3)
        """
        found = self._store.layer(layer)
        return found.sign * found.directed_adjacency()

    def links_to_scipy(self, left: str, right: str) -> Matrix:
        """The link weights, `left` nodes by `right` nodes, in the order of `nodes`.

        Parameters
        ----------
        left
            One node type.
        right
            The other node type.

        Returns
        -------
        csr_array
            A sparse matrix.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_links("author", "paper", [("Ana", 1), ("Ben", 1), ("Ben", 2)])
        >>> net.links_to_scipy("author", "paper").toarray().tolist()
        [[1.0, 0.0], [1.0, 1.0]]
        """
        return self._store.link_matrix(left, right).copy()

    @classmethod
    def from_scipy(
        cls,
        layers: Mapping[str, Any],
        *,
        ids: Iterable[Hashable] | None = None,
        node_type: str = DEFAULT_TYPE,
        directed: bool = False,
        negative: bool | str = False,
    ) -> Self:
        """A multiplex from a square matrix for each layer.

        Parameters
        ----------
        layers
            A dict of square matrices by layer name.
        ids
            The ids of the rows; by default 0, 1, 2 and so on.
        node_type
            The name of the node type.
        directed
            Whether the layers keep their direction, as in `add_layer`.
        negative
            Which layers hold negative ties, as in `add_layer`.

        Returns
        -------
        MultilayerNetwork
            A new network.

        Examples
        --------
        >>> import mlnb
        >>> import numpy as np
        >>> matrix = np.array([[0, 2], [2, 0]])
        >>> mlnb.MultilayerNetwork.from_scipy({"calls": matrix}, ids=["Ana", "Ben"]).edges("calls")
          source target  weight
        0    Ana    Ben     2.0
        """
        if not isinstance(layers, Mapping) or sparse.issparse(layers):
            raise InputError("Give the matrices as a dict by layer name, such as {'work': matrix}.")
        net = cls() if ids is None else cls().add_nodes(node_type, ids)
        for name, matrix in layers.items():
            edges = matrix if isinstance(matrix, pd.DataFrame) else sparse.coo_array(matrix)
            net.add_layer(name, edges, node_type=node_type, directed=directed, negative=negative)
        return net

    def _node_records(self, node_type: str) -> Iterable[tuple[Hashable, dict[str, Any]]]:
        table = self._store.nodes[node_type]
        records = table.attributes.to_dict("index")
        for position, node in enumerate(table.ids):
            yield node, {name: x for name, x in records.get(position, {}).items() if pd.isna(x) is not True}


def _marks(layer: Layer) -> dict[str, bool]:
    """The arguments of `add_layer` that make such a layer."""
    return {mark: True for mark, has in zip(MARKS, (layer.is_directed, layer.is_negative), strict=True) if has}


def _without_igraph(graph: Any, id: str | None, type_attribute: str) -> Any:
    def converted(one: Any, is_one_of_many: bool) -> Any:
        return as_networkx(one, id, type_attribute, is_one_of_many=is_one_of_many) if is_igraph(one) else one

    if isinstance(graph, Mapping):
        return {name: converted(one, len(graph) > 1) for name, one in graph.items()}
    return converted(graph, False)


def _layer_names(graph: Any, attribute: str) -> list[Any]:
    """Of each edge, or None. networkx numbers parallel edges, so a text as their key is the user's own."""
    names = [name for *_, name in graph.edges(data=attribute)]
    keys = [key for *_, key in graph.edges(keys=True)] if graph.is_multigraph() else []
    are_kinds = keys and all(isinstance(key, str) for key in keys) and len(set(keys)) <= max(len(keys) // 2, FEW_LAYERS)
    return keys if are_kinds and all(name is None for name in names) else names


def _add_edge_table(net: Network, table: pd.DataFrame, options: LayerOptions, declared: Mapping[str, Any]) -> Network:
    """Add a table with `EDGE_COLUMNS`. `declared` gives the type, text and marks of layers known beforehand."""
    table = table.astype({"source_type": object, "target_type": object})
    inside = table["source_type"] == table["target_type"]
    unnamed = table["layer"].isna() & inside
    untyped = table[["source_type", "target_type"]].isna().any(axis=1)
    for lacking, what in [(untyped, "node type"), (unnamed & (inside & ~unnamed).any(), "layer")]:
        if lacking.any():
            source, target = table.loc[lacking, ["source", "target"]].astype(object).iloc[0]
            raise InputError(f"The edge ({source!r}, {target!r}) has no {what}. Give it one, or drop it.")
    columns = ["source", "target", "weight"]
    for name, about in declared.items():
        net.add_layer(
            name, [], node_type=about["node_type"], text=about["text"], **{x: about[x] for x in MARKS if x in about}
        )
    edges = table[inside]
    several_types = edges["source_type"].nunique() > 1
    if unnamed.any():
        edges = edges.assign(layer=edges["source_type"] if several_types else DEFAULT_LAYER)
    for name, of_layer in edges.groupby("layer", sort=False, observed=True):
        by_type = of_layer.groupby("source_type", sort=False, observed=True)
        for kind, rows in by_type:
            # A layer is over one node type, so a name that spans several gives one layer each.
            full = str(name) if by_type.ngroups == 1 else f"{name} ({kind})"
            text, known = declared.get(full, {}).get("text"), full in declared
            own: dict[str, Any] = vars(options) | _stated_marks(rows, declared, full)
            given = rows[[*columns, *["sign"] * ("sign" in rows)]]
            net.add_layer(full, given, node_type=str(kind), text=text, replace=known, **own)
    for (left, right), rows in _oriented(table[~inside]).groupby(["source_type", "target_type"], sort=False):
        net.add_links(str(left), str(right), _unsigned(rows, options)[columns], repeats=options.repeats)
    return net


def _stated_marks(rows: pd.DataFrame, declared: Mapping[str, Any], name: str) -> dict[str, bool]:
    """What the output of `to_networkx` or `to_pandas` says about a layer's direction and sign."""
    marks = {mark: True for mark in MARKS if declared.get(name, {}).get(mark) or (mark in rows and rows[mark].all())}
    if "directed" in rows or (name in declared and any(about.get("directed") for about in declared.values())):
        marks.setdefault("directed", False)
    return marks


def _unsigned(links: pd.DataFrame, options: LayerOptions) -> pd.DataFrame:
    """Links have no sign, so negative ones can only be left out."""
    if not options.reads_signs:
        return links
    signs = split_off_signs(links, None)[1]
    is_negative = (pd.to_numeric(links["weight"], errors="coerce") < 0) | (False if signs is None else signs < 0)
    if is_negative.any() and options.negative != "drop":
        raise InputError("Links between two node types have no sign. Pass negative='drop' to leave negative ones out.")
    return links.assign(weight=links["weight"].mask(is_negative, 0))


def _oriented(links: pd.DataFrame) -> pd.DataFrame:
    """The links with each pair of types the way round in which it first comes, so that repeats meet."""
    links = links.astype(dict.fromkeys(["source_type", "source", "target_type", "target"], object))
    seen = set()
    for left, right in links[["source_type", "target_type"]].drop_duplicates().itertuples(index=False):
        if (right, left) in seen:
            rows = (links["source_type"] == left) & (links["target_type"] == right)
            turned = links.loc[rows, ["target_type", "target", "source_type", "source"]].to_numpy()
            links.loc[rows, ["source_type", "source", "target_type", "target"]] = turned
        seen.add((left, right))
    return links
