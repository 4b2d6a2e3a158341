"""Passing messages until the choices settle."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mlnb.core.matrices import Ints
from mlnb.core.progress import report
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph
from mlnb.methods.message_passing.algorithm.messages import Messages, SolverOptions
from mlnb.methods.message_passing.algorithm.repair import repair_bicliques


@dataclass(frozen=True)
class Solution:
    exemplars: Ints  # each node's
    objective: float
    history: list[tuple[float, int, int]]  # by iteration: objective, exemplars, changed choices
    converged: bool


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
    entries = _refine_exemplars(state) if options.refine else state.valid
    if state.coupled and options.refine:
        entries = repair_bicliques(graph, state.similarity, entries, options.penalty)
    return Solution(graph.candidates.indices[entries], state.objective(entries), history, calm >= options.patience)


def replay(graph: FactorGraph, preferences: Mapping[str, float], options: SolverOptions, iterations: int) -> Messages:
    """The state after some iterations. A solution keeps no messages, as they are many."""
    state = Messages(graph, preferences, options)
    for iteration in range(1, iterations + 1):
        report(f"Iteration {iteration} of {iterations}", iteration / iterations)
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
