import IPython.display
import pytest

from mlnb.core import progress_bar
from mlnb.core.progress import listening, report, with_progress_bar


@with_progress_bar
def work(fails=False):
    report("Reading <b>", 0.25)
    with_progress_bar(report)("Inner", 0.5)
    return 1 / (not fails)


@pytest.fixture
def shown(monkeypatch):
    pages = []

    class Cell:
        def __init__(self, data, **_):
            pages.append(data["text/html"])

        update = __init__

    monkeypatch.delenv("TQDM_DISABLE")
    monkeypatch.setattr(progress_bar, "_is_in_notebook", lambda: True)
    monkeypatch.setattr(progress_bar, "PAUSE", 0)
    monkeypatch.setattr(IPython.display, "display", Cell)
    return pages


def test_a_long_call_shows_one_bar_and_takes_it_away_even_after_an_error(shown, monkeypatch):
    monkeypatch.setattr(progress_bar, "DELAY", 0)
    with pytest.raises(ZeroDivisionError):
        work(fails=True)
    first, inner, last = shown
    assert ('value="0.250"' in first, "Reading &lt;b&gt;" in first, "Inner" in inner, last) == (True, True, True, "")


def test_a_quick_call_and_one_in_a_panel_show_none(shown, monkeypatch):
    monkeypatch.setattr(progress_bar, "DELAY", 1e9)
    work()
    monkeypatch.setattr(progress_bar, "DELAY", 0)
    heard = []
    with listening(lambda activity, _: heard.append(activity)):
        work()
    assert (shown, heard) == ([], ["Reading <b>", "Inner"])
