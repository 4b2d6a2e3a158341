"""The workbench's file and its exported notebook."""

import shutil
from pathlib import Path

import nbformat
import pytest

import mlnb
from tests.app.clicking import choose, go_to, keep, press, set_role, text_of
from tests.app.test_workbench import films_table
from tests.helpers import HOSTILE, contents, hostile_network, node_sets
from tests.io.archive.saved_cases import FIXTURES


@pytest.fixture
def bench():
    """Work of every kind: a changed role, a changed control, built layers, kept results and a typed name."""
    films_table().to_csv("films.csv", index=False)
    made = mlnb.explore("films.csv")
    set_role(made._importer, "actors", type="star")
    choose(made, "detect")
    made.panel.controls["seed"].value = 3
    assert made.panel.result.params["seed"] == 3
    keep(made, "detect", "circles")
    made.panel.explorer.result = made.panel.result.rename({0: "My favourites"})
    keep(made, "mux-LICOD", "leaders")
    return made


def described(results):
    return {name: (result.code(), node_sets(result), list(result.names)) for name, result in results.items()}


def run_notebook(path):
    names = {}
    for cell in nbformat.read(path, as_version=4).cells:
        exec(cell.source if cell.cell_type == "code" else "", names)
    return names


@pytest.mark.parametrize("reopen", [lambda: mlnb.explore("films.csv"), lambda: mlnb.load("films.workbench.mlnb")])
def test_all_work_comes_back_without_running_a_method(bench, reopen):
    assert bench.file.name == "films.workbench.mlnb"
    again = reopen()
    assert described(again.results) == described(bench.results)
    assert again.results["circles"].names[0] == "My favourites"
    assert (again._tab, again._methods.method.value) == ("Methods", "mux-LICOD")
    assert contents(again.network) == contents(bench.network)
    assert again.panel.result is again.results["leaders"]
    assert choose(again, "detect") is again.results["circles"]
    assert again.panel.controls["seed"].value == 3
    go_to(again, "Data")
    assert again._importer._columns.roles.types["actors"] == "star"
    assert choose(again, "detect") is again.results["circles"]
    assert [file.name for file in [again.file, *Path().glob("*.mlnb")]] == ["films.workbench.mlnb"] * 2


def test_the_work_opens_and_exports_after_its_data_file_has_gone(bench):
    file = bench.file
    Path("films.csv").unlink()
    again = mlnb.explore(file)
    go_to(again, "Data")
    assert "has changed or moved" in text_of(again)
    assert described(run_notebook(again.export_notebook())["results"]) == described(bench.results)


def test_changed_data_starts_anew_and_the_earlier_work_stays_on_offer(bench):
    before = bench.file.read_bytes()
    films_table(30).to_csv("films.csv", index=False)
    again = mlnb.explore("films.csv")
    assert (len(again.network.nodes("films")), again.results) == (30, {})
    assert (again.file.name, bench.file.read_bytes()) == ("films_2.workbench.mlnb", before)
    empty = mlnb.explore()
    assert "films.workbench.mlnb" in text_of(empty)
    press(empty, "Continue")
    empty._activity.wait()
    assert len(empty.network.nodes("films")) == 30


def test_starting_afresh_leaves_the_earlier_file(bench):
    again = mlnb.explore("films.csv")
    press(again, "Start afresh")
    keep(again, "detect", "new")
    assert (list(again.results), again.file.name) == (["new"], "films_2.workbench.mlnb")
    assert list(mlnb.load("films.workbench.mlnb").results) == ["circles", "leaders"]


def test_a_file_that_it_did_not_make_is_never_replaced(aucs):
    Path("aucs.workbench.mlnb").write_text("not ours")
    bench = mlnb.explore(aucs)
    bench.keep(result := mlnb.mux_licod(aucs), "one")
    first = bench.file
    assert first.name == "aucs_2.workbench.mlnb"
    first.write_text("changed by another")
    bench.keep(result, "two")
    assert list(mlnb.load(bench.file).results) == ["one", "two"]
    for write in (bench.save, bench.export_notebook):
        with pytest.raises(mlnb.InputError, match="exists"):
            write("aucs.workbench.mlnb")
    assert (Path("aucs.workbench.mlnb").read_text(), first.read_text()) == ("not ours", "changed by another")


def test_nothing_is_written_for_merely_looking_or_without_autosave(aucs):
    quiet = mlnb.explore(aucs, autosave=False)
    keep(quiet, "mux-LICOD")
    assert (quiet.file, mlnb.explore(aucs).file, list(Path().iterdir())) == (None, None, [])


def test_a_failure_to_save_is_shown(aucs):
    bench = mlnb.explore(aucs)
    bench._autosave.folder = Path("gone")
    bench.keep(mlnb.mux_licod(aucs))
    assert bench.file is None
    assert "Your work could not be saved." in text_of(bench)


def test_the_exported_notebook_reads_the_file_and_gives_the_same_results(bench):
    choose(bench, "flattening")
    press(bench, "Export notebook")
    bench._activity.wait()
    assert "films_analysis.ipynb is now beside this notebook" in text_of(bench)
    assert "mlnb.load" not in Path("films_analysis.ipynb").read_text()
    names = run_notebook("films_analysis.ipynb")
    assert described(names["results"]) == described(bench.results | {"flatten": bench.panel.result})
    assert list(names["table"].index) == ["circles", "leaders", "flatten"]


def test_what_no_code_can_make_is_loaded_and_names_stay_text():
    bench = mlnb.explore(net := hostile_network(), autosave=False)
    own = mlnb.layer_communities(net, HOSTILE[0], detector=lambda graph: [set(graph)])
    bench.keep(own, HOSTILE[0])
    notebook = bench.export_notebook()
    assert node_sets(run_notebook(notebook)["results"][HOSTILE[0]]) == node_sets(own)
    prose = [cell.source for cell in nbformat.read(notebook, as_version=4).cells if cell.cell_type == "markdown"]
    assert f"## ` {HOSTILE[0]} `" in "".join(prose)


def test_a_workbench_of_a_released_format_still_opens():
    bench = mlnb.explore(shutil.copy(FIXTURES / "workbench/format_2.mlnb", "earlier.mlnb"), autosave=False)
    assert {name: result.method for name, result in bench.results.items()} == {
        "circles": "detect",
        "leaders": "mux_licod",
    }
    assert bench.results["circles"].names[0] == "My favourites"
    assert "star" in bench.network.node_types
    assert choose(bench, "detect").params["seed"] == bench.panel.controls["seed"].value == 3
