"""A diagram of a network's node types, layers and links."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Patch

from mlnb.core.layers import GroupLayer
from mlnb.core.store import Store
from mlnb.core.wording import counted, shorten, shorten_middle
from mlnb.plotting.style import BLUE, GREY, INK, add_text, disable_mathtext, message_figure, new_canvas, tint

BOX_WIDTH, LINE_HEIGHT, MAX_LAYERS = 2.7, 0.2, 14


def network_diagram(store: Store, name: str | None) -> Figure:
    title = f"Layers and links of {shorten(name or 'the network', 40)}"
    if not store.nodes:
        return message_figure(title, "The network has no nodes yet.")
    lines = {kind: _layer_lines(store, kind) for kind in store.nodes}
    heights = {kind: 0.42 + LINE_HEIGHT * len(found) for kind, found in lines.items()}
    spots = _spots(len(lines), max(heights.values()))
    low, high = spots.min(axis=0), spots.max(axis=0)
    width = max(high[0] - low[0] + BOX_WIDTH + 0.5, 6.5)
    height = high[1] - low[1] + max(heights.values()) + 1.1
    centres = dict(zip(lines, spots - (low + high) / 2 + [width / 2, height / 2], strict=True))
    figure, axes = new_canvas(title, width, height)

    for (left, right), links in store.links.items():
        start, end = centres[left], centres[right]
        axes.plot(*zip(start, end, strict=True), color=GREY, linewidth=1.6, zorder=1)
        # Lines through the middle cross there, so their labels sit off centre.
        through_middle = len(spots) > 3 and np.hypot(*((start + end) / 2 - [width / 2, height / 2])) < 0.5
        x, y = start + (end - start) * (0.36 if through_middle else 0.5)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        add_text(axes, x, y, counted(links.nnz, "link"), ha="center", va="center", fontsize=9, bbox=backing)
    layered = {layer.node_type for layer in store.layers.values()}
    for kind, (x, y) in centres.items():
        edge, top = BLUE if kind in layered else GREY, y - heights[kind] / 2
        corner, shape = (x - BOX_WIDTH / 2, top), "round,pad=0,rounding_size=0.08"
        axes.add_patch(FancyBboxPatch(corner, BOX_WIDTH, heights[kind], shape, fc=tint(edge), ec=edge, zorder=2))
        heading = f"{shorten_middle(kind, 14)}: {counted(len(store.nodes[kind]), 'node')}"
        add_text(axes, x, top + 0.2, heading, ha="center", va="center", fontsize=10, fontweight="bold")
        for number, line in enumerate(lines[kind]):
            add_text(axes, x, top + 0.44 + LINE_HEIGHT * number, line, ha="center", va="center", fontsize=9)

    handles = [
        Patch(fc=tint(BLUE), ec=BLUE, label="node type and its layers"),
        Patch(fc=tint(GREY), ec=GREY, label="node type without a layer"),
        Line2D([], [], color=GREY, linewidth=1.6, label="links"),
    ]
    used = [bool(layered), len(layered) < len(lines), bool(store.links)]
    shown = [handle for handle, is_used in zip(handles, used, strict=True) if is_used]
    figure.legend(handles=shown, loc="lower center", ncols=3, frameon=False, fontsize=9, labelcolor=INK)
    return disable_mathtext(figure)


def _layer_lines(store: Store, node_type: str) -> list[str]:
    lines = []
    for name in store.layers_over(node_type, store.layers):
        layer = store.layers[name]
        size = (layer.group_count, "group") if isinstance(layer, GroupLayer) else (layer.edge_count, "edge")
        lines.append(f"layer {shorten_middle(name, 16)}: {counted(*size)}")
    if len(lines) > MAX_LAYERS:
        lines[MAX_LAYERS - 1 :] = [f"and {len(lines) - MAX_LAYERS + 1:,} more layers"]
    return lines


def _spots(count: int, box_height: float) -> np.ndarray:
    """Box centres on an ellipse wide enough for a label between neighbours."""
    if count == 1:
        return np.zeros((1, 2))
    angles = 2 * np.pi * (np.arange(count) + 0.5) / count
    unit = np.column_stack([-np.sin(angles), -np.cos(angles)]).round(6)
    room = np.array([BOX_WIDTH + 1.3, box_height + 1.3])
    gaps = np.abs(unit - np.roll(unit, 1, axis=0)).max(axis=1)
    return unit * room / gaps.min()
