"""Passing messages until the choices settle."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mlnb.core.matrices import Floats, Ints, kernel_arrays
from mlnb.core.progress import report
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph
from mlnb.methods.message_passing.algorithm.repair import repair_bicliques

REINFORCEMENT, REINFORCED_FROM = 1e-4, 100


@dataclass(frozen=True)
class SolverOptions:
    penalty: float
    damping: float
    patience: int
    max_iterations: int
    seed: int


@dataclass(frozen=True)
class Solution:
    exemplars: Ints  # each node's
    objective: float
    history: list[tuple[float, int, int]]  # by iteration: objective, exemplars, changed choices
    converged: bool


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
        self.broadcasts = np.zeros(len(graph.slots[1]) if self.coupled else 0)
        self.choices, self.valid = np.full((2, graph.size), -1, dtype=np.int32)
        # Heavier damping slows the messages, which must have their say before choices harden.
        self._reinforced_from = max(REINFORCED_FROM, round(10 / (1 - options.damping)))
        self._arrays = (_unsigned(graph.candidates.indptr), _unsigned(graph.candidates.indices), _unsigned(graph.own))
        self._sides, self._members = kernel_arrays(graph.sides), _unsigned(np.unique(graph.sides.indices))
        self._beliefs, self._leading = np.empty(len(self.evidence)), np.empty((graph.size, 2), np.uint32)

    def step(self, iteration: int) -> int:
        """One round of all messages. Returns how many nodes changed their choice."""
        from mlnb.methods.message_passing.algorithm import message_kernels as kernels

        damping = self.options.damping
        if iteration > self._reinforced_from:
            # A growing bonus for the current choice; without it, large runs never settle.
            self.evidence[self.valid] += REINFORCEMENT * (iteration - self._reinforced_from) * self.units
        kernels.respond(*self._arrays, self.evidence, self.responsibility, self.availability, damping)
        if self.coupled:
            indptr, (starts, slots), heard = self._arrays[0], self.graph.slots, (self._beliefs, self._leading)
            kernels.believe(indptr, self._members, self.evidence, self.availability, *heard)
            places, penalty = (*self._sides, starts, _unsigned(slots)), self.options.penalty
            kernels.broadcast(indptr, *heard, *places, self.broadcasts, self.evidence, penalty, damping)
        return kernels.decide(*self._arrays, self.evidence, self.availability, self.choices, self.valid)

    def objective(self, entries: Ints) -> float:
        """The similarities and preferences chosen, less the penalty for each biclique that is not satisfied."""
        unsatisfied = 0
        if self.options.penalty:
            unsatisfied = int((~self.graph.satisfied(self.graph.candidates.indices[entries])).sum())
        return float(self.similarity[entries].sum() - self.options.penalty * unsatisfied)


def solve(
    graph: FactorGraph, preferences: Mapping[str, float], options: SolverOptions, known: Solution | None = None
) -> Solution:
    """A `known` solution, from a saved result, is kept as if it had been found."""
    return graph.memo.get((*sorted(preferences.items()), options), lambda: known or _solve(graph, preferences, options))


def _solve(graph: FactorGraph, preferences: Mapping[str, float], options: SolverOptions) -> Solution:
    report("Passing messages; the first run compiles for a few seconds", 0.2)
    state, history, calm, objective = Messages(graph, preferences, options), [], 0, 0.0
    for iteration in range(1, options.max_iterations + 1):
        changed = state.step(iteration)
        consistent = np.array_equal(state.choices, state.valid)
        if changed or not consistent:
            objective = state.objective(state.valid)
        history.append((objective, int(np.count_nonzero(state.valid == graph.own)), changed))
        calm = calm + 1 if consistent and not changed else 0
        if calm >= options.patience:
            break
        report(f"Iteration {iteration}: {changed:,} choices changed", 0.2 + 0.8 * iteration / (iteration + 200))
    entries = _refine_exemplars(state)
    if state.coupled:
        entries = repair_bicliques(graph, state.similarity, entries, options.penalty)
    return Solution(graph.candidates.indices[entries], state.objective(entries), history, calm >= options.patience)


def replay(graph: FactorGraph, preferences: Mapping[str, float], options: SolverOptions, iterations: int) -> Messages:
    """The state after some iterations. A solution keeps no messages, as they are many."""
    state = Messages(graph, preferences, options)
    for iteration in range(1, iterations + 1):
        state.step(iteration)
    return state


def _refine_exemplars(state: Messages) -> Ints:
    """Affinity propagation's usual finish, in a form that cannot lower the objective.

    Each community takes its most central member as its exemplar. Then each node that no satisfied biclique holds
    takes its most similar exemplar.
    """
    graph, owners, candidates = state.graph, state.graph.owners, state.graph.candidates.indices
    scores, exemplars = state.similarity + 1e-3 * state.noise, candidates[state.valid]
    inside = exemplars[owners] == exemplars[candidates]
    totals = np.bincount(candidates[inside], scores[inside], graph.size)
    known_to_all = np.bincount(candidates[inside], minlength=graph.size) == np.bincount(exemplars)[exemplars]
    ranked = np.lexsort((np.where(known_to_all, totals, -np.inf), exemplars))
    centres = np.empty(graph.size, dtype=int)
    centres[exemplars[ranked]] = ranked  # the last, and best, of each community stays
    exemplars = centres[exemplars]

    is_exemplar = exemplars == np.arange(graph.size)
    held = is_exemplar.copy()
    if state.options.penalty:
        held[graph.sides[np.flatnonzero(np.repeat(graph.satisfied(exemplars), 2))].indices] = True
    open_entries = np.flatnonzero(np.where(held[owners], candidates == exemplars[owners], is_exemplar[candidates]))
    ranked = open_entries[np.lexsort((-scores[open_entries], owners[open_entries]))]
    return ranked[np.unique(owners[ranked], return_index=True)[1]]


def _unsigned(positions: Ints) -> Ints:
    """numba tests every signed index for counting from the end."""
    return positions.astype(np.int32, copy=False).view(np.uint32)


def _pair_noise(nodes: Ints, candidates: Ints, seed: int) -> Floats:
    """A value from -1 to 1 that depends only on the pair and the seed, so that fewer candidates see the same noise."""
    keys = np.random.default_rng(seed).integers(2**63, size=(2, int(nodes.max(initial=0)) + 1), dtype=np.uint64)
    return (keys[0, nodes] * keys[1, candidates]) / 2.0**63 - 1
