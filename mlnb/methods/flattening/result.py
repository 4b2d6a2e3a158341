"""The result of `flatten`."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.algorithms.multiplex_input import normalised_coefficients, read_coefficients
from mlnb.core.errors import check_choice
from mlnb.core.store import Store
from mlnb.io.archive.codec import State, fields_of
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion
from mlnb.methods.flattening.algorithm.cover import FlattenedCover
from mlnb.methods.flattening.algorithm.objectives import OBJECTIVES, clustering, signal_levels
from mlnb.methods.flattening.algorithm.own_objective import Trials
from mlnb.model.multiplex_results import GraphCommunities

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Flattening(GraphCommunities):
    """The result of `flatten`: a `Communities` with the coefficients of the layers and the flattened `graph`.

    See Also
    --------
    flatten : The function that returns it.

    Examples
    --------
    >>> import mlnb
    >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
    >>> result.coefficients.idxmax(), result.graph.number_of_nodes()
    ('lunch', 61)
    """

    _kind = "flattening"
    _cover: FlattenedCover

    @property
    def coefficients(self) -> pd.Series:
        """Each layer's coefficient. They add up to 1."""
        return self._cover.by_layer(self._cover.alpha).rename("coefficient")

    @property
    def clustering(self) -> float:
        """The flattened graph's mean clustering coefficient: Barrat's if that was the method, else Onnela's."""
        return self._cover.clustering

    @property
    def objective(self) -> float:
        """The value that your own objective reached. Without one, this is `clustering`."""
        return self._cover.objective_value

    @property
    def trials(self) -> pd.DataFrame | None:
        """For your own objective, a row for each set of coefficients tried, with its ``objective``. Otherwise None."""
        return self._cover.trial_table()

    def clustering_at(self, coefficients: Any, objective: str | None = None) -> float:
        """Compute the mean clustering coefficient that other coefficients would give.

        Parameters
        ----------
        coefficients
            A number for each layer, as a dict or in the order of the layers. They are scaled to add up to 1.
        objective
            ``"onnela"`` or ``"barrat"``. By default it is the one that `clustering` uses.

        Returns
        -------
        float
            A value from 0 to 1.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3)]).add_layer("b", [(1, 3)])
        >>> result = mlnb.flatten(net)
        >>> round(result.clustering, 2), round(result.clustering_at({"a": 8, "b": 1}), 2)
        (1.0, 0.5)
        """
        objective, prepared = objective or self._cover.objective, self._cover.prepared
        check_choice("objective", objective, OBJECTIVES)
        alpha = normalised_coefficients(read_coefficients(coefficients, prepared), prepared)
        return clustering(prepared.multiplex, objective, alpha)

    @property
    def signals(self) -> pd.DataFrame:
        """A row for each layer, with its coefficient, signal, noise, snr and start.

        The signal is the layer's weight on edges that are in a triangle of the union graph, and the noise its other
        weight. snr is their ratio squared, and start the paper's starting point: the layer's share of the signal.
        """
        return self._cover.signals()

    @property
    def snr(self) -> float:
        """The signal-to-noise ratio of the flattened graph; infinite if every edge is in a triangle."""
        signal, noise = (level @ self._cover.alpha for level in signal_levels(self._cover.prepared.multiplex))
        return float((signal / noise) ** 2) if noise else np.inf

    def plot(self) -> "Figure":
        """Draw the coefficients. With two or three layers, also draw the objective for all other coefficients.

        Returns
        -------
        Figure
            A matplotlib figure. Your own objective is drawn only at the coefficients that were tried.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3)]).add_layer("b", [(1, 3)])
        >>> mlnb.flatten(net).plot().get_suptitle()
        'Coefficients of the layers (onnela)'
        """
        from mlnb.methods.flattening.plot import coefficient_figure

        return coefficient_figure(self._cover, self.params)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"coefficients": self.signals, **({} if (trials := self.trials) is None else {"trials": trials})}

    def _repr_html_(self) -> str:
        from mlnb.methods.flattening.plot import flattening_html

        return flattening_html(self._cover, self.notes)

    def _state(self) -> State:
        region, trials = self._cover.region, self._cover.trials
        own = {"coefficients": self._cover.alpha, "region": region and fields_of(region)}
        return {**super()._state(), **own, **({"trials": fields_of(trials)} if trials else {})}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> FlattenedCover:
        found, region = super()._cover_from(store, state), state["region"] and FeasibleRegion(**state["region"])
        trials = Trials(**state["trials"]) if "trials" in state else None
        return FlattenedCover(found, state["coefficients"], region, state["params"].get("method"), trials)
