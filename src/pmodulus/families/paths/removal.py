"""Removing an edge from paths, via walks and cuts: what passed along it can go round it."""

import math
import sys

import numpy as np

from ...engine.bracket import Bracket
from ...engine.removal import Removal, removal_of
from ...engine.removal.mending import by_bypasses, from_density, no_bounds, tighter
from ...graphs.adjacency import build_adjacency
from ...graphs.bridges import bridges
from ...linalg.circuit import Circuit
from ...linalg.kirchhoff import factor_resistances
from ...linalg.laplacian import OrderedLaplacian
from ...support.arrays import Flags, Floats, Ints
from .cut_search import CutSearch
from .path_search import PathSearch
from .via_search import ViaSearch

_WIDEST_RANGE = 1e100  # of conductances, so that their squares stay within floating point


class WalkRemoval(Removal):
    may_bypass = True


class PathRemoval(WalkRemoval):
    search: PathSearch

    def ratios(self, solved: Bracket) -> Floats:
        circuit, conductance = _circuit(self.search), self.search.network.conductance
        growth = _resistance_growth(solved, circuit, conductance)
        bounds = tighter(super().ratios(solved), 1 / growth[::-1])
        bounds[:, _bridges(circuit) & (solved.pmf.usage > 0.5)] = 0.0
        return bounds


class CutRemoval(Removal):
    """A cut does without the edge. A path that goes round it must still be cut."""

    search: CutSearch

    def __init__(self, search: CutSearch) -> None:
        super().__init__(search)
        self.droppable, self.needed = search.support.astype(float), np.zeros_like(search.support)

    def ratios(self, solved: Bracket) -> Floats:
        circuit, resistance = _circuit(self.search), self.search.network.conductance
        return tighter(super().ratios(solved), _resistance_growth(solved, circuit, 1 / resistance))

    def closer_ratios(self, solved: Bracket, edges: Ints) -> Floats:
        bounds = no_bounds(len(edges))
        bounds[1] = by_bypasses(solved, edges, solved.density, from_density)
        return bounds


removal_of.register(ViaSearch, WalkRemoval)
removal_of.register(PathSearch, PathRemoval)
removal_of.register(CutSearch, CutRemoval)


def _circuit(search: PathSearch | CutSearch) -> Circuit:
    """The sources are the ground, and the targets are one node."""
    reached = search.network.reachable(search.sources)
    return Circuit(search.network, reached, search.sources, search.targets[reached[search.targets]])


def _bridges(circuit: Circuit) -> Flags:
    every = np.ones(len(circuit.edges), dtype=bool)
    incidence = build_adjacency(circuit.ground + 1, circuit.tails, circuit.heads, every, True)
    return circuit.on_all_edges(bridges(incidence, len(every)).astype(float)) > 0


def _resistance_growth(solved: Bracket, circuit: Circuit, conductance: Floats) -> Floats:
    """Undirected at p = 2, bounds on the factor by which the effective resistance grows.

    It rises by (f^2 / sigma) / (1 - sigma R), for the edge's current f and its own effective
    resistance R. One factor gives them all, each to a small relative error.
    """
    network, watch = solved.search.network, solved.watch
    bounds, weights = no_bounds(network.n_edges), conductance[circuit.edges]
    if solved.p != 2 or network.directed or weights.max() > _WIDEST_RANGE * weights.min():
        return bounds
    laplacian = OrderedLaplacian(circuit.ground, circuit.tails, circuit.heads, watch)
    if laplacian.n_eliminated < circuit.ground:
        return bounds
    weights = weights / weights.max()
    laplacian.set_weights(weights)
    target = circuit.node_of[solved.search.end_nodes()["target"]].max()
    potential = laplacian.solve(np.eye(1, circuit.ground + 1, target)[0], 0.0)
    resistances = watch.run(len(weights), factor_resistances, *laplacian.factor, watch.flag)

    error = sys.float_info.epsilon * (100 + 10 * math.sqrt(len(weights))) * np.array([[-1], [1]])
    drop = np.maximum(np.abs(circuit.rises(potential)) + 2 * error * potential[target], 0)
    slack = np.maximum(1 - weights * resistances[laplacian.slots] - error, 0)
    bounds[:, circuit.edges] = (1 + weights * drop**2 / slack / potential[target]) * (1 + error)
    return bounds
