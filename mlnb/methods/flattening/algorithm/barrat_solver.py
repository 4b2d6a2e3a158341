"""Maximising Barrat's coefficient by an interior-point method with exact first and second derivatives.

scipy's trust-constr is of the same family, but leaves the region, where a weight would be negative.
"""

import numpy as np

from mlnb.core.matrices import Floats
from mlnb.core.progress import report
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion, free_directions, reach
from mlnb.methods.flattening.algorithm.objectives import Barrat

# A low first barrier, or every start would be drawn to the centre and climb the same peak.
FIRST_BARRIER, LAST_BARRIER, BARRIER_FACTOR, MAX_NEWTON_STEPS = 1e-6, 1e-10, 30, 40
MAX_CORNER_STARTS, RANDOM_STARTS = 6, 100


def best_barrat(objective: Barrat, region: FeasibleRegion, start: Floats) -> Floats:
    """The best of several climbs, as a sum of ratios can have several peaks."""
    count, corners = len(start), region.corners()

    def most_promising(points: Floats, most: int) -> list[Floats]:
        inside = [region.pulled_inside(point) for point in points]
        return sorted(inside, key=objective.value, reverse=True)[:most]

    starts = [
        region.centre,
        region.pulled_inside(start),
        *most_promising(corners, MAX_CORNER_STARTS),
        *most_promising(np.random.default_rng(0).dirichlet(np.full(count, 0.4), RANDOM_STARTS) @ corners, 4),
    ]
    fixed = np.vstack([region.fixed, np.ones(count)])
    peaks = []
    for number, point in enumerate(starts):
        report("Maximising Barrat's coefficient", 0.2 + 0.6 * number / len(starts))
        peaks.append(_climb(objective, region.rows, fixed, point))
    return max(peaks, key=lambda peak: round(objective.value(peak), 10))


def _climb(objective: Barrat, rows: Floats, fixed: Floats, point: Floats) -> Floats:
    """Maximise under `rows @ z <= 0`, keeping `fixed @ z` as it is at `point`, which is strictly inside."""
    value, barrier = objective.value, FIRST_BARRIER
    if not free_directions(fixed).size:
        return point

    def merit(z: Floats, scale: float) -> float:
        slack = -rows @ z
        return value(z) / scale + barrier * np.log(slack).sum() if (slack > 0).all() else -np.inf

    while barrier >= LAST_BARRIER:
        scale = value(point)
        height = merit(point, scale)
        for _ in range(MAX_NEWTON_STEPS):
            slack, (gradient, hessian) = -rows @ point, objective.derivatives(point)
            # In units of the present point, as layers' weights may differ by orders of magnitude.
            free = point[:, None] * free_directions(fixed * point)
            pushes = rows / slack[:, None]
            gradient = free.T @ (gradient / scale - barrier * pushes.sum(axis=0))
            curvatures, axes = np.linalg.eigh(free.T @ (barrier * pushes.T @ pushes - hessian / scale) @ free)
            # Absolute curvatures make Newton's step go uphill where the function is not concave.
            reduced = axes @ (axes.T @ gradient / np.maximum(np.abs(curvatures), 1e-12))
            step, gain = free @ reduced, gradient @ reduced
            if gain < max(0.1 * barrier, 1e-13):
                break
            length = reach(0.98 * slack, rows @ step)
            while (reached := merit(point + length * step, scale)) < height + 0.01 * length * gain and length > 1e-8:
                length /= 2
            if reached <= height:
                break
            point, height = point + length * step, reached
        barrier /= BARRIER_FACTOR
    return point
