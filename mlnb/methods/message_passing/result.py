"""The result of `message_passing`."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.matrices import Bools
from mlnb.core.memberships import members_of, relabel_by_size
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.measures.matching import align_labels
from mlnb.measures.modularity import merged_modularity
from mlnb.methods.message_passing.algorithm.bicliques import Biclique
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph
from mlnb.methods.message_passing.algorithm.solver import SolverOptions, replay, solve
from mlnb.model.communities import Communities, concat_frames
from mlnb.model.network import MultilayerNetwork, store_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STATES = ("satisfied", "broken", "inert")
PENALTIES = (0, 0.1, 0.3, 1, 3, 10, 30)


class MessagePassing(Communities):
    """A `Communities` in which each community holds nodes of one type, and has an exemplar among them.

    Its scores are means over the node types.

    Attributes
    ----------
    converged : bool
        Whether the choices settled within ``max_iterations``.
    objective : float
        The value reached.
    """

    _types_apart = True

    def __init__(
        self,
        net: MultilayerNetwork,
        graph: FactorGraph,
        preferences: Mapping[str, float],
        schedule: SolverOptions,
        params: Mapping[str, Any],
    ) -> None:
        self._graph, self._preferences, self._schedule = graph, preferences, schedule
        solution = solve(graph, preferences, schedule)
        self._solution, self.converged, self.objective = solution, solution.converged, solution.objective
        self._community_of = relabel_by_size(solution.exemplars)
        store = store_of(net)
        # Each type's nodes in the network's order, by their numbers in the factor graph.
        self._places = store.global_indices(store.types_of(params["layers"]))
        members = members_of(self._community_of, self._places)
        super().__init__(net, params["layers"], members, "message_passing", params)
        self._mark, self._marked = "exemplar", {kind: solution.exemplars[at] == at for kind, at in self._places.items()}
        if not self.converged:
            self.notes.append(
                f"Not converged after {counted(len(solution.history), 'iteration')}: this is the last state, made "
                "consistent. Raise max_iterations or damping."
            )
        if schedule.penalty and graph.inert.all():
            self.notes.append("No biclique ties the layers together, so the penalty has no effect.")
        if graph.needs_more_candidates(solution.exemplars):
            self.notes.append(
                f"{graph.nearest} candidates a node may be keeping these communities small. Raise candidates."
            )
        if graph.cut_off:
            self.notes.append(f"The list of bicliques was cut off at {len(graph.bicliques):,}.")

    @property
    def exemplars(self) -> pd.DataFrame:
        """A row a community: its exemplar's node_type, node and name."""
        nodes = self._nodes(moved=False)
        chosen = nodes[np.concatenate(list(self._marked.values()))]
        return chosen.set_index("community").sort_index()[["node_type", "node", "name"]]

    @property
    def assignments(self) -> pd.DataFrame:
        """A row a node: node_type, node, name, community, exemplar (an id), and moved.

        A node has moved if it is in another community than with ``penalty=0``, once the two runs' communities are
        matched one to one. That run is made when first needed.
        """
        return self._nodes(moved=True)

    @property
    def history(self) -> pd.DataFrame:
        """A row an iteration: the objective, the number of exemplars, and how many nodes changed their choice."""
        index = pd.RangeIndex(1, len(self._solution.history) + 1, name="iteration")
        return pd.DataFrame(self._solution.history, index=index, columns=["objective", "exemplars", "changed"])

    @property
    def bicliques(self) -> pd.DataFrame:
        """A row a biclique: its members, as ids by node type, and its state.

        It is satisfied if each side has one exemplar, inert if a side has no candidate in common, else broken.
        """
        members = [self._ids_of(self._store, biclique) for biclique in self._graph.bicliques]
        return pd.DataFrame({"members": pd.Series(members, dtype=object), "state": self._states})

    @property
    def biclique_counts(self) -> pd.Series:
        """How many bicliques are satisfied, broken and inert."""
        return pd.Series({state: np.count_nonzero(self._states == state) for state in STATES}, name="bicliques")

    def messages(self, node: Hashable, node_type: str | None = None, *, iteration: int | None = None) -> pd.DataFrame:
        """What a node has said and heard about each candidate, best first, by default after the last iteration.

        The columns are similarity, responsibility, availability, broadcast (summed over its bicliques) and belief.
        The belief, which decides, is the sum of all but the responsibility, with any bonus for staying put.
        The run is made again to give them.
        """
        kind = next(iter(self._places)) if node_type is None and len(self._places) == 1 else node_type
        check_choice("node type", kind, self._places)
        table, graph = self._store.nodes[str(kind)], self._graph
        (place,) = self._places[str(kind)][table.locate([node], "messages")]
        last = len(self._solution.history) if iteration is None else check_int("iteration", iteration, minimum=0)
        state = replay(graph, self._preferences, self._schedule, min(last, len(self._solution.history)))
        columns = {
            "similarity": state.similarity,
            "responsibility": state.responsibility,
            "availability": state.availability,
            "broadcast": np.bincount(
                graph.slots[1] if state.coupled else np.empty(0, int), state.broadcasts, len(state.evidence)
            ),
            "belief": state.evidence + state.availability,
        }
        entries = graph.owners == place
        ids = table.index[table.by_id[graph.candidates.indices[entries] - graph.spans[str(kind)].start]]
        found = pd.DataFrame({name: values[entries] for name, values in columns.items()}, index=ids.rename("candidate"))
        return found.sort_values("belief", ascending=False, kind="stable")

    def with_penalty(self, penalty: float) -> "MessagePassing":
        """The same question at another M, on the similarities and bicliques that this one used."""
        schedule = replace(self._schedule, penalty=check_number("penalty", penalty, 0, 1e12))
        params = {**self.params, "penalty": schedule.penalty}
        return MessagePassing(self._network, self._graph, self._preferences, schedule, params)

    def by_penalty(self, penalties: Iterable[float] = PENALTIES, truth: Any = None) -> pd.DataFrame:
        """A row for each M: the `scores`, and whether the run converged."""
        runs = {penalty: self.with_penalty(penalty) for penalty in _read_penalties(penalties)}
        table = pd.DataFrame([run.scores(truth) for run in runs.values()], index=pd.Index(list(runs), name="penalty"))
        return table.assign(converged=[run.converged for run in runs.values()])

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with each one's node type and its exemplar's name."""
        return super().summary().join(self.exemplars[["node_type", "name"]].rename(columns={"name": "exemplar"}))

    def plot(self) -> "Figure":
        """The layers with their exemplars, the bicliques between them, and the nodes that the penalty moved."""
        from mlnb.methods.message_passing.plot import linked_figure

        return linked_figure(self)

    def plot_penalties(self, penalties: Iterable[float] = PENALTIES, truth: Any = None) -> "Figure":
        """The scores against M, beside this run's objective by iteration."""
        from mlnb.methods.message_passing.plot import penalty_figure

        return penalty_figure(self, _read_penalties(penalties), truth)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"exemplars": self.exemplars}

    def _repr_html_(self) -> str:
        from mlnb.methods.message_passing.plot import passing_html

        return passing_html(self)

    @cached_property
    def _states(self) -> np.ndarray:
        satisfied = self._graph.satisfied(self._solution.exemplars)
        return np.array(STATES)[np.select([satisfied, self._graph.inert], [0, 2], 1)]

    @cached_property
    def _moved(self) -> Bools:
        return align_labels(self.with_penalty(0)._community_of, self._community_of) != self._community_of

    def _nodes(self, moved: bool) -> pd.DataFrame:
        parts = []
        for kind, at in self._places.items():
            table = self._store.nodes[kind]
            exemplars = table.by_id[self._solution.exemplars[at] - self._graph.spans[kind].start]
            columns = {"node": table.index, "name": table.names, "community": self._community_of[at]}
            columns |= {"exemplar": table.index[exemplars], **({"moved": self._moved[at]} if moved else {})}
            parts.append(pd.DataFrame({"node_type": kind, **columns}))
        return concat_frames(parts)

    def _modularity(self) -> float:
        over = {kind: self._store.layers_over(kind, self.layers) for kind in self._members}
        return pd.Series(
            [merged_modularity(self._store, over[kind], {kind: self._labels[kind]}) for kind in over]
        ).mean()

    def _quality(self) -> dict[str, float]:
        share = (self._states == "satisfied").mean() if len(self._states) else np.nan
        return {**super()._quality(), "objective": self.objective, "satisfied": float(share)}

    @staticmethod
    def _ids_of(store: Store, biclique: Biclique) -> dict[str, list[Hashable]]:
        tables = [store.nodes[side.node_type] for side in biclique]
        return {
            side.node_type: [table.ids[node] for node in table.by_id[list(side.nodes)]]
            for side, table in zip(biclique, tables, strict=True)
        }


def _read_penalties(penalties: Any) -> list[float]:
    if isinstance(penalties, str) or not isinstance(penalties, Iterable):
        raise InputError(f"penalties must be a list of numbers, not {penalties!r:.40}. Known groups go in truth=.")
    penalties = list(penalties)
    for penalty in penalties:
        check_number("A penalty", penalty, 0)
    return penalties
