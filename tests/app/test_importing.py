import datetime
from pathlib import Path

import pytest

import mlnb
from mlnb.core.errors import collected_warnings
from tests.helpers import HOSTILE, contents, edges_of, layers

FILMS = "key,title,cast,year\nf1,Heat wave,Al|Bob,1995\nf2,Heat death,Bob|Cy,1995\nf3,Ronin,Al|Bob,1998\n"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def upload(panel, files):
    about = {"type": "", "size": 0, "last_modified": datetime.datetime.now()}
    panel._picker._upload.value = [
        {"name": name, "content": memoryview(text.encode()), **about} for name, text in files.items()
    ]


def build(panel, **values):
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
    assert "Heat wave" in panel._pages["Preview"].value
    for name, value in {"record_type": "film", "link:cast": "actor", "link:year": "year", "text": "title"}.items():
        panel._map.fields[name].value = value
    build(panel, builder="shared", node_type="actor", by="film", number=2, name="together")
    build(panel, builder="same value", node_type="film", by="year")
    build(panel, builder="similar text", node_type="film", by="title")
    build(panel, builder="correlation", node_type="film", by="actor")
    build(panel, builder="links through", node_type="actor", by=("year", "film"))
    found = edges_of(panel.network)
    assert found == layers(
        together=[("Al", "Bob", 2)],
        **{
            "film by year": [("f1", "f2", 1)],
            "film by actor": [("f1", "f3", 1)],
            "film by title": [("f1", "f2", pytest.approx(0.37, abs=0.01))],
        },
    )
    assert_code_makes_it(panel)

    build(panel, builder="same value", node_type="film", by="year")
    assert "already" in panel.error
    panel._builders._taken.children[1].children[0].click()
    panel._map.fields["link:year"].value = ""
    assert panel.network.layers == ["together", "film by title", "film by actor"]
    assert "No longer possible" in panel._alert.value
    assert_code_makes_it(panel)


def test_an_ambiguous_file_is_settled_by_clicking():
    Path("bare.txt").write_text("1 1 2 5\n2 2 3 6\n")
    panel = mlnb.panels.ImportPanel()
    panel._picker._list.value = "bare.txt"
    assert "several ways" in panel.error
    for role, number in {"source": 2, "target": 3, "layer": 1, "weight": 4}.items():
        panel._map.fields[role].value = f"column {number}"
    assert edges_of(panel.network) == layers(**{"1": [(1, 2, 5)], "2": [(2, 3, 6)]})
    assert_code_makes_it(panel)


def pick(panel, words):
    panel._readings.value = next(reading for label, reading in panel._readings.options if words in label)


def test_the_panel_offers_the_readings_that_the_error_lists():
    Path("bare.txt").write_text("1 1 2 5\n2 2 3 6\n")
    with pytest.raises(mlnb.InputError) as refusal:
        mlnb.read("bare.txt")
    panel = mlnb.panels.ImportPanel("bare.txt")
    assert [label for label, _ in panel._readings.options[1:]] == [x.description for x in refusal.value.readings]
    assert "under Read as" in panel.error
    pick(panel, "De Domenico")
    assert edges_of(panel.network) == layers(**{"1": [(1, 2, 5)], "2": [(2, 3, 6)]})
    assert panel._map.fields["source"].value == "column 2"
    assert "columns=['layer', 'source', 'target', 'weight']" in panel.code()
    assert_code_makes_it(panel)


def test_a_matrix_can_be_read_as_records_and_its_types_named():
    Path("clubs.csv").write_text("name,chess,choir\nAna,1,0\nBen,1,1\nCy,0,1\n")
    panel = mlnb.panels.ImportPanel("clubs.csv")
    panel._map.fields["source_type"].value, panel._map.fields["target_type"].value = "pupil", "club"
    assert len(panel.network.links("pupil", "club")) == 4
    assert_code_makes_it(panel)
    pick(panel, "records")
    assert (panel.network.link_types, list(panel.network.nodes())) == ([], ["chess", "choir"])
    assert_code_makes_it(panel)


def test_nominations_stay_one_layer_when_the_type_is_renamed():
    Path("class.csv").write_text("id,friend1,friend2\n1,2,3\n2,1,\n3,4,0\n4,2,\n")
    panel = mlnb.panels.ImportPanel("class.csv")
    panel._map.fields["record_type"].value = "pupil"
    assert panel.network.node_types == ["pupil"]
    assert edges_of(panel.network) == layers(friend=[(1, 2, 1), (1, 3, 1), (3, 4, 1), (2, 4, 1)])
    assert_code_makes_it(panel)


def test_uploads_never_replace_a_file_and_a_bad_one_keeps_the_network():
    panel = mlnb.panels.ImportPanel()
    upload(panel, {"../work.csv": "1,2\n", "lunch.csv": "From,To\n2,3\n3,2\n"})
    assert panel.network.layers == ["work", "lunch"]
    assert "listed both ways" in panel._alert.value
    panel._options["directions"].value = "sum"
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
    panel._options["header"].value = True
    panel._map.fields["rows"].value = "a record"
    panel._map.fields[f"link:{HOSTILE[1]}"].value = HOSTILE[3]
    build(panel, builder="shared", name=HOSTILE[0])
    assert_code_makes_it(panel)
    assert panel.network.layers == [HOSTILE[0]]
    pages = "".join([panel._alert.value, *(page.value for page in panel._pages.values())])
    assert not any(tag in pages for tag in ["<script", "<img", "<b>."])
