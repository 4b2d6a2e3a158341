"""The messages of one run, and a round of updating them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from mlnb.core.matrices import Floats, Ints
from mlnb.core.threads import thread_map
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph
from mlnb.methods.message_passing.algorithm.pieces import unsigned, unsigned_arrays

T = TypeVar("T")
REINFORCEMENT, REINFORCED_FROM = 1e-4, 100
MIN_THREADED = 200_000  # candidates in all; below that, starting threads costs more than they save


@dataclass(frozen=True)
class SolverOptions:
    penalty: float
    damping: float
    patience: int
    max_iterations: int
    seed: int
    reinforce: bool = True
    refine: bool = True


class Messages:
    """The state of a run."""

    def __init__(self, graph: FactorGraph, preferences: Mapping[str, float], options: SolverOptions) -> None:
        self.graph, self.options = graph, options
        self.similarity = graph.values.copy()
        self.similarity[graph.own] = graph.by_node(preferences)
        self.units = graph.by_node({kind: similarity.unit for kind, similarity in graph.similarities.items()})
        amounts = graph.by_node({kind: similarity.noise for kind, similarity in graph.similarities.items()})
        self.noise = amounts[graph.owners] * _pair_noise(graph.owners, graph.candidates.indices, options.seed)
        self.evidence = self.similarity + self.noise
        self.responsibility, self.availability = np.zeros((2, len(self.evidence)))
        self.coupled = options.penalty > 0 and not graph.inert.all()
        self.broadcasts = np.zeros(len(graph.slots.places) if self.coupled else 0)
        self.choices, self.valid = np.full((2, graph.size), -1, dtype=np.int32)
        # Heavier damping slows the messages, which must have their say before choices harden.
        self._reinforced_from = max(REINFORCED_FROM, round(10 / (1 - options.damping)))
        self._arrays = (*unsigned_arrays(graph.candidates), unsigned(graph.own))
        if self.coupled:
            seats, columns = len(graph.slots.sides), int(graph.slots.columns[-1])
            self._maxima, self._has_heard = np.empty(seats), np.zeros(seats, dtype=bool)
            self._sums, self._offers = np.empty(columns), np.empty(graph.sides.shape[0])

    def step(self, iteration: int) -> int:
        """One round of all messages. Returns how many nodes changed their choice."""
        from mlnb.methods.message_passing.algorithm.message_kernels import decide, respond

        if self.options.reinforce and iteration > self._reinforced_from:
            # A growing bonus for the current choice; without it, large runs never settle.
            self.evidence[self.valid] += REINFORCEMENT * (iteration - self._reinforced_from) * self.units
        arrays = (*self._arrays, self.evidence)
        self._by_type(respond, *arrays, self.responsibility, self.availability, self.options.damping)
        if self.coupled:
            self.consult_bicliques()
        return sum(self._by_type(decide, *arrays, self.availability, self.choices, self.valid))

    def consult_bicliques(self) -> None:
        from mlnb.methods.message_passing.algorithm.broadcast_kernels import broadcast, collect, offer

        slots, penalty, damping = self.graph.slots, self.options.penalty, self.options.damping
        arrays = (self._arrays[0], tuple(slots), self.evidence, self.availability, self.broadcasts)
        self._sums[:] = 0
        self._by_type(collect, *arrays, penalty, self._maxima, self._sums)
        offer(slots.columns, self._sums, penalty, self._offers)
        self._by_type(broadcast, *arrays, self._offers, self._maxima, self._sums, self._has_heard, damping)

    def _by_type(self, kernel: Callable[..., T], *arguments: object) -> list[T]:
        """Node types touch different parts of every array, so each can have a core."""
        if len(self.evidence) < MIN_THREADED:
            return [kernel(0, self.graph.size, *arguments)]
        return list(thread_map(lambda span: kernel(span.start, span.stop, *arguments), self.graph.spans.values()))

    def objective(self, entries: Ints) -> float:
        """The similarities and preferences chosen, less the penalty for each biclique that is not satisfied."""
        unsatisfied = 0
        if self.options.penalty:
            unsatisfied = int((~self.graph.satisfied(self.graph.candidates.indices[entries])).sum())
        return float(self.similarity[entries].sum() - self.options.penalty * unsatisfied)


def _pair_noise(nodes: Ints, candidates: Ints, seed: int) -> Floats:
    """A value from -1 to 1 that depends only on the pair and the seed, so that fewer candidates see the same noise."""
    keys = np.random.default_rng(seed).integers(2**63, size=(2, int(nodes.max(initial=0)) + 1), dtype=np.uint64)
    return (keys[0, nodes] * keys[1, candidates]) / 2.0**63 - 1
