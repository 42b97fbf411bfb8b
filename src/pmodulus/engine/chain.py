"""A random walk as a flow through states: the one form in which pmfs on walks are summed up."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints


class Chain(NamedTuple):
    """A Markov chain without cycles. Each state is at a node, and a node may have many states.

    The walk leaves a state along its arcs, or stops there, in proportion to their chances.
    """

    nodes: Ints  # for each state
    starts: Floats  # for each state, the chance that the walk starts there
    stops: Floats  # and that it stops there
    tails: Ints  # for each arc, the state that it leaves
    heads: Ints
    flow: Floats  # for each arc, the chance that the walk takes it
    is_exact: bool = True  # else it has its pmf's usage and ends, but not quite its walks

    @classmethod
    def of_walks(cls, nodes: Ints, bounds: Ints, probabilities: Floats) -> "Chain":
        """Walks laid end to end: walk i visits `nodes[bounds[i]:bounds[i + 1]]`."""
        starts, stops = np.zeros((2, len(nodes)))
        starts[bounds[:-1]] = stops[bounds[1:] - 1] = probabilities
        tails = np.delete(np.arange(len(nodes)), bounds[1:] - 1)
        flow = np.repeat(probabilities, np.diff(bounds) - 1)
        return cls(nodes, starts, stops, tails, tails + 1, flow)

    @classmethod
    def mixed(cls, parts: Iterable[tuple["Chain", float]] = ()) -> "Chain":
        """Chains side by side, each followed with its chance. Of no parts, the empty chain."""
        none, zero = np.zeros(0, dtype=np.int32), np.zeros(0)
        shifted, first, all_exact = [(none, zero, zero, none, none, zero)], 0, True
        for (nodes, starts, stops, tails, heads, flow, is_exact), chance in parts:
            arcs = (tails + first, heads + first, chance * flow)
            shifted.append((nodes, chance * starts, chance * stops, *arcs))
            first, all_exact = first + len(nodes), all_exact and is_exact
        return cls._make([*map(np.concatenate, zip(*shifted, strict=True)), all_exact])
