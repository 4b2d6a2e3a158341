"""The result of `mux_licod`."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mlnb.algorithms.licod import LicodRun, entropy_degrees, layer_degrees
from mlnb.algorithms.multiplex_input import prepare_multiplex
from mlnb.core.store import Store
from mlnb.io.archive.codec import State, fields_of
from mlnb.methods.licod.algorithm import LicodCover
from mlnb.model.communities import Communities

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Licod(Communities):
    """A `Communities` with its leaders and the course of the votes."""

    _kind = "licod"
    _cover: LicodCover

    @property
    def converged(self) -> bool:
        """Whether the votes settled within ``max_rounds``."""
        return self._cover.run.settled

    @property
    def roles(self) -> pd.DataFrame:
        """A row a node: name, multiplex_degree, degree (summed over the layers), neighbours, leader_group, community.

        ``leader_group`` is <NA> unless the node is a leader.
        """
        table, run, degrees = self._cover.prepared.table, self._cover.run, layer_degrees(self._cover.prepared.multiplex)
        columns = {
            "name": [table.names[node] for node in table.by_id],
            "multiplex_degree": entropy_degrees(degrees),
            "degree": degrees.sum(axis=1),
            "neighbours": np.diff(run.neighbours.indptr),
            "leader_group": pd.arrays.IntegerArray(run.leader_groups.astype(np.int64), run.leader_groups < 0),
            "community": self._cover.community_of,
        }
        return pd.DataFrame(columns, index=table.index[table.by_id]).iloc[table.id_rank]

    @property
    def leaders(self) -> pd.DataFrame:
        """The rows of `roles` that are leaders. A leader can be outvoted, and join another group's community."""
        return self.roles.dropna(subset="leader_group").sort_values(["community", "leader_group"], kind="stable")

    @property
    def preferences(self) -> pd.DataFrame:
        """A row a node: its final ranking of the leader groups, in columns 1, 2, ..."""
        table = self._cover.prepared.table
        rankings = pd.DataFrame(self._cover.run.rankings[table.id_rank], index=table.index, dtype="Int64")
        return rankings.mask(rankings < 0).rename(columns=lambda place: place + 1).dropna(axis=1, how="all")

    @property
    def votes(self) -> pd.DataFrame:
        """A row a round: how many nodes changed their ranking, and how many their first choice."""
        return self._cover.votes()

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with the leaders among each one's members."""
        return self._summary(leaders=[", ".join(self._cover.marked_names(i)) for i in range(len(self))])

    def plot(self) -> "Figure":
        """The nodes' first choices before and after the votes, with the leaders marked, and how the votes settled."""
        from mlnb.methods.licod.plot import votes_figure

        return votes_figure(self._cover)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"roles": self.roles.rename_axis("node")}

    def _repr_html_(self) -> str:
        from mlnb.methods.licod.plot import licod_html

        return licod_html(self._cover, self.notes)

    def _state(self) -> State:
        return {**super()._state(), "election": fields_of(self._cover.run)}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> LicodCover:
        return LicodCover(prepare_multiplex(store, state["layers"]), LicodRun(**state["election"]))
