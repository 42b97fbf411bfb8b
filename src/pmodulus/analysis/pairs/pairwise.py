"""`pairwise_modulus`: check the input, share one factorisation if possible, and solve the rest."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from ...families.paths import Paths
from ...graphs.convert import Weight, as_graph
from ...graphs.graph import usage_at_nodes, weak_components
from ...graphs.lengths import Length, edge_lengths
from ...support.arrays import Ints, indices_by, read_only, require_memory
from ...support.options import checked_exponent, checked_tol
from ...support.progress import progress_bar
from ...support.watch import Watch
from ..batch.team import Team, split
from ..batch.workspace import Task
from .electrical import Landscape, alone, in_one_component
from .places import members_by_name
from .study import PairwiseModulus
from .tally import Answers, Tally

_BYTES_FOR_A_PAIR = 150


def pairwise_modulus(
    graph: Any,
    places: Any,
    *,
    p: float = 2.0,
    weight: Weight = True,
    length: Length = None,
    tol: float = 1e-6,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = False,
) -> PairwiseModulus:
    """Mod(`Paths(a, b)`) for every two places, between proven bounds, with the summed usage.

    On an undirected graph at p = 2 these are effective conductances, and one factorisation serves
    all the pairs. Otherwise each pair is a solve, on all cores or on a Dask cluster.

    Args:
        graph: Anything that `as_graph` takes, such as a `raster_graph`.
        places: A list of nodes, or `{name: node or node set}`. A tuple is always one node.
        p: The exponent, from 1 to inf.
        weight: The attribute that holds the conductance sigma.
        length: As for `modulus`.
        tol: The relative gap to reach for each pair.
        workers: The number of local threads; by default one for each core.
        executor: A `dask.distributed.Client` to run on instead.
        progress: Show a bar on standard error.

    Warns:
        UserWarning: A place lies on a raster's NODATA. It is unconnected.
        ConvergenceWarning: Once, if any pair stopped short of `tol`. Its bounds are still true.

    Examples:
        >>> import pmodulus as pm
        >>> pairs = pm.pairwise_modulus(pm.examples.kite(), ["a", "b", "c"])
        >>> pairs.distances.round(4)
                a       b       c
        a  0.0000  1.6667  1.0000
        b  1.6667  0.0000  0.6667
        c  1.0000  0.6667  0.0000
    """
    graph = as_graph(graph, weight=weight)
    lengths, p, tol = edge_lengths(graph, length), checked_exponent(p), checked_tol(tol)
    with Team(graph, workers, executor, False, lengths, p) as team:
        named = members_by_name(team.workspace.network, places)
        require_memory(_BYTES_FOR_A_PAIR * len(named) ** 2, "the table of pairs", "Name fewer.")
        component = weak_components(graph)[1]
        tally = Tally(team.workspace.network, list(named.values()), component)
        with progress_bar("pairs", progress) as show, np.errstate(all="ignore"):
            shared = _sharing_a_factor(tally, component, p, tol)
            for answers in chain(shared, _one_by_one(team, tally, p, tol)):
                tally.add(answers)
                n_done = tally.n_pairs - int(tally.waiting.sum())
                show(n_done / tally.n_pairs, f"{n_done:,} of {tally.n_pairs:,}")
    return PairwiseModulus(
        graph=graph,
        p=p,
        tol=tol,
        places=list(named),
        usage=read_only(tally.usage),
        _members=tally.members,
        _log_bounds=tally.log_bounds,
        _node_usage=read_only(tally.node_usage()),
        _lengths=lengths,
    )


def _sharing_a_factor(tally: Tally, component: Ints, p: float, tol: float) -> Iterator[Answers]:
    land = Landscape.of(tally.network, p, tol, Watch())
    pairs = np.argwhere(tally.waiting & (tally.n_shared_components == 1))
    if land is None or not len(pairs):
        return
    touched = [set(component[nodes].tolist()) for nodes in tally.members]
    homes = np.array([min(touched[first] & touched[second]) for first, second in pairs.tolist()])
    for group in indices_by(homes):
        inside = [nodes[component[nodes] == homes[group[0]]] for nodes in tally.members]
        yield from in_one_component(land, inside, pairs[group])


def _one_by_one(team: Team, tally: Tally, p: float, tol: float) -> Iterator[Answers]:
    parts = split(np.argwhere(tally.waiting))
    if parts:
        yield from team.map("pairs", _solve_each, parts, tally.members, p, tol)


def _solve_each(task: Task, pairs: Ints, members: list[Ints], p: float, tol: float) -> Answers:
    network, labels = task.network, task.network.graph.nodes
    answers = Answers(
        pairs, np.empty((len(pairs), 2)), np.zeros(network.n_edges), np.zeros(network.n_nodes)
    )
    with np.errstate(all="ignore"):
        land = Landscape.of(network, p, tol, task.workspace.watch())
        for row, pair in enumerate(pairs.tolist()):
            ends = [members[place] for place in pair]
            found: Any = land and alone(land, *ends)
            if found is None:
                solved = task.solve(network, Paths(*map(labels.take, ends)), p, tol)
                found = solved.log_bounds, solved.pmf.usage
            answers.log_bounds[row], usage = found
            answers.usage[:] += usage
            nodes = np.concatenate(ends)
            answers.at_ends[nodes] += 2 * usage_at_nodes(network.graph, usage)[nodes]
    return answers
