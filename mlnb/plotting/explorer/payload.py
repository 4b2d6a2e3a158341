"""A map as one compressed block of bytes, which `js/scene.js` reads back."""

import gzip
import json
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.cells import LIST_TYPES, cell_items
from mlnb.core.matrices import Floats, Ints, values_at
from mlnb.core.nodes import NodeTable
from mlnb.core.progress import report
from mlnb.core.wording import value_text
from mlnb.explaining.features import ORDERED_KINDS, in_own_type, text_columns
from mlnb.explaining.findings import findings_held, findings_of
from mlnb.explaining.names import names_of
from mlnb.explaining.pull import pull_of, runners_up
from mlnb.plotting.maps.colours import COMMUNITY_COLOURS, layer_style
from mlnb.plotting.maps.community_map import CommunityMap, Layout, Level
from mlnb.plotting.maps.graph import Ties
from mlnb.plotting.maps.regions import Regions

MAX_COLUMNS, MAX_CHARACTERS, MIN_CELL = 60, 20_000_000, 80


def payload(found: CommunityMap, title: str, notes: Sequence[str], positions: Any = None) -> bytes:
    """The names of the result's own communities are not in it, as they can change."""
    graph, given = found.graph, found.given_layout(positions)
    layouts = [found.layout] if given is None else [found.layout, given] if positions is None else [given, found.layout]
    scene = {
        "title": title,
        "notes": list(notes),
        "placed": graph.placed,
        "total": graph.total,
        "types": [_node_type(found, kind) for kind in graph.kept],
        "ties": [_ties(number, ties) for number, ties in enumerate(graph.ties)],
        "layouts": [_layout(layout) for layout in layouts],
        "levels": [_level(found, depth) for depth in range(len(found.levels))],
        "slices": _slices(found),
        "palette": COMMUNITY_COLOURS,
        "colours": found.colour_numbers,
        "prominence": found.prominence,
        "degrees": graph.degrees,
        "areas": found.areas,
        "role": found.cover.role,
        "marked": graph.gathered(found.cover.marked, 0).astype(bool),
        "confidence": graph.gathered(found.cover.confidences, np.nan) if found.cover.confidences else None,
        **_reasons(found),
    }
    return _packed(scene)


def _packed(scene: dict[str, Any]) -> bytes:
    """The length of a JSON text, that text, and then the arrays to which it refers, at multiples of four bytes."""
    arrays = bytearray()

    def reference(array: np.ndarray) -> dict[str, Any]:
        kind, start = "f" if array.dtype.kind == "f" else "i", len(arrays)
        with np.errstate(over="ignore"):
            arrays.extend(array.astype(f"<{kind}4").tobytes())
        return {"array": kind, "start": start, "length": array.size}

    text = json.dumps(scene, default=reference, separators=(",", ":"), allow_nan=False).encode()
    text += b" " * (-len(text) % 4)
    return gzip.compress(len(text).to_bytes(4, "little") + text + arrays, compresslevel=3, mtime=0)


def _node_type(found: CommunityMap, kind: str) -> dict[str, Any]:
    graph, store = found.graph, found.cover.store
    table, kept = store.nodes[kind], graph.kept[kind].tolist()
    if (slices := found.cover.slices) is not None and kind in graph.types and "flexibility" not in table.attributes:
        flexibility = pd.DataFrame({"flexibility": slices.flexibility(len(table)).round(2)})
        table = replace(table, attributes=flexibility.join(table.attributes))
    names, ids = [table.names[node] for node in kept], [str(table.ids[node]) for node in kept]
    texts = [*text_columns(store, kind), *found.cover.texts.get(kind, [])]
    attributes = [name for name in table.attributes if name != table.label_column]
    shown = attributes[:MAX_COLUMNS]
    room = MAX_CHARACTERS // max(len(shown) * len(graph.kept), 1)
    columns = [_column(table, name, kept, room) | {"isText": name in texts} for name in shown]
    about = {"name": kind, "start": graph.starts[kind], "total": len(table), "isPlaced": kind in graph.types}
    about["columnsLeftOut"] = len(attributes) - len(shown)
    return about | {"names": names, "ids": None if ids == names else ids, "columns": columns}


def _column(table: NodeTable, name: Hashable, kept: list[int], room: int) -> dict[str, Any]:
    """Each distinct value once, and for each node its place among them or -1. Numbers and dates are in order."""
    column = in_own_type(table.attributes[name].iloc[kept])
    if is_ordered := column.dtype.kind in ORDERED_KINDS:
        codes, distinct = pd.factorize(column, sort=True)
        values = list(map(value_text, distinct))
    else:
        codes, distinct = pd.factorize(np.fromiter(map(_cell_text, column.tolist()), dtype=object))
        values = list(distinct)
    if sum(map(len, values)) > room:
        width = max(room // len(values), MIN_CELL)
        values = [value if len(value) <= width else value[:width] + "…" for value in values]
    return {"name": str(name), "values": values, "codes": codes, "isOrdered": is_ordered}


def _cell_text(cell: Any) -> str | None:
    if isinstance(cell, LIST_TYPES):
        return "; ".join(map(value_text, cell_items(cell))) or None
    return None if pd.isna(cell) is True else value_text(cell) or None


def _ties(number: int, ties: Ties) -> dict[str, Any]:
    colour, dashes = layer_style(number)
    about = {"name": ties.name, "total": int(ties.total), "isUsed": ties.is_used, "isDrawn": ties.is_drawn}
    return about | {"ends": ties.ends, "groups": ties.groups, "colour": colour, "dashes": dashes}


def _layout(layout: Layout) -> dict[str, Any]:
    """In units of the usual distance between nodes, around 0, as the user's numbers may not fit in 32 bits."""

    def scaled(points: Floats) -> Floats:
        return (points - layout.frame.mean(axis=0)) / layout.spacing

    def regions(own: Regions) -> dict[str, Any]:
        lines = [line for outline in own.outlines for line in outline]
        return {
            "anchors": np.column_stack([scaled(own.anchors[:, :2]), own.anchors[:, 2] / layout.spacing]),
            "owners": np.repeat(np.arange(len(own.outlines)), list(map(len, own.outlines))),
            "starts": np.cumsum([0, *map(len, lines)]),
            "points": scaled(np.vstack([np.empty((0, 2)), *lines])),
        }

    about = {"name": layout.name, "isGiven": layout.is_given, "frame": scaled(layout.frame)}
    return about | {"points": scaled(layout.points), "regions": list(map(regions, layout.regions))}


def _level(found: CommunityMap, depth: int) -> dict[str, Any]:
    report("Naming the communities", depth / len(found.levels))
    level = found.levels[depth]
    findings = [
        [[x.feature, x.kind, x.source, round(x.inside, 4), round(x.outside, 4)] for x in leading]
        for leading in findings_of(level.cover).leading
    ]
    about = {"names": names_of(level.cover) if depth else None, "sizes": level.cover.sizes, "findings": findings}
    return about | {"homes": level.homes, "starts": level.members.indptr, "members": _ranked(found, level)}


def _ranked(found: CommunityMap, level: Level) -> Ints:
    """The members of one community after another: by type, and most prominent first."""
    rankings = [(found.graph.numbers[kind], level.cover.rankings[kind]) for kind in found.graph.types]
    nodes = np.concatenate([numbers[ranking.nodes] for numbers, ranking in rankings])
    communities = np.concatenate([np.repeat(np.arange(len(level.cover)), np.diff(x.starts)) for _, x in rankings])
    nodes = nodes[np.argsort(communities, kind="stable")]
    return nodes[nodes >= 0]


def _slices(found: CommunityMap) -> dict[str, Any] | None:
    if (slices := found.cover.slices) is None:
        return None
    nodes = found.graph.numbers[found.graph.types[0]][slices.nodes]
    starts = np.searchsorted(slices.layers[nodes >= 0], np.arange(len(slices.names) + 1))
    states = {"starts": starts, "nodes": nodes[nodes >= 0], "labels": slices.labels[nodes >= 0]}
    return {"names": slices.names, "isOrdered": slices.is_ordered, **states}


def _reasons(found: CommunityMap) -> dict[str, np.ndarray]:
    """For each node: how its community and the next best pull it, and which of its community's features it has."""
    cover, parts = found.cover, []
    for kind in found.graph.types:
        nodes, start = found.graph.kept[kind], found.graph.starts[kind]
        homes, second, pull = (
            found.homes[start : start + len(nodes)],
            runners_up(cover, kind)[nodes],
            pull_of(cover, kind),
        )
        pulls = np.zeros((2, len(nodes)))
        for row, communities in zip(pulls, (homes, second), strict=True):
            row[communities >= 0] = values_at(pull, nodes[communities >= 0], communities[communities >= 0])
        parts.append((*pulls, second, findings_held(cover, kind, nodes, homes)))
    names = ["pull", "secondPull", "second", "featuresHeld"]
    return dict(zip(names, map(np.concatenate, zip(*parts, strict=True)), strict=True))
