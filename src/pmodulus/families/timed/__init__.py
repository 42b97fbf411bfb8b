"""Walks that respect the order of events in a log of contacts."""

from .family import TimedPaths

__all__ = ["TimedPaths"]
