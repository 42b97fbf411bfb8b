"""The command line. Its modules import the library only inside commands, so `--help` is quick."""

from .app import main

__all__ = ["main"]
