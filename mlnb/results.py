"""What every method returns."""

import operator
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.errors import InputError
from mlnb.measures.membership import Members, hard_labels, sizes_of, with_singletons
from mlnb.measures.modularity import merged_modularity
from mlnb.measures.prominence import Ranking, rank_members
from mlnb.measures.traits import traits
from mlnb.measures.truth import agreement
from mlnb.network.matrices import Ints, entry_rows, row_of
from mlnb.network.model import MultilayerNetwork, store_of
from mlnb.wording import as_call, counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mlnb.views.interactive import NetworkView

NAMED_MEMBERS = 3


class Communities:
    """Communities numbered from 0, largest or best first. They may overlap, and need not cover all nodes.

    Methods make these; the constructor is not public. ``len(result)`` counts the communities, and
    ``result[i]`` gives one as sets of ids by node type.

    Attributes
    ----------
    method : str
        The function that ran, as named in `mlnb`.
    params : dict
        Its arguments besides the network.
    layers : list of str
        The layers that it used.
    """

    def __init__(
        self, net: MultilayerNetwork, layers: Sequence[str], members: Members, method: str, params: Mapping[str, Any]
    ) -> None:
        self.method = method
        self.params = dict(params)
        self.layers = list(layers)
        self._network = net.copy()
        self._store = store_of(net)
        self._members = members
        self._sizes = sizes_of(members)

    @property
    def network(self) -> MultilayerNetwork:
        """The network as it was when the method ran."""
        return self._network.copy()

    @property
    def coverage(self) -> float:
        """The share of the nodes, of the types that the method used, that are in some community."""
        covered = sum(np.count_nonzero(matrix.sum(axis=0)) for matrix in self._members.values())
        return float(covered / max(sum(matrix.shape[1] for matrix in self._members.values()), 1))

    def __len__(self) -> int:
        return len(self._sizes)

    def __getitem__(self, community: int) -> dict[str, set[Hashable]]:
        return {
            kind: {self._store.nodes[kind].ids[node] for node in row_of(matrix, self._checked(community))}
            for kind, matrix in self._members.items()
        }

    def __iter__(self) -> Iterator[dict[str, set[Hashable]]]:
        return (self[community] for community in range(len(self)))

    def to_frame(self) -> pd.DataFrame:
        """A row a membership: community, node_type, node."""
        parts = []
        for kind, matrix in self._members.items():
            table, communities = self._store.nodes[kind], entry_rows(matrix)
            nodes = matrix.indices[np.lexsort((table.id_rank[matrix.indices], communities))]
            parts.append(pd.DataFrame({"community": communities, "node_type": kind, "node": table.index[nodes]}))
        return _stacked(parts).sort_values("community", kind="stable", ignore_index=True)

    def members(self, community: int) -> pd.DataFrame:
        """One community's nodes by type, most prominent first.

        The columns are node_type, node, name, links (to its members of other types) and edges (to its
        members of the same type, over the result's layers).
        """
        parts = []
        for kind, ranking in self._rankings.items():
            table, rows = self._store.nodes[kind], ranking.rows(self._checked(community))
            columns = {
                "node_type": kind,
                "node": table.index[ranking.nodes[rows]],
                "name": self._names(kind, community),
                "links": ranking.links[rows].astype(int),
                "edges": ranking.edges[rows].astype(int),
            }
            parts.append(pd.DataFrame(columns))
        return _stacked(parts)

    def summary(self) -> pd.DataFrame:
        """A row a community: its size, its most prominent members, and what they have in common."""
        numbers = range(len(self))
        columns = {
            "size": self._sizes,
            "members": [
                _joined({k: ", ".join(self._names(k, i, NAMED_MEMBERS)) for k in self._members}) for i in numbers
            ],
            "in_common": [self._in_common(i) for i in numbers],
        }
        return pd.DataFrame(columns, index=pd.RangeIndex(len(self), name="community"))

    def subnetwork(self, community: int) -> MultilayerNetwork:
        """A community as a network: its nodes with their attributes, and all edges and links among them."""
        return self._network.subnetwork({kind: ids for kind, ids in self[community].items() if ids})

    def scores(self, truth: Any = None) -> pd.Series:
        """The number of communities, their coverage and their modularity; with `truth`, NMI and ARI too.

        Modularity is taken on one weighted graph of the result's layers and the links between them. A node
        in several communities counts for the largest, and a node in none is a community of its own.

        Parameters
        ----------
        truth
            An attribute's name, a dict or Series of labels by id, or one of those for each node type.
            Only labelled nodes are scored; ``truth_coverage`` is their share.
        """
        known = {} if truth is None else agreement(self._store, self._labels, truth)
        scores = {"communities": len(self), "coverage": self.coverage, **self._quality(), **known}
        return pd.Series(scores, dtype=float)

    def code(self) -> str:
        """The line of Python that runs this again on a network called ``net``."""
        return as_call(f"mlnb.{self.method}", ["net"], self.params)

    def plot(self) -> "Figure":
        """A figure of the largest communities, with their prominent members."""
        from mlnb.views.sizes import size_figure

        return size_figure(self)

    def show(self, community: int | None = None, *, max_nodes: int | None = None) -> "NetworkView":
        """An interactive view of one community or of all, which works offline.

        Of one community, a linked core of `max_nodes` prominent members is drawn, by default 45. All communities
        are drawn node by node if they hold at most `max_nodes`, by default 1,500; otherwise each is a
        dot that opens on a click.
        """
        from mlnb.views.interactive import result_view

        return result_view(self, None if community is None else self._checked(community), max_nodes)

    def __repr__(self) -> str:
        found = counted(len(self), "community", "communities")
        return f"<Communities from {self.method}: {found}, covering {self.coverage:.0%} of the nodes>"

    def _repr_html_(self) -> str:
        from mlnb.views.summaries import result_html

        return result_html(self)

    def _checked(self, community: Any) -> int:
        if not hasattr(community, "__index__") or not -len(self) <= operator.index(community) < len(self):
            known = f"They are numbered 0 to {len(self) - 1}." if len(self) else "This result has none."
            raise InputError(f"There is no community {community!r}. {known}")
        return operator.index(community) % len(self)

    @cached_property
    def _rankings(self) -> dict[str, Ranking]:
        return {kind: rank_members(self._store, self.layers, self._members, kind) for kind in self._members}

    @cached_property
    def _traits(self) -> dict[str, list[str]]:
        return {kind: traits(self._store, self.layers, kind, matrix) for kind, matrix in self._members.items()}

    @cached_property
    def _labels(self) -> dict[str, Ints]:
        """One label for every node, for the measures that need a partition."""
        return with_singletons(hard_labels(self._members))

    def _quality(self) -> dict[str, float]:
        return {"modularity": self._modularity()}

    def _modularity(self) -> float:
        return merged_modularity(self._store, self.layers, self._labels)

    def _names(self, node_type: str, community: int, most: int | None = None) -> list[str]:
        ranking, names = self._rankings[node_type], self._store.nodes[node_type].names
        return [names[node] for node in ranking.nodes[ranking.rows(self._checked(community))][:most]]

    def _in_common(self, community: int) -> str:
        return _joined({kind: found[community] for kind, found in self._traits.items()})


def _joined(texts: Mapping[str, str]) -> str:
    return "; ".join(f"{kind}: {text}" if len(texts) > 1 else text for kind, text in texts.items() if text)


def _stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
