"""Maximising multislice modularity: Leiden's method, with further moves that suit a supra-graph."""

from functools import partial

import numpy as np

from mlnb.algorithms.layered_leiden import empty_tally, empty_totals, graph_arrays, mass_arrays, moved_nodes
from mlnb.algorithms.leiden import WORK_A_CALL, contracted, leiden_round, renumbered, visiting_order
from mlnb.core.matrices import Ints, Matrix, by_label, kernel_arrays, row_blocks
from mlnb.core.progress import checkpoint, report
from mlnb.core.threads import thread_map
from mlnb.methods.multislice.algorithm.kernels import MAX_OPEN_PATHS, move_paths
from mlnb.methods.multislice.algorithm.matching import matched
from mlnb.methods.multislice.algorithm.supra import SupraGraph

MAX_ROUNDS, MIN_GAIN = 8, 2e-4
# A small network is searched from more starts, as that costs little.
STARTS_TIMES_TIES, MAX_REPEATS = 30_000, 3


class Optimiser:
    """Each start has a random generator of its own, so the starts can share the cores without changing the answer."""

    def __init__(self, supra: SupraGraph, resolution: float, seed: int) -> None:
        self.supra, self.resolution, self.seed = supra, resolution, seed
        # In units of a usual tie, so that the kernels' margins for rounding suit any weights.
        self.unit = supra.weight / max(supra.ties.nnz, 1)
        self.ties, self.masses = supra.ties / self.unit, supra.masses.copy()
        self.masses.data.imag *= resolution / self.unit
        repeats = int(np.clip(STARTS_TIMES_TIES // max(supra.ties.nnz, 1), 1, MAX_REPEATS))
        report("Searching each layer", 0)
        self.starts = list(thread_map(self._extreme, range(2 * repeats)))

    def best(self, omega: float, *, is_quick: bool = False) -> Ints:
        """A community for each state. It does not depend on which omegas were tried before."""
        # Beyond all the ties' weight, more coupling changes nothing, and would drown them in rounding.
        coupling = min(omega, 2 * (1 + self.resolution) * self.supra.weight) / self.unit
        improved = partial(self._improved, Matrix(self.ties + coupling * self.supra.couplings), coupling)
        starts = self.starts[: 2 if is_quick else None]
        *own, last = np.random.default_rng([self.seed, 1]).spawn(len(starts) + 1)
        found = thread_map(lambda number: improved(starts[number], 1, own[number]), range(len(starts)))
        labels = max(found, key=lambda labels: self._gain(labels, coupling))
        return labels if is_quick else improved(labels, MAX_ROUNDS, last)

    def _extreme(self, number: int) -> Ints:
        """By turns, an answer without any coupling, and one with so much that no node changes. Others lie between."""
        supra, rng = self.supra, np.random.default_rng([self.seed, 0, number])
        if number % 2:
            return self._in_blocks(self.ties, renumbered(supra.ranks), None, rng)
        apart = leiden_round(self.ties, self.masses, np.arange(supra.size), partial(moved_nodes, rng=rng))
        return matched(supra, apart)

    def _improved(self, graph: Matrix, coupling: float, labels: Ints, rounds: int, rng: np.random.Generator) -> Ints:
        gain = self._gain(labels, coupling)
        for done in range(rounds):
            report(f"Searching with omega = {coupling * self.unit:.3g}", done / rounds)
            if self.supra.is_ordered:
                labels = self._along_paths(labels, coupling, rng)
            labels = leiden_round(graph, self.masses, labels, partial(moved_nodes, rng=rng))
            # What a community holds of one layer moves as a whole, which lets communities end, begin and swap.
            blocks = np.unique(labels * self.supra.slice_count + self.supra.slices, return_inverse=True)[1]
            labels = matched(self.supra, self._in_blocks(graph, blocks, labels, rng))
            earlier, gain = gain, self._gain(labels, coupling)
            if gain - earlier < MIN_GAIN * self.supra.ties.nnz:
                break
        return labels

    def _gain(self, labels: Ints, coupling: float) -> float:
        """Modularity before it is scaled, less the constant that all couplings would add."""
        ties, expected, couplings = self.supra.inside(labels)
        return (ties - self.resolution * expected) / self.unit - coupling * (self.supra.couplings.nnz - couplings)

    def _in_blocks(self, graph: Matrix, blocks: Ints, labels: Ints | None, rng: np.random.Generator) -> Ints:
        start, masses = np.arange(blocks.max() + 1), by_label(blocks) @ self.masses
        if labels is not None:
            start[blocks] = labels
        return leiden_round(contracted(graph, blocks), masses, start, partial(moved_nodes, rng=rng))[blocks]

    def _along_paths(self, labels: Ints, coupling: float, rng: np.random.Generator) -> Ints:
        moved, by_node = labels.astype(np.int32), self.supra.by_node
        steps = by_node @ (np.diff(self.ties.indptr) + 1 + MAX_OPEN_PATHS)  # the most that each node can need
        room = int(steps.max())
        paths = np.zeros(room, np.int32), np.zeros(room), np.zeros(room, np.int32)
        work = (empty_totals(self.masses), empty_tally(len(moved)), *paths)
        given = (graph_arrays(self.ties), mass_arrays(self.masses), moved, kernel_arrays(by_node), coupling)
        for _ in range(2):
            order = visiting_order(by_node.shape[0], rng)
            for block in row_blocks(steps[order], WORK_A_CALL):
                checkpoint()
                move_paths(*given, order[block], work)
        return renumbered(moved)
