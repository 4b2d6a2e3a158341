"""The communities of a consensus, and how far the runs agree on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from mlnb.core.matrices import Floats
from mlnb.core.memberships import Members
from mlnb.core.nodes import concat_frames
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.measures.cover import Cover


@dataclass(frozen=True, eq=False)
class RunStatistics:
    slices: list[str]
    trust: Floats
    counts: list[int]  # of each run's communities
    confidence: dict[str, Floats]  # by node type


class ConsensusCover(Cover):
    def __init__(self, store: Store, layers: Sequence[str], members: Members, statistics: RunStatistics) -> None:
        super().__init__(store, layers, members, "detect")
        self.statistics = statistics

    def confidence(self) -> pd.DataFrame:
        parts = []
        for kind, values in self.statistics.confidence.items():
            table = self.store.nodes[kind]
            columns = {"node": table.index, "name": table.names, "community": self.labels[kind], "confidence": values}
            parts.append(pd.DataFrame({"node_type": kind, **columns}))
        return concat_frames(parts)

    def trust(self) -> pd.Series:
        return pd.Series(self.statistics.trust, pd.Index(self.statistics.slices, name="layer"), name="trust")

    def account(self) -> str:
        counts, names = self.statistics.counts, self.statistics.slices
        layers = sum(name in self.layers for name in names)
        parts = [
            counted(count, noun) for count, noun in [(layers, "layer"), (len(names) - layers, "link set")] if count
        ]
        span = f"{min(counts):,} to " * (min(counts) < max(counts)) + counted(max(counts), "community", "communities")
        return (
            f"Leiden ran {len(counts)} times on {' and '.join(parts)}, and found {span}. Infomap then ran on the ties "
            "weighted by their agreement, and pieces that the runs confuse were joined."
        )

    def quality(self) -> dict[str, float]:
        return {**super().quality(), "confidence": self.confidence()["confidence"].mean()}
