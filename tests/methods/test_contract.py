"""What every method and baseline promises."""

import itertools
import os
import random
import subprocess
import sys
from functools import partial
from pathlib import Path

import bibtexparser
import pandas as pd
import pytest

import mlnb
from mlnb.app.catalogue import catalogue
from mlnb.core.progress import with_progress_bar
from mlnb.model.base import store_of
from tests.helpers import contents, public_methods, typed_sets

PEOPLE = ["a", "b", "none"]


def mixed(number):
    return [number, str(number), (number, "t"), frozenset([f"x{number}", "y"])][number % 4]


def awkward(shuffle=None, size=30):
    """Two types with mixed ids, in two components of loose groups; an isolated node of each; an empty layer."""
    rng, net = random.Random(0), mlnb.MultilayerNetwork()

    def given(rows):
        return rows if shuffle is None else random.Random(shuffle).sample(rows, len(rows))

    def ties():
        pairs = [(u, v) for u, v in itertools.combinations(range(size), 2) if u // 15 == v // 15]
        return given([(mixed(u), mixed(v)) for u, v in pairs if rng.random() < (0.8 if u // 5 == v // 5 else 0.12)])

    ids = given([*map(mixed, range(size)), "alone"])
    texts = {mixed(n): f"topic{n // 5} word{n % 3}" for n in range(size)}
    net.add_nodes("person", ids).add_nodes(
        "doc",
        pd.DataFrame({"text": [texts.get(x) for x in ids]}, index=pd.Index(ids, tupleize_cols=False, dtype=object)),
    )
    for name, kind, rows in given(
        [("a", "person", ties()), ("b", "person", ties()), ("none", "person", []), ("docs", "doc", ties())]
    ):
        net.add_layer(name, rows, node_type=kind)
    return net.add_links(
        "person",
        "doc",
        given(
            [(mixed(u), mixed(v)) for u in range(size) for v in range(size) if u // 5 == v // 5 and rng.random() < 0.6]
        ),
    )


EXAMPLES = [call for entry in catalogue() for call in entry.examples(store_of(awkward()))]
METHODS = {call.func.__name__: call for call in EXAMPLES} | {
    "detect by consensus": partial(mlnb.detect, method="consensus"),
    "k_communities across types": partial(mlnb.k_communities, order=["a", "docs"]),
    "mimetic of any size": partial(mlnb.mimetic, sigma=1, encoder="tfidf"),
    "mimetic on a multiplex": partial(mlnb.mimetic, layers=PEOPLE, sigma=1, encoder="tfidf"),
}
each_method = pytest.mark.parametrize("name", METHODS)


def fingerprint(result):
    return [
        sorted(
            (
                kind,
                store_of(result.network)
                .nodes[kind]
                .id_rank[store_of(result.network).nodes[kind].positions[node]]
                .item(),
            )
            for kind, node in nodes
        )
        for nodes in typed_sets(result)
    ]


def test_every_public_method_is_here():
    assert set(public_methods()) - {"given_communities"} == {call.func.__name__ for call in EXAMPLES}


@each_method
def test_isolated_nodes_components_an_empty_layer_and_mixed_ids(name, tmp_path):
    net = awkward()
    before, result = contents(net), METHODS[name](net)
    assert contents(net) == before
    assert len(result) >= 2
    parts = [set(map(mixed, range(15))), set(map(mixed, range(15, 30))), {"alone"}]
    for nodes in typed_sets(result):
        assert any({node for _, node in nodes} <= part for part in parts) or name.startswith("mimetic")
    if name == "multislice":
        assert result.labels.loc["alone"].isna().all()
    elif name == "detect":
        assert set(result.unassigned["node"]) == {"alone"}
    elif name in ("metafac", "spectral_coclustering"):
        assert "alone" not in set(result.to_frame()["node"])
    elif not name.startswith(("mimetic", "k_comm", "abacus")):
        assert result.coverage == 1
    assert result.summary()["size"].sum() == len(result.to_frame().drop_duplicates(["community", "node_type", "node"]))
    assert contents(result.subnetwork(0))["nodes"].items() >= {k: x for k, x in result[0].items() if x}.items()
    assert result.scores()["communities"] == len(result)
    assert all([result.plot().get_suptitle(), result.show().html, result._repr_html_()])
    assert len({name.casefold() for name in result.names if name}) == len(result)
    assert all(result.explain(i).eval("inside > outside").all() for i in range(len(result)))
    explorer = result.explore()
    explorer.selected = result[0]
    assert explorer.selected == {kind: nodes for kind, nodes in result[0].items() if nodes}
    assert str(len(result)) in result.plot_map().get_suptitle()
    result.save(tmp_path / "result.mlnb")
    loaded = mlnb.load(tmp_path / "result.mlnb")
    assert (typed_sets(loaded), loaded.names) == (typed_sets(result), result.names)


@each_method
def test_one_node_gives_itself_or_a_clear_error(name):
    net = mlnb.MultilayerNetwork().add_nodes("doc", pd.DataFrame({"text": ["x"]})).add_links("person", "doc", [(0, 0)])
    for layer in [*PEOPLE, "docs"]:
        net.add_layer(layer, [], node_type="doc" if layer == "docs" else "person")
    if name in ("detect", "detect by consensus", "mimetic of any size", "type_independent", "layer_communities"):
        assert ("person", 0) in typed_sets(METHODS[name](net))[0]
    elif name in ("metafac", "spectral_coclustering"):
        assert typed_sets(METHODS[name](net)) == [{("person", 0), ("doc", 0)}]
    elif name == "mimetic":
        assert METHODS[name](net).notes == ["No community has 5 members. Lower sigma to 1 or less."]
    else:
        with pytest.raises(mlnb.InputError, match="no edges"):
            METHODS[name](net)


@each_method
def test_shuffled_rows_change_nothing_and_code_runs_it_again(name):
    net = awkward()
    result = METHODS[name](net)
    shuffled = METHODS[name](awkward(shuffle=1))
    assert (typed_sets(shuffled), shuffled.names) == (typed_sets(result), result.names)
    assert typed_sets(eval(result.code())) == typed_sets(result)


def test_a_fresh_process_with_another_hash_seed_agrees():
    script = (
        "from tests.methods.test_contract import *; print([fingerprint(run(awkward())) for run in METHODS.values()])"
    )
    expected = str([fingerprint(run(awkward())) for run in METHODS.values()])
    for seed in ["1", "2"]:
        options = {"env": {**os.environ, "PYTHONHASHSEED": seed}, "cwd": Path(__file__).parents[2], "text": True}
        assert subprocess.check_output([sys.executable, "-c", script], **options).strip() == expected


def test_a_long_call_of_any_public_method_would_show_a_progress_bar():
    wrapper = with_progress_bar(print).__code__
    names = [*public_methods(), "compare", "embed", "fine_tune", "load", "read", "sweep"]
    assert [name for name in names if getattr(mlnb, name).__code__ is not wrapper] == ["given_communities"]


@pytest.mark.parametrize("net", [mlnb.datasets.planted_multiplex(1500, degree=8), mlnb.datasets.planted_topics()])
def test_detect_gives_the_same_answer_on_any_number_of_cores(net, monkeypatch):
    answers = []
    for cores in (1, 3):
        monkeypatch.setattr("mlnb.core.threads.cores", lambda cores=cores: cores)
        answers.append(mlnb.detect(net).to_frame())
    pd.testing.assert_frame_equal(*answers, check_exact=True)


@pytest.mark.parametrize("name", METHODS)
def test_a_result_cites_a_paper_and_mlnb_in_valid_bibtex(name):
    library = bibtexparser.parse_string(METHODS[name](awkward()).citation())
    *papers, software = library.entries
    assert (library.failed_blocks, software.key) == ([], "mlnb")
    assert papers
    assert all({"author", "title", "year"} <= set(paper.fields_dict) for paper in papers)
