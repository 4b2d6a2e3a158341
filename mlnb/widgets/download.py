"""A widget that turns a result into a file for the browser to download."""

import base64
import re
import tempfile
from collections.abc import Callable
from itertools import count
from pathlib import Path

import ipywidgets as widgets
from markupsafe import Markup

from mlnb.core.errors import error_text
from mlnb.model.communities import Communities
from mlnb.plotting import markup

FORMATS = {
    "Excel workbook": ".xlsx",
    "CSV table": ".csv",
    "offline page": ".html",
    "GEXF, for Gephi": ".gexf",
    "GraphML": ".graphml",
    "mlnb's own, for mlnb.load": ".mlnb",
}
MAX_BYTES = 20_000_000  # a link holds its file, and travels as one message
LINK = Markup('<a download="{0}" href="data:application/octet-stream;base64,{1}" style="{2}">Download {0}</a>')


class Download(widgets.VBox):
    """`chosen` gives a name and its result, or None."""

    def __init__(self, chosen: Callable[[], tuple[str, Communities | None]]) -> None:
        self._chosen, self._link = chosen, widgets.HTML()
        self._format = widgets.Dropdown(options=FORMATS, layout={"width": "200px"})
        self._button = widgets.Button(description="Make the file")
        self._button.on_click(lambda _: self._make())
        self._format.observe(lambda _: self.clear(), "value")
        super().__init__([widgets.HBox([self._format, self._button], layout={"flex_flow": "row wrap"}), self._link])
        self.add_class("mlnb-download")

    def clear(self) -> None:
        self._link.value = ""

    def _make(self) -> None:
        name, result = self._chosen()
        if result is None:
            self._link.value = markup.block("There is no result yet.")
            return
        self._link.value = markup.block("Writing…")
        try:
            self._link.value = markup.block(_offer(result, re.sub(r"[^\w-]+", "_", name)[:60], self._format.value))
        except Exception as error:
            self._link.value = markup.alert(error_text(error))


def _offer(result: Communities, stem: str, ending: str) -> Markup | str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, stem + ending)
        (result.save if ending == ".mlnb" else result.write)(path)
        data = path.read_bytes()
    if len(data) <= MAX_BYTES:
        style = "color:var(--jp-content-link-color,#0072B2);text-decoration:underline"
        return LINK.format(path.name, base64.b64encode(data).decode(), style)
    free = next(name for number in count(1) if not (name := Path(f"{stem}_{number}{ending}")).exists())
    free.write_bytes(data)
    return f"Too large for a link, so it is beside the notebook as {free}. Download it from the file browser."
