"""Maximising Onnela's coefficient by sequential quadratic programming.

The coefficient does not change with the scale of the weights, so the task is to maximise its concave numerator with
every flattened weight at most 1. The optimum is global. Summing over the triangles is the costly part, and each step
needs that once: the gradient is exact, and the curvature is estimated from the edges alone.
"""

from dataclasses import dataclass

import numpy as np

from mlnb.core.matrices import Floats, Ints, Matrix, row_blocks
from mlnb.core.progress import report
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion, free_directions
from mlnb.methods.flattening.algorithm.objectives import Onnela
from mlnb.methods.flattening.algorithm.quadratic import best_quadratic

MAX_STEPS, REMEMBERED_STEPS, LEAST_GAIN = 500, 20, 1e-10
CUTS_A_LAYER, BLOCK_CELLS = 5, 1_000_000


@dataclass(frozen=True)
class _Point:
    """Coefficients whose heaviest flattened weight is 1, with the logarithm of the numerator and its gradient."""

    z: Floats
    height: float
    gradient: Floats
    spread: Floats  # by kind of edge, the factor of its weights in the curvature


def best_onnela(objective: Onnela, region: FeasibleRegion, start: Floats) -> Floats:
    if free_directions(region.fixed).shape[1] == 1:
        return region.centre
    by_layer = objective.kinds.tocsc()
    limited = np.unique(by_layer.argmax(axis=0))
    # The paper's start ignores the layers' scales, which decide where the limits are.
    evened = 1 / by_layer.max(axis=0).toarray().ravel()
    starts = (_point_at(objective, region.pulled_inside(alpha)) for alpha in (start, evened / evened.sum()))
    point = max(starts, key=lambda point: point.height)
    moves: list[tuple[Floats, Floats]] = []
    for _ in range(MAX_STEPS):
        curvature = _curvature(objective.kinds, point, moves[-REMEMBERED_STEPS:])
        step, limited = _best_step(objective.kinds, region, point, curvature, limited)
        gain = point.gradient @ step
        if gain < LEAST_GAIN:
            return (point.z + step) / (point.z + step).sum()
        while (reached := _point_at(objective, point.z + step)).height < point.height + 0.01 * gain - 1e-14:
            step, gain = step / 3, gain / 3
        moves.append((reached.z - point.z, point.gradient - reached.gradient))
        point = reached
    return point.z / point.z.sum()


def _point_at(objective: Onnela, alpha: Floats) -> _Point:
    weights = objective.kinds @ alpha
    z, weights = alpha / weights.max(), weights / weights.max()
    parts = objective.contributions(weights)
    slopes = parts / parts.sum() / weights
    return _Point(z, np.log(parts.sum()), slopes @ objective.kinds, np.sqrt(slopes / weights))


def _curvature(kinds: Matrix, point: _Point, moves: list[tuple[Floats, Floats]]) -> Floats:
    """Minus the Hessian of the height if a triangle's sides were independent, corrected by BFGS for the last moves."""
    curvature = np.outer(point.gradient, point.gradient) / 3
    for rows in row_blocks(np.diff(kinds.indptr), BLOCK_CELLS):
        block = Matrix(kinds[rows] * point.spread[rows, None])
        block = block.toarray() if block.nnz > 0.1 * np.prod(block.shape) else block
        curvature += 2 / 3 * (block.T @ block)
    for move, change in moves:
        expected = curvature @ move
        if move @ change > 1e-6 * (move @ expected) > 0:
            curvature += np.outer(change, change) / (move @ change) - np.outer(expected, expected) / (move @ expected)
    return curvature


def _best_step(
    kinds: Matrix, region: FeasibleRegion, point: _Point, curvature: Floats, limited: Ints
) -> tuple[Floats, Ints]:
    """The best step by the quadratic model, and the kinds of edge whose weights had to be limited for it.

    Few edges can be the heaviest, so their limits are added as they are broken.
    """
    z = point.z
    # A cube root is steeper near 0 than the model knows, so a layer on triangles keeps a tenth of its coefficient.
    cautious = -np.eye(len(z))[point.gradient > 0]
    while True:
        report("Maximising Onnela's coefficient", 0.4)
        limits = kinds[limited].toarray()
        rows = np.concatenate([region.rows, cautious, limits])
        ceilings = np.concatenate([-region.rows @ z, -0.9 * cautious @ z, 1 - limits @ z])
        # In units of the present point, as layers' weights may differ by orders of magnitude.
        step = z * best_quadratic(point.gradient * z, curvature * np.outer(z, z), rows * z, ceilings, region.fixed * z)
        weights = kinds @ (z + step)
        broken = np.setdiff1d(np.flatnonzero(weights > 1 + 1e-12), limited, assume_unique=True)
        if not len(broken):
            return step, limited
        limited = np.union1d(limited, broken[np.argsort(-weights[broken])[: CUTS_A_LAYER * len(z)]])
