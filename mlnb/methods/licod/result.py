"""The result of `mux_licod`."""

from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.algorithms.licod import LicodRun, entropy_degrees, layer_degrees
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.core.memberships import relabel_by_size
from mlnb.core.wording import counted
from mlnb.model.communities import Communities

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Licod(Communities):
    """A `Communities` with its leaders and the course of the votes.

    Attributes
    ----------
    converged : bool
        Whether the votes settled within ``max_rounds``.
    """

    def __init__(self, prepared: MultiplexInput, election: LicodRun, params: Mapping[str, Any]) -> None:
        self._prepared, self._election = prepared, election
        self.converged = election.settled
        notes = prepared.notes
        if not self.converged:
            notes.append(f"The votes had not settled after {counted(len(election.changes), 'round')}.")
        if (election.leader_groups < 0).all():
            notes.append(
                "No node is a leader, so each component is one community. Lower delta or widen the neighbourhood."
            )
        super().__init__(prepared.net, prepared.chosen, prepared.members(election.labels), "mux_licod", params, notes)
        self._community_of = relabel_by_size(election.labels)
        self._mark, self._marked = "leader", {prepared.node_type: election.leader_groups[prepared.table.id_rank] >= 0}

    @property
    def roles(self) -> pd.DataFrame:
        """A row a node: name, multiplex_degree, degree (summed over the layers), neighbours, leader_group, community.

        ``leader_group`` is <NA> unless the node is a leader.
        """
        table, election, degrees = self._prepared.table, self._election, layer_degrees(self._prepared.multiplex)
        columns = {
            "name": [table.names[node] for node in table.by_id],
            "multiplex_degree": entropy_degrees(degrees),
            "degree": degrees.sum(axis=1),
            "neighbours": np.diff(election.neighbours.indptr),
            "leader_group": pd.arrays.IntegerArray(election.leader_groups.astype(np.int64), election.leader_groups < 0),
            "community": self._community_of,
        }
        return pd.DataFrame(columns, index=table.index[table.by_id]).iloc[table.id_rank]

    @property
    def leaders(self) -> pd.DataFrame:
        """The rows of `roles` that are leaders. A leader can be outvoted, and join another group's community."""
        return self.roles.dropna(subset="leader_group").sort_values(["community", "leader_group"], kind="stable")

    @property
    def preferences(self) -> pd.DataFrame:
        """A row a node: its final ranking of the leader groups, in columns 1, 2, ..."""
        table = self._prepared.table
        rankings = pd.DataFrame(self._election.rankings[table.id_rank], index=table.index, dtype="Int64")
        return rankings.mask(rankings < 0).rename(columns=lambda place: place + 1).dropna(axis=1, how="all")

    @property
    def votes(self) -> pd.DataFrame:
        """A row a round: how many nodes changed their ranking, and how many their first choice."""
        favourites = self._election.favourites
        moved = [np.count_nonzero(before != after) for before, after in pairwise(favourites)]
        columns = {"rankings_changed": self._election.changes, "first_choices_changed": moved}
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(favourites), name="round"), dtype=int)

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with the leaders among each one's members."""
        return super().summary().assign(leaders=[", ".join(self._marked_names(i)) for i in range(len(self))])

    def plot(self) -> "Figure":
        """The nodes' first choices before and after the votes, with the leaders marked, and how the votes settled."""
        from mlnb.methods.licod.plot import votes_figure

        return votes_figure(self)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"roles": self.roles.rename_axis("node")}

    def _repr_html_(self) -> str:
        from mlnb.methods.licod.plot import licod_html

        return licod_html(self)
