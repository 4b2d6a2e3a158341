"""The result of `multislice`."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.core.matrices import values_at
from mlnb.core.store import Store
from mlnb.core.wording import as_code
from mlnb.io.archive.codec import State, fields_of
from mlnb.measures.slices import Slices
from mlnb.measures.structure import structure_by_community, structure_by_layer
from mlnb.methods.multislice.algorithm.cover import SlicedCover
from mlnb.methods.multislice.algorithm.events import events_of
from mlnb.model.communities import Communities

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Multislice(Communities):
    """A `Communities` in which a node has a community in each layer in which it has a tie.

    A community keeps its number through the layers. ``result[i]`` holds all the nodes that belong to it in any layer.
    """

    _kind = "multislice"
    _cover: SlicedCover

    @property
    def omega(self) -> float:
        """The coupling that was used, which ``omega="auto"`` estimates. NaN for Infomap."""
        return self._cover.omega

    @property
    def quality(self) -> float:
        """The multislice modularity that was reached. NaN for Infomap."""
        return self._cover.value

    @property
    def labels(self) -> pd.DataFrame:
        """A row a node and a column a layer, with the node's community there; missing where it has no tie."""
        cover, slices = self._cover, self._cover.slices
        table = pd.DataFrame({name: slices.labels_in(name, cover.size) for name in slices.names}, dtype="Int64")
        return table.mask(table < 0).set_axis(self._index()).rename_axis(columns="layer")

    @property
    def flexibility(self) -> pd.Series:
        """For each node, how often it changes community, from 0 to 1. NaN if it has ties in fewer than two layers.

        It is the share of the node's steps from one of its layers to the next at which it changes. With the categorical
        coupling it is the share of the pairs of its layers in which its communities differ.
        """
        return pd.Series(self._cover.flexibility, index=self._index(), name="flexibility")

    @property
    def events(self) -> pd.DataFrame:
        """A row for each birth, death, merge and split, in order of time. With the categorical coupling there are none.

        ``layer`` is the first in which the ``event`` shows. In a merge, ``community`` takes in most of each of the
        ``others``; in a split, the ``others`` each come mostly from it. ``size`` is its size after a birth or merge,
        and before a death or split.
        """
        return events_of(self._cover.slices, self._cover.size)

    def to_frame(self) -> pd.DataFrame:
        """A row for each node in each layer in which it has a tie: community, node_type, node and layer.

        Returns
        -------
        DataFrame
            A row for each node in each layer.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=3, layers=4), omega=1)
        >>> result.to_frame().columns.tolist()
        ['community', 'node_type', 'node', 'layer']
        """
        return super().to_frame()

    def in_layer(self, layer: str) -> Communities:
        """The communities of one layer as an ordinary result. They are numbered anew, and keep their names.

        Parameters
        ----------
        layer
            The layer's name.

        Returns
        -------
        Communities
            A result for that layer alone.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=3, layers=4), omega=1)
        >>> len(result.in_layer("t2"))
        3
        """
        cover, numbers = self._cover.in_layer(layer)
        names = self.names
        cover.given_names = [names[number] for number in numbers]
        return LayerOfMultislice(self._network, cover, {"code": f"{self.code()}.in_layer({as_code(layer)})"})

    def members(self, community: int) -> pd.DataFrame:
        """As for any `Communities`, with the number of layers in which each one belongs, and its flexibility.

        Parameters
        ----------
        community
            The community's number, as in `summary`.

        Returns
        -------
        DataFrame
            A row for each member.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=3, layers=4), omega=1)
        >>> members = result.members(0)
        """
        cover = self._cover
        nodes = cover.ranked(cover.node_type, community)
        layers = values_at(cover.counts, np.full(len(nodes), cover.checked(community)), nodes).astype(int)
        return super().members(community).assign(layers=layers, flexibility=cover.flexibility[nodes])

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with the number of layers that each one is in, and the first and last of them.

        Returns
        -------
        DataFrame
            A row for each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=3, layers=4), omega=1)
        >>> len(result.summary()) == len(result)
        True
        """
        slices = self._cover.slices
        spans, names = pd.Series(slices.layers).groupby(slices.labels), np.array(slices.names, dtype=object)
        return self._summary(layers=spans.nunique(), first=names[spans.min()], last=names[spans.max()])

    def scores(self, truth: Any = None) -> pd.Series:
        """As for any `Communities`. The measures of structure, and the agreement with `truth`, are means over layers.

        ``multislice_modularity`` is `quality`, and ``flexibility`` is the nodes' mean. ``modularity`` is that of all
        layers together, with each node in its main community; ``layer_modularity`` is the mean of the layers' own.

        Parameters
        ----------
        truth
            Known groups to compare with, as in `Communities.scores`.

        Returns
        -------
        Series
            The value of each measure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=3, layers=4), omega=1)
        >>> "flexibility" in result.scores()
        True
        """
        means = self.layer_scores().drop(columns=["nodes", "communities", "changed"]).mean()
        scores = {"communities": len(self), "coverage": self.coverage, "modularity": self._cover.modularity()}
        scores |= {"multislice_modularity": self.quality, "flexibility": self.flexibility.mean()}
        scores |= means.rename({"modularity": "layer_modularity"}).to_dict() | self._cover.agreement(truth)
        return pd.Series(scores, dtype=float)

    def layer_scores(self, truth: Any = None) -> pd.DataFrame:
        """A row a layer, for its own communities: the usual measures, and with `truth` the agreement.

        ``nodes`` and ``communities`` count those that are present. ``changed`` is the share of the nodes that were in
        another community when they were last seen; it is NaN with the categorical coupling.

        Parameters
        ----------
        truth
            Known groups to compare with, as in `Communities.scores`.

        Returns
        -------
        DataFrame
            A row for each layer.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=3, layers=4), omega=1)
        >>> result.layer_scores()["communities"].tolist()
        [3, 3, 3, 3]
        """
        cover = self._cover
        parts = [cover.in_layer(name)[0] for name in cover.slices.names]
        table = pd.concat(structure_by_layer(part) for part in parts)
        table["nodes"], table["communities"] = [part.sizes.sum() for part in parts], list(map(len, parts))
        table["changed"] = cover.change_by_layer() if cover.slices.is_ordered else np.nan
        return table if truth is None else table.join(cover.agreement_by_layer(cover.truths_by_layer(truth)))

    def community_scores(self, layer: str | None = None) -> pd.DataFrame:
        """As for any `Communities`. With a `layer`, it is about the communities as they are there.

        Parameters
        ----------
        layer
            The layer in which to measure; by default all together.

        Returns
        -------
        DataFrame
            A row for each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=3, layers=4), omega=1)
        >>> len(result.community_scores("t1"))
        3
        """
        if layer is None:
            return super().community_scores()
        part, numbers = self._cover.in_layer(layer)
        return structure_by_community(part.store, part.layers, part.members).set_axis(
            pd.Index(numbers, name="community")
        )

    def plot(self) -> "Figure":
        """An alluvial figure: the communities of each layer, and the nodes that flow between them.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=3, layers=4), omega=1)
        >>> figure = result.plot()
        """
        from mlnb.methods.multislice.plot import alluvial_figure

        return alluvial_figure(self._cover)

    def _index(self) -> pd.Index:
        return self._cover.store.nodes[self._cover.node_type].index.rename("node")

    def _repr_html_(self) -> str:
        from mlnb.methods.multislice.plot import multislice_html

        return multislice_html(self._cover, self.notes, is_estimated=self.params.get("omega") == "auto")

    def _tables(self) -> dict[str, pd.DataFrame]:
        events = self.events.set_index("layer").assign(
            others=lambda x: [", ".join(map(str, own)) for own in x["others"]]
        )
        by_layer = self.labels.rename(columns=lambda name: f"in {name}")
        return {"nodes": pd.concat([self.flexibility, by_layer], axis=1), "events": events}

    def _state(self) -> State:
        cover = self._cover
        return {**super()._state(), "slices": fields_of(cover.slices), "omega": cover.omega, "quality": cover.value}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> SlicedCover:
        return SlicedCover(store, state["layers"], Slices(**state["slices"]), state["omega"], state["quality"])


class LayerOfMultislice(Communities):
    _kind = "layer of multislice"

    def _call_code(self) -> str:
        return self.params["code"]
