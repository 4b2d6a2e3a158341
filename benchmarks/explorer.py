"""How soon the explorer shows a large result in JupyterLab, and how quickly it then pans and searches."""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Locator

import mlnb
from benchmarks import real_data
from benchmarks.harness import show
from scripts.lab_driver import Lab, running_lab

# The kernel is fresh, so loading the plotting libraries counts too.
CELL = """import time, ipywidgets, mlnb
result = mlnb.load("result.mlnb")
open("started", "w").write(str(time.time()))
ipywidgets.VBox([result.explore()]).add_class("mlnb-panel")"""
COUNT_FRAMES = """() => {
    window.frames_at = [];
    new MutationObserver(() => frames_at.push(performance.now()))
        .observe(document.querySelector('.mlnbx-surface canvas'), {attributeFilter: ['width']});
}"""
TIME_A_SEARCH = """async (box, text) => {
    const started = performance.now();
    box.value = text;
    box.dispatchEvent(new Event('input'));
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return (performance.now() - started) / 1000;
}"""
TIME_A_FULL_FRAME = """async (map) => {
    const started = performance.now();
    map.dispatchEvent(new KeyboardEvent('keydown', {key: '0'}));
    for (const _ of [1, 2]) await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return (performance.now() - started) / 1000;
}"""
QUERIES = ["a", "1", "an", "wang", "data min", "54", "no such name"]


def frames_a_second(surface: Locator) -> float:
    """Frames that are drawn while the mouse drags the map to and fro."""
    page, box = surface.page, surface.bounding_box()
    x, y = box["x"] + 200, box["y"] + 200
    page.evaluate(COUNT_FRAMES)
    page.mouse.move(x, y)
    page.mouse.down()
    for shift in (200, 0, 200):
        page.mouse.move(x + shift, y + shift / 2, steps=25)
    page.mouse.up()
    times = page.evaluate("frames_at")
    return 1000 * (len(times) - 1) / (times[-1] - times[0])


def measure(lab: Lab, name: str, result: mlnb.Communities, seconds_allowed: int) -> None:
    result.save(lab.folder / "result.mlnb")
    panel = lab.run_code(CELL, fresh=True)
    panel.locator(".mlnbx-explorer[aria-busy=false]").wait_for()
    surface = panel.get_by_role("application")
    surface.evaluate("() => new Promise(requestAnimationFrame)")
    waited = time.time() - float((lab.folder / "started").read_text())
    size = sum(len(result.network.nodes(kind)) for kind in result.network.node_types)
    show(f"{name}, {size:,} nodes: from the result to the map", f"{waited:.1f} s", f"{seconds_allowed} s")
    show("  dragging", f"{frames_a_second(surface):.0f} frames a second", "10")
    show("  a full frame, drawn when the map rests", f"{surface.evaluate(TIME_A_FULL_FRAME):.2f} s")
    searches = [panel.locator("input[type=search]").evaluate(TIME_A_SEARCH, text) for text in QUERIES]
    show("  a search (median, slowest)", f"{statistics.median(searches):.3f} s, {max(searches):.3f} s", "0.1 s")


def main() -> None:
    networks = {"films": (mlnb.datasets.load("films"), 5)}
    if real_data.FOLDER:
        networks |= {
            "arxiv": (real_data.arxiv_copies(real_data.FOLDER, 1), 5),
            "DBLP": (real_data.dblp(real_data.FOLDER), 20),
        }
    with tempfile.TemporaryDirectory() as folder, running_lab(Path(folder)) as lab:
        for name, (net, seconds_allowed) in networks.items():
            measure(lab, name, mlnb.detect(net), seconds_allowed)
