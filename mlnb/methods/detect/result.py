"""The result of `detect`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from mlnb.core.matrices import Floats
from mlnb.core.memberships import Members
from mlnb.core.wording import counted
from mlnb.model.communities import Communities, concat_frames
from mlnb.model.network import MultilayerNetwork

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class RunStatistics:
    slices: list[str]
    trust: Floats
    counts: list[int]  # of each run's communities
    confidence: dict[str, Floats]  # by node type


class Consensus(Communities):
    """A `Communities` with a confidence for each node, and an account of what was run."""

    def __init__(
        self,
        net: MultilayerNetwork,
        layers: Sequence[str],
        members: Members,
        evidence: RunStatistics,
        params: Mapping[str, Any],
        notes: Sequence[str],
    ) -> None:
        super().__init__(net, layers, members, "detect", params, notes)
        self._evidence = evidence

    @property
    def confidence(self) -> pd.DataFrame:
        """A row a node: node_type, node, name, community and confidence.

        That is 1 if every run put it with just the neighbours that it has in its community, and NaN if it stands alone
        in all of them. It measures stability, and is no probability of being right.
        """
        parts = []
        for kind, values in self._evidence.confidence.items():
            table = self._store.nodes[kind]
            columns = {"node": table.index, "name": table.names, "community": self._labels[kind], "confidence": values}
            parts.append(pd.DataFrame({"node_type": kind, **columns}))
        return concat_frames(parts)

    @property
    def trust(self) -> pd.Series:
        """The weight of each layer and each set of links, where the one that fits the communities best has 1."""
        return pd.Series(self._evidence.trust, pd.Index(self._evidence.slices, name="layer"), name="trust")

    @property
    def account(self) -> str:
        """What was run, in words."""
        counts, names = self._evidence.counts, self._evidence.slices
        layers = sum(name in self.layers for name in names)
        parts = [
            counted(count, noun) for count, noun in [(layers, "layer"), (len(names) - layers, "link set")] if count
        ]
        span = f"{min(counts):,} to " * (min(counts) < max(counts)) + counted(max(counts), "community", "communities")
        return (
            f"Leiden ran {len(counts)} times on {' and '.join(parts)}, and found {span}. Infomap then ran on the ties "
            "weighted by their agreement, and pieces that the runs confuse were joined."
        )

    def members(self, community: int) -> pd.DataFrame:
        """As for any `Communities`, with each one's confidence."""
        table, nodes = super().members(community), self._store.nodes
        rows = zip(table["node_type"], table["node"], strict=True)
        return table.assign(
            confidence=[self._evidence.confidence[kind][nodes[kind].positions[node]] for kind, node in rows]
        )

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with the members' mean confidence."""
        return super().summary().join(self.confidence.groupby("community")["confidence"].mean())

    def plot(self) -> "Figure":
        """The members' confidence in each of the largest communities, and the weight of each layer."""
        from mlnb.methods.detect.plot import confidence_figure

        return confidence_figure(self)

    def _quality(self) -> dict[str, float]:
        return {**super()._quality(), "confidence": self.confidence["confidence"].mean()}

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"confidence": self.confidence.set_index("node_type"), "trust": self.trust.to_frame()}

    def _repr_html_(self) -> str:
        from mlnb.methods.detect.plot import consensus_html

        return consensus_html(self)
