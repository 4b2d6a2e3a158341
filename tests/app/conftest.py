import pytest

from mlnb.app.workbench.autosave import flush_all


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    flush_all()
