"""The result of `pairwise_modulus`."""

import math
import os
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...engine.energy import plain_bounds
from ...graphs.graph import Graph, describe
from ...graphs.labels import EdgeLabels
from ...support.arrays import Floats, Ints

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class PairwiseModulus:
    """Mod(`Paths(a, b)`) for every two places. In each table, a is the row and b the column.

    An unconnected pair has modulus 0. It is inf on the diagonal, and for places that share a node.

    Attributes:
        graph: The graph, in array form.
        p: The exponent.
        tol: The relative gap that was asked for.
        places: The names, in the order of the tables.
        usage: For each of `edges`, its expected usage summed over the connected pairs. Pairs are
            unordered, unless the graph is directed.
    """

    graph: Graph
    p: float
    tol: float
    places: list[Hashable]
    usage: Floats
    _members: list[Ints] = field(repr=False)  # each place's node indices; none if it is on NODATA
    _log_bounds: Floats = field(repr=False)  # by row, column and side
    _node_usage: Floats = field(repr=False)
    _lengths: Floats | None = field(default=None, repr=False)

    @cached_property
    def values(self) -> "DataFrame":
        """The best estimate of each modulus, between `lower` and `upper`."""
        return self._table(_tidy_exp(self._log_bounds.mean(axis=2)).clip(*self._bounds))

    @cached_property
    def lower(self) -> "DataFrame":
        """Proven lower bounds."""
        return self._table(self._bounds[0])

    @cached_property
    def upper(self) -> "DataFrame":
        """Proven upper bounds."""
        return self._table(self._bounds[1])

    @cached_property
    def distances(self) -> "DataFrame":
        """Mod^(-1/(p-1)), which is the effective resistance at p = 2; 1/Mod at p = 1 and inf.

        Between single nodes of an undirected graph it is a metric.
        """
        root = self.p - 1 if 1 < self.p < math.inf else 1
        return self._table(_tidy_exp(-self._log_bounds.mean(axis=2) / root))

    @property
    def converged(self) -> bool:
        """Whether every gap is within `tol`."""
        lower, upper = self._log_bounds.T
        return bool((lower >= upper + math.log1p(-self.tol)).all())

    @property
    def edges(self) -> EdgeLabels:
        """The edges as label pairs, in the order of `usage`."""
        return self.graph.edges

    @cached_property
    def node_usage(self) -> dict[Any, float]:
        """Summed like `usage`: half the usage of a node's edges, or 1 if it is in either place.

        At p = 2 this is the cumulative current map.
        """
        return dict(zip(self.graph.nodes, self._node_usage.tolist(), strict=True))

    def to_pandas(self) -> "DataFrame":
        """A row for each pair: `source`, `target`, `value`, `lower`, `upper` and `distance`."""
        import pandas as pd

        distinct = ~np.eye(len(self.places), dtype=bool)
        rows, columns = np.nonzero(distinct if self.graph.directed else np.triu(distinct))
        names = self.values.index
        tables = (self.values, self.lower, self.upper, self.distances)
        numbers = zip(("value", "lower", "upper", "distance"), tables, strict=True)
        return pd.DataFrame(
            {"source": names[rows], "target": names[columns]}
            | {name: table.to_numpy()[rows, columns] for name, table in numbers}
        )

    def plot(self, **options: Any) -> "Axes":
        """Draw the map of the summed usage, with the places. A raster is drawn as an image."""
        from ...viz.plots.pairs import plot_pairs

        return plot_pairs(self, **options)

    def report(self, path: str | os.PathLike[str], title: str | None = None) -> None:
        """Write a page with the map and the table, which works offline."""
        from ...viz.report.pairs import write_pairs_report

        write_pairs_report(self, path, title=title)

    def __repr__(self) -> str:
        return (
            f"<PairwiseModulus: {len(self.places):,} places at p = {self.p:g}, "
            f"on {describe(self.graph)}>"
        )

    @cached_property
    def _bounds(self) -> tuple[Floats, Floats]:
        logs = np.moveaxis(self._log_bounds, 2, 0)
        lower, upper = np.vectorize(plain_bounds, otypes="dd")(*logs)
        return np.where(logs[0] == math.inf, math.inf, lower), upper

    def _table(self, numbers: Floats) -> "DataFrame":
        import pandas as pd

        names = pd.Index(self.places, tupleize_cols=False)
        return pd.DataFrame(numbers, index=names, columns=names)


class Details(NamedTuple):
    """What other packages may know of a `PairwiseModulus`, beyond its public members."""

    members: list[Ints]  # each place's node indices
    node_usage: Floats
    lengths: Floats | None


def details_of(pairs: PairwiseModulus) -> Details:
    return Details(pairs._members, pairs._node_usage, pairs._lengths)


def _tidy_exp(logs: Floats) -> Floats:
    """The last digits are rounding noise; without them 0.6 reads as 0.6."""
    with np.errstate(over="ignore"):
        return np.char.mod("%.14g", np.exp(logs)).astype(np.float64)
