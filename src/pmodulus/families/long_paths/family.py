"""Simple paths of at least a given number of hops."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from ...engine.exact.search import ExactSearch
from ...engine.family import Family
from ...graphs.network import Network
from ...support.options import whole_number
from .exact import ExactLongPaths
from .search import LongPathSearch


@dataclass(frozen=True)
class LongPaths(Family):
    """The simple paths of at least `min_hops` edges, between any two nodes.

    The search is exact, and its time can grow exponentially with `min_hops`. Give a `time_limit`
    for large values: the bounds stay true when it cuts the search short.

    Examples:
        >>> import pmodulus as pm
        >>> round(pm.modulus(pm.examples.routers(), pm.LongPaths(4)).value, 5)
        1.4375
    """

    _kind, _objects_name = "long-paths", "paths"
    _saved_fields: ClassVar = {"min_hops": (int,)}
    min_hops: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "min_hops", whole_number(self.min_hops, "min_hops", 1))

    def _search(self, network: Network) -> LongPathSearch:
        return LongPathSearch(network, self.min_hops)

    def _exact(self, search: LongPathSearch) -> ExactSearch:
        return ExactLongPaths(search)

    def _words(self, name: Callable[[Any], str]) -> str:
        return f"paths of at least {self.min_hops} hops"
