"""The Laplacian of a raster, solved in memory that grows as its cells do."""

from .factor import GridFactor, Lattice

__all__ = ["GridFactor", "Lattice"]
