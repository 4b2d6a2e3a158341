"""The result of `detect`."""

from typing import TYPE_CHECKING

import pandas as pd

from mlnb.core.store import Store
from mlnb.io.archive.codec import State, fields_of
from mlnb.methods.detect.algorithm.cover import ConsensusCover, RunStatistics
from mlnb.model.communities import Communities

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Consensus(Communities):
    """A `Communities` with a confidence for each node, and an account of what was run."""

    _kind = "consensus"
    _cover: ConsensusCover

    @property
    def confidence(self) -> pd.DataFrame:
        """A row a node: node_type, node, name, community and confidence.

        That is 1 if every run put it with just the neighbours that it has in its community, and NaN if it stands alone
        in all of them. It measures stability, and is no probability of being right.
        """
        return self._cover.confidence()

    @property
    def trust(self) -> pd.Series:
        """The weight of each layer and each set of links, where the one that fits the communities best has 1."""
        return self._cover.trust()

    @property
    def account(self) -> str:
        """What was run, in words."""
        return self._cover.account()

    def members(self, community: int) -> pd.DataFrame:
        """As for any `Communities`, with each one's confidence."""
        table, nodes = super().members(community), self._cover.store.nodes
        rows = zip(table["node_type"], table["node"], strict=True)
        return table.assign(
            confidence=[self._cover.statistics.confidence[kind][nodes[kind].positions[node]] for kind, node in rows]
        )

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with the members' mean confidence."""
        return super().summary().join(self.confidence.groupby("community")["confidence"].mean())

    def plot(self) -> "Figure":
        """The members' confidence in each of the largest communities, and the weight of each layer."""
        from mlnb.methods.detect.plot import confidence_figure

        return confidence_figure(self._cover)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"confidence": self.confidence.set_index("node_type"), "trust": self.trust.to_frame()}

    def _repr_html_(self) -> str:
        from mlnb.methods.detect.plot import consensus_html

        return consensus_html(self._cover, self.notes)

    def _state(self) -> State:
        return {**super()._state(), "evidence": fields_of(self._cover.statistics)}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> ConsensusCover:
        return ConsensusCover(store, state["layers"], state["members"], RunStatistics(**state["evidence"]))
