"""The communities of a flattened graph, with the coefficients that made it."""

from functools import cached_property

import pandas as pd

from mlnb.algorithms.multiplex_input import GraphCover
from mlnb.core.matrices import Floats
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion
from mlnb.methods.flattening.algorithm.objectives import clustering, signal_levels


class FlattenedCover(GraphCover):
    def __init__(self, found: GraphCover, alpha: Floats, region: FeasibleRegion | None, method: str | None) -> None:
        super().__init__(found.prepared, found.layer, found.members, found.method)
        self.alpha, self.region, self.objective = alpha, region, "barrat" if method == "barrat" else "onnela"

    @cached_property
    def clustering(self) -> float:
        return clustering(self.prepared.multiplex, self.objective, self.alpha)

    def by_layer(self, values: Floats) -> pd.Series:
        return pd.Series(values, self.prepared.layers).reindex(pd.Index(self.layers, name="layer"), fill_value=0.0)

    def signals(self) -> pd.DataFrame:
        signal, noise = map(self.by_layer, signal_levels(self.prepared.multiplex))
        columns = {"signal": signal, "noise": noise, "snr": (signal / noise) ** 2, "start": signal / signal.sum()}
        return pd.DataFrame({"coefficient": self.by_layer(self.alpha), **columns})

    def quality(self) -> dict[str, float]:
        return {**super().quality(), "clustering": self.clustering}
