"""The supra-graph: a state for each node in each layer in which it has a tie, and couplings between a node's states."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from mlnb.algorithms.null_model import null_model, weights_inside
from mlnb.core.errors import InputError
from mlnb.core.layers import EdgeLayer
from mlnb.core.limits import check_limit
from mlnb.core.matrices import Ints, Matrix, by_label, entry_rows, from_entries, masked
from mlnb.core.progress import checkpoint
from mlnb.core.store import Store
from mlnb.core.wording import listing


def slices_of(store: Store, layers: Sequence[str]) -> dict[str, list[str]]:
    """The layers of each slice. A layer of negative ties is part of the slice before it."""
    positive = [name for name in layers if not store.layers[name].is_negative]
    if not any(store.layers[name].edge_count for name in positive):
        raise InputError(f"There are no edges in {listing(positive or layers)} that draw nodes together.")
    slices: dict[str, list[str]] = {name: [] for name in positive}
    current = positive[0]
    for name in layers:
        current = name if name in slices else current
        slices[current].append(name)
    return slices


class SupraGraph:
    """States are numbered slice by slice, and within one in order of id."""

    def __init__(
        self, store: Store, slices: Mapping[str, list[str]], weights: Mapping[str, float], *, is_ordered: bool
    ) -> None:
        self.is_ordered, self.slice_count = is_ordered, len(slices)
        order = store.nodes[store.layers[next(iter(slices))].node_type].by_id
        self.blocks: list[tuple[int, Matrix, float, bool]] = []  # first state, weights, signed factor, is directed
        present: list[Ints] = []
        for names in slices.values():
            layers = {name: store.layers[name] for name in names if store.layers[name].edge_count}
            start = sum(map(len, present))
            present.append(order[sum((x.degrees() for x in layers.values()), np.zeros(len(order)))[order] > 0])
            for name, whole in layers.items():
                checkpoint()
                layer = whole.take(present[-1])
                arcs = layer.arcs if isinstance(layer, EdgeLayer) else None
                factor = -weights[name] if layer.is_negative else weights[name]
                self.blocks.append((start, layer.adjacency() if arcs is None else arcs, factor, arcs is not None))
        self.nodes: Ints = np.concatenate(present)
        self.slices: Ints = np.repeat(np.arange(len(slices)), list(map(len, present)))
        self.size = len(self.nodes)
        self.ranks = np.argsort(order)[self.nodes]  # of the states' nodes, in order of id
        self.by_node = by_label(self.ranks)  # a row a node, with its states in order
        self.weight = sum(abs(factor) * matrix.sum() for _, matrix, factor, _ in self.blocks)

    @cached_property
    def ties(self) -> Matrix:
        """Within the slices. Half of an arc goes each way, which leaves any sum over pairs as it is."""
        parts = [(entry_rows(x) + start, x.indices + start, x.data * factor / 2) for start, x, factor, _ in self.blocks]
        rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
        one_way = from_entries(rows, columns, values, (self.size, self.size))
        return Matrix(one_way + one_way.T)

    @cached_property
    def couplings(self) -> Matrix:
        """1 between a node's states: all of them, or each and the next, however many slices lie between."""
        if not self.is_ordered:
            pairs = float((np.diff(self.by_node.indptr).astype(float) ** 2).sum()) / 2
            check_limit("edges", pairs, "Coupling every layer to every other makes {} ties", "Try coupling='ordered'.")
            every = Matrix(self.by_node.T @ self.by_node)
            return masked(every, entry_rows(every) != every.indices)
        states, is_next = self.by_node.indices, np.diff(entry_rows(self.by_node)) == 0
        onwards = from_entries(states[:-1][is_next], states[1:][is_next], 1, (self.size, self.size))
        return Matrix(onwards + onwards.T)

    @cached_property
    def masses(self) -> Matrix:
        """The null model at resolution 1."""
        return null_model(self.blocks, self.size)

    def inside(self, labels: Ints) -> tuple[float, float, float]:
        """Inside the communities: the ties' weight, what the null model expects of it, and the couplings."""
        return *weights_inside(self.ties, self.masses, labels), self.kept_couplings(labels)

    def kept_couplings(self, labels: Ints) -> int:
        return int((labels[entry_rows(self.couplings)] == labels[self.couplings.indices]).sum())

    def modularity(self, labels: Ints, omega: float, resolution: float) -> float:
        ties, expected, couplings = self.inside(labels)
        return (ties - resolution * expected + omega * couplings) / (self.weight + omega * self.couplings.nnz)
