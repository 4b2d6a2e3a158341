"""Communities found on one graph that was made from several layers."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.algorithms.detectors import Detector
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.algorithms.partitions import partition_of
from mlnb.core.errors import InputError, check_choice, check_number
from mlnb.core.matrices import Floats, Matrix
from mlnb.core.progress import report
from mlnb.core.wording import listing
from mlnb.model.communities import Communities
from mlnb.model.conversions import matrix_graph

if TYPE_CHECKING:
    import networkx as nx


class GraphCommunities(Communities):
    """A `Communities` with the `graph` on which they were detected."""

    def __init__(
        self,
        prepared: MultiplexInput,
        graph: Matrix,
        detector: Detector,
        method: str,
        params: Mapping[str, Any],
        notes: Sequence[str] = (),
    ) -> None:
        report("Detecting communities", 0.8)
        self._prepared, self._layer = prepared, prepared.layer(graph)
        members = {
            prepared.node_type: partition_of(self._layer, prepared.table, detector, params["seed"], method).members
        }
        params = {"layers": prepared.chosen, **params}
        super().__init__(prepared.net, prepared.chosen, members, method, params, [*prepared.notes, *notes])

    @cached_property
    def graph(self) -> "nx.Graph":
        """The weighted graph that the detector was given."""
        return matrix_graph(self._layer.matrix, self._prepared.table.ids)


def read_coefficients(given: Any, prepared: MultiplexInput) -> dict[str, float]:
    """A number for each chosen layer, from a dict, a Series, or a list in the layers' order."""
    if isinstance(given, list | tuple | np.ndarray) and len(given) == len(prepared.chosen):
        given = dict(zip(prepared.chosen, given, strict=True))
    if not isinstance(given, Mapping | pd.Series):
        raise InputError(f"coefficients must be a number for each of {listing(prepared.chosen)}; got {given!r:.60}.")
    given = dict(given.items())
    for name in given:
        check_choice("layer in coefficients", name, prepared.chosen)
    if missing := [name for name in prepared.chosen if name not in given]:
        raise InputError(f"There is no coefficient for {listing(missing)}. Give one, 0 if need be, or set layers=.")
    numbers = {name: check_number(f"The coefficient of {name!r}", given[name], 0) for name in prepared.chosen}
    if not any(numbers[name] for name in prepared.layers):
        raise InputError("At least one layer with edges needs a coefficient above 0.")
    return numbers


def normalised_coefficients(coefficients: Mapping[str, float], prepared: MultiplexInput) -> Floats:
    """The coefficients of the multiplex's layers, scaled to add up to 1."""
    values = np.array([coefficients[name] for name in prepared.layers])
    return values / values.sum()
