"""Each row of the paper's Table 2, worked by hand. Numbers in the dicts count links between two cliques."""

import pandas as pd

import mlnb
from tests.helpers import by_link_counts

OK, MISSING, CLASH = "consistent", "missing", "inconsistent"
DIAGONAL = {(0, 0): 5, (1, 1): 4, (2, 2): 3}


def outcome(counts, order, **options):
    """{the tuple: its matches after the first step}."""
    result = mlnb.k_communities(by_link_counts(counts), order, **options)
    assert result.elements["total"].tolist() == (result.matches == OK).all(axis=1).tolist()
    tuples = [tuple(None if c is pd.NA else c for c in row) for row in result.elements.iloc[:, :-1].to_numpy(object)]
    assert len(set(tuples)) == len(tuples)
    return dict(zip(tuples, result.matches.iloc[:, 1:].to_numpy().tolist(), strict=True))


def test_new_layer_consistent_match_extends_and_no_match_leaves_a_gap():
    counts = {("a", "b"): DIAGONAL, ("b", "c"): {(0, 2): 3, (1, 0): 2, (2, 2): 1}}
    assert outcome(counts, list("abc")) == {(0, 0, 2): [OK], (1, 1, 0): [OK], (2, 2, None): [MISSING]}


def test_new_layer_with_several_partners_copies_the_tuple():
    counts = {("a", "b"): {(0, 0): 5}, ("b", "c"): {(0, 0): 2, (0, 1): 2, (0, 2): 1}}
    assert outcome(counts, list("abc"), pairing="mwmt") == {(0, 0, 0): [OK], (0, 0, 1): [OK]}


def test_visited_layers_consistent_inconsistent_and_no_match():
    counts = {("a", "b"): DIAGONAL, ("b", "c"): DIAGONAL, ("c", "a"): {(0, 0): 4, (1, 2): 3, (1, 1): 1}}
    assert outcome(counts, list("abca")) == {
        (0, 0, 0): [OK, OK],
        (1, 1, 1): [OK, CLASH],
        (2, 2, 2): [OK, MISSING],
    }


def test_visited_layers_with_several_partners_update_each_copy_once():
    counts = {
        ("a", "b"): {(0, 0): 2, (1, 0): 2, (2, 0): 2},
        ("b", "c"): {(0, 0): 1},
        ("c", "a"): {(0, 0): 3, (0, 1): 3},
    }
    assert outcome(counts, list("abca"), pairing="mwmt") == {
        (0, 0, 0): [OK, OK],
        (1, 0, 0): [OK, OK],
        (2, 0, 0): [OK, CLASH],
    }


def test_a_tuple_whose_left_community_is_empty_stays_as_partial():
    counts = {("a", "b"): {(0, 0): 2, (1, 1): 1}, ("b", "c"): {(0, 0): 1}, ("c", "d"): DIAGONAL, ("d", "a"): DIAGONAL}
    assert outcome(counts, list("abcda")) == {(0, 0, 0, 0): [OK] * 3, (1, 1, None, None): [MISSING] * 3}


def test_a_later_step_uses_only_communities_that_are_in_a_tuple():
    counts = {("a", "b"): {(0, 0): 1}, ("b", "c"): {(0, 0): 1, (1, 0): 9}}
    assert outcome(counts, list("abc")) == {(0, 0, 0): [OK]}


def test_a_star_and_a_step_that_names_its_new_layer_first():
    counts = {("a", "b"): {(0, 1): 2, (1, 0): 1}, ("a", "c"): {(0, 2): 1}, ("a", "d"): {(0, 0): 1, (1, 1): 1}}
    expected = {(0, 1, 2, 0): [OK, OK], (1, 0, None, 1): [MISSING, OK]}
    assert outcome(counts, [("a", "b"), ("a", "c"), ("a", "d")]) == expected
    assert outcome(counts, [("a", "b"), ("c", "a"), ("d", "a")]) == expected
