"""Start JupyterLab on loopback and open it in Chromium, for the browser tests and benchmarks."""

import json
import os
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
from playwright.sync_api import Locator, Page, Route, expect, sync_playwright

from scripts.browser import find_browser

PATIENCE = 90  # seconds
# Chromium calls home by itself unless told not to.
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
SET_FIRST_CELL = "source => jupyterapp.shell.currentWidget.content.widgets[0].model.sharedModel.setSource(source)"
PANEL = ".mlnb-panel, .mlnb-workbench"
JUPYTERLAB = (sys.executable, "-m", "jupyterlab")
SERVER_OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--expose-app-in-browser",
    "--JupyterNotebookApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@dataclass
class Lab:
    page: Page
    folder: Path
    address: str
    token: str
    outside_requests: list[str] = field(default_factory=list)
    _scratch: Page | None = None  # the page of `run_code`'s notebook

    def run_all(self, notebook: str) -> Locator:
        """Open a notebook, run it, and return its last panel."""
        self.open(f"lab/tree/{notebook}")
        return self.run_current()

    def open(self, path: str) -> None:
        # A page of its own, as one with unsaved changes would ask before it is left.
        self.page, previous = self.page.context.new_page(), self.page
        previous.close()
        self.page.goto(f"{self.address}{path}?reset&token={self.token}")

    def run_current(self) -> Locator:
        """Run the notebook that is open, and return its last panel."""
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        )
        self.command("notebook:run-all-cells")
        panel = self.page.locator(PANEL).last
        panel.wait_for(state="attached")
        panel.evaluate("element => element.scrollIntoView()")
        return panel

    def run_code(self, source: str, *, fresh: bool = False) -> Locator:
        """As `run_all`, for a notebook of one cell. Unless `fresh`, the last one is used again, with its kernel."""
        if self.page is self._scratch and not fresh:
            self.command("notebook:clear-all-cell-outputs")
            expect(self.page.locator(PANEL)).to_have_count(0)
            self.page.evaluate(SET_FIRST_CELL, source)
            return self.run_current()
        kernel, name = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}, f"{secrets.token_hex(4)}.ipynb"
        nbformat.write(
            nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)], metadata=kernel), self.folder / name
        )
        panel, self._scratch = self.run_all(name), self.page
        return panel

    def command(self, name: str, **arguments: object) -> None:
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }", [name, arguments]
        )

    def _route(self, route: Route) -> None:
        if urlsplit(route.request.url).hostname in ("127.0.0.1", None):
            route.continue_()
        else:
            self.outside_requests.append(route.request.url)
            route.abort()


@contextmanager
def running_lab(
    folder: Path, command: Sequence[object] = JUPYTERLAB, variables: Mapping[str, str] = os.environ
) -> Iterator[Lab]:
    """JupyterLab serving `folder`, with its settings kept there too, in a window 1280 pixels wide."""
    expect.set_options(timeout=PATIENCE * 1000)
    with _server(folder, command, variables) as (address, token), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET_BROWSER)
        context = browser.new_context(viewport={"width": 1280, "height": 1000})
        context.set_default_timeout(PATIENCE * 1000)
        lab = Lab(context.new_page(), folder, address, token)
        context.route("**/*", lab._route)
        yield lab
        browser.close()


@contextmanager
def _server(folder: Path, command: Sequence[object], variables: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    home, token = folder / ".jupyter", secrets.token_hex(16)
    notices = home / "config/lab/user-settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings"
    notices.parent.mkdir(parents=True, exist_ok=True)
    notices.write_text('{"fetchNews": "false", "checkForUpdates": false}')
    places = {f"JUPYTER_{name.upper()}_DIR": str(home / name) for name in ["config", "data", "runtime"]}
    environment = {**variables, **places, "IPYTHONDIR": str(home / "ipython"), "JUPYTER_TOKEN": token}
    line = [*map(str, command), *SERVER_OPTIONS]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(line, cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + PATIENCE
        while "is running at" not in (home / "log").read_text():
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")
            time.sleep(0.2)
        (about,) = (home / "runtime").glob("jpserver-*.json")
        yield json.loads(about.read_text())["url"], token
    finally:
        server.terminate()
        server.wait(PATIENCE)
