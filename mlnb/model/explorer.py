"""The explorer as a notebook widget."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import count
from typing import Any, Protocol

import anywidget
import numpy as np
import traitlets
from markupsafe import Markup

from mlnb.core.errors import InputError, check_choice
from mlnb.core.lookup import find_nodes
from mlnb.core.matrices import Ints, row_of
from mlnb.explaining.names import overlaps
from mlnb.measures.cover import Cover
from mlnb.model.network import MultilayerNetwork
from mlnb.plotting.explorer.payload import payload
from mlnb.plotting.explorer.source import script, styles
from mlnb.plotting.maps.community_map import CommunityMap, map_of
from mlnb.plotting.stored_picture import StoredPicture, result_picture

Selection = dict[str, Any] | None  # as js/explorer.js describes it


class Result(Protocol):
    """What is needed of a `Communities`, which cannot be imported here as it makes explorers."""

    notes: list[str]
    _cover: Any

    def _title(self) -> str: ...


class _Checked(traitlets.Any):
    allow_none = False  # or None would pass by the validator


class Explorer(anywidget.AnyWidget):
    """A map of a result that can be searched and clicked, with tables of its communities and members.

    `Communities.explore` makes one; the constructor is not public.

    Attributes
    ----------
    selected : dict
        The selected nodes, as sets of ids by node type. Set it to such a dict, as ``result[3]`` is one, or to a list
        of ids or names, or to None. ``explorer.observe(function, "selected")`` calls a function after each change.
    result : Communities
        What is shown, with any names that were changed in the explorer. Setting it updates the view in place.
    """

    _esm, _css = script("widget"), styles()
    _scene = traitlets.Dict().tag(sync=True)
    _names = traitlets.List[str]().tag(sync=True)
    _selection: Any = traitlets.Dict({"selection": None}).tag(sync=True)
    selected = _Checked()
    result = _Checked()

    def __init__(self, result: Result | None = None, positions: Any = None) -> None:
        super().__init__()
        self._positions, self._turns = positions, count(1)
        self._map: CommunityMap | None = None
        self._prepared: tuple[CommunityMap, bytes] | None = None
        self._clicked: Selection = None
        self._picture = StoredPicture(self, self._describe)
        self.on_msg(self._on_message)
        self.selected = {}
        if result is not None:
            self.result = result

    def subnetwork(self) -> MultilayerNetwork:
        """The selected nodes as a network, with their attributes and all edges and links among them.

        Returns
        -------
        MultilayerNetwork
            A new network.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> explorer = result.explore()
        >>> explorer.selected = ["U1", "U3"]
        >>> len(explorer.subnetwork().nodes())
        2
        """
        if not self.selected:
            raise InputError("Nothing is selected. Click a community, or draw around some nodes with the lasso.")
        return self.result.network.subnetwork(self.selected)

    def __repr__(self) -> str:
        return "<Explorer: run this cell to see the map>"

    def _ipython_display_(self) -> None:
        self._picture.display()

    def _describe(self, with_figure: bool) -> Markup:
        result = self.result
        return result_picture(_cover_of(result), result.plot_map(positions=self._positions) if with_figure else None)

    @traitlets.validate("result")
    def _checked_result(self, proposal: Any) -> Result:
        if not hasattr(proposal.value, "_cover"):
            raise InputError(f"An explorer shows the result of a method, not {proposal.value!r:.60}.")
        prepare(self, proposal.value)
        return proposal.value

    @traitlets.observe("result")
    def _show_result(self, change: Any) -> None:
        assert self._prepared is not None
        earlier, (self._map, scene) = self._map, self._prepared
        with self.hold_sync():
            self._names = self.result.names
            if earlier is not self._map:
                self._scene = {"number": next(self._turns), "bytes": scene}
                self._carry_selection(earlier)
        self._picture.renew()

    @traitlets.validate("selected")
    def _checked_selection(self, proposal: Any) -> dict[str, set[Hashable]]:
        return {} if self.result is None else self._ids(self._find(proposal.value))

    @traitlets.observe("selected")
    def _show_selection(self, change: Any) -> None:
        if self._map is not None and self._clicked is None:
            self._send_selection(self._as_selection(), is_from_python=True)

    def _on_message(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if message["scene"] != self._scene["number"]:
            return
        if "selection" in message:
            self._select(message["selection"])
        else:
            self.result = self.result.rename({message["community"]: message["name"] or None})

    def _select(self, selection: Selection) -> None:
        """The browser knows already, but a view that opens later needs to be told."""
        self._send_selection(selection, is_from_python=False)
        self._clicked = selection or {}
        try:
            self.selected = self._ids(self._members(selection))
        finally:
            self._clicked = None

    def _send_selection(self, selection: Selection, *, is_from_python: bool) -> None:
        self._selection = {"selection": selection, "isFromPython": is_from_python, "turn": next(self._turns)}

    def _carry_selection(self, earlier: CommunityMap | None) -> None:
        """Selected nodes stay selected. A community gives way to the one most like it."""
        selection, cover = self._selection["selection"], _cover_of(self.result)
        if earlier is None or selection is None:
            return
        if "nodes" in selection:
            tables = cover.store.nodes
            self.selected = {x: ids & tables[x].positions.keys() for x, ids in self.selected.items() if x in tables}
            self._send_selection(self._as_selection(), is_from_python=False)
        elif selection["community"] < 0:
            self._select(None)
        else:
            alike = overlaps(earlier.levels[selection["level"]].cover, cover)[[selection["community"]]]
            before, after = [x.slices and x.slices.names for x in (earlier.cover, cover)]
            layer = selection.get("slice", -1) if before == after else -1
            self._select({"level": 0, "community": int(alike.argmax()), "slice": layer} if alike.nnz else None)

    def _find(self, wanted: Any) -> dict[str, Ints]:
        store = _cover_of(self.result).store
        if not isinstance(wanted, Mapping):
            is_id = isinstance(wanted, tuple) and any(wanted in table.positions for table in store.nodes.values())
            return find_nodes(store, [wanted] if is_id else _listed(wanted), list(store.nodes))
        for kind in wanted:
            check_choice("node type", kind, list(store.nodes))
        return {kind: x for kind, ids in wanted.items() for x in find_nodes(store, _listed(ids), [kind]).values()}

    def _ids(self, positions: Mapping[str, Ints]) -> dict[str, set[Hashable]]:
        tables = _cover_of(self.result).store.nodes
        return {kind: {tables[kind].ids[at] for at in own.tolist()} for kind, own in positions.items() if len(own)}

    def _members(self, selection: Selection) -> dict[str, Ints]:
        """A community is taken whole, even if the map shows only a sample of it."""
        if self._map is None or selection is None:
            return {}
        if "nodes" in selection:
            return self._map.graph.positions(np.array(selection["nodes"], dtype=int))
        cover, community = self._map.levels[selection["level"]].cover, selection["community"]
        members, layer = cover.members, selection.get("slice", -1)
        if cover.slices is not None and layer >= 0 and community >= 0:
            members = dict.fromkeys(members, cover.members_in(cover.slices.names[layer]))
        if community < 0:
            return {kind: np.flatnonzero(matrix.sum(axis=0) == 0) for kind, matrix in members.items()}
        return {kind: row_of(matrix, community) for kind, matrix in members.items()}

    def _as_selection(self) -> Selection:
        """Nodes that make up a community are shown as that community."""
        assert self._map is not None
        cover, found = _cover_of(self.result), self._find(self.selected)
        size = sum(map(len, found.values()))
        held = sum(cover.members[kind][:, own].sum(axis=1) for kind, own in found.items() if kind in cover.members)
        if size > 1 and len(whole := np.flatnonzero((cover.sizes == size) & (held == size))):
            return {"level": 0, "community": int(whole[0])}
        numbers = [x for kind, own in found.items() for x in self._map.graph.numbers[kind][own].tolist() if x >= 0]
        return {"nodes": numbers} if numbers else None


def prepare(explorer: Explorer, result: Result) -> None:
    """The slow part of showing a result, which a panel does ahead in its own thread."""
    shown, ready, cover = explorer._map, explorer._prepared, _cover_of(result)  # noqa: SLF001
    # A renamed copy shares its memo, and needs no new map.
    if ready is None or ready[0].cover.memo is not cover.memo:
        found = map_of(cover, shown)
        explorer._prepared = found, payload(found, result._title(), result.notes, explorer._positions)  # noqa: SLF001


def _cover_of(result: Result) -> Cover:
    return result._cover  # noqa: SLF001


def _listed(nodes: Any) -> Iterable[Any]:
    return [] if nodes is None else nodes if isinstance(nodes, Iterable) and not isinstance(nodes, str) else [nodes]
