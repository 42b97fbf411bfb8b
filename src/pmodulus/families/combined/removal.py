"""Removing an edge from a union or a sum, which ask their two parts."""

import numpy as np

from ...engine.removal import Removal, removal_of
from ...engine.search import Search
from ...graphs.network import Network
from .search import SumSearch, UnionSearch


class TwoPartRemoval(Removal):
    search: UnionSearch | SumSearch

    def __init__(self, search: UnionSearch | SumSearch) -> None:
        super().__init__(search)
        together = np.add if isinstance(search, SumSearch) else np.maximum
        first, second = self._parts = [removal_of(part) for part in search.parts]
        self.droppable = together(first.droppable, second.droppable)
        self.needed = first.needed | second.needed
        self.may_bypass = first.may_bypass and second.may_bypass

    def without(self, edge: int, network: Network) -> Search:
        search = type(self.search)(*(part.without(edge, network) for part in self._parts))
        search.family, search.is_part = self.search.family, True
        return search


removal_of.register(UnionSearch, TwoPartRemoval)
removal_of.register(SumSearch, TwoPartRemoval)
