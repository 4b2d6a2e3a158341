"""A community for each node in each layer."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from mlnb.core.errors import check_choice
from mlnb.core.matrices import Floats, Ints, Matrix, by_label, entry_rows, from_entries, masked, pattern, values_at
from mlnb.core.memberships import Members
from mlnb.core.store import Store
from mlnb.measures.cover import Cover
from mlnb.measures.prominence import Ranking
from mlnb.measures.slices import Slices


class SlicedCover(Cover):
    """`omega` and `value`, the multislice modularity, are NaN for Infomap."""

    slices: Slices
    has_fixed_tags = False

    def __init__(self, store: Store, layers: Sequence[str], slices: Slices, omega: float, value: float) -> None:
        self.node_type = store.layers[layers[0]].node_type
        self.size = len(store.nodes[self.node_type])
        self.slices, self.omega, self.value, self.counts = slices, omega, value, slices.counts(self.size)
        super().__init__(store, layers, {self.node_type: pattern(self.counts)}, "multislice")

    @cached_property
    def main_labels(self) -> dict[str, Ints]:
        """The community that a node is in for most layers; of equals, the largest."""
        communities, labels = entry_rows(self.counts), np.full(self.size, -1)
        order = np.lexsort((-communities, self.counts.data))
        labels[self.counts.indices[order]] = communities[order]
        return {self.node_type: labels}

    @cached_property
    def subjects(self) -> Members:
        """Those who belong for at least half the time that they could. Passers-by would blur the picture."""
        slices, count = self.slices, len(self.slices.names)
        alive = pattern(from_entries(slices.labels, slices.layers, 1, (len(self), count)))
        present = from_entries(slices.nodes, slices.layers, 1, (self.size, count))
        chances = (alive[entry_rows(self.counts)] * present[self.counts.indices]).sum(axis=1)
        return {self.node_type: pattern(masked(self.counts, 2 * self.counts.data >= chances))}

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        """Those who belong in most layers come first."""
        own = super().rankings[self.node_type]
        communities = entry_rows(self.counts)
        order = np.lexsort((-values_at(self.counts, communities, own.nodes), communities))
        return {self.node_type: Ranking(own.starts, own.nodes[order], own.links[order], own.edges[order])}

    @cached_property
    def flexibility(self) -> Floats:
        return self.slices.flexibility(self.size)

    def change_by_layer(self) -> pd.Series:
        """The share of a layer's nodes that were in another community when they were last seen."""
        (later, earlier), slices = self.slices.steps(), self.slices
        changed = pd.Series(slices.labels[later] != slices.labels[earlier], dtype=float)
        return changed.groupby(slices.layers[later]).mean().reindex(range(len(slices.names))).set_axis(slices.names)

    def members_in(self, layer: str) -> Matrix:
        return by_label(self.slices.labels_in(layer, self.size), len(self))

    def in_layer(self, layer: str) -> tuple[Cover, Ints]:
        """The communities that have members there, largest first, and their numbers here."""
        check_choice("layer", layer, self.slices.names)
        members = self.members_in(layer)
        sizes = np.diff(members.indptr)
        numbers = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        return Cover(self.store, [layer], {self.node_type: members[numbers]}, self.method), numbers

    def to_frame(self) -> pd.DataFrame:
        table, slices = self.store.nodes[self.node_type], self.slices
        order = np.argsort(slices.labels, kind="stable")
        columns = {
            "community": slices.labels[order],
            "node_type": self.node_type,
            "node": table.index[slices.nodes[order]],
        }
        return pd.DataFrame(columns | {"layer": np.array(slices.names, dtype=object)[slices.layers[order]]})


def largest_first(slices: Slices, size: int) -> Slices:
    """Numbered by how many nodes ever belong, and then by their first state."""
    sizes, firsts = np.diff(slices.counts(size).indptr), np.unique(slices.labels, return_index=True)[1]
    return replace(slices, labels=np.argsort(np.lexsort((firsts, -sizes)))[slices.labels])
