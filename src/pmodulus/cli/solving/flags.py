"""The flags that the solving commands share."""

import sys
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...support.errors import InputError
from ..outputs import Outputs
from ..reading import JsonFlag, Reading
from .critical import Critical
from .exact import Answer, Proving, proven, with_levels
from .objects import Listing
from .reinforce import Reinforcing
from .what_if import Removing

if TYPE_CHECKING:
    from ...engine.family import Family
    from ...graphs.graph import Graph

ExponentFlag = Annotated[
    float,
    typer.Option(
        "-p", "--p", metavar="P", help="From 1 (only bottlenecks count) to inf (only distance)."
    ),
]
_flag = partial(typer.Option, rich_help_panel="Solving")


@dataclass(frozen=True)
class Solving:
    by: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="Sum up by the groups in this column of the nodes."),
    ] = None
    p: ExponentFlag = 2.0
    top: Annotated[int, typer.Option(min=0, help="How many rows a table shows.")] = 10
    json: JsonFlag = False
    length: Annotated[
        str | None,
        _flag(metavar="NAME", help="The column or attribute that holds the edges' lengths."),
    ] = None
    tol: Annotated[
        float | None, _flag(help="The relative gap between the bounds to reach; by default 1e-6.")
    ] = None
    time_limit: Annotated[
        float | None, _flag(metavar="SECONDS", help="Stop then, with the bounds so far.")
    ] = None
    method: Annotated[
        str, _flag(metavar="NAME", help="auto, or general for the paper's algorithm.")
    ] = "auto"

    @property
    def limits(self) -> dict[str, Any]:
        """The keywords that every solve takes."""
        tol, progress = 1e-6 if self.tol is None else self.tol, sys.stderr.isatty()
        return {"p": self.p, "tol": tol, "time_limit": self.time_limit, "progress": progress}


@dataclass(frozen=True)
class Flags:
    """All that the solving commands share."""

    solving: Solving
    outputs: Outputs
    removing: Removing
    critical: Critical
    reinforcing: Reinforcing
    reading: Reading
    listing: Listing
    proving: Proving

    def check(self, has_walks: bool, has_levels: bool) -> None:
        """Refuse what cannot be done, before the graph is read."""
        from ...support.options import checked_exponent

        p, by = checked_exponent(self.solving.p), self.solving.by
        self.proving.check(p, self.solving.method, has_levels)
        self.listing.check()
        self.reinforcing.check(p)
        self.critical.check(by)
        draws_pathways = self.outputs.plot_kind == "pathways"
        wants_pathways = draws_pathways or (by is not None and not self.critical.critical_nodes)
        if wants_pathways and not has_walks:
            raise InputError(
                "pathways need walks that lead from one node to another, as the command paths has.",
                "Here, --by goes with --critical-nodes K, to remove whole groups.",
            )
        if draws_pathways and by is None:
            raise InputError("--plot-kind pathways needs --by COLUMN, to name the groups.")
        if self.outputs.plot_kind == "change" and not any(vars(self.removing).values()):
            raise InputError("--plot-kind change needs --remove-node or --remove-edge.")
        if self.outputs.plot_kind == "timeline" and self.reading.time is None:
            raise InputError("--plot-kind timeline needs --time COLUMN.")

    def answer(self, graph: "Graph", family: "Family", has_levels: bool) -> Answer:
        """Solve in the way that was asked for."""
        from ...api.modulus import modulus

        solving, limits = self.solving, self.solving.limits
        if not self.proving.wanted:
            how: dict[str, Any] = {"method": solving.method, "length": solving.length}
            return Answer(modulus(graph, family, **how, **limits))
        if has_levels:
            return with_levels(graph, family, limits)
        return proven(graph, family, solving.length, limits)
