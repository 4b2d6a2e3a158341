"""The shapes that a table can have, and one scored way to read a given table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mlnb.core.errors import Reading
from mlnb.io.draft import SHAPES

EDGE_LIST, MATRIX, INCIDENCE, ADJACENCY_LIST, RECORDS = SHAPES
Roles = dict[str, str]  # the column of each role


@dataclass(frozen=True)
class Candidate(Reading):
    """A reading with the points that the table's clues give it. Only differences in points mean anything."""

    shape: str
    score: float
    roles: Mapping[str, str] = field(default_factory=dict)
    is_guess: bool = False  # whether it is warned of, however far ahead it is


def points(clues: Iterable[tuple[float, object]]) -> float:
    """The sum of the points whose clue holds."""
    return sum(worth for worth, holds in clues if holds)
