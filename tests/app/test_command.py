import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pytest

from mlnb.app import command


def test_a_persons_edits_stay_and_untouched_old_copies_are_renewed(tmp_path):
    assert command.copy_course(tmp_path) == []
    edited, old, deleted = sorted(tmp_path.glob("notebooks/*.ipynb"))[:3]
    fresh, record = old.read_bytes(), json.loads((tmp_path / command.RECORD).read_text())
    edited.write_text("my work")
    old.write_text("an earlier release")
    deleted.unlink()
    record[f"notebooks/{old.name}"] = command._hash(b"an earlier release")
    (tmp_path / command.RECORD).write_text(json.dumps(record))
    for _ in range(2):
        assert command.copy_course(tmp_path) == [command.START]
        (tmp_path / command.RECORD).unlink()
    assert (edited.read_text(), old.read_bytes(), deleted.exists()) == ("my work", fresh, True)
    assert (tmp_path / "docs/benchmarks.md").exists()


def test_lab_opens_the_start_notebook_and_passes_options_on(tmp_path, monkeypatch, capsys):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda line: started.append(line) or start([*line[:3], "--version"]))
    assert command.main(["lab", str(tmp_path / "my course"), "--no-browser"]) == 0
    assert started[0][-2:] == ["--no-browser", str(tmp_path / "my course" / command.START)]
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit):
        command.main(["lab", str(tmp_path / "file/inside")])
    assert "cannot be copied" in capsys.readouterr().err


def test_lab_opens_a_file_in_a_notebook_and_comes_back_to_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(command, "_serve", lambda line: Path(line[-1]))
    Path("it's.csv").write_text("a,b")
    Path("it_s.ipynb").write_text("another's work")
    notebook = command.main(["lab", "it's.csv"])
    assert nbformat.read(notebook, as_version=4).cells[0].source == 'import mlnb\n\nmlnb.explore("it\'s.csv")'
    assert notebook == command.main(["lab", "it's.csv"]) == tmp_path / "it_s_2.ipynb"
    assert Path("it_s.ipynb").read_text() == "another's work"
    with pytest.raises(SystemExit):
        command.main(["lab", "flims.csv"])
    assert "there is no file" in capsys.readouterr().err


def test_a_second_copy_touches_no_file(tmp_path):
    command.copy_course(tmp_path)
    os.utime(tmp_path / command.START, (0, 0))
    command.copy_course(tmp_path)
    assert (tmp_path / command.START).stat().st_mtime == 0


@pytest.mark.parametrize("option", ["--port", "--ServerApp.port"])
@pytest.mark.parametrize(("folder", "made"), [([], "mlnb-tutorials"), (["mine"], "mine")])
def test_an_options_value_is_not_taken_for_the_folder(tmp_path, monkeypatch, option, folder, made):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "_serve", lambda line: line)
    assert f"{option}=8890" in command.main(["lab", *folder, option, "8890"])
    assert [path.name for path in tmp_path.iterdir()] == [made]


def test_a_checkouts_own_notebook_is_never_recorded_as_a_copy(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    (tmp_path / command.START).write_text("my work")
    with monkeypatch.context() as patch:
        patch.setattr(command, "__file__", str(tmp_path / "mlnb/app/command.py"))
        command.copy_course(tmp_path)
    assert command.copy_course(tmp_path) == [command.START]
    assert (tmp_path / command.START).read_text() == "my work"


def test_the_server_can_be_started_from_a_thread():
    with ThreadPoolExecutor() as pool:
        assert pool.submit(command._serve, [sys.executable, "-c", "exit(3)"]).result() == 3


@pytest.mark.skipif(os.name == "nt", reason="Windows has no signals to pass on")
def test_stopping_the_command_stops_its_server():
    server = "import os, signal, time; time.sleep(0.5); os.kill(os.getppid(), signal.SIGTERM); time.sleep(60)"
    assert command._serve([sys.executable, "-c", server]) == -signal.SIGTERM
