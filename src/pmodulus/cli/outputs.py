"""The flags that write a result to files."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import InputError
from ..io.files import as_path, require_extension, require_writable
from ..viz.figures import require_figure_format, save_figure, use_no_display
from ..viz.kinds import KINDS, require_kind
from .command import note
from .text import printable

if TYPE_CHECKING:
    from ..result import Result


def _flag(help: str, metavar: str = "FILE", **more: Any) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel="Writing files", **more)


def _suited_to_command(context: typer.Context, kind: str | None) -> str | None:
    if kind == "hierarchy" and context.info_name != "trees":
        raise typer.BadParameter("only spanning trees have a hierarchy.")
    return kind


@dataclass(frozen=True)
class Outputs:
    edges: Annotated[
        str | None, _flag("Every edge with its numbers, as .csv, .graphml or .gexf.")
    ] = None
    plot: Annotated[str | None, _flag("A figure, as .png, .svg or .pdf.")] = None
    plot_kind: Annotated[
        str | None,
        _flag(
            f"The figure: {', '.join(KINDS)}. The first is the default.",
            "KIND",
            callback=_suited_to_command,
        ),
    ] = None
    report: Annotated[str | None, _flag("An interactive page that works offline, as .html.")] = None
    save: Annotated[str | None, _flag("The whole result, for verify, report and pm.load.")] = None

    def check(self, source: str) -> None:
        """Refuse, before any work, what could not be written or would destroy something."""
        from ..io.edges import require_edges_format

        if self.edges is not None:
            require_edges_format(self.edges)
        if self.plot is not None:
            require_figure_format(self.plot)
        if self.report is not None:
            require_extension(self.report, ("html", "htm"), "a report")
        if self.plot_kind is not None:
            require_kind(self.plot_kind)
            if self.plot is None:
                raise InputError("--plot-kind needs --plot FILE, to say where the figure goes.")
        paths = [path for path, _ in self._writers()]
        for path in paths:
            if path == "-":
                raise InputError("an output needs a file name; - is not standard output here.")
            require_writable(path)
            if _same_file(path, source):
                raise InputError(f"{path} is the input, and would be overwritten. Name a new file.")
        for first, second in combinations(paths, 2):
            if _same_file(first, second):
                raise InputError(f"two outputs would both be written to {second}.")

    def write(self, result: "Result") -> None:
        """Write each file that was asked for. One that fails does not cost the others."""
        failures = []
        for path, writer in self._writers():
            try:
                writer(result, path)
            except InputError as error:
                failures.append(str(error))
            else:
                note(f"Wrote {printable(path)}")
        if failures:
            raise InputError(" ".join(failures))

    def _writers(self) -> list[tuple[str, Callable[["Result", str], None]]]:
        from ..io.edges import write_edges
        from ..result import Result

        # The saved result goes first, because the others can be made from it.
        paths = (self.save, self.edges, self.plot, self.report)
        writers: tuple[Any, ...] = (Result.save, write_edges, self._write_plot, Result.report)
        pairs = zip(paths, writers, strict=True)
        return [(path, writer) for path, writer in pairs if path is not None]

    def _write_plot(self, result: "Result", path: str) -> None:
        use_no_display()
        from matplotlib import pyplot

        figure: Any = result.plot(self.plot_kind or KINDS[0]).figure
        save_figure(figure, path)
        pyplot.close(figure)


def _same_file(first: str, second: str) -> bool:
    paths = [os.path.realpath(as_path(path)) for path in (first, second)]
    return paths[0] == paths[1] or (all(map(os.path.exists, paths)) and os.path.samefile(*paths))
