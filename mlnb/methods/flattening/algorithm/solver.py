"""Finding the best coefficients by an interior-point method with exact first and second derivatives.

scipy's trust-constr is of the same family, but leaves the region, where a weight would be negative.
"""

from collections.abc import Callable

import numpy as np

from mlnb.core.matrices import Floats
from mlnb.core.progress import report
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion
from mlnb.methods.flattening.algorithm.objectives import Barrat, Derivatives, Onnela

LAST_BARRIER, BARRIER_FACTOR, MAX_NEWTON_STEPS = 1e-10, 30, 40
MAX_CORNER_STARTS, RANDOM_STARTS = 6, 100
CUTS_A_LAYER = 15


def best_onnela(objective: Onnela, region: FeasibleRegion, start: Floats) -> Floats:
    """Maximise the concave numerator with every flattened weight at most 1, then rescale. The optimum is global.

    Few edges can be the heaviest, so their limits are added as they are broken.
    """
    limited = np.unique(objective.kinds.argmax(axis=0))
    # The paper's start ignores the layers' scales, which decide where the limits are.
    evened = 1 / objective.kinds.max(axis=0).toarray().ravel()
    alpha = max((_pulled_inside(point, region) for point in (start, evened / evened.sum())), key=objective.value)
    while True:
        report("Maximising Onnela's coefficient", 0.4)
        limits = objective.kinds[limited].toarray()
        rows = np.concatenate([region.rows, limits])
        ceilings = np.concatenate([np.zeros(len(region.rows)), np.ones(len(limits))])
        inside = 0.9 * alpha / (limits @ alpha).max()
        value, derivatives = objective.numerator, objective.numerator_derivatives
        best = _maximise(value, derivatives, rows, ceilings, region.fixed, inside, 1e-2)
        weights = objective.kinds @ best
        broken = np.flatnonzero(weights > 1 + 1e-9)
        if not len(broken):
            return best / best.sum()
        limited = np.union1d(limited, broken[np.argsort(-weights[broken])[: CUTS_A_LAYER * len(alpha)]])
        alpha = _pulled_inside(best / best.sum(), region)


def best_barrat(objective: Barrat, region: FeasibleRegion, start: Floats) -> Floats:
    """The best of several climbs, as a sum of ratios can have several peaks."""
    count, corners = len(start), region.corners()

    def most_promising(points: Floats, most: int) -> list[Floats]:
        inside = [_pulled_inside(point, region) for point in points]
        return sorted(inside, key=objective.value, reverse=True)[:most]

    starts = [
        region.centre,
        _pulled_inside(start, region),
        *most_promising(corners, MAX_CORNER_STARTS),
        *most_promising(np.random.default_rng(0).dirichlet(np.full(count, 0.4), RANDOM_STARTS) @ corners, 4),
    ]
    fixed, zeros = np.vstack([region.fixed, np.ones(count)]), np.zeros(len(region.rows))
    peaks = []
    for number, point in enumerate(starts):
        report("Maximising Barrat's coefficient", 0.2 + 0.6 * number / len(starts))
        # A low first barrier, or every start would be drawn to the centre and climb the same peak.
        peaks.append(_maximise(objective.value, objective.derivatives, region.rows, zeros, fixed, point, 1e-6))
    return max(peaks, key=lambda peak: round(objective.value(peak), 10))


def _pulled_inside(point: Floats, region: FeasibleRegion) -> Floats:
    """The point moved towards the region's centre until it is strictly inside."""
    free = _free_directions(np.vstack([region.fixed, np.ones(len(point))]))
    direction = free @ free.T @ (point - region.centre)
    return region.centre + 0.999 * _reach(-region.rows @ region.centre, region.rows @ direction) * direction


def _maximise(
    value: Callable[[Floats], float],
    derivatives: Callable[[Floats], Derivatives],
    rows: Floats,
    ceilings: Floats,
    fixed: Floats,
    point: Floats,
    barrier: float,
) -> Floats:
    """Maximise under `rows @ z <= ceilings`, keeping `fixed @ z` as it is at `point`, which is strictly inside."""
    if not _free_directions(fixed).size:
        return point

    def merit(z: Floats, scale: float) -> float:
        slack = ceilings - rows @ z
        return value(z) / scale + barrier * np.log(slack).sum() if (slack > 0).all() else -np.inf

    while barrier >= LAST_BARRIER:
        scale = value(point)
        height = merit(point, scale)
        for _ in range(MAX_NEWTON_STEPS):
            slack, (gradient, hessian) = ceilings - rows @ point, derivatives(point)
            # In units of the present point, as layers' weights may differ by orders of magnitude.
            free = point[:, None] * _free_directions(fixed * point)
            pushes = rows / slack[:, None]
            gradient = free.T @ (gradient / scale - barrier * pushes.sum(axis=0))
            curvatures, axes = np.linalg.eigh(free.T @ (barrier * pushes.T @ pushes - hessian / scale) @ free)
            # Absolute curvatures make Newton's step go uphill where the function is not concave.
            reduced = axes @ (axes.T @ gradient / np.maximum(np.abs(curvatures), 1e-12))
            step, gain = free @ reduced, gradient @ reduced
            if gain < max(0.1 * barrier, 1e-13):
                break
            length = _reach(0.98 * slack, rows @ step)
            while (reached := merit(point + length * step, scale)) < height + 0.01 * length * gain and length > 1e-8:
                length /= 2
            if reached <= height:
                break
            point, height = point + length * step, reached
        barrier /= BARRIER_FACTOR
    return point


def _reach(slack: Floats, use: Floats) -> float:
    """The share of a step, 1 at most, that uses up no more than the slack."""
    return float((slack[use > 0] / use[use > 0]).min(initial=1))


def _free_directions(fixed: Floats) -> Floats:
    from scipy.linalg import null_space

    return null_space(fixed, rcond=1e-10) if len(fixed) else np.eye(fixed.shape[1])
