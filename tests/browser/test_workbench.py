"""From a file to a map in three clicks, and work that survives."""

import itertools
import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import mlnb
from tests.browser.actions import downloaded, pick, upload

COUNT_CLICKS = """() => {
    window.clicks = 0;
    document.addEventListener("click", window.counter ??= (event) => (window.clicks += event.isTrusted), true);
}"""


def films():
    return mlnb.datasets.table("films").head(1000).to_csv(index=False)


def bibliography():
    records = []
    for paper in mlnb.datasets.table("papers").fillna("").head(400).itertuples():
        fields = [
            ("TY", "JOUR"),
            ("TI", paper.title),
            ("PY", paper.year),
            *(("AU", x) for x in paper.authors.split("|")),
        ]
        records.append("".join(f"{tag}  - {value}\n" for tag, value in [*fields, ("ER", "")]))
    return "\n".join(records)


def survey():
    rows = [[f"Pupil {at}", *(f"Pupil {at // 8 * 8 + (at + step) % 8}" for step in (1, 2, 3))] for at in range(24)]
    return pd.DataFrame(rows, columns=["Name", "Friend 1", "Friend 2", "Friend 3"]).to_csv(index=False)


def contacts():
    pairs = [(a, b) for a, b in itertools.combinations(range(24), 2) if a // 8 == b // 8]
    rows = [(f"2024-03-0{day} 09:{a + b:02}", f"P{a}", f"P{b}") for day in range(1, 6) for a, b in pairs]
    return pd.DataFrame(rows, columns=["time", "source", "target"]).to_csv(index=False)


def opened(lab):
    lab.run_code("import mlnb; mlnb.explore()")
    return lab.page.locator(".mlnb-workbench")


@pytest.mark.parametrize(
    ("name", "content", "sentence"),
    [
        ("films.csv", films, "1,000 films, linked to"),
        ("search.ris", bibliography, "papers, linked to"),
        ("class.csv", survey, "24 "),
        ("contacts.csv", contacts, "24 "),
    ],
)
def test_a_file_becomes_a_named_map_in_three_clicks(lab, name, content, sentence):
    bench = opened(lab)
    lab.page.evaluate(COUNT_CLICKS)
    upload(bench, name, content().encode())
    expect(bench).to_contain_text(sentence)
    expect(bench.get_by_role("button", name="Show the map")).to_be_in_viewport()
    bench.get_by_role("button", name="Show the map").click()
    expect(bench.locator(".mlnbx-labels:visible")).to_contain_text(re.compile(r"\w{2}"))
    expect(bench.get_by_role("alert")).to_have_count(0)
    assert lab.page.evaluate("clicks") + 1 == 3  # one more picks the file in the system's own dialog


def test_a_file_over_jupyters_limit_arrives_whole(lab):
    ends = np.random.default_rng(0).integers(10**11, 10**11 + 50_000, (500_000, 2))
    content = pd.DataFrame(ends, columns=["source", "target"]).to_csv(index=False).encode()
    assert len(content) > 10 * 2**20
    upload(bench := opened(lab), "large.csv", content)
    expect(bench).to_contain_text("50,000 ")
    assert (lab.folder / "uploads/large.csv").read_bytes() == content


def test_results_are_kept_compared_and_downloaded_in_a_narrow_window(lab, aucs, tmp_path):
    bench = opened(lab)
    lab.page.set_viewport_size({"width": 800, "height": 1000})
    upload(bench, "team.mpx", aucs.write(tmp_path / "team.mpx")[0].read_bytes())
    expect(bench.get_by_role("button", name="Show the map")).to_be_visible()
    bench.get_by_role("tab", name="Overview").click()
    expect(bench.get_by_alt_text("Overlap between layers")).to_be_visible()
    bench.locator(".mlnb-truth select").select_option(label="group")
    bench.get_by_role("tab", name="Methods").click()
    for method, shown in [("detect", "communities of"), ("mux-LICOD", "rounds of votes")]:
        pick(bench.locator(".mlnb-choose select"), f"({method})")
        expect(bench).to_contain_text(shown)
        expect(bench).to_contain_text("Done in")
        bench.get_by_placeholder("a name for this result").fill(f"my {method}")
        bench.get_by_role("button", name="Keep this result").click()
        expect(bench).to_contain_text(f"Kept as “my {method}”.")
    titles = bench.locator(".lm-TabBar-tabLabel:visible")
    assert titles.evaluate_all("all => all.filter(x => x.scrollWidth > x.clientWidth).map(x => x.textContent)") == []
    bench.get_by_role("tab", name="Compare").click()
    expect(bench.get_by_role("row", name="my mux-LICOD").last).to_contain_text("0.862")
    bench.get_by_role("tab", name="Who moves").click()
    expect(bench.get_by_alt_text("Who moves")).to_be_visible()
    bench.get_by_role("tab", name="Results").click()
    assert set(pd.read_csv(downloaded(bench, "CSV"))["node"]) == set(aucs.nodes().index)
    lab.page.set_viewport_size({"width": 1280, "height": 1000})


def test_a_saved_notebook_shows_the_last_run_without_its_kernel(lab):
    panel = lab.run_code("import mlnb; mlnb.panels.AbacusPanel(mlnb.datasets.load('aucs'))", fresh=True)
    panel.locator(".mlnb-k input").fill("3")
    lab.page.keyboard.press("Enter")
    still = lab.page.locator(".mlnb-still")
    expect(still).to_contain_text("3 communities")
    expect(still).to_be_hidden()
    lab.command("docmanager:save")
    name = lab.page.evaluate("jupyterapp.shell.currentWidget.context.path")
    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    assert len(nbformat.writes(nbformat.read(lab.folder / name, 4))) < 100_000
    lab.open(f"lab/tree/{name}")
    expect(still := lab.page.locator(".mlnb-still")).to_contain_text("Most groups: 3")
    expect(still.locator("img")).to_be_visible()
    expect(lab.page.get_by_text("Error displaying widget")).to_be_hidden()
