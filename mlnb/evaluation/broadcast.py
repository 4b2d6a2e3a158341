"""Getting a sweep's network to the workers of an executor, once each."""

import pickle
import secrets
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mlnb.core.errors import InputError

_turn = threading.Lock()
_last: dict[str, Any] = {}  # in a worker: what the latest sweep sent, with the work that its runs share


@dataclass(frozen=True)
class PickleFile:
    """Pickled by this process into a private folder, for its own children."""

    path: Path


@contextmanager
def broadcast(executor: Any, payload: Any) -> Iterator[tuple[Any, Any]]:
    """The executor to use, and what to pass to each of its tasks for `receive` to give the payload."""
    if not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor or a Dask client, not {executor!r:.60}.")
    client: Any = executor if hasattr(executor, "scatter") else getattr(executor, "_client", None)
    if hasattr(client, "scatter"):
        # Wrapped, as Dask would take a list or dict apart.
        (future,) = client.scatter([_Wrapped(payload)], broadcast=True, hash=False)
        yield client.get_executor(pure=False) if client is executor else executor, future
    elif isinstance(executor, ProcessPoolExecutor):
        with tempfile.TemporaryDirectory(prefix="mlnb-sweep-") as folder:
            path = Path(folder) / secrets.token_hex(8)
            try:
                path.write_bytes(pickle.dumps(payload))
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                cure = "Use a module's function, or Dask."
                raise InputError(f"Other processes cannot be sent this ({error}). {cure}") from None
            yield executor, PickleFile(path)
    else:
        yield executor, _Wrapped(payload)


def receive(handle: Any) -> Any:
    if not isinstance(handle, PickleFile):
        return handle.payload
    with _turn:
        if str(handle.path) not in _last:
            _last.clear()
            _last[str(handle.path)] = pickle.loads(handle.path.read_bytes())
        return _last[str(handle.path)]


class _Wrapped:
    def __init__(self, payload: Any) -> None:
        self.payload = payload
