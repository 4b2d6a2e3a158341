"""The two ways a layer is stored, behind one interface. A layer never changes once made."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import sparse

from mlnb.core.limits import check_limit
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, indicator, padded, pattern, values_at
from mlnb.core.memo import Memo


@dataclass(frozen=True, eq=False)
class Layer(ABC):
    node_type: str
    text: str | None
    memo: Memo = field(default_factory=Memo, init=False, repr=False)
    is_negative: bool = field(default=False, kw_only=True)  # its ties, though their weights are above 0, push apart

    @abstractmethod
    def degrees(self) -> Ints:
        """Each node's number of neighbours."""

    @abstractmethod
    def strengths(self) -> Floats:
        """Each node's total edge weight."""

    @abstractmethod
    def adjacency(self) -> Matrix:
        """The symmetric weight matrix. For groups this writes out every edge."""

    @abstractmethod
    def degrees_inside(self, members: Matrix, *, weighted: bool = False) -> Floats:
        """For each entry of a communities-by-nodes matrix, the node's degree inside that community."""

    @abstractmethod
    def weights_between(self, members: Matrix) -> Matrix:
        """Communities by communities: the weight from the members of one to those of the other."""

    @abstractmethod
    def take(self, positions: Ints) -> Self:
        """The layer among the nodes at `positions`, in that order."""

    @abstractmethod
    def grown(self, size: int) -> Self:
        """The layer with isolated nodes added, up to `size`."""

    @property
    def edge_count(self) -> int:
        """How many pairs of nodes are tied, whichever way."""
        return int(self.degrees().sum()) // 2

    @property
    def is_directed(self) -> bool:
        return False

    @property
    def sign(self) -> int:
        return -1 if self.is_negative else 1

    def directed_adjacency(self) -> Matrix:
        """The weights from row to column. An undirected edge goes both ways."""
        return self.adjacency()

    def ties(self) -> sparse.coo_array:
        """Each edge once, from its source to its target if the layer is directed."""
        return sparse.coo_array(self.directed_adjacency() if self.is_directed else sparse.triu(self.adjacency()))


@dataclass(frozen=True, eq=False)
class EdgeLayer(Layer):
    matrix: Matrix
    arcs: Matrix | None = None  # from row to column, if the layer is directed; `matrix` is then its symmetric form

    @classmethod
    def of_arcs(cls, node_type: str, text: str | None, arcs: Matrix, *, is_negative: bool = False) -> Self:
        """A directed layer. Its symmetric form has the greater weight of a pair's two directions."""
        return cls(node_type, text, Matrix(arcs.maximum(arcs.T)).sorted_indices(), arcs, is_negative=is_negative)

    @property
    def is_directed(self) -> bool:
        return self.arcs is not None

    def directed_adjacency(self) -> Matrix:
        return self.matrix if self.arcs is None else self.arcs

    def degrees(self) -> Ints:
        return np.diff(self.matrix.indptr)

    def strengths(self) -> Floats:
        return self.matrix.sum(axis=1)

    def adjacency(self) -> Matrix:
        return self.matrix

    def degrees_inside(self, members: Matrix, *, weighted: bool = False) -> Floats:
        reached = members @ (self.matrix if weighted else pattern(self.matrix))
        return values_at(reached, entry_rows(members), members.indices)

    def weights_between(self, members: Matrix) -> Matrix:
        return members @ self.matrix @ members.T

    def take(self, positions: Ints) -> Self:
        arcs = None if self.arcs is None else self.arcs[positions][:, positions].sorted_indices()
        return replace(self, matrix=self.matrix[positions][:, positions].sorted_indices(), arcs=arcs)

    def grown(self, size: int) -> Self:
        arcs = None if self.arcs is None else padded(self.arcs, (size, size))
        return replace(self, matrix=padded(self.matrix, (size, size)), arcs=arcs)


@dataclass(frozen=True, eq=False)
class GroupLayer(Layer):
    """Disjoint cliques with edges of weight 1, held as one label a node."""

    labels: Ints  # -1 for a node in no group
    group_names: tuple[str, ...]

    @property
    def group_count(self) -> int:
        return len(np.unique(self.labels[self.labels >= 0]))

    def degrees(self) -> Ints:
        sizes = np.bincount(self.labels + 1, minlength=1)
        return np.where(self.labels >= 0, sizes[self.labels + 1] - 1, 0)

    def strengths(self) -> Floats:
        return self.degrees().astype(float)

    def adjacency(self) -> Matrix:
        what = "The groups of a layer stand for {} edges to write out"
        check_limit("edges", self.edge_count, what, "save keeps them as groups.")
        groups = indicator(self.labels)
        matrix = Matrix(groups @ groups.T)
        matrix.data[entry_rows(matrix) == matrix.indices] = 0
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return matrix

    def degrees_inside(self, members: Matrix, *, weighted: bool = False) -> Floats:
        labels = self.labels[members.indices]
        grouped = labels >= 0
        shared = members @ indicator(self.labels)
        degrees = np.zeros(members.nnz)
        degrees[grouped] = values_at(shared, entry_rows(members)[grouped], labels[grouped]) - 1
        return degrees

    def weights_between(self, members: Matrix) -> Matrix:
        # All pairs within a group, less each node with itself.
        held, grouped = members @ indicator(self.labels), members[:, np.flatnonzero(self.labels >= 0)]
        return held @ held.T - grouped @ grouped.T

    def take(self, positions: Ints) -> Self:
        return replace(self, labels=self.labels[positions])

    def grown(self, size: int) -> Self:
        return replace(self, labels=np.pad(self.labels, (0, size - len(self.labels)), constant_values=-1))
