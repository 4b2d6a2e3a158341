import string

import pytest

from mlnb.datasets.topics import FILLERS, TOPICS


@pytest.fixture(scope="session")
def tiny_bert(tmp_path_factory):
    """A folder laid out as bert-base-uncased is, with a masked-LM head, and small enough to train in a moment."""
    import torch
    import transformers

    words = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *" ".join([FILLERS, *TOPICS.values()]).split()]
    words += [*string.ascii_lowercase, *(f"##{letter}" for letter in string.ascii_lowercase)]
    folder = tmp_path_factory.mktemp("tiny_bert")
    (folder / "vocab.txt").write_text("\n".join(words))
    sizes = {"hidden_size": 32, "num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": 64}
    torch.manual_seed(0)
    config = transformers.BertConfig(vocab_size=len(words), max_position_embeddings=64, **sizes)
    transformers.BertForMaskedLM(config).save_pretrained(folder)
    return folder


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MLNB_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"
