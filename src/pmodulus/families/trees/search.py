"""The search for a shortest spanning tree or forest."""

import math

import numpy as np

from ...engine.listed import ListedSearch
from ...engine.objects import Objects
from ...engine.search import EdgeSetSearch, Found, Search, nothing_found
from ...graphs.network import Network
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ...support.watch import Watch
from .spanning import kruskal

_NO_EDGE = (
    "the graph has no edge between two nodes, so its spanning tree uses no edge and no density is "
    "admissible."
)


def require_undirected(directed: bool) -> None:
    """Refuse to look for spanning trees of a directed graph."""
    if directed:
        raise InputError(
            "spanning trees need an undirected graph, and this one is directed. Drop the "
            "directions with pm.as_graph(graph, directed=False), or --undirected."
        )


def tree_search(network: Network, forest: bool, n_absent: int = 0) -> Search:
    """`n_absent` nodes without an edge have been removed, so trees need not reach them."""
    require_undirected(network.directed)
    if network.usable.any() or (network.n_nodes - n_absent > 1 and not forest):
        return TreeSearch(network, forest, n_absent)
    search = ListedSearch(network, Objects.listed([[]]), "tree", lambda place: [])
    search.why_edgeless, search.least_hops = _NO_EDGE, 0.0
    return search


class TreeSearch(EdgeSetSearch):
    def __init__(self, network: Network, forest: bool, n_absent: int = 0) -> None:
        require_undirected(network.directed)
        super().__init__(network)
        self.forest = forest
        self.edges = np.flatnonzero(network.usable).astype(np.int32)
        self.first_tree = self.forest_in(self.edges)
        self.rank = len(self.first_tree)
        self.least_hops = float(max(self.rank, 1))
        n_components = network.n_nodes - n_absent - self.rank
        self.is_empty = n_components > 1 and not forest
        self.why_empty = (
            f"the graph has {n_components:,} components, so it has no spanning tree; "
            "try forest=True (--forest) or the largest component (--largest-component)"
        )
        if self.rank == 0 and not self.is_empty:
            raise InputError(_NO_EDGE)

    def forest_in(self, order: Ints) -> Ints:
        """The forest that takes these edges greedily, in this order."""
        network = self.network
        chosen = np.zeros(network.n_edges, dtype=np.uint8)
        kruskal(network.n_nodes, network.tails, network.heads, order.astype(np.int32), chosen)
        return np.flatnonzero(chosen.view(bool))

    def shortest(self, density: Floats, cutoff: float, watch: Watch) -> Found:
        if self.is_empty:
            return nothing_found(math.inf)
        tree = self.forest_in(self.edges[np.argsort(density[self.edges], kind="stable")])
        return Found(Objects.listed([tree]), float(density[tree].sum()))

    def accepts(self, edges: Ints) -> bool:
        return not self.is_empty and len(edges) == self.rank == len(self.forest_in(edges))
