"""The solve after a removal, for a candidate that bounds alone cannot rank."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...engine.bracket import Bracket
from ...engine.choice import solve_fastest
from ...engine.family import Family, search_for
from ...engine.pmf import ListedPmf
from ...engine.removal.avoiding import avoiders
from ...engine.removal.sets import Removed
from ...engine.search import Search
from ...support.arrays import Floats
from ...support.watch import OutOfTime
from ..batch.workspace import Task


@dataclass(frozen=True)
class Baseline:
    """What a worker needs of the solve that losses are measured against."""

    family: Family
    p: float
    tol: float
    deadline: float  # by the wall clock, which the machines of a cluster share
    earlier: Removed  # what that solve already lacked
    log_bounds: tuple[float, float]
    density: Floats
    pmf: ListedPmf | None


class _RuledOut(Exception):
    """The candidate is proven to be out of the top."""


def search_without(whole: Search, removed: Removed, p: float) -> Search:
    """The family's search after a removal. Edges and nodes keep their numbers."""
    weights = np.array(whole.network.graph.weights)
    weights[removed.edges] = 0.0
    return whole.family._removal(whole).without(removed, whole.network.reweighted(weights, p))


def ratios_without(
    task: Task, removals: list[tuple[Removed, bool]], baseline: Baseline, least_size: float
) -> Floats:
    """Bounds on Mod(after each) / Mod, solved for until the loss is below `least_size`.

    Each removal comes with whether it may raise the modulus.
    """
    whole = search_for(baseline.family, task.network)
    with np.errstate(all="ignore"):
        return np.transpose([_ratio(task, whole, *each, baseline, least_size) for each in removals])


def _ratio(
    task: Task,
    whole: Search,
    removed: Removed,
    may_gain: bool,
    baseline: Baseline,
    least_size: float,
) -> Floats:
    task.workspace.check()
    seconds = baseline.deadline - time.time()
    if seconds <= 0:
        return np.array([0.0, math.inf])
    search = search_without(whole, removed.joined(baseline.earlier), baseline.p)
    if search.why_edgeless:
        return np.full(2, math.inf)

    def bounds() -> Floats:
        return np.exp(np.subtract(bracket.log_bounds, baseline.log_bounds[::-1]))

    def stop_if_ruled_out(gap: float) -> None:
        lower, upper = bounds()
        if max(1 - lower, upper - 1 if may_gain else 0) < least_size:
            raise _RuledOut

    watch = task.workspace.watch(seconds if seconds < math.inf else None)
    bracket = Bracket(search, baseline.p, baseline.tol, watch, stop_if_ruled_out)
    bracket.settles_usage = False
    if not may_gain:  # the family is a part of what it was
        bracket.offer_density(baseline.density * search.support)
        if baseline.pmf is not None:
            kept = avoiders(baseline.pmf.objects, removed.edges, search.network.n_edges)
            if kept.any():
                bracket.offer_pmf(baseline.pmf.among(kept))
    with suppress(_RuledOut, OutOfTime):
        bracket.run(solve_fastest)
    return bounds()
