import itertools
import os
from collections import Counter
from html.parser import HTMLParser

import networkx as nx
import pytest

import mlnb
from mlnb.methods.k_communities.plot.html import steps_html
from mlnb.model.communities import cover_of
from mlnb.plotting.scenes import all_nodes_scene, community_scene
from tests.helpers import CYCLE, HOSTILE, hostile_network, random_heterogeneous


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_names_stay_text_in_summaries():
    net = hostile_network()
    result = mlnb.k_communities(net, net.layers)
    pages = [x._repr_html_() for x in (net, result, *result.partitions.values())]
    for page in map(Parsed, [*pages, steps_html(cover_of(result))]):
        assert not {"script", "img"} & {tag for tag, _ in page.tags}
        assert HOSTILE[1] in page.text
        assert "mathjax_ignore" in page.tags[0][1]["class"]
    assert list(eval(result.code())) == list(result)


def test_the_summary_names_members_and_faults(films):
    result = mlnb.k_communities(films, CYCLE, pairing="mwmt")
    text = Parsed(result._repr_html_()).text
    for expected in [
        "Woody Allen",
        "rating 6 to 7",
        "directors → films chose another partner (inconsistent)",
        result.names[-1],
    ]:
        assert expected in text


def test_a_view_is_one_sandboxed_page_that_refers_to_nothing(tmp_path):
    view = mlnb.k_communities(hostile_network(), [HOSTILE[0], HOSTILE[2]]).show(0)
    ((tag, attributes),) = Parsed(view._repr_html_()).tags
    assert (tag, attributes["sandbox"], attributes["srcdoc"]) == ("iframe", "allow-scripts", view.html)
    tags = Parsed(view.html).tags
    assert [tag for tag, _ in tags].count("script") == 2
    assert not [found for _, found in tags if {"src", "href"} & set(found)]
    view.save(tmp_path / "view.html")
    assert (tmp_path / "view.html").read_text(encoding="utf-8") == view.html


def test_a_small_community_is_drawn_whole():
    result = mlnb.k_communities(random_heterogeneous(0), list("abc"))
    scene, part = community_scene(cover_of(result), 0, 45), result.subnetwork(0).to_networkx()
    titles = [node["title"] for node in scene.nodes]
    assert sorted(titles) == sorted(f"{node} ({kind})" for kind, node in part)
    drawn = {frozenset((titles[edge["from"]], titles[edge["to"]])) for edge in scene.edges}
    assert drawn == {frozenset(f"{node} ({kind})" for kind, node in ends) for ends in part.edges()}


def test_a_large_community_is_drawn_as_a_connected_core_with_room_for_names(films):
    scene = community_scene(cover_of(mlnb.k_communities(films, CYCLE)), 0, 45)
    graph = nx.Graph((edge["from"], edge["to"]) for edge in scene.edges)
    assert len(graph) == len(scene.nodes) == 45
    assert nx.is_connected(graph)
    assert "45 of the 2,080" in scene.caption
    for one, other in itertools.combinations(scene.nodes, 2):
        assert abs(one["x"] - other["x"]) > 110 or abs(one["y"] - other["y"]) > 25


def test_all_nodes_are_coloured_by_community(aucs):
    result = mlnb.type_independent(aucs)
    colours = {node["label"]: node["color"] for node in all_nodes_scene(cover_of(result)).nodes}
    by_community = [{colours[person] for person in community["person"]} for community in result]
    assert [len(found) for found in by_community] == [1] * len(set(colours.values()))


def test_edges_have_their_layers_colour_on_the_map(aucs):
    result = mlnb.given_communities(aucs, "group", ["lunch", "work"])
    scene = all_nodes_scene(cover_of(result))
    on_map = {x.get_label(): x.get_color() for x in result.plot_map().legends[0].get_lines()}
    assert {x["name"]: x["look"]["color"]["color"] for x in scene.layers} == {x: on_map[x] for x in ["lunch", "work"]}
    inside = aucs.subnetwork({"person": set(result.to_frame()["node"])}).summary()["edges"]
    drawn = Counter(scene.layers[edge["layer"]]["name"] for edge in scene.edges)
    assert drawn == inside[["lunch", "work"]].to_dict()


def test_a_view_that_cannot_be_saved_leaves_the_earlier_file(aucs, tmp_path, monkeypatch):
    (tmp_path / "view.html").write_text("earlier")
    view = mlnb.mux_licod(aucs).show()
    monkeypatch.setattr(os, "fsync", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        view.save(tmp_path / "view.html")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_long_summary_says_where_the_rest_is():
    net = mlnb.MultilayerNetwork().add_layer("x", [(i, -1 - i) for i in range(45)])
    assert "5 more. The explorer lists them all" in mlnb.layer_communities(net, "x")._repr_html_()


def test_an_empty_result_has_a_view():
    result = mlnb.k_communities(random_heterogeneous(0), ["a", "b"], weight=lambda pair: 0)
    assert "0 communities" in repr(result.show())
    assert "paired nothing" in result._repr_html_()
