"""Closed itemsets, in which a node is a transaction and its items are the cliques that it is in."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from mlnb.algorithms.cliques import CliqueLayers
from mlnb.algorithms.patterns import FULL, Patterns
from mlnb.core.matrices import Ints, Matrix, entry_rows, from_rows, masked, pattern, row_of
from mlnb.core.memberships import Members
from mlnb.core.store import Store
from mlnb.measures.cover import Cover


def closed_itemsets(
    matrix: Matrix, min_size: int, min_layers: int, max_overlap: float, k: int, budget: int
) -> tuple[Patterns, bool]:
    """The first `k` by size times layers, and whether more were found. `matrix` is nodes by cliques."""
    from mlnb.algorithms.patterns.search import top_patterns

    is_frequent = matrix.sum(axis=0) >= min_size
    has_enough = matrix @ is_frequent >= min_layers
    table = (FULL * masked(matrix, has_enough[entry_rows(matrix)])).astype(np.int32)
    # The search keeps an overlap below its delta, and here an equal one is allowed too.
    found = top_patterns(table, min_size, min(max_overlap + 1e-9, 1), k + 1, budget, min_layers)
    proven, is_exact = min(found.proven, k), found.exact or found.proven >= k
    first = replace(found, rows=found.rows[:k], qualities=found.qualities[:k], proven=proven, exact=is_exact)
    return first, len(found.rows) > k


class ItemsetCover(Cover):
    def __init__(self, store: Store, cliques: CliqueLayers, found: Patterns) -> None:
        self.cliques, self.found, table = cliques, found, store.nodes[cliques.node_type]
        members = from_rows([table.by_id[rows] for rows in found.rows], len(table))
        layers = [] if cliques.layer_type else cliques.params["layers"]
        super().__init__(store, layers, {cliques.node_type: members}, "abacus")

    @cached_property
    def itemsets(self) -> Matrix:
        """Communities by cliques: 1 where the clique holds all the members."""
        held = Matrix(from_rows(self.found.rows, self.cliques.matrix.shape[0]) @ self.cliques.matrix)
        return pattern(masked(held, held.data == self.sizes[entry_rows(held)])).sorted_indices()

    @property
    def layer_counts(self) -> Ints:
        return np.diff(self.itemsets.indptr)

    @cached_property
    def layer_names(self) -> list[str]:
        """For each clique, the name of the layer that it is, or that it is a community of."""
        return self.cliques.names if self.cliques.layer_type else [name for name, _ in self.cliques.ids]

    @cached_property
    def subjects(self) -> Members:
        """Layers that are nodes have words and attributes, which say what a community is about."""
        if (kind := self.cliques.layer_type) is None:
            return self.members
        return {**self.members, kind: self.itemsets[:, self.store.nodes[kind].id_rank].sorted_indices()}

    def layers_of(self, community: int) -> list[str]:
        return [self.layer_names[clique] for clique in row_of(self.itemsets, community)]

    def defining_layers(self) -> pd.DataFrame:
        cliques = self.itemsets.indices
        names = np.array(self.layer_names, dtype=object)[cliques]
        columns = {"community": entry_rows(self.itemsets), "layer": self.cliques.ids[cliques], "name": names}
        return pd.DataFrame({**columns, "size": self.cliques.matrix.sum(axis=0)[cliques].astype(int)})

    def quality(self) -> dict[str, float]:
        own = {"layers": pd.Series(self.layer_counts).mean()}
        return {**own, **super().quality()} if self.layers else own
