import threading
from contextlib import contextmanager

import pytest

import mlnb
from mlnb.core import progress
from mlnb.io import writing
from mlnb.io.archive import saving
from mlnb.io.tables import decoding


class Cancelled(Exception):
    pass


def cancel(*_):
    raise Cancelled


@contextmanager
def stuck_in(monkeypatch, module, name):
    """A step that has no checkpoint, and ends only after the call has been cancelled."""
    step, has_begun, is_over, threads = getattr(module, name), threading.Event(), threading.Event(), []

    def wait(*arguments, **options):
        threads.append(threading.current_thread())
        has_begun.set()
        assert is_over.wait(20)
        return step(*arguments, **options)

    monkeypatch.setattr(module, name, wait)
    with progress.listening(lambda *_: None, lambda: has_begun.is_set() and cancel()), pytest.raises(Cancelled):
        yield
    is_over.set()
    threads[0].join(20)
    assert not threads[0].is_alive()


@pytest.mark.parametrize("ending", ["csv", "xlsx", "mpx", "net", "graphml", "gexf", "mlnb"])
def test_a_cancelled_export_leaves_the_earlier_file_and_nothing_else(aucs, put, ending, monkeypatch):
    path = put(f"out/aucs.{ending}", "earlier")
    with stuck_in(monkeypatch, *((saving, "Encoder") if ending == "mlnb" else (writing, "FlatNetwork"))):
        (aucs.save if ending == "mlnb" else aucs.write)(path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["earlier"]


def test_reading_and_loading_do_not_wait_for_a_parser(aucs, put, tmp_path, monkeypatch):
    aucs.save(tmp_path / "aucs.mlnb")
    with stuck_in(monkeypatch, saving, "Decoder"):
        mlnb.load(tmp_path / "aucs.mlnb")
    with stuck_in(monkeypatch, decoding, "_text"):
        mlnb.read(put("team.csv", "from,to\na,b\n"))


def test_a_warning_points_at_the_callers_line(put):
    with pytest.warns(mlnb.InputWarning, match="self-loop") as caught:
        mlnb.read(put("team.csv", "from,to\na,b\na,a\n"))
    assert caught[0].filename == __file__


def test_reading_writing_and_building_report_to_a_bar(aucs, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(progress.ProgressBar, "update", lambda bar, activity, done: shown.append(activity))
    aucs.save(tmp_path / "aucs.mlnb")
    mlnb.read(mlnb.load(tmp_path / "aucs.mlnb").write(tmp_path / "aucs.csv")[0]).add_text_layer("alike", by="role")
    assert {"Saving", "Loading", "Listing the edges", "Reading aucs.csv", "Building the layer"} <= set(shown)
