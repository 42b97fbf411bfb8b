"""The flags that ask which edges or nodes would be missed most."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...support.errors import InputError
from ...support.words import counted, plain_percent
from ..command import note
from ..nodes import node_or_group
from ..text import print_columns, quoted, say
from .run import Run, Section
from .tables import edge_cells, first_edge, node_cells

if TYPE_CHECKING:
    from ...graphs.graph import Graph

_flag = partial(typer.Option, rich_help_panel="What if")


@dataclass(frozen=True)
class Critical:
    critical: Annotated[
        int | None, _flag(metavar="K", min=1, help="The K edges whose removal would cost most.")
    ] = None
    critical_nodes: Annotated[
        int | None, _flag(metavar="K", min=1, help="The same for nodes; with --by, for groups.")
    ] = None
    together: Annotated[
        bool, _flag("--together", help="Remove the critical nodes one after another.")
    ] = False
    among: Annotated[
        list[str] | None,
        _flag(
            metavar="NODE", help="A candidate for --critical-nodes, or COLUMN=VALUE; may repeat."
        ),
    ] = None
    block: Annotated[
        int | None, _flag(metavar="N", min=1, help="On a raster, remove squares of N by N cells.")
    ] = None

    def check(self, by: str | None) -> None:
        """Refuse what cannot be done, before the graph is read."""
        for name in ("together", "among", "block"):
            if getattr(self, name) and self.critical_nodes is None:
                raise InputError(f"--{name} goes with --critical-nodes K.")
        if self.block is not None and by is not None:
            raise InputError("--block removes squares and --by removes groups; give one of them.")

    def check_graph(self, graph: "Graph") -> None:
        """Refuse what does not suit the graph, before the solve."""
        from ...graphs.raster import cells_of

        if self.block is not None and cells_of(graph) is None:
            raise InputError("--block removes squares of a raster, and this graph is no raster.")
        self.candidates(graph)

    def candidates(self, graph: "Graph") -> list[Any] | None:
        return [node_or_group(graph, text, "candidate") for text in self.among or []] or None


def critical_edges_sections(run: Run) -> Iterator[Section]:
    """The table of `critical_edges`."""
    count, result = run.flags.critical.critical, run.result
    if count is None:
        return
    if result.upper == 0:
        return note("no edge is critical, because the family is empty")
    import numpy as np

    from ...analysis.critical import critical_edges

    table = _ranked(run, critical_edges, top=count)
    edges, losses = np.array(table.attrs["edges"], dtype=int), np.full(len(result.usage), np.nan)
    losses[edges] = table["loss"]
    run.add_edge_column("loss", losses)

    def show() -> None:
        cells = edge_cells(result.graph, edges, result.family)
        if len(table):
            say(_worst(f"the edge {first_edge(cells)}", table))
        print(f"Critical edges ({len(table):,} of {result.graph.n_edges:,}, by loss):")
        _show_losses(table, cells, "edge")

    yield Section(lambda: _members("critical", table), show)


def critical_nodes_sections(run: Run) -> Iterator[Section]:
    """The table of `critical_nodes`."""
    flags, by, graph = run.flags.critical, run.flags.solving.by, run.result.graph
    if flags.critical_nodes is None:
        return
    if run.result.upper == 0:
        return note("no node is critical, because the family is empty")
    import numpy as np

    from ...analysis.critical import critical_nodes
    from ...graphs.groups import value_name

    how = {"by": by, "block": flags.block, "together": flags.together}
    table = _ranked(
        run, critical_nodes, top=flags.critical_nodes, among=flags.candidates(graph), **how
    )
    noun = "square" if flags.block else "node" if by is None else "group"

    def show() -> None:
        if not len(table):
            return print(f"There is no {noun} to remove, apart from those that the question names.")
        members = table.attrs["members"]
        if noun == "node":
            cells = node_cells(graph, np.concatenate(members))
        else:
            names = [quoted(each if flags.block else value_name(each)) for each in table["node"]]
            cells = {by or "top left cell": names, "nodes": [f"{len(own):,}" for own in members]}
        first = next(iter(cells.values()))[0]
        square = f"the {flags.block} by {flags.block} square at"
        say(_worst(f"{square if flags.block else by or noun} {first}", table))
        if flags.together and len(table) > 1:
            total = plain_percent(table["loss"].iloc[-1])
            say(f"These {counted(len(table), noun)} together hold {total}.")
        order = "one after another" if flags.together else "by loss"
        print(f"Critical {noun}s ({len(table):,} of {table.attrs['n_candidates']:,}, {order}):")
        _show_losses(table, cells, noun, flags.together)

    settings = {f"critical_nodes_{name}": value for name, value in how.items()}
    yield Section(lambda: _members("critical_nodes", table) | settings, show)


def _ranked(run: Run, rank: Any, **options: Any) -> Any:
    solving, result = run.flags.solving, run.result
    table = rank(result.graph, result.family, length=solving.length, **options, **solving.limits)
    run.context.setdefault("critical", []).append(table)
    if not table.attrs["converged"]:
        run.stopped_short()
    return table


def _members(key: str, table: Any) -> dict[str, Any]:
    facts = {f"{key}_{name}": table.attrs[name] for name in ("tied", "converged")}
    return {key: table.to_dict("records")} | facts


def _worst(name: str, table: Any) -> str:
    loss = table["loss"].iloc[0]
    if loss <= 0:
        return "No such removal lowers the modulus."
    return f"Removing {name} costs most: {plain_percent(loss)} of the modulus."


def _show_losses(table: Any, cells: dict[str, Any], noun: str, together: bool = False) -> None:
    from ...results.digits import format_between, outward

    rows = table[["loss", "loss_lower", "loss_upper"]].to_numpy().tolist()
    losses = {
        "loss": [format_between(loss, least, most, 7) for loss, least, most in rows],
        "proven bounds": ["[{}, {}]".format(*outward(least, most, 7)) for _, least, most in rows],
    }
    print_columns(cells, losses)
    removed = "and those above it are" if together else "alone is"
    print(f"loss: the share of the modulus that goes if that {noun} {removed} removed")
    if any(row[0] < 0 for row in rows):
        print("A negative loss is a gain: the objects get shorter without it.")
    if tied := table.attrs["tied"]:
        print(f"{tied:,} {noun}s tie for the last row, so which are shown is arbitrary.")
    if not table.attrs["converged"]:
        print(f"NOT proven: other {noun}s may lose more.")
    elif together:
        say("Each step is proven, but the set as a whole is not: another set may lose more.")
