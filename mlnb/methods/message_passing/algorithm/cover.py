"""The communities of one run, each round its exemplar."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.errors import check_number
from mlnb.core.matrices import Bools
from mlnb.core.memberships import members_of, relabel_by_size
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.measures.cover import Cover
from mlnb.measures.matching import align_labels
from mlnb.measures.modularity import merged_modularity
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph
from mlnb.methods.message_passing.algorithm.messages import SolverOptions
from mlnb.methods.message_passing.algorithm.solver import solve

STATES = ("satisfied", "broken", "inert")


class ExemplarCover(Cover):
    """Making one runs the solver, unless the factor graph has the solution already."""

    types_apart, role = True, "exemplar"

    def __init__(
        self,
        store: Store,
        layers: Sequence[str],
        graph: FactorGraph,
        preferences: Mapping[str, float],
        options: SolverOptions,
    ) -> None:
        self.graph, self.preferences, self.options = graph, preferences, options
        self.solution = solve(graph, preferences, options)
        self.community_of = relabel_by_size(self.solution.exemplars)
        # Each type's nodes in the network's order, by their numbers in the factor graph.
        self.places = store.global_indices(store.types_of(layers))
        super().__init__(store, layers, members_of(self.community_of, self.places), "message_passing")
        self.marked = {kind: self.solution.exemplars[at] == at for kind, at in self.places.items()}

    def with_penalty(self, penalty: float) -> "ExemplarCover":
        options = replace(self.options, penalty=check_number("penalty", penalty, 0, 1e12))
        return ExemplarCover(self.store, self.layers, self.graph, self.preferences, options)

    @cached_property
    def states(self) -> np.ndarray:
        return np.array(STATES)[np.select([self.graph.satisfied(self.solution.exemplars), self.graph.inert], [0, 2], 1)]

    @cached_property
    def moved(self) -> Bools:
        return align_labels(self.with_penalty(0).community_of, self.community_of) != self.community_of

    def state_counts(self) -> dict[str, Any]:
        return {state: np.count_nonzero(self.states == state) for state in STATES}

    def history(self) -> pd.DataFrame:
        index = pd.RangeIndex(1, len(self.solution.history) + 1, name="iteration")
        return pd.DataFrame(self.solution.history, index=index, columns=["objective", "exemplars", "changed"])

    def notes(self) -> list[str]:
        graph, notes = self.graph, []
        if not self.solution.converged:
            iterations, cure = counted(len(self.solution.history), "iteration"), "Raise max_iterations or damping."
            notes.append(f"Not converged after {iterations}: this is the last state, made consistent. {cure}")
        if self.options.penalty and graph.inert.all():
            notes.append("No biclique ties the layers together, so the penalty has no effect.")
        if graph.needs_more_candidates(self.solution.exemplars):
            notes.append(f"{graph.nearest} candidates a node may be keeping these communities small. Raise candidates.")
        if graph.cut_off:
            notes.append(f"The list of bicliques was cut off at {len(graph.bicliques):,}.")
        return notes

    def modularity(self) -> float:
        over = {kind: self.store.layers_over(kind, self.layers) for kind in self.members}
        return pd.Series([merged_modularity(self.store, over[kind], {kind: self.labels[kind]}) for kind in over]).mean()

    def quality(self) -> dict[str, float]:
        share = (self.states == "satisfied").mean() if len(self.states) else np.nan
        return {**super().quality(), "objective": self.solution.objective, "satisfied": float(share)}
