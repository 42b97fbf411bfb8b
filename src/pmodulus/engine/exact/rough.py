"""The floating-point solve that an exact one starts from. Nothing is taken from it on trust."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...support.arrays import Floats
from ...support.options import FINEST_TOL
from ...support.watch import Watch
from ..bracket import Bracket
from ..choice import solve_fastest
from ..general import solve_generally
from ..objects import Objects, boxed
from ..pmf import ListedPmf
from ..search import Found, Search
from .problem import Problem
from .search import ExactSearch, Member, as_objects

Solver = Callable[[Search, Bracket], None]
_BITS = 52  # so that a user's function may turn the integers back into floats


def rough_bracket(problem: Problem, search: Search, solver: Solver = solve_fastest) -> Bracket:
    """The floating-point answer, to working precision."""

    def on_round(gap: float) -> None:
        problem.on_step(f"in floating point, gap {gap:.1e}")

    bracket = Bracket(search, problem.p, FINEST_TOL, problem.watch, on_round)
    bracket.run(solver)
    return bracket


def rough_start(problem: Problem, solver: Solver = solve_fastest) -> tuple[list[Member], Floats]:
    """Objects that should carry the modulus, most likely first, and a nearly extremal density."""
    exact = problem.search
    search = exact.rough if exact.rough.trusted else _InIntegers(exact)
    bracket = rough_bracket(problem, search, solver if exact.rough.trusted else solve_generally)
    pmf = bracket.pmf
    # At p = 1 the objects of probability 0 matter too: they pin the density down.
    if pmf.usage.any() and not (problem.p == 1 and isinstance(pmf, ListedPmf)):
        pmf = problem.watch.run(50 * len(pmf.usage), pmf.listed, search)
    if not isinstance(pmf, ListedPmf):
        return [], bracket.density
    objects = pmf.objects.take(np.argsort(-pmf.probabilities, kind="stable"))
    return exact.adopt(objects) if exact.rough.trusted else list(objects.tags), bracket.density


class _InIntegers(Search):
    """Lets the floating-point engine ask a user's function, which is promised integers."""

    least_hops = None

    def __init__(self, search: ExactSearch) -> None:
        super().__init__(search.network)
        self.support, self._search = search.rough.support, search

    def shortest(self, density: Floats, cutoff: float, watch: Watch) -> Found:
        whole = np.ldexp(density, _BITS - np.frexp(density.max(initial=0))[1]).astype(np.int64)
        members = self._search.shorter(whole.tolist(), math.inf, watch)
        objects = Objects(as_objects(members).rows, boxed(members))
        return Found(objects, float(objects.lengths(density).min(initial=math.inf)))

    def labels(self, objects: Objects) -> list[Any]:
        return self._search.labels(list(objects.tags))

    def contains(self, objects: Objects) -> bool:
        return self._search.contains(list(objects.tags))
