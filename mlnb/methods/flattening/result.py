"""The result of `flatten`."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.core.errors import check_choice
from mlnb.core.matrices import Floats
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion
from mlnb.methods.flattening.algorithm.objectives import OBJECTIVES, clustering, signal_levels
from mlnb.model.graph_communities import GraphCommunities, normalised_coefficients, read_coefficients

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Flattening(GraphCommunities):
    """A `Communities` with the coefficients of the layers and the flattened `graph`."""

    def __init__(
        self,
        prepared: MultiplexInput,
        alpha: Floats,
        region: FeasibleRegion | None,
        params: Mapping[str, Any],
        notes: Sequence[str],
    ) -> None:
        graph = prepared.multiplex.graph(prepared.multiplex.weights @ alpha)
        super().__init__(prepared, graph, params["detector"], "flatten", params, notes)
        self._alpha, self._region = alpha, region

    @property
    def coefficients(self) -> pd.Series:
        """Each layer's coefficient. They add up to 1."""
        return self._by_layer(self._alpha).rename("coefficient")

    @cached_property
    def clustering(self) -> float:
        """The flattened graph's mean clustering coefficient: Barrat's if that was the method, else Onnela's."""
        return clustering(self._prepared.multiplex, self._objective, self._alpha)

    def clustering_at(self, coefficients: Any, objective: str | None = None) -> float:
        """What `clustering` would be with other coefficients, or by ``"onnela"`` or ``"barrat"``."""
        check_choice("objective", objective or self._objective, OBJECTIVES)
        alpha = normalised_coefficients(read_coefficients(coefficients, self._prepared), self._prepared)
        return clustering(self._prepared.multiplex, objective or self._objective, alpha)

    @property
    def signals(self) -> pd.DataFrame:
        """A row a layer: coefficient, signal, noise, snr and start.

        The signal is the layer's weight on edges that are in a triangle of the union graph, and the noise its other
        weight. snr is their ratio squared, and start the paper's starting point: the layer's share of the signal.
        """
        signal, noise = map(self._by_layer, signal_levels(self._prepared.multiplex))
        columns = {"signal": signal, "noise": noise, "snr": (signal / noise) ** 2, "start": signal / signal.sum()}
        return pd.DataFrame({"coefficient": self.coefficients, **columns})

    @property
    def snr(self) -> float:
        """The signal-to-noise ratio of the flattened graph; infinite if every edge is in a triangle."""
        signal, noise = (level @ self._alpha for level in signal_levels(self._prepared.multiplex))
        return float((signal / noise) ** 2) if noise else np.inf

    def plot(self) -> "Figure":
        """The coefficients and, for two or three layers, the objective over all their values."""
        from mlnb.methods.flattening.plot import coefficient_figure

        return coefficient_figure(self)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"coefficients": self.signals}

    def _repr_html_(self) -> str:
        from mlnb.methods.flattening.plot import flattening_html

        return flattening_html(self)

    def _quality(self) -> dict[str, float]:
        return {**super()._quality(), "clustering": self.clustering}

    @property
    def _objective(self) -> str:
        return "barrat" if self.params.get("method") == "barrat" else "onnela"

    def _by_layer(self, values: Floats) -> pd.Series:
        return pd.Series(values, self._prepared.layers).reindex(pd.Index(self.layers, name="layer"), fill_value=0.0)
