import itertools
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import torch
import transformers
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import sparse
from scipy.stats import gmean
from sklearn.neighbors import NearestNeighbors

import mlnb
from mlnb.core.progress import listening
from mlnb.text import transformer
from mlnb.text.tuning import descent, frozen, objectives, training
from mlnb.text.tuning.corpus import corpus_of
from mlnb.text.tuning.verdict import judge
from mlnb.text.vectors import normalised
from tests.helpers import node_sets, with_texts

OBJECTIVES = pytest.mark.parametrize("objective", ["contrastive", "masked_lm"])
NET = mlnb.datasets.planted_topics(layers=30)
TEXTS = NET.nodes("layer")["text"].tolist()


def weights(encoder):
    return torch.cat(
        [
            x.detach().flatten()
            for name, x in encoder._bert.transformer().model.named_parameters()
            if "encoder.layer" in name
        ]
    )


@OBJECTIVES
def test_the_default_model_learns_and_stays_as_it_was(objective):
    start = mlnb.BertEncoder()
    before = weights(start)
    tuned = mlnb.fine_tune(NET, model=start, objective=objective, epochs=1)
    held_out = tuned.history["held_out"].dropna()
    assert held_out.iloc[-1] < 0.95 * held_out.iloc[0]
    trained_share = 1 / 3 if objective == "contrastive" else 1
    assert (weights(tuned) != before).float().mean() == pytest.approx(trained_share, abs=0.05)
    assert torch.equal(weights(start), before)
    assert not np.allclose(tuned.encode(TEXTS[:5]), start.encode(TEXTS[:5]), atol=1e-3)


def test_common_members_teach_an_untrained_model_the_topics(tiny_bert):
    options = {"k": 8, "delta": 0.2, "nearest": 10}
    tuned = mlnb.fine_tune(NET, model=tiny_bert, epochs=30, learning_rate=0.003)
    before, after = (mlnb.mimetic(NET, encoder=x, **options) for x in (mlnb.BertEncoder(tiny_bert), tuned))
    groups = NET.nodes("layer")["group"]
    agree = [
        (groups[x.similarities["layer"]].array == groups[x.similarities["other"]].array).mean() for x in (before, after)
    ]
    assert agree[0] < 0.8 < 0.95 < agree[1]
    labels = [text.get_text() for text in after.plot_similarities().legends[0].get_texts()]
    assert labels[:2] == ["after tuning", "before tuning"]


@OBJECTIVES
def test_a_seed_fixes_the_weights_and_leaves_torchs_generator_alone(tiny_bert, objective):
    state = torch.get_rng_state()
    first, other = (mlnb.fine_tune(NET, model=tiny_bert, objective=objective, seed=seed) for seed in (0, 1))
    assert torch.equal(torch.get_rng_state(), state)
    result = mlnb.mimetic(NET, encoder=first)
    again = eval(result.code(), {"mlnb": mlnb, "net": NET})
    assert torch.equal(weights(again.params["encoder"]), weights(first))
    assert node_sets(again) == node_sets(result)
    assert not torch.equal(weights(other), weights(first))


@OBJECTIVES
def test_held_out_texts_and_their_copies_are_never_trained_on(tiny_bert, objective, monkeypatch):
    seen, forward = {True: set(), False: set()}, transformer.Transformer.padded

    def spy(self, windows):
        seen[torch.is_grad_enabled()] |= set(map(tuple, windows))
        return forward(self, windows)

    monkeypatch.setattr(transformer.Transformer, "padded", spy)
    monkeypatch.setattr(
        objectives.MaskedLanguage, "batch", lambda self, texts, _: [(self._windows[x],) * 2 for x in texts]
    )
    net = with_texts({i: [i % 7, i % 5 + 10] for i in range(200)}, TEXTS[:100] * 2)
    tuned = mlnb.fine_tune(net, model=tiny_bert, objective=objective, held_out=0.2, epochs=1)
    assert (len(seen[True]), len(seen[False]), tuned.verdict.held_out) == (80, 100, 20)


def test_a_held_out_text_has_no_say_in_any_target_that_is_trained_on():
    rng, held_out = np.random.default_rng(0), np.arange(40) < 8
    ties = sparse.random_array((40, 40), density=0.2, rng=rng, format="csr")
    vectors = normalised(rng.normal(size=(40, 6)))
    changed = np.where(held_out[:, None], -vectors, vectors)
    first, second = (objectives.Contrastive(None, x, ties + ties.T, held_out) for x in (vectors, changed))
    assert torch.equal(first._targets[8:], second._targets[8:])
    assert torch.equal(first._around, second._around)


@pytest.mark.parametrize("kind", ["Bert", "DistilBert", "MPNet", "Roberta", "DebertaV2", "ModernBert"])
def test_kept_outputs_of_the_lower_layers_give_the_models_own_vectors(kind, tiny_bert):
    sizes = {"hidden_size": 32, "num_hidden_layers": 3, "num_attention_heads": 2, "intermediate_size": 32}
    config = getattr(transformers, f"{kind}Config")(vocab_size=50, pad_token_id=1, **sizes)
    model = transformers.AutoModel.from_config(config).eval()
    whole = transformer.Transformer(model, SimpleNamespace(pad_token_id=1), ("mean",))
    windows, texts = [[2, 3, 4], [5, 6, 7, 8, 9], [9, 8, 7, 6]], np.array([1, 0, 2])
    upper, calls = frozen.UpperLayers(whole, windows, 2), []
    expected = upper.vectors(texts, "Reading")
    next(frozen.layers_of(model)[0].children()).register_forward_hook(lambda *_: calls.append(1))
    np.testing.assert_allclose(upper.pooled(texts).detach(), expected, atol=2e-3)
    assert not calls
    np.testing.assert_allclose(normalised(whole.pooled(windows).detach())[texts], expected, atol=1e-5)


def test_the_verdict_counts_what_scikit_learn_finds():
    rng, held_out = np.random.default_rng(0), np.arange(40)
    ties = sparse.csr_array(np.eye(200)[np.arange(200) ^ 1])
    centres = rng.normal(size=(100, 8)).repeat(2, axis=0)
    loose, tight = (normalised(centres + spread * rng.normal(size=(200, 8))) for spread in (2, 0.5))
    verdict = judge(loose, tight, ties, held_out)
    for vectors, share, rank in [
        (loose, verdict.before, verdict.rank_before),
        (tight, verdict.after, verdict.rank_after),
    ]:
        order = NearestNeighbors(n_neighbors=199).fit(vectors).kneighbors(return_distance=False)[held_out]
        places = 1 + (order == (held_out ^ 1)[:, None]).argmax(axis=1)
        assert (share, rank) == pytest.approx(((places <= 10).mean(), gmean(places)))
    assert verdict.helped
    assert "made the model worse" in str(judge(tight, loose, ties, held_out))
    assert "too small to tell from chance" in str(judge(loose, loose, ties, held_out))
    assert not judge(loose, np.ones((200, 1)), ties, held_out).helped
    slight = replace(verdict, after=verdict.before, rank_before=100, rank_after=97, rank_margin=0.01)
    assert (slight.helped, replace(slight, rank_after=90).helped) == (False, True)
    assert "no telling" in str(judge(loose, tight, ties, held_out[:5]))


def test_ties_that_say_nothing_about_the_texts_do_not_help(tiny_bert):
    shuffled = with_texts({i: [i // 6] for i in range(240)}, list(np.random.default_rng(0).permutation(TEXTS)))
    assert not mlnb.fine_tune(shuffled, model=tiny_bert, held_out=0.3, learning_rate=0.003).verdict.helped


def test_a_ruinous_rate_leaves_the_best_weights_which_are_the_first(tiny_bert):
    start = mlnb.fine_tune(NET, model=tiny_bert, learning_rate=0.003)
    ruined = mlnb.fine_tune(NET, model=start, learning_rate=1, epochs=1)
    assert torch.equal(weights(ruined), weights(start))
    assert not ruined.verdict.helped


def test_a_time_budget_ends_the_training(tiny_bert, monkeypatch):
    clock = itertools.count()
    for module in (descent, training):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    history = mlnb.fine_tune(NET, model=tiny_bert, epochs=100, max_seconds=20).history
    assert 10 < len(history) <= 20
    assert history["held_out"].notna().iloc[-1]


@pytest.mark.parametrize("kind", ["edges", "groups"])
def test_it_learns_from_a_layer_alone_and_the_encoder_works_everywhere(kind, tiny_bert):
    nodes = NET.nodes("layer")[["text", "group"]]
    net = mlnb.MultilayerNetwork().add_nodes("note", nodes).add_group_layer("same", by="group")
    if kind == "edges":
        net = mlnb.MultilayerNetwork().add_nodes("note", nodes).add_layer("same", net.edges("same"), node_type="note")
    tuned = mlnb.fine_tune(net, model=tiny_bert, epochs=15, learning_rate=0.003)
    assert tuned.verdict.helped
    new = mlnb.datasets.planted_topics(seed=1).nodes("layer")[["text", "group"]]
    alone = mlnb.MultilayerNetwork().add_nodes("note", new)
    before, after = (
        mlnb.detect(alone, k=8, encoder=x).scores("group")["nmi"] for x in (mlnb.BertEncoder(tiny_bert), tuned)
    )
    assert after > before + 0.1
    assert len(mlnb.embed(alone, encoder=tuned)) == len(new)
    edges = alone.add_text_layer("alike", by="text", encoder=tuned, nearest=3).edges("alike")
    vectors = pd.DataFrame(tuned.encode(new["text"]), new.index)
    cosines = (vectors.loc[edges["source"]].to_numpy() * vectors.loc[edges["target"]].to_numpy()).sum(axis=1)
    np.testing.assert_allclose(edges["weight"], cosines, atol=1e-5)


@given(st.lists(st.sets(st.integers(0, 5), max_size=3), min_size=2, max_size=30))
def test_texts_are_tied_only_if_they_share_a_member_and_always_in_a_small_group(members):
    assume(any(members))
    net = with_texts(dict(enumerate(map(sorted, members))), [f"text {at}" for at in range(len(members))])
    corpus = corpus_of(net._store, None, None, None, "auto", 0)
    held = [members[int(text.split()[1])] for text in corpus.texts]
    ties = corpus.ties.toarray()
    assert np.allclose(ties, ties.T)
    for (a, left), (b, right) in itertools.product(enumerate(held), repeat=2):
        sizes = [sum(member in own for own in members) for member in left & right if a != b]
        assert ties[a, b] > 0 if min(sizes, default=99) <= 11 else bool(sizes) or ties[a, b] == 0


def test_two_objectives_in_turn_save_and_reload(tiny_bert, tmp_path, cache):
    first = mlnb.fine_tune(NET, model=tiny_bert, epochs=3, learning_rate=0.003)
    tuned = mlnb.fine_tune(NET, model=first, objective="masked_lm", epochs=0.3, learning_rate=1e-6)
    assert torch.allclose(weights(tuned), weights(first), atol=1e-4)
    assert len(tuned.history) == 1 + 3
    first.save(tmp_path / "tuned")
    tuned.save(tmp_path / "tuned")
    loaded = mlnb.BertEncoder(tmp_path / "tuned")
    np.testing.assert_allclose(loaded.encode(TEXTS), tuned.encode(TEXTS), atol=1e-6)
    pd.testing.assert_frame_equal(loaded.history, tuned.history)
    assert loaded.verdict == tuned.verdict
    assert f"encoder=mlnb.BertEncoder({str(tmp_path / 'tuned')!r})" in mlnb.mimetic(NET, encoder=tuned).code()
    assert "masked-LM: held-out loss from" in loaded.plot().get_suptitle()
    assert node_sets(mlnb.mimetic(NET, model=tmp_path / "tuned")) == node_sets(mlnb.mimetic(NET, encoder=tuned))
    with pytest.raises(mlnb.InputError, match="not an encoder that mlnb saved"):
        tuned.save(tmp_path)
    (tmp_path / "tuned/mlnb_tuning.json").write_text('{"format": 2}')
    with pytest.raises(mlnb.InputError, match="newer mlnb"):
        mlnb.BertEncoder(tmp_path / "tuned")


def test_a_record_of_format_1_still_opens(tiny_bert, tmp_path):
    folder = shutil.copytree(tiny_bert, tmp_path / "tuned")
    shutil.copy(Path(__file__).parent / "fixtures/format_1/mlnb_tuning.json", folder)
    loaded = mlnb.BertEncoder(folder)
    assert loaded.history.index.tolist() == [0, 1, 2, 3]
    assert "contrastive: held-out loss from" in loaded.plot().get_suptitle()
    (legend,) = mlnb.mimetic(mlnb.datasets.planted_topics(), encoder=loaded).plot_similarities().legends
    assert "before tuning" in [text.get_text() for text in legend.get_texts()]


def test_an_interrupted_training_leaves_the_model_whole_and_another_can_start(tiny_bert):
    def interrupt(activity, done):
        if activity.startswith("Fine-tuning: step") and done > 0.5:
            raise KeyboardInterrupt

    start = mlnb.BertEncoder(tiny_bert)
    before = weights(start)
    with listening(interrupt), pytest.raises(KeyboardInterrupt):
        mlnb.fine_tune(NET, model=start)
    assert torch.equal(weights(start), before)
    assert len(mlnb.fine_tune(NET, model=start, epochs=1).history) == 1 + 7


def test_too_little_to_learn_from(tiny_bert):
    strangers = with_texts({i: [i] for i in range(40)}, [*TEXTS[:38], "", "comet " * 5000])
    with pytest.raises(mlnb.InputError, match=r"0 distinct texts.*masked_lm"):
        mlnb.fine_tune(strangers, model=tiny_bert)
    assert mlnb.fine_tune(strangers, model=tiny_bert, objective="masked_lm").history["training"].notna().any()
    with pytest.raises(mlnb.InputError, match="Too little"):
        mlnb.fine_tune(with_texts({1: "ab", 2: "ab"}, ["oven", "comet"]), model=tiny_bert, objective="masked_lm")


def test_masked_lm_goes_on_from_the_head_that_it_trained(tiny_bert, tmp_path):
    options = {"objective": "masked_lm", "learning_rate": 0.01}
    first = mlnb.fine_tune(NET, model=tiny_bert, **options)
    first.save(tmp_path)
    for start in [first, tmp_path]:
        later = mlnb.fine_tune(NET, model=start, epochs=0.1, **options)
        assert later.history["held_out"].iloc[0] == pytest.approx(first.history["held_out"].min())


def test_on_another_network_an_encoder_claims_neither_its_spread_nor_its_code(tiny_bert, tmp_path):
    tuned = mlnb.fine_tune(NET, model=tiny_bert, epochs=1)
    elsewhere = mlnb.mimetic(mlnb.datasets.planted_topics(), encoder=tuned)
    assert "encoder=your_encoder" in elsewhere.code()
    assert elsewhere._cover.similarity.spread_before_tuning is None
    tuned.save(tmp_path)
    assert mlnb.mimetic(NET, model=tmp_path)._cover.similarity.spread_before_tuning.sum() == pytest.approx(1)


def test_a_wrong_choice_of_texts_is_named(papers, aucs):
    for net, options, message in [
        (papers, {"text": "titel"}, "Unknown attribute of 'paper' 'titel'"),
        (papers, {"node_type": "author"}, "no attribute that looks like a text"),
        (papers, {"node_type": "paper", "layers": ["authors"]}, "not over 'paper'"),
        (papers, {"text": papers.nodes("paper")["title"]}, "not a Series"),
        (aucs, {}, "only 5 layers"),
    ]:
        with pytest.raises(mlnb.InputError, match=message):
            mlnb.fine_tune(net, **options)
