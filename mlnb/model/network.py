"""The `MultilayerNetwork` class."""

import copy
from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd

from mlnb.core.store import NetworkData
from mlnb.core.wording import counted
from mlnb.io.archive.saving import write_archive
from mlnb.io.writing import write_network
from mlnb.model.base import store_of, with_store
from mlnb.model.builders import Builders
from mlnb.model.conversions import Conversions
from mlnb.model.time_layers import TimeBuilders
from mlnb.plotting.summaries import network_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MultilayerNetwork(Builders, TimeBuilders, Conversions):
    """Node types, layers over them, and links between them.

    A node type is a table of ids and attributes. A layer is a named, weighted graph over all nodes of one
    type, which may be directed or negative. Links join nodes of two types. Each ``add_`` method returns the
    network, and leaves it untouched if it raises.

    Parameters
    ----------
    name, credit
        A title and the data's source, shown with the network's summary.

    Attributes
    ----------
    report : ReadReport or None
        What `mlnb.read` did, for a network that it made.

    Examples
    --------
    >>> net = MultilayerNetwork()
    >>> net.add_layer("coauthors", [("a1", "a2"), ("a2", "a3")], node_type="author")
    <MultilayerNetwork: 3 nodes of 1 type, 1 layer, 0 link sets>
    >>> net.add_links("author", "paper", [("a1", 10), ("a2", 10)]).node_types
    ['author', 'paper']
    """

    def summary(self) -> pd.DataFrame:
        """A row a layer: node_type, nodes, isolated (nodes without an edge), edges, groups and text.

        ``groups`` is the number of cliques of a layer that is stored as groups. The columns ``directed`` and
        ``negative`` follow if some layer is so.

        Returns
        -------
        DataFrame
            A row for each layer.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> net.summary()[["nodes", "edges"]]
                 nodes  edges
        layer
        friends      3      2
        """
        return self._store.summary()

    def subnetwork(self, nodes: Iterable[Hashable] | Mapping[str, Iterable[Hashable]]) -> Self:
        """The given nodes with their attributes, and the edges and links among them.

        Parameters
        ----------
        nodes
            Ids, or a dict of ids by node type. Types that the dict does not name are left out.

        Returns
        -------
        MultilayerNetwork
            A new network.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> len(net.subnetwork(["Ana", "Ben"]).edges("friends"))
        1
        """
        store = self._store
        by_type = nodes if isinstance(nodes, Mapping) else {store.node_type(None): nodes}
        kept = {kind: np.unique(store.table(kind).locate(ids, f"Type {kind!r}")) for kind, ids in by_type.items()}
        part = with_store(self, store.take(kept))
        part.report = None
        return part

    def copy(self) -> Self:
        """A network that can be extended without changing this one.

        Returns
        -------
        MultilayerNetwork
            The copy.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> larger = net.copy().add_layer("work", [("Ana", "Cy")])
        >>> net.layers, larger.layers
        (['friends'], ['friends', 'work'])
        """
        return copy.copy(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Keep the whole network in a file, which `mlnb.load` opens again.

        Parameters
        ----------
        path
            The file to write. Its name usually ends in .mlnb.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> net.save("friends.mlnb")
        >>> mlnb.load("friends.mlnb").layers
        ['friends']
        """
        write_archive(path, data_of(self), None)

    def write(self, path: str | PathLike[str]) -> list[Path]:
        """Export to .csv, .tsv, .xlsx, .mpx, .net, .graphml or .gexf, by the path's ending. Returns the files written.

        An edge table team.csv gets a table of nodes beside it, team_nodes.csv. A .net file is in Infomap's
        multilayer format.

        Parameters
        ----------
        path
            The file to write. Its ending chooses the format.

        Returns
        -------
        list of Path
            The files that were written.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("friends", [("Ana", "Ben"), ("Ben", "Cy")])
        >>> [file.name for file in net.write("friends.gexf")]
        ['friends.gexf']
        """
        return write_network(self._store, path)

    def plot(self) -> "Figure":
        """A diagram of the node types, their layers and the links between them.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.datasets.load("aucs")
        >>> figure = net.plot()
        """
        from mlnb.plotting.diagram import network_diagram

        return network_diagram(self._store, self.name)

    def __repr__(self) -> str:
        store = self._store
        nodes = counted(sum(map(len, store.nodes.values())), "node")
        name = f" {self.name!r}" if self.name else ""
        layers, links = counted(len(store.layers), "layer"), counted(len(store.links), "link set")
        if marked := store.marked_layers():
            layers += f" ({', '.join(f'{len(names):,} {mark}' for mark, names in marked.items())})"
        return f"<MultilayerNetwork{name}: {nodes} of {counted(len(store.nodes), 'type')}, {layers}, {links}>"

    def _repr_html_(self) -> str:
        return network_html(data_of(self))


def data_of(net: MultilayerNetwork) -> NetworkData:
    return NetworkData(store_of(net), net.name, net.credit, net.report)


def network_of(data: NetworkData) -> MultilayerNetwork:
    net = with_store(MultilayerNetwork(name=data.name, credit=data.credit), data.store)
    net.report = data.report
    return net
