"""A small cache that lives and dies with the unchanging object it describes."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")
MAX_ENTRIES = 32


class Memo:
    def __init__(self) -> None:
        self._values: dict[Hashable, Any] = {}

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        try:
            value = self._values.pop(key, None)
        except TypeError:  # a user's callable object need not be hashable
            return compute()
        if value is None:
            value = compute()
        self._values[key] = value
        for stale in list(self._values)[:-MAX_ENTRIES]:
            self._values.pop(stale, None)
        return value

    def __reduce__(self) -> tuple[type, tuple[()]]:
        # Keys may be lambdas, and a copy for another process should be light.
        return Memo, ()
