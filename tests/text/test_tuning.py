import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch

import mlnb
from mlnb.core.progress import listening
from mlnb.text import objectives, transformer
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
    assert held_out.iloc[-1] < 0.9 * held_out.iloc[0]
    assert (weights(tuned) != before).float().mean() > 0.9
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
    seen = {True: set(), False: set()}
    kind = objectives.Contrastive if objective == "contrastive" else objectives.MaskedLanguage
    batch = kind.batch

    def spy(self, texts, rng):
        dealt = batch(self, texts, rng)
        is_training = self._transformer.model.training
        used = dealt if is_training and objective == "contrastive" else texts
        seen[is_training] |= {tuple(self._windows[text]) for text in used}
        return dealt

    monkeypatch.setattr(kind, "batch", spy)
    net = with_texts({i: [i % 7, i % 5 + 10] for i in range(200)}, TEXTS[:100] * 2)
    mlnb.fine_tune(net, model=tiny_bert, objective=objective, held_out=0.2)
    assert (len(seen[True]), len(seen[False]), seen[True] & seen[False]) == (80, 20, set())


@OBJECTIVES
def test_recomputing_activations_gives_the_same_training(tiny_bert, objective, monkeypatch):
    monkeypatch.setattr(transformer, "BATCH_TOKENS", 100)
    saving = mlnb.fine_tune(NET, model=tiny_bert, objective=objective, epochs=1)
    monkeypatch.setattr(transformer, "checkpoint", lambda function, *given, use_reentrant: function(*given))
    plain = mlnb.fine_tune(NET, model=tiny_bert, objective=objective, epochs=1)
    assert torch.allclose(weights(saving), weights(plain), atol=1e-6)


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
        if activity == "Fine-tuning" and done > 0.5:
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
        assert later.history["held_out"].iloc[0] == pytest.approx(first.history["held_out"].iloc[-1])


def test_on_another_network_an_encoder_claims_neither_its_spread_nor_its_code(tiny_bert, tmp_path):
    tuned = mlnb.fine_tune(NET, model=tiny_bert, epochs=1)
    elsewhere = mlnb.mimetic(mlnb.datasets.planted_topics(), encoder=tuned)
    assert "encoder=your_encoder" in elsewhere.code()
    assert elsewhere._cover.similarity.spread_before_tuning is None
    tuned.save(tmp_path)
    assert mlnb.mimetic(NET, model=tmp_path)._cover.similarity.spread_before_tuning.sum() == pytest.approx(1)
