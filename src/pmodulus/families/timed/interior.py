"""Mehrotra's primal-dual interior-point method on the coarse problem.

With rho scaled by sigma^(1/p), it minimises sum(density^p) / p. A link's density is at least
gain * rise on each of its rows, and at least 0. A waiting arc is a row whose density is held at 0,
so it needs no huge weight. Each row has a slack and a force, and its flow is gain * force.
"""

import math
from typing import Any

import numpy as np

from ...support.arrays import Floats, sums_by
from ...support.watch import Watch
from ..paths.potentials.interior import _centred_margin
from .coarse import Coarse
from .newton import NewtonSystem

_ROUGH, _ACCURATE = 3e-2, 3e-3  # of the two iterative solves in a step
_TO_BOUNDARY = 0.99
_LEAST_CENTRING = 1e-3
_LEAST_STIFFNESS = 1e-200


class InteriorPoint:
    """Flat arrays hold the links' rows, the waiting arcs, and each link's bound of 0 if needed."""

    def __init__(
        self, coarse: Coarse, p: float, potential: Floats, gap: float, watch: Watch
    ) -> None:
        """It starts from any potential, as far from the boundary as suits this relative gap."""
        self._p, self.potential, self.gap = p, potential, gap
        self._system, self._shape = NewtonSystem(coarse, watch), coarse.tails.shape
        self._tails = np.append(coarse.tails, coarse.waits[0]).astype(np.intp)
        self._heads = np.append(coarse.heads, coarse.waits[1]).astype(np.intp)
        self._waits = slice(coarse.tails.size, len(self._tails))
        self._floors = slice(len(self._tails), None)
        rises = potential[self._heads] - potential[self._tails]
        gains = (coarse.conductance / coarse.conductance.max()) ** (1 / p)
        highest = gains * self._rows(rises).max(axis=0).clip(0)
        self._gains, highest = gains / highest.max(), highest / highest.max()
        product = gap * float((highest**p).sum()) / len(rises)
        self._density = highest + _centred_margin(highest, product, p)
        rows = self._density - self._gains * self._rows(rises)
        typical = float((self._gains * self._density ** (p - 1)).sum()) / max(coarse.n_free, 1)
        waits = np.maximum(-rises[self._waits], product / typical)
        self._unmet = -rises[self._waits] - waits
        self._slack = np.concatenate([rows.ravel(), waits, self._density[: 0 if p == 2 else None]])
        self._force = self._full_force = product / self._slack

    @property
    def flows(self) -> Floats:
        """On the links' rows, as the last step would have left them in full: so conserved."""
        return (self._gains * self._rows(self._full_force)).ravel()

    @property
    def is_idle(self) -> Floats:
        """The rows along which the potential clearly falls, whose flow is only the barrier's."""
        return (self._rows(self._slack) > 30 * self._density).ravel()

    def _rows(self, values: Floats) -> Floats:
        return values[: self._waits.start].reshape(self._shape)

    def _by_link(self, values: Floats) -> Floats:
        total = self._rows(values).sum(axis=0)
        return total if self._p == 2 else total + values[self._floors]

    def advance(self) -> bool:
        """Take one step; False if rounding allows none."""
        self._rescale()
        self._linearise()
        slack, force = self._slack, self._force
        products = float(slack @ force)
        # A first step toward products of 0 tells how far they can really fall.
        step, _, wider, harder = self._direction(np.zeros(len(slack)), _ROUGH, None)
        primal, dual = _reach(slack, wider, 1.0), _reach(force, harder, 1.0)
        reachable = float((slack + primal * wider) @ (force + dual * harder))
        centring = min(max((reachable / products) ** 3, _LEAST_CENTRING), 1.0)
        aims = centring * products / len(slack) - wider * harder
        step, denser, wider, harder = self._direction(aims, _ACCURATE, step)
        primal, dual = _reach(slack, wider, _TO_BOUNDARY), _reach(force, harder, _TO_BOUNDARY)
        if not np.isfinite(primal + dual + step.sum()):
            return False
        self.potential = self.potential + primal * step
        self._density = self._density + primal * denser
        self._slack, self._force = slack + primal * wider, force + dual * harder
        self._full_force, self._unmet = force + harder, (1 - primal) * self._unmet
        energy = float(self._price @ self._density)
        self.gap = self._p * float(self._slack @ self._force) / energy
        self.gap += self._p * abs(float(self._unmet @ self._force[self._waits])) / energy
        return True

    def _rescale(self) -> None:
        """Keep the largest density near 1, so that no power of it leaves floating point."""
        factor = 1 / self._density.max()
        if abs(math.log(factor)) * self._p > 10:
            self._gains, self._density = self._gains * factor, self._density * factor
            for part in (slice(self._waits.start), self._floors):
                self._slack[part] *= factor
                self._force[part] *= factor ** (self._p - 1)
            self._force[self._waits] *= factor**self._p

    def _linearise(self) -> None:
        p, density = self._p, self._density
        self._price, self._ratio = density ** (p - 1), self._force / self._slack
        power: Any = p - 1
        if p > 2:  # the tangent of a steep price would overshoot, so take the chord to the forces
            apart = np.log(self._by_link(self._force) / self._price).clip(-300, 300)
            power = np.where(np.abs(apart) > 1e-6, np.expm1(apart) / np.expm1(apart / power), power)
        rest = 1.0 if p == 2 else power * self._price / density + self._ratio[self._floors]
        rows = self._rows(self._ratio)
        self._total = rest + rows.sum(axis=0)
        self._follows = rows / self._total
        squares = self._gains**2
        stiffness = np.maximum(self._follows * (rest * squares), _LEAST_STIFFNESS)
        coupling = self._follows[0] * rows[1] * squares if len(rows) == 2 else np.zeros(0)
        self._system.set_weights(stiffness, coupling, self._ratio[self._waits])

    def _direction(
        self, aims: Floats, accuracy: float, guess: Floats | None
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The changes of potential, density, slack and force toward these products."""
        waits, size = self._waits, len(self.potential)
        aimed = aims / self._slack
        excess = self._by_link(aimed) - self._price
        flows = aimed[: waits.stop].copy()
        flows[waits] -= self._ratio[waits] * self._unmet
        self._rows(flows)[:] = self._gains * (self._rows(aimed) - self._follows * excess)
        current = sums_by(self._tails, flows, size) - sums_by(self._heads, flows, size)
        step = self._system.solve(current[:-1], accuracy, None if guess is None else guess[:-1])
        step = np.append(step, 0.0)
        rises = step[self._heads] - step[self._tails]
        lifts = self._gains * self._rows(rises)
        denser = excess / self._total + (self._follows * lifts).sum(axis=0)
        parts = [(denser - lifts).ravel(), self._unmet - rises[waits], denser]
        wider = np.concatenate(parts[: 2 if self._p == 2 else 3])
        return step, denser, wider, aimed - self._ratio * wider - self._force


def _reach(values: Floats, changes: Floats, share: float) -> float:
    """How much of a step keeps the values positive."""
    return share / max(-float((changes / values).min()), share)
