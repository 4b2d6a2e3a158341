import gc
import weakref

import openpyxl
import pytest

import mlnb
from mlnb.io.formats import json_records, sheets
from mlnb.io.parsed_files import ParsedFiles
from mlnb.io.reading import first_table
from mlnb.io.tables import decoding, delimited

CONTENT = "from,to,via,weight\nRené,b,c,1\nb,c,René,2\n"


def spy(monkeypatch, module, name):
    """Returns a list of what the function has given."""
    function, given = getattr(module, name), []
    monkeypatch.setattr(module, name, lambda *arguments: given.append(function(*arguments)) or given[-1])
    return given


@pytest.mark.parametrize("splitter", ["_grid", "split_columns"])
def test_a_table_is_decoded_and_split_once_and_keeps_its_notes(read, put, splitter, monkeypatch):
    monkeypatch.setattr(delimited, "LARGE_TEXT", 0 if splitter == "split_columns" else 10**6)
    path, choices = put("team.csv", CONTENT.encode("cp1252")), [{}, {"source": "via", "target": "to"}, {}]

    def outcome(options):
        net = read(path, **options)
        return net.to_pandas().to_csv(), repr(net.report), net.warned

    expected, parsed = list(map(outcome, choices)), ParsedFiles()
    texts, grids = spy(monkeypatch, decoding, "_text"), spy(monkeypatch, delimited, splitter)
    with parsed.reused():
        first_table(path)
    with parsed.reused():
        assert list(map(outcome, choices)) == expected
    assert (len(texts), len(grids)) == (1, 1)
    assert "not UTF-8" in expected[2][2]


def test_workbooks_and_json_are_parsed_once(read, put, tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for line in CONTENT.split():
        book.active.append(line.split(","))
    book.save(tmp_path / "team.xlsx")
    records = put("team.json", '[{"from": "a", "to": "b", "via": "c"}]')
    grids, values = spy(monkeypatch, sheets, "_grid"), spy(monkeypatch, json_records, "json_values")
    with ParsedFiles().reused():
        for path in [tmp_path / "team.xlsx", records]:
            nets = [read(path, source=end, target="to", node_type="node") for end in ("from", "via")]
            assert [net.nodes().index[0] == "c" for net in nets] == [False, True]
    assert (len(grids), len(values)) == (1, 1)


def test_another_content_encoding_or_delimiter_is_parsed_anew(read):
    with ParsedFiles().reused():
        assert read("from,to\né,b\n").nodes().index[0] == "é"
        assert read("from,to\nè,b\n").nodes().index[0] == "è"
        assert read("from,to\nè,b\n", encoding="cp1252").nodes().index[0] == "Ã¨"
        assert [read("a;b,c\n", delimiter=mark).nodes().index[0] for mark in ";,"] == ["a", "a;b"]


def test_a_plain_reading_holds_on_to_nothing(put, monkeypatch):
    grids = spy(monkeypatch, delimited, "_grid")
    net = mlnb.read(put("team.csv", "from,to\na,b\n"))
    grid = weakref.ref(grids.pop())
    gc.collect()
    assert (grid(), net.layers) == (None, ["team"])
