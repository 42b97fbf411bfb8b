"""The solve without one edge, for an edge that bounds alone cannot rank."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...engine.bracket import Bracket
from ...engine.choice import solve_fastest
from ...engine.family import Family, search_for
from ...engine.pmf import ListedPmf
from ...engine.removal import Removal, removal_of
from ...engine.removal.avoiding import avoiders
from ...families.combined import removal as _combined  # noqa: F401  (each registers itself)
from ...families.paths import removal as _paths  # noqa: F401
from ...families.trees import removal as _trees  # noqa: F401
from ...graphs.network import Network
from ...support.arrays import Floats, Ints
from ...support.watch import OutOfTime
from ..batch.workspace import Task


@dataclass(frozen=True)
class Whole:
    """What a worker needs of the solve on the whole graph."""

    family: Family
    p: float
    tol: float
    log_bounds: tuple[float, float]
    density: Floats
    pmf: ListedPmf | None
    deadline: float  # by the wall clock, which the machines of a cluster share


class _RuledOut(Exception):
    """The edge is proven to be out of the top."""


def ratios_without(task: Task, edges: Ints, whole: Whole, least_size: float) -> Floats:
    """Bounds on Mod(without each edge) / Mod, solved for until the loss is below `least_size`."""
    removal = removal_of(search_for(whole.family, task.network))
    with np.errstate(all="ignore"):
        return np.transpose([_ratio(task, removal, e, whole, least_size) for e in edges.tolist()])


def _ratio(task: Task, removal: Removal, edge: int, whole: Whole, least_size: float) -> Floats:
    task.workspace.check()
    if time.time() >= whole.deadline:
        return np.array([0.0, math.inf])
    graph, others = task.network.graph, np.arange(task.network.n_edges) != edge
    closed = replace(graph, weights=graph.weights * others, weighted=True, _exact_weights=None)
    search = removal.without(edge, Network(closed, task.network.lengths, whole.p))
    if search.why_edgeless:
        return np.full(2, math.inf)

    def bounds() -> Floats:
        return np.exp(np.subtract(bracket.log_bounds, whole.log_bounds[::-1]))

    def stop_if_ruled_out(gap: float) -> None:
        lower, upper = bounds()
        if max(1 - lower, upper - 1 if removal.droppable[edge] else 0) < least_size:
            raise _RuledOut

    watch = task.workspace.watch(
        whole.deadline - time.time() if whole.deadline < math.inf else None
    )
    bracket = Bracket(search, whole.p, whole.tol, watch, stop_if_ruled_out)
    if not removal.droppable[edge]:  # the family is a part of what it was
        bracket.offer_density(whole.density * search.support)
        if whole.pmf is not None:
            kept = avoiders(whole.pmf.objects, edge, graph.n_edges)
            if kept.any():
                objects, weights = whole.pmf.objects.take(kept), whole.pmf.probabilities[kept]
                bracket.offer_pmf(ListedPmf.of(objects, weights, graph.n_edges))
    with suppress(_RuledOut, OutOfTime):
        bracket.run(solve_fastest)
    return bounds()
