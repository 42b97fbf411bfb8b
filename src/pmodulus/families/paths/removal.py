"""Removing edges from paths, via walks and cuts: what passed along them can go round them."""

import math
import sys
from functools import cached_property

import numpy as np

from ...engine.bracket import Bracket
from ...engine.removal import QUICK_BATCH, Argument, Removal
from ...engine.removal.mending import Mending, no_bounds
from ...engine.removal.sets import Candidates
from ...graphs.adjacency import undirected_adjacency
from ...graphs.bridges import bridges
from ...graphs.shortest_paths import dijkstra
from ...linalg.circuit import Circuit
from ...linalg.kirchhoff import factor_resistances
from ...linalg.laplacian import Laplacian, OrderedLaplacian
from ...support.arrays import Flags, Floats, Ints
from .cut_search import CutSearch
from .path_search import PathSearch
from .rerouting import reroutings

_WIDEST_RANGE = 1e100  # of conductances, so that their squares stay within floating point
_MOST_EDGES_FOR_A_NODE, _FEW_EDGES = 1.7, 200_000  # beyond both, plain elimination is slow
_EDGES_AT_ONCE = 6


class WalkRemoval(Removal):
    may_bypass = True

    def arguments(self, mending: Mending, candidates: Candidates) -> list[Argument]:
        return super().arguments(mending, candidates) + reroutings(mending, candidates)


class PathRemoval(WalkRemoval):
    search: PathSearch

    def ratios(self, mending: Mending, candidates: Candidates) -> Floats:
        bounds = super().ratios(mending, candidates)
        if candidates.nodes is None:
            circuit = _circuit(self.search)
            ends = undirected_adjacency(circuit.ground + 1, circuit.tails, circuit.heads)
            is_bridge = circuit.on_all_edges(bridges(ends, len(circuit.edges)).astype(float)) > 0
            bounds[:, candidates.edges @ (is_bridge & (mending.usage > 0.5))] = 0.0
        return bounds

    def arguments(self, mending: Mending, candidates: Candidates) -> list[Argument]:
        others = super().arguments(mending, candidates)
        return _RankOne(mending.solved, dual=False).around(others, candidates)


class CutRemoval(Removal):
    """A cut does without the edges. A path that goes round them must still be cut."""

    search: CutSearch

    def __init__(self, search: CutSearch) -> None:
        super().__init__(search)
        self.needed = np.zeros_like(search.support)

    def shortening(self, candidates: Candidates, density: Floats) -> Floats:
        return candidates.edges @ (density * self.search.support)

    def may_harm(self, links: Flags) -> Flags:
        return links

    def arguments(self, mending: Mending, candidates: Candidates) -> list[Argument]:
        def by_bypasses(single: Candidates) -> Floats:
            upper = mending.by_bypasses(mending.solved.density, mending.from_density, single)
            return np.array([np.zeros(len(single)), upper])

        others = [Argument(by_bypasses, QUICK_BATCH)] * (candidates.nodes is None)
        return _RankOne(mending.solved, dual=True).around(others, candidates)


def _circuit(search: PathSearch | CutSearch) -> Circuit:
    """The sources are the ground, and the targets are one node."""
    reached = search.network.reachable(search.sources)
    return Circuit(search.network, reached, search.sources, search.targets[reached[search.targets]])


class _RankOne:
    """Undirected at p = 2, one edge's loss by the Sherman-Morrison formula.

    The effective resistance rises by (f^2 / sigma) / (1 - sigma R), for the edge's current f and
    its own effective resistance R. A factor gives those to a small relative error.
    """

    def __init__(self, solved: Bracket, dual: bool) -> None:
        self._solved, self._dual, self._network = solved, dual, solved.search.network

    def around(self, others: list[Argument], candidates: Candidates) -> list[Argument]:
        """The formula comes first if it is cheap for all edges at once, and otherwise last."""
        network = self._network
        if self._solved.p != 2 or network.directed or candidates.nodes is not None:
            return others
        self._circuit = _circuit(self._solved.search)  # type: ignore[arg-type]
        weights = network.conductance[self._circuit.edges] ** (-1 if self._dual else 1)
        if weights.max() > _WIDEST_RANGE * weights.min():
            return others
        self._weights = weights / weights.max()
        self._error = sys.float_info.epsilon * (100 + 10 * math.sqrt(len(weights)))
        is_sparse = len(weights) <= max(_MOST_EDGES_FOR_A_NODE * self._circuit.ground, _FEW_EDGES)
        if is_sparse and (bounds := self._for_all_edges()) is not None:
            return [Argument(lambda some: bounds[:, some.edges.indices], len(candidates)), *others]
        return [*others, Argument(self._for_some_edges, _EDGES_AT_ONCE)]

    def _for_all_edges(self) -> Floats | None:
        circuit, watch = self._circuit, self._solved.watch
        laplacian = OrderedLaplacian(circuit.ground, circuit.tails, circuit.heads, watch)
        if laplacian.n_eliminated < circuit.ground:
            return None
        laplacian.set_weights(self._weights)
        across = watch.run(len(circuit.edges), factor_resistances, *laplacian.factor, watch.flag)
        bounds, links = no_bounds(self._network.n_edges), np.arange(len(circuit.edges))
        potential = self._potential(laplacian)
        bounds[:, circuit.edges] = self._ratios(potential, links, across[laplacian.slots], 0.0)
        return bounds

    @cached_property
    def _factor(self) -> tuple[Laplacian, Floats | None]:
        circuit = self._circuit
        laplacian = Laplacian.of(circuit.ground, circuit.tails, circuit.heads, self._solved.watch)
        if not laplacian.is_direct:
            return laplacian, None
        laplacian.set_weights(self._weights)
        return laplacian, self._potential(laplacian)

    def _for_some_edges(self, candidates: Candidates) -> Floats:
        (laplacian, potential), circuit = self._factor, self._circuit
        bounds, edges = no_bounds(len(candidates)), candidates.edges.indices
        links = np.searchsorted(circuit.edges, edges).clip(max=len(circuit.edges) - 1)
        for row in np.flatnonzero((circuit.edges[links] == edges) & (potential is not None)):
            self._solved.watch.check()
            link, current = links[row : row + 1], np.zeros(circuit.ground + 1)
            tail, head = circuit.tails[link], circuit.heads[link]
            current[tail], current[head] = 1.0, -1.0
            made = laplacian.solve(current, 0.0)
            # Rounding is relative to the potentials that currents of one sign would make.
            size = 4 * self._to_ground[[tail[0], head[0]]].max()
            bounds[:, [row]] = self._ratios(potential, link, made[tail] - made[head], size)
        return bounds

    @cached_property
    def _to_ground(self) -> Floats:
        """At least each node's effective resistance to the ground: that of one path."""
        circuit, ground = self._circuit, np.array([self._circuit.ground], dtype=np.int32)
        adjacency = undirected_adjacency(circuit.ground + 1, circuit.tails, circuit.heads)
        return dijkstra(adjacency, 1 / self._weights, ground)[0]

    def _potential(self, laplacian: Laplacian) -> Floats:
        """That of a unit current from the targets, which have the highest."""
        target = self._circuit.node_of[self._solved.search.end_nodes()["target"]].max()
        return laplacian.solve(np.eye(1, self._circuit.ground + 1, target)[0], 0.0)

    def _ratios(self, potential: Floats, links: Ints, resistances: Floats, size: float) -> Floats:
        circuit, weights, whole = self._circuit, self._weights[links], potential.max()
        error = self._error * np.array([[-1], [1]])
        drop = np.abs(potential[circuit.heads[links]] - potential[circuit.tails[links]])
        drop = np.maximum(drop + 2 * error * whole, 0)
        slack = np.maximum(1 - weights * resistances - error * (1 + weights * size), 0)
        growth = (1 + weights * drop**2 / slack / whole) * (1 + error)
        return growth if self._dual else 1 / growth[::-1]
