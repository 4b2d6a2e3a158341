import json
import os
import subprocess

import pytest

from mlnb import command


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
        command.main(["lab", str(tmp_path / "file")])
    assert "cannot be copied" in capsys.readouterr().err


def test_a_second_copy_touches_no_file(tmp_path):
    command.copy_course(tmp_path)
    os.utime(tmp_path / command.START, (0, 0))
    command.copy_course(tmp_path)
    assert (tmp_path / command.START).stat().st_mtime == 0


def test_an_options_value_is_not_taken_for_the_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        command.main(["lab", "--port", "8890"])
    assert "--port=8890" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
