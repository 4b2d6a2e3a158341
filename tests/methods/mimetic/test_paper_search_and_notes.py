import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

import mlnb
from mlnb.methods.mimetic.algorithm.depth_first import streamed_patterns
from tests.algorithms.test_patterns import PLENTY, closure, jaccard, quality, questions
from tests.helpers import node_sets, with_texts
from tests.methods.mimetic.test_method import figure_1, spelled


def as_printed(table, sigma, delta, k):
    """Algorithms 1 and 2 line by line, with their two misprints corrected, and without pruning by the bound."""
    held, least = [], [1]

    def offer(rows):
        value, alike = quality(table, rows), [other for other in held if jaccard(rows, other) >= delta]
        if value >= least[0] and all(quality(table, other) <= value for other in alike):
            for other in alike or [min(held, key=lambda x: quality(table, x))] if alike or len(held) == k else []:
                held.remove(other)
            held.append(rows)
            if len(held) == k:
                least[0] = min(quality(table, other) for other in held)

    def visit(lows, index):
        rows = np.flatnonzero((table >= lows).all(axis=1) & table.any(axis=1))  # its nodes are those of the layers
        if len(rows) < sigma or ((closed := table[rows].min(axis=0))[:index] != lows[:index]).any():
            return
        offer(tuple(rows.tolist()))
        for column in range(index, table.shape[1]):
            visit(closed + (np.arange(len(closed)) == column), column)

    visit(np.zeros(table.shape[1], int), 0)
    return set(held)


@settings(max_examples=50)
@given(questions())
def test_the_depth_first_search_is_the_papers(question):
    table, *options = question
    found, has_ended = streamed_patterns(sparse.csr_array(table), *options, PLENTY)
    assert (has_ended, {tuple(rows.tolist()) for rows in found.rows}) == (True, as_printed(*question))
    short = streamed_patterns(sparse.csr_array(table), *options, 1)[0]
    assert bool(short.rows) == bool(found.rows)
    assert all(closure(table, rows) == tuple(rows) and len(rows) >= options[0] for rows in short.rows)


def test_the_papers_search_is_recorded_and_never_proven():
    result = figure_1(k=5, search="depth_first")
    assert (spelled(result), result.proven) == (spelled(figure_1(k=5)), 0)
    assert "search='depth_first'" in result.code()
    with pytest.raises(mlnb.InputError, match="search"):
        figure_1(search="breadth_first")


def films(**sequels):
    """Three topics of eight films, whose casts of four have nobody in common."""
    topics = {f"{topic} film{n}": topic for topic in ("shark", "robot", "wedding") for n in range(8)}
    casts = {title: [f"{title} {n}" for n in range(4)] for title in topics} | sequels
    return with_texts(casts, [topics.get(title, title) for title in casts])


def test_strangers_are_pointed_out_and_the_advice_holds():
    net = films(first=list("xyzv"), second=list("xyzw"))
    result = mlnb.mimetic(net, encoder="tfidf", k=1, sigma=6)
    assert result.summary()["in_several"].tolist() == [0]
    assert "as a topic, and not as a team" in result.notes[0]
    assert "smallest group (sigma) to 3" in result.notes[1]
    assert node_sets(mlnb.mimetic(net, encoder=None, k=1, sigma=3)) == [set("xyz")]
    assert "(nearest) to 10. The groups then have about 32 members" in result.notes[1]
    assert len(node_sets(mlnb.mimetic(net, encoder="tfidf", k=1, nearest=10))[0]) == 32


def test_the_note_says_when_there_are_no_teams_and_is_silent_when_there_are():
    assert "no setting can find teams" in mlnb.mimetic(films(), encoder="tfidf").notes[1]
    assert not any("team" in note for note in figure_1().notes)


def test_the_summary_explains_q_and_names_every_defining_layer():
    result = mlnb.mimetic(films(), encoder="tfidf", k=1, nearest=10)
    names, page = result.intervals["layer"].tolist(), result._repr_html_()
    assert (len(names), "The score Q ranks" in page) == (8, True)
    assert result.summary()["defined_by"][0].split(" · ") == result.intervals["name"].tolist()
    assert all(name in page for name in result.intervals["name"])
