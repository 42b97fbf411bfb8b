"""Removing edges from a union or a sum, which ask their two parts."""

import numpy as np

from ...engine.removal import Removal
from ...engine.removal.sets import Candidates, Removed
from ...engine.search import Search
from ...graphs.network import Network
from ...support.arrays import Flags, Floats
from .search import SumSearch, UnionSearch


class TwoPartRemoval(Removal):
    search: UnionSearch | SumSearch

    def __init__(self, search: UnionSearch | SumSearch) -> None:
        super().__init__(search)
        first, second = self._parts = [part.family._removal(part) for part in search.parts]
        self.needed = first.needed | second.needed
        self.may_bypass = first.may_bypass and second.may_bypass
        self.passes_through = first.passes_through and second.passes_through

    def without(self, removed: Removed, network: Network) -> Search:
        search = type(self.search)(*(part.without(removed, network) for part in self._parts))
        search.family, search.is_part = self.search.family, True
        return search

    def may_harm(self, links: Flags) -> Flags:
        return np.logical_or(*(part.may_harm(links) for part in self._parts))

    def shortening(self, candidates: Candidates, density: Floats) -> Floats:
        together = np.add if isinstance(self.search, SumSearch) else np.maximum
        return together(*(part.shortening(candidates, density) for part in self._parts))
