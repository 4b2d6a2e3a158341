"""The result of `k_communities`, and its steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.algorithms.partitions import Partition
from mlnb.core.errors import check_int
from mlnb.core.matrices import Bools, Ints, row_of
from mlnb.core.memberships import Members, hard_labels, with_singletons
from mlnb.core.wording import counted
from mlnb.methods.baselines.merged import type_independent
from mlnb.methods.k_communities.algorithm.composition import CONSISTENT, NONE, OUTCOMES, Tuples
from mlnb.methods.k_communities.algorithm.orders import Steps, order_text
from mlnb.model.communities import NAMED_MEMBERS, Communities
from mlnb.model.network import MultilayerNetwork

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Step:
    """One step of a composition: the bipartite graph between the communities of two layers.

    Attributes
    ----------
    left, right : str
        The layers.
    pairs : DataFrame
        A row for each two communities that took part and have a link: left, right, weight, paired, links,
        link_weight, and each side's size, density and hub_share.
    """

    left: str
    right: str
    pairs: pd.DataFrame = field(repr=False)
    _partitions: Mapping[str, Communities] = field(repr=False)

    def links(self, left: int, right: int) -> pd.DataFrame:
        """The links between a community of each layer: source, target, weight."""
        lefts, rights = self._partitions[self.left], self._partitions[self.right]
        ((left_type, sources),), ((right_type, targets),) = lefts[left].items(), rights[right].items()
        links = lefts.network.links(left_type, right_type)
        return links[links["source"].isin(sources) & links["target"].isin(targets)].reset_index(drop=True)

    def to_networkx(self) -> "nx.Graph":
        """The bipartite graph. Nodes are (layer, community); edges have weight, paired and links."""
        import networkx as nx

        graph = nx.Graph()
        for pair in self.pairs.itertuples():
            left, right = (self.left, pair.left), (self.right, pair.right)
            graph.add_node(left, bipartite=0, size=pair.left_size)
            graph.add_node(right, bipartite=1, size=pair.right_size)
            graph.add_edge(left, right, weight=pair.weight, paired=pair.paired, links=pair.links)
        return graph

    def plot(self) -> "Figure":
        """A heat map of the weights, with the chosen pairs outlined."""
        from mlnb.methods.k_communities.plot.bipartite import step_figure

        return step_figure(self)


class KCommunities(Communities):
    """A `Communities` in which each community is an element: a tuple with a community from each layer.

    Attributes
    ----------
    steps : list of Step
        The bipartite graph of each step.
    partitions : dict of Communities
        Each layer's own communities, numbered as in `elements`.
    """

    def __init__(
        self,
        net: MultilayerNetwork,
        members: Members,
        params: Mapping[str, Any],
        partitions: Mapping[str, Partition],
        steps: Steps,
        tables: list[pd.DataFrame],
        tuples: Tuples,
        measures: pd.DataFrame,
    ) -> None:
        super().__init__(net, list(partitions), members, "k_communities", params)
        self.partitions: dict[str, Communities] = {
            layer: _LayerPartition(net, layer, found, params) for layer, found in partitions.items()
        }
        self.steps = [Step(*step, table, self.partitions) for step, table in zip(steps, tables, strict=True)]
        self._order_text = order_text(steps)
        self._tuples = tuples
        self._index = pd.RangeIndex(len(self), name="community")
        self._measures = measures.set_axis(self._index)

    @property
    def elements(self) -> pd.DataFrame:
        """A row an element: for each layer its community there, or <NA>; and whether it is total."""
        columns = {
            "total (layer)" if layer == "total" else layer: pd.arrays.IntegerArray(
                column.astype(np.int64), column == NONE
            )
            for layer, column in self._tuples.communities.items()
        }
        return pd.DataFrame({**columns, "total": self._total}, index=self._index)

    @property
    def matches(self) -> pd.DataFrame:
        """A row an element, a column a step: consistent, missing or inconsistent.

        A match is inconsistent if the step joins two visited layers and pairs the element's left community
        only with others than its right one. It is missing if the left community has no partner at all.
        """
        outcomes = np.array(OUTCOMES)[np.column_stack(self._tuples.outcomes)]
        return pd.DataFrame(outcomes, index=self._index, columns=[f"{s.left} → {s.right}" for s in self.steps])

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with total, and the weight, links and density of each element.

        Weight and links are summed over the consistent matches. Density is those links and the edges inside
        the element's communities, over all that there could be.
        """
        return super().summary().assign(total=self._total).join(self._measures[["weight", "links", "density"]])

    def scores(self, truth: Any = None) -> pd.Series:
        """As for any `Communities`, with the counts of total and partial elements and ``baseline_modularity``.

        The baseline is Louvain on the same merged graph (`type_independent`). Here a node in no element
        stays with the rest of its layer's community, as the paper's unpaired communities do.
        """
        return super().scores(truth)

    def plot(self, *, max_elements: int = 8) -> "Figure":
        """The chain of paired communities, for the first `max_elements`; half the places are kept for total ones."""
        from mlnb.methods.k_communities.plot.chain import chain_figure

        return chain_figure(self, check_int("max_elements", max_elements, minimum=1))

    def __repr__(self) -> str:
        total = int(self._total.sum())
        return f"<KCommunities {self._order_text}: {total:,} total, {counted(len(self) - total, 'partial element')}>"

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"elements": self.elements}

    def _repr_html_(self) -> str:
        from mlnb.methods.k_communities.plot.html import elements_html

        return elements_html(self)

    def _part_names(self, element: int, layer: str) -> list[str]:
        """The most prominent members of an element among those of its community in `layer`."""
        kind = self._store.layers[layer].node_type
        ranking = self._rankings[kind]
        ranked = ranking.nodes[ranking.rows(element)]
        part = row_of(self.partitions[layer]._members[kind], self._tuples.communities[layer][element])
        return [self._store.nodes[kind].names[node] for node in ranked[np.isin(ranked, part)][:NAMED_MEMBERS]]

    @cached_property
    def _total(self) -> Bools:
        return (np.column_stack(self._tuples.outcomes) == CONSISTENT).all(axis=1)

    @cached_property
    def _labels(self) -> dict[str, Ints]:
        labels, free = hard_labels(self._members), len(self)
        for partition in self.partitions.values():
            for kind, own in hard_labels(partition._members).items():
                labels[kind] = np.where((labels[kind] < 0) & (own >= 0), free + own, labels[kind])
            free += len(partition)
        return with_singletons(labels)

    def _quality(self) -> dict[str, float]:
        total = int(self._total.sum())
        baseline = type_independent(self._network, self.layers, seed=self.params["seed"])
        return {
            "total": total,
            "partial": len(self) - total,
            **super()._quality(),
            "baseline_modularity": baseline._modularity(),
        }


class _LayerPartition(Communities):
    """One layer's communities as a question used them, whether detected or given."""

    def __init__(self, net: MultilayerNetwork, layer: str, found: Partition, params: Mapping[str, Any]) -> None:
        super().__init__(net, [layer], {found.layer.node_type: found.members}, "k_communities", params)
        self._name_communities(found.names)

    def code(self) -> str:
        return f"{super().code()}.partitions[{self.layers[0]!r}]"
