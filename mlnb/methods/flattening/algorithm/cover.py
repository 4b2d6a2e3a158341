"""The communities of a flattened graph, with the coefficients that made it."""

from functools import cached_property

import pandas as pd

from mlnb.algorithms.multiplex_input import GraphCover
from mlnb.core.matrices import Floats
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion
from mlnb.methods.flattening.algorithm.objectives import clustering, signal_levels
from mlnb.methods.flattening.algorithm.own_objective import Trials


class FlattenedCover(GraphCover):
    def __init__(
        self, found: GraphCover, alpha: Floats, region: FeasibleRegion | None, method: object, trials: Trials | None
    ) -> None:
        super().__init__(found.prepared, found.layer, found.members, found.method)
        self.alpha, self.region, self.objective = alpha, region, "barrat" if method == "barrat" else "onnela"
        self.trials = trials  # of a user's own objective

    @cached_property
    def clustering(self) -> float:
        return clustering(self.prepared.multiplex, self.objective, self.alpha)

    @property
    def objective_value(self) -> float:
        return self.clustering if self.trials is None else float(self.trials.values.max())

    def by_layer(self, values: Floats) -> pd.Series:
        return pd.Series(values, self.prepared.layers).reindex(pd.Index(self.layers, name="layer"), fill_value=0.0)

    def signals(self) -> pd.DataFrame:
        signal, noise = map(self.by_layer, signal_levels(self.prepared.multiplex))
        columns = {"signal": signal, "noise": noise, "snr": (signal / noise) ** 2, "start": signal / signal.sum()}
        return pd.DataFrame({"coefficient": self.by_layer(self.alpha), **columns})

    def trial_table(self) -> pd.DataFrame | None:
        if self.trials is None:
            return None
        index = pd.RangeIndex(len(self.trials.values), name="trial")
        table = pd.DataFrame(self.trials.alphas, index, self.prepared.layers).reindex(
            columns=self.layers, fill_value=0.0
        )
        return table.rename(columns={"objective": "objective (layer)"}).assign(objective=self.trials.values)

    def quality(self) -> dict[str, float]:
        return {**super().quality(), "clustering": self.clustering}
