"""What every method returns."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.matrices import row_of
from mlnb.core.nodes import concat_frames
from mlnb.core.store import Store
from mlnb.core.wording import as_call, counted
from mlnb.io.archive.codec import State, savable
from mlnb.io.archive.saving import write_archive
from mlnb.io.exporting import write_result
from mlnb.measures.agreement import agreement_by_type
from mlnb.measures.cover import NAMED_MEMBERS, Cover, join_by_type
from mlnb.measures.structure import overall_structure, structure_by_community, structure_by_layer
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork, data_of
from mlnb.plotting import markup
from mlnb.plotting.report import all_members_html, report_page
from mlnb.plotting.summaries import figure_html, result_html, scores_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mlnb.plotting.interactive import NetworkView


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

    _kind = "communities"  # the name of the class in a saved file

    def __init__(
        self, net: MultilayerNetwork, cover: Cover, params: Mapping[str, Any], notes: Sequence[str] = ()
    ) -> None:
        self.method, self.params, self.layers, self.notes = cover.method, dict(params), list(cover.layers), list(notes)
        self._network, self._cover = net.copy(), cover

    @property
    def network(self) -> MultilayerNetwork:
        """The network as it was when the method ran."""
        return self._network.copy()

    @property
    def coverage(self) -> float:
        """The share of the nodes, of the types that the method used, that are in some community."""
        return self._cover.coverage

    def __len__(self) -> int:
        return len(self._cover)

    def __getitem__(self, community: int) -> dict[str, set[Hashable]]:
        return {
            kind: {self._cover.store.nodes[kind].ids[node] for node in row_of(matrix, self._cover.checked(community))}
            for kind, matrix in self._cover.members.items()
        }

    def __iter__(self) -> Iterator[dict[str, set[Hashable]]]:
        return (self[community] for community in range(len(self)))

    def to_frame(self) -> pd.DataFrame:
        """A row a membership: community, node_type, node."""
        return self._cover.to_frame()

    def members(self, community: int) -> pd.DataFrame:
        """One community's nodes by type, most prominent first.

        The columns are node_type, node, name, links (to its members of other types) and edges (to its
        members of the same type, over the result's layers).
        """
        parts = []
        for kind, ranking in self._cover.rankings.items():
            table, rows = self._cover.store.nodes[kind], ranking.rows(self._cover.checked(community))
            columns = {
                "node_type": kind,
                "node": table.index[ranking.nodes[rows]],
                "name": self._cover.member_names(kind, community),
                "links": ranking.links[rows].astype(int),
                "edges": ranking.edges[rows].astype(int),
            }
            parts.append(pd.DataFrame(columns))
        return concat_frames(parts)

    def summary(self) -> pd.DataFrame:
        """A row a community: its size, its most prominent members, and what they have in common."""
        cover, numbers = self._cover, range(len(self))
        named = [{k: ", ".join(cover.member_names(k, i, NAMED_MEMBERS)) for k in cover.members} for i in numbers]
        columns = {"size": cover.sizes, "members": list(map(join_by_type, named))}
        columns["in_common"] = [cover.in_common(i) for i in numbers]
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
        known = self._cover.agreement(truth)
        structure = overall_structure(self._cover) if self.layers else {}
        scores = {"communities": len(self), "coverage": self.coverage, **self._cover.quality(), **structure, **known}
        return pd.Series(scores, dtype=float)

    def layer_scores(self, truth: Any = None) -> pd.DataFrame:
        """A row a layer: modularity, and the mean conductance, cut ratio, triangle participation and density.

        A multiplex has two more rows: the union of its layers, and that union's edges between similar nodes.
        With `truth`, as in `scores`, a row also has the agreement on its node type.
        """
        cover, layers = self._cover, self._needed_layers()
        table = structure_by_layer(cover)
        if truth is None:
            return table
        types = [cover.store.layers[name if name in layers else layers[0]].node_type for name in table.index]
        by_type = agreement_by_type(cover.members, cover.labels, cover.true_members(truth))
        return table.join(by_type.reindex(types).set_axis(table.index))

    def community_scores(self, layer: str | None = None) -> pd.DataFrame:
        """A row a community: size, conductance, cut ratio, triangle participation and density in one layer.

        For a multiplex the default is the union of its layers, with the redundancy.
        """
        layers = self._needed_layers()
        if layer is not None:
            check_choice("layer", layer, layers)
        return structure_by_community(self._cover.store, layers if layer is None else [layer], self._cover.members)

    def code(self) -> str:
        """The line of Python that runs this again on a network called ``net``."""
        return as_call(f"mlnb.{self.method}", ["net"], self.params)

    def save(self, path: str | PathLike[str]) -> None:
        """Keep the result whole, with its network, in a file for `mlnb.load`, by custom ending in .mlnb."""
        write_archive(path, data_of(self._network), self._state())

    def write(self, path: str | PathLike[str]) -> list[Path]:
        """Export by the path's ending. Returns the files written.

        .csv and .tsv have a row a membership; .xlsx has the summary and the method's own tables too; .html is one page
        that works offline; .graphml and .gexf hold the network for Gephi, with each node's ``community``.
        """
        return write_result(self._cover, path, self._sheets, self._page)

    def plot(self) -> "Figure":
        """A figure of the largest communities, with their prominent members."""
        from mlnb.plotting.sizes import size_figure

        return size_figure(self._cover)

    def plot_layers(
        self, layers: Iterable[str] | None = None, *, stacked: bool = False, positions: Any = None
    ) -> "Figure":
        """The layers of a multiplex side by side or stacked, with each node in the same place and colour in all.

        `positions` names two attributes, or is a DataFrame of two columns or a dict of (x, y) by id. By default
        longitude and latitude, or x and y, if the nodes have them; else a layout of all the layers.
        """
        from mlnb.plotting.layers import layers_figure

        self._needed_layers()
        return layers_figure(self._cover, layers, stacked, positions)

    def show(self, community: int | None = None, *, max_nodes: int | None = None) -> "NetworkView":
        """An interactive view of one community or of all, which works offline.

        Of one community, a linked core of `max_nodes` prominent members is drawn, by default 45. All communities
        are drawn node by node if they hold at most `max_nodes`, by default 1,500; otherwise each is a
        dot that opens on a click.
        """
        from mlnb.plotting.interactive import result_view

        return result_view(self._cover, community, max_nodes)

    def __repr__(self) -> str:
        found = counted(len(self), "community", "communities")
        return f"<Communities from {self.method}: {found}, covering {self.coverage:.0%} of the nodes>"

    def _repr_html_(self) -> str:
        return result_html(self._cover, self.notes)

    def _needed_layers(self) -> list[str]:
        if not self.layers:
            raise InputError(
                "This result comes from links, not from layers of edges. To see it on some, "
                "use mlnb.given_communities(net, result, layers)."
            )
        return self.layers

    def _tables(self) -> dict[str, pd.DataFrame]:
        """The method's own tables, for a workbook."""
        return {}

    def _sheets(self) -> dict[str, pd.DataFrame]:
        about = [("code", self.code()), *(("note", note) for note in self.notes)]
        sheets = {
            name: table.reset_index() for name, table in {"communities": self.summary(), **self._tables()}.items()
        }
        return {**sheets, "run": pd.DataFrame(about, columns=["about", "value"])}

    def _page(self) -> str:
        sections = {
            "Summary": self._repr_html_(),
            "Figure": figure_html(self.plot()),
            "Network": self.show()._repr_html_(),
            "Members": all_members_html(self._cover),
            "Scores": scores_html({self.method: self.scores()}),
            "Data": self._network._repr_html_(),
            "Code": markup.block(markup.code(self.code())),
        }
        return report_page(f"Communities of {self._network.name or 'a multilayer network'}", sections)

    def _state(self) -> State:
        """What `save` keeps. A subclass adds its own keys, and all are part of the file format."""
        about = {"kind": self._kind, "method": self.method, "params": savable(self.params), "layers": self.layers}
        return {**about, "notes": self.notes, "members": dict(self._cover.members), "names": self._cover.given_names}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> Cover:
        """The way back from `_state`, without running the method."""
        return Cover(store, state["layers"], state["members"], state["method"], state["names"])


def cover_of(result: Communities) -> Any:
    """A result's plain data: a `Cover`, or the method's subclass of it."""
    return result._cover  # noqa: SLF001


def restore_result(net: MultilayerNetwork, state: State, classes: Iterable[type[Communities]]) -> Communities:
    """A saved result, as a plain `Communities` or as the one of `classes` that saved it."""
    known: list[type[Communities]] = [Communities, *classes]
    for kind in known:
        if kind._kind == state["kind"]:  # noqa: SLF001
            return kind(net, kind._cover_from(store_of(net), state), state["params"], state["notes"])  # noqa: SLF001
    raise InputError(f"This mlnb has no method whose results are of the kind {state['kind']!r:.60}. Upgrade mlnb.")
