"""What every multiplex method does first and last: choose its layers, and turn labels into communities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.detectors import Detector
from mlnb.algorithms.layer_choice import direction_notes, positive_layers, sign_notes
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
    multiplex: Multiplex  # of the symmetric forms
    notes_on_use: Sequence[str] = ()  # about the direction and the negative layers that the method cannot use

    @property
    def notes(self) -> list[str]:
        empty = [name for name in self.chosen if name not in self.layers]
        return [*[f"Left out for having no edges: {listing(empty)}."] * bool(empty), *self.notes_on_use]

    @property
    def is_directed(self) -> bool:
        return any(self.store.layers[name].is_directed for name in self.layers)

    @property
    def signs(self) -> list[int]:
        return [self.store.layers[name].sign for name in self.layers]

    def directed_matrices(self) -> list[Matrix]:
        """The multiplex's matrices, with those of directed layers from row to column."""
        layers = (self.store.layers[name] for name in self.layers)
        pairs = zip(layers, self.multiplex.matrices, strict=True)
        return [x.take(self.table.by_id).directed_adjacency() if x.is_directed else matrix for x, matrix in pairs]

    def members(self, labels: Ints) -> Members:
        """Communities, largest first, from a label for each node of the multiplex."""
        return {self.node_type: by_label(relabel_by_size(labels)[self.table.id_rank])}

    def detect(
        self,
        graph: Matrix,
        detector: Detector,
        seed: int,
        method: str,
        resolution: float = 1,
        *,
        directed: bool = False,
    ) -> "GraphCover":
        """The communities of one graph on the multiplex's nodes."""
        report("Detecting communities", 0.8)
        layer = self.layer_of(graph, directed=directed)
        found = partition_of(layer, self.table, detector, seed, method, resolution, directed=directed)
        return GraphCover(self, layer, {self.node_type: found.members}, method)

    def layer_of(self, graph: Matrix, *, directed: bool) -> EdgeLayer:
        """A graph on the multiplex's nodes, in the order of the node table."""
        layer = EdgeLayer.of_arcs(self.node_type, None, graph) if directed else EdgeLayer(self.node_type, None, graph)
        return layer.take(self.table.id_rank)


class GraphCover(Cover):
    """Communities that were found on one graph, `layer`, which was made from several layers."""

    def __init__(self, prepared: MultiplexInput, layer: EdgeLayer, members: Members, method: str) -> None:
        super().__init__(prepared.store, prepared.chosen, members, method)
        self.prepared, self.layer = prepared, layer


def prepare_multiplex(
    store: Store, layers: Iterable[str] | None, *, directed: bool = False, signed: bool = False
) -> MultiplexInput:
    """`directed` and `signed` say what the method can use. Unless it is `signed`, negative layers are left out."""
    asked = multiplex_layers(store, layers)
    chosen = asked if signed else positive_layers(store, asked)
    used = sorted(name for name in chosen if store.layers[name].edge_count)
    if not used:
        raise InputError(f"There are no edges in {listing(chosen)}, so no communities to find.")
    node_type = store.layers[used[0]].node_type
    notes = ([] if signed else sign_notes(store, asked)) + ([] if directed else direction_notes(store, used))
    return MultiplexInput(store, chosen, used, node_type, store.nodes[node_type], multiplex_of(store, used), notes)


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
