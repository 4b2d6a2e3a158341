"""Small convex quadratic programmes, by Mehrotra's primal-dual interior-point method.

scipy has no solver for them. An interior one also settles in the middle where many points are equally good.
"""

import numpy as np

from mlnb.core.matrices import Floats
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion, free_directions, reach

BARRIER, MAX_STEPS = 1e-11, 100


def best_quadratic(gradient: Floats, curvature: Floats, rows: Floats, ceilings: Floats, fixed: Floats) -> Floats:
    """The x that maximises `gradient @ x - x @ curvature @ x / 2` under `rows @ x <= ceilings` and `fixed @ x = 0`.

    x should be in units in which a step of 1 is a long one.
    """
    lengths = np.linalg.norm(rows, axis=1).clip(1e-300)
    free = free_directions(fixed / np.abs(fixed).max(axis=1, keepdims=True).clip(1e-300))
    rows, ceilings = rows / lengths[:, None] @ free, ceilings / lengths
    kept = np.linalg.norm(rows, axis=1) > 1e-12  # x cannot change any other row
    if not kept.any():
        return np.zeros(len(gradient))
    return free @ _interior_point(gradient @ free, free.T @ curvature @ free, rows[kept], ceilings[kept])


def nearest_allowed(region: FeasibleRegion, point: Floats) -> Floats:
    """The allowed coefficients nearest to some positive numbers. A small one is as hard to double as a large one."""
    if len(region.fixed) or (region.rows @ point > 0).any():
        ones, zeros = np.ones(len(point)), np.zeros(len(region.rows))
        factors = best_quadratic(ones, np.diag(ones), region.rows * point, zeros, region.fixed * point)
        # From very far outside, that way leads to nearly 0, where rounding decides.
        point = point * factors if factors.min() > 1e-4 else region.pulled_inside(point / point.sum())
    return point / point.sum()


def _interior_point(gradient: Floats, curvature: Floats, rows: Floats, ceilings: Floats) -> Floats:
    x, slack = np.zeros(len(gradient)), np.maximum(ceilings, 0.1)
    prices = 1 / (slack * len(slack))
    for _ in range(MAX_STEPS):
        excess, products = rows @ x + slack - ceilings, slack * prices
        if np.abs(products / BARRIER - 1).max() < 0.01 and (np.abs(excess) < 0.5 * slack).all():
            break
        scaled = rows * np.sqrt(prices / slack)[:, None]
        system = curvature + scaled.T @ scaled
        system[np.diag_indices_from(system)] *= 1 + 1e-13  # layers that are alike leave it singular within rounding
        state = (system, gradient - curvature @ x, rows, excess, slack, prices)
        # A trial step towards the optimum shows how far the barrier can fall, and how the path bends.
        _, slack_step, price_step, length = _newton_step(*state, np.zeros(len(slack)))
        left = (slack + length * slack_step) @ (prices + length * price_step) / products.sum()
        barrier = left**3 * products.mean()
        target = barrier - length * slack_step * price_step if barrier > BARRIER else np.full(len(slack), BARRIER)
        step, slack_step, price_step, length = _newton_step(*state, target)
        x, slack, prices = x + length * step, slack + length * slack_step, prices + length * price_step
    return x


def _newton_step(
    system: Floats, slope: Floats, rows: Floats, excess: Floats, slack: Floats, prices: Floats, target: Floats
) -> tuple[Floats, Floats, Floats, float]:
    """The steps in x, slack and prices towards `slack * prices = target`, and the share of them that can be taken."""
    step = np.linalg.solve(system, slope - (target + prices * excess) / slack @ rows)
    slack_step = -excess - rows @ step
    price_step = (target - prices * slack_step) / slack - prices
    return step, slack_step, price_step, min(reach(0.99 * slack, -slack_step), reach(0.99 * prices, -price_step))
