"""Tables with a row a node: records, nominations and adjacency lists."""

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from tests.helpers import contents, edges_of, layers
from tests.io.tables.test_readings import as_text, read_text
from tests.io.tables.test_tables import workbook

FILMS = """Genre,Film Title,Director,Cast,Plot,Year,Certificate,film_id
"Crime, Drama",Moss,"Roy, Ana","Ben Lee, Cy Fox","A thief takes one last job, and regrets it.",1995,R,f1
Drama,"Fern, Reed",N/A,"Cy Fox, Di Poe, Jr.","Two sisters sell the mill; a third buys it back.",1998,PG,f2
"War, Crime",Moss,"Roy, Ana",Ben Lee,A cook crosses the front line with a stolen stove.,2004,R,f3
War,Stone,"Ash, Eli",Cy Fox,An old soldier walks home along the river alone.,2004,R,f4
"""
NAMES = ["Ana Roy", "Ben Lee", "Cy Fox", "Di Poe", "Eli Ash"]
NOMINATED = [[1, 2], [0, 3], [3], [0, 1, 2], []]
FRIENDS = [(0, 1), (0, 2), (1, 3), (2, 3), (0, 3)]


def test_a_table_of_films_without_arguments(read):
    net = read(FILMS, "films.csv")
    assert contents(net)["nodes"] == {
        "films": {"f1", "f2", "f3", "f4"},
        "genre": {"Crime", "Drama", "War"},
        "director": {"Roy, Ana", "Ash, Eli"},
        "cast": {"Ben Lee", "Cy Fox", "Di Poe, Jr."},
    }
    assert net.nodes("films")["text"].equals(net.nodes("films")["Plot"].rename("text"))
    assert "label='Film Title', text='Plot'" in net.warned


def test_the_arguments_in_the_warning_give_the_same_network_without_one(read):
    for content in [FILMS, "id,friend1,friend2\n1,2,3\n2,1,0\n3,2,\n"]:
        guessed = read(content)
        code = guessed.warned.partition("To confirm that, pass ")[2].partition(". If")[0]
        confirmed = read(content.replace("N/A", ""), directions="max", **eval(f"dict({code})"))
        assert (contents(confirmed), confirmed.warned) == (contents(guessed), "")


def test_numbered_columns_and_names_with_initials(read):
    stars = read("title,Star1,Star2,Star3\nMoss,Ana,Ben,Cy\nFern,Ben,Di,\n")
    assert (stars.node_types, len(stars.links("team", "star"))) == (["team", "star"], 5)
    papers = 'Title,Authors\nOn moss,"Roy, A.B., Lee, C."\nOn ferns,"Lee, C. and Fox, D.E."\n'
    for net in [read(papers, links={"Authors": "authors"}), read(papers)]:
        assert list(net.nodes("authors").index) == ["Roy, A.B.", "Lee, C.", "Fox, D.E."]
    listed = read('title,tags\nMoss,"[{""id"": 1, ""name"": ""green""}]"\nFern,"[{""id"": 2, ""name"": ""wet""}]"\n')
    assert list(listed.nodes("tags").index) == ["green", "wet"]


def test_a_list_is_no_id_and_answers_are_no_links(read):
    assert list(read("Makers,Year,EID\nA; B,2020,e-1\nB; C,2020,e-2\n").nodes("team").index) == ["e-1", "e-2"]
    people = pd.DataFrame({"id": range(1, 31), "sex": ["F", "M"] * 15, "home": ["Lyon, France", "Bonn, Germany"] * 15})
    net = read(people.assign(**{f"q{i}": (people["id"] * i) % 5 + 1 for i in (1, 2, 3)}).to_csv(index=False))
    assert (net.node_types, net.layers) == (["team"], [])


@pytest.mark.parametrize(
    ("titles", "ids", "gap", "layer"),
    [
        (["friend1", "friend2", "friend3"], [1, 2, 3, 4, 5], "", "friend"),
        (["nom_1", "nom_2", "nom_3"], [1, 2, 3, 4, 5], 0, "nom"),
        (["amigo1", "amigo2", "amigo3"], [101, 102, 103, 104, 105], -9, "amigo"),
        (["First choice", "Second choice", "Third choice"], NAMES, "NA", "choice"),
        (["Friend", "Friend", "Friend"], NAMES, "", "Friend"),
    ],
)
def test_nominations_are_one_layer(read, titles, ids, gap, layer):
    rows = [[ids[at], 12, *[*(ids[x] for x in named), gap, gap, gap][:3]] for at, named in enumerate(NOMINATED)]
    net = read(as_text([["pupil", "age", *titles], *rows], ","))
    assert edges_of(net) == layers(**{layer: [(ids[u], ids[v], 1) for u, v in FRIENDS]})
    assert (list(net.nodes().index), set(net.nodes()["age"])) == (ids, {12})


def test_nominations_of_two_kinds_by_name_and_in_waves(read):
    survey = "Timestamp,Who,friend1,friend2,boss\n9:01,Ana,Ben,Cy,Cy\n9:05,Ben,Ana,,Cy\n9:09,Cy,Ben,,\n"
    net = read(survey)
    assert (list(net.nodes().index), net.summary()["edges"].to_dict()) == (
        ["Ana", "Ben", "Cy"],
        {"friend": 3, "boss": 2},
    )
    apart = read(survey, id="Who", node_type="pupil", links={"friend1": "pupil", "friend2": "pupil"})
    assert apart.layers == ["friend1", "friend2"]
    waves = read("id,wave,age,friend1,friend2\n1,1,12,2,3\n2,1,13,1,0\n3,1,12,,\n1,2,13,3,\n2,2,14,3,\n", layer="wave")
    assert edges_of(waves) == layers(**{"1": [(1, 2, 1), (1, 3, 1)], "2": [(1, 3, 1), (2, 3, 1)]})


def lines(start, between, ids=NAMES, end=""):
    rows = ([str(ids[at]), between.join(str(ids[x]) for x in named)] for at, named in enumerate(NOMINATED))
    return "".join(f"{node}{start}{others}{end}\n" for node, others in rows)


NUMBERS = list(range(5))
ADJACENCY_LISTS = {
    "spaces": (lines(" ", " ", NUMBERS), NUMBERS),
    "commas": (lines(",", ","), NAMES),
    "a title and a header": ("Our class\n\nnode,neighbours\n" + lines(",", ","), NAMES),
    "colons": (lines(": ", ", "), NAMES),
    "arrows": (lines(" -> ", " ", NUMBERS), NUMBERS),
    "a tab, then commas": (lines("\t", ",", list("abcde")), "abcde"),
    "a cell of names": ("name,friends\n" + lines(",", ";"), NAMES),
    "a cell of numbers": ("node,neighbors\n" + lines(',"', ",", NUMBERS, '"'), NUMBERS),
    "a cell with spaces": ("id,friends\n" + lines(",", " ", NUMBERS), NUMBERS),
    "a cell of targets": ("source,target\n" + lines(",", "|"), NAMES),
    "a sheet": (workbook(Sheet1=[[NAMES[at], *(NAMES[x] for x in own)] for at, own in enumerate(NOMINATED)]), NAMES),
}


@pytest.mark.parametrize(("content", "ids"), ADJACENCY_LISTS.values(), ids=ADJACENCY_LISTS)
def test_an_adjacency_list_in_every_form(read, content, ids):
    net = read(content)
    assert list(edges_of(net).values()) == list(layers(only=[(ids[u], ids[v], 1) for u, v in FRIENDS]).values())
    assert set(net.nodes().index) == set(ids)


@pytest.mark.parametrize("write", [nx.write_adjlist, nx.write_multiline_adjlist])
def test_what_networkx_writes(read, tmp_path, write):
    graph = nx.Graph([(1, 2, {"weight": 2}), (2, 3), (1, 3), (1, 4)])
    graph.add_node(9)
    write(graph, tmp_path / "team.adjlist")
    net, weight = read(tmp_path / "team.adjlist"), 1 if write is nx.write_adjlist else 2
    assert (edges_of(net), len(net.nodes())) == (layers(team=[(1, 2, weight), (2, 3, 1), (1, 3, 1), (1, 4, 1)]), 5)


@settings(max_examples=30)
@given(st.integers(8, 40), st.integers(0, 999), st.sampled_from(" ,\t"))
def test_any_adjacency_list_comes_back(size, seed, delimiter):
    graph = nx.gnm_random_graph(size, 2 * size, seed)
    net = read_text(as_text(([node, *graph[node]] for node in graph), delimiter))
    assert list(edges_of(net).values()) == list(layers(only=[(u, v, 1) for u, v in graph.edges]).values())
    assert len(net.nodes()) == size


def test_a_hub_does_not_pad_the_other_rows(read, monkeypatch):
    monkeypatch.setattr(mlnb.limits, "cells", 1000)
    assert len(read(as_text([range(400), [1, 2, 3], *([node] for node in range(2, 400))])).edges("team")) == 401


def test_a_bare_list_of_nodes_with_spaces_in_their_names(read, put):
    net = read("from,to\nAna Roy,Ben Lee\n", nodes=put("staff.txt", "Ana Roy\nBen Lee\nDi van Dam\n"))
    assert (list(net.nodes().index), list(net.nodes())) == (["Ana Roy", "Ben Lee", "Di van Dam"], [])
