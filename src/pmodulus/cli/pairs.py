"""The command that joins every two of many places."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..support.errors import InputError
from .command import STOPPED_SHORT, note
from .exports import Exports
from .reading import GraphArgument, JsonFlag, Reading
from .solving import ExponentFlag
from .text import graph_facts, print_json, print_table, printable
from .workers import Workers

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..analysis.pairs import PairwiseModulus
    from ..graphs.graph import Graph

_MOST_PAIRS_SHOWN = 45


def _flag(help: str, metavar: str = "FILE") -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel="Writing files")


@dataclass(frozen=True)
class PairOutputs:
    table: Annotated[str | None, _flag("A row for each pair, with bounds, as .csv.")] = None
    map: Annotated[str | None, _flag("A raster's summed usage, as .asc or .tif.")] = None
    edges: Annotated[
        str | None, _flag("Every edge with its summed usage, as .csv, .graphml or .gexf.")
    ] = None
    plot: Annotated[str | None, _flag("A figure, as .png, .svg or .pdf.")] = None
    report: Annotated[str | None, _flag("An interactive page that works offline, as .html.")] = None
    title: Annotated[str | None, _flag("The heading of the report and the figure.", "TEXT")] = None

    def planned(
        self, inputs: list[str], found: "Callable[[], PairwiseModulus]", context: dict[str, Any]
    ) -> Exports:
        """Check every name now. The answer is asked for only when the files are written."""
        from ..io.edges import require_edges_format
        from ..io.pair_edges import write_pair_edges
        from ..io.rasters import require_map_format, write_map

        if self.map is not None:
            require_map_format(self.map)
        if self.edges is not None:
            require_edges_format(self.edges)

        def write_page(path: str) -> None:
            from ..viz.report.pairs import write_pairs_report

            write_pairs_report(found(), path, self.title, context["reading"])

        exports = Exports(inputs)
        exports.add_table(self.table, lambda: found().to_pandas().to_dict("list"))
        exports.add(self.map, lambda path: write_map(path, found().graph, found()._node_usage))
        exports.add(self.edges, lambda path: write_pair_edges(found(), path))
        exports.add_figure(self.plot, lambda: found().plot(title=self.title))
        exports.add_report(self.report, write_page)
        return exports


def pairs(
    graph: GraphArgument,
    reading: Reading,
    outputs: PairOutputs,
    workers: Workers,
    places: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Rows with a node, or a name and a node. For a raster: rows 'id x y', or a grid.",
        ),
    ] = None,
    node: Annotated[
        list[str] | None,
        typer.Option("--node", metavar="NODE", help="A place; repeat. A cell is ROW,COLUMN."),
    ] = None,
    p: ExponentFlag = 2.0,
    length: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column that holds the edges' lengths.")
    ] = None,
    tol: Annotated[float, typer.Option(help="The relative gap to reach for each pair.")] = 1e-6,
    json: JsonFlag = False,
) -> int:
    """The paths between every two of many places, and the map of where they run."""
    from ..analysis.pairs import pairwise_modulus
    from ..io.places import read_places
    from ..io.rasters import map_files
    from ..support.options import checked_exponent

    if (places is None) == (not node):
        raise InputError("name the places either with --places FILE, or with --node A --node B.")
    if places == graph == "-":
        raise InputError("the graph and the places cannot both come from standard input.")
    options: dict[str, Any] = {"p": checked_exponent(p), "length": length, "tol": tol}

    def say(text: str) -> None:
        (note if json else print)(printable(f"Read {places}: {text}"))

    def solve(read: "Graph", **where: Any) -> "PairwiseModulus":
        if outputs.map is not None:
            map_files(outputs.map, read)
        named = node if places is None else read_places(places, read, reading.encoding, None, say)
        return pairwise_modulus(read, named, **options, **where)

    context: dict[str, Any] = {}
    exports = outputs.planned(reading.inputs(graph, places), lambda: found, context)
    _, found, converged = workers.run(lambda: reading.load(graph, json, context, length), solve)
    try:
        print_json(_facts(found)) if json else _show(found)
    finally:
        exports.write()
    return 0 if converged else STOPPED_SHORT


def _facts(found: "PairwiseModulus") -> dict[str, Any]:
    facts = {"places": list(map(str, found.places)), "p": found.p, "converged": found.converged}
    for name in ("values", "lower", "upper", "distances"):
        facts[name] = getattr(found, name).to_numpy().tolist()
    return facts | graph_facts(found.graph)


def _show(found: "PairwiseModulus") -> None:
    table = found.to_pandas()
    distance = "resistance" if found.p == 2 and not found.graph.directed else "distance"
    print(f"\nPaths between {len(found.places):,} places at p = {found.p:g}:")
    shown = table[["source", "target", "value", "distance"]][:_MOST_PAIRS_SHOWN]
    print_table(["from", "to", "modulus", distance], shown.to_numpy().tolist())
    if len(table) > len(shown):
        print(f"  ... and {len(table) - len(shown):,} more; --table FILE writes them all.")
    if apart := int((table.upper == 0).sum()):
        print(f"No path joins {apart:,} of the {len(table):,} pairs.")
    gap = (1 - table.lower / table.upper)[table.upper < float("inf")].max()
    if gap > 0:
        print(f"Each modulus is proven to within a relative gap of {gap:.1e}.")
