"""From a click in JupyterLab to the redrawn tab, on the films sample."""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, expect

from benchmarks.harness import show
from scripts.lab_driver import running_lab

SOURCE = "import mlnb\nmlnb.panels.KCommunitiesPanel(mlnb.datasets.load('films'), rank_by='weight')"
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
TIME_A_CHANGE = """async (select, label) => {
    const panel = select.closest('.mlnb-panel'), frame = () => new Promise(requestAnimationFrame);
    const loaded = new Set(), note = (event) => loaded.add(event.target);
    const before = new Set(panel.querySelectorAll('iframe, img'));
    panel.addEventListener('load', note, true);
    const finished = new Promise((resolve) => new MutationObserver((changes, observer) => {
        if (changes.some((change) => change.target.textContent.startsWith('Done in'))) {
            observer.disconnect();
            resolve();
        }
    }).observe(panel, {subtree: true, childList: true}));
    const started = performance.now();
    select.selectedIndex = [...select.options].findIndex((option) => option.text === label);
    select.dispatchEvent(new Event('change', {bubbles: true}));
    await Promise.race([finished, new Promise((_, fail) => setTimeout(fail, 60000, 'no redraw'))]);
    const loading = (part) => !before.has(part) && !loaded.has(part);
    while ([...panel.querySelectorAll('iframe, img')].some(loading)) await frame();
    await frame();
    panel.removeEventListener('load', note, true);
    return (performance.now() - started) / 1000;
}"""


def time_changes(panel: Locator) -> list[tuple[float, float]]:
    """For each change, the seconds in all and those that the kernel reports."""
    seconds = []
    for control, place, label in CHANGES:
        panel.page.wait_for_timeout(700)
        select = panel.locator(f".mlnb-{control} select").nth(place)
        if select.input_value() != label:
            in_all = select.evaluate(TIME_A_CHANGE, label)
            seconds.append((in_all, float(panel.get_by_text("Done in").inner_text().split()[2])))
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, running_lab(Path(folder)) as lab:
        panel = lab.run_code(SOURCE)
        for tab in ["Summary", "Figure", "Network", "Members", "Steps", "Pairings"]:
            panel.get_by_role("tab", name=tab).click()
            lab.page.wait_for_timeout(500)
            expect(panel).to_contain_text("Done in")
            seconds, in_kernel = zip(*time_changes(panel), strict=True)
            figures = f"{statistics.median(seconds):.2f} s, {max(seconds):.2f} s; {statistics.median(in_kernel):.2f} s"
            show(f"{tab} tab, {len(seconds)} changes (median, slowest; kernel's median)", figures, "0.5 s")
