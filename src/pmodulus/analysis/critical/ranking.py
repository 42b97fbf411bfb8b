"""`critical_edges`: bound every loss from one solve, and solve again where doubt is left."""

import math
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ...engine.bracket import Bracket
from ...engine.choice import solve_fastest
from ...engine.family import Family, search_for
from ...engine.pmf import ListedPmf
from ...engine.removal import Removal, removal_of
from ...graphs.convert import Weight, as_graph
from ...graphs.lengths import Length, edge_lengths
from ...graphs.network import Network
from ...support.errors import ConvergenceWarning, InputError
from ...support.options import (
    FINEST_TOL,
    checked_exponent,
    checked_time_limit,
    checked_tol,
    whole_number,
)
from ...support.progress import progress_bar
from ...support.watch import OutOfTime, Watch
from ..batch.team import Team, split
from .losses import LossBounds
from .solving_again import Whole, ratios_without

if TYPE_CHECKING:
    from pandas import DataFrame

_LEAST_BATCH = 4  # of solves; batches do not depend on the number of workers, so nor do results


def critical_edges(
    graph: Any,
    family: Family,
    *,
    p: float = 2.0,
    top: int | None = 10,
    weight: Weight = True,
    length: Length = None,
    tol: float = 1e-6,
    time_limit: float | None = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = False,
) -> "DataFrame":
    """The edges whose removal, one at a time, changes the modulus most.

    An edge's loss is 1 - Mod(graph without it) / Mod(graph). It is negative where the objects get
    shorter, as cuts do, and edges are ranked by its size. Bounds prove that no edge which is left
    out loses more than the last row, to within `tol`.

    Args:
        graph: Anything that `as_graph` takes.
        family: The family. A listed object, or an oracle's, is gone if it uses the removed edge.
        p: The exponent, from 1 to inf.
        top: How many edges to give; None for all.
        weight: The attribute that holds the conductance sigma.
        length: As for `modulus`.
        tol: The error allowed in each loss.
        time_limit: Seconds for the whole call.
        workers: The number of local threads; by default one for each core.
        executor: A `dask.distributed.Client` to run on instead.
        progress: Show a bar on standard error.

    Returns:
        A row for each edge, largest first: `source`, `target`, `loss`, `loss_lower` and
            `loss_upper`. `attrs["tied"]` counts the edges that tie for the last row, shown or
            not, and is 0 without a tie. `attrs["edges"]` has each row's place in the graph's
            `edges`, and `attrs["converged"]` says whether the ranking is proven.

    Raises:
        InputError: The family is empty, so there is nothing to lose.

    Warns:
        ConvergenceWarning: The ranking is not proven. The bounds are still true.

    Examples:
        >>> import pmodulus as pm
        >>> table = pm.critical_edges(pm.examples.kite(), pm.Paths("a", "b"), top=2)
        >>> table[["source", "target", "loss"]].round(4).values.tolist()
        [['a', 'c', 1.0], ['c', 'b', 0.4444]]
    """
    import pandas as pd

    graph = as_graph(graph, weight=weight)
    lengths, p, tol = edge_lengths(graph, length), checked_exponent(p), checked_tol(tol)
    count = graph.n_edges if top is None else min(whole_number(top, "top", 1), graph.n_edges)
    limit = checked_time_limit(time_limit)
    deadline = math.inf if limit is None else time.time() + limit
    search = search_for(family, Network(graph, lengths, p))
    with (
        Team(graph, workers, executor, False, lengths, p) as team,
        progress_bar("critical edges", progress) as show,
        np.errstate(all="ignore"),
    ):
        show(0.0, "solving")
        solved = Bracket(search, p, max(tol / 2, FINEST_TOL), Watch(limit))
        with suppress(OutOfTime):
            solved.run(solve_fastest)
        if solved.is_empty:
            raise InputError(f"the modulus is 0, so no edge has a loss: {search.why_empty}.")
        losses = _bounded(removal_of(search), solved, count, max(tol, 2 * FINEST_TOL))
        listed = solved.pmf.above(0) if isinstance(solved.pmf, ListedPmf) else None
        whole = Whole(family, p, solved.tol, solved.log_bounds, solved.density, listed, deadline)
        _solve_the_rest(team, losses, whole, show)
        n_unsettled, (edges, loss, tied) = len(losses.unsettled()), losses.ranked()
    if n_unsettled:
        cause = f"in {limit:g} s" if time.time() >= deadline else f"to tol = {tol:g}"
        message = f"the ranking is not proven: {n_unsettled:,} losses were not settled {cause}"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    table = pd.DataFrame(graph.edges.take(edges), columns=["source", "target"])
    lower, upper = np.sort(1 - losses.ratios[:, edges], axis=0)
    table = table.assign(loss=loss, loss_lower=lower, loss_upper=upper)
    table.attrs = {"tied": tied, "edges": edges.tolist(), "converged": not n_unsettled}
    return table


def _bounded(removal: Removal, solved: Bracket, count: int, tol: float) -> LossBounds:
    """All that can be known without another solve."""
    losses = LossBounds(removal.first_ratios(), count, tol)
    with suppress(OutOfTime):
        if math.isfinite(sum(solved.log_bounds)):
            losses.narrow(np.arange(len(solved.density)), removal.ratios(solved))
            edges = losses.unsettled()
            losses.narrow(edges, removal.closer_ratios(solved, edges))
    return losses


def _solve_the_rest(
    team: Team, losses: LossBounds, whole: Whole, show: Callable[[float, str], None]
) -> None:
    tried, n_tried = np.zeros(team.graph.n_edges, dtype=bool), 0
    while time.time() < whole.deadline:
        waiting = losses.unsettled()
        waiting = waiting[~tried[waiting]]
        if not len(waiting):
            return
        parts = split(waiting[: max(_LEAST_BATCH, n_tried // 2)])
        answers = team.map("solving", ratios_without, parts, whole, losses.least_size)
        total = n_tried + len(waiting)
        for edges, ratios in zip(parts, answers, strict=True):
            losses.narrow(edges, ratios)
            tried[edges], n_tried = True, n_tried + len(edges)
            show(n_tried / total, f"at most {total - n_tried:,} solves to go")
