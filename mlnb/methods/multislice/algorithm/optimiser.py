"""Maximising multislice modularity: Leiden's method, with further moves that suit a supra-graph."""

import numpy as np

from mlnb.algorithms.layered_leiden import empty_tally, empty_totals, graph_arrays, mass_arrays, moved_nodes
from mlnb.algorithms.leiden import contracted, leiden_round, renumbered, visiting_order
from mlnb.core.matrices import Ints, Matrix, by_label, kernel_arrays
from mlnb.core.progress import report
from mlnb.methods.multislice.algorithm.kernels import MAX_OPEN_PATHS, move_paths
from mlnb.methods.multislice.algorithm.matching import matched
from mlnb.methods.multislice.algorithm.supra import SupraGraph

MAX_ROUNDS, MIN_GAIN = 8, 2e-4
# A small network is searched from more starts, as that costs little.
STARTS_TIMES_TIES, MAX_REPEATS = 30_000, 3


class Optimiser:
    def __init__(self, supra: SupraGraph, resolution: float, seed: int) -> None:
        self.supra, self.resolution, self.seed, self.rng = supra, resolution, seed, np.random.default_rng(seed)
        # In units of a usual tie, so that the kernels' margins for rounding suit any weights.
        self.unit = supra.weight / max(supra.ties.nnz, 1)
        self.ties, self.masses = supra.ties / self.unit, supra.masses.copy()
        self.masses.data.imag *= resolution / self.unit
        self._progress = ("Searching each layer", 0.0)
        repeats = int(np.clip(STARTS_TIMES_TIES // max(supra.ties.nnz, 1), 1, MAX_REPEATS))
        self.starts = [start for _ in range(repeats) for start in self._extremes()]

    def best(self, omega: float, *, is_quick: bool = False) -> Ints:
        """A community for each state. It does not depend on which omegas were tried before."""
        self.rng = np.random.default_rng([self.seed, 1])
        # Beyond all the ties' weight, more coupling changes nothing, and would drown them in rounding.
        coupling = min(omega, 2 * (1 + self.resolution) * self.supra.weight) / self.unit
        graph = Matrix(self.ties + coupling * self.supra.couplings)
        found = [self._improved(graph, coupling, start, 1) for start in self.starts[: 2 if is_quick else None]]
        labels = max(found, key=lambda labels: self._gain(labels, coupling))
        return labels if is_quick else self._improved(graph, coupling, labels, MAX_ROUNDS)

    def _extremes(self) -> list[Ints]:
        """The answers without any coupling, and with so much that no node changes. Others lie between the two."""
        supra = self.supra
        apart = leiden_round(self.ties, self.masses, np.arange(supra.size), self._moved)
        together = self._in_blocks(self.ties, renumbered(supra.ranks), None)
        return [matched(supra, apart), together]

    def _improved(self, graph: Matrix, coupling: float, labels: Ints, rounds: int) -> Ints:
        gain = self._gain(labels, coupling)
        for done in range(rounds):
            self._progress = (f"Searching with omega = {coupling * self.unit:.3g}", done / rounds)
            report(*self._progress)
            if self.supra.is_ordered:
                labels = self._along_paths(labels, coupling)
            labels = leiden_round(graph, self.masses, labels, self._moved)
            # What a community holds of one layer moves as a whole, which lets communities end, begin and swap.
            blocks = np.unique(labels * self.supra.slice_count + self.supra.slices, return_inverse=True)[1]
            labels = matched(self.supra, self._in_blocks(graph, blocks, labels))
            earlier, gain = gain, self._gain(labels, coupling)
            if gain - earlier < MIN_GAIN * self.supra.ties.nnz:
                break
        return labels

    def _gain(self, labels: Ints, coupling: float) -> float:
        """Modularity before it is scaled, less the constant that all couplings would add."""
        ties, expected, couplings = self.supra.inside(labels)
        return (ties - self.resolution * expected) / self.unit - coupling * (self.supra.couplings.nnz - couplings)

    def _in_blocks(self, graph: Matrix, blocks: Ints, labels: Ints | None) -> Ints:
        start = np.arange(blocks.max() + 1)
        if labels is not None:
            start[blocks] = labels
        return leiden_round(contracted(graph, blocks), by_label(blocks) @ self.masses, start, self._moved)[blocks]

    def _moved(self, graph: Matrix, masses: Matrix, labels: Ints, bounds: Ints | None = None) -> Ints:
        return moved_nodes(graph, masses, labels, bounds, rng=self.rng, pause=lambda: report(*self._progress))

    def _along_paths(self, labels: Ints, coupling: float) -> Ints:
        moved, by_node = labels.astype(np.int32), self.supra.by_node
        room = int((by_node @ (np.diff(self.ties.indptr) + 1 + MAX_OPEN_PATHS)).max())
        work = (
            empty_totals(self.masses),
            empty_tally(len(moved)),
            np.zeros(room, np.int32),
            np.zeros(room),
            np.zeros(room, np.int32),
        )
        for _ in range(2):
            order = visiting_order(by_node.shape[0], self.rng)
            move_paths(
                graph_arrays(self.ties), mass_arrays(self.masses), moved, kernel_arrays(by_node), coupling, order, work
            )
        return renumbered(moved)
