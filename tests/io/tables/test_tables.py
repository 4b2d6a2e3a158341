import csv
import gzip
import io
import json
import unicodedata
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mlnb
from mlnb.io.tables import delimited
from mlnb.io.tables.splitting import split_columns
from tests.helpers import contents, edges_of, layers

ROWS = [
    ["Zoë", "007", "work", "1.5"],
    ["007", "NA", "work", "2"],
    ["NA", "1e5", "lunch", "1250.25"],
    ["Ann Lee", "Zoë", "lunch", "3"],
]
HEADER = ["source", "target", "layer", "weight"]
EXPECTED = layers(work=[("Zoë", "007", 1.5), ("007", "NA", 2)], lunch=[("NA", "1e5", 1250.25), ("Ann Lee", "Zoë", 3)])


def text(header=HEADER, rows=ROWS, delimiter=",", cell="{}"):
    return "".join(delimiter.join(map(cell.format, row)) + "\n" for row in [*([header] if header else []), *rows])


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


CLEAN, RECORDS = text(), [dict(zip(HEADER, row, strict=True)) | {"weight": float(row[3])} for row in ROWS]
AS_SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]},
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "decimal commas": text(delimiter=";").replace(".", ","),
    "thousands": text(delimiter=";").replace(".", ",").replace("1250", "1.250"),
    "quoted thousands": CLEAN.replace("1250.25", '"1,250.25"'),
    "tabs": text(delimiter="\t"),
    "bars": text(delimiter="|"),
    "spaces": text(delimiter="   ").replace("Ann Lee", '"Ann Lee"'),
    "Excel's hint": "sep=;\n" + text(delimiter=";"),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n,,,\n \n"),
    "title": "Our team, as of May\n\n" + CLEAN,
    "title in cells": "Our team,,,\nexported,2026,,\n" + CLEAN,
    "comments": "# it's \"odd, this\n% more\n" + CLEAN + "# the end\n",
    "commented header": "# " + text(delimiter=", "),
    "padded": text(cell=" {} "),
    "quoted and padded": text(cell=' "{}" '),
    "other case": text([" SOURCE", "Target ", "LAYER", "Weight"]),
    "from and to": text(["From", "To", "Relation", "Value"]),
    "no header": text(None),
    "no header, other order": text(None, [[c, a, b, d] for a, b, c, d in ROWS]),
    "no header, semicolons": text(None, delimiter=";").replace(".", ","),
    "other order": text(HEADER[::-1], [row[::-1] for row in ROWS]),
    "row numbers": text(["", *HEADER], [[str(i), *row] for i, row in enumerate(ROWS)]),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "two files joined": text(rows=ROWS[:2]) + "\ufeff" + text(rows=ROWS[2:]),
    "a total": CLEAN + "Total,,,1256.75\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped({"__MACOSX/._a.csv": "\0", "in/a.csv": CLEAN, "README.txt": "a b c"}),
    "xlsx": workbook(ties=[["Our team"], [], [None, *HEADER], *([None, *row[:3], float(row[3])] for row in ROWS)]),
    "json": json.dumps(RECORDS),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "json by column": pd.DataFrame(RECORDS).to_json(),
    "json of lists": json.dumps(pd.DataFrame(RECORDS).to_dict("list")),
    "json wrapped": json.dumps({"version": 2, "edges": [{"data": record} for record in RECORDS]}),
}


@pytest.mark.parametrize("content", AS_SAVED.values(), ids=AS_SAVED)
def test_a_file_as_people_save_it_equals_the_clean_one(read, content):
    net = read(content)
    assert edges_of(net) == EXPECTED
    assert set(net.nodes().index) == {"Zoë", "007", "NA", "1e5", "Ann Lee"}


def test_open_files_and_no_warning_for_a_clean_one(put):
    with put("a.csv", CLEAN).open("rb") as binary:
        for source in [binary, io.StringIO(CLEAN), str(put("a.csv", CLEAN))]:
            assert edges_of(mlnb.read(source)) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Zoë", "cp1252"), ("Łukasz Wałęsa", "cp1250"), ("Мария Иванова", "cp1251"), ("田中たろう", "cp932")],
)
def test_a_code_page_is_detected_and_announced(read, name, encoding):
    content = f"source,target\n{name},Bo\n".encode(encoding)
    assert name in read(content).nodes().index
    assert f"taken as {encoding}, which gives {name!r}" in read(content).warned
    assert not read(content, encoding=encoding).warned


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2\n2 3 0,5\n", [(1, 2, 1), (2, 3, 0.5)]),
        ("% sym\n1\t2\n2\t3\n", [(1, 2, 1), (2, 3, 1)]),
        ("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", [(1, 2, 1), (2, 3, 1)]),
        ("#python,#rust\n#rust,#go\n", [("#python", "#rust", 1), ("#rust", "#go", 1)]),
        ("Ann Lee,Bo Li\nBo Li,Cy Do,2\n", [("Ann Lee", "Bo Li", 1), ("Bo Li", "Cy Do", 2)]),
        ("source,target\n1,2.0\n2,3.0\n", [(1, 2, 1), (2, 3, 1)]),
        ("source,target\n7,007\n", [("7", "007", 1)]),
        ("Gene A,Gene B\nx,y\ny,z\n", [("x", "y", 1), ("y", "z", 1)]),
        ('a\t"b c\nb\ta\n', [("a", '"b c', 1), ("b", "a", 1)]),
        (",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", [("a", "b", 2), ("b", "c", 1)]),
        ("%%MatrixMarket matrix coordinate\n3 3 2\n1 2 5\n2 3 1\n", [(1, 2, 5), (2, 3, 1)]),
        (",0,1\n0,a,b\n1,b,c\n", [("a", "b", 1), ("b", "c", 1)]),
        ("0,1\na,b\nb,c\n", [("a", "b", 1), ("b", "c", 1)]),
        ("0,1\n1,2\n", [(0, 1, 1), (1, 2, 1)]),
        ('"V1","V2"\n"a","b"\n"b","c"\n', [("a", "b", 1), ("b", "c", 1)]),
        ('"from" "to" "w"\n"1" "a" "b" 2\n"2" "b" "c" 3\n', [("a", "b", 2), ("b", "c", 3)]),
        ("a b {'kind': 'x', 'weight': 2}\nb c {}\n", [("a", "b", 2), ("b", "c", 1)]),
        ("a,b,{'kind': 'x', 'weight': 2}\nb,c,{}\n", [("a", "b", 2), ("b", "c", 1)]),
        ("from\tto\n1\ta\tb\n2\tb\tc\n", [("a", "b", 1), ("b", "c", 1)]),
        ("name,friend\nann,bo\nbo,cy\n", [("ann", "bo", 1), ("bo", "cy", 1)]),
        ("0 2 0\n2 0 1\n0 1 0\n", [(0, 1, 2), (1, 2, 1)]),
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1, "value": 3}]}', [(0, 1, 3)]),
        ("Source,Target,Type,Weight\na,b,Undirected,2\n", [("a", "b", 2)]),
    ],
)
def test_plain_edge_lists(read, content, expected):
    assert edges_of(read(content)) == layers(team=expected)


def test_guesses_are_announced_and_an_argument_settles_each(read):
    for content, said, settled in [
        ("ann,bo\ncy,di\n", "taken as data", {"header": False}),
        ("source,target,calls\na,b,2\n", "'calls' is taken as the weight", {"weight": "calls"}),
        ("source,target,club\na,b,x\na,c,x\nb,c,y\nc,d,y\n", "Pass layer='club'", {"layer": "CLUB"}),
        ("author,paper\nann,p1\nbo,p1\n", "link two node types", {"node_type": ("author", "paper")}),
        ("source,target\n1,2\n2,3\n3,n/a\n", "'n/a' is no plain number", {"ids": "text"}),
    ]:
        assert said in read(content).warned
        assert not read(content, **settled).warned
    assert read("source,target,year\na,b,2020\n").edges("team")["weight"].tolist() == [1]
    assert len(read("author_id,paper_id\n1,1\n1,2\n2,2\n").links("author", "paper")) == 3


def test_four_bare_columns_name_their_readings(read):
    content = "1 1 2 1\n2 2 3 1\n"
    with pytest.raises(mlnb.InputError, match=r"columns=\['layer', 'source', 'target', 'weight'\] .*De(.|\n)*muxViz"):
        read(content)
    assert edges_of(read(content, columns=["layer", "source", "target", "weight"])) == layers(
        **{"1": [(1, 2, 1)], "2": [(2, 3, 1)]}
    )
    assert edges_of(read("1 5 2 5\n", columns=["source", "layer", "target", "target_layer"])) == layers(
        **{"5": [(1, 2, 1)]}
    )


MESSY = "source,target,weight,type\na,b,1,Directed\nb,a,2,Directed\na,b,4,Directed\nc,c,1,\nd,,1,\nb,c,,\nb,e,0,\n"


def test_every_change_is_counted_shown_and_warned_of(read):
    net = read(MESSY)
    assert edges_of(net) == layers(team=[("a", "b", 4), ("b", "c", 1)])
    assert list(net.nodes().index) == ["a", "b", "c", "e"]
    once = ["both_ways", "repeats", "self_loops", "incomplete", "missing_weights", "zero_weights"]
    assert {name: n for name, n in net.report.counts.items() if n} == {
        "rows": 7,
        "directed": 3,
        **dict.fromkeys(once, 1),
    }
    for shown in [net.warned, repr(net.report), net._repr_html_()]:
        assert "3 directed edges made undirected" in shown
        assert "1 self-loop left out" in shown
    assert "self-loop" not in read(MESSY, self_loops="drop").warned


@pytest.mark.parametrize(
    ("options", "weights"),
    [
        ({"repeats": "sum"}, [5, 1]),
        ({"directions": "sum"}, [6, 1]),
        ({"repeats": "sum", "directions": "sum"}, [7, 1]),
        ({"directions": "mutual"}, [4]),
        ({"weight": None}, [1, 1, 1]),
    ],
)
def test_options_for_merging(read, options, weights):
    assert read(MESSY, **options).edges("team")["weight"].tolist() == weights


@pytest.mark.parametrize(("option", "line"), [("directions", 2), ("repeats", 4), ("self_loops", 5), ("incomplete", 6)])
def test_each_change_can_be_forbidden(read, option, line):
    with pytest.raises(mlnb.InputError, match=rf"team.csv, line {line}: .*{option}='error'"):
        read(MESSY, **{option: "error"})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('Title\n\nsource,target,weight\n"a\nb",c,1\n\nc,d,heavy\n', "line 7: the weight 'heavy' is not a number"),
        ("user,film,weight\na,x,1\nb,y,-1\n", "line 3: the weight is negative, and links"),
        ("a,b,x,about 1\nb,c,x,2\nc,d,y,2\nd,a,y,2\na,c,x,2\n", "line 1: the weight 'about 1'"),
        ("source\ttarget\tweight\na\tb\t1,234\n", "line 2: .*Pass decimal="),
        ("source,target\na,b\nLee, Ann,c\n", "line 3: there are more cells"),
        ("source,target\n" + "a,b\n" * 400 + "Lee, Ann,c\n", "line 402: there are more cells"),
        ('source,target\n"a,b\nc,d\n"e",f\n', "line 2: a quote opens"),
        ("source,target\né,é\nü,ü\n".encode() + b"\xff,b\n", "line 4: this is not valid UTF-8"),
        ("source,target\na,\nb,\n", "line 2: no row has both"),
        ('[{"source": 1,\n "target": }]', "line 2: this is not valid JSON"),
        ("", "it is empty"),
        ("nodedef>name VARCHAR\na\n", "is GDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "no kind that mlnb reads"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as a plain .xlsx"),
        (gzip.compress(CLEAN.encode())[:-20], "cut off"),
        (zipped({"a.csv": CLEAN})[:-20], "cut off"),
        (workbook(ties=[HEADER, ["a", "b", "x", "?!"]]), "sheet 'ties', row 2: the weight"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else repr(value)[:30],  # archives hold the time
)
def test_an_error_names_the_file_the_line_and_the_cause(read, content, message):
    with pytest.raises(mlnb.InputError, match=f"team.csv.*{message}"):
        read(content)


def test_a_wrong_path_or_column_names_the_nearest(put):
    path = put("team.csv", CLEAN)
    with pytest.raises(mlnb.InputError, match=r"Did you mean 'team.csv'"):
        mlnb.read(path.with_name("taem.csv"))
    with pytest.raises(mlnb.InputError, match=r"team.csv: Unknown weight column 'wieght'. Did you mean 'weight'"):
        mlnb.read(path, weight="wieght")


PEOPLE = [
    ["Name", "ID", "Age", "Zip", "Team"],
    ["Ann", "1", "31", "007", "NA"],
    ["Bo", "2", "", "010", "EU"],
    ["Di", "9", "40", "", ""],
]
PARTS = {
    "week 2": [["From", "To"], ["1", "2"]],
    "week 10": [["source", "target", "weight"], ["2", "3", "4"]],
    "nodes": PEOPLE,
}


@pytest.mark.parametrize("form", ["folder", "zip", "workbook", "list"])
def test_a_table_a_layer_with_a_table_of_nodes(read, put, tmp_path, form):
    files = {f"{name}.csv": text(None, rows) for name, rows in PARTS.items()}
    paths = [put(f"team/{name}", content) for name, content in {**files, "photo.png": "\0"}.items()]
    source = {
        "folder": tmp_path / "team",
        "list": paths,
        "zip": zipped(files),
        "workbook": workbook(**PARTS, About=[["By us"]]),
    }
    net = read(source[form])
    assert edges_of(net) == layers(**{"week 2": [(1, 2, 1)], "week 10": [(2, 3, 4)]})
    assert net.layers == ["week 2", "week 10"]
    assert net.nodes().astype(object).fillna("-").to_dict("index") == {
        1: {"Name": "Ann", "Age": 31, "Zip": "007", "Team": "NA"},
        2: {"Name": "Bo", "Age": "-", "Zip": "010", "Team": "EU"},
        9: {"Name": "Di", "Age": 40, "Zip": "-", "Team": "-"},
        3: dict.fromkeys(["Name", "Age", "Zip", "Team"], "-"),
    }


def test_a_table_of_nodes_beside_the_edges_or_named(read, put):
    other = put("staff.csv", text(None, PEOPLE))
    assert read("Ann,Bo\n", header=False, nodes=other).nodes().loc["Ann", "ID"] == 1
    assert read("1,2\n").nodes().shape == (2, 0)
    put("team_nodes.csv", text(None, PEOPLE))
    assert read("1,2\n").nodes().shape == (3, 4)
    assert read("1,2\n", nodes=False).nodes().shape == (2, 0)
    with pytest.raises(mlnb.InputError, match="no column holds the ids"):
        read("5,6\n")
    put("team_nodes.csv", "id,age\n1,30\n2,40\n1,31\n")
    with pytest.raises(mlnb.InputError, match=r"team_nodes.csv, line 4: the id 1 comes again"):
        read("1,2\n")


def test_a_number_that_excel_shows_as_007(read):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [["source", "target"], [7, 12.0]]:
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save(buffer)
    assert edges_of(read(buffer.getvalue(), "team.xlsx")) == layers(team=[("007", "12", 1)])


@pytest.mark.parametrize("form", ["csv", "json"])
def test_records_equal_from_table(read, form):
    table = mlnb.datasets.table("films").head(60)
    links = {"cast": "actor", "directors": "director"}
    listed = table.assign(cast=table["cast"].str.split("|"))
    content = table.to_csv(index=False) if form == "csv" else listed.to_json(orient="records")
    net = read(content, node_type="film", links=links, text="title")
    expected = mlnb.MultilayerNetwork.from_table(table, "film", id="film", links=links)
    assert contents(net) == contents(expected)
    pd.testing.assert_frame_equal(net.nodes("film")[["year", "rating"]], expected.nodes("film")[["year", "rating"]])
    assert mlnb.mimetic(net, encoder="tfidf").params["text"] == "text"
    assert "'genres': 'genres'" in read(content).warned


@given(
    st.lists(
        st.lists(st.sampled_from(["", "a", "Zoë", "12345678", "123456789", "中文中文中文 x"]), min_size=2, max_size=3),
        min_size=1,
    ),
    st.sampled_from(",;\t"),
)
def test_the_splitter_for_large_files_agrees_with_the_csv_module(rows, delimiter):
    content = text(None, rows, delimiter)
    width = max(map(len, rows))
    expected = [row + [""] * (width - len(row)) for row in csv.reader(io.StringIO(content), delimiter=delimiter)]
    assert split_columns(content, delimiter).to_numpy().tolist() == expected


@pytest.mark.parametrize("name", [name for name, content in AS_SAVED.items() if isinstance(content, str)])
def test_large_files_are_read_as_small_ones_are(read, name, monkeypatch):
    monkeypatch.setattr(delimited, "LARGE_TEXT", 0)
    assert edges_of(read(AS_SAVED[name])) == EXPECTED


def test_row_numbers_and_groups_are_not_taken_for_ids(read, put):
    put("team_nodes.csv", ",person_id,name\n0,1,Ann\n1,2,Bo\n2,3,Cy\n3,4,Di\n")
    assert read("from,to\n1,2\n2,3\n").nodes().loc[1, "name"] == "Ann"
    nodes = [{"name": name, "group": group} for name, group in zip("ABC", [1, 2, 3], strict=True)]
    links = [{"source": 0, "target": 1}, {"source": 1, "target": 2}]
    assert read(json.dumps({"nodes": nodes, "links": links}), "d3.json").nodes()["name"].tolist() == list("ABC")


def test_a_workbook_a_layer_with_empty_sheets_and_notes(read, put):
    for name in ("fun", "work"):
        book = workbook(Sheet1=[["from", "to"], [1, 2]], Sheet2=[], Notes=[["Collected by", "us"]])
        path = put(f"books/{name}.xlsx", book)
    assert read(path.parent).layers == ["fun", "work"]


def test_numbered_columns_bare_layers_and_numbers_of_two_kinds(read):
    assert read("movie,actor1,actor2,actor3\nHeat,a,b,c\nRonin,b,c,a\n").layers == []
    assert read("id,name,score1,score2\n1,a,5,6\n2,b,6,5\n").layers == []
    assert read("1 a b\n1 b c\n2 a c\n").layers == ["1", "2"]
    assert read("1 2 {'layer': 'x y'}\n2 3 {'layer': 4}\n").layers == ["x y", "4"]
    assert "node_type=('student', 'course')" in read("student_id,course_id\n1,2\n2,3\n").warned
    assert "pass header=True" in read("0,1\n5,6\n6,7\n").warned
    assert "R's missing value" in read('"from","to"\n"a","b"\n"b",NA\n').warned


@pytest.mark.parametrize("name", ["edges.csv", "team_edges.csv"])
def test_written_nodes_are_found_whatever_the_files_name(aucs, read, tmp_path, name):
    assert "role" in read(aucs.write(tmp_path / name)[0]).nodes()


def test_a_footer_is_left_out_with_a_warning_but_ids_with_colons_stay(read):
    net = read("from,to\na,b\nb,c\n\nSource:,our survey\nNote:,two waves\n")
    assert set(net.nodes().index) == {"a", "b", "c"}
    assert "line 5: from 'Source:' on, taken as a footer" in net.warned
    for footer in ["source: our survey,2020\n", "Source:,our survey\nRetrieved 2020,online\n"]:
        assert set(read(f"from,to\na,b\nb,c\n{footer}").nodes().index) == {"a", "b", "c"}
    for rows in [
        "HAMLET:,GHOST:\n\nNOTE:,HAMLET:",
        "a,b\nNote: x,a\nb,c",
        "source:1,b\nsource:2,b",
        "1::,2::\n# x\n3::,4::",
    ]:
        net = read(f"from,to\n{rows}\n")
        assert (len(net.edges("team")), "footer" in net.warned) == (rows.count(","), False)


def test_records_that_start_with_two_flags_are_no_matrix(read):
    net = read("active,remote,id,skills\n1,0,a,x|y\n0,0,b,y|z\n1,1,c,x\n")
    assert net.nodes("team")["remote"].to_dict() == {"a": 0, "b": 0, "c": 1}
    for odd, links in [("0", 5), ("2", 6), ("NA", 5)]:
        assert len(read(f",p,q,r\na,0,1,1\nb,1,0,{odd}\nc,1,1,0\n").links("row", "column")) == links


def test_a_folder_of_two_record_tables_gives_both_types(read, put):
    put("data/books.csv", "id,year,topics\nb1,2001,x|y\nb2,2002,y|z\n")
    net = read(put("data/films.csv", "id,year,topics\nf1,1999,x|w\nf2,1998,y|w\n").parent)
    assert sorted(net.link_types) == [("books", "topics"), ("films", "topics")]


def test_a_large_file_with_every_cell_in_quotes_reads_as_a_small_one(read, monkeypatch):
    content = text(cell='"{}"')
    small = contents(read(content))
    monkeypatch.setattr(delimited, "LARGE_TEXT", 0)
    assert contents(read(content)) == small
