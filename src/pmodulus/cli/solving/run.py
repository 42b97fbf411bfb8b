"""What one solving command has found so far, and the sections in which it says so."""

import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...support.errors import ConvergenceWarning
from ..command import STOPPED_SHORT, note
from ..exports import Exports, NothingToWrite

if TYPE_CHECKING:
    from ...graphs.graph import Graph
    from ...results.result import Result
    from .exact import Answer
    from .flags import Flags


class Section(NamedTuple):
    """One part of a command's output, in both forms."""

    members: Callable[[], dict[str, Any]]
    show: Callable[[], None]


class Run:
    """One run of a command. Making it checks the names of the outputs."""

    whole: "Graph"  # before any removals

    def __init__(self, flags: "Flags", inputs: list[str]) -> None:
        self.flags, self.status = flags, 0
        self.context: dict[str, Any] = {}  # for the files; `Outputs.planned` lists its keys
        self.found: Answer | None = None  # on what the removals left
        self.earlier: Answer | None = None  # on the whole graph, if there were any
        self._inputs = flags.reading.inputs(*inputs)
        self.exports = self.planned()

    @property
    def answer(self) -> "Answer":
        if self.found is None:
            raise NothingToWrite("the removals leave nothing to solve")
        return self.found

    @property
    def result(self) -> "Result":
        return self.answer.result

    @property
    def top(self) -> int:
        return self.flags.solving.top

    def planned(self) -> Exports:
        return self.flags.outputs.planned(self._inputs, lambda: self.result, lambda: self.context)

    def solved(self, solve: Callable[[], "Answer"], when: str = "") -> "Answer":
        """Solve, and say in the command line's own words if that stops short."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ConvergenceWarning)
            answer = solve()
        result = answer.result
        for each in caught:
            if result.converged or not issubclass(each.category, ConvergenceWarning):
                note(f"warning: {each.message}")
        self.check_converged(result, when)
        return answer

    def check_converged(self, result: "Result", when: str = "") -> None:
        if not result.converged:
            note(f"warning: stopped short of tol = {result.tol:g}{when}: {result.reason}")
            self.stopped_short()

    def stopped_short(self) -> None:
        self.status = self.status or STOPPED_SHORT

    def add_edge_column(self, name: str, values: Any) -> None:
        """For the file of --edges."""
        self.context.setdefault("extra_columns", {})[name] = values


# Does the work that some flags ask for, if they were given, and yields what it found.
Step = Callable[[Run], Iterable[Section]]
