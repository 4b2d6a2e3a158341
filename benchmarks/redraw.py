"""From a click in JupyterLab to the redrawn tab."""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, expect

from benchmarks.harness import show
from scripts.lab_driver import running_lab

FAINT = """import mlnb
net = mlnb.datasets.linked_blocks(p_in=0.5, p_out=0.1, bicliques=40, aligned=True)
mlnb.panels.MessagePassingPanel(net, penalty=10, truth="group")"""
FILMS = "import mlnb\nmlnb.panels.KCommunitiesPanel(mlnb.datasets.load('films'), rank_by='weight')"
PAPERS = "import mlnb\nmlnb.panels.MimeticPanel(mlnb.datasets.load('papers'), {})"
CHANGES = [
    ("pairing", 0, "mwmt"),
    ("pairing", 0, "mwrm"),
    ("weight", 0, "hubs"),
    ("weight", 0, "density"),
    ("order", 5, "(remove)"),
    ("order", 1, "directors"),
    ("pairing", 0, "mwm"),
    ("weight", 0, "edges"),
    ("order", 1, "actors"),
    ("order", 3, "directors"),
    ("order", 5, "films"),
]
# Ends when the run is reported done and whatever the tab embeds has loaded.
TIME_A_CHANGE = """async (control, change) => {
    const panel = control.closest('.mlnb-panel'), frame = () => new Promise(requestAnimationFrame);
    const loaded = new Set(), note = (event) => loaded.add(event.target);
    const before = new Set(panel.querySelectorAll('iframe, img'));
    panel.addEventListener('load', note, true);
    const finished = new Promise((resolve) => new MutationObserver((changes, observer) => {
        if (changes.some((one) => one.target.textContent.startsWith('Done in'))) {
            observer.disconnect();
            resolve();
        }
    }).observe(panel, {subtree: true, childList: true}));
    const started = performance.now();
    if (control.options) {
        control.selectedIndex = [...control.options].findIndex((option) => option.text === change);
        control.dispatchEvent(new Event('change', {bubbles: true}));
    } else {
        control.dispatchEvent(new KeyboardEvent('keydown', {key: change}));
    }
    await Promise.race([finished, new Promise((_, fail) => setTimeout(fail, 60000, 'no redraw'))]);
    const loading = (part) => !before.has(part) && !loaded.has(part);
    while ([...panel.querySelectorAll('iframe, img')].some(loading)) await frame();
    await frame();
    panel.removeEventListener('load', note, true);
    return (performance.now() - started) / 1000;
}"""


def time_changes(panel: Locator) -> list[float]:
    selects = [(panel.locator(f".mlnb-{control} select").nth(place), label) for control, place, label in CHANGES]
    return [time_a_change(select, label) for select, label in selects if select.input_value() != label]


def time_a_change(control: Locator, change: str) -> float:
    control.page.wait_for_timeout(700)
    return control.evaluate(TIME_A_CHANGE, change)


def open_tab(panel: Locator, tab: str) -> None:
    panel.get_by_role("tab", name=tab).click()
    panel.page.wait_for_timeout(500)
    expect(panel).to_contain_text("Done in")


def show_times(what: str, seconds: list[float], target: str) -> None:
    show(
        f"{what}, {len(seconds)} changes (median, slowest)",
        f"{statistics.median(seconds):.2f} s, {max(seconds):.2f} s",
        target,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, running_lab(Path(folder)) as lab:
        panel = lab.run_code(FILMS, fresh=True)
        for tab in ["Summary", "Map", "Figure", "Steps", "Pairings"]:
            open_tab(panel, tab)
            show_times(f"k-communities, {tab} tab", time_changes(panel), "0.5 s")
        for tab in ["Summary", "Figure", "By pull"]:
            panel = lab.run_code(FAINT, fresh=True)
            open_tab(panel, tab)
            handle = panel.locator(".mlnb-penalty .noUi-handle")
            show_times(f"message passing, {tab} tab", [time_a_change(handle, "ArrowLeft") for _ in range(8)], "1 s")
        for tab, control, start in [
            ("Summary", "delta", "delta=0.3"),
            ("Figure", "delta", "delta=0.3"),
            ("Summary", "threshold", "threshold=0.8"),
            ("Figure", "threshold", "threshold=0.8"),
            ("Summary", "threshold", "threshold=0.5"),
        ]:
            panel = lab.run_code(PAPERS.format(start), fresh=True)
            open_tab(panel, tab)
            handle = panel.locator(f".mlnb-{control} .noUi-handle")
            show_times(
                f"MIMETIC from {start}, {tab} tab", [time_a_change(handle, "ArrowLeft") for _ in range(8)], "1 s"
            )
