"""The pattern search against the definitions, written out over all sets of nodes."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from mlnb.algorithms.patterns.search import top_patterns

PLENTY = 10**12


def closure(table, rows):
    return tuple(np.flatnonzero((table >= table[list(rows)].min(axis=0)).all(axis=1)).tolist())


def quality(table, rows):
    part = table[list(rows)]
    return int(part[:, part.min(axis=0) > 0].sum())


def jaccard(a, b):
    return len(set(a) & set(b)) / len(set(a) | set(b))


def brute_force(table, sigma, delta, k):
    subsets = (
        rows for size in range(sigma, len(table) + 1) for rows in itertools.combinations(range(len(table)), size)
    )
    closed = [rows for rows in subsets if quality(table, rows) and closure(table, rows) == rows]
    kept = []
    for rows in sorted(closed, key=lambda rows: (-quality(table, rows), -len(rows), rows)):
        if all(jaccard(rows, other) < delta for other in kept):
            kept.append(rows)
    return [(rows, quality(table, rows)) for rows in kept[:k]]


def search(table, sigma, delta, k, budget=PLENTY):
    found = top_patterns(sparse.csr_array(table), sigma, delta, k, budget)
    return found, [(tuple(rows.tolist()), q) for rows, q in zip(found.rows, found.qualities, strict=True)]


@st.composite
def questions(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    levels = draw(st.sampled_from([[1000], [500, 1000], [1, 250, 700, 999, 1000, 1000], range(1, 1001)]))
    shape = (draw(st.integers(1, 10)), draw(st.integers(1, 9)))
    table = rng.choice(levels, shape) * (rng.random(shape) < draw(st.sampled_from([0.3, 0.6, 0.85, 1])))
    delta = draw(st.sampled_from([1e-9, 0.2, 0.3, 1 / 3, 0.5, 0.8, 1]))
    return table.astype(np.int32), draw(st.integers(1, 4)), delta, draw(st.sampled_from([1, 3, 8, 2000]))


@settings(max_examples=400)
@given(questions(), st.randoms(use_true_random=False))
def test_equal_to_brute_force_whatever_the_order_of_columns(question, random):
    table, *options = question
    expected = brute_force(table, *options)
    for columns in [slice(None), random.sample(range(table.shape[1]), table.shape[1])]:
        found, patterns = search(table[:, columns], *options)
        assert patterns == expected
        assert (found.exact, found.proven) == (True, len(expected))


@settings(max_examples=200)
@given(questions(), st.sampled_from([1, 8_000, 20_000, 60_000]))
def test_out_of_budget_the_proven_part_is_right_and_the_rest_is_valid(question, budget):
    table, sigma, delta, k = question
    (found, patterns), expected = search(*question, budget), brute_force(*question)
    assert patterns[: found.proven] == expected[: found.proven]
    assert patterns == expected or not found.exact
    assert bool(patterns) == bool(expected)
    assert len(patterns) <= k
    assert found.qualities == sorted(found.qualities, reverse=True)
    for rows, value in patterns:
        assert len(rows) >= sigma
        assert (closure(table, rows), quality(table, rows)) == (rows, value)
    assert all(jaccard(a, b) < delta for (a, _), (b, _) in itertools.combinations(patterns, 2))


@pytest.mark.parametrize("budget", [10**5, 10**7])
def test_a_table_that_defeats_exact_search_still_gives_its_planted_block(budget):
    rng = np.random.default_rng(0)
    table = (rng.integers(1, 1001, (300, 300)) * (rng.random((300, 300)) < 0.4)).astype(np.int32)
    table[:40, :40] = 1000
    found, patterns = search(table, 5, 0.3, 10, budget)
    assert not found.exact
    assert patterns[0][0] == tuple(range(40))
