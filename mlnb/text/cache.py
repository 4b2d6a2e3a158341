"""Embeddings on disk: a SQLite file for each model, with a row for each text's hash."""

import hashlib
import os
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
import platformdirs

from mlnb.core.errors import warn
from mlnb.core.limits import limits
from mlnb.core.matrices import Floats

KEPT_SHARE = 0.8  # of the limit, so that a full cache is not pruned at every write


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
        if found and self._path is not None:
            with suppress(OSError):
                self._path.touch()  # marks it as recently used
        return found

    def write(self, vectors: Mapping[str, Floats]) -> None:
        rows = [(_key(text), vector.astype("<f4").tobytes()) for text, vector in vectors.items()]
        with self._opened() as database:
            database.executemany("INSERT OR IGNORE INTO vectors VALUES (?, ?)", rows)
        with suppress(OSError):  # another process may be pruning too, or have a file open
            self._prune()

    def _prune(self) -> None:
        """The models that were used longest ago go first, and then this model's oldest vectors."""
        if self._path is None:
            return
        files = {file: file.stat() for file in self._path.parent.glob("*.sqlite")}
        if (size := sum(about.st_size for about in files.values())) <= limits.cache_bytes:
            return
        wanted = KEPT_SHARE * limits.cache_bytes
        for file in sorted(files.keys() - {self._path}, key=lambda file: files[file].st_mtime_ns):
            if size > wanted:
                file.unlink()
                size -= files[file].st_size
        if size > wanted:
            with self._opened() as database:
                (count,) = database.execute("SELECT count(*) FROM vectors").fetchone()
                oldest = "SELECT rowid FROM vectors ORDER BY rowid LIMIT ?"
                database.execute(f"DELETE FROM vectors WHERE rowid IN ({oldest})", [count - int(count * wanted / size)])
                database.commit()
                database.execute("VACUUM")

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
