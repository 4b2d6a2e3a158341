import itertools

import pytest

import mlnb
from tests.helpers import by_link_counts, random_heterogeneous

ONE = {(0, 0): 1}


def test_pairing_table_by_hand():
    net = by_link_counts({("a", "b"): {(0, 0): 9, (0, 1): 2, (1, 0): 5, (1, 1): 4, (1, 2): 4, (2, 0): 3}})
    own = ({0, 1, 2}, {3, 4, 5}, {6, 7, 8})
    table = mlnb.pairing_table(net, ["a", "b"], partitions={"a": iter(own)})
    assert table["first_links"].to_dict() == {"mwm": 13, "mwpm": 9, "mwrm": 14, "mwmt": 17, "local": 17}
    assert table["total"].tolist() == [2, 3, 2, 3, 3]
    assert table["first_weight"].tolist() == pytest.approx((table["first_links"] / 9).tolist())


def test_orders_of_a_triangle_are_its_paths_and_cycles():
    net = random_heterogeneous(0)
    table = mlnb.order_table(net, pairing="mwmt")
    paths = [list(path) for size in (2, 3) for path in itertools.permutations("abc", size)]
    assert sorted(table["order"]) == sorted(paths + [[*path, path[0]] for path in paths if len(path) == 3])
    for row in table.itertuples():
        scores = mlnb.k_communities(net, row.order, pairing="mwmt").scores()
        assert (row.total, row.partial, row.modularity) == tuple(scores[["total", "partial", "modularity"]])


def test_orders_include_stars_and_leave_out_unlinked_and_empty_layers():
    net = by_link_counts({("a", "b"): ONE, ("a", "c"): ONE, ("a", "d"): ONE}).add_layer("e", [], node_type="A")
    table = mlnb.order_table(net)
    assert table["steps"].value_counts().to_dict() == {1: 6, 2: 6, 3: 6}
    assert table["total"].eq(1).all()
    assert len(mlnb.order_table(net, ["a", "b", "c"], max_steps=1)) == 4


def test_too_many_orders_or_none(aucs):
    with pytest.raises(mlnb.InputError, match=r"more than 500 orders.*max_steps"):
        mlnb.order_table(aucs)
    with pytest.raises(mlnb.InputError, match="two layers"):
        mlnb.order_table(aucs, ["work"])
