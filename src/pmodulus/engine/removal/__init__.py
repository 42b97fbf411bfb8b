"""What the removal of one edge does to a family, and so to its modulus.

Bounds on Mod(without the edge) / Mod are arrays of two rows, the lower and the upper, with a
column for each edge that was asked about.
"""

from functools import singledispatch

import numpy as np

from ...graphs.network import Network
from ...support.arrays import Flags, Floats, Ints
from ..bracket import Bracket
from ..family import search_for_part
from ..listed import ListedSearch
from ..pmf import ListedPmf
from ..search import Search
from .avoiding import AvoidingSearch
from .mending import (
    by_bypasses,
    by_conditioning,
    chance_of_use,
    from_density,
    from_usage,
    no_bounds,
)


class Removal:
    """By default the objects that use the edge are gone, and the family is searched afresh.

    Attributes:
        droppable: For each edge, how many of its uses an object may simply lose, as a cut does.
        needed: The edges without which some objects may be gone.
        may_bypass: Whether an object can always do with edges of any path round the removed one.
    """

    may_bypass = False

    def __init__(self, search: Search) -> None:
        self.search = search
        self.droppable: Floats = np.zeros(search.network.n_edges)
        self.needed: Flags = search.support

    def without(self, edge: int, network: Network) -> Search:
        """The search on this network, where the edge has weight 0."""
        return search_for_part(self.search.family, network)

    def first_ratios(self) -> Floats:
        """Bounds before any solve: fewer objects lower a modulus, and shorter ones raise it."""
        return np.array([np.where(self.needed, 0.0, 1.0), np.where(self.droppable, np.inf, 1.0)])

    def ratios(self, solved: Bracket) -> Floats:
        """Bounds for all edges, from a solve on the whole graph."""
        edges = np.arange(self.search.network.n_edges)
        kept_chance = 1 - self.needed * chance_of_use(solved.pmf)
        kept_length = 1 - self.droppable * solved.density
        lower = from_usage(solved, edges, None, kept_chance)
        return np.array([lower, from_density(solved, edges, None, kept_length)])

    def closer_ratios(self, solved: Bracket, edges: Ints) -> Floats:
        """Bounds that take a little work for each edge, though far less than a solve."""
        bounds = no_bounds(len(edges))
        if isinstance(solved.pmf, ListedPmf):
            bounds[0] = by_conditioning(solved, solved.pmf, edges)
        if self.may_bypass:
            bounds[0] = np.fmax(bounds[0], by_bypasses(solved, edges, solved.pmf.usage, from_usage))
        return bounds


class _GivenRemoval(Removal):
    """The user gave the objects for the whole graph, so they are searched there."""

    def without(self, edge: int, network: Network) -> Search:
        return AvoidingSearch(self.search, edge, network)


@singledispatch
def removal_of(search: Search) -> Removal:
    """A family with more to say registers a subclass for its search, in its own folder."""
    is_given = isinstance(search, ListedSearch) or not search.trusted
    return _GivenRemoval(search) if is_given else Removal(search)
