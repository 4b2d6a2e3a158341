"""Each panel in real JupyterLab: a control, Run, Cancel, an error and a download."""

import pytest
from playwright.sync_api import expect

import mlnb
from tests.browser.actions import downloaded, pick, unfold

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
    "multislice": (f"mlnb.panels.MultislicePanel({AUCS})", "coupling", "kinds of tie", "coupling='categorical'"),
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


@pytest.mark.parametrize("module", PANELS)
def test_change_run_cancel_fail_and_download(lab, module):
    make, control, value, code = PANELS[module]
    panel = lab.run_code(START.format(module=module, make=make))
    panel.get_by_role("tab", name="Code").click()
    widget = panel.locator(f".mlnb-{control} :is(select, input)")
    if not widget.is_visible():
        unfold(panel, "More")
    if value.isdigit():
        widget.fill(value)
        widget.press("Enter")
    else:
        pick(widget, value)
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
    assert code in mlnb.load(downloaded(panel, "mlnb file")).code()
