"""The result of `mimetic`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.errors import InputError, check_int
from mlnb.core.matrices import Floats, Ints, Matrix, from_rows, indicator, row_of
from mlnb.measures.prominence import Ranking
from mlnb.methods.mimetic.algorithm.cliques import Cliques
from mlnb.methods.mimetic.algorithm.encoding import word_vectors
from mlnb.methods.mimetic.algorithm.membership import FULL, memberships, reach_of
from mlnb.model.communities import Communities, concat_frames
from mlnb.model.network import MultilayerNetwork, store_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mlnb.plotting.interactive import NetworkView

KEYWORDS = 4
MAX_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class LayerSimilarity:
    similar: Matrix  # cliques by cliques, in thousandths
    spread: Floats | None = None
    spread_before_tuning: Floats | None = None

    @cached_property
    def reach(self) -> Matrix:
        return reach_of(self.similar)


@dataclass(frozen=True)
class Patterns:
    rows: list[Ints]
    qualities: list[int]  # in thousandths
    proven: int  # so many of the first are certain
    exact: bool  # whether all are, and no further one is missing


@dataclass(frozen=True, eq=False)
class Pattern:
    """A community's members and defining layers, each strongest first, as rows and columns of the cliques."""

    nodes: Ints
    layers: Ints
    values: Ints  # members by layers, in thousandths
    own: Matrix  # members by layers: 1 where it is really in the layer

    @property
    def by_text(self) -> Any:
        return np.diff(self.own.indptr) == 0


class Mimetic(Communities):
    """A `Communities`, best first, in which each is defined by intervals of membership in some layers.

    Attributes
    ----------
    proven : int
        So many of the first communities are certainly those of the definition. The others are the best found.
    exact : bool
        Whether all are proven, and none is missing.
    """

    def __init__(
        self,
        net: MultilayerNetwork,
        cliques: Cliques,
        semantics: LayerSimilarity,
        found: Patterns,
        params: Mapping[str, Any],
        notes: Sequence[str],
    ) -> None:
        self._cliques, self._semantics, self._found = cliques, semantics, found
        self._table = store_of(net).nodes[cliques.node_type]
        self.proven, self.exact = found.proven, found.exact
        members = from_rows([self._table.by_id[rows] for rows in found.rows], len(self._table))
        layers = [] if cliques.layer_type else params["layers"]
        super().__init__(net, layers, {cliques.node_type: members}, "mimetic", params, notes)

    @property
    def quality(self) -> pd.Series:
        """Each community's Q."""
        return self._by_community(np.array(self._found.qualities) / FULL, "quality")

    @property
    def keywords(self) -> pd.Series:
        """For each community, the words with most TF-IDF weight in its defining layers' texts."""
        return self._by_community([list(words) for words in self._keywords], "keywords", object)

    @property
    def intervals(self) -> pd.DataFrame:
        """A row for each defining layer of each community: community, layer (its id), name, low, high and inside.

        The members are exactly the nodes with a membership from low to high in each of these layers. ``inside`` counts
        those who are really in the layer. A multiplex's layer is a pair: its name, and the number of its community.
        """
        nothing = Pattern(np.empty(0, int), np.empty(0, int), np.empty((1, 0), int), Matrix((0, 0)))
        return concat_frames([self._intervals(*pair) for pair in enumerate(self._patterns or [nothing])])

    @property
    def similarities(self) -> pd.DataFrame:
        """The pairs of layers that passed the cut-off, most similar first: layer, other and similarity."""
        similar = self._semantics.similar
        pairs = sparse.triu(similar.maximum(similar.T), k=1, format="coo")
        ids, order = self._cliques.ids, np.lexsort((pairs.col, pairs.row, -pairs.data))
        columns = {"layer": ids[pairs.row], "other": ids[pairs.col], "similarity": pairs.data / FULL}
        return pd.DataFrame(columns).iloc[order].reset_index(drop=True)

    def memberships(self, community: int | None = None) -> pd.DataFrame:
        """A community's members by its defining layers; or, for a small network, all nodes by all layers."""
        ids, layers = self._table.index[self._table.by_id], self._cliques.ids
        if community is not None:
            found = self._patterns[self._checked(community)]
            return pd.DataFrame(found.values / FULL, index=ids[found.nodes], columns=layers[found.layers])
        if len(ids) * len(layers) > MAX_CELLS:
            raise InputError(f"A table of {len(ids):,} nodes by {len(layers):,} layers is too large. Name a community.")
        values = memberships(self._cliques.matrix, self._semantics.reach).toarray() / FULL
        return pd.DataFrame(values, index=ids, columns=layers)

    def members(self, community: int) -> pd.DataFrame:
        """One community's nodes, strongest first.

        The columns are those of any `Communities`, with links counting the defining layers that a node is really in.
        Then come its mean membership of the defining layers; by_text, if it is in none of them; and for those via,
        the name of its own layer that is most like one of them.
        """
        found = self._patterns[self._checked(community)]
        via = [self._cliques.names[layer] if layer >= 0 else None for layer in self._nearest_own_layers(found)]
        columns = {"membership": found.values.mean(axis=1) / FULL, "by_text": found.by_text, "via": via}
        return super().members(community).assign(**columns)

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with keywords as what members have in common.

        Further columns are quality, the number of defining layers, of members by_text alone, and whether it is proven.
        """
        return (
            super()
            .summary()
            .assign(
                quality=self.quality,
                layers=self._by_community([len(found.layers) for found in self._patterns], "layers", int),
                by_text=self._by_community([found.by_text.sum() for found in self._patterns], "by_text", int),
                proven=np.arange(len(self)) < self.proven,
            )
        )

    def subnetwork(self, community: int) -> MultilayerNetwork:
        """A community as a network, with the nodes that are its defining layers or bring in a member by text."""
        if self._cliques.layer_type is None:
            return super().subnetwork(community)
        layers = self._cliques.ids[self._layers_behind(self._checked(community))]
        return self._network.subnetwork({**self[community], self._cliques.layer_type: layers})

    def plot(self, community: int | None = None, *, max_communities: int = 4) -> "Figure":
        """A heat map of the memberships that define one community, or the first `max_communities`."""
        from mlnb.methods.mimetic.plot.figures import membership_figure

        first = range(min(len(self), check_int("max_communities", max_communities, minimum=1)))
        return membership_figure(self, list(first) if community is None else [self._checked(community)])

    def plot_similarities(self) -> "Figure":
        """The spread of the texts' cosines, also before any fine-tuning, and of the pairs that passed the cut-off."""
        from mlnb.plotting.tuning import similarity_figure

        return similarity_figure(self._semantics)

    def show(self, community: int | None = None, *, max_nodes: int | None = None) -> "NetworkView":
        """As for any `Communities`, with the layers as nodes and a star for a member by text alone."""
        from mlnb.methods.mimetic.plot.html import drawable

        community = None if community is None else self._checked(community)
        return drawable(self, community).show(community, max_nodes=max_nodes)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; {self.proven} of {len(self)} proven>"

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"intervals": self.intervals.set_index("community")}

    def _repr_html_(self) -> str:
        from mlnb.methods.mimetic.plot.html import mimetic_html

        return mimetic_html(self)

    @cached_property
    def _patterns(self) -> list[Pattern]:
        return [self._pattern(rows) for rows in self._found.rows]

    def _pattern(self, nodes: Ints) -> Pattern:
        own = self._cliques.matrix[nodes]
        table = memberships(own, self._semantics.reach)
        layers = np.flatnonzero(np.bincount(table.indices) == len(nodes))
        values, own = table[:, layers].toarray(), own[:, layers]
        rows = np.lexsort((-values.sum(axis=1), -np.diff(own.indptr)))
        columns = np.lexsort((-values.sum(axis=0), -own.sum(axis=0)))
        return Pattern(nodes[rows], layers[columns], values[rows][:, columns], own[rows][:, columns])

    @cached_property
    def _rankings(self) -> dict[str, Ranking]:
        kind, none = self._cliques.node_type, [np.empty(0, int)]
        nodes = self._table.by_id[np.concatenate(none + [found.nodes for found in self._patterns])]
        links = np.concatenate(none + [np.diff(found.own.indptr) for found in self._patterns])
        ranked = Matrix((np.ones(len(nodes)), nodes, self._members[kind].indptr), shape=self._members[kind].shape)
        edges = sum((self._store.layers[name].degrees_inside(ranked.copy()) for name in self.layers), 0.0 * links)
        return {kind: Ranking(ranked.indptr, nodes, links.astype(float), edges)}

    @cached_property
    def _keywords(self) -> list[list[str]]:
        if self._cliques.texts is None:
            return [[] for _ in self._patterns]
        layers = from_rows([found.layers for found in self._patterns], len(self._cliques.ids))
        sources = indicator(self._cliques.source_of, len(self._cliques.source_ids))
        return word_vectors(self._cliques).keywords(layers @ sources, KEYWORDS)

    @cached_property
    def _traits(self) -> dict[str, list[str]]:
        return {self._cliques.node_type: [", ".join(words) for words in self._keywords]}

    def _quality(self) -> dict[str, float]:
        own = {"quality": self.quality.mean(), "proven": self.proven}
        return {**own, **super()._quality()} if self.layers else own

    def _intervals(self, community: int, found: Pattern) -> pd.DataFrame:
        columns = {
            "community": community,
            "layer": self._cliques.ids[found.layers],
            "name": [self._cliques.names[layer] for layer in found.layers],
            "low": found.values.min(axis=0) / FULL,
            "high": 1.0,
            "inside": found.own.sum(axis=0).astype(int),
        }
        return pd.DataFrame(columns)

    def _nearest_own_layers(self, found: Pattern) -> Ints:
        """For each member by text alone, its own layer that is most like a defining one; -1 for the others."""
        reach = self._semantics.similar[found.layers]
        likeness, bridges = reach.max(axis=0).toarray().ravel(), np.full(len(found.nodes), -1)
        for member in np.flatnonzero(found.by_text):
            own = row_of(self._cliques.matrix, found.nodes[member])
            bridges[member] = own[likeness[own].argmax()]
        return bridges

    def _layers_behind(self, community: int) -> Ints:
        found = self._patterns[community]
        bridges = self._nearest_own_layers(found)
        return np.union1d(found.layers, bridges[bridges >= 0])

    def _by_community(self, values: Any, name: str, dtype: type = float) -> pd.Series:
        return pd.Series(values, pd.RangeIndex(len(self), name="community"), dtype, name)
