import networkx as nx
import pandas as pd
import pytest

import mlnb
from tests.helpers import HOSTILE


def test_communities_whose_members_have_the_same_name_still_differ():
    net = mlnb.MultilayerNetwork().add_layer("x", [(at, at + 1) for at in range(0, 8, 2)])
    net.add_nodes("node", pd.DataFrame({"name": ["Same"] * 8}))
    assert len(set(mlnb.layer_communities(net, "x").names)) == 4


def test_renaming_makes_a_copy_and_can_be_undone(aucs):
    result = mlnb.mux_licod(aucs)
    made, renamed = result.names, result.rename({0: " My\ngroup ", result.names[1]: "Second"})
    assert (result.names, renamed.names) == (made, ["My group", "Second", *made[2:]])
    assert (type(renamed), list(renamed)) == (type(result), list(result))
    assert renamed.rename({0: None, "Second": None}).names == made
    assert len(set(result.rename({0: made[1]}).names)) == len(made)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({0: "a", 1: "A"}, "cannot both"),
        ({99: "a"}, "no community 99"),
        ({0: " "}, "not empty"),
        (["a"], "list of all"),
    ],
)
def test_bad_names_are_refused(aucs, names, message):
    with pytest.raises(mlnb.InputError, match=message):
        mlnb.mux_licod(aucs).rename(names)


def test_own_names_reach_figures_exports_saved_files_and_code(aucs, tmp_path):
    net, name = aucs, HOSTILE[2]
    result = mlnb.detect(net).rename({1: name})
    result.save(tmp_path / "x.mlnb")
    assert mlnb.load(tmp_path / "x.mlnb").names == eval(result.code()).names == result.names
    assert name in [text.get_text() for text in result.plot_map().axes[0].texts]
    assert any(name in label.get_text() for label in result.plot().axes[0].get_yticklabels())
    assert result.summary().loc[1, "name"] == name
    assert name in result._repr_html_()
    tables = [pd.read_csv(result.write(tmp_path / "x.csv")[0]), pd.read_excel(result.write(tmp_path / "x.xlsx")[0])]
    tables.append(pd.DataFrame(dict(nx.read_gexf(result.write(tmp_path / "x.gexf")[0]).nodes)).T)
    for table in tables:
        assert table["community_name"].tolist() == [result.names[i] for i in table["community"]]


def test_a_name_follows_its_community_to_another_level(aucs):
    result = mlnb.detect(aucs)
    named = result.rename([f"mine {i}" for i in range(len(result))])
    finer = named.at(len(result) + 1)
    kept = {name: finer[i] for i, name in enumerate(finer.names) if finer[i] in list(result)}
    assert len(kept) == len(result) - 1
    assert all(named[named.names.index(name)] == members for name, members in kept.items())


def test_authors_are_named_after_a_topic_and_a_person_not_after_one_paper(papers):
    titles = papers.nodes("paper")["title"]
    starts = tuple(title[:20] for title in titles[titles.str.count(" ") > 3])
    names = mlnb.layer_communities(papers, "authors").names[:20]
    assert [part for name in names for part in name.split(" · ") if part.startswith(starts)] == []


def test_the_summarys_tags_stay_as_they_are_and_only_blank_cells_get_more(films):
    result = mlnb.layer_communities(films, "directors")
    assert result.summary().loc[0, "in_common"] == "Crime, Thriller"
    assert "Crime, Thriller, " in result._repr_html_()
    net = (
        mlnb.MultilayerNetwork().add_layer("x", nx.complete_graph(12)).add_layer("y", nx.complete_graph(range(12, 24)))
    )
    assert mlnb.type_independent(net).summary()["in_common"].tolist() == ["x", "y"]
