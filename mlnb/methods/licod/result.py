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
    """The result of `mux_licod`: a `Communities` with its leaders and the course of the votes.

    See Also
    --------
    mux_licod : The function that returns it.

    Examples
    --------
    >>> import mlnb
    >>> result = mlnb.mux_licod(mlnb.datasets.load("aucs"), delta=0.5)
    >>> result.leaders.columns.tolist()
    ['name', 'multiplex_degree', 'degree', 'neighbours', 'leader_group', 'community']
    """

    _kind = "licod"
    _cover: LicodCover

    @property
    def converged(self) -> bool:
        """Whether the votes settled within ``max_rounds``."""
        return self._cover.run.settled

    @property
    def roles(self) -> pd.DataFrame:
        """A row for each node, with what decided whether it leads.

        ``multiplex_degree`` is high if the node's edges are spread evenly over the layers. ``degree`` counts its edges
        in all layers, and ``neighbours`` the nodes that it votes with. ``leader_group`` is <NA> unless it is a leader.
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
        """A row for each node, with its final ranking of the groups of leaders. Column 1 is its first choice."""
        table = self._cover.prepared.table
        rankings = pd.DataFrame(self._cover.run.rankings[table.id_rank], index=table.index, dtype="Int64")
        return rankings.mask(rankings < 0).rename(columns=lambda place: place + 1).dropna(axis=1, how="all")

    @property
    def votes(self) -> pd.DataFrame:
        """A row for each round, with how many nodes changed their ranking, and how many their first choice."""
        return self._cover.votes()

    def summary(self) -> pd.DataFrame:
        """Describe each community as any `Communities` does, and name the leaders among its members.

        Returns
        -------
        DataFrame
            A row for each community, with the further column ``leaders``.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("work", [("Ann", "Bo"), ("Ann", "Cy"), ("Ann", "Di")])
        >>> mlnb.mux_licod(net).summary()["leaders"].tolist()
        ['Ann']
        """
        return self._summary(leaders=[", ".join(self._cover.marked_names(i)) for i in range(len(self))])

    def plot(self) -> "Figure":
        """Draw the nodes' first choices before and after the votes, and how the votes settled.

        Returns
        -------
        Figure
            A matplotlib figure, in which the leaders are stars.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.MultilayerNetwork().add_layer("work", [("Ann", "Bo"), ("Ann", "Cy"), ("Ann", "Di")])
        >>> mlnb.mux_licod(net).plot().axes[1].get_title()
        'After the votes'
        """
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
