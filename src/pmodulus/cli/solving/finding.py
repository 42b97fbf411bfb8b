"""The sentence that a solving command leads with, for someone who has never heard of modulus."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ...support.words import plain_percent
from ..text import quoted, say
from .groups import MOST_IN_FINDING, pathways_of
from .run import Run, Section
from .summary import ranked_edges, subject, usage_digits
from .tables import edge_cells, first_edge

if TYPE_CHECKING:
    from ...results.result import Result

_LEAST_FOR_A_SUMMARY = 0.1


def finding_sections(run: Run) -> Iterator[Section]:
    """What a removal costs; else the likeliest pathways; else what is busiest."""
    result, earlier = run.result, run.earlier
    if not result.converged or run.flags.reinforcing.wanted:  # a plan has a finding of its own
        return
    if earlier is not None and earlier.result.converged and earlier.result.upper > 0:
        removed = run.flags.removing.words(run.whole)
        yield Section(dict, lambda: say(_cost(removed, earlier.result, result)))
    elif result.usage.any():
        table = pathways_of(run)
        yield Section(
            dict, lambda: say(_busiest(result) if table is None else _likeliest(result, table))
        )


def _cost(removed: str, before: "Result", after: "Result") -> str:
    from ...results.what_if import losses

    lost = losses(before, after)
    if after.upper == 0:
        return f"Removing {removed} leaves no {subject(before)}."
    if lost["loss_lower"] <= 0 <= lost["loss_upper"]:
        return f"Removing {removed} makes no difference to the {subject(before)}."
    verb = "lowers" if lost["loss"] > 0 else "raises"
    change = f"{verb} the modulus of the {subject(before)} by {plain_percent(abs(lost['loss']))}"
    return f"Removing {removed} {change}."


def _likeliest(result: "Result", table: Any) -> str:
    from ...viz.pathways import summed_up

    pathways = summed_up(result, table)
    if pathways.shares[:MOST_IN_FINDING].sum() < _LEAST_FOR_A_SUMMARY:
        return "No few pathways carry much: the traffic is spread over many."
    return pathways.sentence(f"the traffic on the {subject(result)}")


def _busiest(result: "Result") -> str:
    """The edge that carries most, and for walks the node on the way that does."""
    from ...results.nodes import inner_nodes, node_usage_of
    from ...results.pathways import has_pathways

    edges, _, n_tied = ranked_edges(result.usage, 1, usage_digits(result))
    edge = first_edge(edge_cells(result.graph, edges, result.family))
    alike = f" (tied with {n_tied - 1:,} more)" * (n_tied > 1)
    text = f"The busiest edge is {edge}{alike}: {_load(result.usage[edges[0]])} {subject(result)}."
    for node in inner_nodes(result, 1).tolist() if has_pathways(result) else ():
        name, usage = quoted(result.graph.nodes[node]), node_usage_of(result)[node]
        objects = result.family._objects_name
        text += f" The busiest node on the way is {name}: {_load(usage)} {objects}."
    if result.sensitivity is None:
        text += f" At p = {result.p:g} the traffic may spread just as well in other ways."
    return text


def _load(usage: float) -> str:
    if usage < 1 + 1e-6:
        return f"it carries {plain_percent(usage)} of the"
    return f"it is used {usage:.3g} times, on average, by each of the"
