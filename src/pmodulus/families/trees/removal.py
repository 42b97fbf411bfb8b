"""Removing an edge from spanning trees. A bridge leaves no tree, and shortens every forest."""

from ...engine.removal import Removal, removal_of
from ...graphs.bridges import bridges
from ...support.arrays import Floats
from .search import TreeSearch


class TreeRemoval(Removal):
    may_bypass = True  # one of the path's edges joins the tree's two halves again

    def __init__(self, search: TreeSearch) -> None:
        super().__init__(search)
        self._bridges = bridges(search.network.incidence, search.network.n_edges)
        if search.forest:
            self.droppable, self.needed = (
                self._bridges.astype(float),
                search.support & ~self._bridges,
            )

    def first_ratios(self) -> Floats:
        bounds = super().first_ratios()
        bounds[:, self._bridges & self.needed] = 0.0
        return bounds


removal_of.register(TreeSearch, TreeRemoval)
