"""Running work that releases the interpreter's lock, such as numpy's and numba's, on several cores."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")


def thread_map(function: Callable[[T], U], items: Iterable[T], most: int = 8) -> Iterator[U]:
    """`map` on a thread a core, up to `most`: in order, and only a few items ahead."""
    items, threads = iter(items), min(os.cpu_count() or 1, most)
    with ThreadPoolExecutor(threads) as pool:
        while batch := list(islice(items, 2 * threads)):
            yield from (pool.map if len(batch) > 1 else map)(function, batch)
