"""Storing uploaded files and DataFrames beside the notebook, so that code can read them again."""

import filecmp
import shutil
import tempfile
from collections.abc import Sequence
from itertools import count
from pathlib import Path, PureWindowsPath

import pandas as pd

from mlnb.core.atomic import file_stem
from mlnb.core.cells import LIST_TYPES
from mlnb.core.errors import InputError
from mlnb.core.limits import check_limit

UPLOADS = Path("uploads")


class Upload:
    """Files that arrive in pieces. Until all are whole they lie in a hidden folder, which goes when this does."""

    def __init__(self, files: Sequence[tuple[str, int]]) -> None:
        """Each file is announced by its name and size."""
        self._sizes = {PureWindowsPath(name).name: size for name, size in files}
        if len(self._sizes) < len(files) or self._sizes.keys() & {"", ".."}:
            raise InputError("Each of the files needs a name of its own.")
        check_limit("file_bytes", total := sum(self._sizes.values()), "The upload has {} bytes")
        UPLOADS.mkdir(exist_ok=True)
        if total > (free := shutil.disk_usage(UPLOADS).free):
            raise InputError(f"The upload has {total:,} bytes, and the disk has room for {free:,}.")
        self._aside = tempfile.TemporaryDirectory(prefix=".upload-", dir=UPLOADS.absolute())
        self._paths = [Path(self._aside.name, name) for name in self._sizes]
        for path in self._paths:
            path.touch()

    def add(self, number: int, piece: bytes | memoryview) -> None:
        with self._paths[number].open("ab") as file:
            file.write(piece)

    def finish(self) -> list[str]:
        """Returns where the files are now."""
        with self._aside:
            for path in self._paths:
                if path.stat().st_size != self._sizes[path.name]:
                    raise InputError(f"{path.name} did not arrive whole. Please try again.")
            return _moved(self._paths)

    def discard(self) -> None:
        self._aside.cleanup()


def stored_frame(frame: pd.DataFrame, name: str) -> str:
    """As a CSV file, in which a list becomes its items with bars between them. Returns the file's path."""
    UPLOADS.mkdir(exist_ok=True)
    cells = frame.apply(lambda column: column.map(_as_cell) if column.dtype == object else column)
    # Filtering leaves gaps in the row numbers, which still mean nothing.
    has_ids = any(frame.index.names) or frame.index.dtype.kind not in "iu" or frame.index.equals(frame.columns)
    has_header = has_ids or not isinstance(frame.columns, pd.RangeIndex)
    with tempfile.TemporaryDirectory(prefix=".upload-", dir=UPLOADS) as folder:
        cells.to_csv(path := Path(folder, f"{file_stem(name)}.csv"), index=has_ids, header=has_header)
        return _moved([path])[0]


def _as_cell(value: object) -> object:
    if not isinstance(value, LIST_TYPES):
        return value
    return "|".join(sorted(map(str, value)) if isinstance(value, set | frozenset) else map(str, value))


def _moved(paths: Sequence[Path]) -> list[str]:
    """To the first folder in which they would replace no other file."""
    for number in count(1):
        folder = UPLOADS if number == 1 else UPLOADS / str(number)
        if not folder.is_file() and all(_is_free_for(folder / path.name, path) for path in paths):
            break
    folder.mkdir(exist_ok=True)
    for path in paths:
        if not (folder / path.name).exists():
            path.rename(folder / path.name)
    return [(folder / path.name).as_posix() for path in paths]


def _is_free_for(place: Path, file: Path) -> bool:
    return not place.exists() or filecmp.cmp(place, file, shallow=False)
