"""The result of `message_passing`."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.nodes import concat_frames
from mlnb.core.store import Store
from mlnb.io.archive.codec import State, fields_of
from mlnb.methods.message_passing.algorithm.bicliques import Side, biclique_ids
from mlnb.methods.message_passing.algorithm.cover import ExemplarCover
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph, Scale
from mlnb.methods.message_passing.algorithm.messages import SolverOptions
from mlnb.methods.message_passing.algorithm.solver import Solution, replay, solve
from mlnb.model.communities import Communities

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PENALTIES = (0, 0.1, 0.3, 1, 3, 10, 30)


class MessagePassing(Communities):
    """A `Communities` in which each community holds nodes of one type, and has an exemplar among them.

    Its scores are means over the node types.
    """

    _kind = "message passing"
    _cover: ExemplarCover

    @property
    def converged(self) -> bool:
        """Whether the choices settled within ``max_iterations``."""
        return self._cover.solution.converged

    @property
    def objective(self) -> float:
        """The value reached."""
        return self._cover.solution.objective

    @property
    def exemplars(self) -> pd.DataFrame:
        """A row a community: its exemplar's node_type, node and name."""
        nodes = self._nodes(moved=False)
        chosen = nodes[np.concatenate(list(self._cover.marked.values()))]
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
        return self._cover.history()

    @property
    def bicliques(self) -> pd.DataFrame:
        """A row a biclique: its members, as ids by node type, and its state.

        It is satisfied if each side has one exemplar, inert if a side has no candidate in common, else broken.
        """
        members = [biclique_ids(self._cover.store, biclique) for biclique in self._cover.graph.bicliques]
        return pd.DataFrame({"members": pd.Series(members, dtype=object), "state": self._cover.states})

    @property
    def biclique_counts(self) -> pd.Series:
        """How many bicliques are satisfied, broken and inert."""
        return pd.Series(self._cover.state_counts(), name="bicliques")

    def messages(self, node: Hashable, node_type: str | None = None, *, iteration: int | None = None) -> pd.DataFrame:
        """What a node has said and heard about each candidate, best first, by default after the last iteration.

        The columns are similarity, responsibility, availability, broadcast (summed over its bicliques) and belief.
        The belief, which decides, is the sum of all but the responsibility, with any bonus for staying put.
        The run is made again to give them.

        Parameters
        ----------
        node
            The node's id.
        node_type
            Its type. It may be left out if only one type has that id.
        iteration
            After which iteration to read the messages.

        Returns
        -------
        DataFrame
            A row for each candidate.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.message_passing(mlnb.datasets.linked_blocks(3, 8, bicliques=4))
        >>> result.messages(0, "x").columns.tolist()
        ['similarity', 'responsibility', 'availability', 'broadcast', 'belief']
        """
        cover, done = self._cover, len(self._cover.solution.history)
        kind = next(iter(cover.places)) if node_type is None and len(cover.places) == 1 else node_type
        check_choice("node type", kind, cover.places)
        table, graph = cover.store.nodes[str(kind)], cover.graph
        (place,) = cover.places[str(kind)][table.locate([node], "messages")]
        last = done if iteration is None else min(check_int("iteration", iteration, minimum=0), done)
        state = replay(graph, cover.preferences, cover.options, last)
        slots = graph.slots.entries(graph.candidates) if state.coupled else np.empty(0, int)
        columns = {
            "similarity": state.similarity,
            "responsibility": state.responsibility,
            "availability": state.availability,
            "broadcast": np.bincount(slots, state.broadcasts, len(state.evidence)),
            "belief": state.evidence + state.availability,
        }
        entries = graph.owners == place
        ids = table.index[table.by_id[graph.candidates.indices[entries] - graph.spans[str(kind)].start]]
        found = pd.DataFrame({name: values[entries] for name, values in columns.items()}, index=ids.rename("candidate"))
        return found.sort_values("belief", ascending=False, kind="stable")

    def with_penalty(self, penalty: float) -> "MessagePassing":
        """The same question at another M, on the similarities and bicliques that this one used.

        Parameters
        ----------
        penalty
            The new M.

        Returns
        -------
        MessagePassing
            A new result.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.message_passing(mlnb.datasets.linked_blocks(3, 8, bicliques=4))
        >>> result.with_penalty(3).params["penalty"]
        3.0
        """
        cover = self._cover.with_penalty(penalty)
        return MessagePassing(self._network, cover, {**self.params, "penalty": cover.options.penalty}, cover.notes())

    def by_penalty(self, penalties: Iterable[float] = PENALTIES, truth: Any = None) -> pd.DataFrame:
        """A row for each M: the `scores`, and whether the run converged.

        Parameters
        ----------
        penalties
            The values of M to try.
        truth
            Known groups to compare with, as in `Communities.scores`.

        Returns
        -------
        DataFrame
            A row for each M.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.message_passing(mlnb.datasets.linked_blocks(3, 8, bicliques=4))
        >>> result.by_penalty([0, 1]).index.tolist()
        [0, 1]
        """
        runs = {penalty: self.with_penalty(penalty) for penalty in _read_penalties(penalties)}
        table = pd.DataFrame([run.scores(truth) for run in runs.values()], index=pd.Index(list(runs), name="penalty"))
        return table.assign(converged=[run.converged for run in runs.values()])

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with each one's node type and its exemplar's name.

        Returns
        -------
        DataFrame
            A row for each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.message_passing(mlnb.datasets.linked_blocks(3, 8, bicliques=4))
        >>> len(result.summary()) == len(result)
        True
        """
        return self._summary(node_type=self.exemplars["node_type"], exemplar=self.exemplars["name"])

    def plot(self) -> "Figure":
        """The layers with their exemplars, the bicliques between them, and the nodes that the penalty moved.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.message_passing(mlnb.datasets.linked_blocks(3, 8, bicliques=4))
        >>> figure = result.plot()
        """
        from mlnb.methods.message_passing.plot import linked_figure

        return linked_figure(self._cover)

    def plot_penalties(self, penalties: Iterable[float] = PENALTIES, truth: Any = None) -> "Figure":
        """The scores against M, beside this run's objective by iteration.

        Parameters
        ----------
        penalties
            The values of M to try.
        truth
            Known groups to compare with, as in `Communities.scores`.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.message_passing(mlnb.datasets.linked_blocks(3, 8, bicliques=4))
        >>> figure = result.plot_penalties([0, 1, 3], truth="group")
        """
        from mlnb.methods.message_passing.plot import penalty_figure

        return penalty_figure(self._cover, _read_penalties(penalties), truth)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"exemplars": self.exemplars}

    def _repr_html_(self) -> str:
        from mlnb.methods.message_passing.plot import passing_html

        return passing_html(self._cover, self.notes)

    def _nodes(self, moved: bool) -> pd.DataFrame:
        parts = []
        for kind, at in self._cover.places.items():
            table = self._cover.store.nodes[kind]
            exemplars = table.by_id[self._cover.solution.exemplars[at] - self._cover.graph.spans[kind].start]
            columns = {"node": table.index, "name": table.names, "community": self._cover.community_of[at]}
            columns |= {"exemplar": table.index[exemplars], **({"moved": self._cover.moved[at]} if moved else {})}
            parts.append(pd.DataFrame({"node_type": kind, **columns}))
        return concat_frames(parts)

    def _state(self) -> State:
        cover, graph = self._cover, self._cover.graph
        state = super()._state()
        state["scales"] = {kind: [scale.size, scale.unit, scale.noise] for kind, scale in graph.similarities.items()}
        state["bicliques"] = [[[side.node_type, list(side.nodes)] for side in pair] for pair in graph.bicliques]
        state |= {name: getattr(graph, name) for name in ("nearest", "cut_off", "candidates", "values")}
        run = {"schedule": fields_of(cover.options), "solution": fields_of(cover.solution)}
        return {**state, "preferences": cover.preferences, **run}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> ExemplarCover:
        scales = {kind: Scale(*saved) for kind, saved in state["scales"].items()}
        bicliques: Any = [tuple(Side(kind, tuple(nodes)) for kind, nodes in pair) for pair in state["bicliques"]]
        known, options = (state["candidates"], state["values"]), SolverOptions(**state["schedule"])
        graph = FactorGraph(scales, bicliques, state["nearest"], state["cut_off"], known)
        solve(graph, state["preferences"], options, known=Solution(**state["solution"]))
        return ExemplarCover(store, state["layers"], graph, state["preferences"], options)


def _read_penalties(penalties: Any) -> list[float]:
    if isinstance(penalties, str) or not isinstance(penalties, Iterable):
        raise InputError(f"penalties must be a list of numbers, not {penalties!r:.40}. Known groups go in truth=.")
    penalties = list(penalties)
    for penalty in penalties:
        check_number("A penalty", penalty, 0)
    return penalties
