"""The communities of a mux-LICOD run. Its steps are in `mlnb.algorithms.licod`, as they also serve as a detector."""

from itertools import pairwise

import numpy as np
import pandas as pd

from mlnb.algorithms.licod import LicodRun
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.core.memberships import relabel_by_size
from mlnb.measures.cover import Cover


class LicodCover(Cover):
    role = "leader"

    def __init__(self, prepared: MultiplexInput, run: LicodRun) -> None:
        super().__init__(prepared.store, prepared.chosen, prepared.members(run.labels), "mux_licod")
        self.prepared, self.run, self.community_of = prepared, run, relabel_by_size(run.labels)
        self.marked = {prepared.node_type: run.leader_groups[prepared.table.id_rank] >= 0}

    def votes(self) -> pd.DataFrame:
        moved = [np.count_nonzero(before != after) for before, after in pairwise(self.run.favourites)]
        columns = {"rankings_changed": self.run.changes, "first_choices_changed": moved}
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(moved) + 1, name="round"), dtype=int)
