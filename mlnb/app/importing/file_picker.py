"""A widget that uploads files, or picks one that is already there."""

import os
from itertools import count, islice
from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets as widgets
import traitlets

from mlnb.core.atomic import atomic_write
from mlnb.io.file_set import OTHER_SUFFIXES, SUFFIXES
from mlnb.io.files import natural_sort_key
from mlnb.plotting import markup

UPLOADS = Path("uploads")
ENDINGS = (*SUFFIXES, *OTHER_SUFFIXES, ".zip", ".gz")
MAX_LISTED, MAX_FOLDERS = 300, 200


class FilePicker(widgets.VBox):
    """``value`` is a path, or a list of them after several files were uploaded together, or None."""

    value = traitlets.Any()

    def __init__(self) -> None:
        self._upload = widgets.FileUpload(description="Upload", multiple=True, layout={"width": "auto"})
        self._list = widgets.Dropdown(layout={"width": "auto"})
        self._typed = widgets.Text(placeholder="or type a path, then Enter", continuous_update=False)
        self._typed.layout.width, self._note = "auto", widgets.HTML()
        super().__init__([self._upload, self._list, self._typed, self._note])
        self._list.options = [("or pick a file…", ""), *((path, path) for path in _nearby())]
        self._list.index = 0
        self._upload.observe(self._on_upload, "value")
        self._list.observe(lambda change: self._choose(change["new"]), "value")
        self._typed.observe(lambda change: self._choose(change["new"].strip().strip('"')), "value")

    def _choose(self, path: str | None) -> None:
        if path:
            self._note.value, self.value = "", path

    def _on_upload(self, _: object) -> None:
        if not self._upload.value:
            return
        try:
            paths = _kept({PureWindowsPath(file["name"]).name: bytes(file["content"]) for file in self._upload.value})
        except (OSError, ValueError) as error:
            self._note.value = markup.block(f"The upload could not be stored: {error}")
            return
        self._list.value, self._upload.value = "", ()
        self._note.value = markup.block(markup.faint(f"Stored as {', '.join(paths)}"))
        self.value = paths[0] if len(paths) == 1 else paths


def _kept(files: dict[str, bytes]) -> list[str]:
    """Uploads go to disk, so that the code can read them again; to a new folder if they would replace others."""
    for number in count(1):
        folder = UPLOADS if number == 1 else UPLOADS / str(number)
        if all(not (folder / name).exists() or _holds(folder / name, data) for name, data in files.items()):
            break
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        with atomic_write(folder / name) as file:
            file.write(data)
    return [(folder / name).as_posix() for name in files]


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.read_bytes() == data


def _nearby() -> list[str]:
    """Data files in the working folder and below it, the shallowest first."""
    found: list[Any] = []
    for folder, inner, files in islice(os.walk("."), MAX_FOLDERS):
        inner[:] = [name for name in inner if not name.startswith((".", "_")) and len(Path(folder).parts) < 2]
        found += [Path(folder, name) for name in files if name.lower().endswith(ENDINGS) and name[0] not in ".~"]
    found.sort(key=lambda path: (len(path.parts), natural_sort_key(str(path))))
    return [path.as_posix() for path in found[:MAX_LISTED]]
