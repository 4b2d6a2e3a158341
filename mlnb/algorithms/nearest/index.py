"""What the indexes of sparse and of dense vectors have in common."""

from collections.abc import Sequence
from typing import Protocol

from mlnb.algorithms.nearest.kernels import Heaps
from mlnb.core.matrices import Floats, Ints


class Index(Protocol):
    def efforts(self) -> Sequence[float]:
        """The settings of its approximate search, from the quickest on. None is the exact search."""

    def order(self, queries: Ints, effort: float | None) -> Ints:
        """The queries in the order that is quickest to search."""

    def work(self, queries: Ints, effort: float | None) -> Floats:
        """For each query, roughly in nanoseconds, and at least the number of neighbours that it can have."""

    def search(self, heaps: Heaps, queries: Ints, effort: float | None) -> None:
        """Fill in the heaps, which have a row a query."""
