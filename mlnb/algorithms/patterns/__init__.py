"""Closed patterns of a table of memberships, which MIMETIC and ABACUS both mine."""

from dataclasses import dataclass

from mlnb.core.errors import check_number
from mlnb.core.matrices import Ints

FULL = 1000  # similarities and memberships are whole thousandths, so that sums are exact and ties are ties
BUDGET_UNIT = 1_000_000


@dataclass(frozen=True)
class Patterns:
    rows: list[Ints]
    qualities: list[int]  # in thousandths
    proven: int  # so many of the first are certain
    exact: bool  # whether all are, and no further one is missing


def checked_budget(budget: float | str) -> float | None:
    """None for "auto"."""
    return None if isinstance(budget, str) and budget == "auto" else check_number("budget", budget, 0.001, 1e9)
