"""The edges and nodes whose removal changes a modulus most."""

from .edges import critical_edges
from .nodes import critical_nodes

__all__ = ["critical_edges", "critical_nodes"]
