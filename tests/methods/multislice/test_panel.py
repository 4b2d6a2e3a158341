import mlnb
from tests.widgets.test_frame import open_tab


def test_every_tab_draws_and_moving_omega_ends_the_estimate():
    net = mlnb.datasets.drifting_groups(100, groups=3, layers=4, drift=0.3)
    panel = mlnb.panels.MultislicePanel(net, truth=net.nodes())
    assert panel.result.code() == mlnb.multislice(net).code()
    pages = {title: open_tab(panel, title) for title in panel._tabs.titles}
    assert (all(pages.values()), panel.error, "nmi" in pages["Scores"]) == (True, None, True)
    panel.controls["omega"].value = 100
    assert (panel.result.omega, panel.result.flexibility.max(), panel.controls["auto_omega"].value) == (100, 0, False)
    panel.controls["method"].value = "infomap"
    assert "method='infomap'" in panel.result.code()
