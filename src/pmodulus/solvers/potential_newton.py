"""Damped Newton steps for the potential of least p-energy, sum |scale * rise|^p.

The corner at zero is rounded off, by less and less. A large p is approached in stages.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from .bracket import Bracket, Patience
from .circuit import Circuit, Demand
from .laplacian import Laplacian
from .line_search import step_length

_LEAST_SMOOTHING = 1e-15
_IDLE_STEPS = 25


class _Energy:
    """The smoothed energy of one edge, as a function of its scaled rise."""

    def __init__(self, p: float, smoothing: float, one_way: bool) -> None:
        self.p, self.smoothing, self.one_way = p, smoothing, one_way

    def flow(self, rise: Floats) -> Floats:
        """The first derivative."""
        return self._parts(rise)[0]

    def flow_and_stiffness(self, rise: Floats) -> tuple[Floats, Floats]:
        """The first and second derivatives."""
        flow, size, power = self._parts(rise)
        if self.one_way:
            return flow, flow * (self.p - rise / size) / size
        return flow, power * (1 + (self.p - 2) * (rise / size) ** 2)

    def _parts(self, rise: Floats) -> tuple[Floats, Floats, Floats]:
        size = np.sqrt(rise * rise + self.smoothing**2)
        if not self.one_way:
            power = size ** (self.p - 2)
            return power * rise, size, power
        # (rise + size) / 2, written so that it does not cancel where the rise is negative.
        uphill = np.maximum(rise, 0) + self.smoothing**2 / 2 / (size + np.abs(rise))
        power = uphill**self.p
        return power / size, size, power


def newton_steps(
    circuit: Circuit, demand: Demand, scale: Floats, p: float, bracket: Bracket
) -> Iterator[tuple[Floats, Floats]]:
    """Ever better pairs of a potential of length 1 and a nearly conserved flow.

    The caller offers them to the bracket. The steps end when it closes or stops narrowing.
    """
    shape = (circuit.ground, circuit.tails, circuit.heads)
    laplacian = bracket.remembered("laplacian", lambda: Laplacian(*shape, bracket.watch))
    laplacian.watch = bracket.watch
    scale = scale / scale.max()
    is_linear = p == 2 and not circuit.directed
    stiffness = np.maximum(scale**2, 1e-200)
    laplacian.set_weights(stiffness)
    accuracy = 0.03 * math.sqrt(max(bracket.tol, 1e-14)) if is_linear else 1e-2
    potential = demand.meet(laplacian, np.zeros(circuit.ground + 1), accuracy)
    potential /= demand.length(potential)
    yield potential, stiffness * circuit.rises(potential)

    energy = _Energy(min(p, 4.0), 0.1 if not is_linear else _LEAST_SMOOTHING, circuit.directed)
    patience = Patience()
    while not bracket.closed and patience.idle_rounds < (_IDLE_STEPS if bracket.gap > 1e-13 else 2):
        # The largest scaled rise is 1, so that no power overflows.
        rises = circuit.rises(potential)
        gain = scale / (scale * (rises if circuit.directed else np.abs(rises))).max()
        scaled = gain * rises
        flow, stiffness = energy.flow_and_stiffness(scaled)
        total = float(np.abs(flow * scaled).sum())
        gap = min(bracket.gap, 0.1)
        stiffness = np.maximum(stiffness, max(1e-3 * gap, 1e-17) * total / len(flow))
        weights = np.maximum(gain * gain * stiffness, 1e-200)
        flow *= gain
        laplacian.set_weights(weights)

        accuracy = min(1e-2, 10 * math.sqrt(gap))
        demand.weights = demand.weights * (total / demand.weights.sum())
        step = laplacian.solve(demand.current(demand.weights) - circuit.arriving(flow), accuracy)
        step += demand.meet(laplacian, potential + step, accuracy)
        change = circuit.rises(step)
        decrement = float((weights * change * change).sum())
        length = 1.0
        if decrement > 1e-18 * total:
            length = _search_line(energy, scaled, gain * change, decrement, demand.is_linear)
        potential = potential + length * step
        potential /= demand.length(potential)
        yield potential, flow + weights * change

        if length > 0.5:
            if energy.p < p and decrement < 0.1 * total:
                energy.p, patience = min(p, 2 * energy.p), Patience()
            elif decrement < 0.3 * gap * total:
                energy.smoothing = max(energy.smoothing / 4, _LEAST_SMOOTHING)
        patience.note(bracket)


def _search_line(
    energy: _Energy, rises: Floats, change: Floats, decrement: float, may_overshoot: bool
) -> float:
    flow = energy.flow(rises)

    def slope_at(step: float) -> float:
        return float(((energy.flow(rises + step * change) - flow) * change).sum()) - decrement

    return step_length(slope_at, -decrement, max(1.0, energy.p - 1) if may_overshoot else 1.0)
