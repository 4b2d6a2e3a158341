"""Long loops in pieces, with a progress report before each, so that Cancel takes effect."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from mlnb.core.progress import checkpoint, report

T = TypeVar("T")


def batches(count: int, size: int, activity: str) -> Iterator[slice]:
    """Runs of `size` among `count` rows. A single run is too quick to be worth a report."""
    for start in range(0, count, size):
        if count > size:
            report(activity, start / count)
        yield slice(start, min(start + size, count))


def reported(items: Iterable[T], count: int, activity: str, every: int = 5000) -> Iterator[T]:
    """The items, of which there are about `count`, with a report after `every` so many."""
    items, done = iter(items), 0
    while batch := list(islice(items, every)):
        if done:
            report(activity, min(done / max(count, 1), 1))
        yield from batch
        done += len(batch)


def checked(items: Iterable[T], every: int = 20_000) -> Iterator[T]:
    """The items, with a checkpoint before `every` so many, for a loop that does not know how far the work has come."""

    def runs(rest: Iterator[T]) -> Iterator[Iterable[T]]:
        for first in rest:
            checkpoint()
            yield (first,)
            yield islice(rest, every - 1)

    return chain.from_iterable(runs(iter(items)))
