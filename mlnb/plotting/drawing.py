"""Drawing graphs over one node type with matplotlib, so that several drawings share places and colours."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from scipy import sparse

from mlnb.algorithms.layout import favour_communities, force_layout
from mlnb.core.layers import Layer
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, pattern
from mlnb.core.memberships import hard_labels
from mlnb.core.nodes import NodeTable
from mlnb.core.wording import shorten
from mlnb.measures.cover import Cover
from mlnb.plotting.coordinates import framed, given_points
from mlnb.plotting.style import GREY, INK, PALETTE, colour
from mlnb.plotting.summaries import community_label

FEW_NODES, MAX_NODES, MAX_EDGES = 16, 600, 2500
MARKERS = "o^"
STYLES = len(PALETTE) * len(MARKERS)


@dataclass(frozen=True)
class Drawing:
    cover: Cover
    table: NodeTable
    nodes: Ints  # the positions of those drawn
    points: Floats  # between -1 and 1, with x and y to the same scale
    labels: Ints  # their communities
    note: str

    @property
    def aspect(self) -> float:
        """Height over width."""
        width, height = np.maximum(np.ptp(self.points, axis=0), 1e-9)
        return float(np.clip(height / width, 0.55, 1.1))

    def graph(self, layer: Layer) -> Matrix:
        return layer.take(self.nodes).adjacency()

    def caption(self, remark: str) -> str:
        return "; ".join(filter(None, [remark, self.note]))

    def draw(
        self,
        axes: Axes,
        graph: Matrix,
        *,
        labels: Ints | None = None,
        points: Floats | None = None,
        size: float = 1,
        depth: float = 0,
    ) -> None:
        """Edges, darker if heavier, and nodes. A node without an edge here is a small dot."""
        labels, points = self.labels if labels is None else labels, self.points if points is None else points
        edges = sparse.triu(graph, format="coo")
        shown = slice(None, None, -(-edges.nnz // MAX_EDGES) or 1)
        if edges.nnz:
            shades = np.zeros((len(edges.data[shown]), 4))
            darkest = min(0.35, 3 / len(shades) ** 0.5)
            shades[:, 3] = np.clip(edges.data[shown] / np.quantile(edges.data, 0.9), 0.05, 1) * darkest
            ends = np.stack([points[edges.row[shown]], points[edges.col[shown]]], axis=1)
            lines = LineCollection(list(ends), colors=shades, linewidths=0.6, rasterized=edges.nnz > 500)
            axes.add_collection(lines).set_zorder(depth + 0.1)
        areas = size * np.clip(2200 / len(points), 9, 45) * np.where(np.diff(graph.indptr) > 0, 1, 0.18)
        styles = np.where((labels < 0) | (labels >= STYLES), STYLES, labels)
        for style in np.unique(styles).tolist():
            paint, marker = _style(style)
            (xs, ys), own = points[styles == style].T, areas[styles == style]
            axes.scatter(xs, ys, s=own, c=paint, marker=marker, linewidths=0, zorder=depth + 0.2)
        axes.set(xticks=[], yticks=[], aspect="equal", adjustable="datalim")
        axes.spines[:].set_color("#DDDDDD")

    def mark(self, axes: Axes, marked: Bools, labels: Ints) -> None:
        paints = [_style(label)[0] for label in labels[marked].tolist()]
        area, (xs, ys) = np.clip(9000 / len(self.points), 45, 170), self.points[marked].T
        axes.scatter(xs, ys, s=area, c=paints, marker="*", edgecolors=INK, linewidths=0.6, zorder=3)

    def ring(self, axes: Axes, ringed: Bools) -> None:
        area, points = np.clip(6000 / len(self.points), 22, 110), self.points[ringed]
        axes.scatter(points[:, 0], points[:, 1], s=area, facecolors="none", edgecolors=INK, linewidths=0.7, zorder=4)

    def name(
        self, axes: Axes, drawn: Sequence[int], most: int, *, points: Floats | None = None, apart: float = 1
    ) -> None:
        """Write the names of the first `most` of some drawn nodes, passing over those that would collide.

        Among few nodes, all are named.
        """
        if len(self.nodes) <= FEW_NODES:
            drawn, most = list(dict.fromkeys([*drawn, *range(len(self.nodes))])), FEW_NODES
        points = self.points if points is None else points
        taken: list[tuple[Floats, int]] = []
        for node in drawn:
            name, code = self.table.names[self.nodes[node]], self.table.ids[self.nodes[node]]
            # A short id, such as an airport's code, says more than the start of a long name.
            has_code = len(name) > 14 and isinstance(code, str) and len(code) <= 4
            text = shorten(str(code), 4) if has_code else shorten(name, 24)
            gaps = [(np.abs(points[node] - point), (len(text) + length) / 2) for point, length in taken]
            if len(taken) < most and all(x > apart * 0.045 * letters or y > apart * 0.1 for (x, y), letters in gaps):
                taken.append((points[node], len(text)))
                halo = [withStroke(linewidth=2, foreground="white")]
                lean = "center" if len(text) < 8 else "right" if points[node, 0] > points[:, 0].mean() else "left"
                where = (float(points[node, 0]), float(points[node, 1]))
                label = axes.annotate(text, where, (0, 5), textcoords="offset points", ha=lean, fontsize=7.5)
                label.set(color=INK, zorder=99, path_effects=halo, in_layout=False)

    def legend(self) -> list[Line2D]:
        present = np.unique(self.labels).tolist()
        named = [(label, community_label(self.cover, label, 24)) for label in present if 0 <= label < STYLES]
        rest = [(STYLES, "other nodes")] if len(named) < len(present) else []
        return [handle(label, text) for label, text in named + rest]


def handle(label: int, text: str) -> Line2D:
    paint, marker = _style(label)
    return Line2D([], [], linestyle="none", marker=marker, color=paint, label=text)


def symbol(marker: str, text: str) -> Line2D:
    return Line2D([], [], linestyle="none", marker=marker, markersize=9, color=INK, fillstyle="none", label=text)


def drawing_of(cover: Cover, layers: Sequence[str], positions: Any = None, nodes: Ints | None = None) -> Drawing:
    """A drawing of `nodes`, by default of as many as can be read."""
    store = cover.store
    kind = store.layers[layers[0]].node_type
    table, labels = store.nodes[kind], hard_labels(cover.members)[kind]
    found, nodes, notes = given_points({kind: table}, positions), table.by_id if nodes is None else nodes, []
    given = None if found is None else found[1][kind]
    if given is not None:
        nodes = framed(nodes, given)
        if len(nodes) < len(table):
            notes.append(f"{len(table) - len(nodes):,} nodes lie outside the frame or have no place")
    if len(nodes) > MAX_NODES:
        degrees = sum(store.layers[name].degrees() for name in layers)
        nodes = _best_connected(nodes, np.where(labels < 0, len(cover), labels)[nodes], np.asarray(degrees)[nodes])
        notes.append(f"the {len(nodes):,} best connected nodes of the first communities, of {len(table):,}")
    if given is None:
        points = _laid_out(Matrix(sum(store.layers[name].take(nodes).adjacency() for name in layers)), labels[nodes])
    else:
        points = given[nodes]
    points = points - (points.max(axis=0) + points.min(axis=0)) / 2
    return Drawing(cover, table, nodes, points / (np.abs(points).max() or 1), labels[nodes], "; ".join(notes))


def _laid_out(graph: Matrix, labels: Ints) -> Floats:
    if len(labels) > FEW_NODES:
        return np.tanh(force_layout(favour_communities(graph, labels)) / 1.5)  # draws stragglers in
    # A symmetric toy puts nodes in a line, where one edge hides another.
    return force_layout(pattern(graph)) + np.random.default_rng(1).uniform(-0.1, 0.1, (len(labels), 2))


def _style(label: int) -> tuple[str, str]:
    return (colour(label), MARKERS[label // len(PALETTE)]) if 0 <= label < STYLES else (GREY, "D")


def _best_connected(nodes: Ints, labels: Ints, degrees: Ints) -> Ints:
    """The first communities take turns to add their best connected node, until the drawing is full."""
    turns = pd.Series(-degrees).groupby(labels).rank(method="first").to_numpy()
    return nodes[np.lexsort((turns, np.maximum(labels, STYLES - 1)))[:MAX_NODES]]
