import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

import mlnb
from mlnb.model.communities import cover_of
from mlnb.plotting.maps.community_map import map_of


@pytest.mark.parametrize(("ending", "read"), [(".csv", pd.read_csv), (".xlsx", pd.read_excel)])
def test_tables_carry_the_users_columns_and_lose_none_to_a_clash(tmp_path, ending, read):
    people = {"name": ["A", "B"], "community": ["north", "south"], "tags": [["x", "y"], []], "code": [2**53 + 1, 7]}
    net = (
        mlnb.MultilayerNetwork().add_nodes("person", pd.DataFrame(people)).add_layer("x", [(0, 1)], node_type="person")
    )
    net.add_nodes("club", pd.DataFrame({"tags": ["z"]})).add_links("person", "club", [(0, 0), (1, 0)])
    net.add_layer("y", [], node_type="club")
    table = read(mlnb.type_independent(net).write(tmp_path / f"x{ending}")[0], dtype=str, keep_default_na=False)
    assert list(table)[:5] == ["community", "node_type", "node", "name", "community_name"]
    assert table.iloc[:, 5:].to_dict("list") == {
        "community_": ["north", "south", ""],
        "tags": ["x|y", "", "z"],
        "code": [str(2**53 + 1), "7", ""],
    }


def test_gexf_has_the_maps_colours_and_places_and_is_read_back(aucs, tmp_path):
    result = mlnb.detect(aucs)
    (path,) = result.write(tmp_path / "x.gexf")
    looks, found = dict(nx.read_gexf(path).nodes(data="viz")), map_of(cover_of(result))
    for colour, members in zip(found.colours, result, strict=True):
        painted = {to_hex([looks[node]["color"][x] / 255 for x in "rgb"]) for node in members["person"]}
        assert painted == {colour.lower()}
    places = [[looks[node]["position"][axis] for axis in "xy"] for node in sorted(looks)]
    assert np.allclose(places, 20 * found.layout.points, atol=0.1)
    assert mlnb.read(path).summary()["edges"].to_dict() == aucs.summary()["edges"].to_dict()
