import ipywidgets as widgets
import pytest

from mlnb.widgets.messages import ControlName, in_panel_words

CONTROLS = {
    "sep": ControlName("Between items", widgets.Dropdown(options=[("a comma", ",")])),
    "sigma": ControlName("Smallest group (σ)"),
}


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("It has lists. Pass sep=','.", "It has lists. Set “Between items” to “a comma”."),
        ("None is left. Lower sigma.", "None is left. Lower “Smallest group (σ)”."),
        ("It is too large. Set floor=0.1, or call add_layer.", "It is too large."),
        ("The layer 'Pass sep=x' is empty.", "The layer 'Pass sep=x' is empty."),
    ],
)
def test_a_message_names_controls_and_leaves_the_users_text_alone(message, expected):
    assert in_panel_words(message, CONTROLS).strip() == expected
