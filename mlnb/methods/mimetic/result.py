"""The result of `mimetic`."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.algorithms.patterns import FULL, Patterns
from mlnb.core.errors import InputError, check_int
from mlnb.core.matrices import Matrix
from mlnb.core.nodes import concat_frames
from mlnb.core.store import Store
from mlnb.io.archive.codec import State, fields_of, savable
from mlnb.methods.mimetic.algorithm.cliques import Cliques
from mlnb.methods.mimetic.algorithm.cover import Pattern, PatternCover
from mlnb.methods.mimetic.algorithm.membership import LayerSimilarity, memberships
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mlnb.plotting.interactive import NetworkView

MAX_CELLS = 1_000_000


class Mimetic(Communities):
    """A `Communities`, best first, in which each is defined by intervals of membership in some layers."""

    _kind = "mimetic"
    _cover: PatternCover

    @property
    def proven(self) -> int:
        """So many of the first communities are certainly those of the definition. The others are the best found."""
        return self._cover.found.proven

    @property
    def exact(self) -> bool:
        """Whether all are proven, and none is missing."""
        return self._cover.found.exact

    @property
    def quality(self) -> pd.Series:
        """Each community's Q."""
        return self._by_community(self._cover.qualities, "quality")

    @property
    def keywords(self) -> pd.Series:
        """For each community, the words with most TF-IDF weight in its defining layers' texts."""
        return self._by_community([list(words) for words in self._cover.keywords], "keywords", object)

    @property
    def intervals(self) -> pd.DataFrame:
        """A row for each defining layer of each community: community, layer (its id), name, low, high and inside.

        The members are exactly the nodes with a membership from low to high in each of these layers. ``inside`` counts
        those who are really in the layer. A multiplex's layer is a pair: its name, and the number of its community.
        """
        nothing = Pattern(np.empty(0, int), np.empty(0, int), np.empty((1, 0), int), Matrix((0, 0)))
        return concat_frames([self._cover.intervals(*pair) for pair in enumerate(self._cover.patterns or [nothing])])

    @property
    def similarities(self) -> pd.DataFrame:
        """The pairs of layers that passed the cut-off, most similar first: layer, other and similarity."""
        similar = self._cover.similarity.similar
        pairs = sparse.triu(similar.maximum(similar.T), k=1, format="coo")
        ids, order = self._cover.cliques.ids, np.lexsort((pairs.col, pairs.row, -pairs.data))
        columns = {"layer": ids[pairs.row], "other": ids[pairs.col], "similarity": pairs.data / FULL}
        return pd.DataFrame(columns).iloc[order].reset_index(drop=True)

    def memberships(self, community: int | None = None) -> pd.DataFrame:
        """A community's members by its defining layers; or, for a small network, all nodes by all layers.

        Parameters
        ----------
        community
            A community's number, or None for all nodes and layers.

        Returns
        -------
        DataFrame
            The memberships, from 0 to 1.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.mimetic(mlnb.datasets.planted_topics(), k=4, encoder="tfidf")
        >>> result.memberships(0).max().max().item()
        1.0
        """
        ids, layers = self._cover.table.index[self._cover.table.by_id], self._cover.cliques.ids
        if community is not None:
            found = self._cover.patterns[self._cover.checked(community)]
            return pd.DataFrame(found.values / FULL, index=ids[found.nodes], columns=layers[found.layers])
        if len(ids) * len(layers) > MAX_CELLS:
            raise InputError(f"A table of {len(ids):,} nodes by {len(layers):,} layers is too large. Name a community.")
        values = memberships(self._cover.cliques.matrix, self._cover.similarity.reach).toarray() / FULL
        return pd.DataFrame(values, index=ids, columns=layers)

    def members(self, community: int) -> pd.DataFrame:
        """One community's nodes, strongest first.

        The columns are those of any `Communities`, with links counting the defining layers that a node is really in.
        Then come its mean membership of the defining layers; by_text, if it is in none of them; and for those via,
        the name of its own layer that is most like one of them.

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
        >>> result = mlnb.mimetic(mlnb.datasets.planted_topics(), k=4, encoder="tfidf")
        >>> members = result.members(0)
        """
        cover = self._cover
        found = cover.patterns[cover.checked(community)]
        via = [cover.cliques.names[layer] if layer >= 0 else None for layer in cover.nearest_own_layers(found)]
        columns = {"membership": found.values.mean(axis=1) / FULL, "by_text": found.by_text, "via": via}
        return super().members(community).assign(**columns)

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with keywords as what members have in common.

        Further columns are quality, the number of defining layers, of members by_text alone, and whether it is proven.
        Then come in_several, the members who are really in two or more of its layers, and the defining layers' names.

        Returns
        -------
        DataFrame
            A row for each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.mimetic(mlnb.datasets.planted_topics(), k=4, encoder="tfidf")
        >>> len(result.summary()) == len(result)
        True
        """
        layers = self._by_community([len(found.layers) for found in self._cover.patterns], "layers", int)
        by_text = self._by_community([found.by_text.sum() for found in self._cover.patterns], "by_text", int)
        proven = np.arange(len(self)) < self.proven
        cover = self._cover
        several = self._by_community(list(map(cover.in_several, cover.patterns)), "in_several", int)
        names = self._by_community([" · ".join(cover.layer_names(x)) for x in cover.patterns], "defined_by", str)
        return self._summary(
            quality=self.quality, layers=layers, by_text=by_text, proven=proven, in_several=several, defined_by=names
        )

    def subnetwork(self, community: int) -> MultilayerNetwork:
        """A community as a network, with the nodes that are its defining layers or bring in a member by text.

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
        >>> result = mlnb.mimetic(mlnb.datasets.planted_topics(), k=4, encoder="tfidf")
        >>> result.subnetwork(0).node_types
        ['member', 'layer']
        """
        if self._cover.cliques.layer_type is None:
            return super().subnetwork(community)
        found = self._cover.patterns[self._cover.checked(community)]
        layers = self._cover.cliques.ids[self._cover.layers_behind(found)]
        return self._network.subnetwork({**self[community], self._cover.cliques.layer_type: layers})

    def plot(self, community: int | None = None, *, max_communities: int = 4) -> "Figure":
        """A heat map of the memberships that define one community, or the first `max_communities`.

        Parameters
        ----------
        community
            A community's number; by default the first few.
        max_communities
            How many to draw if none is named.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.mimetic(mlnb.datasets.planted_topics(), k=4, encoder="tfidf")
        >>> figure = result.plot(0)
        """
        from mlnb.methods.mimetic.plot.figures import membership_figure

        first = range(min(len(self), check_int("max_communities", max_communities, minimum=1)))
        return membership_figure(self._cover, list(first) if community is None else [self._cover.checked(community)])

    def plot_similarities(self) -> "Figure":
        """The spread of the texts' cosines, also before any fine-tuning, and of the pairs that passed the cut-off.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.mimetic(mlnb.datasets.planted_topics(), k=4, encoder="tfidf")
        >>> figure = result.plot_similarities()
        """
        from mlnb.plotting.tuning import similarity_figure

        found = self._cover.similarity
        return similarity_figure(sparse.triu(found.similar, k=1).data / FULL, found.spread, found.spread_before_tuning)

    def show(self, community: int | None = None, *, max_nodes: int | None = None) -> "NetworkView":
        """As for any `Communities`, with the layers as nodes and a star for a member by text alone.

        Parameters
        ----------
        community
            A community's number; by default all of them.
        max_nodes
            The most nodes to draw one by one.

        Returns
        -------
        NetworkView
            A view that shows in a notebook, and can be saved as a page.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.mimetic(mlnb.datasets.planted_topics(), k=4, encoder="tfidf")
        >>> view = result.show(0)
        """
        from mlnb.plotting.interactive import result_view

        return result_view(self._cover.with_layer_nodes(community), community, max_nodes)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; {self.proven} of {len(self)} proven>"

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"intervals": self.intervals.set_index("community")}

    def _repr_html_(self) -> str:
        from mlnb.methods.mimetic.plot.html import mimetic_html

        return mimetic_html(self._cover, self.notes)

    def _by_community(self, values: Any, name: str, dtype: type = float) -> pd.Series:
        return pd.Series(values, pd.RangeIndex(len(self), name="community"), dtype, name)

    def _state(self) -> State:
        cover = self._cover
        parts = {"cliques": cover.cliques, "semantics": cover.similarity, "found": cover.found}
        return {**super()._state(), **{key: savable(fields_of(part)) for key, part in parts.items()}}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> PatternCover:
        similarity = LayerSimilarity(**state["semantics"])
        return PatternCover(store, Cliques(**state["cliques"]), similarity, Patterns(**state["found"]))
