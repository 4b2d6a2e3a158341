"""The quick ways through a large table give what the plain ways give."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import mlnb
from mlnb.io.merging import sorted_with_positions
from mlnb.io.tables import delimited, packed, splitting, values
from mlnb.io.tables.packed import PackedCells
from mlnb.io.tables.splitting import split_columns

seeded = settings(max_examples=100, deadline=None, derandomize=True)
PARTS = ["a", "é", "eight ch", ",", ",", "\n", " ", '"', '"b"', '"b,c"', '""']


def pack(cells):
    return PackedCells._from_sequence(cells)


@seeded
@given(st.lists(st.sampled_from(PARTS), min_size=1, max_size=8).map("".join), st.sampled_from(", "))
@example('"a""b", "c,"""\n"",d', ",")
@example('a"b",c', ",")
@example('"a\nb",c', ",")
def test_a_text_is_split_as_the_csv_module_does_or_not_at_all(content, delimiter):
    if (grid := split_columns(content, delimiter)) is not None:
        rows = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True, strict=True)
        assert grid.to_numpy().tolist() == [row + [""] * (grid.shape[1] - len(row)) for row in rows]


def test_quoted_commas_and_padding_take_the_quick_way():
    assert split_columns('"Roy, A.", "5"" tall"\n', ",").to_numpy().tolist() == [["Roy, A.", '5" tall']]


@seeded
@given(st.lists(st.builds("{:.{}f}".format, st.floats(-1e9, 1e9), st.integers(0, 16)), min_size=1, max_size=5))
@example(["-0", "5.", "0.1", "999999999999999", "9007199254740993", "-.123456789012345", " 1", "1e-3"])
def test_numbers_are_exactly_pythons(cells):
    assert pack(cells).numbers().tobytes() == np.array(list(map(float, cells))).tobytes()


@pytest.mark.parametrize("cell", ["-", ".", "1.2.3", "1-2", "x"])
def test_what_is_no_number_is_refused(cell):
    with pytest.raises(ValueError, match="convert"):
        pack(["1", cell]).numbers()


def test_cells_with_one_fingerprint_stay_apart(monkeypatch):
    monkeypatch.setattr(PackedCells, "fingerprints", lambda cells: cells.words[0])
    codes, distinct = pack(["12345678a", "12345678b", "12345678a"]).factorized()
    assert (codes.tolist(), distinct) == ([0, 1, 0], ["12345678a", "12345678b"])


@pytest.mark.parametrize("top", [5, 2**62])
def test_sorting_keeps_equals_in_order(top):
    keys = np.random.default_rng(0).choice([0, 3, top], 100)
    found, positions = sorted_with_positions(keys)
    assert (found.tolist(), positions.tolist()) == (sorted(keys), np.argsort(keys, kind="stable").tolist())


def edges(weight=lambda at: f"{at / 7:.4f}", delimiter=",", odd=""):
    rows = [[f"person {at % 23}", f"person {at % 17}", "ab"[at % 2] * (at > 2), weight(at)] for at in range(1, 500)]
    lines = [delimiter.join(row) for row in [["source", "target", "layer", "weight"], *rows]]
    return "\n".join([*lines[:300], odd, *lines[300:]])


TABLES = {
    "plain": edges(),
    "few weights": edges(lambda at: str(at % 3 - 1)),
    "gaps": edges(lambda at: str(at) * (at != 9), odd="# a comment"),
    "decimal commas": edges(lambda at: f"{at},5", ";"),
    "thousands": edges(lambda at: f"{at},000", "\t"),
    "a word": edges(odd="x,y,a,heavy"),
    "infinite": edges(odd="x,y,a,inf"),
    "too wide": edges(odd="x,y,a,1,2"),
    "header again": edges(odd="source,target,layer,weight"),
    "formula": edges(odd='\'=x,"y, z",a,1'),
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("stays_packed", [False, True])
def test_networks_notes_and_errors_are_those_of_a_small_file(read, name, stays_packed, monkeypatch):
    def outcome():
        try:
            net = read(TABLES[name])
        except mlnb.InputError as error:
            return str(error)
        return net.to_pandas().to_csv(), net.nodes().index.tolist(), repr(net.report), net.warned

    expected = outcome()
    for module, limit, size in [
        (delimited, "LARGE_TEXT", 0),
        (splitting, "PIECE", 3000),
        (splitting, "MIN_PIECE_ROWS", 1),
        (packed, "ROWS_AT_ONCE", 200),
        (values, "CELLS_AT_ONCE", 200),
    ]:
        monkeypatch.setattr(module, limit, size)
    monkeypatch.setattr(pd, "read_csv", None)
    if stays_packed:
        monkeypatch.setattr(splitting, "_compact", lambda cells: cells)
    assert outcome() == expected
