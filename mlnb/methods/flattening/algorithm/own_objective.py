"""A user's own graph measure as the objective (the paper's Definitions 3.5 and 3.6), and a search for its peak."""

import math
import numbers
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from mlnb.algorithms.detectors import call_detector
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.core.errors import InputError, error_text
from mlnb.core.matrices import Floats, matrix_graph
from mlnb.core.progress import report
from mlnb.core.wording import as_code, shorten
from mlnb.methods.flattening.algorithm.constraints import FeasibleRegion, simplex_grid
from mlnb.methods.flattening.algorithm.quadratic import nearest_allowed

Measure = Callable[..., float]
GRID_STEPS, RANDOM_STARTS, CLIMBS = {2: 20, 3: 8}, 40, 3
PRECISION = 1e-3  # of the coefficients, relative to their size
FLAT = 1e-10  # values that differ by a smaller share are taken as equal


@dataclass(frozen=True)
class Trials:
    """The coefficients that the search tried, in order, and the measure's value at each."""

    alphas: Floats
    values: Floats
    finished: bool
    repeatable: bool

    @property
    def best(self) -> Floats:
        return self.alphas[self.values.argmax()]


class _OutOfTrialsError(Exception):
    pass


def measure_at(measure: Measure, prepared: MultiplexInput, alpha: Floats, seed: int) -> float:
    """The measure of the flattened graph. Each call gets a new graph, which it may change."""
    multiplex, table = prepared.multiplex, prepared.table
    graph = matrix_graph(multiplex.graph(multiplex.weights @ alpha), [table.ids[node] for node in table.by_id])
    where = shorten(", ".join(f"{name!r}: {x:.3g}" for name, x in zip(prepared.layers, alpha, strict=True)), 120)
    expected = "It must take a networkx graph whose edges have a 'weight', and return one finite number."
    try:
        value: Any = call_detector(measure, graph, seed)
    except Exception as error:
        fault = f"The objective {as_code(measure)} failed at the coefficients {{{where}}}"
        raise InputError(f"{fault} with this error: {error_text(error).rstrip('.')}. {expected}") from error
    value = value.item() if isinstance(value, np.ndarray) and not value.ndim else value
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        fault = f"The objective {as_code(measure)} returned {shorten(repr(value), 60)}"
        raise InputError(f"{fault} at the coefficients {{{where}}}. {expected}")
    return float(value)


def search(
    measure: Measure, prepared: MultiplexInput, region: FeasibleRegion, floor: float, max_trials: int, seed: int
) -> Trials:
    """Try coefficients all over the region, then climb from the best few. Only allowed ones are ever tried."""
    tried: dict[tuple[float, ...], tuple[Floats, float]] = {}

    def trial(point: Floats) -> tuple[Floats, float]:
        alpha = nearest_allowed(region, np.maximum(point / point.sum(), floor / 2))
        if (key := tuple(np.log(alpha).round(6))) not in tried:
            if len(tried) == max_trials:
                raise _OutOfTrialsError
            report("Trying coefficients with your objective", 0.1 + 0.7 * len(tried) / max_trials)
            tried[key] = alpha, measure_at(measure, prepared, alpha, seed)
        return tried[key]

    finished = False
    with suppress(_OutOfTrialsError):
        for point in _starts(prepared, seed):
            trial(point)
        ranked = sorted(tried.values(), key=lambda found: -found[1])
        if np.ptp([alpha for alpha, _ in ranked], axis=0).max() > PRECISION:
            _check_varies(measure, ranked[0][1], ranked[-1][1])
            for alpha, _ in ranked[:CLIMBS]:
                _climb(trial, alpha, 0.7)
            # A simplex can collapse on a ridge or a constraint, so the best climb starts afresh while that pays.
            before, enough = -math.inf, 1e-4 * (ranked[0][1] - ranked[-1][1])
            while (best := max(tried.values(), key=lambda found: found[1]))[1] > before + enough:
                before = best[1]
                _climb(trial, best[0], 0.2)
        finished = True
    alphas, values = map(np.array, zip(*tried.values(), strict=True))
    again = measure_at(measure, prepared, alphas[values.argmax()], seed)
    return Trials(alphas, values, finished, math.isclose(again, values.max(), rel_tol=1e-9, abs_tol=1e-12))


def _starts(prepared: MultiplexInput, seed: int) -> list[Floats]:
    """Even coefficients, those that even out the layers' units, and others spread over all that there are."""
    count = len(prepared.layers)
    units = np.array([matrix.data.max() for matrix in prepared.multiplex.matrices])
    random = np.random.default_rng(seed).dirichlet(np.full(count, 0.7), RANDOM_STARTS)
    spread = simplex_grid(count, GRID_STEPS[count]) if count in GRID_STEPS else [*np.eye(count), *random[::2]]
    return [np.ones(count), 1 / units, *spread, *random[1::2] / units]


def _climb(trial: Callable[[Floats], tuple[Floats, float]], start: Floats, stride: float) -> None:
    """Nelder and Mead's method, which needs no gradient, on the logarithms of the coefficients."""
    from scipy.linalg import helmert
    from scipy.optimize import minimize

    def loss(place: Floats) -> float:
        logs = np.log(start) + place @ directions
        return -trial(np.exp(logs - logs.max()))[1]

    directions = helmert(len(start))  # all but the one that only scales them
    simplex = stride * np.eye(len(start), len(start) - 1, k=-1)
    options = {"initial_simplex": simplex, "xatol": PRECISION, "fatol": np.inf, "adaptive": len(start) > 3}
    minimize(loss, simplex[0], method="Nelder-Mead", options=options)


def _check_varies(measure: Measure, highest: float, lowest: float) -> None:
    if math.isclose(highest, lowest, rel_tol=FLAT):
        raise InputError(
            f"The objective {as_code(measure)} is {highest:.6g} for all the coefficients tried, so it cannot choose "
            "among them. They change only the edges' weights, and most of networkx's measures ignore those unless "
            "they are given weight='weight'."
        )
