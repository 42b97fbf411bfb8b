"""The tuned solver for 1 <= p < inf: cut pursuit (Landrieu and Obozinski, 2017) along time.

At the optimum a node's potential changes only a few times. So long stretches of its ports share
one, the small problem that is left is solved, and a stretch is cut where its flow would have to
leave before it has arrived, or wait too long. The bounds come from the real contacts alone.
"""

import math

import numpy as np

from ...engine.bracket import Bracket, StallCounter
from ...support.arrays import Flags, Floats, sums_by
from .coarse import Coarse, coarsened
from .crossings import distances
from .interior import InteriorPoint
from .pmf import TimedPmf
from .ports import Ports, wanted_cuts
from .search import TimedSearch

_MOST_STEPS = 150  # and as many more as p, since the energy falls by a fixed factor at first
_MOST_IDLE_ROUNDS = 6
_FIRST_GAP = 10.0
_LEAST_FIRST_GAP = 1e-4
_GOAL = 1e-2  # of a coarse solve, as a share of the gap that is open
_LEAST = 1.0
_STIFF = 2.0


def solve_timed(search: TimedSearch, bracket: Bracket) -> None:
    """Offer ever better bounds, until the bracket closes or stops narrowing."""
    bracket.method = "potentials"
    found = search.shortest(bracket.even_density, math.inf, bracket.watch)
    bracket.offer_shortest(found.objects, found.length)
    bracket.end_round()
    if bracket.closed:
        return
    pursuit, stall, first_gap = _Pursuit(search, bracket), StallCounter(), _FIRST_GAP
    while pursuit.solve(first_gap, max(_GOAL * bracket.gap, 0.1 * bracket.tol)):
        bracket.end_round()
        stall.note(bracket)
        if bracket.closed or stall.idle_rounds > _MOST_IDLE_ROUNDS:
            return
        pursuit.cut()
        first_gap = max(bracket.gap, _LEAST_FIRST_GAP)


class _Pursuit:
    """The cuts so far, a potential on the ports, and a flow on the crossings."""

    def __init__(self, search: TimedSearch, bracket: Bracket) -> None:
        crossings = search.crossings
        self._search, self._bracket, self._ports = search, bracket, Ports.of(crossings)
        self._conductance = search.network.conductance[crossings.edges]
        self._conductance /= self._conductance.max()
        self._at_ports = np.add(*self._by_port(self._conductance))
        # While no arrival expires, the potential rises at most one way across a contact.
        expires = (crossings.firsts > crossings.starts[crossings.tails]).any()
        twins = np.flatnonzero(np.diff(crossings.edges, prepend=-1))
        self._twins = twins if expires and len(twins) < len(crossings.edges) else None
        self._cuts: Flags = self._ports.coarsest_cuts()
        self._potential = np.append(np.full(self._ports.size - 2, 0.5), [0.0, 1.0])

    def _by_port(self, values: Floats) -> tuple[Floats, Floats]:
        """The sums over the crossings that leave each port, and over those that enter it."""
        ports = self._ports
        return sums_by(ports.tails, values, ports.size), sums_by(ports.heads, values, ports.size)

    def solve(self, first_gap: float, goal: float) -> bool:
        """Solve with the cuts so far, and offer what that proves; False if it came to nothing."""
        bracket = self._bracket
        coarse = coarsened(self._ports, self._cuts, self._conductance, self._twins)
        point = InteriorPoint(coarse, bracket.p, self._start(coarse), first_gap, bracket.watch)
        for _ in range(int(_MOST_STEPS + min(bracket.p, 1000))):
            if not point.advance() or point.gap < goal:
                break
        share = self._conductance / coarse.conductance[coarse.row_of % len(coarse.conductance)]
        self._potential = point.potential[coarse.vertex_of]
        self._flow = point.flows[coarse.row_of] * share
        self._noise = max(point.gap, 1e-14) / max(coarse.n_free, 1)
        self._offer(np.where(point.is_idle[coarse.row_of], 0.0, self._flow))
        return bool(np.isfinite(self._flow.sum()))

    def _start(self, coarse: Coarse) -> Floats:
        """The vertices' potentials. One without a port is as high as the arcs into it allow."""
        sums, weights = (
            sums_by(coarse.vertex_of, values, coarse.n_free + 2)
            for values in (self._at_ports * self._potential, self._at_ports)
        )
        start = sums / weights
        tails, heads = coarse.waits[:, np.isnan(start[coarse.waits[1]])]
        start[heads] = math.inf
        while (start[tails] < start[heads]).any():
            np.minimum.at(start, heads, start[tails])
        return start

    def _offer(self, flow: Floats) -> None:
        search, ports, crossings = self._search, self._ports, self._search.crossings
        density = np.zeros(search.network.n_edges)
        rises = self._potential[ports.heads] - self._potential[ports.tails]
        np.maximum.at(density, crossings.edges, rises)
        length = distances(crossings, density)[0][crossings.closes].min()
        self._bracket.offer_density(density / length)
        if (pmf := TimedPmf.repaired(search, flow)) is not None:
            self._bracket.offer_pmf(pmf)

    def cut(self) -> None:
        """Add the cuts that the last flow calls for. None is ever taken back, so this must end."""
        ports, (leaving, entering) = self._ports, self._by_port(self._flow)
        even = self._at_ports * (self._flow.sum() / self._conductance.sum())
        stiffness = _STIFF * (np.abs(leaving + entering) + even)
        cuts, least = ports.coarsest_cuts(), _LEAST * self._noise * leaving[-2]
        step = (self._potential, leaving - entering, stiffness, least)
        self._potential = wanted_cuts(*ports[:3], cuts, *step)
        self._cuts |= cuts
