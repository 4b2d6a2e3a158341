import threading
from functools import partial

import pytest

import mlnb
from mlnb.core.progress import report
from mlnb.widgets import frame
from mlnb.widgets.controls import int_input


class CountingPanel(frame.Panel):
    """Finds n communities. Each run can be held at a gate, and fails for n = 13."""

    def __init__(self, n=1):
        self.gate, self.started, self.runs, self.draws = threading.Event(), threading.Event(), [], []
        self.gate.set()
        probe = frame.Tab("Probe", lambda result, i: self.draws.append((len(result), i)) or "drawn", of_community=True)
        super().__init__("Counting", partial(mlnb.detect), [int_input("n", "N", "How many.", n, minimum=0)], [probe])

    def hold(self, n):
        self.gate.clear()
        self.started.clear()
        self.controls["n"].value = n
        assert self.started.wait(30)

    def _build_call(self):
        n = self.controls["n"].value

        def run():
            self.runs.append(n)
            report("<Counting>", 0.5)
            self.started.set()
            assert self.gate.wait(30)
            if n == 13:
                raise mlnb.InputError("<b>Unlucky</b>")
            net = mlnb.MultilayerNetwork().add_layer("x", [(i, -1 - i) for i in range(1 if n == 14 else n)])
            return mlnb.layer_communities(net, "x") if n != 14 else 1 / 0

        return run


def open_tab(panel, title):
    panel._tabs.selected_index = panel._tabs.titles.index(title)
    assert panel._worker.wait(30)
    if title == "Map" and panel.explorer.layout.display is None:
        return " ".join(["map of", *panel.explorer.result.names])
    return panel._pages[panel._tabs.selected_index].value


def test_opens_with_a_result_and_follows_its_controls():
    panel = CountingPanel()
    assert (len(panel.result), repr(panel)) == (1, "<Panel: Counting>")
    assert panel._tabs.titles == ("Summary", "Map", "Figure", "Probe", "Code")
    panel.controls["n"].value = 3
    assert len(panel.result) == 3
    assert "3 communities" in panel._pages[0].value


@pytest.mark.parametrize(("n", "message"), [(13, "<b>Unlucky</b>"), (14, "ZeroDivisionError: division by zero")])
def test_an_error_is_shown_in_words_and_the_last_result_kept(n, message):
    panel = CountingPanel(2)
    panel.controls["n"].value = n
    assert (len(panel.result), panel.error) == (2, message)
    assert "<b>" not in panel._alert.value
    assert "layer_communities" in open_tab(panel, "Code")
    assert panel.error == message
    panel.controls["n"].value = 3
    assert (len(panel.result), panel.error, panel._alert.value) == (3, None, "")


def test_a_first_run_that_fails_leaves_a_usable_panel():
    panel = CountingPanel(13)
    assert (panel.result, open_tab(panel, "Map")) == (None, "")
    panel.controls["n"].value = 2
    assert len(panel.result) == 2
    assert (panel.explorer.result, panel.explorer.layout.display) == (panel.result, None)


def test_superseded_runs_never_show_or_start():
    panel, shown = CountingPanel(), []
    panel._pages[0].observe(lambda change: shown.append(change["new"]), "value")
    reported = threading.Event()
    panel._status.observe(lambda change: "&lt;Counting&gt;" in change["new"] and reported.set(), "value")
    panel.hold(2)
    assert reported.wait(30)
    assert panel._bar.value == 0.5
    for n in (13, 4, 5):
        panel.controls["n"].value = n
    panel.gate.set()
    assert (len(panel.result), panel.runs, panel.error) == (5, [1, 2, 5], None)
    assert ["5 communities" in page for page in shown] == [True]


def test_cancel_keeps_the_last_result_and_run_resumes():
    panel = CountingPanel()
    panel.hold(2)
    assert not panel._cancel_button.disabled
    panel._cancel_button.click()
    assert len(panel.result) == 1
    panel.gate.set()
    with panel._worker._turn:
        assert (len(panel.result), panel._cancel_button.disabled) == (1, True)
        assert "Cancelled" in panel._status.value
    panel._run_button.click()
    assert len(panel.result) == 2


def test_a_tab_is_drawn_only_when_open_and_only_once():
    panel = CountingPanel(3)
    for title in ["Probe", "Summary", "Probe"]:
        open_tab(panel, title)
    panel._picker.value = 2
    assert panel.result is not None
    assert (panel.draws, panel.runs) == ([(3, 0), (3, 2)], [3])
    panel.controls["n"].value = 2
    assert panel.result is not None
    assert panel.draws[2:] == [(2, 0)]


def test_changing_tab_during_a_run_does_not_restart_it():
    panel = CountingPanel()
    panel.hold(2)
    panel._tabs.selected_index = 3
    panel.gate.set()
    assert (len(panel.result), panel.runs, panel.draws) == (2, [1, 2], [(2, 0)])


def test_every_tab_copes_with_no_communities():
    panel = CountingPanel(0)
    assert all(open_tab(panel, title) for title in panel._tabs.titles)
    assert panel.error is None


def test_a_page_of_the_old_result_never_passes_for_the_new_one():
    panel = CountingPanel()
    assert open_tab(panel, "Probe") == "drawn"
    panel._specs[3] = frame.Tab("Probe", lambda *_: panel.cancel() or "late")
    panel.controls["n"].value = 2
    assert len(panel.result) == 2
    with panel._worker._turn:
        assert "Not drawn" in panel._pages[3].value


def test_the_map_of_an_old_result_is_hidden_until_it_is_drawn_again():
    panel = CountingPanel(2)
    open_tab(panel, "Map")
    open_tab(panel, "Summary")
    panel.controls["n"].value = 3
    assert (len(panel.result), panel.explorer.layout.display) == (3, "none")
    assert open_tab(panel, "Map").count("around") == 3


def test_a_name_typed_on_the_map_reaches_every_tab_and_outlasts_a_new_run(aucs):
    panel = mlnb.panels.LicodPanel(aucs)
    open_tab(panel, "Map")
    explorer, members = panel.explorer, panel.result[0]
    explorer._on_message(explorer, {"scene": explorer._scene["number"], "community": 0, "name": "Mine"}, [])
    assert panel.result.names[0] == "Mine"
    assert all("Mine" in open_tab(panel, title) for title in ["Summary", "Code", "Map"])
    panel.run()
    assert panel.result[panel.result.names.index("Mine")] == members
