"""A table of `critical_edges` or of `critical_nodes`, as figures and reports need it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..graphs.groups import Group
from ..results.digits import format_between, outward
from ..results.result import Result, solution_of
from ..support.arrays import Floats, Ints
from ..support.errors import InputError
from ..support.options import whole_number
from .wording import Names, counted, sentence_case, short

NOT_PROVEN_AS_A_SET = "each step is proven, but the set as a whole is not proven to be the worst"


class CriticalRows(NamedTuple):
    """What each row removes, and what that costs."""

    shares: Floats  # negative for a gain
    bounds: Floats  # the least and the greatest size of each
    n_tied: int  # the candidates, listed or not, that tie for the last place; 0 without a tie
    is_proven: bool
    noun: str  # what a row is, such as "edge" or "square"
    names: list[str]
    edges: Ints = np.empty(0, np.int64)  # one a row; none for nodes
    members: Sequence[Ints] = ()  # each row's nodes; none for edges
    corners: Sequence[tuple[int, int]] = ()  # of squares on a raster
    block: int | None = None
    together: bool = False
    among: str = ""  # what the rows are the worst of, where their names do not say

    @property
    def texts(self) -> list[str]:
        """The sizes of the losses, as percentages."""
        rows = zip(100 * np.abs(self.shares), 100 * self.bounds, strict=True)
        return [f"{format_between(size, low, high, 3)}%" for size, (low, high) in rows]

    @property
    def intervals(self) -> list[str]:
        """Their proven bounds, which hold the texts."""
        return ["{} to {}%".format(*outward(low, high, 3)) for low, high in 100 * self.bounds]

    @property
    def subject(self) -> str:
        """Such as "the 5 most critical nodes"."""
        size = f" of {self.block} by {self.block} cells" * (self.block is not None)
        if self.together:
            return f"{counted(len(self.names), f'critical {self.noun}')}{size}, removed in turn"
        count = f"{len(self.names):,} " * (len(self.names) != 1)
        return f"the {count}most critical {self.noun}{'s' * bool(count)}{size}"

    @property
    def remark(self) -> str:
        """What to add to a mention of the list, if anything."""
        remarks = {
            f"{self.n_tied:,} {self.noun}s tie for the last place": self.n_tied > 0,
            "the ranking is not proven": not self.is_proven,
            NOT_PROVEN_AS_A_SET: self.is_proven and self.together and len(self.names) > 1,
        }
        return sentence_case("; ".join(text for text, holds in remarks.items() if holds))

    def on_all_edges(self, n_edges: int) -> Floats:
        """NaN for the edges that are not listed."""
        shares = np.full(n_edges, np.nan)
        shares[self.edges] = self.shares
        return shares


def losses_of(result: Result, critical: Any, names: Names) -> CriticalRows:
    """From either table, or from the number of edges to find."""
    if not hasattr(critical, "columns"):
        from ..analysis.critical import critical_edges

        top = whole_number(critical, "critical", 1)
        critical = critical_edges(result.graph, result.family, top=top, **options_of(result))
    read = _of_nodes if "members" in critical.attrs else _of_edges
    try:
        rows, attrs = read(result, critical, names), critical.attrs
        numbers = critical[["loss", "loss_lower", "loss_upper"]].to_numpy(dtype=np.float64)
        is_whole = len(critical) == len(attrs["members" if "members" in attrs else "edges"])
    except (KeyError, IndexError, TypeError):
        raise InputError(
            "critical must be a number, or what critical_edges or critical_nodes gave for this "
            "graph."
        ) from None
    shares = numbers[:, 0]
    bounds = np.sort(np.where(shares < 0, -1, 1)[:, None] * numbers[:, 1:], axis=1)
    return CriticalRows(shares, bounds, int(attrs["tied"]) * is_whole, attrs["converged"], **rows)


def options_of(result: Result) -> dict[str, Any]:
    """The keywords that ask a further question on the same terms."""
    limit = solution_of(result).time_limit
    return {"p": result.p, "length": result.lengths, "tol": result.tol, "time_limit": limit}


def _of_edges(result: Result, table: Any, names: Names) -> dict[str, Any]:
    edges = np.array([table.attrs["edges"][row] for row in table.index], dtype=np.int64)
    if result.graph.edges.take(edges) != list(zip(table["source"], table["target"], strict=True)):
        raise KeyError
    rows = {"names": list(map(names.edge, edges)), "edges": edges}
    return rows | {"noun": names.edge_noun, "among": f"the {names.edge_noun}s"}


def _of_nodes(result: Result, table: Any, names: Names) -> dict[str, Any]:
    graph, attrs, keys = result.graph, table.attrs, table["node"].tolist()
    members = [np.asarray(attrs["members"][row], dtype=np.int64) for row in table.index]
    named = [graph.nodes[int(each.max())] for each in members]
    rows = {"members": members, "together": bool(attrs["together"]), "block": attrs["block"]}
    if attrs["block"] is not None:
        squares = [f"the square at row {row}, column {column}" for row, column in keys]
        return rows | {"noun": "square", "names": squares, "corners": keys}
    if attrs["by"] is not None:
        groups = [short(Group(attrs["by"], key), 40) for key in keys]
        return rows | {"noun": "group", "names": groups, "among": "the groups"}
    if named != keys:
        raise KeyError
    rows["among"] = f"the {names.node_noun}s"
    if attrs["n_candidates"] < graph.n_nodes - len(solution_of(result).search.all_end_nodes()):
        rows["among"] = f"the {counted(attrs['n_candidates'], 'candidate')}"
    return rows | {"noun": names.node_noun, "names": [names.node(each[0]) for each in members]}
