"""The environment of all tests, doctests and tutorials. The kernels that they start inherit it."""

import os
import tempfile

_cache = tempfile.TemporaryDirectory(prefix="mlnb-cache-")
# The model comes from the offline extra: never from the hub, nor from the user's own copies.
os.environ.pop("MLNB_MODEL", None)
os.environ.update(HF_HUB_OFFLINE="1", HF_HUB_CACHE=_cache.name, MLNB_CACHE=_cache.name, TQDM_DISABLE="1")
