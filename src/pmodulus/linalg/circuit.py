"""A network reduced to the nodes whose potentials are unknown."""

import numpy as np

from ..graphs.network import Network
from ..support.arrays import Flags, Floats, Ints


class Circuit:
    """The nodes that matter, with the roots merged into a ground and `merged` into one node."""

    def __init__(self, network: Network, relevant: Flags, roots: Ints, merged: Ints) -> None:
        own = relevant.copy()
        own[roots] = own[merged[1:]] = False
        self.ground = int(own.sum())
        self.node_of = np.where(own, np.cumsum(own, dtype=np.int32) - 1, -1)
        self.node_of[roots], self.node_of[merged] = self.ground, self.node_of[merged[:1]]
        tails, heads = self.node_of.take(network.tails), self.node_of.take(network.heads)
        kept = network.usable & (tails >= 0) & (heads >= 0) & (tails != heads)
        self.edges = np.flatnonzero(kept)
        self.tails, self.heads = tails[kept], heads[kept]
        self._n_all_edges = network.n_edges

    def rises(self, potential: Floats) -> Floats:
        """The potential at each edge's head less that at its tail."""
        return potential[self.heads] - potential[self.tails]

    def on_all_edges(self, values: Floats) -> Floats:
        """Values on the circuit's edges, with 0 on the network's others."""
        spread = np.zeros(self._n_all_edges)
        spread[self.edges] = values
        return spread
