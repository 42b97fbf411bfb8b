"""A column of times, and which of its moments may follow which."""

import math
from datetime import date, tzinfo
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...graphs.graph import Graph, edge_columns
from ...graphs.times import UnreadableTime, parse_times
from ...support.arrays import Flags, Ints
from ...support.errors import InputError
from .limits import Amount, amount_of, unix_seconds, written_date

_LONGEST = 2**62  # ticks; sums of two such numbers still fit in 64 bits


class Moments(NamedTuple):
    """The distinct times by rank. Moment k may follow those from `firsts[k]` to `ends[k]` - 1."""

    ranks: Ints  # for each edge; -1 outside the window
    firsts: Ints
    ends: Ints

    def allows(self, earlier: Ints, later: Ints) -> Flags:
        """For each pair of edges, whether a walk may take the one straight after the other."""
        before, after = self.ranks[earlier], self.ranks[later]
        return (after >= 0) & (self.firsts[after] <= before) & (before < self.ends[after])


class Clock:
    """The time of each edge, checked: numbers, or dates in UTC."""

    def __init__(self, graph: Graph, column: str) -> None:
        given = _column(graph, column)
        self.zone: tzinfo | None = getattr(given[0], "tzinfo", None) if len(given) else None
        self.times = graph._edge_columns.derived(("times", column), lambda: _as_times(graph, given))
        self.has_dates = self.times.dtype.kind == "M"
        self._ticks = self.times.view(np.int64) if self.has_dates else self.times
        self._ticks_a_unit = 10**6 if self.has_dates else 1

    def within(self, start: Any, end: Any) -> Flags:
        """The edges from `start` to `end`. There must be one, if the graph has any."""
        first = -math.inf if start is None else self._instant(start, "start")
        last = math.inf if end is None else self._instant(end, "end")
        ticks = self._ticks
        inside = (ticks >= self._rounded(first, True)) & (ticks <= self._rounded(last, False))
        if first > last or (len(ticks) and not inside.any()):
            cause = (
                f"start, {start}, is after end, {end}"
                if first > last
                else "no contact lies "
                + " and ".join(
                    f"at or {side} {limit}"
                    for side, limit in (("after", start), ("before", end))
                    if limit is not None
                )
            )
            span = self.texts(np.array([ticks.argmin(), ticks.argmax()])) if len(ticks) else []
            raise InputError(
                f"the window of time is empty: {cause}.",
                f"Choose start and end within the log, which runs from {' to '.join(span)}.",
            )
        return inside

    def moments(self, inside: Flags, min_wait: Amount, max_wait: Amount) -> Moments:
        """The order of these edges, and what the waits allow."""
        distinct, places = np.unique(self._ticks[inside], return_inverse=True)
        ranks = np.full(len(inside), -1, dtype=np.int32)
        ranks[inside] = places
        shortest, longest = self._rounded(min_wait, True), self._rounded(max_wait, False)
        if distinct.dtype.kind == "f":
            # 0.3 - 0.1 falls short of 0.2 in floating point, yet whoever wrote them meant it.
            blur = 2 * np.spacing(np.abs(distinct) + shortest)
            latest = distinct - shortest + blur
            earliest = distinct - longest - 2 * np.spacing(np.abs(distinct) + min(longest, 1e300))
        else:
            latest, earliest = distinct - shortest, distinct - longest
        ends = np.minimum(np.searchsorted(distinct, latest, "right"), np.arange(len(distinct)))
        firsts = np.minimum(np.searchsorted(distinct, earliest), ends)
        # A last entry, which allows nothing, serves the rank -1.
        return Moments(ranks, *(np.append(each, 0).astype(np.int32) for each in (firsts, ends)))

    def texts(self, edges: Ints) -> list[str]:
        """The times of these edges as people write them."""
        values = self.times[edges].tolist()
        if self.has_dates:
            if self.zone is not None:
                return [str(self.zone.fromutc(each.replace(tzinfo=self.zone))) for each in values]
            if not (self._ticks % (86_400 * 10**6)).any():
                return [str(each.date()) for each in values]
        return [str(each).removesuffix(".0") for each in values]

    def _instant(self, given: Any, name: str) -> Amount:
        """In the column's unit. A date takes a column of numbers as Unix times."""
        amount = amount_of(given)
        if amount is not None and not self.has_dates:
            return amount
        moment = written_date(given, name) if isinstance(given, str) else given
        if isinstance(moment, date) and moment == moment:
            return unix_seconds(moment, self.zone)
        wanted = "a date such as '2024-03-01 14:30'" if self.has_dates else "a time"
        example = f", like the log's own {self.texts(np.array([0]))[0]}" if len(self.times) else ""
        raise InputError(f"{name} must be {wanted}{example}, not {given!r}.")

    def _rounded(self, amount: Amount, up: bool) -> Any:
        """As a number of ticks, so that comparing it with whole ones is exact."""
        ticks = amount * self._ticks_a_unit
        if self._ticks.dtype.kind == "f":
            return float(max(min(ticks, Fraction(10**308)), Fraction(-(10**308))))
        ticks = max(min(ticks, _LONGEST), -_LONGEST)
        return math.ceil(ticks) if up else math.floor(ticks)


def _column(graph: Graph, name: str) -> NDArray[Any]:
    if graph._has_merged_rows:
        raise InputError(
            "the repeated rows of this log were merged when it was read, so their times are lost.",
            "Read it again with time=COLUMN, which keeps every row as an edge of its own.",
        )
    columns = edge_columns(graph)
    if name not in columns and graph.n_edges:
        known = f" There are: {', '.join(map(repr, columns))}." if columns else ""
        raise InputError(
            f"no edge has the attribute {name!r} to take times from.{known}",
            "Name the attribute with time=, or read a log with pm.read(path, time=COLUMN).",
        )
    return columns[name] if graph.n_edges else np.zeros(0)


def _as_times(graph: Graph, given: NDArray[Any]) -> NDArray[Any]:
    try:
        times = (
            parse_times(given, None if given.dtype == object else "number") if len(given) else given
        )
    except UnreadableTime as error:
        raise InputError(
            f"the time in row {error.row} (counting from 0), of the edge "
            f"{graph.edges[error.row]!r}, {error.fault}.",
            "Convert the column to dates first, as pandas.to_datetime does."
            if error.orders
            else "Give every contact a time, or leave that row out.",
        ) from None
    if times.dtype.kind == "i" and max(-int(times.min()), int(times.max())) >= _LONGEST:
        return times.astype(np.float64)
    return times
