"""Fitting the factors by expectation-maximisation, which is MetaFac's multiplicative update."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, kernel_arrays, row_blocks
from mlnb.core.progress import checkpoint, report, tracked
from mlnb.core.threads import interruptibly, thread_map
from mlnb.methods.metafac.algorithm.relations import Ties

STEPS_A_PIECE = 20_000_000  # a few hundredths of a second
FLOOR = 1e-40  # a value that fell to 0 could never rise again, and values near 0 are slow to compute with
WINDOW = 10  # iterations over which progress is judged
MAX_CELLS = 25_000_000  # nodes times factors, in all the fits that run at once


@dataclass(frozen=True)
class Fit:
    profiles: Floats  # nodes by factors: P(node | factor), so a column adds up to 1 within each node type
    shares: Floats  # P(factor)
    history: list[float]  # the divergence at the start and after each iteration
    converged: bool


def best_fit(ties: Ties, k: int, start: str, restarts: int, max_iterations: int, tolerance: float, seed: int) -> Fit:
    """The fit with the least divergence, of several from different starts."""
    from mlnb.methods.metafac.algorithm.starts import spectral_points, starting_masses  # it loads numba

    size = ties.shares.shape[0]
    if size * k > MAX_CELLS:
        raise InputError(
            f"k={k:,} shares for each of {size:,} nodes would not fit. Set k to {MAX_CELLS // size:,} or less."
        )
    first, *others = np.random.default_rng(seed).spawn(restarts + 1)
    report("Finding where to start", 0)
    points = interruptibly(partial(spectral_points, ties, k, first)) if start == "spectral" else None

    def run(rng: np.random.Generator) -> Fit:
        return fit(ties, interruptibly(partial(starting_masses, ties, k, points, rng)), max_iterations, tolerance)

    fits = thread_map(run, others, most=MAX_CELLS // (size * k))
    return min((next(fits) for _ in tracked(others, "Fitting the factors")), key=lambda found: found.history[-1])


def fit(ties: Ties, start: Floats, max_iterations: int, tolerance: float) -> Fit:
    """`start` says how much of each node's weight goes to each factor."""
    masses, history = start, []
    pieces = list(row_blocks((np.diff(ties.shares.indptr) + 1) * (start.shape[1] + 10.0), STEPS_A_PIECE))
    while True:
        profiles, shares = _normalised(masses, ties)
        masses, likelihood = _expected_masses(ties, profiles * np.sqrt(shares), pieces)
        history.append(max(-likelihood - ties.entropy, 0.0))
        converged = len(history) > WINDOW and history[-1 - WINDOW] - history[-1] <= WINDOW * tolerance
        if converged or len(history) > max_iterations:
            return Fit(profiles, shares, history, converged)


def _normalised(masses: Floats, ties: Ties) -> tuple[Floats, Floats]:
    profiles = np.maximum(masses, FLOOR)
    totals = profiles.sum(axis=0)
    for span in ties.spans:
        profiles[span] /= profiles[span].sum(axis=0)
    return profiles, totals / totals.sum()


def _expected_masses(ties: Ties, roots: Floats, pieces: list[slice]) -> tuple[Floats, float]:
    """Each tie is divided among the factors by how well they explain it, and both its ends get the parts."""
    from mlnb.methods.metafac.algorithm.kernels import share_out

    arrays, pulls, likelihood = (*kernel_arrays(ties.shares), ties.shares.data), np.zeros_like(roots), 0.0
    for rows in pieces:
        checkpoint()
        likelihood += share_out(rows.start, rows.stop, *arrays, roots, pulls)
    pulls *= roots
    return pulls, likelihood
