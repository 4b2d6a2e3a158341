"""Layers for periods of time, from data that is given in Python."""

from collections.abc import Callable, Hashable
from dataclasses import replace as changed
from typing import Any, Self

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_int, collected_warnings, warn
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import pattern
from mlnb.core.progress import with_progress_bar
from mlnb.core.store import Store
from mlnb.core.wording import counted, listing
from mlnb.io.tables.time_columns import is_person
from mlnb.io.times.frames import frame_periods, time_columns
from mlnb.io.times.period_layers import all_periods, note_joined, row_layers
from mlnb.io.times.shared_layers import shared_matrices
from mlnb.io.times.timing import Timing, checked_timing
from mlnb.model.base import Network, NetworkCore, store_of, with_store


class TimeBuilders(NetworkCore):
    @with_progress_bar
    def add_time_layers(
        self,
        time: Hashable | list[Hashable],
        *,
        every: Any = None,
        node_type: str | None = None,
        shared: str | None = None,
        at_least: int = 1,
        weighted: bool = True,
        time_format: str | None = None,
        time_zone: str | None = None,
        prefix: str = "",
        keep_layers: bool = True,
    ) -> Self:
        """Add a layer for each period, which joins the nodes that share something in it.

        For papers with a year, each layer joins the authors who wrote a paper together in that period. The layers
        are added in order of time, and a period in which nothing is shared gives an empty one.

        Parameters
        ----------
        time
            The attribute of the `shared` nodes that says when, such as ``"year"``.
        every, time_format, time_zone
            The length of a period, and how to read the times, as in `mlnb.read`.
        node_type
            The nodes to join. By default the linked type of which a `shared` node can have several, or else the one
            of those that is named like people, such as ``"author"``.
        shared
            The type of what they share. By default the one that has the attribute `time`.
        at_least, weighted
            As in `add_shared_layer`, within each period.
        prefix
            A text to put before the name of each period.
        keep_layers
            False removes the layers that the network had, so that only the periods remain.

        Returns
        -------
        MultilayerNetwork
            This network.

        Examples
        --------
        >>> import mlnb
        >>> mlnb.datasets.load("papers").add_time_layers("year", every=5, keep_layers=False).layers
        ['1994-1998', '1999-2003']
        """
        store, timing = self._store, checked_timing(every, time_format, time_zone)
        at_least = check_int("at_least", at_least, minimum=1)
        shared = _timed_type(store, time, node_type) if shared is None else store.node_type(shared)
        node_type = _joined_type(store, shared) if node_type is None else store.node_type(node_type)
        if node_type == shared:
            raise InputError(f"Nodes of type {node_type!r} can share nodes of another type only.")
        links, items = store.link_matrix(node_type, shared).tocoo(), store.nodes[shared]
        times = items.attributes[time_columns(items.attributes, time, f"attribute of {shared!r}")]
        periods = frame_periods(times.reindex(range(len(items))), timing, lambda at: f"{shared} {items.ids[at]!r:.60}")
        names, kept = [f"{prefix}{name}" for name in periods.names], dict(store.layers) if keep_layers else {}
        if taken := [name for name in names if name in kept]:
            raise InputError(f"There is a layer {taken[0]!r} already. Pass a prefix=, or keep_layers=False.")
        matrices = shared_matrices(links.row, links.col, periods.of_row[links.col], links.shape[0], names, at_least)
        layers = [EdgeLayer(node_type, None, matrix if weighted else pattern(matrix)) for matrix in matrices]
        self._store = changed(store, layers=kept | dict(zip(names, layers, strict=True)))
        return self


def with_timed_edges(
    net: Network,
    table: pd.DataFrame,
    times: pd.DataFrame,
    timing: Timing,
    layer: Hashable,
    add: Callable[[Network, pd.DataFrame], Network],
) -> Network:
    """The network with a layer for each period. `add` adds a table of edges, and `layer` is the user's argument."""
    is_edge = (table["source_type"].astype(object) == table["target_type"].astype(object)).to_numpy()
    if not is_edge.any():
        cure = "For links, give one node type the time as an attribute, and use add_time_layers."
        raise InputError(f"The edge table has no edge within one node type, so there is nothing to cut. {cure}")
    edges, labels = table[is_edge], times.index[is_edge]
    periods = frame_periods(times[is_edge], timing, lambda at: f"The edge table, row {labels[at]}")
    of_row, distinct = pd.factorize(edges["layer"])
    relations = list(map(str, distinct))
    if layer == "auto":
        note_joined(periods, of_row, relations, lambda _: None, warn)
    elif relations and (of_row < 0).any():
        raise InputError(f"The edge table, row {labels[of_row.argmin()]}: the layer is missing. Give one, or drop it.")
    of_row, names = row_layers(periods, of_row, [] if layer == "auto" else relations)
    edges = edges.assign(layer=np.array(names, dtype=object)[of_row])[of_row >= 0]
    # With all nodes there from the start, no layer has to grow when a later one is added.
    for kind, rows in edges.groupby("source_type", sort=False, observed=True):
        net.add_nodes(str(kind), pd.concat([rows["source"], rows["target"]]).drop_duplicates())
    with collected_warnings() as warnings:
        net = add(net, pd.concat([edges, table[~is_edge]]) if not is_edge.all() else edges)
    if warnings:
        warn(warnings[0] + f" There are {counted(len(warnings), 'such note')} in all." * (len(warnings) > 1))
    store = store_of(net)
    return with_store(net, changed(store, layers=all_periods(store, names, warn)))


def _timed_type(store: Store, time: Any, node_type: str | None) -> str:
    first = time[0] if isinstance(time, list) and time else time
    kinds = [x for x in store.nodes if store.linked_types(x)] if node_type is None else store.linked_types(node_type)
    if not kinds:
        store.node_type(node_type or next(iter(store.nodes), None))
        cure = "To cut a table of timed edges, pass time= to mlnb.read or from_pandas."
        raise InputError(f"add_time_layers needs links, such as those from papers to their authors. {cure}")
    found = [kind for kind in kinds if isinstance(first, Hashable) and first in store.nodes[kind].attributes]
    if len(found) > 1:
        raise InputError(f"Several node types have {first!r}. Name one of {listing(found)} with shared=.")
    return found[0] if found else max(kinds, key=lambda kind: store.nodes[kind].attributes.shape[1])


def _joined_type(store: Store, shared: str) -> str:
    linked = store.linked_types(shared)
    several = [kind for kind in linked if np.diff(store.link_matrix(shared, kind).indptr).max() > 1] or linked
    found = list(filter(is_person, several)) or several
    if len(found) != 1:
        cure = f"Name one of {listing(found)} with node_type=." if found else f"{shared!r} is linked to none."
        raise InputError(f"Which nodes are to be joined? {cure}")
    return found[0]
