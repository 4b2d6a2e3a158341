"""`detect` as its users call it: scale, several node types, and honesty."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_mutual_info_score, roc_auc_score

import mlnb
from mlnb.datasets import planted_multiplex
from tests.helpers import hostile_network, node_sets, random_heterogeneous, random_multiplex, typed_sets
from tests.methods.detect.test_consensus import HARD


def one_layer(graph):
    return mlnb.MultilayerNetwork().add_layer("a", graph)


def nests(fine, coarse):
    return all(any(part <= whole for whole in typed_sets(coarse)) for part in typed_sets(fine))


def grouped_labels(result):
    return result.confidence.set_index("node_type").loc[result.node_type, "community"]


@pytest.fixture(scope="module")
def families():
    """Three families of four cliques of eight nodes. Node n is in clique n // 8 and in family n // 32."""
    chances = [[1 if i == j else 0.25 if i // 4 == j // 4 else 0.004 for j in range(12)] for i in range(12)]
    return mlnb.detect(one_layer(nx.stochastic_block_model([8] * 12, chances, seed=0).edges))


@pytest.mark.parametrize("case", HARD)
def test_it_finds_planted_groups_of_any_scale(case):
    options, least = HARD[case]
    result = mlnb.detect(planted_multiplex(**options, seed=10))
    assert result.scores("group")["nmi"] > least
    assert len(result) == options.get("groups", 10)


def test_both_planted_levels_are_cuts_of_the_hierarchy(families):
    for size in (32, 8):
        expected = {frozenset(range(start, start + size)) for start in range(0, 96, size)}
        assert set(map(frozenset, node_sets(families.at(96 // size)))) == expected
    inner = families.at(3).split(0).at(4)
    assert sorted(map(len, node_sets(inner))) == [8] * 4
    assert set().union(*node_sets(inner)) == node_sets(families.at(3))[0]


@settings(max_examples=15)
@given(seed=st.integers(0, 1000), is_linked=st.booleans())
def test_every_number_of_communities_is_on_offer_and_the_levels_nest(seed, is_linked):
    result = mlnb.detect(random_heterogeneous(seed) if is_linked else random_multiplex(seed, size=40))
    assert len(result) in result.levels
    assert result.levels == sorted(set(result.levels))
    cuts = [result.at(k) for k in range(1, result.levels[-1] + 1)]
    assert [sum(bool(nodes[result.node_type]) for nodes in cut) for cut in cuts] == list(range(1, len(cuts) + 1))
    assert all(nests(fine, coarse) and fine.coverage == coarse.coverage for coarse, fine in itertools.pairwise(cuts))
    for number, nodes in enumerate(typed_sets(cuts[len(cuts) // 3])):
        inner = cuts[len(cuts) // 3].split(number)
        assert sorted(itertools.chain(*typed_sets(inner)), key=str) == sorted(nodes, key=str)
        assert all(part in typed_sets(cuts[-1]) for part in typed_sets(inner.at(inner.levels[-1])))


@pytest.mark.parametrize("k", [1, 2, 8, 23, 61])
def test_k_gives_exactly_k(aucs, k):
    result = mlnb.detect(aucs, k=k)
    assert (len(result), result.summary()["size"].min() > 0, k in result.levels) == (k, True, True)


def test_numbers_that_cannot_be_had_are_refused(aucs):
    result = mlnb.detect(aucs)
    for call, message in [
        (lambda: mlnb.detect(aucs, k=62), "61 nodes"),
        (lambda: mlnb.detect(aucs, k=2.5), "k must be a whole number"),
        (lambda: result.at(0), "at least 1"),
        (lambda: result.at(60), "run detect with k=60"),
        (lambda: result.split(99), "no community 99"),
    ]:
        with pytest.raises(mlnb.InputError, match=message):
            call()


def test_code_and_a_saved_file_keep_the_level_and_can_go_on(families, tmp_path):
    net, part = families.network, families.at(5).at(2).split(1).at(2)
    assert part.code() == "mlnb.detect(net, layers=None, seed=0).at(2).split(1).at(2)"
    assert typed_sets(eval(part.code(), {"mlnb": mlnb, "net": net})) == typed_sets(part)
    part.save(tmp_path / "part.mlnb")
    assert typed_sets(mlnb.load(tmp_path / "part.mlnb").at(3).split(0)) == typed_sets(part.at(3).split(0))


def test_strays_and_tiny_components_are_reported_together():
    net = planted_multiplex(400, groups=4, layers=1, degree=10).add_nodes("node", range(1000, 1050))
    pairs = [(node, node + 1) for node in range(2000, 2200, 2)]
    result = mlnb.detect(
        net.add_layer("signal 1", [*net.edges("signal 1").to_numpy(int).tolist(), *pairs], replace=True)
    )
    assert len(result) == 4
    assert set(result.unassigned["node"]) == {*range(1000, 1050), *range(2000, 2200)}
    assert "250 nodes" in result.notes[-1]
    assert result.confidence.query("node >= 1000")["confidence"].isna().all()
    assert result.split(0).unassigned.equals(result.unassigned)


def test_hubs_neither_swallow_the_films_nor_are_ignored():
    table = mlnb.datasets.table("films").head(1000)
    table["cast"] = table["cast"].str.split("|").str[:4]
    links = {"cast": "actor", "directors": "director", "genres": "genre"}
    net = mlnb.MultilayerNetwork.from_table(table, "film", id="film", links=links, sep="|")
    for seed in (0, 1):
        result = mlnb.detect(net, seed=seed)
        assert (result.node_type, result.coverage) == ("film", 1)
        assert 5 <= len(result) <= 30
        assert result.summary()["size"].max() < 0.35 * len(result.to_frame())
        films = next(nodes["film"] for nodes in result if "Horror" in nodes["genre"])
        assert net.nodes("film").loc[list(films), "genres"].str.contains("Horror").mean() > 0.5


def test_a_researcher_finds_topics_in_the_papers(papers):
    result = mlnb.detect(papers)
    assert (result.node_type, 6 <= len(result) <= 30) == ("paper", True)
    about = " ".join(result.summary()["in_common"])
    assert all(word in about for word in ("xml", "mining"))
    assert result.trust["text: title"] > 0.5 > result.trust["paper – year links"]


def test_any_type_can_be_grouped_and_the_others_join():
    net = mlnb.datasets.planted_topics()
    for node_type in net.node_types:
        result = mlnb.detect(net, node_type=node_type, k=8)
        assert (result.node_type, result.coverage > 0.95) == (node_type, True)
        assert result.scores("group")["nmi"] > 0.85


def test_a_type_that_no_link_reaches_is_named():
    net = random_multiplex(0).add_layer("far", nx.complete_graph("abcde").edges, node_type="other")
    result = mlnb.detect(net, node_type="node")
    assert "pass node_type='other'" in " ".join(result.notes)
    assert "little weight" not in " ".join(result.notes)
    assert node_sets(mlnb.detect(net, node_type="other")) == [set("abcde")]


def test_unlinked_types_are_each_grouped_as_if_alone(tmp_path):
    graphs = {"person": nx.karate_club_graph(), "firm": nx.les_miserables_graph(), "ring": nx.ring_of_cliques(4, 5)}
    net = mlnb.MultilayerNetwork().add_layer("empty", [], node_type="nobody")
    for kind, graph in graphs.items():
        net.add_layer(kind, list(graph.edges), node_type=kind)
    result = mlnb.detect(net)
    alone = [mlnb.detect(net, node_type=kind) for kind in graphs]
    assert set(map(frozenset, typed_sets(result))) == {frozenset(x) for part in alone for x in typed_sets(part)}
    assert sorted(map(len, typed_sets(result.at(3)))) == [20, 34, 77]
    for k in range(1, result.levels[-1]):
        coarse, fine = typed_sets(result.at(k)), typed_sets(result.at(k + 1))
        assert (len(coarse), all(any(part <= whole for whole in coarse) for part in fine)) == (k, True)
    assert [result.split(i).summary()["size"].sum() for i in range(len(result))] == result.summary()["size"].tolist()
    result.save(tmp_path / "x.mlnb")
    for again in (eval(result.code()), mlnb.load(tmp_path / "x.mlnb")):
        assert (typed_sets(again), again.plot().get_suptitle()) == (typed_sets(result), result.plot().get_suptitle())


def test_the_parts_of_a_uniform_community_do_not_borrow_the_evidence_for_the_whole():
    result = mlnb.detect(one_layer(nx.planted_partition_graph(4, 100, 0.2, 0.005, seed=1)))
    inner = result.split(0)
    assert (result.significance["significant"], inner.significance["significant"]) == (True, None)
    assert "stronger" not in inner.account
    assert "not tested" in inner.notes[0]
    assert "as tested with 4 communities" in result.at(9).account
    assert ["resample_agreement" in x.scores() for x in (result, result.at(9), inner)] == [True, False, False]


def test_a_few_hubs_can_be_grouped():
    result = mlnb.detect(mlnb.datasets.load("films"), node_type="genre")
    community = result.to_frame().query("node_type == 'genre'").set_index("node")["community"]
    assert community["Action"] == community["Sci-Fi"] != community["Romance"]


@pytest.mark.parametrize("given", ["attributes", "features"])
def test_gaps_between_numbers_give_the_communities_and_their_count(given):
    groups, rng = np.repeat(range(3), [20, 50, 90]), np.random.default_rng(0)
    table = pd.DataFrame({"x": 100 * groups, "y": 100 * (groups == 1)}) + rng.normal(size=(160, 2))
    net = mlnb.MultilayerNetwork().add_nodes("node", table)
    for columns in (["x"], ["x", "y"]):
        result = mlnb.detect(net, **{given: columns if given == "attributes" else table[columns]})
        assert adjusted_mutual_info_score(groups, result.confidence["community"]) == pytest.approx(1)
        assert "not tested" in result.account


@pytest.mark.parametrize("seed", range(3))
def test_random_graphs_are_called_chance_and_planted_ones_are_not(seed):
    degrees = [degree for _, degree in nx.barabasi_albert_graph(400, 3, seed=seed).degree]
    skewed = nx.Graph(nx.configuration_model(degrees, seed=seed))
    skewed.remove_edges_from(list(nx.selfloop_edges(skewed)))
    for graph in (nx.gnm_random_graph(400, 1600, seed=seed), skewed):
        result = mlnb.detect(one_layer(graph))
        assert result.significance["significant"] is False
        assert all(words in " ".join(result.notes) for words in ("no clearer than chance", "disagree"))
    result = mlnb.detect(planted_multiplex(seed=seed))
    assert (result.significance["significant"], result.notes) == (True, [])
    assert result.significance["observed"] == pytest.approx(0.8, abs=0.05)
    assert result.significance["randomised"] == pytest.approx(0.1, abs=0.01)


def test_a_community_with_most_nodes_is_pointed_out():
    cliques = [range(0, 80), range(80, 90), range(90, 100)]
    result = mlnb.detect(one_layer(nx.union_all(map(nx.complete_graph, cliques))), k=3)
    assert "One community holds 80% of the nodes" in " ".join(result.notes)
    assert "One community" not in " ".join(mlnb.detect(planted_multiplex(groups=2)).notes)


def test_misplaced_nodes_have_lower_confidence():
    net = planted_multiplex(mixing=0.6)
    table = mlnb.detect(net, k=10).confidence.join(net.nodes(), on="node")
    is_right = table["group"] == table.groupby("community")["group"].transform(lambda x: x.mode()[0])
    assert roc_auc_score(is_right, table["confidence"]) > 0.7


def test_seeds_agree_and_the_unit_of_the_weights_has_no_effect(aucs):
    first, second = (mlnb.detect(aucs, seed=seed) for seed in (0, 1))
    assert adjusted_mutual_info_score(grouped_labels(first), grouped_labels(second)) > 0.85
    scaled = aucs.copy().add_layer("work", aucs.edges("work").assign(weight=1e3), node_type="person", replace=True)
    assert node_sets(mlnb.detect(scaled)) == node_sets(first)


def test_names_stay_text():
    result = mlnb.detect(hostile_network())
    assert "<script>alert" not in result._repr_html_()
    assert result.plot()._repr_png_()


def test_one_layer_of_groups_is_not_called_chance():
    net = mlnb.MultilayerNetwork().add_nodes("node", range(100))
    result = mlnb.detect(net.add_group_layer("g", by={node: node // 25 for node in range(100)}))
    assert (len(result), result.significance["significant"], result.notes) == (4, None, [])


def test_a_multiplex_with_links_can_be_scored():
    net = planted_multiplex(100, groups=2).add_links("node", "tag", [(node, f"t{node % 3}") for node in range(100)])
    for method in ("multiscale", "consensus"):
        result = mlnb.detect(net, method=method)
        own = mlnb.given_communities(net, [nodes["node"] for nodes in result if nodes["node"]])
        assert result.scores()["multislice_modularity"] == pytest.approx(own.scores()["multislice_modularity"])
