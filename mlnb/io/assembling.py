"""From a draft, in which all is text, to a network; and the count of what that changed."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.batches import checked
from mlnb.core.errors import InputError, unknown
from mlnb.core.layers import EdgeLayer, Layer
from mlnb.core.limits import check_limit
from mlnb.core.matrices import Bools, Floats, Ints, Matrix
from mlnb.core.nodes import NodeTable
from mlnb.core.progress import checkpoint, report
from mlnb.core.store import DEFAULT_TYPE, Store
from mlnb.core.wording import counted
from mlnb.io.draft import DIRECTED, UNDIRECTED, DeclaredLayer, Draft, Nodes, Ties
from mlnb.io.merging import merged_ties, sorted_with_positions
from mlnb.io.tables import names
from mlnb.io.tables.values import as_ids, factorize_cells, in_order_of_appearance

BLANK = 0
BUILDING = "Building the network"
BETWEEN = "between layers"
UNSEEN = re.compile("[\u00a0\u2000-\u200b\u202f\u3000]")


class Vocabulary:
    """A number for each text, in order of appearance. The empty text is 0."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {"": BLANK}

    def of(self, texts: Iterable[str]) -> Ints:
        numbers = self.numbers
        return np.array([numbers.setdefault(text, len(numbers)) for text in checked(texts)], dtype=np.int32)

    def column(self, ties: Ties, role: str) -> Ints:
        if role not in ties.cells:
            return np.broadcast_to(self.of([ties.defaults.get(role) or ""]), len(ties.cells))
        codes, distinct = factorize_cells(ties.cells[role])
        return self.of(distinct)[codes]


@dataclass
class Rows:
    """All ties, as numbers. Those of two columns have one for each end.

    What is the same in all rows, or at both ends, is held once and broadcast. Only `names` may be written to.
    """

    names: Ints
    types: Ints
    layers: Ints
    weights: Floats
    directed: Ints
    origins: Ints

    def __getitem__(self, chosen: Any) -> "Rows":
        checkpoint()
        if chosen.dtype == bool and chosen.all():
            return self
        positions = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Rows(*(_taken(getattr(self, field.name), positions) for field in fields(self)))


def _taken(array: Any, positions: Ints) -> Any:
    shape = (len(positions), *array.shape[1:])
    if len(array) > 1 and not array.strides[0]:
        return np.broadcast_to(array[0], shape)
    if array.ndim > 1 and not array.strides[1]:
        return np.broadcast_to(array[:, 0].take(positions)[:, None], shape)
    return array.take(positions, axis=0)


def _paired(first: Ints, second: Ints) -> Ints:
    if len(first) and not first.strides[0] and not second.strides[0]:
        return np.broadcast_to(np.array([first[0], second[0]]), (len(first), 2))
    return np.broadcast_to(first[:, None], (len(first), 2)) if first is second else np.column_stack([first, second])


def _differ(pairs: Ints) -> Bools:
    return pairs[:, 0] != pairs[:, 1]


def assemble(draft: Draft) -> Store:
    return _Assembly(draft).store()


class _Assembly:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._options, self._counts = draft, draft.options, draft.report.counts
        self._names, self._types, self._layers = Vocabulary(), Vocabulary(), Vocabulary()
        self._layers.of(draft.layers)
        self._listed = [(nodes, self._names.of(nodes.names)) for nodes in draft.nodes]
        rows, *others = [self._coded(ties) for ties in draft.ties or [Ties(pd.DataFrame(), None, str)]]
        if others:
            rows = Rows(*(np.concatenate([getattr(x, field.name) for x in [rows, *others]]) for field in fields(Rows)))
        rows.origins = np.arange(len(rows.weights), dtype=np.int32)
        self._rows = rows

    def store(self) -> Store:
        self._give_types()
        rows = self._rows = self._complete(self._rows)
        tables, positions = self._node_tables()
        report(BUILDING, 0.5)
        rows = self._rows = self._within_layers(rows)
        is_link = _differ(rows.types)
        for kind, at in positions.items():
            checkpoint()
            chosen = rows.types == kind if len(positions) > 1 else slice(None)
            rows.names[chosen] = at[rows.names[chosen]]
        types = list(self._types.numbers)
        nodes = {types[kind]: table for kind, table in tables.items()}
        links = self._links(rows[is_link], tables)
        return Store(nodes, self._edge_layers(rows[~is_link], set(rows.layers[is_link, 0].tolist()), tables), links)

    def _coded(self, ties: Ties) -> Rows:
        size = len(ties.cells)
        ends = np.column_stack([self._names.column(ties, end) for end in ("source", "target")])
        types = _paired(*(self._types.column(ties, end) for end in ("source_type", "target_type")))
        first = self._layers.column(ties, "layer")
        if not first.any() and ties.defaults.get("layer") and size:  # the column is there, but empty
            first = np.full(size, self._layers.of([str(ties.defaults["layer"])])[0])
        second = self._layers.column(ties, "target_layer") if "target_layer" in ties.cells else None
        weights = np.broadcast_to(1.0, size) if ties.weights is None else np.asarray(ties.weights, dtype=float)
        layers = _paired(first, first if second is None else np.where(second == BLANK, first, second))
        directed = np.broadcast_to(np.asarray(ties.directed, np.int8), size)
        return Rows(ends, types, layers, weights, directed, np.empty(0, np.int32))

    def _give_types(self) -> None:
        """An end without a type has that of its node, or of its layer where layers share no nodes, or the default."""
        rows, of_name = self._rows, np.zeros(len(self._names.numbers), np.int32)
        self._listed_types = []
        for nodes, codes in self._listed:
            own = nodes.attributes["node_type"].fillna("") if "node_type" in nodes.attributes else [""] * len(codes)
            self._listed_types.append(self._types.of(str(kind or nodes.node_type or "") for kind in own))
            of_name[codes] = np.maximum(of_name[codes], self._listed_types[-1])
        if len(self._types.numbers) == 1 and _differ(rows.layers).any():
            of_name[rows.names] = rows.layers
            if (of_name[rows.names] == rows.layers).all() and self._options.between_layers is None:
                self._draft.say("The layers share no nodes, so each is a node type, and edges between them are links.")
                self._types.of(map(self._layer_name, list(self._layers.numbers)[1:]))
            else:
                of_name[:] = BLANK
        if len(self._types.numbers) > 1:
            typed = (rows.types != BLANK) & (of_name[rows.names] == BLANK)
            of_name[rows.names[typed]] = rows.types[typed]
        only = list(self._types.numbers)[1:] if len(self._types.numbers) == 2 else [DEFAULT_TYPE]
        of_name[of_name == BLANK] = self._types.of([self._options.end_types[0] or only[0]])[0]
        if len(self._types.numbers) == 2:
            rows.types = np.broadcast_to(of_name[BLANK], rows.names.shape)
        elif not rows.types.all():
            rows.types = np.where(rows.types == BLANK, of_name[rows.names], rows.types)
        for kinds, (_, codes) in zip(self._listed_types, self._listed, strict=True):
            kinds[:] = np.where(kinds == BLANK, of_name[codes], kinds)
        self._of_name = of_name

    def _node_tables(self) -> tuple[dict[int, NodeTable], dict[int, Ints]]:
        """By type: its table, and the position of each name in it."""
        codes = np.concatenate([*(codes for _, codes in self._listed), self._rows.names.ravel()])
        types, texts = list(self._types.numbers), np.array(list(self._names.numbers), dtype=object)
        is_named, present = codes != BLANK, [int(self._of_name[BLANK])]
        if len(types) > 2:
            kinds = np.concatenate([*self._listed_types, self._rows.types.ravel()])
            present = in_order_of_appearance(kinds[is_named], len(types)).tolist() or present
        check_limit("edges", len(present) * len(texts), f"{len(present):,} node types make {{}} places for nodes")
        held = {
            kind: in_order_of_appearance(codes[is_named & (kinds == kind) if len(types) > 2 else is_named], len(texts))
            for kind in present
        }
        spelled = {kind: texts[own].tolist() for kind, own in held.items()}
        # Formats with one list of nodes are written with type:id, as ids of two types may be equal.
        if len(present) > 1 and all(name.startswith(f"{types[kind]}:") for kind in present for name in spelled[kind]):
            spelled = {kind: [name[len(types[kind]) + 1 :] for name in own] for kind, own in spelled.items()}
        _doubt_spacing(self._names.numbers, self._draft)
        tables, positions = dict[int, NodeTable](), dict[int, Ints]()
        for kind, own in held.items():
            positions[kind] = np.zeros(len(texts), np.int32)
            table, positions[kind][own] = NodeTable().including(as_ids(spelled[kind], self._draft))
            for (nodes, listed), of_row in zip(self._listed, self._listed_types, strict=True):
                chosen = (of_row == kind) & (listed != BLANK)
                table = _with_attributes(table, nodes, chosen, positions[kind][listed[chosen]], len(present) > 1)
                table = table.labelled(nodes.label) if chosen.any() and nodes.label in table.attributes else table
            tables[kind] = table
        for nodes, listed in self._listed:
            self._count("incomplete", listed == BLANK, "the id is missing", nodes)
        return self._labelled(tables), positions

    def _labelled(self, tables: dict[int, NodeTable]) -> dict[int, NodeTable]:
        has_layer_texts = any(layer.text for layer in self._draft.layers.values())
        if self._options.label is not None:
            for kind, column in _columns_called(self._options.label, "label", tables).items():
                tables[kind] = tables[kind].labelled(column)
        if self._options.text is not None and not has_layer_texts:
            for kind, column in _columns_called(self._options.text, "text", tables).items():
                text = tables[kind].attributes[column].to_frame("text")
                tables[kind] = tables[kind].with_attributes(np.arange(len(text)), text)
        return tables

    def _complete(self, rows: Rows) -> Rows:
        no_source, no_target = rows.names[:, 0] == BLANK, rows.names[:, 1] == BLANK
        # A row with a layer and no ends stands for an empty layer.
        only_declares = no_source & no_target & (rows.layers[:, 0] != BLANK) & np.isnan(rows.weights)
        layers, types = list(self._layers.numbers), list(self._types.numbers)
        for layer, kind in zip(rows.layers[only_declares, 0], rows.types[only_declares, 0], strict=True):
            self._draft.layers.setdefault(layers[layer], DeclaredLayer()).node_type = types[kind]
        rows = rows[~only_declares]
        self._counts["rows"] = len(rows.weights)
        lacking = (no_source | no_target)[~only_declares] | (~_differ(rows.types) & (rows.layers[:, 0] == BLANK))
        self._count("incomplete", lacking, "an end or the layer is missing", rows)
        if lacking.all() and len(lacking):
            raise InputError(f"{self._place(rows.origins[0])}: no row has both its ends. Check source= and target=.")
        rows = rows[~lacking]
        if (is_missing := np.isnan(rows.weights)).any():
            is_weighted = np.bincount(rows.layers[:, 0], ~is_missing)[rows.layers[:, 0]] > 0
            self._count("missing_weights", is_missing & is_weighted, "the weight is missing", rows, "incomplete")
            rows.weights = np.where(is_missing, 1, rows.weights)
        return rows

    def _within_layers(self, rows: Rows) -> Rows:
        is_edge = ~_differ(rows.types)
        between, is_loop = is_edge & _differ(rows.layers), is_edge & ~_differ(rows.names)
        if couplings := np.count_nonzero(between & is_loop):
            left_out = counted(couplings, "row")
            self._draft.say(f"{left_out} tying a node to itself in another layer left out: it is one node here.")
        self._count("self_loops", is_loop & ~between, "the edge is a self-loop", rows)
        if self._options.between_layers == "keep":
            rows.layers = np.where((between & ~is_loop)[:, None], self._layers.of([BETWEEN])[0], rows.layers)
            rows = rows[~is_loop]
        else:
            self._count("between_layers", between & ~is_loop, "the edge joins two layers", rows)
            rows = rows[~is_loop & ~between]
        loses_direction = rows.directed == DIRECTED
        if self._options.directions == "keep":
            loses_direction &= _differ(rows.types)  # links have no direction
        self._count("directed", loses_direction, "the edge is directed", rows, "directions")
        return rows

    def _edge_layers(self, rows: Rows, with_links: set[int], tables: dict[int, NodeTable]) -> dict[str, Layer]:
        types, layers = list(self._types.numbers), dict[str, Layer]()
        count = len(self._layers.numbers) - 1
        what = f"{count:,} layers over all nodes make {{}} places for a node"
        cure = "Is the layer column the right one (layer=)?"
        check_limit("edges", count * max(map(len, tables.values())), what, cure)
        for name, other in Counter(name.casefold() for name in self._layers.numbers).most_common(1):
            if other > 1:
                self._draft.doubt(f"Several layers are called {name!r} but for case. They are kept apart.")
        groups = _grouped(rows.layers[:, 0].astype(np.int64) * len(types) + rows.types[:, 0])
        for key, number in list(self._layers.numbers.items())[1:]:
            report(BUILDING, 0.6 + 0.4 * (number - 1) / count)
            declared = self._draft.layers.get(key, DeclaredLayer())
            kinds = [kind for kind in tables if number * len(types) + kind in groups]
            if not kinds and number not in with_links:
                of_its_node = self._of_name[self._names.numbers.get(declared.a_node or "", BLANK)]
                kind = self._types.numbers.get(declared.node_type or "") or of_its_node
                kinds = [int(kind) if kind in tables else next(iter(tables))]
            for kind in kinds:
                # A layer is over one node type, so a name that spans several gives one layer each.
                name = self._layer_name(key) + f" ({types[kind]})" * (len(kinds) > 1)
                own = rows[groups.get(number * len(types) + kind, np.empty(0, int))]
                layer = self._layer(own, key, types[kind], len(tables[kind]))
                layers[name if name not in layers else f"{name} ({key})"] = layer
        return layers

    def _layer(self, rows: Rows, key: str, node_type: str, size: int) -> EdgeLayer:
        text, is_negative = self._draft.layers.get(key, DeclaredLayer()).text, key in self._draft.negative_layers
        if self._options.directions == "keep" and len(rows.weights):
            is_undirected = rows.directed == UNDIRECTED
            if not is_undirected.all():
                # Among directed edges, an undirected one goes both ways.
                arcs = self._merged(rows[~is_undirected], (size, size), False)
                upper = self._merged(rows[is_undirected], (size, size), True)
                return EdgeLayer.of_arcs(node_type, text, arcs.maximum(upper + upper.T), is_negative=is_negative)
            self._draft.say("Layers that the file gives as undirected or symmetric stay undirected.")
        upper = self._merged(rows, (size, size), True)
        return EdgeLayer(node_type, text, Matrix(upper + upper.T), is_negative=is_negative)

    def _links(self, rows: Rows, tables: dict[int, NodeTable]) -> dict[tuple[str, str], Matrix]:
        types, links = list(self._types.numbers), {}
        negative = [self._layers.numbers.get(name, -1) for name in self._draft.negative_layers]
        if negative and (is_negative := np.isin(rows.layers[:, 0], negative)).any():
            raise InputError(
                f"{self._place(rows.origins[is_negative.argmax()])}: the weight is negative, and links between two "
                "node types have no sign. Pass negative='drop' to leave those out, or weight=None to ignore weights."
            )
        for chosen in _grouped(np.minimum(*rows.types.T) * np.int64(len(types)) + np.maximum(*rows.types.T)).values():
            part = rows[chosen]
            left, right = part.types[0].tolist()
            turned = part.types[:, 0] != left
            part.names[turned] = part.names[turned, ::-1]
            if self._options.time is not None:
                made = part[part.weights > 0]
                self._draft.link_rows[types[left], types[right]] = (
                    made.names,
                    made.layers[:, 0],
                    [*self._layers.numbers],
                )
            links[types[left], types[right]] = self._merged(part, (len(tables[left]), len(tables[right])), turned)
        return links

    def _merged(self, rows: Rows, shape: Any, turned: Any) -> Matrix:
        """`turned` marks the links that came the other way round, or is True for edges, which are turned here.

        It is False for directed edges.
        """
        u, v = rows.names.T
        if turned is True:
            u, v, turned = np.minimum(u, v), np.maximum(u, v), u > v
        return merged_ties(u, v, turned, rows.weights, shape, self._draft, lambda row: self._place(rows.origins[row]))

    def _count(self, what: str, chosen: Bools, fault: str, rows: Rows | Nodes, option: str | None = None) -> None:
        self._counts[what] += int(chosen.sum())
        if chosen.any() and getattr(self._options, option or what) == "error":
            at = int(chosen.argmax())
            place = rows.place(rows.attributes.index[at]) if isinstance(rows, Nodes) else self._place(rows.origins[at])
            raise InputError(f"{place}: {fault}, which {option or what}='error' forbids.")

    def _place(self, origin: int) -> str:
        for ties in self._draft.ties:
            if origin < len(ties.cells):
                break
            origin -= len(ties.cells)
        return ties.place(ties.cells.index[origin])

    def _layer_name(self, key: str) -> str:
        name = self._draft.layer_names.get(key, key)
        # Another file may hold the positive ties of a layer that had only negative ones in its own.
        return key if key in self._draft.negative_layers and name in self._layers.numbers else name


def _doubt_spacing(ids: Collection[str], draft: Draft) -> None:
    """Two ids that look the same on screen stay two nodes, which is seldom meant."""
    joined = "\n".join(ids)
    if "  " in joined or (not joined.isascii() and UNSEEN.search(joined)):
        for name in ids:
            plain = " ".join(name.replace("\N{ZERO WIDTH SPACE}", "").split())
            if plain != name and plain and plain in ids:
                cure = "They are kept as two nodes. If they are one, mend the file."
                return draft.doubt(f"The ids {plain!r:.60} and {name!r:.60} differ only in their spaces. {cure}")


def _grouped(keys: Ints) -> dict[int, Ints]:
    """The positions of each key, in order of appearance."""
    if not len(keys):
        return {}
    keys, positions = sorted_with_positions(keys)
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    groups = zip(keys[starts].tolist(), np.split(positions, starts[1:]), strict=True)
    return dict(sorted(groups, key=lambda group: group[1][0]))


def _columns_called(wanted: Any, option: str, tables: dict[int, NodeTable]) -> dict[int, Hashable]:
    found = {kind: [x for x in one.attributes if names.key(x) == names.key(wanted)] for kind, one in tables.items()}
    if not any(found.values()):
        raise unknown(f"{option} column", wanted, [x for table in tables.values() for x in table.attributes])
    return {kind: columns[0] for kind, columns in found.items() if columns}


def _with_attributes(table: NodeTable, nodes: Nodes, chosen: Bools, positions: Ints, is_mixed: bool) -> NodeTable:
    values = nodes.attributes[chosen].drop(columns="node_type", errors="ignore")
    if is_mixed:
        values = values.dropna(axis=1, how="all")
    again = pd.Index(positions).duplicated()
    if again.any():
        differs = again & ~values.set_axis(range(values.shape[1]), axis=1).assign(at=positions).duplicated().to_numpy()
        if differs.any():
            node: Hashable = table.ids[positions[differs.argmax()]]
            fault = f"the id {node!r} comes again, with other values. Mend it, or name a column of unique ids with id=."
            raise InputError(f"{nodes.place(values.index[differs.argmax()])}: {fault}")
    return table.with_attributes(positions[~again], values[~again]) if len(values.columns) and len(values) else table
