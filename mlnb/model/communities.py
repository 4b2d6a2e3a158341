"""What every method returns."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.matrices import Bools, Ints, entry_rows, row_of
from mlnb.core.memberships import Members, community_sizes, hard_labels, with_singletons
from mlnb.core.wording import as_call, counted
from mlnb.measures.agreement import agreement, agreement_by_type
from mlnb.measures.groups import read_groups
from mlnb.measures.modularity import merged_modularity
from mlnb.measures.prominence import Ranking, rank_members
from mlnb.measures.structure import overall_structure, structure_by_community, structure_by_layer
from mlnb.measures.traits import shared_traits
from mlnb.model.network import MultilayerNetwork, store_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mlnb.plotting.interactive import NetworkView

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
    notes : list of str
        What the method has to say about this run. The HTML summary shows them.
    """

    _types_apart = False  # whether each community has one node type, so that types are scored one by one

    def __init__(
        self,
        net: MultilayerNetwork,
        layers: Sequence[str],
        members: Members,
        method: str,
        params: Mapping[str, Any],
        notes: Sequence[str] = (),
    ) -> None:
        self.method = method
        self.params = dict(params)
        self.layers = list(layers)
        self.notes = list(notes)
        self._network = net.copy()
        self._store = store_of(net)
        self._members = members
        self._sizes = community_sizes(members)
        # Nodes that the views single out, by type, and what they are called.
        self._marked: dict[str, Bools] = {}
        self._mark = ""
        self._given_names: list[str] | None = None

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
        return concat_frames(parts).sort_values("community", kind="stable", ignore_index=True)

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
        return concat_frames(parts)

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
        """The measures that apply, by name; docs/measures.md defines them.

        Parameters
        ----------
        truth
            Known groups to compare with: an attribute's name, labels by id, a list of sets of ids, or another
            result. With several node types, labels go in a dict by type. Only labelled nodes are scored, and
            ``truth_coverage`` is their share.
        """
        known = {} if truth is None else self._agreement(truth)
        structure = overall_structure(self._store, self.layers, self._members, self._labels) if self.layers else {}
        scores = {"communities": len(self), "coverage": self.coverage, **self._quality(), **structure, **known}
        return pd.Series(scores, dtype=float)

    def layer_scores(self, truth: Any = None) -> pd.DataFrame:
        """A row a layer: modularity, and the mean conductance, cut ratio, triangle participation and density.

        A multiplex has two more rows: the union of its layers, and that union's edges between similar nodes.
        With `truth`, as in `scores`, a row also has the agreement on its node type.
        """
        table = structure_by_layer(self._store, self._needed_layers(), self._members, self._labels)
        if truth is None:
            return table
        types = [self._store.layers[name if name in self.layers else self.layers[0]].node_type for name in table.index]
        return table.join(
            agreement_by_type(self._members, self._labels, self._true(truth)).reindex(types).set_axis(table.index)
        )

    def community_scores(self, layer: str | None = None) -> pd.DataFrame:
        """A row a community: size, conductance, cut ratio, triangle participation and density in one layer.

        For a multiplex the default is the union of its layers, with the redundancy.
        """
        layers = self._needed_layers()
        if layer is not None:
            check_choice("layer", layer, layers)
        return structure_by_community(self._store, layers if layer is None else [layer], self._members)

    def code(self) -> str:
        """The line of Python that runs this again on a network called ``net``."""
        return as_call(f"mlnb.{self.method}", ["net"], self.params)

    def save(self, path: str | PathLike[str]) -> None:
        """Keep the result whole, with its network, in a file for `mlnb.load`, by custom ending in .mlnb."""
        from mlnb.io.archive.saving import save

        save(self, path)

    def write(self, path: str | PathLike[str]) -> list[Path]:
        """Export by the path's ending. Returns the files written.

        .csv and .tsv have a row a membership; .xlsx has the summary and the method's own tables too; .html is one page
        that works offline; .graphml and .gexf hold the network for Gephi, with each node's ``community``.
        """
        from mlnb.io.writing import write_result

        return write_result(self, path)

    def plot(self) -> "Figure":
        """A figure of the largest communities, with their prominent members."""
        from mlnb.plotting.sizes import size_figure

        return size_figure(self)

    def plot_layers(
        self, layers: Iterable[str] | None = None, *, stacked: bool = False, positions: Any = None
    ) -> "Figure":
        """The layers of a multiplex side by side or stacked, with each node in the same place and colour in all.

        `positions` names two attributes, or is a DataFrame of two columns or a dict of (x, y) by id. By default
        longitude and latitude, or x and y, if the nodes have them; else a layout of all the layers.
        """
        from mlnb.plotting.layers import layers_figure

        self._needed_layers()
        return layers_figure(self, layers, stacked, positions)

    def show(self, community: int | None = None, *, max_nodes: int | None = None) -> "NetworkView":
        """An interactive view of one community or of all, which works offline.

        Of one community, a linked core of `max_nodes` prominent members is drawn, by default 45. All communities
        are drawn node by node if they hold at most `max_nodes`, by default 1,500; otherwise each is a
        dot that opens on a click.
        """
        from mlnb.plotting.interactive import result_view

        return result_view(self, None if community is None else self._checked(community), max_nodes)

    def __repr__(self) -> str:
        found = counted(len(self), "community", "communities")
        return f"<Communities from {self.method}: {found}, covering {self.coverage:.0%} of the nodes>"

    def _repr_html_(self) -> str:
        from mlnb.plotting.summaries import result_html

        return result_html(self)

    def _checked(self, community: Any) -> int:
        if not hasattr(community, "__index__") or not -len(self) <= operator.index(community) < len(self):
            known = f"They are numbered 0 to {len(self) - 1}." if len(self) else "This result has none."
            raise InputError(f"There is no community {community!r}. {known}")
        return operator.index(community) % len(self)

    def _needed_layers(self) -> list[str]:
        if not self.layers:
            raise InputError(
                "This result comes from links, not from layers of edges. To see it on some, "
                "use mlnb.given_communities(net, result, layers)."
            )
        return self.layers

    @cached_property
    def _rankings(self) -> dict[str, Ranking]:
        return {kind: rank_members(self._store, self.layers, self._members, kind) for kind in self._members}

    @cached_property
    def _traits(self) -> dict[str, list[str]]:
        return {kind: shared_traits(self._store, self.layers, kind, matrix) for kind, matrix in self._members.items()}

    @cached_property
    def _labels(self) -> dict[str, Ints]:
        """One label for every node, for the measures that need a partition."""
        return with_singletons(hard_labels(self._members))

    def _true(self, truth: Any) -> Members:
        return read_groups(
            {kind: self._store.nodes[kind] for kind in self._members}, truth, "truth", spare=True
        ).members

    def _agreement(self, truth: Any) -> dict[str, float]:
        if self._types_apart:
            return agreement_by_type(self._members, self._labels, self._true(truth)).mean().to_dict()
        return agreement(self._members, self._labels, self._true(truth))

    def _tables(self) -> dict[str, pd.DataFrame]:
        """The method's own tables, for a workbook."""
        return {}

    def _quality(self) -> dict[str, float]:
        return {"modularity": self._modularity()}

    def _modularity(self) -> float:
        return merged_modularity(self._store, self.layers, self._labels)

    def _names(self, node_type: str, community: int, most: int | None = None) -> list[str]:
        ranking, names = self._rankings[node_type], self._store.nodes[node_type].names
        return [names[node] for node in ranking.nodes[ranking.rows(self._checked(community))][:most]]

    def _name_communities(self, names: list[str] | None) -> None:
        """Show the user's own labels as what the members have in common."""
        self._given_names = names
        if names is not None:
            self._traits = {next(iter(self._members)): names}

    def _marked_names(self, community: int) -> list[str]:
        """The marked nodes among a community's members, most prominent first."""
        names = []
        for kind, is_marked in self._marked.items():
            ranked = self._rankings[kind].nodes[self._rankings[kind].rows(community)]
            names += [self._store.nodes[kind].names[node] for node in ranked[is_marked[ranked]]]
        return names

    def _in_common(self, community: int) -> str:
        traits = {kind: found[community] for kind, found in self._traits.items()}
        return "".join(traits.values()) if self._types_apart else _joined(traits)


def _joined(texts: Mapping[str, str]) -> str:
    return "; ".join(f"{kind}: {text}" if len(texts) > 1 else text for kind, text in texts.items() if text)


def concat_frames(parts: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
