"""What a result offers to a picture, as shadings and tables that plots and reports share."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap

from ..analysis.critical import critical_edges
from ..families.trees.levels import Levels
from ..graphs.graph import Graph, usage_at_nodes
from ..results.digits import format_between
from ..results.result import Result, solution_of
from ..support.arrays import Floats, Ints
from ..support.errors import InputError
from ..support.options import whole_number
from .scene import NONE, Scene, scene_of
from .shading import Palette, Shading, by_amount, by_level, by_score
from .wording import counted, short

USAGE = "expected edge usage"


class CriticalRows(NamedTuple):
    """The rows of `critical_edges`."""

    edges: Ints
    shares: Floats
    texts: list[str]  # their sizes, as percentages
    n_tied: int  # the edges, listed or not, that tie for the last place; 0 without a tie
    is_proven: bool

    @property
    def remark(self) -> str:
        """What to add to a mention of the list."""
        ties = f"; {self.n_tied:,} edges tie for the last place" * (self.n_tied > 0)
        return ties + "; the ranking is not proven" * (not self.is_proven)

    def on_all_edges(self, n_edges: int) -> Floats:
        """NaN for the edges that are not listed."""
        shares = np.full(n_edges, np.nan)
        shares[self.edges] = self.shares
        return shares


def losses_of(result: Result, critical: Any) -> CriticalRows:
    """From a table of `critical_edges`, or from the number of edges to find."""
    if not hasattr(critical, "columns"):
        options: Any = {"p": result.p, "length": result.lengths, "tol": result.tol}
        options["time_limit"] = solution_of(result).time_limit
        top = whole_number(critical, "critical", 1)
        critical = critical_edges(result.graph, result.family, top=top, **options)
    graph, names = result.graph, ["source", "target", "loss", "loss_lower", "loss_upper"]
    try:
        edges = np.array([critical.attrs["edges"][row] for row in critical.index], dtype=np.int64)
        rows = list(critical[names].itertuples(index=False, name=None))
        fits = graph.edges.take(edges) == [row[:2] for row in rows]
    except (KeyError, IndexError, TypeError):
        fits = False
    if not fits:
        raise InputError("critical must be a number, or what critical_edges gave for this graph.")
    sizes = (100 * np.copysign(1, row[2]) * np.array(row[2:]) for row in rows)
    texts = [f"{format_between(size, *sorted(bounds), 3)}%" for size, *bounds in sizes]
    shares = critical["loss"].to_numpy(dtype=np.float64)
    n_tied = critical.attrs["tied"] if len(rows) == len(critical.attrs["edges"]) else 0
    return CriticalRows(edges, shares, texts, int(n_tied), critical.attrs["converged"])


def result_scene(result: Result, pos: Any, importance: Floats, keep: Ints, what: str) -> Scene:
    """As `scene_of`, with the family's ends marked."""
    graph, ends = result.graph, solution_of(result).search.end_nodes()
    holders = {
        role: counted(len(nodes), "node") if len(nodes) > 1 else short(graph.nodes[int(nodes[0])])
        for role, nodes in ends.items()
    }
    return replace(scene_of(graph, pos, importance, ends, keep, what), holders=holders)


def finite_density(result: Result) -> Floats:
    """A solve that stopped before it found any density has an infinite one."""
    return np.nan_to_num(result.density, posinf=0)


def usage_shadings(scene: Scene, usage: Floats, palette: Palette) -> tuple[Any, Any]:
    """The shading of the edges and that of the nodes. A raster shows what crosses each cell."""
    if scene.cells is None:
        return by_amount(scene.only_drawn(usage), USAGE, palette), None
    through = usage_at_nodes(scene.graph, usage)
    return None, cell_shading(scene, through, "expected usage of the cell", palette)


def cell_shading(scene: Scene, usage: Floats, name: str, palette: Palette) -> Shading:
    """A raster's cells. Those of the ends are covered by their marks, and set no scale."""
    between = np.array(usage)
    between[np.concatenate([NONE, *scene.ends.values()])] = 0
    return by_amount(between, name, palette, too_small=0.25)


def potential_shading(result: Result, palette: Palette) -> Shading | None:
    """The nodes by their potential, if the family has one."""
    values = solution_of(result).search.potential(solution_of(result).density)
    if values is None:
        return None
    colours = ListedColormap(colormaps["plasma"](np.linspace(0.88, 0, 256)))
    shading = by_score(values, "potential, from source to target", palette, colours)
    return shading._replace(strengths=np.zeros(len(values)))


def between_nodes(graph: Graph, nodes: Shading) -> Shading:
    """The edges in the mean colour of their ends, for when nodes are too small to see."""
    means = (nodes.values[graph.tails] + nodes.values[graph.heads]) / 2
    return nodes._replace(values=means, strengths=np.full(graph.n_edges, 0.25))


def hierarchy_of(result: Result) -> Levels:
    """The hierarchy; an `InputError` for a family that has none."""
    solution = solution_of(result)
    return result.family._levels(solution.search, solution.pmf, result.converged)


def level_shading(graph: Graph, levels: Levels, palette: Palette) -> Shading:
    """The edges by level, the bottlenecks darkest."""
    return by_level(levels, level_name(graph), palette)


def level_name(graph: Graph) -> str:
    """What the edges of one level have in common."""
    return "usage / weight" if graph.weighted else "usage"
