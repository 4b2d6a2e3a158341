"""Embeddings on disk: a SQLite file for each model, with a row for each text's hash."""

import hashlib
import os
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import platformdirs

from mlnb.core.errors import warn
from mlnb.core.matrices import Floats


class EmbeddingCache:
    """A cache that cannot be read or written costs time, never the answer."""

    def __init__(self, fingerprint: str) -> None:
        folder = Path(os.environ.get("MLNB_CACHE") or platformdirs.user_cache_dir("mlnb")).expanduser()
        self._path: Path | None = folder / "embeddings" / f"{fingerprint}.sqlite"

    def read(self, texts: Iterable[str]) -> dict[str, Floats]:
        found = {}
        with self._opened() as database:
            for text in texts:
                for (vector,) in database.execute("SELECT vector FROM vectors WHERE text = ?", [_key(text)]):
                    found[text] = np.frombuffer(vector, "<f4")
        return found

    def write(self, vectors: Mapping[str, Floats]) -> None:
        rows = [(_key(text), vector.astype("<f4").tobytes()) for text, vector in vectors.items()]
        with self._opened() as database:
            database.executemany("INSERT OR IGNORE INTO vectors VALUES (?, ?)", rows)

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        try:
            database = _connect(self._path)
        except (OSError, sqlite3.Error) as error:
            self._give_up(error)
            database = _connect(None)
        try:
            with closing(database), database:
                yield database
        except sqlite3.Error as error:
            self._give_up(error)

    def _give_up(self, error: Exception) -> None:
        warn(f"Embeddings are not cached: {self._path} cannot be used ({error}). Delete it, or set MLNB_CACHE.")
        self._path = None


def _connect(path: Path | None) -> sqlite3.Connection:
    if path is not None:
        path.parent.mkdir(parents=True, exist_ok=True)
    database = sqlite3.connect(path or ":memory:", timeout=30)
    try:
        database.execute("CREATE TABLE IF NOT EXISTS vectors (text BLOB PRIMARY KEY, vector BLOB)")
    except sqlite3.Error:
        database.close()
        raise
    return database


def _key(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="surrogatepass")).digest()
