"""Records with named fields as a table of text, at a cost that grows no faster than the file."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.batches import checked
from mlnb.core.limits import limits
from mlnb.core.wording import listing
from mlnb.io.draft import Draft

RARE = 0.01


def frame_of(records: Sequence[Mapping[str, str]], index: Any, name: str, draft: Draft) -> pd.DataFrame:
    """If records have keys of their own, a column for each would take the square of the file's size."""
    keys = Counter(key for record in checked(records) for key in record)
    if len(keys) * len(records) > limits.cells / 4:
        wanted = [x for x in vars(draft.options).values() if isinstance(x, str)] + list(draft.options.links or ())
        if rare := [key for key, count in keys.items() if count < RARE * len(records) and key not in wanted]:
            draft.doubt(
                f"{name}: left out are {listing(rare, most=3)}, which under {RARE:.0%} of the records have. "
                "To keep them, set mlnb.limits.cells higher."
            )
            for key in rare:
                del keys[key]
    columns = {key: np.fromiter((record.get(key, "") for record in checked(records)), object) for key in keys}
    return pd.DataFrame(columns, index, dtype=object)
