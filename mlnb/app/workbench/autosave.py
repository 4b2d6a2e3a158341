"""Keeping the workbench's file current, without ever replacing a file that another has written."""

import atexit
import os
import re
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from weakref import WeakSet

from mlnb.app.saved_work import Work, write_work
from mlnb.core.atomic import as_path, file_stem, new_file
from mlnb.core.errors import InputError

ENDING = ".workbench.mlnb"
QUIET_TIME = 0.5  # seconds without a change before the file is written
REST_FACTOR = 4  # a large file waits this many times as long as it took, so that saving leaves the kernel free
_living: WeakSet["Autosave"] = WeakSet()


class Autosave:
    """`on_save` gets the file after each writing in the background, or the error that prevented it."""

    def __init__(self, on_save: Callable[[Path | Exception], None], is_on: bool) -> None:
        self.file: Path | None = None
        self.folder, self.is_on, self._on_save = Path.cwd(), is_on, on_save
        self._written: tuple[int, int] | None = None  # the time and size of the file when it was last ours
        self._unsaved: list[Work] = []
        self._timer: threading.Timer | None = None
        self._turn, self._pause = threading.RLock(), QUIET_TIME
        _living.add(self)

    def go_on_in(self, file: str | os.PathLike[str] | None) -> None:
        """Take over a workbench's file that has just been opened. With None, the next change makes a new one."""
        with self._turn:
            self.file = None if file is None else as_path(file).absolute()
            self._written = None if self.file is None else _stamp(self.file)

    def changed(self, work: Work) -> None:
        if not self.is_on:
            return
        self._unsaved[:] = [work]
        if self._timer is not None:
            self._timer.cancel()
        self._timer = timer = threading.Timer(self._pause, self.flush)
        timer.daemon = True
        timer.start()

    def flush(self) -> None:
        with self._turn:
            if self._unsaved:
                try:
                    self._on_save(self.save(self._unsaved.pop(), None))
                except (InputError, OSError, MemoryError) as error:
                    self._on_save(error)

    def save(self, work: Work, wanted: str | os.PathLike[str] | None) -> Path:
        with self._turn:
            started = time.monotonic()
            with self._place(work, wanted) as file:
                write_work(file, work)
            self.file, self._written = file, _stamp(file)
            self._pause = max(QUIET_TIME, REST_FACTOR * (time.monotonic() - started))
            return file

    def _place(self, work: Work, wanted: str | os.PathLike[str] | None) -> AbstractContextManager[Path]:
        file = self.file if wanted is None else as_path(wanted).absolute()
        if file is not None and (not file.exists() or (file == self.file and _stamp(file) == self._written)):
            return nullcontext(file)
        if wanted is not None:
            raise InputError(
                f"{wanted} exists, and is not as this workbench left it. Choose another name, or remove it."
            )
        # Another workbench may have gone on with our file, and then both versions are kept.
        return new_file(file or self.folder / f"{stem_of(work)}{ENDING}")


def stem_of(work: Work) -> str:
    return file_stem((work.recipe and work.recipe.network.name) or "mlnb")


def earlier_files(stem: str | None = None) -> list[Path]:
    """The workbenches' files in the working folder, the newest first. With `stem`, those for data of that name."""
    flush_all()
    pattern = ".*" if stem is None else re.escape(file_stem(stem)) + r"(_\d+)*"
    files = [x for x in Path().glob(f"*{ENDING}") if re.fullmatch(pattern, x.name.removesuffix(ENDING))]
    return sorted((file for file in files if file.is_file()), key=_stamp, reverse=True)


@atexit.register
def flush_all() -> None:
    for autosave in list(_living):
        autosave.flush()


def _stamp(file: Path) -> tuple[int, int]:
    status = file.stat()
    return status.st_mtime_ns, status.st_size
