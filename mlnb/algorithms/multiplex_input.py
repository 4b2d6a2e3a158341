"""What every multiplex method does first and last: choose its layers, and turn labels into communities."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.detectors import Detector
from mlnb.algorithms.partitions import partition_of
from mlnb.core.errors import InputError, check_choice, check_number
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Floats, Ints, Matrix, by_label
from mlnb.core.memberships import Members, relabel_by_size
from mlnb.core.multiplex import Multiplex, explicit_layers, multiplex_layers, multiplex_of
from mlnb.core.nodes import NodeTable
from mlnb.core.progress import report
from mlnb.core.store import Store
from mlnb.core.wording import listing
from mlnb.measures.cover import Cover


@dataclass(frozen=True)
class MultiplexInput:
    store: Store
    chosen: list[str]
    layers: list[str]  # the chosen ones that have edges, in order of name, so that their order has no effect
    node_type: str
    table: NodeTable
    multiplex: Multiplex

    @property
    def notes(self) -> list[str]:
        empty = [name for name in self.chosen if name not in self.layers]
        return [f"Left out for having no edges: {listing(empty)}."] if empty else []

    def members(self, labels: Ints) -> Members:
        """Communities, largest first, from a label for each node of the multiplex."""
        return {self.node_type: by_label(relabel_by_size(labels)[self.table.id_rank])}

    def detect(self, graph: Matrix, detector: Detector, seed: int, method: str) -> "GraphCover":
        """The communities of one graph on the multiplex's nodes."""
        report("Detecting communities", 0.8)
        layer = EdgeLayer(self.node_type, None, graph).take(self.table.id_rank)
        members = {self.node_type: partition_of(layer, self.table, detector, seed, method).members}
        return GraphCover(self, layer, members, method)


class GraphCover(Cover):
    """Communities that were found on one graph, `layer`, which was made from several layers."""

    def __init__(self, prepared: MultiplexInput, layer: EdgeLayer, members: Members, method: str) -> None:
        super().__init__(prepared.store, prepared.chosen, members, method)
        self.prepared, self.layer = prepared, layer


def prepare_multiplex(store: Store, layers: Iterable[str] | None) -> MultiplexInput:
    chosen = multiplex_layers(store, layers)
    used = sorted(name for name in chosen if store.layers[name].edge_count)
    if not used:
        raise InputError(f"There are no edges in {listing(chosen)}, so no communities to find.")
    node_type = store.layers[used[0]].node_type
    return MultiplexInput(store, chosen, used, node_type, store.nodes[node_type], multiplex_of(store, used))


def main_layers(store: Store) -> list[str]:
    """The layers over the node type that has most layers with edges; of equals, the one with the lightest layer."""
    by_size = sorted(store.layers_with_edges(), key=lambda name: store.layers[name].edge_count)
    types = [store.layers[name].node_type for name in by_size]
    return store.layers_over(max(types, key=types.count), store.layers)


def needs_multiplex(store: Store) -> str | None:
    """Why a multiplex method does not suit the network, or None if it does."""
    types = [store.layers[name].node_type for name in explicit_layers(store)]
    return None if len(set(types)) < len(types) else "It needs two layers with edges over one node type."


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
