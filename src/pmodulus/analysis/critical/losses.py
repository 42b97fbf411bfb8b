"""What is known of each edge's loss, and which edges that leaves in the running."""

import numpy as np

from ...engine.removal.mending import tighter
from ...support.arrays import Flags, Floats, Ints


class LossBounds:
    """Bounds on each edge's ratio Mod(without it) / Mod. The loss is 1 less the ratio."""

    def __init__(self, ratios: Floats, top: int, tol: float) -> None:
        self.ratios, self._top, self._tol = ratios, top, tol
        self.contenders: Ints = np.arange(ratios.shape[1])  # not proven to be out of the top
        self.least_size = 0.0  # the top edges' losses are proven to be at least this large
        self._rule_out()

    def narrow(self, edges: Ints, ratios: Floats) -> None:
        """Take in further bounds."""
        self.ratios[:, edges] = tighter(self.ratios[:, edges], ratios)
        self._rule_out()

    def unsettled(self) -> Ints:
        """The contenders that are not known to `tol`; those that may lose most come first."""
        lower, upper = self.ratios[:, self.contenders]
        known: Flags = (lower >= upper) | (upper - lower <= 2 * self._tol * np.maximum(lower, 1))
        edges = self.contenders[~known]
        return edges[np.argsort(-self._sizes(edges)[1], kind="stable")]

    def ranked(self) -> tuple[Ints, Floats, int]:
        """The top edges, their estimated losses, and how many edges tie for the last place."""
        edges = self.contenders
        lower, upper = self.ratios[:, edges]
        ratio = np.where(np.isinf(upper), lower, (lower + upper) / 2)
        ratio[(lower <= 1) & (upper >= 1) & (upper - lower <= 2 * self._tol)] = 1.0
        # The last digits are rounding noise, which must not decide the order of equals.
        loss = np.round(1 - ratio, 13).clip(1 - upper, 1 - lower)
        order = np.argsort(-np.abs(loss), kind="stable")[: self._top]
        least, most = self._sizes(edges)
        tied = int(((least <= most[order[-1]]) & (most >= least[order[-1]])).sum())
        return edges[order], loss[order], tied if tied > 1 else 0

    def _sizes(self, edges: Ints) -> tuple[Floats, Floats]:
        lower, upper = self.ratios[:, edges]
        return np.maximum(np.maximum(1 - upper, lower - 1), 0), np.maximum(1 - lower, upper - 1)

    def _rule_out(self) -> None:
        least, most = self._sizes(self.contenders)
        self.least_size = float(np.partition(least, -self._top)[-self._top])
        self.contenders = self.contenders[np.maximum(least, most) >= self.least_size]
