"""The steps that every solving command takes."""

import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...support.errors import InputError, Interrupted
from ..command import INTERRUPTED, STOPPED_SHORT, note
from ..compiling import announce_compiling
from ..maps import Maps
from ..nodes import Naming
from ..outputs import require_node_column
from ..text import print_json
from .critical import critical_edges_sections, critical_nodes_sections
from .exact import Answer, exact_sections, with_proof
from .finding import finding_sections
from .flags import Flags
from .groups import node_sections, pathway_sections
from .objects import object_sections
from .reinforce import plan_sections
from .run import Run, Section, Step
from .summary import edge_sections, value_sections
from .what_if import Separated, removal_sections, separation_sections

if TYPE_CHECKING:
    from ...engine.family import Family
    from ...graphs.graph import Graph

_FIRST_STEPS: list[Step] = [
    plan_sections,
    finding_sections,
    value_sections,
    exact_sections,
    removal_sections,
]
_LAST_STEPS: list[Step] = [
    pathway_sections,
    node_sections,
    edge_sections,
    critical_edges_sections,
    critical_nodes_sections,
    object_sections,
]
# After Ctrl-C only these are taken, since they need no further solving.
_QUICK_STEPS: list[Step] = [value_sections, exact_sections, edge_sections]


class Question(NamedTuple):
    """What one command asks."""

    inputs: list[str]  # the files, of which the graph's is first
    family: Callable[[Naming], "Family"]  # on what is left of the graph
    steps: Sequence[Step] = ()  # of this command alone
    maps: Maps = Maps()
    has_walks: bool = False
    has_levels: bool = False
    minds_time: bool = False


def solve_and_show(question: Question, flags: Flags) -> int:
    """Read, solve, print and write; returns the exit status."""
    has_levels = question.has_levels and flags.solving.length is None
    flags.check(question.has_walks, has_levels)
    run = Run(flags, question.inputs)
    maps, trial = question.maps, run.planned()
    for exports in (run.exports, trial):
        maps.plan(exports, lambda: maps.cells_of(run.result), flags.outputs.plot is not None)
    run.context["map_kind"] = maps.map_kind
    # These two files join the others only once there is something to write.
    for path in (flags.listing.objects, flags.proving.certificate):
        trial.add(path, print)
    announce_compiling()
    try:
        steps = _solve(run, question, has_levels)
        # Whatever goes wrong with a later section or with the output, the solve is not lost.
        try:
            _show(_sections(run, steps), flags.solving.json)
        finally:
            run.exports.write()
    except TimeoutError as error:
        note(f"error: {error}")
        return STOPPED_SHORT
    return run.status


def _solve(run: Run, question: Question, has_levels: bool) -> list[Step]:
    """Solve on what is left of the graph after any removals; returns the steps that follow."""
    flags = run.flags
    whole = run.whole = _read(run, question)
    question.maps.check(whole, flags.solving.p)

    def family_on(graph: "Graph") -> "Family":
        return flags.reinforcing.prepared(graph, question.family(Naming(whole, graph)))

    try:
        named, rest = family_on(whole), flags.removing.remaining(whole)
        flags.critical.check_graph(rest)
    except InputError as error:
        if flags.reading.largest_component:
            raise InputError(error, "Only the largest component was kept.") from None
        raise

    def solve_whole() -> None:
        when = " before the removals"
        run.earlier = run.solved(lambda: flags.answer(whole, named, has_levels), when)

    try:
        family = named if rest is whole else family_on(rest)
        run.found = run.solved(lambda: flags.answer(rest, family, has_levels))
        needed = flags.proving.certificate is not None
        if needed or flags.listing.wants_minimal:
            run.found = with_proof(run.answer, flags.solving.limits, needed)
        if rest is not whole:
            solve_whole()
    except Separated:
        solve_whole()
        return [separation_sections]
    except KeyboardInterrupt as interruption:
        if run.found is None:
            if not isinstance(interruption, Interrupted):
                raise
            run.found = Answer(interruption.result)
            run.check_converged(run.result)
        run.status = INTERRUPTED
    return [*_FIRST_STEPS, *question.steps, *_LAST_STEPS]


def _read(run: Run, question: Question) -> "Graph":
    flags, source = run.flags, question.inputs[0]
    used = (flags.solving.length, *flags.reinforcing.columns)
    graph = flags.reading.load(
        source, flags.solving.json, run.context, *used, minds_time=question.minds_time
    )
    run.context["name"] = None if source == "-" else Path(source).name
    run.context |= {"by": flags.solving.by, "count": flags.listing.max_objects}
    if flags.solving.by is not None:
        from ...graphs.groups import grouping

        grouping(graph, flags.solving.by)
    colours = flags.outputs.node_color  # checking it imports Matplotlib
    return graph if colours is None else require_node_column(graph, colours)


def _sections(run: Run, steps: list[Step]) -> Iterator[Section]:
    """Each part of the output, as soon as the work for it is done."""
    for step in steps:
        if run.status != INTERRUPTED or step in _QUICK_STEPS:
            yield from step(run)


def _show(sections: Iterator[Section], as_json: bool) -> None:
    members: dict[str, Any] = {}
    try:
        for section in sections:
            if as_json:
                members |= section.members()
            else:
                print()
                section.show()
                sys.stdout.flush()
    finally:
        if members:
            print_json(members)
            sys.stdout.flush()
