"""Tuned solvers for `Paths`, `Via` and `Cuts`, which need one potential and no list of objects."""

import math

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..energy import conjugate
from ..families.cuts import CutSearch, minimum_cut
from ..families.objects import Objects
from ..families.paths import PathSearch
from ..families.via import ViaSearch
from ..kernels.adjacency import breadth_first
from ..kernels.shortest_paths import climb, dijkstra
from .bracket import Bracket
from .circuit import AnyPair, Circuit, Demand, OneTuple
from .flow_pmf import FlowPmf
from .level_cut_pmf import LevelCutPmf
from .potential_newton import newton_steps


def solve_paths(search: PathSearch, bracket: Bracket) -> None:
    """Potentials for 1 < p < inf, maximum flow at p = 1, and the fewest hops at p = inf."""
    network, p = search.network, bracket.p
    bracket.method = {1: "max-flow", math.inf: "shortest-path"}.get(p, "potentials")
    hops, arrival = breadth_first(network.outward, search.sources, network.usable)
    targets = search.targets[hops[search.targets] >= 0]
    if not len(targets):
        return bracket.declare_empty()
    edges, nodes = climb(
        network.tails, network.heads, arrival, int(targets[hops[targets].argmin()])
    )
    bracket.offer_shortest(Objects.listed([edges[::-1]], nodes[-1:].astype(np.int64)), len(edges))
    bracket.end_round()
    if p == math.inf:
        return None
    ends = targets[:, np.newaxis]
    if p == 1:
        cut = minimum_cut(network, network.conductance, search.sources, targets, bracket.watch)
        bracket.offer_density(_indicator(cut.edges, network.n_edges))
        return _offer_flow(search, bracket, cut.preflow, ends, cut.arriving)

    circuit = Circuit(network, _between(search, hops >= 0), search.sources, targets)
    scale = network.conductance[circuit.edges] ** (1 / p)
    for potential, flow in newton_steps(circuit, OneTuple(circuit, targets[:1]), scale, p, bracket):
        bracket.offer_density(_density(circuit, np.clip(potential, 0, 1)))
        _offer_flow(search, bracket, circuit.on_all_edges(flow), ends, None)
    return None


def solve_via(search: ViaSearch, bracket: Bracket) -> None:
    """Undirected, 1 < p < inf: the potential is 0 at the middle and adds up to 1 at the ends."""
    network, p = search.network, bracket.p
    bracket.method = "potentials"
    reached = network.reachable(search.middle)
    sources, targets = (side[reached[side]] for side in (search.sources, search.targets))
    if not (len(sources) and len(targets) and len(np.union1d(sources, targets)) > 1):
        return bracket.declare_empty()
    circuit = Circuit(network, reached, search.middle, search.middle[:0])
    demand: Demand
    if len(sources) == len(targets) == 1:
        demand = OneTuple(circuit, np.concatenate([sources, targets]))
    else:
        demand = AnyPair(circuit, sources, targets, bracket.watch)
    scale = network.conductance[circuit.edges] ** (1 / p)
    for potential, flow in newton_steps(circuit, demand, scale, p, bracket):
        bracket.offer_density(_density(circuit, potential))
        _offer_flow(search, bracket, circuit.on_all_edges(flow), demand.ends, demand.weights)
    return None


def solve_cuts(search: CutSearch, bracket: Bracket) -> None:
    """For p < inf, by duality: a unit flow is a density, and a potential is a pmf on cuts."""
    network, p = search.network, bracket.p
    bracket.method = "shortest-path" if p == 1 else "potentials"
    if p == 1:
        distance, arrival = dijkstra(network.outward, network.conductance, search.sources)
        nearest = int(search.targets[distance[search.targets].argmin()])
        path = climb(network.tails, network.heads, arrival, nearest)[0]
        bracket.offer_density(_indicator(path, network.n_edges))
        bracket.offer_pmf(LevelCutPmf.of(network, distance / distance[nearest]))
        return

    paths = PathSearch(network, search.sources, search.targets)
    reached = network.reachable(search.sources)
    targets = search.targets[reached[search.targets]]
    circuit = Circuit(network, _between(paths, reached), search.sources, targets)
    scale = network.conductance[circuit.edges] ** (-1 / p)
    demand = OneTuple(circuit, targets[:1])
    for potential, flow in newton_steps(circuit, demand, scale, conjugate(p), bracket):
        # Dead ends side with the sources, and what the sources cannot reach with the targets.
        everywhere = np.where(circuit.node_of >= 0, potential[circuit.node_of], ~reached)
        bracket.offer_pmf(LevelCutPmf.of(network, everywhere))
        ends = targets[:, np.newaxis]
        unit_flow = FlowPmf.repaired(paths, circuit.on_all_edges(flow), ends, None, bracket.watch)
        if unit_flow is not None:
            bracket.offer_density(unit_flow.usage)
        bracket.end_round()


def _between(search: PathSearch, reached: Flags) -> Flags:
    """Of the nodes that the sources reach, those that reach a target."""
    network = search.network
    return reached & (breadth_first(network.inward, search.targets, network.usable)[0] >= 0)


def _density(circuit: Circuit, potential: Floats) -> Floats:
    rises = circuit.rises(potential)
    return circuit.on_all_edges(np.maximum(rises, 0) if circuit.directed else np.abs(rises))


def _indicator(edges: Ints, n_edges: int) -> Floats:
    return np.bincount(edges, minlength=n_edges).astype(np.float64)


def _offer_flow(
    search: PathSearch | ViaSearch,
    bracket: Bracket,
    flow: Floats,
    ends: Ints,
    weights: Floats | None,
) -> None:
    pmf = FlowPmf.repaired(search, flow, ends, weights, bracket.watch)
    if pmf is not None:
        bracket.offer_pmf(pmf)
    bracket.end_round()
