"""BibTeX for a result, from the references.bib in the methods' folders. A comment says what each entry is for."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mlnb.core.version import __version__

METHODS = Path(__file__).parents[1] / "methods"
SOFTWARE = f"""@misc{{mlnb,
  author = {{{{The mlnb developers}}}},
  title = {{{{mlnb}}: communities in multilayer networks}},
  note = {{Version {__version__}}},
}}"""


def bibtex(method: str, params: Mapping[str, Any]) -> str:
    """The method's papers, then those of its detectors, and then mlnb."""
    chosen = params.get("detector"), params.get("consensus"), params.get("method")
    detectors = [x for given in chosen for x in (given.values() if isinstance(given, Mapping) else [given])]
    texts = (file.read_text(encoding="utf-8") for file in sorted(METHODS.glob("*/references.bib")))
    entries = [block.strip().split("\n", 1) for text in texts for block in text.split("\n\n")]
    found = [entry for name in [method, *detectors] for uses, entry in entries if name in uses.split()]
    return "\n\n".join([*dict.fromkeys(found), SOFTWARE]) + "\n"
