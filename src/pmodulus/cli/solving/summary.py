"""A result as the commands show it, to a person or as JSON."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..text import (
    edge_text,
    fraction_column,
    graph_facts,
    print_columns,
    print_table,
    printable,
    quoted,
    say,
)
from .run import Run, Section
from .tables import edge_cells, own_text

if TYPE_CHECKING:
    from ...results.result import Result


_MEANINGS = {
    "usage": "how often one of the {objects} uses the edge, if they spread as evenly as they can",
    "density": "the edge's toll, in the cheapest tolls that charge all {objects} at least 1",
    "sensitivity": "how fast the modulus grows with the edge's weight",
}


def bounds_members(result: "Result") -> dict[str, Any]:
    """The value and its bounds, for JSON."""
    names = ["value", "lower", "upper", "gap", "converged", "method", "p", "reason"]
    if result.upper > 0 and abs(result.log_value) > 700:
        names += ["log_value", "log_lower", "log_upper"]
    return {name: getattr(result, name) for name in names}


def question(result: "Result") -> str:
    """Such as "Mod_2 of paths from a to b"."""
    return f"Mod_{result.p:g} of {subject(result)}"


def subject(result: "Result") -> str:
    """Such as "paths from a to b"."""
    from ...graphs.groups import Group

    def name(end: Any) -> str:
        if isinstance(end, Group) or end in result.graph.nodes:
            return quoted(end)
        names = list(map(quoted, end))
        return f"{{{', '.join(names[:5] + ['...'] * (len(names) > 5))}}}"

    return printable(result.family._words(name))


def value_sections(run: Run) -> Iterator[Section]:
    """The value, its bounds and its meaning."""
    from ...results.digits import format_bounds, format_modulus

    result, length = run.result, run.flags.solving.length

    def show() -> None:
        measured = "" if length is None else printable(f", with lengths from {length}")
        measured += ", after the removals" * (result.graph is not run.whole)
        measured += ", before the plan" * run.flags.reinforcing.wanted
        print(f"{question(result)}{measured} = {format_modulus(result)}")
        if result.upper == 0:
            return say(f"The family is empty: {result.reason}.")
        print(f"Proven bounds {format_bounds(result)} ({result.method})")
        if not result.converged:
            print(f"NOT converged: {result.reason}.")
        objects = result.family._objects_name
        meaning = f"A modulus is large if the {objects} are many, use few edges and overlap little."
        known_as = result.family._classical_name(result.p, result.graph.directed)
        return say(f"{meaning} {known_as}" if known_as else meaning)

    members = bounds_members(result) | graph_facts(result.graph)
    yield Section(lambda: members if length is None else members | {"length": length}, show)


def usage_digits(result: "Result") -> int:
    """The error of a density goes as the square root of the gap."""
    return min(6, max(2, 1 + round(-math.log10(max(result.gap, 1e-12)) / 2)))


def edge_sections(run: Run) -> Iterator[Section]:
    """The edges that are used most."""
    if run.top and run.result.usage.any() and not run.flags.reinforcing.wanted:
        yield Section(dict, lambda: _show_edges(run.result, run.top, run.answer.edge_fractions()))


def _show_edges(result: "Result", top: int, fractions: Mapping[str, Any]) -> None:
    """`fractions` may have the edges' exact usage and density."""
    graph, digits = result.graph, usage_digits(result)
    leading, ranks, n_tied = ranked_edges(result.usage, top, 12 if fractions else digits)
    columns = {"rank": ranks} | edge_cells(graph, leading, result.family)
    for name in _MEANINGS:
        if (values := getattr(result, name)) is not None:
            columns[name] = [f"{value:.{digits}g}" for value in values[leading]]
        if name in fractions:
            columns |= fraction_column(f"exact {name}", [fractions[name][e] for e in leading])
    columns |= own_text(graph, columns, [graph.tails[leading], graph.heads[leading]], leading)
    print(f"Most important edges ({len(leading):,} of {graph.n_edges:,}, by usage):")
    print_columns(columns)
    if n_tied > (n_shown := ranks.count(ranks[-1])):
        usage = columns["usage"][-1]
        print(f"{n_tied:,} edges are tied (=) at usage {usage}, not just the {n_shown:,} shown.")
    elif any(rank.endswith("=") for rank in ranks):
        print("Rows marked = are tied.")
    for name, text in _MEANINGS.items():
        if name in columns:
            print(f"{name}: {text.format(objects=result.family._objects_name)}")
    if result.sensitivity is None:
        print(f"At p = {result.p:g}, other usages and densities may be just as good.")


def ranked_edges(usage: Any, top: int, digits: int) -> tuple[Any, list[str], int]:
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


def uniform_sections(run: Run) -> Iterator[Section]:
    """The optimal random tree beside the uniform one, and the bound that the latter proves."""
    import numpy as np

    from ...engine.energy import log_lower_on, plain_bounds
    from ...families.trees.uniform import uniform_tree_usage
    from ...results.result import solution_of

    result, top = run.result, run.top
    if result.upper == 0:
        return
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

    yield Section(lambda: {"uniform": facts}, show)
