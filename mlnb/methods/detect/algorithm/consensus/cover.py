"""The communities of a consensus, and how far the runs agree on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from mlnb.core.matrices import Floats
from mlnb.core.memberships import Members
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.methods.detect.algorithm.assessed import AssessedCover


@dataclass(frozen=True, eq=False)
class RunStatistics:
    slices: list[str]
    trust: Floats
    counts: list[int]  # of each run's communities
    confidence: dict[str, Floats]  # by node type


class ConsensusCover(AssessedCover):
    def __init__(self, store: Store, layers: Sequence[str], members: Members, statistics: RunStatistics) -> None:
        super().__init__(store, layers, members, "detect")
        self.statistics = statistics

    @property
    def confidences(self) -> Mapping[str, Floats]:
        return self.statistics.confidence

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
