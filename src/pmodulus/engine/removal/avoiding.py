"""The objects of a family that keep off one edge."""

import math
from typing import Any

import numpy as np

from ...graphs.network import Network
from ...support.arrays import Flags, Floats
from ...support.errors import InputError
from ...support.watch import Watch
from ..objects import Objects
from ..search import Found, Search, nothing_found

_GREATEST_PENALTY = 1e100


def avoiders(objects: Objects, edge: int, n_edges: int) -> Flags:
    """Which objects do not use the edge."""
    return objects.lengths(np.eye(1, n_edges, edge)[0]) == 0


class AvoidingSearch(Search):
    """Asks the whole family's search, with the edge so long that a shortest object avoids it.

    The length grows only as far as it must, since a user's function may lose digits to it.
    """

    def __init__(self, whole: Search, edge: int, network: Network) -> None:
        super().__init__(network)
        self._whole, self._edge, self._penalty = whole, edge, 2.0
        self.family, self.trusted, self.least_hops = whole.family, whole.trusted, whole.least_hops
        self.many_short_objects, self.why_edgeless = whole.many_short_objects, whole.why_edgeless
        self.support = whole.support & (network.conductance > 0)
        alone = np.eye(1, network.n_edges, edge)[0]
        self._is_empty = whole.shortest(alone, math.inf, Watch()).length > 0

    def shortest(self, density: Floats, cutoff: float, watch: Watch) -> Found:
        if self._is_empty:
            return nothing_found(math.inf)
        penalised = density.copy()
        while self._penalty < _GREATEST_PENALTY:
            penalised[self._edge] = self._penalty * (density.sum() or 1.0)
            objects, length, _ = self._whole.shortest(penalised, cutoff, watch)
            avoids = avoiders(objects, self._edge, len(density))
            if not len(objects) or avoids[objects.lengths(penalised).argmin()]:
                return Found(objects.take(avoids), length)
            self._penalty *= 100
        raise InputError(
            "the oracle did not return a shortest object: it has one that avoids the edge "
            f"{self.network.graph.edges[self._edge]!r}, but uses that edge however long it is."
        )

    def labels(self, objects: Objects) -> list[Any]:
        return self._whole.labels(objects)

    def contains(self, objects: Objects) -> bool:
        avoid = avoiders(objects, self._edge, self.network.n_edges).all()
        return bool(avoid) and self._whole.contains(objects)
