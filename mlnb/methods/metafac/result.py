"""The result of `metafac`."""

from typing import TYPE_CHECKING

import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.matrices import Floats
from mlnb.core.nodes import concat_frames
from mlnb.core.store import Store
from mlnb.core.wording import listing
from mlnb.io.archive.codec import State, fields_of
from mlnb.methods.metafac.algorithm.cover import FactorCover
from mlnb.methods.metafac.algorithm.fitting import Fit
from mlnb.model.communities import Communities

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MetaFac(Communities):
    """A `Communities` in which every node also has a share in every community.

    A community holds nodes of all the types. Its members are the nodes that have their greatest share in it.
    """

    _kind = "metafac"
    _cover: FactorCover

    @property
    def converged(self) -> bool:
        """Whether the fit settled within ``max_iterations``."""
        return self._cover.fit.converged

    @property
    def divergence(self) -> float:
        """How far the model is from the ties: the weighted mean of the Kullback-Leibler divergences, in nats."""
        return self._cover.fit.history[-1]

    @property
    def history(self) -> pd.Series:
        """The divergence at the start, which is iteration 0, and after each iteration of the fit that was kept."""
        return pd.Series(self._cover.fit.history, name="divergence").rename_axis("iteration")

    @property
    def shares(self) -> pd.Series:
        """The share of all the ties' weight that each community explains. It is the paper's z."""
        return pd.Series(self._cover.fit.shares, name="share").rename_axis("community")

    @property
    def assignments(self) -> pd.DataFrame:
        """A row a node: node_type, node, name, community, and its share in that community.

        A node without a tie has the community -1 and no share.
        """
        parts = []
        for kind, shares in self._cover.confidences.items():
            table, labels = self._cover.store.nodes[kind], self._cover.main_labels[kind]
            columns = {"node": table.index, "name": table.names, "community": labels, "share": shares}
            parts.append(pd.DataFrame({"node_type": kind, **columns}))
        return concat_frames(parts)

    def memberships(self, node_type: str | None = None) -> pd.DataFrame:
        """How much each node belongs to each community.

        Parameters
        ----------
        node_type
            Needed only if the result has several.

        Returns
        -------
        DataFrame
            A row for each node, by id, and a column for each community. A row adds up to 1, or is empty if the node has
            no tie. If there are fewer communities than `k`, the last columns are factors without members.

        Examples
        --------
        >>> import mlnb
        >>> ties = [("a", "b"), ("a", "x"), ("b", "x"), ("c", "d"), ("c", "x"), ("d", "x")]
        >>> result = mlnb.metafac(mlnb.MultilayerNetwork().add_layer("friends", ties), k=2)
        >>> result.memberships().max(axis=1).round(1).sort_index().to_dict()
        {'a': 1.0, 'b': 1.0, 'c': 1.0, 'd': 1.0, 'x': 0.5}
        """
        kind = self._node_type(node_type)
        return self._by_node(kind, self._cover.soft_memberships(kind))

    def profiles(self, node_type: str | None = None) -> pd.DataFrame:
        """How much each node counts within each community. This is the paper's factor matrix U.

        Parameters
        ----------
        node_type
            Needed only if the result has several.

        Returns
        -------
        DataFrame
            Laid out as `memberships`, but here a column adds up to 1. Its greatest values are the community's leading
            nodes.

        Examples
        --------
        >>> import mlnb
        >>> star = mlnb.MultilayerNetwork().add_layer("friends", [("hub", "a"), ("hub", "b")])
        >>> mlnb.metafac(star, k=1).profiles()[0].round(2).sort_index().to_dict()
        {'a': 0.25, 'b': 0.25, 'hub': 0.5}
        """
        kind = self._node_type(node_type)
        return self._by_node(kind, self._cover.fit.profiles[self._cover.places[kind]])

    def plot(self) -> "Figure":
        """The soft memberships as a heat map for each node type. Mixed nodes show as pale marks in several rows.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.metafac(mlnb.datasets.linked_blocks(3, 8, bicliques=4), k=3)
        >>> figure = result.plot()
        """
        from mlnb.methods.metafac.plot import membership_figure

        return membership_figure(self._cover)

    def _node_type(self, node_type: str | None) -> str:
        kinds = list(self._cover.members)
        if node_type is None and len(kinds) > 1:
            raise InputError(f"Which node type? Name one of {listing(kinds)}.")
        check_choice("node type of this result", kind := kinds[0] if node_type is None else node_type, kinds)
        return kind

    def _by_node(self, node_type: str, values: Floats) -> pd.DataFrame:
        index = self._cover.store.nodes[node_type].index
        return pd.DataFrame(values, index=index).rename_axis(index="node", columns="community")

    def _tables(self) -> dict[str, pd.DataFrame]:
        shares = concat_frames([self.memberships(kind).reset_index(drop=True) for kind in self._cover.members])
        nodes = self.assignments.drop(columns="share").join(shares.add_prefix("share in "))
        return {"soft memberships": nodes.set_index("node_type")}

    def _repr_html_(self) -> str:
        from mlnb.methods.metafac.plot import metafac_html

        return metafac_html(self._cover, self.notes)

    def _state(self) -> State:
        return {**super()._state(), "links": self._cover.links, "fit": fields_of(self._cover.fit)}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> FactorCover:
        return FactorCover(store, state["layers"], state["links"], Fit(**state["fit"]))
