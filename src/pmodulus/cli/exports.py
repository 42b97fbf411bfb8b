"""The tables and figures that an analysis command writes: checked before the work, made after."""

from collections.abc import Callable
from typing import Any

from ..errors import InputError
from ..io.files import require_writable
from ..viz.figures import require_figure_format, save_figure, use_no_display
from .command import note
from .outputs import _same_file
from .text import printable


class Exports:
    """Files to write. A path of None was not asked for."""

    def __init__(self, inputs: list[str]) -> None:
        self._inputs = inputs
        self._writers: dict[str, Callable[[], None]] = {}

    def add_table(self, path: str | None, columns: Callable[[], dict[str, Any]]) -> None:
        from ..io.tables import write_csv

        if path is not None:
            self._add(path, lambda: write_csv(path, columns()))

    def add_figure(self, path: str | None, draw: Callable[[], Any]) -> None:
        """`draw` returns the axes."""
        if path is not None:
            require_figure_format(path)
            self._add(path, lambda: save_figure(draw().figure, path))
            use_no_display()

    def write(self) -> None:
        """One file that fails does not cost the others."""
        errors = ""
        for path, writer in self._writers.items():
            try:
                writer()
                note(f"Wrote {printable(path)}")
            except InputError as error:
                errors += f" {error}"
        if errors:
            raise InputError(errors.strip())

    def _add(self, path: str, writer: Callable[[], None]) -> None:
        if path == "-":
            raise InputError("an output needs a file name; for standard output, use --json.")
        require_writable(path)
        for role, others in (("an input", self._inputs), ("another output", self._writers)):
            if any(_same_file(path, other) for other in others):
                raise InputError(f"{path} is also {role}, and would be overwritten.")
        self._writers[path] = writer
