"""What every method returns."""

import copy
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.lookup import find_nodes
from mlnb.core.matrices import row_of
from mlnb.core.nodes import concat_frames
from mlnb.core.store import Store
from mlnb.core.wording import as_call, as_code, counted, listing
from mlnb.explaining.findings import findings_of
from mlnb.explaining.names import checked_names, in_common_column, names_of
from mlnb.explaining.pull import node_explanation
from mlnb.io.archive.codec import State, savable
from mlnb.io.archive.saving import write_archive
from mlnb.io.exporting import write_result
from mlnb.measures.agreement import agreement_by_type
from mlnb.measures.cover import NAMED_MEMBERS, Cover, join_by_type
from mlnb.measures.structure import overall_structure, structure_by_community, structure_by_layer
from mlnb.model.base import store_of
from mlnb.model.citations import bibtex
from mlnb.model.network import MultilayerNetwork, data_of
from mlnb.plotting import markup
from mlnb.plotting.summaries import figure_html, result_html, scores_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mlnb.model.explorer import Explorer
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
        self.method, self.params, self.notes = cover.method, dict(params), list(notes)
        self.layers = list(cover.all_layers)
        self._network, self._cover = net.copy(), cover

    @property
    def network(self) -> MultilayerNetwork:
        """The network as it was when the method ran."""
        return self._network.copy()

    @property
    def coverage(self) -> float:
        """The share of the nodes, of the types that the method used, that are in some community."""
        return self._cover.coverage

    @property
    def names(self) -> list[str]:
        """A short, distinct name for each community, made from what sets it apart or given with `rename`."""
        return list(names_of(self._cover))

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
        """A row a membership: community, node_type, node.

        Returns
        -------
        DataFrame
            A row for each membership.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.to_frame().shape
        (61, 3)
        """
        return self._cover.to_frame()

    def members(self, community: int) -> pd.DataFrame:
        """One community's nodes by type, most prominent first.

        The columns are node_type, node, name, links (to its members of other types) and edges (to its
        members of the same type, over the result's layers).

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
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.members(0).columns.tolist()
        ['node_type', 'node', 'name', 'links', 'edges']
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
        """A row a community: its size, its most prominent members, what they have in common, and its name.

        Returns
        -------
        DataFrame
            A row for each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.summary()["size"].tolist()
        [15, 13, 13, 12, 8]
        """
        return self._summary()

    def explain(self, community: int) -> pd.DataFrame:
        """What sets a community apart from the rest of the network, strongest first.

        Features that a random set of nodes could have just as often are left out, so the table may be empty.

        Parameters
        ----------
        community
            The community's number, as in `summary`.

        Returns
        -------
        DataFrame
            A row a ``feature``. Its ``kind`` is word, link, attribute, range, group, neighbour or layer, and its
            ``source`` is the column, linked type or layer that it comes from. ``count`` members of type ``node_type``
            have it. ``inside`` is their share of the members, and ``outside`` is the share among the other nodes. For a
            layer, these three count ties instead. ``strength`` is the correlation between being a member and having
            the feature, from 0 to 1.

        Examples
        --------
        >>> import mlnb
        >>> groups = mlnb.given_communities(mlnb.datasets.load("aucs"), "group")
        >>> groups.explain(0)[["feature", "inside", "outside"]].head(1)
            feature  inside  outside
        0  group G2     1.0      0.0
        """
        return findings_of(self._cover).table(self._cover.checked(community))

    def explain_node(self, node: Hashable, node_type: str | None = None) -> pd.DataFrame:
        """Why a node is where it is, and where else it could be.

        Parameters
        ----------
        node
            Its id, or its name if no other node has that.
        node_type
            Needed only if several types have such a node.

        Returns
        -------
        DataFrame
            A row a community: first those of which the node is a ``member``, then the others that its ties lead to,
            best first. ``pull`` is the share of its ties that lead there, and ``shares`` lists the community's leading
            features that the node has.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> explanation = result.explain_node("U1")
        """
        kinds = list(self._cover.members)
        if node_type is not None:
            check_choice("node type of this result", node_type, kinds)
        found = find_nodes(self._cover.store, [node], kinds if node_type is None else [node_type])
        if len(places := [(kind, int(at)) for kind, positions in found.items() for at in positions]) > 1:
            ids = listing(f"{kind} {self._cover.store.nodes[kind].ids[at]}" for kind, at in places)
            raise InputError(f"{node!r} could mean several nodes: {ids}. Give its id and its node_type.")
        return node_explanation(self._cover, *places[0])

    def rename(self, names: Mapping[Any, str | None] | Sequence[str]) -> Self:
        """A copy with your own names, which figures, exports and saved files then use.

        Parameters
        ----------
        names
            New names by number or by present name, or a list with one for each community. None restores a made name.

        Returns
        -------
        Communities
            The renamed copy.

        Examples
        --------
        >>> import mlnb
        >>> mlnb.mux_licod(mlnb.datasets.load("aucs")).rename({0: "Databases"}).names[0]
        'Databases'
        """
        return self._with_cover(self._cover.renamed(checked_names(self._cover, names)))

    def subnetwork(self, community: int) -> MultilayerNetwork:
        """A community as a network: its nodes with their attributes, and all edges and links among them.

        Parameters
        ----------
        community
            The community's number, as in `summary`.

        Returns
        -------
        MultilayerNetwork
            A new network.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> len(result.subnetwork(0).nodes())
        15
        """
        return self._network.subnetwork({kind: ids for kind, ids in self[community].items() if ids})

    def scores(self, truth: Any = None) -> pd.Series:
        """The measures that apply, by name; docs/measures.md defines them.

        Parameters
        ----------
        truth
            Known groups to compare with: an attribute's name, labels by id, a list of sets of ids, or another
            result. With several node types, labels go in a dict by type. Only labelled nodes are scored, and
            ``truth_coverage`` is their share. Groups that change are given by layer, in a dict or as the columns of
            a DataFrame; the scores are then means over the layers.

        Returns
        -------
        Series
            The value of each measure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.scores("group")["nmi"].round(2).item()
        0.86
        """
        known = self._cover.agreement(truth)
        structure = overall_structure(self._cover) if self._cover.layers else {}
        scores = {"communities": len(self), "coverage": self.coverage, **self._cover.quality(), **structure, **known}
        return pd.Series(scores, dtype=float)

    def layer_scores(self, truth: Any = None) -> pd.DataFrame:
        """A row a layer: modularity, and the mean conductance, cut ratio, triangle participation and density.

        A multiplex has two more rows: the union of its layers, and that union's edges between similar nodes.
        With `truth`, as in `scores`, a row also has the agreement on its node type.

        Parameters
        ----------
        truth
            Known groups to compare with, as in `Communities.scores`.

        Returns
        -------
        DataFrame
            A row for each layer.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.layer_scores().loc["work", "modularity"].round(2).item()
        0.41
        """
        cover, layers = self._cover, self._needed_layers()
        table = structure_by_layer(cover)
        if truth is None:
            return table
        if by_layer := cover.truths_by_layer(truth):
            return table.join(cover.agreement_by_layer(by_layer))
        types = [cover.store.layers[name if name in layers else layers[0]].node_type for name in table.index]
        by_type = agreement_by_type(cover.members, cover.labels, cover.true_members(truth))
        return table.join(by_type.reindex(types).set_axis(table.index))

    def community_scores(self, layer: str | None = None) -> pd.DataFrame:
        """A row a community: size, conductance, cut ratio, triangle participation and density in one layer.

        For a multiplex the default is the union of its layers, with the redundancy.

        Parameters
        ----------
        layer
            The layer in which to measure.

        Returns
        -------
        DataFrame
            A row for each community.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.community_scores("work")["size"].tolist()
        [15, 13, 13, 12, 8]
        """
        layers = self._needed_layers()
        if layer is not None:
            check_choice("layer", layer, layers)
        return structure_by_community(self._cover.store, layers if layer is None else [layer], self._cover.members)

    def citation(self) -> str:
        """The references to cite for this result: its method's paper, its detector's, and mlnb itself.

        Returns
        -------
        str
            BibTeX entries. Print them, and paste them into your bibliography.

        Examples
        --------
        >>> import mlnb
        >>> print(mlnb.mux_licod(mlnb.datasets.load("aucs")).citation().splitlines()[1])
          author = {Hmimida, Manel and Kanawati, Rushed},
        """
        return bibtex(self.method, self.params)

    def code(self) -> str:
        """The line of Python that runs this again on a network called ``net``.

        Returns
        -------
        str
            The call, with every argument.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.code().startswith("mlnb.flatten(net")
        True
        """
        return self._call_code() + (f".rename({as_code(names)})" if (names := self._cover.own_names) else "")

    def save(self, path: str | PathLike[str]) -> None:
        """Keep the whole result, with its network, in a file that `mlnb.load` opens again.

        Parameters
        ----------
        path
            The file to write. Its name usually ends in .mlnb.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.save("groups.mlnb")
        >>> len(mlnb.load("groups.mlnb")) == len(result)
        True
        """
        write_archive(path, data_of(self._network), self._state())

    def write(self, path: str | PathLike[str]) -> list[Path]:
        """Export by the path's ending. Returns the files written.

        .csv and .tsv have a row a membership, with the community's name and the node's attributes; .xlsx has the
        summary and the method's own tables too; .html is the explorer as one page that works offline; .graphml and
        .gexf hold the network for Gephi, with each node's ``community``, and .gexf has the map's colours and places.

        Parameters
        ----------
        path
            The file to write. Its ending chooses the format.

        Returns
        -------
        list of Path
            The files that were written.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> [file.name for file in result.write("groups.csv")]
        ['groups.csv']
        """
        return write_result(self._cover, path, self._sheets, self._page)

    def explore(self, *, positions: Any = None) -> "Explorer":
        """A map of the named communities that can be searched and clicked, with complete tables. It works offline.

        Keep it in a variable to read or set its selection: ``explorer.selected``. `positions` is as in `plot_map`.

        Parameters
        ----------
        positions
            Your own places for the nodes, as in `plot_map`.

        Returns
        -------
        Explorer
            A widget. It shows when it is the last line of a cell.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> explorer = result.explore()
        """
        from mlnb.model.explorer import Explorer

        return Explorer(self, positions)

    def plot(self) -> "Figure":
        """A figure of the largest communities, with their prominent members.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> figure = result.plot()
        """
        from mlnb.plotting.sizes import size_figure

        return size_figure(self._cover)

    def plot_map(self, *, positions: Any = None, title: str | None = None) -> "Figure":
        """The map that `explore` shows, as a figure for a paper.

        Parameters
        ----------
        positions
            Your own places for the nodes: two attribute names such as ``["longitude", "latitude"]``, a DataFrame of
            two columns, or a dict of (x, y) by id. By default each community is a compact region.
        title
            By default it counts the communities and names the network.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.plot_map().savefig("map.pdf")
        """
        from mlnb.plotting.maps.figure import map_figure

        return map_figure(self._cover, positions, self._title() if title is None else str(title))

    def plot_layers(
        self, layers: Iterable[str] | None = None, *, stacked: bool = False, positions: Any = None
    ) -> "Figure":
        """Draw the layers of a multiplex, with each node in the same place and colour in all of them.

        Parameters
        ----------
        layers
            The layers to draw; by default the result's own.
        stacked
            Whether to draw them above each other, in perspective.
        positions
            Two attributes, a DataFrame of two columns, or a dict of (x, y) by id. By default longitude and latitude, or
            x and y, if the nodes have them; else a layout of all the layers.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> figure = result.plot_layers(["work", "lunch"])
        """
        from mlnb.plotting.layers import layers_figure

        self._needed_layers()
        return layers_figure(self._cover, layers, stacked, positions)

    def show(self, community: int | None = None, *, max_nodes: int | None = None) -> "NetworkView":
        """An interactive view of one community or of all, which works offline.

        Of one community, a linked core of `max_nodes` prominent members is drawn, by default 45. All communities
        are drawn node by node if they hold at most `max_nodes`, by default 1,500; otherwise each is a
        dot that opens on a click. Edges have their layer's colour, and each layer has a switch.

        Parameters
        ----------
        community
            A community's number; by default all of them.
        max_nodes
            The most nodes to draw one by one.

        Returns
        -------
        NetworkView
            A view that shows in a notebook, and can be saved as a page.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> view = result.show(0)
        """
        from mlnb.plotting.interactive import result_view

        return result_view(self._cover, community, max_nodes)

    def __repr__(self) -> str:
        found = counted(len(self), "community", "communities")
        return f"<Communities from {self.method}: {found}, covering {self.coverage:.0%} of the nodes>"

    def _repr_html_(self) -> str:
        return result_html(self._cover, self.notes)

    def _summary(self, **own: Any) -> pd.DataFrame:
        """`own` are a method's own columns. The name comes last, so that programs find the others in their places."""
        cover, numbers = self._cover, range(len(self))
        named = [{k: ", ".join(cover.member_names(k, i, NAMED_MEMBERS)) for k in cover.members} for i in numbers]
        columns = {"size": cover.sizes, "members": list(map(join_by_type, named))}
        columns["in_common"] = [in_common_column(cover, i) for i in numbers]
        return pd.DataFrame(columns | own | {"name": self.names}, index=pd.RangeIndex(len(self), name="community"))

    def _title(self) -> str:
        return f"{counted(len(self), 'community', 'communities')} of {self._network.name or 'a multilayer network'}"

    def _call_code(self) -> str:
        return as_call(f"mlnb.{self.method}", ["net"], self.params)

    def _with_cover(self, renamed: Cover) -> Self:
        result = copy.copy(self)
        result.params, result.layers, result.notes = dict(self.params), list(self.layers), list(self.notes)
        result._cover = renamed  # noqa: SLF001
        return result

    def _needed_layers(self) -> list[str]:
        if not self.layers:
            raise InputError(
                "This result comes from links, not from layers of edges. To see it on some, "
                "use mlnb.given_communities(net, result, layers)."
            )
        if not self._cover.layers:
            raise InputError(
                "This result has only negative layers, and this needs positive ties. See scores() instead."
            )
        return self._cover.layers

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
        from mlnb.plotting.report import report_page

        sections = {
            "Summary": self._repr_html_(),
            "Figure": figure_html(self.plot()),
            "Scores": scores_html({self.method: self.scores()}),
            "Data": self._network._repr_html_(),
            "Code": markup.block(markup.code(self.code())),
        }
        return report_page(self._cover, self._title(), self.notes, sections)

    def _state(self) -> State:
        """What `save` keeps. A subclass adds its own keys, and all are part of the file format."""
        about = {"kind": self._kind, "method": self.method, "params": savable(self.params), "layers": self.layers}
        names = {"names": self._cover.given_names, "own_names": dict(self._cover.own_names)}
        return {**about, "notes": self.notes, "members": dict(self._cover.members), **names}

    @classmethod
    def _cover_from(cls, store: Store, state: State) -> Cover:
        """The way back from `_state`, without running the method."""
        return Cover(store, state["layers"], state["members"], state["method"], state["names"])


def cover_of(result: Communities) -> Any:
    """A result's plain data: a `Cover`, or the method's subclass of it."""
    return result._cover  # noqa: SLF001


def is_renamed_copy(result: Communities, other: Communities) -> bool:
    return result is not other and cover_of(result).memo is cover_of(other).memo


def saved_state(result: Communities) -> State:
    return result._state()  # noqa: SLF001


def restore_result(net: MultilayerNetwork, state: State, classes: Iterable[type[Communities]]) -> Communities:
    """A saved result, as a plain `Communities` or as the one of `classes` that saved it."""
    known: list[type[Communities]] = [Communities, *classes]
    for kind in known:
        if kind._kind == state["kind"]:  # noqa: SLF001
            cover = kind._cover_from(store_of(net), state)  # noqa: SLF001
            named = cover.renamed(checked_names(cover, own)) if (own := state.get("own_names")) else cover
            return kind(net, named, state["params"], state["notes"])
    raise InputError(f"This mlnb has no method whose results are of the kind {state['kind']!r:.60}. Upgrade mlnb.")
