"""What a model's folder holds: whether it is whole, the pooling that it declares, and a hash of it."""

import hashlib
import json
from functools import lru_cache
from pathlib import Path
from typing import Any

from mlnb.core.errors import InputError

# In order of preference. transformers reads the second kind with torch's weights_only, which runs no code.
WEIGHTS = ("*.safetensors", "pytorch_model*.bin")
SETTINGS = ("*.json", "*.txt", "*.model")
VOCABULARIES = (("tokenizer.json",), ("vocab.txt",), ("vocab.json", "merges.txt"), ("*.model",))
MODULES_FILE, POOLING_FOLDER = "modules.json", "1_Pooling"
# Our names for sentence-transformers' switches, in the order in which it joins their vectors.
POOLING_SWITCHES = {
    "cls": "pooling_mode_cls_token",
    "max": "pooling_mode_max_tokens",
    "mean": "pooling_mode_mean_tokens",
    "mean_sqrt_len_tokens": "pooling_mode_mean_sqrt_len_tokens",
    "weightedmean": "pooling_mode_weightedmean_tokens",
    "lasttoken": "pooling_mode_lasttoken",
}
Pooling = tuple[str, ...]
MEAN: Pooling = ("mean",)


def holds_a_model(folder: Path) -> bool:
    return (folder / "config.json").is_file() and any(_files(folder, kind) for kind in WEIGHTS)


def is_whole(folder: Path) -> bool:
    """A download that was broken off leaves some files and lacks others."""
    has_vocabulary = any(all(_files(folder, name) for name in names) for names in VOCABULARIES)
    # The weights are one file, or the shards that an index lists. There may be an index for another kind too.
    lists = [{"model.safetensors"}, {"pytorch_model.bin"}, *map(_shards, _files(folder, "*.index.json"))]
    has_weights = any(names and all((folder / name).is_file() for name in names) for names in lists)
    return holds_a_model(folder) and has_vocabulary and has_weights and not is_damaged(folder)


def is_damaged(folder: Path) -> bool:
    """Whether a file that is there has been cut short."""
    cut_settings = any(_json(file) is None for file in _files(folder, "*config.json"))
    return cut_settings or any(map(_is_cut_short, _files(folder, WEIGHTS[0])))


def pooling_file(folder: Path) -> Path | None:
    """Where the model says that its pooling is declared. The file itself may be missing."""
    modules = _json(folder / MODULES_FILE)
    for module in modules if isinstance(modules, list) else []:
        if isinstance(module, dict) and str(module.get("type")).endswith("Pooling"):
            return folder / Path(str(module.get("path"))).name / "config.json"
    return file if (file := folder / POOLING_FOLDER / "config.json").is_file() else None


def declared_pooling(folder: Path) -> Pooling:
    """How a text's tokens become one vector. It is their mean unless the model says otherwise."""
    if (file := pooling_file(folder)) is None or not file.is_file():
        return MEAN
    if not isinstance(settings := _json(file), dict):
        raise InputError(f"{file} is damaged, so the model's pooling is unknown. Download the model again.")
    named = settings.get("pooling_mode") or [mode for mode, switch in POOLING_SWITCHES.items() if settings.get(switch)]
    modes = tuple([named] if isinstance(named, str) else named) or MEAN
    if unknown := [mode for mode in modes if mode not in POOLING_SWITCHES]:
        raise InputError(f"{file} asks for the pooling {unknown[0]!r}, which mlnb does not have. Choose another model.")
    return modes


def declare_pooling(folder: Path, pooling: Pooling, dimensions: int) -> None:
    """In the files that sentence-transformers reads."""
    parts = [("", "Transformer"), (POOLING_FOLDER, "Pooling")]
    modules = [
        {"idx": at, "name": str(at), "path": path, "type": f"sentence_transformers.models.{kind}"}
        for at, (path, kind) in enumerate(parts)
    ]
    settings = {"word_embedding_dimension": dimensions} | {x: mode in pooling for mode, x in POOLING_SWITCHES.items()}
    (folder / POOLING_FOLDER).mkdir(exist_ok=True)
    (folder / MODULES_FILE).write_text(json.dumps(modules), encoding="utf-8")
    (folder / POOLING_FOLDER / "config.json").write_text(json.dumps(settings), encoding="utf-8")


def fingerprint(folder: Path) -> str:
    """A hash of the files that decide a model's embeddings."""
    files = sorted(file for kind in (*WEIGHTS, *SETTINGS) for file in _files(folder, kind))
    files += [file] if (file := pooling_file(folder)) and file.is_file() else []
    return _hashed(tuple((file, file.stat().st_size, file.stat().st_mtime_ns) for file in files))


@lru_cache(maxsize=32)
def _hashed(files: tuple[tuple[Path, int, int], ...]) -> str:
    digest = hashlib.sha256()
    for path, *_ in files:
        with path.open("rb") as file:
            digest.update(path.name.encode() + hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:32]


def _files(folder: Path, kind: str) -> list[Path]:
    """The hub's cache holds links, which may lead nowhere."""
    return [file for file in folder.glob(kind) if file.is_file()]


def _json(file: Path) -> Any:
    try:
        return json.loads(file.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None


def _shards(index: Path) -> set[str]:
    return set(found.get("weight_map", {}).values()) if isinstance(found := _json(index), dict) else set()


def _is_cut_short(file: Path) -> bool:
    """A safetensors file starts with a table of where each of its parts ends."""
    with file.open("rb") as opened:
        length, size = int.from_bytes(opened.read(8), "little"), file.stat().st_size
        try:
            parts = json.loads(opened.read(min(length, size))).values()
            return size < 8 + length + max(part["data_offsets"][1] for part in parts if "data_offsets" in part)
        except (ValueError, AttributeError, TypeError):
            return True
