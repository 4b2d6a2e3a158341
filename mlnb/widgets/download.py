"""A widget that turns a result into a file for the browser to download."""

import base64
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from mlnb.core.atomic import file_stem, reserved_path
from mlnb.core.errors import collected_warnings, error_text
from mlnb.model.communities import Communities
from mlnb.plotting import markup
from mlnb.widgets.activity import Activity
from mlnb.widgets.layout import button, row
from mlnb.widgets.messages import in_panel_words

FORMATS = {
    "Excel workbook": ".xlsx",
    "CSV table": ".csv",
    "Map as a web page": ".html",
    "GEXF, for Gephi": ".gexf",
    "GraphML": ".graphml",
    "mlnb file, to open again": ".mlnb",
}
MAX_BYTES = 20_000_000  # a link holds its file, and travels as one message
LINK = Markup('<a download="{0}" href="data:application/octet-stream;base64,{1}" style="{2}">Download {0}</a>')


class Download(widgets.VBox):
    """`chosen` gives a name and its result, or None."""

    def __init__(self, chosen: Callable[[], tuple[str, Communities | None]]) -> None:
        self._chosen, self._link = chosen, widgets.HTML()
        self._format = widgets.Dropdown(options=FORMATS, layout={"width": "220px"})
        self._button = button("Make the file", self._make)
        self._activity = Activity(lambda: self._show("Cancelled. No file was made."))
        self._format.observe(lambda _: self.clear(), "value")
        super().__init__([row(self._format, self._button), self._activity, self._link])
        self.add_class("mlnb-download")

    def clear(self) -> None:
        self._activity.stop()
        self._link.value = ""

    def _make(self) -> None:
        name, result = self._chosen()
        self.clear()
        if result is None:
            return self._show("There is no result yet.")
        self._activity.run(partial(_offer, result, file_stem(name), self._format.value), self._show, self._fail)

    def _show(self, message: Markup | str) -> None:
        self._link.value = markup.block(message)

    def _fail(self, error: Exception) -> None:
        self._link.value = markup.alert(in_panel_words(error_text(error), {}))


def download_link(name: str, data: bytes) -> Markup:
    style = "color:var(--jp-content-link-color,#0072B2);text-decoration:underline"
    return LINK.format(name, base64.b64encode(data).decode(), style)


def _offer(result: Communities, stem: str, ending: str) -> Markup | str:
    with tempfile.TemporaryDirectory() as folder, collected_warnings() as doubts:
        path = Path(folder, stem + ending)
        (result.save if ending == ".mlnb" else result.write)(path)
        if path.stat().st_size <= MAX_BYTES:
            offer: Any = download_link(path.name, path.read_bytes())
        else:
            shutil.move(path, free := reserved_path(Path(path.name)))
            offer = f"It is too large for a link. It is beside the notebook as {free}; download it in the file browser."
    return markup.lines(offer, *(in_panel_words(doubt, {}) for doubt in doubts))
