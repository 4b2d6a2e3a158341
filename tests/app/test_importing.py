from pathlib import Path

import pytest

import mlnb
from mlnb.core.errors import collected_warnings
from mlnb.io.tables import delimited
from tests.app.clicking import set_role, text_of, upload
from tests.helpers import HOSTILE, contents, edges_of, layers

FILMS = "key,title,cast,year\nf1,Heat wave,Al|Bob,1995\nf2,Heat death,Bob|Cy,1995\nf3,Ronin,Al|Bob,1998\n"


def build(panel, **values):
    panel._activity.wait()
    for name, value in values.items():
        panel._builders.fields[name].value = value
    panel._builders._add.click()


def assert_code_makes_it(panel):
    names = {"mlnb": mlnb}
    with collected_warnings():
        exec(panel.code(), names)
    assert panel.error is None
    assert contents(names["net"]) == contents(panel.network)


def test_records_are_mapped_and_layers_built_and_removed():
    panel = mlnb.panels.ImportPanel()
    upload(panel, {"films.csv": FILMS})
    assert "Heat wave" in panel._columns._cards._view["columns"][1]["cells"]
    panel._columns._row_type.value = "film"
    set_role(panel, "cast", type="actor")
    set_role(panel, "year", role="link")
    set_role(panel, "title", role="text")
    assert panel.error is None
    assert "3 films, linked to 3 actors and 2 years." in text_of(panel)
    build(panel, builder="add_shared_layer", node_type="actor", by="film", number=2, name="together")
    build(panel, builder="add_group_layer", node_type="film", by="year")
    build(panel, builder="add_text_layer", node_type="film", by="text")
    build(panel, builder="add_correlation_layer", node_type="film", by="actor")
    build(panel, builder="add_links_through", node_type="actor", by=("year", "film"))
    found = edges_of(panel.network)
    assert found == layers(
        together=[("Al", "Bob", 2)],
        **{
            "film by year": [("f1", "f2", 1)],
            "film by actor": [("f1", "f3", 1)],
            "film by text": [("f1", "f2", pytest.approx(0.37, abs=0.01))],
        },
    )
    assert_code_makes_it(panel)

    build(panel, builder="add_group_layer", node_type="film", by="year")
    assert "already" in panel.error
    panel._builders._taken.children[1].children[0].click()
    set_role(panel, "year", role="")
    assert panel.network.layers == ["together", "film by text", "film by actor"]
    assert "no longer possible" in text_of(panel)
    assert_code_makes_it(panel)


def test_an_ambiguous_file_is_settled_by_clicking():
    Path("bare.txt").write_text("1 1 2 5\n2 2 3 6\n")
    panel = mlnb.panels.ImportPanel()
    panel._picker._list.value = "bare.txt"
    assert "several ways" in panel.error
    for role, number in {"source": 2, "target": 3, "layer": 1, "weight": 4}.items():
        set_role(panel, f"column {number}", role=role)
    assert edges_of(panel.network) == layers(**{"1": [(1, 2, 5)], "2": [(2, 3, 6)]})
    assert_code_makes_it(panel)


def pick(panel, words):
    panel._reading.value = next(label for label in panel._reading.options if words in label)


def test_the_panel_offers_the_readings_that_the_error_lists():
    Path("bare.txt").write_text("1 1 2 5\n2 2 3 6\n")
    with pytest.raises(mlnb.InputError) as refusal:
        mlnb.read("bare.txt")
    panel = mlnb.panels.ImportPanel("bare.txt")
    assert list(panel._reading.options) == [x.description for x in refusal.value.readings]
    assert "Choose one below" in panel.error
    pick(panel, "De Domenico")
    assert edges_of(panel.network) == layers(**{"1": [(1, 2, 5)], "2": [(2, 3, 6)]})
    assert panel._columns.roles.having("source") == ["column 2"]
    assert "columns=['layer', 'source', 'target', 'weight']" in panel.code()
    assert_code_makes_it(panel)


def test_a_matrix_can_be_read_as_records_and_its_types_named():
    Path("clubs.csv").write_text("name,chess,choir\nAna,1,0\nBen,1,1\nCy,0,1\n")
    panel = mlnb.panels.ImportPanel("clubs.csv")
    panel._columns._row_type.value, panel._columns._column_type.value = "pupil", "club"
    assert len(panel.network.links("pupil", "club")) == 4
    assert_code_makes_it(panel)
    pick(panel, "records")
    assert (panel.network.link_types, list(panel.network.nodes())) == ([], ["chess", "choir"])
    assert_code_makes_it(panel)


def test_nominations_stay_one_layer_when_the_type_is_renamed():
    Path("class.csv").write_text("id,friend1,friend2\n1,2,3\n2,1,\n3,4,0\n4,2,\n")
    panel = mlnb.panels.ImportPanel("class.csv")
    panel._columns._row_type.value = "pupil"
    assert panel.network.node_types == ["pupil"]
    assert edges_of(panel.network) == layers(friend=[(1, 2, 1), (1, 3, 1), (3, 4, 1), (2, 4, 1)])
    assert_code_makes_it(panel)


def test_uploads_never_replace_a_file_and_a_bad_one_keeps_the_network():
    panel = mlnb.panels.ImportPanel()
    upload(panel, {"../work.csv": "1,2\n", "lunch.csv": "From,To\n2,3\n3,2\n"})
    assert panel.network.layers == ["work", "lunch"]
    assert "listed both ways" in text_of(panel)
    assert "directions=" not in text_of(panel)
    panel._options.fields["directions"].value = "sum"
    assert panel.network.edges("lunch")["weight"].tolist() == [2]
    assert_code_makes_it(panel)
    upload(panel, {"work.csv": '1,2,x\n2,3,"y\n'})
    assert "line 2" in panel.error
    assert (Path("uploads/work.csv").read_text(), panel.network.layers) == ("1,2\n", ["work", "lunch"])


def test_names_stay_text_on_the_page_and_in_the_code():
    rows = [[HOSTILE[0], "x'), print('", HOSTILE[1]], *([name, HOSTILE[2], f"{name}|b"] for name in HOSTILE[1:])]
    panel = mlnb.panels.ImportPanel()
    upload(
        panel,
        {"it's <b>.csv": "\n".join(",".join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows)},
    )
    panel._options.fields["header"].value = True
    panel._activity.wait()
    panel._columns._rows.value = "things"
    set_role(panel, HOSTILE[1], role="link")
    set_role(panel, HOSTILE[1], type=HOSTILE[3])
    build(panel, builder="add_shared_layer", name=HOSTILE[0])
    assert_code_makes_it(panel)
    assert panel.network.layers == [HOSTILE[0]]
    assert not any(tag in text_of(panel, as_html=True) for tag in ["<script", "<img", "<b>."])


def test_a_layer_without_ties_is_refused_with_a_cure():
    Path("films.csv").write_text(FILMS)
    panel = mlnb.panels.ImportPanel("films.csv")
    build(panel, builder="add_shared_layer", number=3)
    assert "there are none, so nothing was added. Try a lower number." in panel.error
    assert panel.network.layers == []


def test_a_file_is_parsed_once_however_often_its_roles_change(monkeypatch):
    calls, split = [], delimited._dialect
    monkeypatch.setattr(delimited, "_dialect", lambda *given, **more: calls.append(1) or split(*given, **more))
    Path("films.csv").write_text(FILMS)
    mlnb.read("films.csv", links={"cast": "cast"})
    once = len(calls)
    panel = mlnb.panels.ImportPanel("films.csv")
    set_role(panel, "year", role="link")
    assert "year" in panel.network.node_types
    assert len(calls) == 2 * once > 0
