"""The results of `detect`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.core.errors import check_int
from mlnb.core.store import Store
from mlnb.explaining.names import inherited_names
from mlnb.io.archive.codec import State, fields_of
from mlnb.measures.cover import Cover
from mlnb.methods.detect.algorithm.assessed import AssessedCover
from mlnb.methods.detect.algorithm.consensus.cover import ConsensusCover, RunStatistics
from mlnb.methods.detect.algorithm.cover import NestedCover
from mlnb.methods.detect.algorithm.solution import Solution
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class AssessedCommunities(Communities):
    """What the results of both of `detect`'s methods have."""

    _cover: AssessedCover

    @property
    def confidence(self) -> pd.DataFrame:
        """A row a node: node_type, node, name, community and confidence.

        Confidence says how firmly a node belongs to its community, from 0 to 1. It is no probability of being right.
        A node in no community has the community -1, and NaN.
        """
        return self._cover.confidence_table()

    @property
    def trust(self) -> pd.Series:
        """The weight of each source, such as a layer, a set of links or a text. The one that fits best has 1."""
        return self._cover.trust()

    @property
    def account(self) -> str:
        """What was run, in words."""
        return self._cover.account()

    def members(self, community: int) -> pd.DataFrame:
        """As for any `Communities`, with each one's confidence.

        Parameters
        ----------
        community
            The community's number, as in `summary`.

        Returns
        -------
        DataFrame
            A row for each member.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.detect(mlnb.datasets.load("aucs"))
        >>> members = result.members(0)
        """
        values = [self._cover.confidences[kind][self._cover.ranked(kind, community)] for kind in self._cover.members]
        return super().members(community).assign(confidence=np.concatenate(values))

    def summary(self) -> pd.DataFrame:
        """As for any `Communities`, with the members' mean confidence.

        Returns
        -------
        DataFrame
            A row for each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.detect(mlnb.datasets.load("aucs"))
        >>> len(result.summary()) == len(result)
        True
        """
        return self._summary(confidence=self.confidence.groupby("community")["confidence"].mean())

    def plot(self) -> "Figure":
        """The members' confidence in each of the largest communities, and the weight of each source.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.detect(mlnb.datasets.load("aucs"))
        >>> figure = result.plot()
        """
        from mlnb.methods.detect.plot import confidence_figure

        return confidence_figure(self._cover)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"confidence": self.confidence.set_index("node_type"), "trust": self.trust.to_frame()}

    def _repr_html_(self) -> str:
        from mlnb.methods.detect.plot import detect_html

        return detect_html(self._cover, self.notes)


class NestedCommunities(AssessedCommunities):
    """A `Communities` that is one level of a hierarchy, with a confidence for each node."""

    _kind = "nested"
    _cover: NestedCover

    @property
    def node_type(self) -> str:
        """The type that was grouped."""
        return self._cover.node_type

    @property
    def levels(self) -> list[int]:
        """The numbers of communities that suit the data best, from coarse to fine. `at` also takes those between."""
        return list(self._cover.solution.levels)

    @property
    def unassigned(self) -> pd.DataFrame:
        """The stray nodes and the members of tiny components, which are in no community: node_type, node and name."""
        is_stray = np.concatenate([labels < 0 for labels in self._cover.whole.finest.values()])
        return self.confidence.loc[is_stray, ["node_type", "node", "name"]].reset_index(drop=True)

    @property
    def significance(self) -> pd.Series:
        """Whether the structure is stronger than in a randomised network with the same degrees.

        Some ties, or words, were hidden while communities were found. ``observed`` is the share of them inside a
        community, and ``randomised`` is that share with their ends drawn at random. ``z_score`` is the difference in
        standard deviations. ``significant`` says whether that is large enough, and is None if nothing could be hidden.
        The test is made at the level that `detect` returned. The parts that `split` gives have none.
        """
        whole = self._cover.whole
        test = {"observed": whole.observed, "randomised": whole.randomised, "z_score": whole.z_score}
        test = dict.fromkeys(test, np.nan) if self._cover.is_inside else test
        verdict = None if self._cover.is_inside else whole.is_significant
        return pd.Series({**test, "significant": verdict}, dtype=object, name="significance")

    def at(self, k: int) -> "NestedCommunities":
        """The answer with exactly `k` communities, without starting again. Each lies inside one of any coarser answer.

        Parameters
        ----------
        k
            The number of communities, up to the finest of `levels`.

        Returns
        -------
        NestedCommunities
            A new result.

        Examples
        --------
        >>> import mlnb
        >>> len(mlnb.detect(mlnb.datasets.load("aucs")).at(3))
        3
        """
        return self._with(self._cover.at(check_int("k", k, minimum=1)))

    def split(self, community: int) -> "NestedCommunities":
        """The communities inside one community, as a result that has only its nodes. It can be split again.

        Parameters
        ----------
        community
            The community's number, as in `summary`.

        Returns
        -------
        NestedCommunities
            A new result.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.detect(mlnb.datasets.load("aucs"))
        >>> len(result.split(0)) > 1
        True
        """
        return self._with(self._cover.split(community))

    def _call_code(self) -> str:
        return super()._call_code() + "".join(f".{call}({number})" for call, number in self._cover.steps)

    def _with(self, cover: NestedCover) -> "NestedCommunities":
        named = cover.renamed(inherited_names(cover, self._cover))
        return NestedCommunities(self._network, named, self.params, cover.notes())

    def _state(self) -> State:
        cover = self._cover
        own = {"solution": fields_of(cover.whole), "texts": cover.texts[cover.node_type], "steps": cover.steps}
        return {**super()._state(), **own}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> NestedCover:
        return NestedCover(store, state["layers"], Solution(**state["solution"]), state["texts"], state["steps"])


class Consensus(AssessedCommunities):
    """The result of ``detect(method="consensus")``: a `Communities` with a confidence for each node."""

    _kind = "consensus"
    _cover: ConsensusCover

    def __init__(
        self, net: MultilayerNetwork, cover: Cover, params: Mapping[str, Any], notes: Sequence[str] = ()
    ) -> None:
        # Files of format 1 do not name the method, as there was no other.
        super().__init__(net, cover, {**params, "method": "consensus"}, notes)

    def _state(self) -> State:
        return {**super()._state(), "evidence": fields_of(self._cover.statistics)}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> ConsensusCover:
        return ConsensusCover(store, state["layers"], state["members"], RunStatistics(**state["evidence"]))
