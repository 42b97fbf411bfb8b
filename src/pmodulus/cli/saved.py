"""The commands that work on a saved result."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from .command import CHECK_FAILED
from .compiling import announce_compiling
from .outputs import Outputs
from .reading import JsonFlag
from .text import print_json, printable

if TYPE_CHECKING:
    from ..result import Result

SavedArgument = Annotated[str, typer.Argument(metavar="SAVED", help="A file that --save wrote.")]


def verify(saved: SavedArgument, json: JsonFlag = False) -> int:
    """Recompute the bounds of a saved result from its density and its pmf."""
    from ..graph import describe
    from ..io.saved import load
    from ..io.saved.archive import BrokenProof
    from ..verification import TOLERANCE, Verification

    announce_compiling()
    try:
        result = load(saved)
    except BrokenProof as fault:
        found = Verification(0.0, None, TOLERANCE, (str(fault),), ())
    else:
        if not json:
            print(printable(f"Mod_{result.p:g} of {result.family!r} on {describe(result.graph)}"))
        found = result.verify()
        found = replace(found, problems=found.problems or _altered_numbers(result))
    if json:
        print_json({"verified": bool(found)} | vars(found))
    else:
        print(*map(printable, str(found).splitlines()), sep="\n")
    return 0 if found else CHECK_FAILED


def _altered_numbers(result: "Result") -> tuple[str, ...]:
    """A file can be wrong, though its bounds are true."""
    from ..energy import log_lower_bound, rounding_margin

    proven = log_lower_bound(result.usage, result.graph.weights, result.p)
    # Bounds that cross by rounding are swapped, which moves them by up to this much.
    slack = 1e-9 * min(result.p, 1e3) + 2 * rounding_margin(proven, result.p, len(result.usage))
    if result.log_lower < proven - slack:
        return ("the lower bound is not the one that the pmf proves",)
    if not result.log_lower <= result.log_value <= result.log_upper:
        return ("the value is not between the bounds",)
    return ()


def report(
    saved: SavedArgument,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="The page to write, as .html.")
    ],
) -> None:
    """Write the interactive page for a saved result."""
    from ..io.saved import load

    outputs = Outputs(report=output)
    outputs.check(saved)
    announce_compiling()
    outputs.write(load(saved))
