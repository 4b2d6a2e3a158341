"""Writing a file whole or not at all."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from mlnb.core.errors import InputError


def as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file to write, not {path!r:.60}.")
    return Path(path).expanduser()


def file_stem(name: str) -> str:
    """A user's name for something, as one that any file system takes."""
    return re.sub(r"[^\w-]+", "_", name).strip("_")[:60] or "mlnb"


def reserved_path(wanted: Path) -> Path:
    """Make an empty file of that name, or with a number if it is taken, which is then the caller's to replace."""
    stem, dot, ending = wanted.name.partition(".")
    for number in count(1):
        path = wanted.with_name(f"{stem}_{number}{dot}{ending}") if number > 1 else wanted
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            break
    return path


@contextmanager
def new_file(wanted: Path) -> Iterator[Path]:
    """A reserved path, which is given up again if nothing gets written there."""
    path = reserved_path(wanted)
    try:
        yield path
    finally:
        if not path.stat().st_size:
            path.unlink()


@contextmanager
def atomic_write(path: Any) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete. After a failure, any earlier one is untouched."""
    target = as_path(path).resolve()
    if target.is_dir() or not target.parent.is_dir():
        fault = "it is a folder" if target.is_dir() else f"there is no folder {str(target.parent)!r}"
        raise InputError(f"Cannot write {str(path)!r}: {fault}.")
    aside = target.with_name(f".mlnb-{secrets.token_hex(6)}.part")
    try:
        with aside.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, aside)
        aside.replace(target)
    except PermissionError:
        fault = "it is open in another program, or not yours to change"
        raise InputError(f"Cannot write {str(path)!r}: {fault}.") from None
    finally:
        aside.unlink(missing_ok=True)
