"""The result of `k_communities`, and its steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.algorithms.partitions import Partition
from mlnb.core.errors import check_int
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.io.archive.codec import State, fields_of
from mlnb.methods.k_communities.algorithm.composition import NONE, OUTCOMES, Tuples
from mlnb.methods.k_communities.algorithm.cover import ElementCover, StepTable
from mlnb.methods.k_communities.algorithm.orders import parse_order
from mlnb.methods.k_communities.algorithm.terms import ALL_PAIRED, faults
from mlnb.model.communities import Communities, cover_of

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Step:
    """One step of a composition: the bipartite graph between the communities of two layers.

    Attributes
    ----------
    left, right : str
        The layers.
    pairs : DataFrame
        A row for each two communities that took part and have a link: left, right, weight, paired, links,
        link_weight, and each side's size, density and hub_share.

    See Also
    --------
    KCommunities.steps : Where the steps come from.

    Examples
    --------
    >>> import mlnb
    >>> result = mlnb.k_communities(mlnb.datasets.load("aucs"), ["work", "lunch"])
    >>> step = result.steps[0]
    >>> step.left, step.right, int(step.pairs["paired"].sum()) == len(result)
    ('work', 'lunch', True)
    """

    left: str
    right: str
    pairs: pd.DataFrame = field(repr=False)
    _partitions: Mapping[str, Communities] = field(repr=False)

    def links(self, left: int, right: int) -> pd.DataFrame:
        """List the links between a community of the left layer and one of the right layer.

        Parameters
        ----------
        left, right
            The numbers of the two communities, as in `pairs`.

        Returns
        -------
        DataFrame
            A row for each link, with its source, target and weight.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.k_communities(mlnb.datasets.load("aucs"), ["work", "lunch"])
        >>> pair = result.steps[0].pairs.iloc[0]
        >>> bool(len(result.steps[0].links(pair["left"], pair["right"])) == pair["links"])
        True
        """
        lefts, rights = self._partitions[self.left], self._partitions[self.right]
        ((left_type, sources),), ((right_type, targets),) = lefts[left].items(), rights[right].items()
        links = lefts.network.links(left_type, right_type)
        return links[links["source"].isin(sources) & links["target"].isin(targets)].reset_index(drop=True)

    def to_networkx(self) -> "nx.Graph":
        """Give the step's bipartite graph to networkx.

        Returns
        -------
        Graph
            Its nodes are (layer, community). Its edges have ``weight``, ``paired`` and ``links``.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.k_communities(mlnb.datasets.load("aucs"), ["work", "lunch"])
        >>> ("work", 0) in result.steps[0].to_networkx()
        True
        """
        import networkx as nx

        graph = nx.Graph()
        for pair in self.pairs.itertuples():
            left, right = (self.left, pair.left), (self.right, pair.right)
            graph.add_node(left, bipartite=0, size=pair.left_size)
            graph.add_node(right, bipartite=1, size=pair.right_size)
            graph.add_edge(left, right, weight=pair.weight, paired=pair.paired, links=pair.links)
        return graph

    def plot(self) -> "Figure":
        """Draw the weights as a heat map, with the chosen pairs outlined.

        Returns
        -------
        Figure
            A matplotlib figure with up to 12 communities of each layer.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.k_communities(mlnb.datasets.load("aucs"), ["work", "lunch"])
        >>> result.steps[0].plot().get_suptitle()
        'Weights between the communities of work and lunch'
        """
        from mlnb.methods.k_communities.plot.bipartite import step_figure

        return step_figure(self.pairs, cover_of(self._partitions[self.left]), cover_of(self._partitions[self.right]))


class KCommunities(Communities):
    """The result of `k_communities`: a `Communities` in which each community is an element.

    An element is a set of communities that belong together, with at most one from each layer. It is total if every
    step paired them with each other, and partial otherwise.

    See Also
    --------
    k_communities : The function that returns it.

    Examples
    --------
    >>> import mlnb
    >>> result = mlnb.k_communities(mlnb.datasets.load("aucs"), ["work", "lunch"])
    >>> result.elements.columns.tolist()
    ['work', 'lunch', 'total']
    """

    _kind = "k-communities"
    _cover: ElementCover

    @cached_property
    def partitions(self) -> dict[str, Communities]:
        """Each layer's own communities, numbered as in `elements`."""
        return {layer: LayerPartition(self._network, x, self.params) for layer, x in self._cover.partitions.items()}

    @cached_property
    def steps(self) -> list[Step]:
        """The bipartite graph of each step. A join comes after the steps of both its brackets."""
        return [Step(*step, self.partitions) for step in self._cover.steps]

    @property
    def elements(self) -> pd.DataFrame:
        """A row for each element, with its community in each layer, or <NA> where it has none.

        ``total`` says whether every step paired those communities with each other. If not, the element is partial.
        """
        columns = {}
        for layer, column in self._cover.tuples.communities.items():
            title = "total (layer)" if layer == "total" else layer
            columns[title] = pd.arrays.IntegerArray(column.astype(np.int64), column == NONE)
        return pd.DataFrame({**columns, "total": self._cover.total}, index=self._cover.measures.index)

    @property
    def matches(self) -> pd.DataFrame:
        """What each step (a column) did with each element (a row): consistent, missing or inconsistent.

        Consistent means that the step paired the element's two communities with each other. Missing means that it
        found no partner. Inconsistent means that it chose a partner that does not fit the rest of the element, which
        can only happen when a step closes a cycle or joins two brackets that share a layer.
        """
        outcomes = np.array(OUTCOMES)[np.column_stack(self._cover.tuples.outcomes)]
        return pd.DataFrame(outcomes, index=self._cover.measures.index, columns=self._cover.step_titles)

    def summary(self) -> pd.DataFrame:
        """Describe each element as any `Communities` does, and add total, weight, links, density and verdict.

        An element is total if every step paired its communities with each other, and ``verdict`` says in words which
        step did not. Weight and links are summed over the steps that did. Density is those links and the edges
        inside the element's communities, over all that there could be.

        Returns
        -------
        DataFrame
            A row for each element.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.k_communities(mlnb.datasets.load("aucs"), ["work", "lunch"])
        >>> result.summary().loc[0, "verdict"]
        'every step paired these groups'
        """
        measures = self._cover.measures[["weight", "links", "density"]]
        courses, of_element = np.unique(np.column_stack(self._cover.tuples.outcomes), axis=0, return_inverse=True)
        verdicts = ["; ".join(faults(self._cover.step_titles, course)) or ALL_PAIRED for course in courses]
        return self._summary(total=self._cover.total, **measures, verdict=[verdicts[i] for i in of_element.ravel()])

    def scores(self, truth: Any = None) -> pd.Series:
        """Score the result as any `Communities` does, and add total, partial and ``baseline_modularity``.

        An element is total if every step paired its communities with each other, and partial otherwise. The baseline
        is Louvain on the same merged graph (`type_independent`). Here a node in no element stays with the rest of
        its layer's community, as the paper's unpaired communities do.

        Parameters
        ----------
        truth
            Known groups to compare with, as in `Communities.scores`.

        Returns
        -------
        Series
            The scores by name.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.k_communities(mlnb.datasets.load("aucs"), ["work", "lunch"])
        >>> int(result.scores()["partial"])
        0
        """
        return super().scores(truth)

    def plot(self, *, max_elements: int = 8) -> "Figure":
        """Draw the paired communities, with a column for each layer and a line for each pair.

        Parameters
        ----------
        max_elements
            How many elements to draw. The first ones are taken, but up to half the places are kept for total ones.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.k_communities(mlnb.datasets.load("aucs"), ["work", "lunch"])
        >>> result.plot(max_elements=2).get_suptitle()
        'k-communities of work → lunch'
        """
        from mlnb.methods.k_communities.plot.chain import chain_figure

        return chain_figure(self._cover, check_int("max_elements", max_elements, minimum=1))

    def __repr__(self) -> str:
        total, order = int(self._cover.total.sum()), self._cover.order_text
        return f"<KCommunities {order}: {total:,} total, {counted(len(self) - total, 'partial element')}>"

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"elements": self.elements}

    def _repr_html_(self) -> str:
        from mlnb.methods.k_communities.plot.html import elements_html

        return elements_html(self._cover, self.notes)

    def _state(self) -> State:
        cover = self._cover
        parts = {layer: [*part.members.values(), part.given_names] for layer, part in cover.partitions.items()}
        own = {"steps": list(map(list, cover.steps)), "tuples": fields_of(cover.tuples), "measures": cover.measures}
        return {**super()._state(), "partitions": parts, **own}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> ElementCover:
        parts = {layer: Partition(store.layers[layer], *saved) for layer, saved in state["partitions"].items()}
        steps, tuples = [StepTable(*step) for step in state["steps"]], Tuples(**state["tuples"])
        order, seed = parse_order(state["params"]["order"]), state["params"]["seed"]
        return ElementCover(store, state["members"], parts, order, steps, tuples, state["measures"], seed)


class LayerPartition(Communities):
    """One layer's communities as a question used them, whether detected or given."""

    _kind = "layer partition"

    def _call_code(self) -> str:
        return f"{super()._call_code()}.partitions[{self.layers[0]!r}]"
