"""Certified p-modulus of families of objects on a network.

The names listed in ``__all__`` are the public interface; every submodule but ``examples`` is
private. Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.1.0"

if _TYPE_CHECKING:
    from . import examples as examples
    from .convert import as_graph as as_graph
    from .errors import ConvergenceWarning as ConvergenceWarning
    from .errors import InputError as InputError
    from .graph import Graph as Graph
    from .io.readers import read as read

_HOME = {
    "ConvergenceWarning": "errors",
    "Graph": "graph",
    "InputError": "errors",
    "as_graph": "convert",
    "examples": "examples",
    "read": "io.readers",
}

__all__ = sorted(_HOME)


def __getattr__(name: str) -> object:
    if name not in _HOME:
        raise AttributeError(f"module 'pmodulus' has no attribute {name!r}")
    module = _import_module(f".{_HOME[name]}", __name__)
    value = module if name == _HOME[name] else getattr(module, name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
