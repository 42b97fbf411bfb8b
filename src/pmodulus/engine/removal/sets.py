"""The sets of edges, or of nodes with their edges, whose removal is asked about."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...graphs.network import Network
from ...support.arrays import Flags, Ints


class Removed(NamedTuple):
    """What one removal takes away. The edges include all those of the nodes."""

    edges: Ints
    nodes: Ints

    def joined(self, other: "Removed") -> "Removed":
        return Removed(*map(np.union1d, self, other))


NOTHING = Removed(np.zeros(0, dtype=np.int32), np.zeros(0, dtype=np.int32))


@dataclass(frozen=True)
class Candidates:
    """Removals to compare, as sparse matrices of ones with a row for each.

    Without `nodes`, each is of a single edge.
    """

    edges: Any
    nodes: Any = None

    @classmethod
    def each_edge(cls, n_edges: int) -> "Candidates":
        from scipy.sparse import eye_array

        return cls(eye_array(n_edges, dtype=bool, format="csr"))

    @classmethod
    def of_nodes(cls, network: Network, nodes: Any) -> "Candidates":
        from scipy.sparse import csr_array

        present = np.tile(np.flatnonzero(network.conductance > 0).astype(np.int32), (2, 1))
        ends = np.array([network.tails[present[0]], network.heads[present[1]]])
        entries = (np.ones(ends.size, dtype=bool), (ends.ravel(), present.ravel()))
        return cls(nodes @ csr_array(entries, (network.n_nodes, network.n_edges)), nodes)

    def __len__(self) -> int:
        return self.edges.shape[0]

    def take(self, rows: Ints) -> "Candidates":
        return Candidates(self.edges[rows], None if self.nodes is None else self.nodes[rows])

    def one(self, row: int) -> Removed:
        def columns(matrix: Any) -> Ints:
            return matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]

        nodes = NOTHING.nodes if self.nodes is None else columns(self.nodes)
        return Removed(columns(self.edges), nodes)

    def overlap(self, removed: Removed) -> Flags:
        """Which candidates share a node with this removal."""
        if self.nodes is None:
            return np.zeros(len(self), dtype=bool)
        return np.diff(self.nodes[:, removed.nodes].indptr) > 0
