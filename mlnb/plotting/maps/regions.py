"""The outline of each group of points, and the spot for its name."""

from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator
from scipy.ndimage import gaussian_filter

from mlnb.core.matrices import Floats, Matrix, row_of

MAX_CELLS = 70
MAX_OUTLINED = 3000


@dataclass(frozen=True)
class Regions:
    anchors: Floats  # a row a group: x, y and the radius that holds its points; NaN if it has none
    # Among outlines, the radius is 0 for a group whose members are all at home in others.
    outlines: list[list[Floats]]  # for each group, closed paths


def regions_of(points: Floats, homes: Matrix, members: Matrix, margin: float | None) -> Regions:
    """A group's outline runs `margin` outside the nodes that are at home in it. Without a margin there are none."""
    anchors, outlines = np.full((homes.shape[0], 3), np.nan), []
    for group in range(homes.shape[0]):
        at_home = points[row_of(homes, group)]
        own = at_home if len(at_home) else points[row_of(members, group)]
        if len(own := own[np.isfinite(own).all(axis=1)]):
            anchors[group] = _anchor(own, is_compact=margin is not None and len(at_home) > 0)
            anchors[group, 2] *= margin is None or len(at_home) > 0
        is_outlined = len(at_home) and (group < MAX_OUTLINED or group == homes.shape[0] - 1)
        outlines.append(_outline(at_home, margin) if margin is not None and is_outlined else [])
    return Regions(anchors, outlines)


def _anchor(points: Floats, *, is_compact: bool) -> tuple[float, float, float]:
    """Among scattered points the middle may be empty, so the name goes to the point nearest to it."""
    middle = points.mean(axis=0) if is_compact else np.median(points, axis=0)
    distances = np.hypot(*(points - middle).T)
    x, y = middle if is_compact else points[distances.argmin()]
    return x, y, distances.max() + 0.5 if is_compact else np.median(distances)


def _outline(points: Floats, margin: float) -> list[Floats]:
    """The line around the blurred points. A large group is blurred more, which smooths its coast."""
    extent = np.ptp(points, axis=0).max()
    blur = max(margin, 0.045 * extent)
    step = max(blur / 2.5, extent / MAX_CELLS)
    corner = points.min(axis=0) - 3.5 * blur
    xs, ys = (
        low + step * np.arange((length + 7 * blur) / step + 1)
        for low, length in zip(corner, np.ptp(points, axis=0), strict=True)
    )
    columns, rows = np.rint((points - corner) / step).astype(int).T
    counts = np.bincount(rows * len(xs) + columns, minlength=len(xs) * len(ys)).reshape(len(ys), len(xs))
    density = gaussian_filter(counts.astype(float), blur / step, mode="constant")
    at_points = density[rows, columns]
    level = min(0.3 * np.median(at_points), 0.75 * at_points.min())
    lines = [np.asarray(line) for line in contour_generator(xs, ys, density).lines(level)]
    # A line that runs clockwise is a lake, which would only distract.
    return [line for line in lines if (line[:-1, 0] * line[1:, 1] - line[1:, 0] * line[:-1, 1]).sum() > 0]
