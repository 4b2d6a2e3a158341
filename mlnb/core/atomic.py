"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from mlnb.core.errors import InputError


def as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file to write, not {path!r:.60}.")
    return Path(path).expanduser()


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
