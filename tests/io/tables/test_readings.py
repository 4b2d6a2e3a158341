"""Which reading of an edge list wins, and what a refusal offers."""

import io
import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from mlnb.core.errors import collected_warnings
from mlnb.io.tables import table
from mlnb.io.tables.profiles import Profile
from tests.helpers import contents, edges_of, layers
from tests.io.test_fuzzing import mutated

WEIGHTS = {
    "ones": lambda rng: 1,
    "stars": lambda rng: rng.randint(1, 5),
    "like the ids": lambda rng: rng.randint(1, 40),
    "heavy tail": lambda rng: int(rng.paretovariate(1)),
    "large": lambda rng: rng.randint(100, 90_000),
    "decimal": lambda rng: round(rng.uniform(0.01, 1), 3),
}
GRAPHS = {
    "random": lambda size, seed: nx.gnm_random_graph(size, 2 * size, seed),
    "hubs": lambda size, seed: nx.barabasi_albert_graph(size, 2, seed),
    "path": lambda size, seed: nx.path_graph(size),
    "two-mode": lambda size, seed: nx.bipartite.gnmk_random_graph(size // 2, size, 2 * size, seed),
}


def as_text(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def read_text(content, **options):
    with collected_warnings():
        return mlnb.read(io.StringIO(content), **options)


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["", "NA"], "empty"),
        (["0", "1.0", ""], "flag"),
        (["TRUE", "false"], "flag"),
        (["3", "12", "n/a"], "whole"),
        (["0,5", "2"], "decimal"),
        (["2024-01-31 10:00", "1/2/2024", "July 16, 2010"], "date"),
        (["a|b", "c"], "list"),
        (["Crime, Drama", "Drama", "Drama, War, Crime"], "list"),
        (["Lee, Ann", "Roy, Ben", "Lee, Cy"], "word"),
        (["A thief is offered one last job, and takes it against all advice."], "text"),
    ],
)
def test_the_kind_of_a_column(cells, kind):
    assert Profile(cells).kind == kind


@settings(max_examples=100)
@given(
    st.sampled_from(list(GRAPHS)), st.sampled_from(list(WEIGHTS)), st.integers(6, 60), st.booleans(), st.integers(0, 99)
)
def test_a_plain_weighted_edge_list_stays_one(graph, weights, size, are_words, seed):
    rng, name = random.Random(seed), "n{}".format if are_words else int
    rows = [(name(u), name(v), WEIGHTS[weights](rng)) for u, v in GRAPHS[graph](size, seed).edges]
    assert list(edges_of(read_text(as_text(rows))).values()) == list(layers(only=rows).values())


@pytest.mark.parametrize(
    "order",
    [
        "layer source target",
        "source target layer",
        "source layer target",
        "time source target",
        "source target time",
        "layer source target weight",
        "source target weight time",
        "source target time layer",
        "source layer target target_layer",
        "layer source target_layer target weight",
    ],
)
@settings(max_examples=6)
@given(seed=st.integers(0, 999), are_words=st.booleans())
def test_bare_columns_read_as_they_do_with_their_names(order, seed, are_words):
    rng, rows = random.Random(seed), []
    for layer in ["work", "home", "pub"] if are_words else [1, 2, 3]:
        for u, v in nx.gnm_random_graph(20, 60, rng).edges:
            cells = {"source": u, "target": v, "layer": layer, "target_layer": layer, "weight": rng.randint(1, 5)}
            rows.append([{**cells, "time": 1_600_000_000 + 20 * len(rows)}[role] for role in order.split()])
    assert contents(read_text(as_text(rows))) == contents(read_text(as_text(rows), columns=order.split()))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 71 72\n1 73 74\n1 75 76\n2 71 77\n2 78 79\n2 72 78\n2 71 73\n", {"1": 3, "2": 4}),
        ("11\tpart_of\t12\n12\tpart_of\t13\n11\tkind_of\t14\n", {"part_of": 2, "kind_of": 1}),
        ("subject,predicate,object\nAna,knows,Ben\nBen,helps,Cy\n", {"knows": 1, "helps": 1}),
        ("ann likes figs\nbo likes nuts\ncy hates figs\ndi hates kale\n", {"likes": 2, "hates": 2}),
        (
            "from_actor,from_layer,to_actor,to_layer,dir\nAna,work,Ben,work,0\nAna,home,Cy,home,0\n",
            {"work": 1, "home": 1},
        ),
    ],
)
def test_layers_that_are_not_in_the_last_column(read, content, expected):
    assert read(content).summary()["edges"].to_dict() == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2 1600000000\n2 3 1600000500\n", [(1, 2, 1), (2, 3, 1)]),
        ("a,b,2024-01-05\nb,c,2024-02-07\n", [("a", "b", 1), ("b", "c", 1)]),
        ("a\t0.5\tb\nb\t1.5\tc\n", [("a", "b", 0.5), ("b", "c", 1.5)]),
        ("a,b,TRUE\nb,c,FALSE\nc,a,TRUE\n", [("a", "b", 1), ("a", "c", 1)]),
        (
            "ann 101 5\nann 102 3\nbo 101 4\nbo 103 3\n",
            [("ann", "101", 5), ("ann", "102", 3), ("bo", "101", 4), ("bo", "103", 3)],
        ),
        ("1.000000000000000000e+00 1.200000000000000000e+01 5.000000000000000000e-01\n", [(1, 12, 0.5)]),
        ("from,to\n99999,1e+05\n", [(99999, 100000, 1)]),
        ("a,b\n", [("a", "b", 1)]),
        ("4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n", [(u + 1, v + 1, 1) for u, v in nx.complete_graph(4).edges]),
        ("Source Node ID,Target Node ID,Meeting ID\n1,2,7\n2,3,8\n", [(1, 2, 1), (2, 3, 1)]),
        ('Source Target Period\na b "[2020, 2021]"\nb c "[2019, 2021]"\n', [("a", "b", 1), ("b", "c", 1)]),
        ("trip_id,start_time,start_station,end_station\n1,9:05,a,b\n2,9:30,b,c\n", [("a", "b", 1), ("b", "c", 1)]),
        ("V1,V2,V3\n1,2,5\n2,3,7\n1,3,2\n3,4,2\n", [(1, 2, 5), (2, 3, 7), (1, 3, 2), (3, 4, 2)]),
        ("id,node1,node2\n1,2,3\n2,3,1\n3,1,2\n", [(2, 3, 1), (1, 3, 1), (1, 2, 1)]),
        (
            "regulator,gene\n" + as_text([(f"G{i}", f"G{i + 1}") for i in range(8)], ","),
            [(f"G{i}", f"G{i + 1}", 1) for i in range(8)],
        ),
    ],
)
def test_the_ends_and_the_weight_are_found(read, content, expected):
    assert edges_of(read(content)) == layers(team=expected)


def test_a_clear_winner_is_reported_and_a_narrow_one_warned_of(read):
    clear = read("a b 2\nb c 3\nc a 1\n")
    assert ("team.csv: taken as a weighted edge list." in clear.report.steps, clear.warned) == (True, "")
    rising = read(as_text((f"n{i}", f"n{i + 1}", 20 * i + 20) for i in range(30)))
    assert "If it is an edge list with times, pass columns=['source', 'target', 'time']" in rising.warned


def test_a_refusal_lists_readings_that_each_work(put):
    path = put("team.txt", "1 1 2 1\n2 2 3 1\n")
    with pytest.raises(mlnb.InputError, match="can be read in several ways") as refusal:
        mlnb.read(path)
    assert len(refusal.value.readings) > 2
    for reading in refusal.value.readings:
        assert reading.code in str(refusal.value)
        with collected_warnings():
            assert mlnb.read(path, **reading.arguments).report.counts["rows"] == 2


def test_prose_is_no_network(read):
    with pytest.raises(mlnb.InputError, match="several ways"):
        read("the data of the survey are in the folder\nthe names of all are in a list\nof these the first is ours\n")


def test_arguments_overrule_the_values(read):
    content = "1 2 1600000000\n2 3 1600000500\n"
    assert read(content, weight=2).edges("team")["weight"].min() == 1.6e9
    assert read(content, layer=2).layers == ["1600000000", "1600000500"]
    skipped = read("1 2 7\n2 3 9\n", columns=["source", "target", ""])
    assert (skipped.edges("team")["weight"].tolist(), skipped.warned) == ([1, 1], "")
    with pytest.raises(mlnb.InputError, match="cannot be read with shape='adjacency matrix'"):
        read("a,b\nb,c\n", shape="adjacency matrix")


def test_id_may_be_meant_for_the_table_of_nodes(read, put):
    people = put("staff.csv", "code,age\na,30\nb,40\n")
    assert read("person1,person2\na,b\n", nodes=people, id="code").nodes().loc["b", "age"] == 40


def test_two_kinds_of_node_with_further_columns(read):
    net = read("person,club,hours\nann,chess,2\nann,choir,1\nbo,chess,4\n")
    assert net.links("person", "club")["weight"].tolist() == [2, 1, 4]
    ratings = [(user, film, 3) for user in range(1, 25) for film in range(user, 99, 17)]
    assert "two kinds of node" in read(as_text(ratings)).warned


def test_ends_among_many_columns(read):
    twice = read("n,code1,state1,code2,state2\n4,2,US,20,CA\n4,20,CA,70,MX\n4,2,US,70,MX\n")
    assert twice.summary()["edges"].tolist() == [3]
    assert read("Actor Name,Movie Title\nAna Roy,Old Moss\nBen Lee,Old Moss\n").link_types == [
        ("actor name", "movie title")
    ]
    assert read("Passenger,Survived,Class\n" + as_text(((i, i % 2, i % 3 + 1) for i in range(1, 40)), ",")).layers == []


def test_a_long_table_is_profiled_from_all_its_parts(read, monkeypatch):
    monkeypatch.setattr(table, "SAMPLE_ROWS", 40)
    monkeypatch.setattr(table, "SAMPLE_RUN", 10)
    rows = [(i, i + 1, 2020 + i // 100) for i in range(300)]
    assert "Pass layer='year'" in read("from,to,year\n" + as_text(rows, ",")).warned


def test_ids_that_differ_only_in_their_spaces_are_pointed_out(read):
    assert "differ only in their spaces" in read("from,to\nAna Roy,Ben\nAna\N{NO-BREAK SPACE}Roy,Cy\n").warned
    assert not read("from,to\nAna\N{NO-BREAK SPACE}Roy,Ben\n").warned


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,Total\na,0,2,2\nb,2,0,2\nTotal,2,2,4\n",
        "name,x,y\nann,1,0\nbo,1,1\ncy,0,1\n",
        "%%MatrixMarket matrix coordinate real general\n3 4 2\n1 2 5\n2 4 -1\n",
        "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
        "% bip weighted\n% 2 3 2\n1 1 2\n2 1 1\n",
        "a: b, c\nb: c\nc:\n",
        "1 2 3 4\n2 3\n3 4 1\n4\n",
        "ego,alter,trust,advice,sign\na,b,1,no,+\nb,c,0,yes,-\n",
        'id,name,friend1,friend2,tags\n1,Ann,2,3,"x, y"\n2,Bo,1,,y\n3,Cy,0,,"y, x"\n',
    ],
)
def test_a_damaged_table_is_read_or_refused(content):
    for seed in range(15):
        try:
            net = read_text(mutated(content, random.Random(seed)))
        except mlnb.InputError:
            continue
        assert any(len(net.nodes(kind)) for kind in net.node_types)
