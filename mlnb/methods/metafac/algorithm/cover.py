"""The communities of one fit: each node belongs to the factor of which it has the greatest share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mlnb.core.matrices import Floats, Ints
from mlnb.core.memberships import members_of
from mlnb.core.store import Store
from mlnb.core.wording import counted
from mlnb.measures.cover import Cover
from mlnb.methods.metafac.algorithm.fitting import Fit
from mlnb.methods.metafac.algorithm.relations import node_types_of


class FactorCover(Cover):
    """`fit` comes from `in_order`."""

    def __init__(self, store: Store, layers: Sequence[str], links: Sequence[tuple[str, str]], fit: Fit) -> None:
        self.links, self.fit = list(links), fit
        self.places = store.global_indices(node_types_of(store, [*layers, *links]))
        super().__init__(store, layers, members_of(_strongest(fit), self.places), "metafac")

    def soft_memberships(self, node_type: str) -> Floats:
        """Nodes by factors: P(factor | node). A node without a tie has NaN."""
        joint = self.fit.profiles[self.places[node_type]] * self.fit.shares
        totals = joint.sum(axis=1, keepdims=True)
        return joint / np.where(totals > 0, totals, np.nan)

    @property
    def confidences(self) -> Mapping[str, Floats]:
        return {kind: self.soft_memberships(kind).max(axis=1) for kind in self.members}

    def leans_on(self, source: str | tuple[str, str]) -> bool:
        return source in self.layers if isinstance(source, str) else set(source) in map(set, self.links)

    def quality(self) -> dict[str, float]:
        return {**super().quality(), "divergence": self.fit.history[-1]}

    def notes(self) -> list[str]:
        notes, factors = [], len(self.fit.shares)
        if not self.fit.converged:
            iterations = counted(len(self.fit.history) - 1, "iteration")
            notes.append(f"The fit was still improving after {iterations}. Raise max_iterations.")
        if len(self) < factors:
            found = counted(len(self), "community", "communities")
            notes.append(f"The {factors:,} factors give {found}, as no node has its greatest share in the others.")
        if alone := sum(int((labels < 0).sum()) for labels in self.main_labels.values()):
            notes.append(f"Left out, for lack of any tie in the layers and links used: {counted(alone, 'node')}.")
        return notes


def in_order(fit: Fit, tied: Ints) -> Fit:
    """The fit with its factors by falling number of members, and with zeros for the nodes that have no tie."""
    profiles = np.zeros_like(fit.profiles)
    profiles[tied] = fit.profiles[tied]
    labels = _strongest(replace(fit, profiles=profiles))[tied]
    order = np.argsort(-np.bincount(labels, minlength=len(fit.shares)), kind="stable")
    return replace(fit, profiles=profiles[:, order], shares=fit.shares[order])


def _strongest(fit: Fit) -> Ints:
    return np.where(fit.profiles.any(axis=1), (fit.profiles * fit.shares).argmax(axis=1), -1)
