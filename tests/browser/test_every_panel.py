"""Each panel in real JupyterLab: a control, Run, Cancel, an error and a download. Then the workbench."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import mlnb
from tests.browser.test_jupyterlab import upload

# The panel's method is wrapped, so that files beside the notebook can hold it up or make it fail.
START = """
import pathlib, time, mlnb, mlnb.methods.{module}.panel as module
from mlnb.core.progress import report
panel = {make}
question = panel._build_call
def gated():
    run = question()
    def gate():
        while pathlib.Path("hold").exists():
            report("Held", 0.5); time.sleep(0.05)
        if pathlib.Path("fail").exists():
            raise mlnb.InputError("Provoked <b>error</b>")
        return run()
    return gate
panel._build_call = gated
panel
"""
AUCS = "mlnb.datasets.load('aucs')"
# How to make it; a control and its new value; and what the code then says.
PANELS = {
    "detect": (f"mlnb.panels.DetectPanel({AUCS})", "seed", "3", "seed=3"),
    "k_communities": (f"mlnb.panels.KCommunitiesPanel({AUCS})", "pairing", "mwmt", "pairing='mwmt'"),
    "flattening": (f"mlnb.panels.FlatteningPanel({AUCS})", "method", "barrat", "method='barrat'"),
    "licod": (f"mlnb.panels.LicodPanel({AUCS})", "aggregation", "borda", "aggregation='borda'"),
    "multislice": (f"mlnb.panels.MultislicePanel({AUCS})", "coupling", "categorical", "coupling='categorical'"),
    "baselines": (f"module.BaselinePanel({AUCS})", "method", "ensemble", "ensemble_clustering"),
    "message_passing": (
        "mlnb.panels.MessagePassingPanel(mlnb.datasets.linked_blocks())",
        "similarity",
        "hops",
        "'hops'",
    ),
    "metafac": (f"mlnb.panels.MetaFacPanel({AUCS})", "weights", "size", "weights='size'"),
    "mimetic": ("mlnb.panels.MimeticPanel(mlnb.datasets.planted_topics(), encoder='tfidf')", "k", "4", "k=4"),
    "abacus": (f"mlnb.panels.AbacusPanel({AUCS})", "min_layers", "2", "min_layers=2"),
}


def downloaded(part, kind):
    box = part.locator(".mlnb-download:visible")
    box.locator("select").select_option(label=kind)
    box.get_by_role("button", name="Make the file").click()
    with part.page.expect_download() as download:
        box.get_by_role("link", name="Download").click()
    return download.value.path()


@pytest.mark.parametrize("module", PANELS)
def test_change_run_cancel_fail_and_download(lab, module):
    make, control, value, code = PANELS[module]
    panel = lab.run_code(START.format(module=module, make=make))
    panel.get_by_role("tab", name="Code").click()
    widget = panel.locator(f".mlnb-{control} :is(select, input)")
    if value.isdigit():
        widget.fill(value)
        widget.press("Enter")
    else:
        widget.select_option(label=value)
    expect(panel.locator("pre")).to_contain_text(code)

    (lab.folder / "hold").touch()
    panel.get_by_role("button", name="Run").click()
    expect(panel).to_contain_text("Held…")
    panel.get_by_role("button", name="Cancel").click()
    expect(panel).to_contain_text("Cancelled. The last result is still shown.")
    (lab.folder / "hold").rename(lab.folder / "fail")
    panel.get_by_role("button", name="Run").click()
    expect(panel.get_by_role("alert")).to_contain_text("Provoked <b>error</b>")
    (lab.folder / "fail").unlink()
    panel.get_by_role("button", name="Run").click()
    expect(panel.get_by_role("alert")).to_have_count(0)
    expect(panel).to_contain_text("Done in")
    assert code in mlnb.load(downloaded(panel, "mlnb's own, for mlnb.load")).code()


def test_the_workbench_from_an_upload_to_a_download(lab, aucs, tmp_path):
    lab.run_code("import mlnb; mlnb.explore()")
    bench = lab.page.locator(".mlnb-workbench")
    upload(bench, "team.mpx", aucs.write(tmp_path / "team.mpx")[0].read_bytes())
    bench.get_by_role("button", name="Explore this network").click()
    expect(bench.get_by_alt_text("Overlap between layers")).to_be_visible()
    bench.locator(".mlnb-truth select").select_option(label="group")
    bench.get_by_role("tab", name="Methods").click()
    expect(bench).to_contain_text("Does not apply. It needs layers over two linked node types.")
    for method, shown in [("detect", "communities of"), ("mux-LICOD", "rounds of votes")]:
        bench.locator(".mlnb-choose select").select_option(label=method)
        expect(bench).to_contain_text(shown)
        bench.get_by_placeholder("a name for this result").fill(f"my {method}")
        bench.get_by_role("button", name="Keep").click()
        expect(bench).to_contain_text(f"Kept as my {method}.")
    bench.get_by_role("tab", name="Compare").click()
    expect(bench.get_by_role("row", name="my mux-LICOD").last).to_contain_text("0.862")
    bench.get_by_role("tab", name="Who moves").click()
    expect(bench.get_by_alt_text("Who moves")).to_be_visible()
    bench.get_by_role("tab", name="Results").click()
    bench.locator(".mlnb-search input").fill("u110")
    lab.page.keyboard.press("Enter")
    expect(bench.get_by_role("row", name="U110").first).to_contain_text("group G7")
    assert (
        pd.read_csv(downloaded(bench, "CSV table"))["node"].tolist() == mlnb.mux_licod(aucs).to_frame()["node"].tolist()
    )
