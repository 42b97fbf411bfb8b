"""Simple cycles."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from ...engine.exact.search import ExactSearch
from ...engine.family import Family
from ...graphs.network import Network
from ...support.options import whole_number
from .exact import ExactLoops
from .search import LoopSearch


@dataclass(frozen=True)
class Loops(Family):
    """The simple cycles; in a directed graph, the directed ones.

    Two parallel or opposite edges are a cycle. A self-loop is not.

    Args:
        max_hops: Keep only the cycles of at most this many edges.

    Examples:
        >>> import pmodulus as pm
        >>> round(pm.modulus(pm.examples.routers(), pm.Loops()).value, 5)
        1.31345
    """

    _kind = _objects_name = "loops"
    _saved_fields: ClassVar = {"max_hops": (int, type(None))}
    max_hops: int | None = None

    def __post_init__(self) -> None:
        if self.max_hops is not None:
            object.__setattr__(self, "max_hops", whole_number(self.max_hops, "max_hops", 1))

    def _search(self, network: Network) -> LoopSearch:
        return LoopSearch(network, self.max_hops)

    def _exact(self, search: LoopSearch) -> ExactSearch:
        return ExactLoops(search)

    def _words(self, name: Callable[[Any], str]) -> str:
        return f"loops of at most {self.max_hops} hops" if self.max_hops else "loops"
