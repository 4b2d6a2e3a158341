"""The result of `abacus`."""

from typing import TYPE_CHECKING

import pandas as pd

from mlnb.algorithms.cliques import CliqueLayers
from mlnb.algorithms.patterns import Patterns
from mlnb.core.matrices import row_of
from mlnb.core.store import Store
from mlnb.io.archive.codec import State, fields_of, savable
from mlnb.methods.abacus.algorithm import ItemsetCover
from mlnb.methods.abacus.plot import abacus_html, layers_figure
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Abacus(Communities):
    """A `Communities` that may overlap, best first, in which each is all the nodes that some layers put together."""

    _kind = "abacus"
    _cover: ItemsetCover

    @property
    def exact(self) -> bool:
        """Whether the search ended, so that no community is missing from the first `k`."""
        return self._cover.found.exact

    def defining_layers(self, community: int | None = None) -> pd.DataFrame:
        """A row for each layer that defines a community, by default of all: community, layer, name and size.

        ``layer`` is the id of a linked node. In a multiplex it is a pair: the layer's name, and the number of the
        community there that holds the members. ``size`` counts all the nodes of that layer or community.

        Parameters
        ----------
        community
            A community's number; by default all of them.

        Returns
        -------
        DataFrame
            A row for each layer of each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.abacus(mlnb.datasets.load("aucs"), k=5)
        >>> result.defining_layers(0).columns.tolist()
        ['community', 'layer', 'name', 'size']
        """
        table = self._cover.defining_layers()
        if community is None:
            return table
        return table[table["community"] == self._cover.checked(community)].reset_index(drop=True)

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with the number of defining layers, and their names in together_in.

        Returns
        -------
        DataFrame
            A row for each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.abacus(mlnb.datasets.load("aucs"), k=5)
        >>> len(result.summary()) == len(result)
        True
        """
        names = [" · ".join(self._cover.layers_of(community)) for community in range(len(self))]
        return self._summary(layers=self._cover.layer_counts, together_in=names)

    def subnetwork(self, community: int) -> MultilayerNetwork:
        """A community as a network, with the linked nodes that are its defining layers.

        Parameters
        ----------
        community
            The community's number, as in `summary`.

        Returns
        -------
        MultilayerNetwork
            A new network.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.abacus(mlnb.datasets.load("aucs"), k=5)
        >>> len(result.subnetwork(0).nodes())
        11
        """
        cover = self._cover
        if cover.cliques.layer_type is None:
            return super().subnetwork(community)
        layers = cover.cliques.ids[row_of(cover.itemsets, cover.checked(community))]
        return self._network.subnetwork({**self[community], cover.cliques.layer_type: layers})

    def plot(self) -> "Figure":
        """The first communities, with their sizes and the layers in which they are together.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.abacus(mlnb.datasets.load("aucs"), k=5)
        >>> figure = result.plot()
        """
        return layers_figure(self._cover)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"defining layers": self.defining_layers().set_index("community")}

    def _repr_html_(self) -> str:
        return abacus_html(self._cover, self.notes)

    def _state(self) -> State:
        parts = {"cliques": savable(fields_of(self._cover.cliques)), "found": fields_of(self._cover.found)}
        return {**super()._state(), **parts}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> ItemsetCover:
        return ItemsetCover(store, CliqueLayers(**state["cliques"]), Patterns(**state["found"]))
