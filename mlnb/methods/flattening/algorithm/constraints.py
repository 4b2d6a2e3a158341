"""Constraints on the coefficients: reading them, finding contradictions, and finding room to move in."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from mlnb.core.errors import InputError, check_choice, check_number
from mlnb.core.matrices import Floats

SLACK, MIN_FLOOR = 1e-9, 1e-15
EXACT = {"primal_feasibility_tolerance": SLACK / 10, "dual_feasibility_tolerance": SLACK / 10}
Chains = list[list[str]]
Bounds = dict[str, tuple[float | None, float | None]]


@dataclass(frozen=True)
class FeasibleRegion:
    """The allowed coefficients as a cone, so that it holds at any scale: `rows @ z <= 0`, `fixed @ z = 0`."""

    rows: Floats
    fixed: Floats
    centre: Floats  # strictly inside all `rows`, and summing to 1

    def corners(self) -> Floats:
        """For each layer, the allowed coefficients that give it most."""
        from scipy.optimize import linprog

        sums = np.vstack([np.ones(len(self.centre)), self.fixed])
        limits = {"A_ub": self.rows, "b_ub": np.zeros(len(self.rows)), "A_eq": sums, "b_eq": np.eye(len(sums))[0]}
        return np.array([linprog(-unit, **limits, options=EXACT).x for unit in np.eye(len(self.centre))])

    def allows(self, alphas: Floats, leeway: float) -> Any:
        """Which of some coefficients are allowed, if equations need hold only within `leeway`."""
        return (alphas @ self.rows.T <= SLACK).all(axis=-1) & (np.abs(alphas @ self.fixed.T) <= leeway).all(axis=-1)

    def pulled_inside(self, point: Floats) -> Floats:
        """The point moved towards the centre until it is strictly inside."""
        free = free_directions(np.vstack([self.fixed, np.ones(len(point))]))
        direction = free @ free.T @ (point - self.centre)
        return self.centre + 0.999 * reach(-self.rows @ self.centre, self.rows @ direction) * direction


def simplex_grid(count: int, steps: int) -> Floats:
    """All coefficients of `count` layers that are multiples of 1 / `steps`."""
    cells = np.array([cell for cell in np.ndindex((steps + 1,) * (count - 1)) if sum(cell) <= steps])
    return np.column_stack([cells, steps - cells.sum(axis=1)]) / steps


def reach(slack: Floats, use: Floats) -> float:
    """The share of a step, 1 at most, that uses up no more than the slack."""
    return float((slack[use > 0] / use[use > 0]).min(initial=1))


def free_directions(fixed: Floats) -> Floats:
    """As columns, the directions in which `fixed @ z` does not change."""
    from scipy.linalg import null_space

    return null_space(fixed, rcond=1e-10) if len(fixed) else np.eye(fixed.shape[1])


def read_floor(floor: Any) -> float | str:
    is_auto = isinstance(floor, str) and floor == "auto"
    return floor if is_auto else check_number("floor, unless 'auto',", floor, MIN_FLOOR, 1)


def read_chains(order: Any, layers: Sequence[str]) -> Chains:
    """One chain of layers or several, each from least to most important."""
    if order is None:
        return []
    items: Any = list(order) if _is_sequence(order) else [None]
    chains = [items] if items and all(isinstance(item, str) for item in items) else items
    if not all(_is_sequence(chain) for chain in chains):
        expected = "a list of layers, least important first, or a list of such lists"
        raise InputError(f"order must be {expected}; got {order!r:.80}.")
    chains = [list(chain) for chain in chains]
    graph: TopologicalSorter[str] = TopologicalSorter()
    for chain in chains:
        for name in chain:
            check_choice("layer in order", name, layers)
        if len(chain) < 2:
            raise InputError(f"An order needs two or more layers, but one is {chain!r}.")
        for lesser, greater in pairwise(chain):
            graph.add(greater, lesser)
    try:
        graph.prepare()
    except CycleError as error:
        circle = " below ".join(map(repr, error.args[1]))
        raise InputError(f"These constraints contradict each other: {circle}. Drop one of them.") from None
    return chains


def read_bounds(bounds: Any, layers: Sequence[str]) -> Bounds:
    if bounds is not None and not isinstance(bounds, Mapping):
        raise InputError(f"bounds must be a dict such as {{{layers[0]!r}: (0.2, None)}}; got {bounds!r:.80}.")
    checked = {}
    for name, pair in (bounds or {}).items():
        check_choice("layer in bounds", name, layers)
        if isinstance(pair, numbers.Real) or not _is_sequence(pair) or len(pair := list(pair)) != 2:
            expected = "(lower, upper), with None for no bound"
            raise InputError(f"The bounds of {name!r} must be {expected}; got {pair!r:.60}.")
        lower, upper = (None if x is None else check_number(f"A bound of {name!r}", x, 0, 1) for x in pair)
        if upper == 0:
            cure = "Leave it out of layers=."
            raise InputError(f"{name!r} cannot be at most 0, as every layer keeps a small share. {cure}")
        # Bounds this close leave no room to move in.
        are_close = lower is not None and upper is not None and 0 < upper - lower < 1e-6 * upper
        checked[name] = (lower, lower if are_close else upper)
    return checked


def feasible_region(layers: Sequence[str], chains: Chains, bounds: Bounds, floor: float) -> FeasibleRegion:
    unit = dict(zip(layers, np.eye(len(layers)), strict=True))
    rules = {f"every layer at least {floor:g} (the floor)": [floor - row for row in unit.values()]}
    for chain in chains:
        rules |= {f"{a!r} at most {b!r}": [unit[a] - unit[b]] for a, b in pairwise(chain)}
    for name, (lower, upper) in bounds.items():
        if lower is not None:
            rules[f"{name!r} at least {lower:.12g}"] = [lower - unit[name]]
        if upper is not None:
            rules[f"{name!r} at most {upper:.12g}"] = [unit[name] - upper]

    rows, fixed = np.concatenate(list(rules.values())), np.empty((0, len(layers)))
    centre, room, binding = _max_slack_point(rows, fixed)
    if room < -SLACK:
        conflict = "; ".join(_conflict(rules))
        raise InputError(f"These constraints contradict each other, as coefficients add up to 1: {conflict}.")
    # Constraints that leave no room, such as equal bounds, are equations, and an interior point keeps to them.
    while room <= SLACK and binding.any():
        rows, fixed = rows[~binding], np.concatenate([fixed, rows[binding]])
        centre, room, binding = _max_slack_point(rows, fixed)
    return FeasibleRegion(rows, fixed, centre)


def _max_slack_point(rows: Floats, fixed: Floats) -> tuple[Floats, float, np.ndarray]:
    """The point on the simplex with most slack in its tightest row, that slack, and the rows that limit it."""
    from scipy.optimize import linprog

    count = rows.shape[1]
    found = linprog(
        -np.eye(count + 1)[-1],
        A_ub=np.column_stack([rows, np.ones(len(rows))]),
        b_ub=np.zeros(len(rows)),
        A_eq=np.column_stack([np.vstack([np.ones(count), fixed]), np.zeros(len(fixed) + 1)]),
        b_eq=np.eye(len(fixed) + 1)[0],
        bounds=[(0, 1)] * count + [(None, 1)],
        options=EXACT,
    )
    return found.x[:-1], float(found.x[-1]), found.ineqlin.marginals < -SLACK


def _conflict(rules: Mapping[str, list[Any]]) -> list[str]:
    """A contradictory subset of the rules from which none can be dropped."""
    kept = dict(rules)
    for name in rules:
        rest = [row for other, rows in kept.items() if other != name for row in rows]
        if rest and _max_slack_point(np.array(rest), np.empty((0, len(rest[0]))))[1] < -SLACK:
            del kept[name]
    return list(kept)


def _is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | set | frozenset | Mapping)
