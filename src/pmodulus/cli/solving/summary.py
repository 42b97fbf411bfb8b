"""A result as the commands show it, to a person or as JSON."""

import math
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ..text import edge_text, fraction_column, graph_facts, print_table, printable, quoted

if TYPE_CHECKING:
    from ...graphs.graph import Graph
    from ...results.result import Result


_MEANINGS = {
    "usage": "how often the edge is used by a random object, spread as evenly as can be",
    "density": "the edge's toll, in the cheapest tolls that charge every object at least 1",
    "sensitivity": "how fast the modulus grows with the edge's weight",
}
_MOST_OWN_COLUMNS = 2
_MOST_EDGES_FOR_OWN_COLUMNS = 100_000  # a file's columns are parsed only when asked for


class Section(NamedTuple):
    """One part of a command's output, in both forms."""

    members: Callable[[], dict[str, Any]]
    show: Callable[[], None]


def bounds_members(result: "Result") -> dict[str, Any]:
    """The value and its bounds, for JSON."""
    names = ["value", "lower", "upper", "gap", "converged", "method", "p", "reason"]
    if result.upper > 0 and abs(result.log_value) > 700:
        names += ["log_value", "log_lower", "log_upper"]
    return {name: getattr(result, name) for name in names}


def question(result: "Result") -> str:
    """Such as "Mod_2 of paths from a to b"."""

    def name(end: Any) -> str:
        if end in result.graph.nodes:
            return quoted(end)
        names = list(map(quoted, end))
        return f"{{{', '.join(names[:5] + ['...'] * (len(names) > 5))}}}"

    return printable(f"Mod_{result.p:g} of {result.family._words(name)}")


def value_section(result: "Result", length: str | None, after_removals: bool) -> Section:
    """The value and its bounds."""
    from ...results.digits import format_bounds, format_modulus

    def show() -> None:
        measured = "" if length is None else printable(f", with lengths from {length}")
        measured += ", after the removals" * after_removals
        print(f"{question(result)}{measured} = {format_modulus(result)}")
        if result.upper == 0:
            print(f"The family is empty: {printable(result.reason)}.")
            return
        print(f"Proven bounds {format_bounds(result)} ({result.method})")
        if not result.converged:
            print(f"NOT converged: {result.reason}.")

    members = bounds_members(result) | graph_facts(result.graph)
    return Section(lambda: members if length is None else members | {"length": length}, show)


def edges_section(result: "Result", top: int, fractions: Mapping[str, Any]) -> Section:
    """The edges that are used most. `fractions` may have their exact usage and density."""

    def show() -> None:
        # The error of a density goes as the square root of the gap.
        digits = min(6, max(2, 1 + round(-math.log10(max(result.gap, 1e-12)) / 2)))
        leading, ranks, n_tied = _ranked(result.usage, top, 12 if fractions else digits)
        columns: dict[str, Any] = {
            "rank": ranks,
            "edge": [edge_text(edge, result.graph.directed) for edge in result.edges.take(leading)],
        }
        for name in _MEANINGS:
            if (values := getattr(result, name)) is not None:
                columns[name] = [f"{value:.{digits}g}" for value in values[leading]]
            if name in fractions:
                columns |= fraction_column(f"exact {name}", [fractions[name][e] for e in leading])
        columns |= _own_text(result.graph, leading, columns)
        print(f"Most important edges ({len(leading):,} of {result.graph.n_edges:,}, by usage):")
        print_table(list(columns), list(zip(*columns.values(), strict=True)))
        n_shown = ranks.count(ranks[-1])
        if n_tied > n_shown:
            usage = columns["usage"][-1]
            print(
                f"{n_tied:,} edges are tied (=) at usage {usage}, not just the {n_shown:,} shown."
            )
        elif any(rank.endswith("=") for rank in ranks):
            print("Rows marked = are tied.")
        print(*(f"{name}: {text}" for name, text in _MEANINGS.items() if name in columns), sep="\n")
        if result.sensitivity is None:
            print(f"At p = {result.p:g}, other usages and densities may be just as good.")

    return Section(dict, show)


def _ranked(usage: Any, top: int, digits: int) -> tuple[Any, list[str], int]:
    """The leading edges, their ranks, and how many in all tie with the last of them."""
    import numpy as np

    least = np.partition(usage, -min(top, len(usage)))[-min(top, len(usage))]
    near = np.flatnonzero((usage > 0) & (usage >= least * (1 - 10.0 ** (1 - digits))))
    # Edges tie where the solve cannot tell them apart. Equal ones keep their input order.
    distinct, level = np.unique(usage[near], return_inverse=True)
    level = np.array([float(f"{value:.{digits}g}") for value in distinct.tolist()])[level]
    order = np.lexsort((-usage[near].round(9), -level))
    first, end = (
        np.searchsorted(-level[order], -level[order[:top]], side) for side in ("left", "right")
    )
    ranks = [
        f"{a + 1}{'=' * (b - a > 1)}" for a, b in zip(first.tolist(), end.tolist(), strict=True)
    ]
    return near[order[:top]], ranks, int(end[-1] - first[-1])


def _own_text(graph: "Graph", edges: Any, ours: dict[str, Any]) -> dict[str, list[str]]:
    """The first of the user's named columns that hold text, such as a road's name or a role."""
    from ...graphs.columns import beside, is_missing
    from ...graphs.graph import edge_columns, node_columns
    from ...viz.wording import short

    if graph.n_edges > _MOST_EDGES_FOR_OWN_COLUMNS:
        return {}
    shown: dict[str, list[str]] = {}
    ends = [graph.tails[edges], graph.heads[edges]]
    for columns, places in ((edge_columns(graph), [edges]), (node_columns(graph), ends)):
        for name, values in beside(ours | shown, columns).items():
            rows = list(zip(*(values[each].tolist() for each in places), strict=True))
            is_text = any(isinstance(cell, str) for row in rows for cell in row)
            if is_text and len(shown) < _MOST_OWN_COLUMNS and not re.fullmatch(r"column \d+", name):
                shown[name] = [
                    ", ".join("" if is_missing(cell) else short(cell) for cell in row)
                    for row in rows
                ]
    return shown


def uniform_section(result: "Result", top: int) -> Section:
    """The optimal random tree beside the uniform one, and the bound that the latter proves."""
    import numpy as np

    from ...engine.energy import log_lower_on, plain_bounds
    from ...families.trees.uniform import uniform_tree_usage
    from ...results.result import solution_of

    network, uniform = solution_of(result).search.network, uniform_tree_usage(result.graph)
    log_bound = log_lower_on(network, uniform, result.p)
    facts = {
        "lower": plain_bounds(log_bound, log_bound)[0],
        "expected_overlap": float(uniform**2 @ network.resistance),
        "optimal_overlap": float(result.usage**2 @ network.resistance),
    }

    def show() -> None:
        print(
            f"The uniform random tree proves Mod_{result.p:g} >= {facts['lower']:.8g} (Kirchhoff)"
        )
        print(f"Expected overlap of two uniform trees: {facts['expected_overlap']:.8g}")
        print(f"Expected overlap of two optimal trees: {facts['optimal_overlap']:.8g}")
        furthest = np.argsort(-np.abs(uniform - result.usage).round(9), kind="stable")[:top]
        names = [edge_text(edge, False) for edge in result.edges.take(furthest)]
        rows = zip(names, result.usage[furthest], uniform[furthest], strict=True)
        print("\nEdges whose usage differs most:")
        print_table(["edge", "optimal", "uniform"], list(rows))

    return Section(lambda: {"uniform": facts}, show)
