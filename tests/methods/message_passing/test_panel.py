import mlnb
from mlnb.panels import MessagePassingPanel
from tests.widgets.test_frame import open_tab


def test_the_controls_equal_the_function_and_every_tab_draws():
    net = mlnb.datasets.linked_blocks(4, 8)
    panel = MessagePassingPanel(net, penalty=0.7, truth="group", seed=2)
    assert panel.result.code() == mlnb.message_passing(net, penalty=0.7, seed=2).code()
    settings = {"layers": ["Y"], "penalty": 5, "similarity": "hops", "preference": -3, "damping": 0.7}
    for name, value in {**settings, "auto_preference": False}.items():
        panel.controls[name].value = value
    assert panel.result.code() == mlnb.message_passing(net, seed=2, **settings).code()
    assert all(open_tab(panel, title) for title in panel._tabs.titles)
    assert panel.error is None


def test_a_results_own_arguments_and_matrices_are_taken_as_given():
    net, planted = mlnb.datasets.linked_blocks(3, 6, return_bicliques=True)
    result = mlnb.message_passing(net, bicliques=planted, similarity={"X": net.to_scipy("X")})
    panel = MessagePassingPanel(net, **result.params)
    assert (list(panel.result), list(panel.controls)) == (list(result), ["penalty", "damping"])
