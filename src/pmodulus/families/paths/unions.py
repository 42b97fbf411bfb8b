"""The tuned solver for a union of path families, with one potential for each."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...engine.bracket import Bracket, StallCounter
from ...engine.pmf import ListedPmf, Mix, Pmf
from ...graphs.network import Network
from ...support.options import FINEST_TOL
from .flow_pmf import FlowPmf
from .path_search import PathSearch
from .potentials.demands import FixedTuples
from .potentials.steps import potential_steps
from .solvers import circuit_between, narrowed_layers, solve_paths

_MOST_COUPLINGS = 10_000_000
_MOST_EDGES_COUPLED_AT_ONCE = 20_000
_SLOW_PACE = 0.6
_IDLE_ROUNDS = 10
_OVER_RELAXATION = 1.6


def solve_path_union(searches: list[PathSearch], bracket: Bracket, mix: Mix) -> None:
    """Share the edges out while that gains quickly, then solve for all the potentials together."""
    network, circuits, ends = bracket.search.network, [], {}
    for place, search in enumerate(searches):
        reached = network.reachable(search.sources)
        targets = search.targets[reached[search.targets]]
        if len(targets):
            circuits.append(circuit_between(network, reached, search.sources, targets, targets))
            ends[place] = targets[:, np.newaxis]
    if not circuits:
        return
    bracket.method = "potentials"
    n_edges = max(len(circuit.edges) for circuit in circuits)
    can_couple = len(circuits) ** 2 * network.n_edges <= _MOST_COUPLINGS
    sharing = _shared_rounds(searches, bracket, mix)
    if n_edges > _MOST_EDGES_COUPLED_AT_ONCE:
        for before, after in pairwise(sharing):
            if after > _SLOW_PACE * before:
                break
    if can_couple and not bracket.closed:
        layers = narrowed_layers(bracket.search, circuits)
        firsts = [layer * network.n_nodes + own[0] for layer, own in enumerate(ends.values())]
        demand = FixedTuples(layers, np.array(firsts))
        for step in potential_steps(layers, demand, bracket):
            bracket.offer_density(layers.density(np.clip(step.potential, 0, 1)))
            pmfs: list[Pmf] = [ListedPmf.empty(network.n_edges)] * len(searches)
            weights = np.zeros(len(searches))
            for place, flow, weight in zip(ends, step.flows, demand.weights, strict=True):
                pmf = FlowPmf.repaired(searches[place], flow, ends[place], None, bracket.watch)
                if pmf is not None and weight > 0:
                    pmfs[place], weights[place] = pmf, weight
            bracket.offer_pmf(mix(pmfs, weights))
            bracket.end_round()
    stall = StallCounter()
    while n_edges > _MOST_EDGES_COUPLED_AT_ONCE and stall.idle_rounds < _IDLE_ROUNDS:
        if next(sharing, None) is None:
            return
        stall.note(bracket)


def _shared_rounds(searches: list[PathSearch], bracket: Bracket, mix: Mix) -> Iterator[float]:
    """Give each family a share of each conductance, by its flow there, and solve it alone.

    Yields the gap after each round, until the bracket closes.
    """
    network, p = bracket.search.network, bracket.p
    shares = np.full((len(searches), network.n_edges), 1 / len(searches))
    parts: list[Bracket] = []
    plain = Network(network.graph)

    def solve_alone(place: int) -> Bracket:
        shared = plain.reweighted(network.conductance * shares[place], p)
        own = PathSearch(shared, searches[place].sources, searches[place].targets)
        # The largest of the densities errs by about the square root of their own gaps.
        tol = max(min(bracket.gap, 0.1) ** 2 / 100, FINEST_TOL)
        alone = Bracket(own, p, tol, bracket.watch)
        alone.settles_usage = False
        if parts:
            alone.inherit(parts[place])
        solve_paths(own, alone)
        return alone

    while not bracket.closed:
        parts = list(map(solve_alone, range(len(searches))))
        log_moduli = np.array([part.raw_log_bounds[0] for part in parts])
        weights = np.exp(log_moduli - log_moduli.max())
        pmf = mix([part.pmf for part in parts], weights)
        bracket.offer_pmf(pmf)
        bracket.offer_density(np.max([part.density for part in parts], axis=0))
        bracket.end_round()
        yield bracket.gap
        flows = weights[:, np.newaxis] * [part.pmf.usage for part in parts] + 1e-30
        shares = shares * (flows / flows.sum(axis=0) / shares) ** _OVER_RELAXATION
        # No share may vanish, or its family could never come back to that edge.
        shares += 1e-2 * min(bracket.gap, 0.1) * shares.sum(axis=0)
        shares /= shares.sum(axis=0)
