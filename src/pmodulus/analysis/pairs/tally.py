"""The answers for some pairs, and their sum."""

import math
from typing import NamedTuple

import numpy as np

from ...graphs.graph import usage_at_nodes
from ...graphs.network import Network
from ...support.arrays import Flags, Floats, Ints


class Answers(NamedTuple):
    """For some connected pairs of places."""

    pairs: Ints  # a row of two place numbers for each
    log_bounds: Floats  # a row of two for each
    usage: Floats  # of each edge, summed over the pairs
    at_ends: Floats  # for each node, the usage of its edges by the pairs that end there


class Tally:
    """It starts with the pairs that need no solve: those that overlap, or that nothing joins."""

    def __init__(self, network: Network, members: list[Ints], component: Ints) -> None:
        self.network, self.members = network, members
        overlap = _sharing(members, network.n_nodes) > 0
        np.fill_diagonal(overlap, True)
        self.n_shared_components = _sharing([component[each] for each in members], len(component))
        self.log_bounds = np.repeat(np.where(overlap, math.inf, -math.inf)[..., np.newaxis], 2, 2)
        joined = (self.n_shared_components > 0) & ~overlap
        self.waiting: Flags = joined if network.directed else np.triu(joined)
        self.n_pairs = int(self.waiting.sum())
        self.usage, self._at_ends = np.zeros(network.n_edges), np.zeros(network.n_nodes)
        self._pairs_ended = np.zeros(len(members))

    def add(self, answers: Answers) -> None:
        """Take in some of the waiting pairs."""
        first, second = answers.pairs.T
        self.log_bounds[first, second], self.waiting[first, second] = answers.log_bounds, False
        if not self.network.directed:
            self.log_bounds[second, first] = answers.log_bounds
        self.usage += answers.usage
        self._at_ends += answers.at_ends
        np.add.at(self._pairs_ended, answers.pairs[answers.log_bounds[:, 1] > -math.inf], 1)

    def node_usage(self) -> Floats:
        """Each pair gives a node half the usage of its edges, or 1 if it is in either place."""
        passing = np.maximum(usage_at_nodes(self.network.graph, self.usage) - self._at_ends / 2, 0)
        for nodes, count in zip(self.members, self._pairs_ended, strict=True):
            passing[nodes] += count
        return passing


def _sharing(sets: list[Ints], size: int) -> Ints:
    """How many distinct numbers each two of the sets have in common."""
    from scipy.sparse import csr_array

    distinct = [np.unique(each) for each in sets]
    starts = np.cumsum([0, *map(len, distinct)])
    rows = csr_array((np.ones(starts[-1]), np.concatenate(distinct), starts), (len(sets), size))
    return (rows @ rows.T).toarray()
