"""The default language model for the tests, downloaded once into the virtual environment."""

import os
import subprocess
import sys
from pathlib import Path

HUB_CACHE = Path(sys.prefix) / "hub"
FETCHED = HUB_CACHE / "fetched"


def fetch() -> None:
    """In a process of its own, as the hub's client reads its variables once. Without the hub, the BERT tests fail."""
    code = "from mlnb.text.locating import DEFAULT_MODEL, download; download(DEFAULT_MODEL)"
    variables = {**os.environ, "HF_HUB_CACHE": str(HUB_CACHE)}
    if not FETCHED.exists() and not subprocess.run([sys.executable, "-c", code], env=variables).returncode:
        FETCHED.touch()
