"""The patterns that a search found, as communities with their defining layers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.patterns import FULL, Patterns
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Ints, Matrix, from_rows, indicator, row_of
from mlnb.core.memberships import Members
from mlnb.core.store import Store
from mlnb.explaining.names import names_of
from mlnb.measures.cover import Cover
from mlnb.measures.prominence import Ranking
from mlnb.methods.mimetic.algorithm.cliques import Cliques
from mlnb.methods.mimetic.algorithm.encoding import word_vectors
from mlnb.methods.mimetic.algorithm.membership import LayerSimilarity, memberships

SIMILAR_TEXTS = "similar texts"
KEYWORDS = 4
FEW_IN_SEVERAL = 0.1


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


class PatternCover(Cover):
    def __init__(self, store: Store, cliques: Cliques, similarity: LayerSimilarity, found: Patterns) -> None:
        self.cliques, self.similarity, self.found = cliques, similarity, found
        self.table, self.qualities = store.nodes[cliques.node_type], np.array(found.qualities) / FULL
        members = from_rows([self.table.by_id[rows] for rows in found.rows], len(self.table))
        layers = [] if cliques.layer_type else cliques.params["layers"]
        super().__init__(store, layers, {cliques.node_type: members}, "mimetic")

    @cached_property
    def patterns(self) -> list[Pattern]:
        return [self.pattern_of(rows) for rows in self.found.rows]

    def pattern_of(self, nodes: Ints) -> Pattern:
        own = self.cliques.matrix[nodes]
        table = memberships(own, self.similarity.reach)
        layers = np.flatnonzero(np.bincount(table.indices) == len(nodes))
        values, own = table[:, layers].toarray(), own[:, layers]
        rows = np.lexsort((-values.sum(axis=1), -np.diff(own.indptr)))
        columns = np.lexsort((-values.sum(axis=0), -own.sum(axis=0)))
        return Pattern(nodes[rows], layers[columns], values[rows][:, columns], own[rows][:, columns])

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        kind, none = self.cliques.node_type, [np.empty(0, int)]
        nodes = self.table.by_id[np.concatenate(none + [found.nodes for found in self.patterns])]
        links = np.concatenate(none + [np.diff(found.own.indptr) for found in self.patterns])
        ranked = Matrix((np.ones(len(nodes)), nodes, self.members[kind].indptr), shape=self.members[kind].shape)
        edges = sum((self.store.layers[name].degrees_inside(ranked.copy()) for name in self.layers), 0.0 * links)
        return {kind: Ranking(ranked.indptr, nodes, links.astype(float), edges)}

    @cached_property
    def keywords(self) -> list[list[str]]:
        if self.cliques.texts is None:
            return [[] for _ in self.patterns]
        layers = from_rows([found.layers for found in self.patterns], len(self.cliques.ids))
        sources = indicator(self.cliques.source_of, len(self.cliques.source_ids))
        return word_vectors(self.cliques).keywords(layers @ sources, KEYWORDS)

    @cached_property
    def subjects(self) -> Members:
        """The layers behind a community say more about it than all the layers that its members are in."""
        return {**self.members, **self._layer_members()}

    def quality(self) -> dict[str, float]:
        own = {"quality": pd.Series(self.qualities).mean(), "proven": self.found.proven}
        return {**own, **super().quality()} if self.layers else own

    def layer_names(self, found: Pattern) -> list[str]:
        return [self.cliques.names[layer] for layer in found.layers]

    def intervals(self, community: int, found: Pattern) -> pd.DataFrame:
        layers = {"layer": self.cliques.ids[found.layers], "name": self.layer_names(found)}
        bounds = {"low": found.values.min(axis=0) / FULL, "high": 1.0}
        return pd.DataFrame({"community": community, **layers, **bounds, "inside": found.own.sum(axis=0).astype(int)})

    def nearest_own_layers(self, found: Pattern) -> Ints:
        """For each member by text alone, its own layer that is most like a defining one; -1 for the others."""
        reach = self.similarity.similar[found.layers]
        likeness, bridges = reach.max(axis=0).toarray().ravel(), np.full(len(found.nodes), -1)
        for member in np.flatnonzero(found.by_text):
            own = row_of(self.cliques.matrix, found.nodes[member])
            bridges[member] = own[likeness[own].argmax()]
        return bridges

    def layers_behind(self, found: Pattern) -> Ints:
        bridges = self.nearest_own_layers(found)
        return np.union1d(found.layers, bridges[bridges >= 0])

    def in_several(self, found: Pattern) -> int:
        """How many members are really in two or more of the layers behind a community."""
        return int((self.cliques.matrix[found.nodes][:, self.layers_behind(found)].sum(axis=1) > 1).sum())

    def is_by_texts_only(self, found: Pattern) -> bool:
        """Whether it joins layers that have next to no member in common."""
        return self.in_several(found) <= FEW_IN_SEVERAL * len(found.nodes) and len(self.layers_behind(found)) > 1

    def _layer_members(self) -> dict[str, Matrix]:
        if self.cliques.layer_type is None:
            return {}
        table = self.store.nodes[self.cliques.layer_type]
        rows = [table.by_id[self.layers_behind(found)] for found in self.patterns]
        return {self.cliques.layer_type: from_rows(rows, len(table))}

    def with_layer_nodes(self, community: int | None) -> Cover:
        """For drawing: the communities with their layers as further members, and edges between similar layers."""
        store, layers, layer_type = self.store, self.layers, self.cliques.layer_type
        if layer_type is not None:
            table, layers, similar = store.nodes[layer_type], [SIMILAR_TEXTS], self.similarity.similar
            layer = EdgeLayer(layer_type, None, Matrix(similar.maximum(similar.T) / FULL)).take(table.id_rank)
            store = store.with_layer(SIMILAR_TEXTS, layer)
        by_text, inside = np.zeros((2, len(self.table)), dtype=bool)
        for found in self.patterns if community is None else [self.patterns[self.checked(community)]]:
            by_text[self.table.by_id[found.nodes[found.by_text]]] = True
            inside[self.table.by_id[found.nodes[~found.by_text]]] = True
        drawn = Cover(store, layers, self.subjects, self.method, names_of(self))
        drawn.role = "by text alone"
        drawn.marked = {self.cliques.node_type: by_text & ~inside}
        return drawn
