"""What both of `detect`'s methods say about their communities."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mlnb.core.matrices import Floats
from mlnb.core.memberships import hard_labels
from mlnb.core.nodes import concat_frames
from mlnb.measures.cover import Cover


class AssessedCover(Cover, ABC):
    """Communities with a confidence for each node and a weight for each source."""

    @property
    @abstractmethod
    def confidences(self) -> Mapping[str, Floats]:
        """By node type; NaN where there is none."""

    @abstractmethod
    def trust(self) -> pd.Series: ...

    @abstractmethod
    def account(self) -> str: ...

    def confidence_table(self) -> pd.DataFrame:
        parts, labels = [], hard_labels(self.members)
        for kind, values in self.confidences.items():
            table = self.store.nodes[kind]
            columns = {"node": table.index, "name": table.names, "community": labels[kind], "confidence": values}
            parts.append(pd.DataFrame({"node_type": kind, **columns}))
        return concat_frames(parts)

    def mean_confidence(self) -> float:
        return pd.Series(np.concatenate(list(self.confidences.values()))).mean()

    def quality(self) -> dict[str, float]:
        return {**super().quality(), "confidence": self.mean_confidence()}
