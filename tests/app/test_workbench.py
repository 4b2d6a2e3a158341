import base64
import re
from pathlib import Path

import pandas as pd
import pytest

import mlnb
from mlnb.widgets import download
from tests.app.clicking import choose, compared, go_to, keep, needs, press, set_role, text_of, upload
from tests.helpers import HOSTILE, hostile_network, node_sets, random_heterogeneous, random_multiplex


def films_table(count=60):
    """Three circles of actors, each with its own directors, genres and words."""
    rows = []
    for number in range(count):
        circle, step = number % 3, number // 3
        cast = "|".join(f"actor {circle}-{(step + shift) % 7}" for shift in (0, 1, 3))
        plot = f"A long story of {['love and weddings', 'guns and horses', 'robots in space'][circle]}, part {step}"
        rows.append((f"Film {number}", cast, f"director {circle}-{step % 3}", plot))
    return pd.DataFrame(rows, columns=["title", "actors", "director", "plot"])


@pytest.mark.parametrize(
    ("make", "suited"),
    [
        (lambda: random_multiplex(0), {"detect", "flattening", "mux-LICOD", "k-communities", "multislice"}),
        (lambda: random_heterogeneous(0), {"detect", "k-communities", "message passing", "co-clustering"}),
        (lambda: random_multiplex(0, layers=1), {"detect"}),
    ],
)
def test_every_method_that_is_offered_runs_and_the_others_have_a_reason(make, suited):
    bench = mlnb.explore(make(), autosave=False)
    assert suited <= {name for name, need in needs(bench).items() if not need}
    for method, need in needs(bench).items():
        if need == "needs other data":
            assert choose(bench, method) is None
            assert re.search("It needs .* no way to build that", text_of(bench))
        else:
            assert choose(bench, method) is not None, bench.panel.error


def test_a_table_leads_to_a_map_and_then_to_every_paper():
    bench = mlnb.explore()
    upload(bench._importer, {"films.csv": films_table().to_csv(index=False)})
    assert "60 films, linked to 21 actors and 9 directors." in text_of(bench)
    press(bench, "Show the map")
    circles = {frozenset(f"Film {x}" for x in range(start, 60, 3)) for start in range(3)}
    assert {frozenset(x["films"]) for x in bench.panel.result} == circles
    assert needs(bench)["mux-LICOD"] == "needs more layers"
    for method in ["k-communities", "flattening", "mux-LICOD", "message passing"]:
        assert len(choose(bench, method)) >= 3
        assert re.search(r"built for it:.*Ties between films .* which reach 60 of the 60", text_of(bench))
    choose(bench, "detect")
    assert bench.network.layers == []


def test_the_answer_to_what_to_group_reaches_the_method():
    films = films_table()
    bench = mlnb.explore(films)
    bench._importer.wait()
    bench._importer._question._types.value = "actors"
    press(bench, "Show the map")
    assert bench.panel.result.params["node_type"] == "actors"
    assert pd.read_csv("uploads/films.csv").equals(films)


def test_timed_ties_become_periods():
    days = ["2024-03-01", "2024-03-02", "2024-03-03"]
    rows = [(a, b, day) for day in days for a, b in ["ab", "bc", "ca", "de", "ef", "fd"]]
    pd.DataFrame(rows, columns=["from", "to", "date"]).to_csv("contacts.csv", index=False)
    bench = mlnb.explore("contacts.csv")
    assert bench.network.layers == days
    set_role(bench._importer, "date", role="")
    assert len(bench.network.layers) == 1


@pytest.mark.parametrize(("given", "words"), [("nowhere.csv", "nowhere.csv"), (3, "takes a file, a DataFrame")])
def test_what_cannot_be_explored_is_refused_at_once(given, words):
    with pytest.raises(mlnb.InputError, match=words):
        mlnb.explore(given)
    assert list(Path().iterdir()) == []


def test_from_a_sample_to_named_results_compared_searched_and_downloaded(monkeypatch):
    bench = mlnb.explore()
    assert (bench._tab, bench.network) == ("Data", None)
    press(bench, "aucs")
    go_to(bench, "Overview")
    assert "Overlap between layers" in text_of(bench, as_html=True)
    bench._overview.groups.value = "group"
    for method, name in [("detect", "sure"), ("mux-LICOD", "sure"), ("flattening", "")]:
        keep(bench, method, name)
    assert list(bench.results) == ["sure", "sure 2", "flatten"]
    shelf = bench._kept
    shelf._rows.children[1].children[0].value = "leaders"
    shelf._rows.children[2].children[1].click()
    assert {name: result.method for name, result in bench.results.items()} == {"sure": "detect", "leaders": "mux_licod"}

    bench.keep(mlnb.detect(random_multiplex(0)), "stray")
    assert "another network: “stray”" in compared(bench, "Measures")
    shelf._rows.children[2].children[1].click()
    views = {"Measures": "0.862", "Agreement": "Agreement between", "Who moves": "Who", "Disputed nodes": "disagree"}
    for tab, text in views.items():
        assert text in compared(bench, tab)
    shelf._search.value = "u110"
    number = next(i for i, nodes in enumerate(node_sets(bench.results["leaders"])) if "U110" in nodes)
    assert f"#{number} group G7" in shelf._found.value

    shelf._download._format.value = ".mlnb"
    shelf._download._button.click()
    shelf._download._activity.wait()
    Path("got").write_bytes(base64.b64decode(re.search(r'base64,([^"]*)', shelf._download._link.value)[1]))
    assert node_sets(mlnb.load("got")) == node_sets(bench.results["leaders"])
    monkeypatch.setattr(download, "MAX_BYTES", 10)
    shelf._download._button.click()
    shelf._download._activity.wait()
    assert mlnb.load(re.search(r"leaders\w*\.mlnb", shelf._download._link.value)[0]).method == "mux_licod"


def test_compare_takes_results_about_different_things_and_any_subset():
    films = films_table()
    bench = mlnb.explore(films)
    keep(bench, "detect", "films")
    keep(bench, "mux-LICOD", "leaders")
    bench.keep(mlnb.mimetic(bench.network, "films", members="actors", encoder="tfidf", k=3), "teams")
    assert "teams" in compared(bench, "Measures").partition("<table")[2]
    for tab in ["Agreement", "Who moves", "Disputed nodes"]:
        assert 'role="alert"' not in compared(bench, tab)
    bench._comparison._chooser.children[0].value = ["films", "leaders"]
    assert "teams" not in compared(bench, "Measures").partition("<table")[2]


def test_a_failed_run_is_not_kept_under_the_new_controls(aucs):
    bench = mlnb.explore(aucs)
    keep(bench, "k-communities")
    bench.panel.controls["min_size"].value = 500
    keep(bench, "k-communities")
    assert (len(bench.results), "no finished result" in text_of(bench)) == (1, True)


def test_names_stay_text():
    bench = mlnb.explore(hostile_network())
    for name in HOSTILE[:2]:
        keep(bench, "detect", name)
    bench._kept._search.value = "<"
    pages = [compared(bench, "Disputed nodes"), str(bench._describe(False))]
    for tab in ["Overview", "Methods", "Results"]:
        go_to(bench, tab)
        pages.append(text_of(bench, as_html=True))
    assert "&lt;script&gt;" in bench._kept._found.value
    assert not any(tag in page for page in pages for tag in ["<script", "<img src=x"])
