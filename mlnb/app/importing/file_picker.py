"""A widget that uploads files, or picks one that is already there."""

import os
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets

from mlnb.app.importing.uploads import Upload
from mlnb.core.errors import InputError
from mlnb.io.file_set import ENDINGS
from mlnb.io.files import natural_sort_key
from mlnb.widgets.layout import row

MAX_LISTED, MAX_FOLDERS = 300, 200
Paths = str | list[str]  # a list if several files were uploaded together


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


class DropZone(anywidget.AnyWidget):
    _esm, _css = asset("drop_zone.js"), asset("importing.css")

    def __init__(self, on_upload: Callable[[Paths], None]) -> None:
        super().__init__()
        self._on_upload, self._uploads = on_upload, dict[str, Upload]()
        self.on_msg(self._answer)

    def _answer(self, _: object, message: dict[str, Any], pieces: list[memoryview]) -> None:
        key = message["upload"]
        try:
            self._receive(key, message, pieces)
        except (InputError, OSError) as error:
            self._discard()
            cause = error if isinstance(error, InputError) else f"It cannot be stored: {error.strerror}."
            self.send({"upload": key, "error": str(cause)})
        else:
            self.send({"upload": key})

    def _receive(self, key: str, message: dict[str, Any], pieces: list[memoryview]) -> None:
        if "files" in message:
            self._discard()
            self._uploads[key] = Upload(message["files"])
        elif key not in self._uploads:
            raise InputError("Another upload has taken its place.")
        elif "number" in message:
            self._uploads[key].add(message["number"], pieces[0])
        elif "isDone" in message:
            paths = self._uploads.pop(key).finish()
            self._on_upload(paths[0] if len(paths) == 1 else paths)
        else:
            self._discard()

    def _discard(self) -> None:
        while self._uploads:
            self._uploads.popitem()[1].discard()


class FilePicker(widgets.VBox):
    def __init__(self, on_choice: Callable[[Paths], None]) -> None:
        self._on_choice, self._zone = on_choice, DropZone(on_choice)
        nearby = [("or pick a file that is already here…", ""), *((path, path) for path in _nearby())]
        self._list = widgets.Dropdown(options=nearby, layout={"flex": "1 1 200px"})
        self._typed = widgets.Text(placeholder="or type a path, then Enter", continuous_update=False)
        self._typed.layout.flex = "1 1 200px"
        super().__init__([self._zone, row(self._list, self._typed)])
        self.add_class("mlnb-file")
        self._list.observe(self._choose, "value")
        self._typed.observe(self._choose, "value")

    def _choose(self, change: Any) -> None:
        if path := change.new.strip().strip('"'):
            change.owner.value = ""  # so that the same file can be chosen again once it is mended
            self._on_choice(path)


def _nearby() -> list[str]:
    """Data files in the working folder and below it, the shallowest first."""
    found: list[Any] = []
    for folder, inner, files in islice(os.walk("."), MAX_FOLDERS):
        inner[:] = [name for name in inner if not name.startswith((".", "_")) and len(Path(folder).parts) < 2]
        found += [Path(folder, name) for name in files if name.lower().endswith(ENDINGS) and name[0] not in ".~"]
    found.sort(key=lambda path: (len(path.parts), natural_sort_key(str(path))))
    return [path.as_posix() for path in found[:MAX_LISTED]]
