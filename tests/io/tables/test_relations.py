"""Columns that say whether a pair is tied, and with what sign."""

import pytest

import mlnb
from tests.helpers import edges_of, layers

PAIRS = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]


def dyads(**columns):
    rows = [
        ["ego", "alter", *columns],
        *([*pair, *cells] for pair, *cells in zip(PAIRS, *columns.values(), strict=True)),
    ]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("yes", "no"), [(1, 0), ("TRUE", "FALSE"), ("Yes", "no"), ("Y", "N"), ("x", ""), (1, ""), (1.0, "NA")]
)
def test_a_column_of_yes_and_no_says_which_pairs_are_tied(read, yes, no):
    content = dyads(friend=[yes, no, no, yes])
    net = read(content)
    assert edges_of(net) == layers(team=[("a", "b", 1), ("c", "d", 1)])
    assert "weight=['friend']" in net.warned
    assert not read(content, weight=["friend"]).warned
    assert len(read(content, weight=None).edges("team")) == 4


def test_a_layer_for_each_relation(read):
    content = dyads(trust=["yes", "no", "yes", "no"], calls=[0, 3, "", 0])
    expected = layers(trust=[("a", "b", 1), ("b", "c", 1)], calls=[("a", "c", 3)])
    for options in [{}, {"weight": ["trust", "calls"]}, {"layer": ["trust", "calls"]}]:
        net = read(content, **options)
        assert (edges_of(net), set(net.nodes().index), bool(net.warned)) == (expected, set("abcd"), not options)
    by_wave = read(dyads(wave=[1, 1, 2, 2], trust=[1, 0, 1, 0], advice=[1, 1, 0, 0]), layer="wave")
    assert by_wave.summary()["edges"].to_dict() == {"trust (1)": 1, "trust (2)": 1, "advice (1)": 2}
    with pytest.raises(mlnb.InputError, match="weight= names 'ego', which holds an end"):
        read(content, weight=["ego", "trust"])


@pytest.mark.parametrize(
    ("columns", "weights"),
    [
        ({"mutual": [0, 1, 0, 1]}, [1, 1, 1, 1]),
        ({"sex": ["F", "", "F", "F"]}, [1, 1, 1, 1]),
        ({"distance": [3, 5, 2, 2], "duration": [9, 0, 4, 4]}, [1, 1, 1, 1]),
        ({"home_goals": [0, 2, 0, 1], "away_goals": [0, 0, 3, 1]}, [1, 1, 1, 1]),
        ({"duration": [-1, 300, 20, 45]}, [1, 1, 1, 1]),
        ({"tie": [1, 0, 0, 1], "age_gap": [0, 2, 3, 0]}, [1, 1]),
        ({"weight": [2, 3, 4, 5], "exists": ["T", "F", "T", "T"]}, [2, 4, 5]),
        ({"weight": [2, 3, 4, 5], "checked": ["T", "F", "T", "T"]}, [2, 3, 4, 5]),
        ({"weight": ["TRUE", "FALSE", "TRUE", "TRUE"]}, [1, 1, 1]),
        *(({name: [2, 3, 4, 5]}, [2, 3, 4, 5]) for name in ["spend", "paid", "weekend", "player", "airtime"]),
        *(({name: [2, 3, 4, 5]}, [1, 1, 1, 1]) for name in ["end", "edge_id", "callid", "startTime", "wave"]),
    ],
)
def test_what_a_further_column_does_to_the_weights(read, columns, weights):
    net = read(dyads(**columns))
    assert (net.layers, net.edges("team")["weight"].tolist()) == (["team"], weights)


@pytest.mark.parametrize(
    ("columns", "size"),
    [
        ({"sign": [1, -1, -1, 1]}, 1),
        ({"Sign": ["+", "-", "-", "+"]}, 1),
        ({"mood": ["positive", "negative", "negative", "positive"]}, 1),
        ({"link_sentiment": [1, -1, -1, 1], "features": ['"1.5,2.0,0.3"'] * 4}, 1),
        ({"weight": [2, -2, -2, 2]}, 2),
        ({"rating": [2, -2, -2, 2]}, 2),
        ({"weight": [2, 2, 2, 2], "sign": [1, -1, -1, 1]}, 2),
    ],
)
def test_friends_and_enemies_are_two_layers(read, columns, size):
    net = read(dyads(**columns))
    positive, negative = [("a", "b", size), ("c", "d", size)], [("a", "c", size), ("b", "c", size)]
    assert edges_of(net) == layers(**{"team (positive)": positive, "team (negative)": negative})
    assert "line 3" in net.warned
    assert edges_of(read(dyads(**columns), negative="drop")) == layers(team=positive)
    with pytest.raises(mlnb.InputError, match=r"line 3: .*negative='error'"):
        read(dyads(**columns), negative="error")


def test_signs_with_layers_and_with_arguments(read):
    content = dyads(layer=["work", "work", "home", "feud"], sign=[1, -1, 1, -1])
    net = read(content, negative="layer")
    assert (set(net.layers), net.warned) == ({"work (positive)", "work (negative)", "home", "feud (negative)"}, "")
    assert read(content, layer="sign").layers == ["1", "-1"]
    assert read(content, weight=None).layers == ["work", "home", "feud"]
    assert len(read(content, weight="sign").layers) == 4


def test_signs_in_pajek_and_in_what_networkx_writes(read):
    pajek = read('*Vertices 3\n*Arcs :1 "esteem"\n1 2 2\n2 3 -1\n')
    assert edges_of(pajek) == layers(**{"esteem (positive)": [(1, 2, 2)], "esteem (negative)": [(2, 3, 1)]})
    assert read("1 2 {'weight': 2}\n2 3 {'weight': -1}\n").layers == ["team (positive)", "team (negative)"]


def test_a_column_of_years_is_offered_as_the_layer(read):
    assert "Pass layer='year'" in read(dyads(year=[2020, 2020, 2021, 2021])).warned
