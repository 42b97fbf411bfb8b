"""The flags that ask what the loss of edges or nodes would cost."""

import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...support.errors import InputError
from ..text import edge_text, print_table, printable
from .exact import Answer
from .summary import Section, bounds_members

if TYPE_CHECKING:
    from ...graphs.graph import Graph
    from ...results.result import Result


_flag = partial(typer.Option, rich_help_panel="What if")


@dataclass(frozen=True)
class WhatIf:
    remove_edge: Annotated[
        list[str] | None,
        _flag(metavar="A B", help="Give the modulus before and after this edge goes; may repeat."),
    ] = None
    remove_node: Annotated[
        list[str] | None, _flag(metavar="NODE", help="The same for a node and its edges.")
    ] = None
    critical: Annotated[
        int | None, _flag(metavar="K", min=1, help="The K edges whose removal would cost most.")
    ] = None

    @property
    def pairs(self) -> list[tuple[str, str]]:
        ends = self.remove_edge or []
        return list(zip(ends[::2], ends[1::2], strict=True))

    def remaining(self, graph: "Graph") -> "Graph":
        """What is left after the removals; the graph itself if there are none."""
        if not (self.remove_edge or self.remove_node):
            return graph
        try:
            return graph.without(self.pairs, self.remove_node or [])
        except InputError as error:
            raise InputError(f"cannot remove that: {error}") from None

    def removal_section(self, earlier: Answer, later: Answer) -> Section:
        """The modulus before and after."""
        from ...families.trees.levels import is_short
        from ...graphs.fractions import fraction_text
        from ...results.digits import format_between, format_modulus
        from ...support.words import counted

        before, after = earlier.result, later.result
        n_edges = before.graph.n_edges - after.graph.n_edges
        removed = {"edges": self.pairs, "nodes": self.remove_node or [], "n_edges": n_edges}
        losses = _losses(before, after)

        def value(answer: Answer) -> str:
            is_shown = answer.fraction is not None and is_short(answer.fraction)
            return format_modulus(answer.result) + (
                f" (exactly {answer.fraction})" if is_shown else ""
            )

        def members() -> dict[str, Any]:
            exact = {} if earlier.fraction is None else {"exact": fraction_text(earlier.fraction)}
            return {"before": bounds_members(before) | exact, "removed": removed} | losses

        def show() -> None:
            names = [edge_text(pair, before.graph.directed) for pair in self.pairs]
            names += [f"node {node}" for node in self.remove_node or []]
            print(printable(f"Removed {'; '.join(names)} ({counted(n_edges, 'edge')} in all)"))
            rows = [("before", value(earlier)), ("after", value(later))]
            if losses["loss"] is not None:
                loss, least, most = (100 * each for each in losses.values())
                percent = format_between(loss, least, most, 6)
                gain = percent.startswith("-")
                rows.append(("gain" if gain else "loss", f"{percent.removeprefix('-')}%"))
            print_table(rows[0], rows[1:])

        return Section(members, show)


def _losses(before: "Result", after: "Result") -> dict[str, Any]:
    """1 - after / before, with its bounds; None where there was nothing to lose."""

    def loss(log_after: float, log_before: float) -> float:
        if log_after == -math.inf:
            return 1.0
        return -math.expm1(log_after - log_before) if log_after - log_before < 700 else -math.inf

    losses = {
        "loss": loss(after.log_value, before.log_value),
        "loss_lower": loss(after.log_upper, before.log_lower),
        "loss_upper": loss(after.log_lower, before.log_upper),
    }
    return losses if before.upper > 0 else dict.fromkeys(losses)


def critical_section(table: Any, graph: "Graph") -> Section:
    """The table of `critical_edges`."""
    from ...results.digits import format_between, outward

    rows, tied, proven = table.to_dict("records"), table.attrs["tied"], table.attrs["converged"]

    def cells(row: dict[str, Any]) -> tuple[str, ...]:
        bounds = row["loss_lower"], row["loss_upper"]
        edge = edge_text((row["source"], row["target"]), graph.directed)
        return (
            edge,
            format_between(row["loss"], *bounds, 7),
            "[{}, {}]".format(*outward(*bounds, 7)),
        )

    def show() -> None:
        print(f"Critical edges ({len(rows):,} of {graph.n_edges:,}, by loss):")
        print_table(["edge", "loss", "proven bounds"], list(map(cells, rows)))
        print("loss: the share of the modulus that goes if that edge alone is removed")
        if any(row["loss"] < 0 for row in rows):
            print("A negative loss is a gain: the objects get shorter without the edge.")
        if tied:
            print(f"{tied:,} edges tie for the last row, so which are shown is arbitrary.")
        if not proven:
            print("NOT proven: other edges may lose more.")

    members = {"critical": rows, "critical_tied": tied, "critical_converged": proven}
    return Section(lambda: members, show)


def loss_column(table: Any, graph: "Graph") -> Any:
    """For each edge, its loss if it is among the critical ones, and otherwise NaN."""
    import numpy as np

    losses = np.full(graph.n_edges, np.nan)
    losses[table.attrs["edges"]] = table["loss"]
    return losses
