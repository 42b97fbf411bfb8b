"""The walks that visit any one of several nodes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...engine.family import Family
from ...graphs.graph import Graph
from ...graphs.groups import node_set
from ..paths.family import Via
from .family import Union


@dataclass(frozen=True, repr=False)
class _Visiting(Union):
    """A union of `Via` families, which titles call by the user's name for its middle nodes."""

    _objects_name = "walks"
    named: Via

    def _words(self, name: Callable[[Any], str]) -> str:
        return self.named._words(name)


def visiting_any(graph: Graph, source: Any, target: Any, through: Any) -> Family:
    """`Via`, where `through` is a node, a group or a list of those."""

    def union(nodes: list[Any]) -> Family:
        if half := len(nodes) // 2:
            return Union(union(nodes[:half]), union(nodes[half:]))
        return Via(source, target, nodes[0])

    whole = union(graph.nodes.take(node_set(graph, through, "through node")))
    if not isinstance(whole, Union):
        return whole
    return _Visiting(whole.first, whole.second, Via(source, target, through))
