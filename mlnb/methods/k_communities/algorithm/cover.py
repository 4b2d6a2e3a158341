"""The elements of a composition, with the communities and the steps that they were made from."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from mlnb.algorithms.merged_graph import merged_graph_cover
from mlnb.algorithms.partitions import Partition
from mlnb.core.matrices import Bools, Ints, row_of
from mlnb.core.memberships import Members, hard_labels, with_singletons
from mlnb.core.store import Store
from mlnb.measures.cover import NAMED_MEMBERS, Cover
from mlnb.methods.k_communities.algorithm.composition import CONSISTENT, Tuples
from mlnb.methods.k_communities.algorithm.orders import Join, Steps, as_computed, order_text


class StepTable(NamedTuple):
    left: str
    right: str
    pairs: pd.DataFrame


class ElementCover(Cover):
    def __init__(
        self,
        store: Store,
        members: Members,
        partitions: Mapping[str, Partition],
        order: Steps,
        steps: list[StepTable],
        tuples: Tuples,
        measures: pd.DataFrame,
        seed: int,
    ) -> None:
        super().__init__(store, list(partitions), members, "k_communities")
        self.partitions = {
            layer: Cover(store, [layer], {found.layer.node_type: found.members}, self.method, found.names)
            for layer, found in partitions.items()
        }
        self.order, self.steps, self.tuples, self.seed = order, steps, tuples, seed
        self.measures = measures.set_axis(pd.RangeIndex(len(self), name="community"))
        self.order_text = order_text(order)
        self.joins = [isinstance(step, Join) for step in as_computed(order)]
        self.step_titles = [
            f"{step.left} → {step.right}{' (join)' * is_join}" for step, is_join in zip(steps, self.joins, strict=True)
        ]
        self.total: Bools = (np.column_stack(tuples.outcomes) == CONSISTENT).all(axis=1)

    @cached_property
    def labels(self) -> dict[str, Ints]:
        labels, free = hard_labels(self.members), len(self)
        for partition in self.partitions.values():
            for kind, own in hard_labels(partition.members).items():
                labels[kind] = np.where((labels[kind] < 0) & (own >= 0), free + own, labels[kind])
            free += len(partition)
        return with_singletons(labels)

    def part_names(self, element: int, layer: str) -> list[str]:
        """The most prominent members of an element among those of its community in `layer`."""
        kind = self.store.layers[layer].node_type
        ranked = self.ranked(kind, element)
        part = row_of(self.partitions[layer].members[kind], self.tuples.communities[layer][element])
        return [self.store.nodes[kind].names[node] for node in ranked[np.isin(ranked, part)][:NAMED_MEMBERS]]

    def quality(self) -> dict[str, float]:
        total = int(self.total.sum())
        baseline = merged_graph_cover(self.store, self.layers, "multilevel", self.seed).modularity()
        return {"total": total, "partial": len(self) - total, **super().quality(), "baseline_modularity": baseline}
